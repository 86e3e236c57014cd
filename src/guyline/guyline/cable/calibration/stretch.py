"""Winches read unstretched lengths. How much longer the taut cables are comes from the robot's own cable model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from guyline.arrays import Array
from guyline.cable.calibration.descent import Fit, descend, seated
from guyline.cable.catenary import hang, sag_floor
from guyline.cable.feasibility import many_tensions
from guyline.cable.geometry import cable_geometry
from guyline.cable.loads import platform_load
from guyline.cable.model import CableRobot
from guyline.cable.winches import winch_targets
from guyline.pose import Pose


def with_stretch(fit: Fit) -> Fit:
    """Stretch depends a little on the geometry, so the two are found in turn."""
    robot = fit.problem.robot
    if not robot.sags and not np.isfinite(robot.stiffness).any():
        return fit
    for _ in range(8):
        problem, moved = fit.problem, fit.problem.moved(fit.changes)
        stretch = stretches(moved, fit.poses, problem.efforts)
        if problem.relative:
            stretch -= stretches(moved, robot.home.vector[None], np.full((1, len(robot.winches)), np.nan))
        if (np.abs(stretch - problem.stretch).max(axis=1) * fit.weights).max() < 1e-7 * robot.size:
            break
        fit = descend(seated(replace(problem, stretch=stretch), fit.unknowns, fit.poses, fit.weights, steps=10))
    return fit


def stretches(robot: CableRobot, poses: Array, efforts: Array) -> Array:
    """(N, m): taut less unstretched length at `poses` (N, 6), under `efforts` (N, m) or, where NaN, by the statics."""
    pose = Pose.from_vector(poses)
    geometry, loads = cable_geometry(robot, pose), platform_load(robot, pose)
    tensions = many_tensions(robot, geometry, loads)
    # A sample shows that the platform was there, whatever the limits say of the geometry found so far.
    for row in np.flatnonzero(np.isnan(tensions[:, 0])):
        axes = robot.balanced_axes
        balancing = np.linalg.lstsq(geometry.wrenches[row][:, axes].T, -loads[row, axes], rcond=None)[0]
        tensions[row] = np.clip(balancing, robot.min_tension, robot.max_tension)
    floor = sag_floor(robot, geometry) + 1e-6
    tensions = np.maximum(tensions, floor)
    for _ in range(3 if robot.sags else 1):
        shares = efforts / (hang(robot, geometry, tensions).anchor_tension @ robot.winding.T)
        tensions = np.maximum(tensions * (np.where(np.isnan(shares), 1.0, shares) @ robot.winding), floor)
    paid_out = [winch_targets(robot, geometry[row], tensions[row]).positions for row in range(len(poses))]
    return geometry.lengths @ robot.winding.T / robot.winding.sum(axis=1) - paid_out - robot.winch_offsets
