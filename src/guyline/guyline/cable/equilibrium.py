"""Forward kinematics from unstretched lengths: where stretching, sagging cables let the platform come to rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from guyline.arrays import Array
from guyline.cable.balance import balance, with_sag
from guyline.cable.catenary import hang, sag_floor
from guyline.cable.forward import PoseResult, checked_lengths, checked_tolerance, solve_pose
from guyline.cable.geometry import cable_geometry
from guyline.cable.loads import platform_load
from guyline.cable.model import STANDARD_GRAVITY, CableRobot
from guyline.cable.tension import solve_tensions
from guyline.pose import Pose, displaced


def settle(
    robot: CableRobot, rest_lengths: ArrayLike, *, guess: Pose | None = None, tolerance: float | None = None
) -> PoseResult:
    """The pose in which the platform hangs from cables of these unstretched lengths (n,); undoes `rest_lengths`.

    Refused if a cable would be slack or past its greatest tension there. `guess` and `tolerance` are as for
    `solve_pose`.
    """
    paid_out, limit = checked_lengths(robot, rest_lengths), checked_tolerance(robot, tolerance)
    if not robot.sags and not np.isfinite(robot.stiffness).any():
        return solve_pose(robot, paid_out, guess=guess, tolerance=limit)
    rough = solve_pose(robot, paid_out, guess=guess, tolerance=max(limit, 0.1 * robot.size))
    if rough.pose is None:
        return rough
    # The cables' lengths are given, so winches that they share constrain nothing more.
    pose, tensions, misfit, balanced = _equilibrium(robot.with_a_winch_per_cable(), paid_out, rough.pose)
    worst = int(np.abs(misfit).argmax())
    residual = float(abs(misfit[worst]))
    if residual > limit or not balanced:
        state = "slack" if misfit[worst] < 0 else "too short"
        return PoseResult(None, residual, f"these lengths fit no pose: {robot.names[worst]} would be {state}")
    for index in np.flatnonzero(tensions > robot.max_tension * (1 + 1e-6)):
        reason = f"{robot.names[index]} would carry {tensions[index]:.0f} N, past its {robot.max_tension[index]:g} N"
        return PoseResult(None, residual, f"these lengths fit no safe pose: {reason}")
    return PoseResult(pose, residual)


def _equilibrium(robot: CableRobot, paid_out: Array, start: Pose) -> tuple[Pose, Array, Array, bool]:
    """The pose and tensions that balance and best give these lengths, each cable's misfit, and whether they balance."""
    axes, count = robot.balanced_axes, len(paid_out)
    force = max(robot.mass * STANDARD_GRAVITY, float(robot.min_tension.max()))

    def unpack(unknowns: Array) -> tuple[Pose, Array]:
        return displaced(start, np.eye(6)[:, axes] @ unknowns[count:]), force * unknowns[:count]

    def misfits(unknowns: Array) -> Array:
        pose, tensions = unpack(unknowns)
        geometry = cable_geometry(robot, pose)
        cables = hang(robot, geometry, tensions)
        problem = balance(robot, geometry, platform_load(robot, pose))
        if robot.sags:
            problem = with_sag(problem, robot, geometry, cables, tensions)
        unbalanced = (problem.matrix @ tensions - problem.target) / force
        return np.concatenate([cables.rest_lengths - paid_out, robot.size * unbalanced])

    floor = 0.5 * sag_floor(robot, cable_geometry(robot, start)) / force
    held = solve_tensions(robot, start).tensions
    first = np.maximum(np.ones(count) if held is None else held / force, 2 * floor + 1e-6)
    lower = np.concatenate([floor, np.full(len(axes), -np.inf)])
    initial = np.concatenate([first, np.zeros(len(axes))])
    fit = least_squares(misfits, initial, "3-point", (lower, np.inf), xtol=1e-13, ftol=1e-13, gtol=None, x_scale="jac")
    return *unpack(fit.x), fit.fun[:count], bool(np.abs(fit.fun[count:]).max() < 1e-4 * robot.size)
