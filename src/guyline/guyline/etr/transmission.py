"""The ball screw that turns each pivot. Everything takes arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from guyline.arrays import Array


@dataclass(frozen=True)
class BallScrew:
    """Its nut pushes at `arm` metres from the pivot, with up to `force` newtons and at up to `speed` m/s.

    Travel and counts are zero where the joint is straight.
    """

    arm: float
    force: float
    speed: float
    counts_per_metre: float

    def travel(self, angle: Array) -> Array:
        return self.arm * np.sin(angle)

    def counts(self, angle: Array) -> Array:
        return np.rint(self.travel(angle) * self.counts_per_metre).astype(int)

    def angle(self, counts: Array) -> Array:
        """NaN for a count that no angle gives."""
        with np.errstate(invalid="ignore"):
            return np.arcsin(counts / self.counts_per_metre / self.arm)

    def top_torque(self, angle: Array) -> Array:
        """The lever shortens as the joint bends."""
        return self.force * self.arm * np.cos(angle)

    def top_rate(self, angle: Array | float) -> Array:
        return self.speed / (self.arm * np.cos(angle))
