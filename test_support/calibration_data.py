"""Samples of a robot whose true anchors are known, for tests and benchmarks of the calibration."""

from dataclasses import replace

import numpy as np

import sample_robots
from guyline import Pose
from guyline.cable import cable_lengths
from guyline.cable.calibration import Samples


def shifted(robot, random, error=0.03):
    """The robot with each winch's anchors up to `error` of its size away along each axis."""
    moves = random.uniform(-1, 1, (len(robot.winches), 3)) * error * robot.size
    moves[:, 2] *= robot.motion != "planar"
    return replace(robot, anchors=robot.anchors + robot.winding.T @ moves)


def scatter(robot, random, count, reach=0.3, turn=0.4):
    spread = np.repeat([reach * robot.size, turn], 3) * np.isin(range(6), robot.free_axes)
    return robot.home.vector + random.uniform(-1, 1, (count, 6)) * spread


def measure(truth, poses, random, noise=1e-3, known=None, relative=False, offsets=0.0):
    """Taut lengths at `poses`, of which the first `known` are given (all by default)."""
    first = [winch.cables[0] for winch in truth.winches]
    lengths = cable_lengths(truth, Pose.from_vector(poses)) - relative * cable_lengths(truth, truth.home)
    given = poses.copy()
    given[len(poses) if known is None else known :] = np.nan
    return Samples(
        lengths[:, first] - offsets + random.normal(0, noise, (len(poses), len(first))), given, relative=relative
    )


def hangprinter(anchors_mm, names="ABCD"):
    """A point robot's file, with its home at the origin."""
    data = sample_robots.data(
        "point", np.array(anchors_mm) / 1e3, np.zeros((4, 3)), [0] * 6, mass=2.0, tension=(1, 200)
    )
    for cable, name in zip(data["cables"], names, strict=True):
        cable["name"] = name
    return data


def aligned(points, target):
    """`points` turned and moved, but not mirrored, to lie nearest to `target`."""
    left, _, right = np.linalg.svd((points - points.mean(axis=0)).T @ (target - target.mean(axis=0)))
    left[:, 2] *= np.linalg.det(left @ right)
    return (points - points.mean(axis=0)) @ left @ right + target.mean(axis=0)
