import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from guyline import InputError, Pose
from guyline.pose import State, displaced

angles = st.tuples(*[st.floats(-3.1, 3.1)] * 3)


@given(angles)
@example((0.3, np.pi / 2, -0.8))
@example((0.3, -np.pi / 2, 2.0))
def test_roll_pitch_yaw_is_the_ros_convention_both_ways(rpy):
    pose = Pose.from_vector([0, 0, 0, *rpy])
    assert_allclose(pose.rotation, Rotation.from_euler("xyz", rpy).as_matrix(), atol=1e-12)
    assert_allclose(Pose.from_vector(pose.vector).rotation, pose.rotation, atol=1e-12)


@given(angles, angles)
def test_displacement_turns_in_the_world_frame(rpy, turn):
    pose = Pose.from_vector([1, 2, 3, *rpy])
    moved = displaced(pose, np.array([1, 1, 1, *turn]))
    assert_allclose(moved.rotation, Rotation.from_rotvec(turn).as_matrix() @ pose.rotation, atol=1e-12)
    assert_allclose(moved.position, [2, 3, 4])


def test_twist_and_acceleration_agree_with_finite_differences():
    value, rate, change = np.random.default_rng(0).uniform(-1, 1, (3, 6))
    before, now, after = (
        State.from_coordinates(value + rate * t + change * t**2 / 2, rate + change * t, change)
        for t in (-1e-5, 0, 1e-5)
    )
    spin = Rotation.from_matrix(after.pose.rotation @ before.pose.rotation.T).as_rotvec() / 2e-5
    assert_allclose(now.twist[3:], spin, atol=1e-8)
    assert_allclose(now.accel, (after.twist - before.twist) / 2e-5, atol=1e-8)


@pytest.mark.parametrize("shape", [(3,), (2, 3), (2, 7)])
def test_a_pose_of_other_than_six_numbers_is_refused(shape):
    with pytest.raises(InputError, match=f"6 numbers, got {shape[-1]}"):
        Pose.from_vector(np.zeros(shape))
