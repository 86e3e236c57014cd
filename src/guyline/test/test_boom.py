"""The boom of Williams (2005): figures worked from its geometry, and checks by virtual work and free bodies."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from guyline import InputError, Refusal, load_robot
from guyline.boom import boom_angles, boom_forces, boom_frame
from guyline.boom.design import collinear_yaw_limit, merits, sweep, yaw_limits
from guyline.boom.statics import hung_weights, own_weight
from guyline.formats.robot_file import robot_data, save_robot

# Yaw, pitch and tilt in degrees, then the tensions of B1, B2 and a passive cable, with 1000 N at each point.
TABLE = [
    (0, 30, -14.37, 7662.9, 7662.9, 1209.1),
    (0, 60, 0, 4461.7, 4461.7, 1229.6),
    (0, 75, 7.10, 3050.9, 3050.9, 1243.7),
    (45, 30, -19.65, 13290.7, 283.0, 1158.3),
    (45, 60, -3.32, 7127.1, -344.1, 1235.2),
]
GRAVITY = np.array([0, 0, -9.81])


@pytest.fixture(scope="module")
def boom():
    return load_robot("robocrane").boom


def chain(boom, joints):
    """B0 and C1 to C4 from the three joint angles, as a serial arm."""
    spar = Rotation.from_euler("ZX", joints[:2])
    triangle, hinge = spar * Rotation.from_euler("X", joints[2]), spar.apply([0, boom.hinge, 0])
    corners = boom.side * np.array([[0.5, 0.75**0.5, 0], [-0.5, 0.75**0.5, 0], [0, 0, 0]])
    return boom.pivot + np.vstack([np.zeros(3), spar.apply([0, boom.length, 0]), hinge + triangle.apply(corners)])


def cable_lengths(boom, joints):
    """Of B1, B2, and both passive cables together."""
    _, tip, left, right, _ = chain(boom, joints)
    b1, b2, b4, c2, c3 = np.linalg.norm([*boom.anchors, boom.passive_anchor, left, right] - tip, axis=1)
    return np.array([b1, b2, 2 * b4 + c2 + c3])


def by_virtual_work(boom, angles, loads):
    """The tilt, and the tensions whose work cancels the loads' in any small turn of the joints."""
    hinge = brentq(lambda q: cable_lengths(boom, [*angles, q])[2] - 2 * boom.passive_length, -3.0, -0.01, xtol=1e-14)
    joints, turns = np.array([*angles, hinge]), 1e-5 * np.eye(3)
    lengthening = [cable_lengths(boom, joints + turn) - cable_lengths(boom, joints - turn) for turn in turns]
    work = [np.sum(loads * (chain(boom, joints + turn) - chain(boom, joints - turn))) for turn in turns]
    return angles[1] + hinge, np.linalg.solve(lengthening, work)


@pytest.mark.parametrize("row", TABLE)
def test_the_command_gives_the_table_and_so_does_virtual_work(cli, boom, row):
    result = cli(f"boom robocrane --yaw {row[0]} --pitch {row[1]} --deg --json")
    assert result.json["tilt"] == pytest.approx(row[2], abs=0.005)
    assert_allclose(result.json["tensions"], row[3:], atol=0.05)
    assert (result.status, result.json["feasible"]) == ((0, True) if min(row[3:]) > 0 else (1, False))
    tilt, tensions = by_virtual_work(boom, np.radians(row[:2]), hung_weights())
    assert np.degrees(tilt) == pytest.approx(result.json["tilt"], abs=1e-8)
    assert_allclose(result.json["tensions"], tensions, atol=1e-3)
    assert_allclose(result.json["lengths"], cable_lengths(boom, [*np.radians(row[:2]), 0])[:2])


def test_any_loads_agree_with_virtual_work_and_balance_each_body(boom):
    random = np.random.default_rng(0)
    lopsided = replace(boom, anchors=boom.anchors + random.normal(0, 0.3, (2, 3)), passive_anchor=np.array([0.4, 0, 2]))
    for _ in range(20):
        angles, loads = random.uniform([-0.8, 0.5], [0.8, 1.45]), random.normal(0, 1000, (5, 3))
        frame = boom_frame(lopsided, angles)
        forces = boom_forces(lopsided, frame, loads)
        assert_allclose(forces.tensions, by_virtual_work(lopsided, angles, loads)[1], atol=0.01)
        # The spar alone: its two loads, five cable pulls at the tip, and both joints.
        pivot, tip, *corners = frame.points
        chords = np.array([*lopsided.anchors, *[lopsided.passive_anchor] * 2, *corners[:2]]) - tip
        at_tip = loads[1] + forces.tensions[[0, 1, 2, 2, 2, 2]] @ (chords / np.linalg.norm(chords, axis=1)[:, None])
        assert_allclose(loads[0] + at_tip + forces.pivot[:3] - forces.hinge[:3], 0, atol=1e-6)
        moment = np.cross(tip - pivot, at_tip) - np.cross(corners[2] - pivot, forces.hinge[:3])
        assert_allclose(moment + forces.pivot[3:] - forces.hinge[3:], 0, atol=1e-5)
        free = [forces.hinge[3:] @ frame.axis, forces.pivot[3:] @ frame.axis, forces.pivot[5]]
        assert_allclose(free, 0, atol=1e-5, err_msg="a joint carries no moment about an axis that it turns on")


def test_own_weight_does_the_work_of_the_centres_of_mass(cli, boom):
    lumped = GRAVITY * np.array([[boom.mass / 2]] * 2 + [[boom.triangle_mass / 3]] * 3)
    result = cli("boom robocrane --yaw 0.3 --pitch 0.9 --weight --load 0 --json").json
    assert_allclose(result["tensions"], by_virtual_work(boom, [0.3, 0.9], lumped)[1], atol=1e-3)
    assert_allclose(own_weight(boom, GRAVITY, GRAVITY), 0, err_msg="in free fall nothing weighs")


