"""Changing a running robot's geometry: the winches stay where they are, and the setpoint moves to suit them."""

from __future__ import annotations

import numpy as np

from guyline.arrays import Array
from guyline.cable.model import CableRobot
from guyline.cable.winches import JOINABLE, holding_targets, measured_pose
from guyline.errors import Refusal
from guyline.pose import Pose


def resting_pose(robot: CableRobot, positions: Array, efforts: Array, near: Pose, tolerance: float | None) -> Pose:
    """Where `robot` has the platform at these winch readings. Raises Refusal if it could not be held there."""
    found = measured_pose(robot, positions, efforts, near, tolerance)
    if found.pose is None:
        raise Refusal(f"under this calibration {found.reason}")
    gaps = np.abs(holding_targets(robot, found.pose).positions - positions)
    if gaps.max() > JOINABLE * robot.size:
        raise Refusal(f"this calibration would move winch {robot.winches[gaps.argmax()].name} by {gaps.max():.3f} m")
    return found.pose
