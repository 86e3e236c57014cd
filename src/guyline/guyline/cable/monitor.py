"""Judging what winches measure against their limits and against what was commanded."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from guyline.arrays import Array
from guyline.cable.geometry import cable_geometry
from guyline.cable.model import CableRobot
from guyline.pose import Pose

# How long each condition must last, in seconds, so that one noisy sample stops nothing.
_OVER_TENSION, _SLACK, _OVERLOAD, _FROZEN = 0.01, 0.05, 0.2, 0.25
# A fault stands this long after any sign of one, or a bouncing platform could slip through a reset between two swings.
_HOLD = 0.5
_SLACK_SHARE = 0.1  # of the commanded force
_OVERLOAD_FACTOR = 1.5
_FOLLOWING = 0.3  # of its travel, by which a winch that follows may trail


def extra_weights(robot: CableRobot, pose: Pose, surplus: Array) -> float:
    """How many of the platform's weights a `surplus` of force at each winch is holding up."""
    pull = (surplus / robot.winding.sum(axis=1)) @ robot.winding @ cable_geometry(robot, pose).directions
    return float(-pull @ robot.gravity / (robot.mass * (robot.gravity @ robot.gravity) or 1.0))


class TensionMonitor:
    """For winches with `names` and `greatest` forces in newtons, read once every `period` seconds."""

    def __init__(self, names: Sequence[str], greatest: Array, period: float) -> None:
        self._names, self._greatest, self._period = names, greatest, period
        self._lasted = {"over": 0.0, "slack": 0.0, "overload": 0.0}
        self._fault, self._unseen = "", 0.0

    def fault(self, measured: Array, commanded: Array, extra: float = 0.0) -> str:
        """What is wrong, or nothing. A winch that is commanded no force may be slack. `extra` is `extra_weights`."""
        seen = self._seen(measured, commanded, extra)
        self._unseen = 0.0 if any(self._lasted.values()) else self._unseen + self._period
        if seen or self._unseen > _HOLD:
            self._fault = seen
        return self._fault

    def _seen(self, measured: Array, commanded: Array, extra: float) -> str:
        over, slack = measured > self._greatest, (measured < _SLACK_SHARE * commanded) & (commanded > 0)
        total, expected = float(measured.sum()), float(commanded.sum())
        is_over = self._lasts("over", over.any(), _OVER_TENSION)
        is_slack = self._lasts("slack", slack.any(), _SLACK)
        factor = max(total / expected, 1 + extra) if expected > 0 else 0.0
        is_overloaded = self._lasts("overload", factor > _OVERLOAD_FACTOR, _OVERLOAD)
        if is_over:
            index = int(np.argmax(over))
            return f"over-tension: {self._names[index]} pulls {measured[index]:.0f} N, past {self._greatest[index]:g} N"
        if is_slack:
            index = int(np.argmax(slack * commanded))
            return f"slack: {self._names[index]} pulls {measured[index]:.0f} N of {commanded[index]:.0f} N"
        if is_overloaded:
            return f"overload: the cables carry {factor:.1f} times the load in the robot file"
        return ""

    def _lasts(self, condition: str, holds: bool | np.bool_, seconds: float) -> bool:
        self._lasted[condition] = self._lasted[condition] + self._period if holds else 0.0
        return self._lasted[condition] >= seconds - 1e-9


class EncoderMonitor:
    """Finds a reading that stands still while its winch is told to move, and another winch does as it is told.

    If none does, it is the drives that have stopped, and their readings can be believed.
    """

    def __init__(self, names: Sequence[str], tolerance: float, period: float) -> None:
        self._names, self._tolerance, self._period = names, tolerance, period
        self._last, self._still_for = np.full(len(names), np.nan), np.zeros(len(names))
        self._commanded_then = np.zeros((len(names), len(names)))  # a row for when each reading last changed
        self._frozen: int | None = None

    def fault(self, measured: Array, commanded: Array) -> str:
        """It stands until that reading changes again."""
        errors = np.abs(measured - commanded)
        alive = (measured != self._last) | (errors <= _FOLLOWING * self._tolerance)
        self._last, self._commanded_then[alive] = measured, commanded
        self._still_for = (self._still_for + self._period) * ~alive
        if self._frozen is not None and alive[self._frozen]:
            self._frozen = None
        for index in np.flatnonzero((self._still_for >= _FROZEN) & (errors > self._tolerance)):
            travel = np.abs(commanded - self._commanded_then[index])
            if self._frozen is None and ((travel > self._tolerance) & (errors < _FOLLOWING * travel)).any():
                self._frozen = int(index)
        return (
            "" if self._frozen is None else f"the encoder of {self._names[self._frozen]} is frozen, or its winch stuck"
        )
