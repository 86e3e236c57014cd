"""Telling whether messages that should keep coming still do."""

import math

WATCH_PERIOD = 0.05  # seconds


class Stream:
    """Call `tick` every WATCH_PERIOD. Ticks are counted, so a stall of the whole machine is not taken for silence."""

    def __init__(self, timeout: float) -> None:
        self._timeout, self._silence = timeout, math.inf

    def note(self) -> None:
        self._silence = 0.0

    def tick(self) -> None:
        self._silence += WATCH_PERIOD

    @property
    def is_flowing(self) -> bool:
        return self._silence <= self._timeout + 1e-9

    @property
    def has_ceased(self) -> bool:
        return not self.is_flowing and math.isfinite(self._silence)
