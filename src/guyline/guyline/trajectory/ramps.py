"""Jerk-limited changes of velocity, by Ruckig."""

from __future__ import annotations

import numpy as np
import ruckig

from guyline.arrays import Array
from guyline.trajectory.curves import Samples
from guyline.trajectory.timing import SHORTEST_RAMP


class VelocityRamp:
    """From `start` (one sample) to `velocity` as soon as the limits allow, then steady. Ends at `duration` if given."""

    def __init__(self, start: Samples, velocity: Array, accelerations: Array, duration: float | None = None) -> None:
        count = len(velocity)
        request = ruckig.InputParameter(count)
        request.control_interface = ruckig.ControlInterface.Velocity
        request.current_position, request.current_velocity, request.current_acceleration = (
            np.ravel(column).tolist() for column in start
        )
        request.target_velocity, request.target_acceleration = velocity.tolist(), [0.0] * count
        request.max_acceleration, request.max_jerk = (
            accelerations.tolist(),
            (accelerations / SHORTEST_RAMP * 2).tolist(),
        )
        # Each coordinate on its own: synchronising them fails on rounding when some barely move.
        request.synchronization = ruckig.Synchronization.No
        self._ramp = ruckig.Trajectory(count)
        ruckig.Ruckig(count).calculate(request, self._ramp)
        self.duration = float(self._ramp.duration if duration is None else duration)

    def sample(self, times: Array) -> Samples:
        return Samples(*np.array([self._ramp.at_time(time) for time in times.tolist()]).swapaxes(0, 1))

    @property
    def end(self) -> Samples:
        return self.sample(np.array([self.duration]))
