"""Plays a joystick: it drives, aims, curves, curls, steers the tip and homes, through nothing but `joy`."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
from sensor_msgs.msg import JointState, Joy
from std_msgs.msg import String

from guyline.errors import Refusal
from guyline.etr.model import TRUNK_JOINTS
from guyline_nodes.base import LATCHED, STREAM
from guyline_nodes.commander import IDLE, STOPPED
from guyline_nodes.conversions import joint_values
from guyline_nodes.demo import TICK, Demo, Script
from guyline_nodes.etr.motion import JOGGING, STOPPING
from guyline_nodes.teleop.joy_input import joystick_parameter

# The mode, the seconds and the sticks. The base ends about where it began, so that the demonstration can repeat.
_STEPS: list[tuple[str, float, dict[str, float]]] = [
    ("base", 2.5, {"forward": 0.8, "hat_left": -1}),
    ("base", 1.5, {"forward": 0.5, "left": -0.5}),
    ("curve", 3.0, {"forward": 0.7, "left": 0.7}),
    ("curve", 2.0, {"hat_left": -1}),
    ("curve", 1.0, {"hat_up": 1, "hat_left": -1}),
    ("curl", 4.0, {"hat_up": -1}),
    ("tip", 1.5, {"left": -1}),
    ("home", 0.0, {}),
    ("base", 1.5, {"forward": -0.5, "left": 0.5}),
    ("base", 2.5, {"forward": -0.8, "hat_left": 1}),
]
_HOME_TOLERANCE, _HOME_TIMEOUT = 0.01, 60.0  # radians, seconds


class DemoNode(Demo):
    def __init__(self, **options: Any) -> None:
        super().__init__("etr", **options)
        self._joystick, self._mode, self._is_home = joystick_parameter(self), "", False
        for button in {"curl", "steer", "home"} - set(self._joystick.buttons):
            raise Refusal(f"the demonstration needs the button '{button}', which {self._joystick.path.name} lacks")
        self._begun = self._stopped = False
        self._publisher = self.create_publisher(Joy, "joy", STREAM)
        self.subscribe(String, "teleop_mode", lambda message: setattr(self, "_mode", message.data), LATCHED)
        self.subscribe(String, "activity", self._on_activity, STREAM)
        self.subscribe(JointState, "joint_states", self._on_joint_states)

    def script(self) -> Script:
        yield from self.until(lambda: self.activity == IDLE and self._mode, "the robot to be ready")
        self._begun = True
        try:
            for index, (mode, duration, sticks) in enumerate(_STEPS):
                self.progress = index / len(_STEPS)
                if mode == "home":
                    yield from self._home()
                else:
                    yield from self._select(mode)
                    yield from self._move(duration, sticks)
        except Refusal:
            self._send(False, {})
            raise
        self._send(False, {})
        yield from self.until(lambda: self.activity == IDLE, "the robot to stop")
        yield from self.pause(0.2)

    def _select(self, mode: str) -> Script:
        yield from self._hold(0.1, {})
        for _ in range(4):
            if self._mode == mode:
                return
            modes = (mode, self._mode)
            yield from self._press("mode" if "base" in modes else "steer" if "tip" in modes else "curl")
        raise Refusal(f"teleop did not switch to the mode '{mode}'")

    def _home(self) -> Script:
        yield from self._hold(0.1, {})
        yield from self._press("home")
        for _ in range(round(_HOME_TIMEOUT / 0.5)):
            if self._is_home:
                return
            yield from self._move(0.5, {})
        raise Refusal("the trunk did not get home")

    def _move(self, duration: float, sticks: dict[str, float]) -> Script:
        yield from self._hold(duration, sticks)
        if self.activity != JOGGING:
            raise Refusal(f"the robot is {self.activity} and does not follow the joystick")

    def _press(self, button: str) -> Script:
        yield from self._hold(0.1, {}, [button])
        yield from self._hold(0.2, {})

    def _hold(self, duration: float, sticks: dict[str, float], buttons: Collection[str] = ()) -> Script:
        for _ in range(round(duration / TICK)):
            if self._stopped:
                raise Refusal(STOPPED)
            self._send(True, sticks, buttons)
            yield

    def _send(self, deadman: bool, sticks: dict[str, float], buttons: Collection[str] = ()) -> None:
        axes, held = self._joystick.write(deadman, sticks, buttons)
        message = Joy(axes=axes, buttons=held)
        message.header.stamp, message.header.frame_id = self.get_clock().now().to_msg(), "demo"
        self._publisher.publish(message)

    def _on_activity(self, message: String) -> None:
        """Centring the sticks for the next step would undo a stop, so a stop ends the demonstration."""
        self._stopped = self._stopped or (self._begun and message.data == STOPPING)

    def _on_joint_states(self, message: JointState) -> None:
        angles = joint_values(message, TRUNK_JOINTS)
        if angles is not None:
            self._is_home = bool(np.abs(angles - self.robot.home_angles).max() < _HOME_TOLERANCE)
