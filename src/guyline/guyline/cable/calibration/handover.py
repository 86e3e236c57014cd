"""Changing a running robot's geometry: the winches stay where they are, and the setpoint moves to suit them."""

from __future__ import annotations

import numpy as np

from guyline.arrays import Array
from guyline.cable.forward import refine
from guyline.cable.geometry import cable_lengths
from guyline.cable.model import CableRobot
from guyline.cable.winches import JOINABLE, holding_targets, measured_pose
from guyline.errors import Refusal
from guyline.pose import Pose


def resting_pose(
    robot: CableRobot, positions: Array, efforts: Array, near: Pose, tolerance: float | None, wrench: Array | None
) -> Pose:
    """The setpoint for which `robot` commands these winch positions. Raises Refusal if there is none.

    The efforts only give a start: they swing with the platform, and a setpoint that followed them would move it.
    """
    found = measured_pose(robot, positions, efforts, near, tolerance)
    if found.pose is None:
        raise Refusal(f"under this calibration {found.reason}")
    pose = found.pose
    gaps = positions - holding_targets(robot, pose, wrench).positions
    for _ in range(12):
        closer = refine(robot, cable_lengths(robot, pose) + gaps @ robot.winding, pose).pose
        left = positions - holding_targets(robot, closer, wrench).positions
        if left @ left >= gaps @ gaps:
            break
        pose, gaps = closer, left
    worst = int(np.abs(gaps).argmax())
    if abs(gaps[worst]) > JOINABLE * robot.size:
        raise Refusal(f"this calibration would move winch {robot.winches[worst].name} by {abs(gaps[worst]):.3f} m")
    return pose
