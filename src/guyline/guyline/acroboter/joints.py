"""The drives: their controllers, their joints in the order of the commands, and where they stand at home."""

from __future__ import annotations

import numpy as np

from guyline.acroboter.arm import GRIP_STROKE, home_stance
from guyline.acroboter.dynamics import hanging_at_home
from guyline.acroboter.model import CABLES, Acroboter
from guyline.arrays import Array

POSITION_CONTROLLER, FAN_CONTROLLER = "joint_position_controller", "fan_effort_controller"
POSITION_COMMANDS, FAN_COMMANDS = f"{POSITION_CONTROLLER}/commands", f"{FAN_CONTROLLER}/commands"

# `arm` is the heading from end a to end b in the world, whichever end holds. A gripper is 0 when open.
CLIMBER_JOINTS = ("arm", "turret", "slide", "grip_a", "grip_b")
POSITION_JOINTS = (*CLIMBER_JOINTS, *(f"winch_{name}" for name in CABLES))
ARM, TURRET, SLIDE, GRIPS, WINCHES = 0, 1, 2, slice(3, 5), slice(5, 9)
# A fan's effort is its thrust in newtons.
FAN_JOINTS = tuple(f"fan_{number}" for number in range(1, 7))
# No drive has these. The first two place end a of the arm.
PASSIVE_JOINTS = ("base_x", "base_y", "connector_x", "connector_y", "connector_z")


def top_speeds(robot: Acroboter) -> Array:
    """Of POSITION_JOINTS."""
    climber, grip = robot.climber, 2 * GRIP_STROKE / robot.climber.grip_time
    winches = [hoist.speed for hoist in robot.hoists]
    return np.array([climber.arm_speed, climber.turret_speed, climber.slide_speed, grip, grip, *winches])


def home_joints(robot: Acroboter) -> Array:
    """POSITION_JOINTS with the payload at home and both grippers closed."""
    stance = home_stance(robot)
    slide = abs(complex(*robot.home.position[:2]) - stance.hub(robot.climber))
    paid_out = hanging_at_home(robot).paid_out[:, 0]
    return np.array([stance.heading, stance.turret, slide, GRIP_STROKE, GRIP_STROKE, *paid_out])
