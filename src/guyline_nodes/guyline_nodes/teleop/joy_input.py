"""The `joy` topic, read through the guard."""

from __future__ import annotations

from collections.abc import Callable

from sensor_msgs.msg import Joy

from guyline.joystick.guard import Guard
from guyline.joystick.mapping import DEFAULT_JOYSTICK, Joystick, load_joystick
from guyline_nodes.base import RobotNode

_WATCH_PERIOD = 0.02  # seconds


def joystick_parameter(node: RobotNode) -> Joystick:
    name = node.parameter("joystick", DEFAULT_JOYSTICK, "A shipped joystick mapping's name, or the path of one.")
    return load_joystick(name, node.robot.kind)


class JoyInput:
    """Calls `on_sticks` for each message that may move the robot, and `on_stop` once when that ends.

    `on_press` gets the name of each button pressed, dead-man or not, and may call `disarm`.
    """

    def __init__(
        self,
        node: RobotNode,
        on_sticks: Callable[[dict[str, float]], None],
        on_stop: Callable[[], None],
        on_press: Callable[[str], None] = lambda _name: None,
    ) -> None:
        self.guard = Guard(joystick_parameter(node))
        self._node, self._on_sticks, self._on_stop, self._on_press = node, on_sticks, on_stop, on_press
        self._driving = False
        node.subscribe(Joy, "joy", self._on_joy)
        node.every(_WATCH_PERIOD, self._watch)

    def disarm(self) -> None:
        """Stop now, and move no more until the sticks have been seen centred."""
        self.guard.disarm()
        self._settle()

    def _on_joy(self, message: Joy) -> None:
        try:
            pressed = self.guard.feed(self._node.watch_time(), message.axes, message.buttons, message.header.frame_id)
        finally:
            self._settle()
        for name in sorted(pressed):
            self._on_press(name)
        if self.guard.sticks is not None:
            self._driving = True
            self._on_sticks(self.guard.sticks)

    def _watch(self) -> None:
        self.guard.age(self._node.watch_time())
        self._settle()

    def _settle(self) -> None:
        if self._driving and self.guard.sticks is None:
            self._driving = False
            self._on_stop()
        if self.guard.awaits_centring:
            self._node.health.warn("centring", "let go of the sticks before moving")
        else:
            self._node.health.clear("centring")