def test_the_passive_cables_narrow_the_papers_yaw_limit(boom):
    pitches = np.radians([30, 45, 60, 75, 90])
    assert boom.passive_length == pytest.approx(27.4488, abs=5e-5)
    assert np.degrees(collinear_yaw_limit(boom)) == pytest.approx(51.3, abs=0.05)
    forward = replace(boom, anchors=boom.anchors + np.array([0, 1.219, 0]))
    assert np.degrees(collinear_yaw_limit(forward)) == pytest.approx(68.2, abs=0.05)
    least, greatest = np.degrees(yaw_limits(boom, hung_weights(), pitches))
    assert_allclose([-least, greatest], [[46.4, 44.6, 42.2, 38.5, 30.6]] * 2, atol=0.05)
    on_the_axis = replace(boom, passive_anchor=np.array([0, 2.438, 2.438]))
    assert_allclose(yaw_limits(on_the_axis, hung_weights(), pitches[:4])[1], collinear_yaw_limit(boom), atol=1e-6)


def test_forward_kinematics_undoes_inverse(cli, boom):
    for angles in np.random.default_rng(1).uniform([-1.2, 0.1], [1.2, 1.55], (100, 2)):
        assert_allclose(boom_angles(boom, boom_frame(boom, angles).lengths), angles, atol=1e-7)
    result = cli("boom robocrane --lengths 20.830721,17.244707 --deg --json").json
    assert_allclose([result["yaw"], result["pitch"]], [45, 30], atol=1e-3)
    with pytest.raises(Refusal, match="vertical"):
        boom_angles(boom, boom_frame(boom, [0.3, np.pi / 2]).lengths)


def test_the_sweep_shows_the_papers_trade_offs(boom):
    designs = sweep(boom, hung_weights(), np.array([-2.0, 0.0, 2.0]))
    small, shipped, large = designs["d3"]
    assert small.tilt < shipped.tilt < large.tilt
    assert small.area < shipped.area < large.area
    assert small.lowest_corner > shipped.lowest_corner > large.lowest_corner
    assert designs["d2"][0].lowest_corner < shipped.lowest_corner
    assert designs["B4y"][2].yaw_limit > shipped.yaw_limit
    assert np.isnan(merits(replace(boom, hinge=20.0), hung_weights()).area)


def test_the_area_is_a_sector_when_nothing_depends_on_yaw(boom):
    even = replace(boom, passive_anchor=np.array([0, 2.438, 2.438]))
    outer, inner = boom_frame(even, [[0, pitch] for pitch in boom.pitch_range]).points[:, 2:, 1].mean(axis=1) - 2.438
    assert merits(even, hung_weights()).area == pytest.approx(collinear_yaw_limit(even) * (outer**2 - inner**2), 2e-3)


def test_a_design_whose_passive_cables_cannot_reach(cli, tmp_path):
    data = robot_data("robocrane")
    data["boom"]["hinge"] = 17.5
    save_robot(tmp_path / "robot.yaml", data)
    result = cli("boom --pitch 0.5 --json", tmp_path / "robot.yaml")
    assert (result.status, result.json["tilt"], result.json["tensions"]) == (1, None, None)
    assert "cannot reach the triangle" in result.err


def test_the_table_and_the_plot(cli, tmp_path):
    result = cli("boom robocrane --plot", tmp_path / "boom.png")
    assert result.status == 0
    assert all(text in result.out for text in ("4461.7", "27.4488", "hinge"))
    assert (tmp_path / "boom.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("robocrane --lengths 5,30", 1, "cannot both reach"),
        ("robocrane --yaw 0 --pitch 0.1", 1, "below the ground"),
        ("robocrane --yaw 180 --pitch 120 --deg", 1, "cannot yaw"),
        ("robocrane --pitch 60", 2, "looks like degrees"),
        ("robocrane --yaw nan", 2, "finite"),
        ("robocrane --load nan", 2, "--load"),
        ("robocrane --lengths 17", 2, "expected 2 numbers"),
        ("robocrane --lengths 17,17 --yaw 0", 2, "not both"),
        ("vehicle_sim", 2, "kind 'boom'"),
    ],
)
def test_the_command_refuses_with_a_reason(cli, arguments, status, cause):
    result = cli(f"boom {arguments} --json")
    assert (result.status, cause in result.err) == (status, True), result.err
    assert status == 2 or {"tilt", "lengths", "tensions"} <= set(result.json)
    assert status == 2 or not result.json["feasible"]


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (("boom", "hinge"), 19, "short of the tip"),
        (("boom", "pitch_range"), [0.5, 1.5708], "do not fix the yaw"),
        (("boom", "home"), [0, 0.2], "in pitch_range"),
        (("boom", "cables", 1, "anchor"), [3, 0, 2], "one on each side"),
        (("boom", "cables", 1, "name"), "passive", "hold the triangle"),
        (("boom", "passive", "tension"), [10, 5], "least, greatest"),
        (("cables", 0, "corner"), "C1", "C2"),
        (("winches", 7, "name"), "b3", "unknown winch"),
    ],
)
def test_a_bad_robot_file_is_refused(tmp_path, place, value, cause):
    data = section = robot_data("robocrane")
    for key in place[:-1]:
        section = section[key]
    section[place[-1]] = value
    with pytest.raises(InputError, match=cause):
        save_robot(tmp_path / "robot.yaml", data)


def test_angles_that_are_not_a_yaw_and_a_pitch_are_refused():
    with pytest.raises(InputError, match="a yaw and a pitch"):
        boom_frame(load_robot("robocrane").boom, [0.0, 1.0, 0.0, 1.0])
