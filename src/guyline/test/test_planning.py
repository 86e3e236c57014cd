import numpy as np
import pytest
from numpy.testing import assert_allclose

import sample_robots as samples
from guyline import InputError, Pose, Refusal
from guyline.cable import cable_rates, solve_tensions
from guyline.cable.planning import Limits, checking, move_to, pass_through, states_along
from guyline.cable.stops import stop_along
from guyline.trajectory.work import finish


def at(*vector):
    return Pose.from_vector([*vector, 0, 0, 0][:6])


def assert_within_limits(robot, path):
    states = states_along(path, np.linspace(0, path.duration, 300))
    assert all(solve_tensions(robot, states[index]).feasible for index in range(300))
    assert np.abs(cable_rates(robot, states.pose, states.twist)).max() <= robot.winches[0].speed


def test_a_path_is_refused_for_its_middle(vehicle):
    path = pass_through(vehicle, vehicle.home.vector, [at(1.9, 0, 1.5), vehicle.home], [10, 20])
    with pytest.raises(Refusal, match=r"at \d.\d\d s, near .* needs"):
        finish(checking(Limits(vehicle), path, allow_slower=True))


@pytest.mark.parametrize(
    ("goal", "seconds", "cause"), [((0, 0, 0.2), 0.8, "runs at|needs"), ((0.25, 0, 1.5), 0.45, "below its least")]
)
def test_a_path_that_is_too_fast_is_refused_or_slowed_as_asked(goal, seconds, cause):
    robot = samples.build(samples.crane())
    path = move_to(robot, robot.home.vector, at(*goal), seconds)
    with pytest.raises(Refusal, match=f"too fast .*({cause})"):
        finish(checking(Limits(robot), path, allow_slower=False))
    slower = finish(checking(Limits(robot), path, allow_slower=True))
    assert seconds < slower.duration < 4 * seconds
    assert_within_limits(robot, slower)
    assert_allclose(slower.sample(np.array([slower.duration])).value[0, :3], goal, atol=1e-9)


def test_a_stop_is_stretched_until_the_cables_stay_taut():
    fast = {"speed": 1.5, "acceleration": 50}
    robot = samples.build(samples.crane(control=fast, mass=50.0))
    path = finish(
        checking(Limits(robot), move_to(robot, np.array([0, 0, -3.0, 0, 0, 0]), at(0, 0, 2)), allow_slower=True)
    )
    gentle = samples.build(samples.crane(control=fast, mass=50.0, tension=(75, 800)))
    brisk, careful = (stop_along(Limits(each), path, path.duration / 3) for each in (robot, gentle))
    assert brisk.duration < careful.duration
    assert_within_limits(robot, brisk)
    assert_within_limits(gentle, careful)


def test_turns_take_the_short_way(vehicle):
    path = move_to(vehicle, np.array([0, 0, 1.5, 0, 0, 3.1]), at(0, 0, 1.5, 0, 0, -3.1))
    assert path.sample(np.array([path.duration])).value[0, 5] == pytest.approx(2 * np.pi - 3.1)


@pytest.mark.parametrize("times", [[1], [2, 1], [1, 1], [-1, 1], [1, np.nan], [1, np.inf]])
def test_bad_times(vehicle, times):
    with pytest.raises(InputError, match="times"):
        pass_through(vehicle, vehicle.home.vector, [vehicle.home] * 2, times)


def test_a_goal_off_the_steered_axes_is_bad_input():
    robot = samples.build(samples.planar())
    with pytest.raises(InputError, match="moves in x, y, yaw only, so z must stay 0"):
        move_to(robot, robot.home.vector, at(0, 0, 0.1))
