"""The trunk's 14 joint boards. The base and its camera's servos have drivers of their own."""

from guyline.drives.layout import TRUNK, Controller, DrivenJoint, Layout
from guyline.etr.model import BUS_RATE, CAMERA_JOINTS, TRUNK_JOINTS, TrunkRobot

TRUNK_COMMANDS = "trunk_position_controller/commands"
CAMERA_COMMANDS = "camera_position_controller/commands"
# A reading is a cycle old when it is used, a command waits a cycle, and then the board's servo has to follow.
_LAG = 0.1  # seconds
# A level trunk needs nearly all of a motor's torque, so only a load well beyond that is a fault.
_OVERLOAD = 1.3
_TOLERANCE = 0.005  # radians


def trunk_layout(robot: TrunkRobot) -> Layout:
    screw, limits = robot.screw, (-robot.limit, robot.limit)
    speed, torque = float(screw.top_rate(robot.limit)), _OVERLOAD * screw.force * screw.arm
    joints = tuple(
        DrivenJoint(name, "rotary", start, limits, speed, torque, lag=_LAG, transmission=screw, tolerance=_TOLERANCE)
        for name, start in zip(TRUNK_JOINTS, robot.home_angles.tolist(), strict=True)
    )
    controllers = (
        Controller(TRUNK_COMMANDS, "position", TRUNK_JOINTS),
        Controller(CAMERA_COMMANDS, "position", CAMERA_JOINTS),
    )
    return Layout(TRUNK, round(BUS_RATE), joints, controllers, tuple((name, 0.0) for name in CAMERA_JOINTS))
