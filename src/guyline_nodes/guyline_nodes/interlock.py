"""The motion node's side of the supervisor: permission to move, which lapses by itself."""

from __future__ import annotations

from collections.abc import Callable

from guyline_msgs.msg import Safety
from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.stream import WATCH_PERIOD

IDLE, HALTED, STARTING = "idle", "halted", "starting"
AT_REST = (IDLE, HALTED, STARTING)
EMERGENCY_STOP = "emergency stop"


class Interlock:
    """`reason` says why the robot may not move, and is empty when it may.

    A stop is latched here as well as in the supervisor, so that restarting either one does not clear it.
    """

    def __init__(self, node: RobotNode, on_change: Callable[[], None], on_reset: Callable[[], None]) -> None:
        self._node, self._on_change, self._on_reset = node, on_change, on_reset
        self.reason = "the supervisor is starting"
        self.latched = ""
        self._state = ""
        self._verdicts = node.new_stream()
        node.subscribe(Safety, "safety", self._on_safety, LATCHED)
        node.every(WATCH_PERIOD, self._tick)

    def _on_safety(self, message: Safety) -> None:
        self._verdicts.note()
        previous, self._state = self._state, message.state
        if message.state == Safety.RESETTING:
            self.latched = ""
            self._node.health.clear("interlock")
            self._set("the supervisor is resetting")
            if previous != Safety.RESETTING:
                self._on_reset()
        elif message.state not in (Safety.READY, Safety.STARTING):
            self._latch(message.reason or message.state or "the supervisor gave no verdict")
        elif self.latched:
            self._node.health.error("interlock", f"not reset since: {self.latched}")
        else:
            self._set("" if message.state == Safety.READY else f"the supervisor is starting ({message.reason})")

    def _tick(self) -> None:
        if self._verdicts.has_ceased:
            self._latch(f"supervisor: silent for more than {self._node.silence_timeout:g} s")
            self._node.health.error("interlock", self.latched)

    def _latch(self, reason: str) -> None:
        self.latched = self.latched or reason
        self._set(self.latched)

    def _set(self, reason: str) -> None:
        if reason != self.reason:
            self.reason = reason
            self._on_change()
