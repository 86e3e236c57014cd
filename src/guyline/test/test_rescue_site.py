from dataclasses import replace

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from guyline import Pose, Refusal, load_robot
from guyline.cable import cable_lengths, cable_rates, solve_tensions, structure_matrix
from guyline.cable.virtual import VirtualCables
from guyline.rescue.site import Site

ROOT3 = 3**0.5
EVEN = np.array([[25, -25 / ROOT3, 10], [-25, -25 / ROOT3, 10], [0, 50 / ROOT3, 10]])
SQUARE = np.array([[25, 25, 10], [-25, -25, 10], [25, -25, 10], [-25, 25, 10]])


def text(points):
    return ";".join(",".join(f"{value:.6f}" for value in point) for point in points)


def at(*position):
    return Pose(np.array(position, dtype=float), np.eye(3))


@pytest.mark.parametrize("name", ["rescue", "rescue8"])
def test_virtual_cables_agree_with_the_real_ones(name):
    robot, random = load_robot(name), np.random.default_rng(0)
    cables = VirtualCables(robot)
    for position, velocity in zip(random.uniform([-8, -8, 0], 8, (20, 3)), random.normal(size=(20, 3)), strict=True):
        lengths, rates = cables.lengths(position), cables.jacobian(position) @ velocity
        assert_allclose(lengths @ robot.winding, cable_lengths(robot, at(*position)), atol=1e-6)
        assert_allclose(rates @ robot.winding, cable_rates(robot, at(*position), [*velocity, 0, 0, 0]), atol=1e-6)
        assert_allclose(cables.position(lengths), position, atol=1e-6)
        assert_allclose(cables.velocity(position, rates), velocity, atol=1e-9)
    with pytest.raises(Refusal, match="fit no position"):
        cables.position(lengths / 2)


def test_the_closed_form_is_on_the_command_line(cli):
    lengths = ",".join(map(str, cable_lengths(load_robot("rescue"), at(3, -2, 4))))
    assert_allclose(
        cli("fk rescue --json --method closed-form --lengths", lengths).json["position"], [3, -2, 4], atol=1e-6
    )


def test_statics_are_on_all_six_cables():
    robot = load_robot("rescue")
    assert_allclose(VirtualCables(robot).anchors, [[24, -13.856, 10], [-24, -13.856, 10], [0, 27.713, 10]], atol=1e-3)
    for height, tension in ((0, 240.85), (5, 460.42), (9, 2267.0)):
        assert_allclose(solve_tensions(robot, at(0, 0, height)).tensions, tension, rtol=3e-5)
    assert not solve_tensions(robot, at(0, 15, 2)).feasible, "although three virtual cables would hold it"
    assert solve_tensions(robot, at(0, 15, 2), method="pinv").tensions.min() == pytest.approx(-244.6, abs=0.05)


@pytest.mark.parametrize(("shift", "area", "midpoint"), [(0, 332.6, 0.994), (10, 297.03, 0.922), (20, 223.5, 0.776)])
def test_the_workspace_of_the_papers_three_layouts(cli, shift, area, midpoint):
    poles = EVEN + np.outer([0, 0, 1], [shift, 0, 0])
    result = cli("site --json --deg --poles", text(poles[[2, 0, 1]])).json
    assert result["area"] == pytest.approx(area, abs=0.05)
    assert result["limited_area"] == pytest.approx(area, rel=2e-3)
    assert result["midpoint_feasible"] == pytest.approx(midpoint, abs=5e-4)
    assert_allclose(result["bearings"], [90, 30, 150], atol=1e-4)
    if not shift:
        corners = [(0, 9.238), (12, 6.928), (-12, 6.928), (8, -4.619), (-8, -4.619), (0, -13.856)]
        assert sorted(map(tuple, np.round(result["polygon"], 3))) == sorted(corners)


def test_four_poles_cover_a_fifth_of_their_square(cli):
    assert cli("site --json --poles", text(SQUARE)).json["area"] / 50**2 == pytest.approx(0.20, abs=0.005)


