"""What every robot's simulator shares: it owns the clock, and logs what its plant really did."""

from __future__ import annotations

from typing import Any

from builtin_interfaces.msg import Time
from rosgraph_msgs.msg import Clock as ClockMessage

from guyline.sim.run_log import RunLog
from guyline_nodes.base import RobotNode
from guyline_nodes.conversions import stamp_at
from guyline_nodes.stream import WATCH_PERIOD, Stream


class Simulator(RobotNode):
    """Subclasses implement `advance` and `publish`, add to `log`, and may put figures of their own in `extras`."""

    PATIENCE = 0.25  # seconds

    def __init__(self, kind: str, **options: Any) -> None:
        super().__init__("simulator", kind, **options)
        self.period = self.control_period()
        self.log = RunLog([])
        self.extras: dict[str, Any] = {}
        self._steps = 0
        self._clock_publisher = self.create_publisher(ClockMessage, "/clock", 1)
        self._answers, self._answered = Stream(self.PATIENCE), False
        if not self.stepped:
            # Counted as the supervisor counts silence, or on a busy machine the wait could outlast its timeout.
            self.every(WATCH_PERIOD, self._answers.tick)
            self.every(self.period, self._step_when_answered)

    @property
    def time(self) -> float:
        return self._steps * self.period

    def step(self) -> None:
        self.advance()
        self._steps += 1
        stamp = stamp_at(self.time)
        self._clock_publisher.publish(ClockMessage(clock=stamp))
        self.publish(stamp)

    def answered(self) -> None:
        """Call on each command, if the controller answers every reading with one."""
        self._answers.note()
        self._answered = True

    def _step_when_answered(self) -> None:
        """On a busy machine simulated time waits a little for the controller, but not for one that has died."""
        if self._answered or not self._answers.is_flowing:
            self._answered = False
            self.step()

    def advance(self) -> None:
        """Log the present state, then move the plant on by one period under the latest commands."""
        raise NotImplementedError

    def publish(self, stamp: Time) -> None:
        """Publish what the drives and sensors would."""
        raise NotImplementedError
