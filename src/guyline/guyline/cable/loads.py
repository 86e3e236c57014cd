"""Everything that acts on the platform besides its cables. Works on batches too."""

import numpy as np

from guyline.arrays import Array, apply, cross, norm
from guyline.cable.model import CableRobot, Offload
from guyline.pose import Pose, State


def platform_load(robot: CableRobot, state: Pose | State, wrench: Array | None = None) -> Array:
    """Weight, off-load, inertia and an outside `wrench`, as one world-frame wrench (6,) about the platform's origin."""
    pose = state.pose if isinstance(state, State) else state
    load = np.zeros((*pose.position.shape[:-1], 6))
    load[..., :3] = robot.mass * robot.gravity
    if isinstance(state, State):
        spin, turning = state.twist[..., 3:], state.accel[..., 3:]
        inertia = pose.rotation @ robot.inertia @ pose.rotation.swapaxes(-1, -2)
        load[..., :3] -= robot.mass * state.accel[..., :3]
        load[..., 3:] -= apply(inertia, turning) + cross(spin, apply(inertia, spin))
    if any(robot.com.tolist()):
        arm = pose.rotation @ robot.com
        if isinstance(state, State):
            load[..., :3] -= robot.mass * (cross(turning, arm) + cross(spin, cross(spin, arm)))
        load[..., 3:] += cross(arm, load[..., :3])
    if robot.offload:
        load += _offload_wrench(robot.offload, robot.gravity, pose)
    return load if wrench is None else load + wrench


def wrench_of(force: Array, arm: Array) -> Array:
    """The wrench of a force that acts at `arm` from the origin."""
    moment = cross(arm, force)
    return np.concatenate([np.broadcast_to(force, moment.shape), moment], axis=-1)


def _offload_wrench(offload: Offload, gravity: Array, pose: Pose) -> Array:
    arm = pose.rotation @ offload.attachment
    towards = -gravity if offload.anchor is None else offload.anchor - pose.position - arm
    return wrench_of(offload.force * towards / np.maximum(norm(towards), 1e-12)[..., None], arm)
