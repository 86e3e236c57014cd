"""Turns `joy` into a robot's velocity commands. It is silent while nobody holds the dead-man."""

from __future__ import annotations

import pkgutil
from typing import Any

from std_msgs.msg import String

from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.teleop.joy_input import JoyInput

# Per kind: a class that takes the node, and has `mode`, `drive(sticks)`, `stop()` and `press(button)`.
SCHEMES = {"etr": "guyline_nodes.etr.teleop:TrunkScheme"}
_PLATFORM = "guyline_nodes.teleop.platform:PlatformScheme"


class TeleopNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("teleop", **options)
        self.scheme = pkgutil.resolve_name(SCHEMES.get(self.robot.kind, _PLATFORM))(self)
        self.joy = JoyInput(self, self.scheme.drive, self.scheme.stop, self._on_press)
        self._mode_publisher = self.create_publisher(String, "teleop_mode", LATCHED)
        self._mode_publisher.publish(String(data=self.scheme.mode))

    def _on_press(self, button: str) -> None:
        before = self.scheme.mode
        self.scheme.press(button)
        if self.scheme.mode != before:
            self.joy.disarm()
            self._mode_publisher.publish(String(data=self.scheme.mode))
