"""Commands that hold only while they keep coming, such as the `jog` topic."""

from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import TwistStamped

from guyline.arrays import Array
from guyline_nodes.commander import IDLE, Commander
from guyline_nodes.conversions import require_world, six_from_msg

TIMEOUT = 0.2  # seconds


class HeldInput:
    """`value` (size,) is what the operator asks for, as `read` takes it from a message, and zero when they go quiet.

    After a stop, or while something else has the robot, a held stick counts for nothing until it has been let go.
    """

    def __init__(self, node: Commander, kind: Any, topic: str, read: Callable[[Any], Array], size: int) -> None:
        self._node, self._subject, self._read, self._size = node, f"{topic} limit", read, size
        self.value = np.zeros(size)
        self._armed, self._silence = True, TIMEOUT
        node.subscribe(kind, topic, self._on_message)

    def disarm(self) -> None:
        self.value, self._armed = np.zeros(self._size), False

    def refuse(self, reason: str) -> None:
        self.disarm()
        self.limited(reason)

    def age(self, elapsed: float) -> None:
        """Call once a control period."""
        self._silence += elapsed
        if self._silence > TIMEOUT:
            self.value, self._armed = np.zeros(self._size), True
            self.limited("")
        elif self._node.activity not in (IDLE, "jogging") and self.value.any():
            self.disarm()

    def limited(self, reason: str) -> None:
        """Tell the operator why the robot is holding back, or with no reason that it is not."""
        if reason:
            self._node.health.warn(self._subject, f"jogging is held back: {reason}")
        else:
            self._node.health.clear(self._subject)

    def _on_message(self, message: Any) -> None:
        self.value, self._silence = np.zeros(self._size), 0.0
        value = self._read(message)
        self._armed = self._armed or not value.any()
        self.value = value * self._armed


class JogInput(HeldInput):
    """`twist` is a velocity in the world frame."""

    def __init__(self, node: Commander) -> None:
        super().__init__(node, TwistStamped, "jog", _read_twist, 6)

    @property
    def twist(self) -> Array:
        return self.value


def _read_twist(message: TwistStamped) -> Array:
    require_world(message.header)
    return six_from_msg(message.twist, "twist")
