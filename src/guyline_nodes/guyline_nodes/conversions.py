"""Between ROS messages and the maths. Whatever comes in is checked here, and raises InputError if it is unusable."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs import msg as geometry
from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from guyline.arrays import Array, finite_vector
from guyline.errors import InputError
from guyline.pose import Pose, State

WORLD = "world"

try:
    from tf_transformations import quaternion_from_matrix, quaternion_matrix

    def _to_matrix(w: float, x: float, y: float, z: float) -> Array:
        return quaternion_matrix([x, y, z, w])[:3, :3]

    def _to_wxyz(rotation: Array) -> Array:
        return np.roll(quaternion_from_matrix(np.block([[rotation, np.zeros((3, 1))], [np.eye(4)[3:]]])), 1)

except ImportError:
    from transforms3d.quaternions import mat2quat, quat2mat

    def _to_matrix(w: float, x: float, y: float, z: float) -> Array:
        return quat2mat([w, x, y, z])

    def _to_wxyz(rotation: Array) -> Array:
        return mat2quat(rotation)


def rotation_from_wxyz(wxyz: Sequence[float]) -> Array:
    if not abs(math.hypot(*wxyz) - 1) < 1e-2:
        raise InputError(f"orientation: not a unit quaternion (its length is {math.hypot(*wxyz):g})")
    return _to_matrix(*wxyz)


def wxyz_from_rotation(rotation: Array) -> list[float]:
    return _to_wxyz(rotation).tolist()


def rotation_from_msg(message: geometry.Quaternion) -> Array:
    return rotation_from_wxyz((message.w, message.x, message.y, message.z))


def pose_from_msg(message: geometry.Pose) -> Pose:
    position = finite_vector(xyz(message.position), 3, "position")
    if max(map(abs, xyz(message.position))) > 1e6:
        raise InputError("position: more than 1000 km away")
    return Pose(position, rotation_from_msg(message.orientation))


def fill_pose(message: geometry.Pose, pose: Pose) -> geometry.Pose:
    """Messages are filled in place, because constructing their parts costs more than a control step's maths."""
    fill_xyz(message.position, pose.position)
    turn = message.orientation
    turn.w, turn.x, turn.y, turn.z = wxyz_from_rotation(pose.rotation)
    return message


def pose_to_msg(pose: Pose) -> geometry.Pose:
    return fill_pose(geometry.Pose(), pose)


def xyz(message: Any) -> tuple[float, float, float]:
    return message.x, message.y, message.z


def fill_xyz(message: Any, vector: Array | Sequence[float]) -> Any:
    message.x, message.y, message.z = map(float, vector)
    return message


def six_from_msg(message: Any, what: str) -> Array:
    """A Twist, an Accel or a Wrench as six numbers."""
    first, second = _halves(message)
    return finite_vector((*xyz(first), *xyz(second)), 6, what)


def fill_six(message: Any, vector: Array) -> None:
    first, second = _halves(message)
    first.x, first.y, first.z, second.x, second.y, second.z = vector.tolist()


def state_from_msg(message: Any) -> State:
    """From any message with `pose`, `twist` and `accel`."""
    return State(
        pose_from_msg(message.pose), six_from_msg(message.twist, "twist"), six_from_msg(message.accel, "accel")
    )


def fill_state(message: Any, state: State) -> None:
    fill_pose(message.pose, state.pose)
    fill_six(message.twist, state.twist)
    fill_six(message.accel, state.accel)


def seconds(stamp: Time) -> float:
    return stamp.sec + 1e-9 * stamp.nanosec


def stamp_at(time: float) -> Time:
    whole, nanoseconds = divmod(round(time * 1e9), 10**9)
    return Time(sec=whole, nanosec=nanoseconds)


def require_world(header: Header) -> None:
    if header.frame_id not in ("", WORLD):
        raise InputError(f"expected the frame '{WORLD}', got '{header.frame_id}'")


def joint_values(message: JointState, names: Sequence[str], field: str = "position") -> Array | None:
    """A field of the named joints, in the order of `names`. None if the message is about other joints."""
    index = {name: place for place, name in enumerate(message.name)}
    missing = [name for name in names if name not in index]
    if len(missing) == len(names):
        return None
    if missing:
        raise InputError(f"the joint {missing[0]} is missing")
    values = getattr(message, field)
    if len(values) != len(message.name):
        raise InputError(f"{len(message.name)} names but {len(values)} values of {field}")
    return finite_vector([values[index[name]] for name in names], len(names), field)


def joint_efforts(message: JointState, names: Sequence[str]) -> Array | None:
    """As `joint_values`, and None too from drives that measure no efforts."""
    measured = any(
        name in names and not math.isnan(effort) for name, effort in zip(message.name, message.effort, strict=False)
    )
    return joint_values(message, names, "effort") if measured else None


def _halves(message: Any) -> tuple[Any, Any]:
    return (
        (message.force, message.torque) if isinstance(message, geometry.Wrench) else (message.linear, message.angular)
    )