@pytest.mark.parametrize(
    ("name", "poles"),
    [("rescue", EVEN + np.array([[3, 0, 4], [0, -2, -3], [5, 0, 0]])), ("rescue8", SQUARE + np.eye(4, 3) * [4, -6, 5])],
)
def test_poles_of_unequal_height_against_a_linear_program(name, poles):
    site, inside = Site(load_robot(name), poles, 0.1), 0
    for x, y in np.random.default_rng(0).uniform(-16, 16, (120, 2)):
        matrix = structure_matrix(site.robot, Pose(np.array([x, y, 0]), site.home.rotation))
        holds = linprog(np.ones(matrix.shape[1]), A_eq=matrix, b_eq=[0, 0, 1, 0, 0, 0]).success
        inside += holds
        if site.workspace.boundary.distance(shapely.Point(x, y)) > 0.05:
            assert shapely.contains_xy(site.workspace, x, y) == holds
    assert 20 < inside < 100


def test_a_tension_limit_shrinks_only_the_limited_area():
    robot = load_robot("rescue")
    free, weak = Site(robot, EVEN), Site(replace(robot, max_tension=np.full(6, 350.0)), EVEN)
    assert weak.workspace.area == pytest.approx(free.workspace.area)
    assert 20 < weak.limited.area < 0.6 * free.limited.area
    assert weak.peak_tension == pytest.approx(350, abs=1)
    corners = 0.999 * np.array(free.workspace.exterior.coords)
    greatest = max(solve_tensions(robot, at(*corner, 0)).tensions.max() for corner in corners)
    assert free.peak_tension == pytest.approx(greatest, rel=0.01)


@pytest.mark.parametrize("poles", [EVEN * [1, 1, 0.5] + [100, -40, 0], SQUARE + np.eye(4, 3) * 3])
def test_the_robot_file_is_ready_to_use(cli, tmp_path, poles):
    out = tmp_path / "site.yaml"
    assert cli("site --heading 8 --deg --poles", text(poles), "--out", out).status == 0
    robot = load_robot(out)
    middles = robot.winding @ robot.anchors / 2
    assert sorted(map(tuple, middles.round(4))) == sorted(map(tuple, poles.round(4)))
    assert robot.home.rpy[2] == pytest.approx(np.radians(8))
    for height in (robot.rescue.trailer[2], robot.home.position[2], robot.rescue.search_height):
        pose = Pose(np.append(robot.rescue.trailer[:2], height), robot.home.rotation)
        assert solve_tensions(robot.in_operation(), pose).feasible


def test_proposed_poles_really_cover_more(cli, tmp_path):
    outline = "--outline -10,-8;12,-8;12,10;-10,10"
    first = cli("site --json --poles", text(EVEN), outline, "--plot", tmp_path / "site.png").json
    assert first["covered"] == pytest.approx(0.749, abs=0.002)
    assert np.linalg.norm(first["proposed_poles"] - EVEN, axis=1).max() <= 15 + 1e-6
    second = cli("site --json --poles", text(first["proposed_poles"]), outline).json
    assert second["covered"] > 0.99
    assert second["proposed_poles"] is None
    assert (tmp_path / "site.png").read_bytes().startswith(b"\x89PNG")


def test_crossbars_that_are_not_parallel_are_refused(cli, tmp_path):
    assert cli("site --deg --bearings 210.5,150,90 --poles", text(EVEN)).status == 0
    outcome = cli("site --json --deg --bearings 30,140,90 --poles", text(EVEN), "--out", tmp_path / "site.yaml")
    assert (outcome.status, outcome.json["area"], outcome.json["polygon"]) == (1, None, None)
    assert "pole 2 is not parallel" in outcome.err
    assert not (tmp_path / "site.yaml").exists()


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--poles 0,0,10;10,0,10;20,0,10", 1, "in a line"),
        ("--poles 0,0,10;0,0,10;0,0,10", 1, "in a line"),
        ("--poles 200,-100,1;-200,-100,1;0,200,1", 1, "tension limit"),
        ("--poles 0,0,10;10,0,10", 2, "three or four"),
        ("--poles 0,0,10;10,0;5,9,10", 2, "point 2: expected 3 numbers"),
        ("--poles 0,0,10;10,0,nan;5,9,10", 2, "not a finite"),
        ("--poles 0,0,10;10,0,-3;5,9,10", 2, "pole 2 is -3 m high"),
        (f"--poles {text(EVEN)} --outline 0,0;5,5;5,0;0,5", 2, "without crossing"),
        (f"--poles {text(EVEN)} --robot rescue8", 2, "needs 4 poles"),
        (f"--poles {text(EVEN)} --robot vehicle_sim", 2, "rescue section"),
    ],
)
def test_layouts_that_cannot_work_name_the_cause(cli, options, status, cause):
    outcome = cli("site", options)
    assert outcome.status == status
    assert cause in outcome.err
