"""From the payload's waypoints to a plan that keeps every limit, or to the reason why there is none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from guyline.acroboter.arm import Stance, stances_for
from guyline.acroboter.climb import CannotKeepUp, Climb, climbing
from guyline.acroboter.dynamics import SMOOTHNESS
from guyline.acroboter.limits import effort, first_breach, fits, require_holdable
from guyline.acroboter.model import Acroboter
from guyline.acroboter.plan import SwingPlan, trolley_track
from guyline.arrays import Array
from guyline.errors import InputError, Refusal, unknown_name
from guyline.trajectory.fastest import fastest_stops, fastest_through
from guyline.trajectory.smooth import Joined, Slowed, SmoothPath, Stops, Through
from guyline.trajectory.work import Work, finish

MAX_WAYPOINTS = 10_000
MAX_SECONDS = 4 * 3600.0
SHORTEST_LEG = 1e-3  # seconds
_SAME_PLACE = 1e-5  # metres
_CHECK_RATE, _CHECKS_PER_LEG, _BLOCK = 100.0, 48, 2048
_SLOWINGS = (1.0, 1.01, 1.03, 1.07, 1.15, 1.3, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0)
_ELEVATIONS = 10  # tried across the connector's range
_HEAD_START = 3  # steps that the arm may take before the payload moves

Elevation = float | Literal["optimal"] | None


class Breach(Refusal):
    def __init__(self, time: float, cause: str) -> None:
        super().__init__(f"at t = {time:.2f} s, {cause}")
        self.time, self.cause = time, cause


@dataclass(frozen=True, eq=False)
class Request:
    """See `plan_swing`. With `allow_slower`, times that are too short are stretched instead of refused."""

    waypoints: Array
    times: Array | None = None
    model: str = "spatial"
    through: bool = False
    elevation: Elevation = None
    allow_slower: bool = False
    first_number: int = 1  # in messages; 0 where the first waypoint is the robot's position, and not the user's

    def __post_init__(self) -> None:
        points, times = self.waypoints, self.times
        if self.model not in SMOOTHNESS:
            raise InputError(unknown_name("model", self.model, SMOOTHNESS))
        if points.ndim != 2 or points.shape[1] != 3 or not 1 <= len(points) <= MAX_WAYPOINTS:
            raise InputError(f"waypoints: expected 1 to {MAX_WAYPOINTS} of x, y, z, got {points.size // 3}")
        for index in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1]:
            raise InputError(f"waypoint {index + self.first_number} is not three finite numbers")
        if self.model == "planar" and np.ptp(points[:, 1]) > _SAME_PLACE:
            raise InputError("the planar model moves in x and z only, so all waypoints need the same y")
        if times is None:
            return
        if times.shape != (len(points),) or not np.isfinite(times).all():
            raise InputError(f"times: expected {len(points)} finite numbers, one for each waypoint")
        for index in np.flatnonzero(np.diff(times) < SHORTEST_LEG * (1 - 1e-6))[:1]:
            raise InputError(
                f"times: waypoint {index + 1 + self.first_number} must be at least 1 ms later than the one before"
            )


def plan_swing(
    robot: Acroboter,
    waypoints: ArrayLike,
    times: ArrayLike | None = None,
    *,
    model: str = "spatial",
    through: bool = False,
    elevation: Elevation = None,
) -> SwingPlan:
    """Carry the payload from the first of `waypoints` (N, 3) to the last without swing. Raises InputError or Refusal.

    It stops at each, or passes `through` them. Without `times` it is as fast as the limits allow. `model` is single,
    double, planar or spatial. The connector's `elevation` is the robot file's, a number of metres, or "optimal".
    """
    seconds = None if times is None else np.asarray(times, dtype=float)
    return finish(planning(robot, Request(np.asarray(waypoints, dtype=float), seconds, model, through, elevation)))


def planning(robot: Acroboter, request: Request, start: tuple[Array, Stance] | None = None) -> Work[SwingPlan]:
    """With a `start` (x, y, z and elevation, and the arm's stance), the plan first goes from there to the waypoints."""
    order = SMOOTHNESS[request.model]
    path = yield from _best_path(robot, request)
    first = path.jet(np.zeros(1))[0, :, 0]
    offset, lead_in = 0.0 if request.times is None else request.times[0], 0.0
    if start is None:
        stances = stances_for(robot, complex(*first[:2]))
    else:
        stances = [start[1]]
        if np.abs(start[0] - first).max() > _SAME_PLACE:
            approach = yield from _fastest(robot, np.array([start[0], first]), order, through=False)
            path, lead_in = Joined(approach, path), approach.duration
    for factor in _SLOWINGS if request.times is None or request.allow_slower else _SLOWINGS[:1]:
        slowed = Slowed(path, factor)
        try:
            climb = yield from _climb(robot, slowed, stances, may_wait=start is not None)
        except CannotKeepUp as refusal:
            time = max(refusal.time, 0) / factor - lead_in
            reason = f"{'on the way to the start' if time < 0 else f'at t = {time + offset:.2f} s'}, {refusal}"
            continue
        if factor > 1:
            yield from checking(robot, slowed, check_times(0.0, slowed.duration))
        return SwingPlan(robot, request.model, slowed, climb)
    raise Refusal(reason)


def check_times(start: float, end: float) -> Array:
    if not end - start <= MAX_SECONDS:
        raise Refusal(f"the motion would take {end - start:.0f} s, over the limit of {MAX_SECONDS:.0f} s")
    return np.linspace(start, end, math.ceil((end - start) * _CHECK_RATE) + 1)


def checking(robot: Acroboter, path: SmoothPath, times: Array, offset: float = 0.0) -> Work[None]:
    """Raise Refusal, with when and why, if `path` breaks a limit at one of `times`. `offset` is the user's clock."""
    for first in range(0, len(times), _BLOCK):
        if breach := first_breach(robot, path.jet(times[first : first + _BLOCK])):
            raise Breach(times[first + breach[0]] + offset, breach[1])
        yield


def _best_path(robot: Acroboter, request: Request) -> Work[SmoothPath]:
    """An optimal elevation gives the shortest time or, where the times are fixed, the most room within the limits."""
    low, high = robot.elevation_range
    if request.elevation != "optimal":
        elevation = robot.elevation if request.elevation is None else request.elevation
        if isinstance(elevation, str) or not low <= elevation <= high:
            raise InputError(f"elevation: expected {low:g} to {high:g} m or 'optimal', got {elevation}")
        return (yield from _path(robot, request, elevation))
    scored, refusals = [], []
    for elevation in dict.fromkeys([robot.elevation, *np.linspace(low, high, _ELEVATIONS).tolist()]):
        try:
            path = yield from _path(robot, request, elevation)
        except Refusal as refusal:
            refusals.append(refusal)
            continue
        times, load = check_times(0.0, path.duration), 0.0
        for first in range(0, len(times), _BLOCK):
            load = max(load, effort(robot, path.jet(times[first : first + _BLOCK])))
            yield
        scored.append(((round(path.duration, 6), round(load, 6)), path))
    if not scored:
        raise Refusal(f"no elevation of the connector helps: {refusals[0]}")
    return min(scored, key=lambda pair: pair[0])[1]


def _path(robot: Acroboter, request: Request, elevation: float) -> Work[SmoothPath]:
    order, points = SMOOTHNESS[request.model], np.insert(request.waypoints, 3, elevation, axis=1)
    require_holdable(robot, points, "waypoint {number} is out of reach", request.first_number)
    if request.times is None or len(points) == 1:
        return (yield from _fastest(robot, points, order, request.through))
    times = request.times - request.times[0]
    check_times(0.0, times[-1])
    if request.through and len(points) > 2:
        path: Stops | Through = Through(points, times, order)
    else:
        path = Stops(points, np.diff(times), np.zeros(len(times) - 1), order)
    slowings = _SLOWINGS if request.allow_slower else _SLOWINGS[:1]
    return (yield from _slowed_to_fit(robot, path, slowings, request.times[0]))


def _fastest(robot: Acroboter, points: Array, order: int, through: bool) -> Work[SmoothPath]:
    distinct = [points[0]]
    for point in points[1:]:
        if math.dist(point, distinct[-1]) > _SAME_PLACE:
            distinct.append(point)
    points = np.array(distinct if len(distinct) > 1 else distinct * 2)
    dx, dy, dz, rise = np.abs(np.diff(points, axis=0)).T
    cruise_times = np.max(
        [np.hypot(dx, dy) / robot.trolley_speed, dz / robot.main.speed, rise / robot.orienting.speed], axis=0
    )
    search = fastest_through if through and len(points) > 2 else fastest_stops
    path = yield from search(points, cruise_times, order, partial(fits, robot))
    try:
        return (yield from _slowed_to_fit(robot, path, _SLOWINGS, 0.0))
    except Breach as breach:
        x, y, z = path.jet(np.array([breach.time / _SLOWINGS[-1]]))[0, :3, 0]
        raise Refusal(f"the path fits at no speed: at ({x:.2f}, {y:.2f}, {z:.2f}), {breach.cause}") from None


def _slowed_to_fit(
    robot: Acroboter, path: Stops | Through, slowings: Sequence[float], offset: float
) -> Work[SmoothPath]:
    # A leg may be shorter than the spacing of the checks.
    short = np.flatnonzero(np.diff(path.times) < _CHECKS_PER_LEG / _CHECK_RATE)
    within = np.linspace(path.times[short], path.times[short + 1], _CHECKS_PER_LEG)
    times = np.union1d(check_times(0.0, path.duration), within)
    for factor in slowings:
        try:
            yield from checking(robot, Slowed(path, factor), factor * times, offset)
            return Slowed(path, factor)
        except Refusal:
            if factor == slowings[-1]:
                raise
    raise AssertionError("there is always a last slowing")


def _climb(robot: Acroboter, path: SmoothPath, stances: Sequence[Stance], may_wait: bool) -> Work[Climb]:
    track = trolley_track(robot, path)
    try:
        return (yield from climbing(robot, track, 0.0, path.duration, stances))
    except CannotKeepUp:
        if not may_wait:
            raise
    return (yield from climbing(robot, track, -_HEAD_START * robot.climber.step_time, path.duration, stances))
