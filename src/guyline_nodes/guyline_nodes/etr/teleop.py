"""The elephant-trunk robot's joystick scheme: the paper's, and a mode that steers the camera itself."""

from __future__ import annotations

import math

from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from guyline_nodes.base import STREAM, RobotNode

# In each mode, the command that each stick gives on `trunk_jog`.
_AIM = {"aim_up": "forward", "aim_left": "left"}
_COMMANDS = {
    "base": {"camera_up": "hat_up", "camera_left": "hat_left"},
    "curve": _AIM | {"curve_up": "hat_up", "curve_left": "hat_left"},
    "curl": _AIM | {"curl_up": "hat_up", "curl_left": "hat_left"},
    "tip": {"tip_up": "forward", "tip_left": "left", "tip_forward": "hat_up", "tip_turn": "hat_left"},
}


class TrunkScheme:
    def __init__(self, node: RobotNode) -> None:
        self._node = node
        self.mode, self._bend = "base", "curve"
        self._homing = self._held = False
        self._drive = node.create_publisher(TwistStamped, "drive", STREAM)
        self._trunk = node.create_publisher(JointState, "trunk_jog", STREAM)
        self._derotation = node.create_client(Trigger, "toggle_derotation")
        self._driven = False

    def press(self, button: str) -> None:
        if button == "mode":
            self.mode = self._bend if self.mode == "base" else "base"
        elif button == "curl" and self.mode in ("curve", "curl"):
            self.mode = self._bend = "curl" if self.mode == "curve" else "curve"
        elif button == "steer" and self.mode != "base":
            self.mode = self._bend if self.mode == "tip" else "tip"
        elif button == "home":
            # A press without the dead-man must not lie in wait for it.
            self._homing = self._held
        elif button == "derotate" and self._derotation.service_is_ready():
            self._derotation.call_async(Trigger.Request())

    def drive(self, sticks: dict[str, float]) -> None:
        self._held, self._homing = True, self._homing and not any(sticks.values())
        commands = {name: sticks[stick] for name, stick in _COMMANDS[self.mode].items()}
        self._send_trunk(commands | {"home": float(self._homing)})
        if self.mode == "base":
            pace, size = self._node.robot.pace, max(math.hypot(sticks["forward"], sticks["left"]), 1.0)
            self._send_base(pace.drive * sticks["forward"] / size, pace.turn * sticks["left"] / size)
            self._driven = True

    def stop(self) -> None:
        self._send_trunk({})
        if self._driven:
            self._send_base(0.0, 0.0)
        self._homing = self._held = self._driven = False

    def _send_trunk(self, commands: dict[str, float]) -> None:
        self._trunk.publish(JointState(header=self._header(), name=list(commands), velocity=list(commands.values())))

    def _send_base(self, speed: float, turn: float) -> None:
        message = TwistStamped(header=self._header())
        message.twist.linear.x, message.twist.angular.z = speed, turn
        self._drive.publish(message)

    def _header(self) -> Header:
        return Header(stamp=self._node.get_clock().now().to_msg(), frame_id="base_link")
