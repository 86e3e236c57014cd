import io
import re

import pytest
import yaml
import yourdfpy

import sample_robots as samples
from guyline import Pose
from guyline.cable.winches import holding_targets
from guyline.drives.control import controlled_urdf, controller_config
from guyline.drives.wiring import load_drives
from guyline.errors import InputError
from guyline.formats.robot_file import robot_data
from guyline.formats.yaml_file import dump_yaml


def changed(tmp_path, robot, joint, **keys):
    data = robot_data(robot)
    data["drives"]["joints"].setdefault(joint, {}).update(keys)
    (tmp_path / "robot.yaml").write_text(dump_yaml(data))
    return tmp_path / "robot.yaml"


@pytest.mark.parametrize(
    "make", [samples.frame, samples.point, samples.planar, samples.wall_plotter, samples.parallelograms]
)
def test_any_robot_file_gives_a_mock_and_says_what_real_drives_lack(tmp_path, cli, make):
    path = samples.write(tmp_path, make())
    drives = load_drives(path)
    model = yourdfpy.URDF.load(io.BytesIO(controlled_urdf(drives).encode()))
    joints = yaml.safe_load(controller_config(drives))["/**/winch_position_controller"]["ros__parameters"]["joints"]
    assert joints == [winch.joint for winch in drives.robot.winches]
    assert set(joints) <= set(model.actuated_joint_names)
    assert cli("drives", path, "--json").json["missing"] == ["bus", f"id, direction, drum for {', '.join(joints)}"]
    with pytest.raises(InputError, match="nothing is guessed"):
        drives.require_complete()


def test_a_joint_is_found_whatever_the_case_of_its_name(tmp_path):
    data = samples.point(3, drives={"joints": {"winch_Left": {"id": 7}}})
    data["cables"][1]["name"] = "Left"
    assert [motor.id for motor in load_drives(samples.write(tmp_path, data)).motors] == [None, 7, None]


def test_a_load_limit_that_the_model_lacks_is_asked_for(tmp_path):
    assert load_drives(changed(tmp_path, "acroboter", "arm", max_effort=None)).missing == ["max_effort for arm"]


def test_a_site_does_not_inherit_the_shipped_robots_assumed_drives(tmp_path, cli):
    assert cli("site --poles 25,-14,10;-25,-14,10;0,29,10 --out", tmp_path / "site.yaml").status == 0
    assert load_drives(tmp_path / "site.yaml").missing[0] == "bus"


@pytest.mark.parametrize(
    ("robot", "joint", "keys", "cause"),
    [
        ("vehicle_sim", "winch_c10", {}, "unknown joint 'winch_c10'. Did you mean 'winch_c1'"),
        ("vehicle_sim", "winch_c2", {"id": 1}, "winch_c1 has this id too"),
        ("vehicle_sim", "winch_c2", {"id": 63}, "expected 0 to 62"),
        ("etr", "trunk_1", {"id": 3}, "expected 8 to 119"),
        ("vehicle_sim", "winch_c2", {"direction": 0}, "expected 1 or -1"),
        ("vehicle_sim", "winch_c2", {"drum": {"radius": 0.1}}, "given elsewhere in the file already"),
        ("vehicle_sim", "winch_c2", {"gear_ratio": 3}, "a winch joint takes a drum"),
        ("vehicle_sim", "winch_c2", {"range": [3, 4]}, "must include 2.56"),
        ("vehicle_sim", "winch_c2", {"range": [4, 0]}, "the lower end comes first"),
        ("vehicle_sim", "winch_c2", {"tolerance": 1}, "cannot be above the max_step"),
        ("acroboter", "winch_main", {"drum": {"radius": 0.025, "buildup": 0.004}}, "the drum runs empty"),
        ("acroboter", "winch_main", {"drum": {"radius": 0.05}}, "a radius of 0.025 m elsewhere"),
    ],
)
def test_a_wrong_drive_is_refused_with_its_place(tmp_path, robot, joint, keys, cause):
    with pytest.raises(InputError, match=rf"line \d+.*{joint}.*{re.escape(cause)}"):
        load_drives(changed(tmp_path, robot, joint, **keys))


def test_a_bus_cannot_become_xacro(tmp_path):
    with pytest.raises(InputError, match="bus"):
        load_drives(samples.write(tmp_path, samples.point(3, drives={"bus": "$(env HOME)"})))


def test_a_cables_range_reaches_down_to_a_floor_below_zero(tmp_path):
    drives = load_drives(samples.write(tmp_path, samples.point(3, floor=-6.0)))
    needed = holding_targets(drives.robot, Pose.from_vector([0, 0, -5.9, 0, 0, 0])).positions
    assert all(motor.joint.range[1] > length for motor, length in zip(drives.motors, needed, strict=True))


def test_a_hoists_range_allows_for_the_stretch_of_its_shortest_cable(tmp_path):
    data = robot_data("acroboter")
    data["payload"]["home"] = [0, 0, -0.6]
    main = load_drives(samples.write(tmp_path, data)).motors[5].joint
    assert main.start == pytest.approx(0.1 / (1 + 3 * 9.81 / 20_000))
    assert main.range == pytest.approx((0.1 / (1 + 120 / 20_000), 2.4))
