"""An ACROBOTER's ODrives: five in the climbing unit and four winches. Its fans have a driver of their own."""

from guyline.acroboter.arm import GRIP_STROKE
from guyline.acroboter.dynamics import hanging_at_home
from guyline.acroboter.joints import (
    FAN_COMMANDS,
    FAN_JOINTS,
    POSITION_COMMANDS,
    POSITION_JOINTS,
    WINCHES,
    home_joints,
    top_speeds,
)
from guyline.acroboter.model import Acroboter, Hoist
from guyline.drives.layout import ODRIVE, Controller, DrivenJoint, Layout

_ENDLESS = (-1000.0, 1000.0)  # radians, for the arm, which turns as far as it walks


def acroboter_layout(robot: Acroboter) -> Layout:
    climber, grip = robot.climber, ("linear", (0.0, GRIP_STROKE), None, 0.0)
    tensions = [float(cable.tension[0]) for cable in hanging_at_home(robot).cables.values()]
    # The robot file says nothing of what the climbing unit's joints may bear.
    parts = [
        ("rotary", _ENDLESS, None, 0.0),
        ("rotary", (-climber.turret_limit, climber.turret_limit), None, 0.0),
        ("linear", climber.slide, None, 0.0),
        grip,
        grip,
        *(("winch", _travel(h), h.tension[1], tension) for h, tension in zip(robot.hoists, tensions, strict=True)),
    ]
    radii = dict(zip(POSITION_JOINTS[WINCHES], (hoist.radius for hoist in robot.hoists), strict=True))
    joints = tuple(
        DrivenJoint(name, kind, start, limits, speed, max_effort, holding, robot.lag, drum_radius=radii.get(name))
        for name, start, speed, (kind, limits, max_effort, holding) in zip(
            POSITION_JOINTS, home_joints(robot).tolist(), top_speeds(robot).tolist(), parts, strict=True
        )
    )
    controllers = (
        Controller(POSITION_COMMANDS, "position", POSITION_JOINTS),
        Controller(FAN_COMMANDS, "effort", FAN_JOINTS),
    )
    return Layout(ODRIVE, 200, joints, controllers, tuple((name, 0.0) for name in FAN_JOINTS))


def _travel(hoist: Hoist) -> tuple[float, float]:
    """The robot file limits the stretched length, and a winch pays out less than that."""
    shortest, longest = hoist.length
    return shortest / (1 + hoist.tension[1] / hoist.stiffness), longest
