"""What a plant did during a run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from guyline.arrays import Array

_HISTORY = 8192


class Record(NamedTuple):
    time: float
    position: Array
    reference: Array
    tensions: Array


class RunLog:
    """Exact extremes over every step, and a history for plots that thins out so that memory stays flat."""

    def __init__(self, cable_names: Sequence[str]) -> None:
        self.cable_names = list(cable_names)
        self.history: list[Record] = []
        self._steps, self._stride = 0, 1
        self._last: Record | None = None
        self._max_error = self._distance = 0.0
        self._min_tension, self._max_tension = math.inf, -math.inf

    def add(self, time: float, position: Array, reference: Array, tensions: Array) -> None:
        """One step: where the plant is, where it should be, and its cable tensions (none for a robot without)."""
        record = Record(time, np.array(position), np.array(reference), np.array(tensions))
        self._max_error = max(self._max_error, math.dist(position, reference))
        self._distance += math.dist(position, self._last.position) if self._last else 0.0
        self._min_tension = min([self._min_tension, *record.tensions.tolist()])
        self._max_tension = max([self._max_tension, *record.tensions.tolist()])
        self._last = record
        if self._steps % self._stride == 0:
            self.history.append(record)
            if len(self.history) > _HISTORY:
                self.history, self._stride = self.history[::2], 2 * self._stride
        self._steps += 1

    def summary(self) -> dict[str, Any]:
        """Figures that were never measured are None, not zero."""
        return {
            "max_position_error": self._max_error if self._last else None,
            "distance_travelled": self._distance,
            "min_tension": self._min_tension if math.isfinite(self._min_tension) else None,
            "max_tension": self._max_tension if math.isfinite(self._max_tension) else None,
            "duration": self._last.time - self.history[0].time if self._last else 0.0,
        }
