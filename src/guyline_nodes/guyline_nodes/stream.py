"""Telling whether messages that should keep coming still do."""

import math

WATCH_PERIOD = 0.05  # seconds


class Stream:
    """Call `tick` every `period`. Ticks are counted, so a stall of the whole machine is not taken for silence."""

    def __init__(self, timeout: float, period: float = WATCH_PERIOD) -> None:
        self.timeout, self.period, self.silence = timeout, period, math.inf

    def note(self) -> None:
        self.silence = 0.0

    def forget(self) -> None:
        self.silence = math.inf

    def tick(self) -> None:
        self.silence += self.period

    @property
    def was_heard(self) -> bool:
        return math.isfinite(self.silence)

    @property
    def is_flowing(self) -> bool:
        return self.silence <= self.timeout + 1e-9

    @property
    def has_ceased(self) -> bool:
        return self.was_heard and not self.is_flowing
