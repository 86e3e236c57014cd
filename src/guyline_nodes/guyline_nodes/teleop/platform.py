"""The joystick scheme of every robot that hangs on cables: the whole platform, or one winch."""

from __future__ import annotations

import numpy as np
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState

from guyline.pose import AXES
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.conversions import WORLD, fill_six

# Of the robot's pace. A single winch moves with nothing to check the other cables.
_WINCH_SHARE = 0.25


class PlatformScheme:
    """For any robot with `pace.speeds`. The winch mode needs `winches`, and a node that takes `winch_jog`."""

    def __init__(self, node: RobotNode) -> None:
        self._node, self._winches = node, getattr(node.robot, "winches", ())
        self._single, self._chosen = False, 0
        self._jog = node.create_publisher(TwistStamped, "jog", STREAM)
        self._winch_jog = node.create_publisher(JointState, "winch_jog", STREAM)
        self._last: TwistStamped | JointState = TwistStamped()

    @property
    def mode(self) -> str:
        return f"winch {self._winches[self._chosen].name}" if self._single else "platform"

    def press(self, button: str) -> None:
        if button == "mode":
            self._single = not self._single and bool(self._winches) and self._winch_jog.get_subscription_count() > 0
        elif button == "next" and self._single:
            self._chosen = (self._chosen + 1) % len(self._winches)

    def drive(self, sticks: dict[str, float]) -> None:
        pace = self._node.robot.pace
        if self._single:
            winch = self._winches[self._chosen]
            speed = min(winch.speed, _WINCH_SHARE * float(pace.speeds[0]))
            self._send(JointState(name=[winch.joint], velocity=[speed * sticks["x"]]))
        else:
            message = TwistStamped()
            fill_six(message.twist, np.array([sticks[axis] for axis in AXES]) * pace.speeds)
            self._send(message)

    def stop(self) -> None:
        """Stops what was last driven, which after a switch is not what `mode` names."""
        last = self._last
        self._send(JointState(name=last.name, velocity=[0.0]) if isinstance(last, JointState) else TwistStamped())

    def _send(self, message: TwistStamped | JointState) -> None:
        message.header.stamp, message.header.frame_id = self._node.get_clock().now().to_msg(), WORLD
        (self._winch_jog if isinstance(message, JointState) else self._jog).publish(message)
        self._last = message
