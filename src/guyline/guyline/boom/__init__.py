"""A RoboCrane that hangs from a cable-driven boom (Williams 2005)."""

from guyline.boom.kinematics import BoomFrame, boom_angles, boom_frame
from guyline.boom.model import Boom, BoomRobot
from guyline.boom.statics import BoomForces, boom_forces

__all__ = ["Boom", "BoomForces", "BoomFrame", "BoomRobot", "boom_angles", "boom_forces", "boom_frame"]
