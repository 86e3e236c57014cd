"""The emergency stop. A stop without swing takes seconds, so this one leaves some swing to the fans."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from guyline.acroboter.dynamics import Swing, swing_along
from guyline.acroboter.joints import WINCHES, top_speeds
from guyline.acroboter.plan import SwingPlan
from guyline.arrays import Array, norm
from guyline.trajectory.curves import Piecewise, Samples, Trajectory
from guyline.trajectory.manoeuvres import URGENT_STOP
from guyline.trajectory.smooth import SmoothPath
from guyline.trajectory.timing import halted, stop_times

_RAMP = 0.15  # of a halt, at each end
_SAMPLES = np.linspace(0.0, 1.0, 32)[1:]


@dataclass(frozen=True, eq=False)
class Plumb:
    """`path` until time `at`. From then the payload hangs straight under the trolley, and `stop` moves both."""

    path: SmoothPath
    stop: Trajectory
    at: float

    @property
    def duration(self) -> float:
        return self.at + self.stop.duration

    def jet(self, times: Array) -> Array:
        value, rate, acceleration = self.stop.sample(np.clip(times - self.at, 0.0, self.stop.duration))
        before = self.path.jet(np.minimum(times, self.at))
        after = np.zeros_like(before)
        after[:3] = value.T, rate.T, (acceleration * (0, 0, 1, 1)).T
        return np.where(times < self.at, before, after)


@dataclass(frozen=True, eq=False)
class Halt(SwingPlan):
    """`levelling` is how much more each winch has out than hanging plumb needs: the lean of the plan that was left."""

    path: Plumb
    levelling: Trajectory

    def sample(self, times: Array) -> tuple[Swing, Array, Array]:
        swing, base, joints = super().sample(times)
        joints[WINCHES] += self.levelling.sample(np.clip(times - self.path.at, 0.0, self.levelling.duration)).value.T
        return swing, base, joints


def halts_from(plan: SwingPlan, at: float) -> Iterator[tuple[Plumb, Trajectory]]:
    """Paths and levellings for a `Halt` that the trolley and the winches can follow, the quickest first."""
    robot, times = plan.robot, np.array([at])
    jet = plan.path.jet(times)
    swing, now = swing_along(robot, jet), jet[:3, :, 0].copy()
    now[:, :2] = swing.trolley[:, :2, 0]
    quickest = max(URGENT_STOP, 1.05 * float(norm(now[1, :2])) / (1 - _RAMP) / robot.trolley_acceleration)
    for seconds in stop_times(quickest, min(plan.duration - at, 3 * quickest)):
        path, ahead = Plumb(plan.path, _squarely_halted(Samples(*now), seconds), at), seconds * _SAMPLES
        plumb = swing_along(robot, path.jet(times))
        extra = (swing.paid_out - plumb.paid_out).T
        levelling = halted(Samples(extra, _rates(swing) - _rates(plumb), 0 * extra), seconds, 0 * extra[0])
        speeds = levelling.sample(ahead).rate + _rates(swing_along(robot, path.jet(at + ahead)))
        sharpest = norm(path.stop.sample(ahead).acceleration[:, :2]).max()
        if sharpest <= robot.trolley_acceleration and (np.abs(speeds) <= top_speeds(robot)[WINCHES]).all():
            yield path, levelling


def _rates(swing: Swing) -> Array:
    return np.array([cable.length[1] for cable in swing.cables.values()]).T


def _squarely_halted(now: Samples, seconds: float) -> Trajectory:
    """At a steady deceleration between two short ramps, which is quicker than a smooth stop within the same limit."""
    steady = -(now.rate / seconds + now.acceleration * _RAMP / 2) / (1 - _RAMP)
    breaks, corners = (
        seconds * np.array([0, _RAMP, 1 - _RAMP, 1]),
        np.array([now.acceleration, steady, steady, 0 * steady]),
    )
    rate = PPoly(np.array([np.diff(corners, axis=0) / np.diff(breaks)[:, None], corners[:-1]]), breaks).antiderivative()
    rate.c[-1] += now.rate
    value = rate.antiderivative()
    value.c[-1] += now.value
    return Piecewise(value)
