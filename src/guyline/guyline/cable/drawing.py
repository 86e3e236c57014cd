"""The cables as lines to draw."""

import numpy as np

from guyline.arrays import Array
from guyline.cable.catenary import sag_floor
from guyline.cable.geometry import cable_geometry
from guyline.cable.model import CableRobot
from guyline.pose import Pose

_SAG_POINTS = 9


def cable_polylines(robot: CableRobot, pose: Pose, tensions: Array) -> Array:
    """(n, points, 3) from the platform to the frame: straight, or drooping as a parabola."""
    geometry = cable_geometry(robot, pose)
    starts, ends = geometry.ends(pose)
    if not robot.sags:
        return np.stack([starts, ends], axis=1)
    along = np.linspace(0, 1, _SAG_POINTS)[:, None]
    held = np.maximum(tensions, sag_floor(robot, geometry) + 1e-9)
    droop = (robot.density * geometry.spans**2 / (2 * held))[:, None] * robot.gravity
    return starts[:, None] + along * (ends - starts)[:, None] + along * (1 - along) * droop[:, None]
