"""Stops that keep every tension within its limits."""

from __future__ import annotations

import numpy as np

from guyline.cable.planning import Limits
from guyline.trajectory.curves import Trajectory
from guyline.trajectory.timing import SHORTEST_RAMP, URGENT_STOP, braked, halted, stop_times

_SAMPLES = np.linspace(0.0, 1.0, 32)
# Elastic cables overshoot in so sharp a stop. At its start the acceleration is still the checked path's own.
_OVERSHOOT = 1 + 0.2 * np.sin(np.pi * _SAMPLES)[:, None]


def stop_along(limits: Limits, path: Trajectory, at: float) -> Trajectory | None:
    """From time `at` of a checked path, at about twice the usual acceleration. None if the path's own end is sooner."""
    rate = path.sample(np.array([at])).rate[0]
    for seconds in stop_times(max(SHORTEST_RAMP, (np.abs(rate) / limits.accelerations).max()), path.duration - at):
        stop = braked(path, at, seconds)
        if not limits.too_fast(stop.sample(seconds * _SAMPLES)):
            return stop
    return None


def urgent_stop(limits: Limits, path: Trajectory, at: float) -> Trajectory | None:
    """As sharp as the limits allow. It leaves `path` if there is room to. None if the path's end is sooner."""
    now = path.sample(np.array([at]))
    for seconds in stop_times(URGENT_STOP, path.duration - at):
        for stop in (halted(now, seconds), braked(path, at, seconds)):
            samples = stop.sample(seconds * _SAMPLES)
            if limits.too_fast(samples._replace(acceleration=samples.acceleration * _OVERSHOOT)):
                break
            if not (limits.too_fast(samples) or limits.out_of_bounds(samples.value)):
                return stop
    return None
