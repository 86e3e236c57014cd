"""The free frame. Lengths alone cannot tell where the whole robot stands, or which way it faces.

Whatever rigid motion the known poses and the survey leave open is settled by keeping the anchors as near as they can
be to the robot file's. That is a linear condition, so such motions are simply left out of the unknowns.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from guyline.arrays import Array
from guyline.cable.calibration.descent import seated
from guyline.cable.calibration.problem import DRUM, MOVE, OFFSET, Problem


def with_unknowns(problem: Problem, offsets: bool, drums: str) -> Problem:
    """`problem` with its anchors free, and its offsets if asked for.

    `drums` is empty, "each", or "alike" to give one radius to the drums that the robot file describes alike.
    """
    free = np.zeros((len(problem.robot.winches), 5), dtype=bool)
    free[:, : 2 if problem.robot.motion == "planar" else 3] = True
    free[:, OFFSET] = offsets
    free[:, DRUM] = (drums != "") & problem.per_drum.any(axis=0)
    motions = free_motions(problem, offsets)
    settled = np.zeros((motions.shape[2], *free.shape))
    settled[..., MOVE] = np.moveaxis(motions, 2, 0)
    if drums == "alike":
        settled = np.concatenate([settled, _drum_ties(problem)])
    basis = np.eye(free.size)[:, free.ravel()]
    if len(settled):
        basis = basis @ null_space(settled[:, free], rcond=1e-6)
    return replace(problem, basis=basis.reshape(*free.shape, -1))


def free_motions(problem: Problem, offsets: bool) -> Array:
    """(m, 3, G): how the anchors go in each of the G rigid motions that change no reading."""
    robot, home = problem.robot, problem.robot.home
    turns = max(robot.free_axes) > 2
    anchors = problem.averaging @ (robot.anchors - (0 if turns else robot.attachments @ home.rotation.T))
    # The lever of a known coordinate depends on the row's unknown ones, for which a rough value will do.
    some = problem[np.flatnonzero(~problem.unknown.all(axis=1))]
    poses, known = seated(some, np.zeros(some.basis.shape[2]), steps=11).poses, ~np.isnan(some.poses)
    if problem.relative and not offsets:
        poses, known = np.vstack([poses, home.vector]), np.vstack([known, np.ones(6, dtype=bool)])
    following = np.zeros((len(poses), 6, 6))
    following[:, :3] = _velocities((poses[:, :3] - home.position) / robot.size)
    cos, sin = np.cos(poses[:, 5]), np.sin(poses[:, 5])
    following[:, 3, 3], following[:, 3, 4], following[:, 4, 3], following[:, 4, 4] = cos, sin, -sin, cos
    following[:, 5, 5] = 1.0
    moving = _velocities((anchors - home.position) / robot.size)
    held = [following[known & np.isin(range(6), robot.free_axes)], moving[np.isfinite(problem.survey)].reshape(-1, 6)]
    held.append(np.eye(6)[[2, 3, 4]] if robot.motion == "planar" else np.zeros((1, 6)))
    rows = np.vstack(held)
    return moving @ null_space(rows.T @ rows, rcond=1e-10)


def describe_frame(problem: Problem, offsets: bool) -> str:
    count = free_motions(problem, offsets).shape[2]
    if not count:
        return "the samples and any survey fix the frame"
    total = 3 if problem.robot.motion == "planar" else 6
    return (
        f"the samples leave {count} of the frame's {total} motions free, so the anchors are placed as near to the "
        "robot file's as their shape allows, and not mirrored; the standard deviations hold within that frame"
    )


def _drum_ties(problem: Problem) -> Array:
    """(m, m, 5): each winch's drum less the first that is like it."""
    drums = [winch.drum for winch in problem.robot.winches]
    ties = np.zeros((len(drums), len(drums), 5))
    ties[..., DRUM] = np.eye(len(drums)) - np.eye(len(drums))[[drums.index(drum) for drum in drums]]
    return ties


def _velocities(points: Array) -> Array:
    """(N, 3, 6): how each point moves under a twist."""
    turning = np.cross(np.eye(3), points[:, None]).swapaxes(1, 2)
    return np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=2)
