"""A boom design over its whole range under fixed loads, and what changing its dimensions costs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from guyline.arrays import Array, Mask, cross
from guyline.boom.kinematics import TRIANGLE, BoomFrame, boom_frame
from guyline.boom.model import Boom
from guyline.boom.statics import boom_tensions

# Each makes the design that differs by so many metres in one dimension. The passive cables are cut anew for it.
VARIATIONS: dict[str, Callable[[Boom, float], Boom]] = {
    "d2": lambda boom, change: replace(boom, hinge=boom.hinge + change),
    "d3": lambda boom, change: replace(boom, side=boom.side + change),
    "B4y": lambda boom, change: replace(boom, passive_anchor=boom.passive_anchor + np.array([0, change, 0])),
}


@dataclass(frozen=True, eq=False)
class Survey:
    """A grid of poses: each array starts with the axes (yaws, pitches)."""

    frame: BoomFrame
    tensions: Array

    @property
    def taut(self) -> Mask:
        return self.tensions.min(axis=-1) >= 0

    @property
    def centres(self) -> Array:
        return self.frame.points[..., TRIANGLE, :].mean(axis=-2)


@dataclass(frozen=True)
class Merits:
    """Over the poses in the pitch range at which every cable is taut; NaN for a design that has none."""

    tilt: float  # the largest either way, in radians
    area: float  # of the ground that the triangle's centre passes over
    lowest_corner: float
    tension: float  # the greatest in a boom cable
    yaw_limit: float  # at the pitch where it is least; 0 if some pitch cannot be reached at all


def survey(boom: Boom, loads: Array, yaws: Array, pitches: Array) -> Survey:
    """`yaws` is (Y,), or (Y, P) to give each of the `pitches` (P,) its own."""
    angles = np.stack(np.broadcast_arrays(yaws.reshape(len(yaws), -1), pitches), axis=-1)
    frame = boom_frame(boom, angles)
    return Survey(frame, boom_tensions(boom, frame, np.broadcast_to(loads, frame.points.shape)))


def yaw_limits(boom: Boom, loads: Array, pitches: Array) -> Array:
    """(2, P): the least and the greatest yaw at each pitch before a cable goes slack."""
    taut = np.zeros((2, len(pitches)))
    slack = taut + np.array([[-np.pi / 2], [np.pi / 2]])
    for _ in range(24):
        middle = (taut + slack) / 2
        holds = survey(boom, loads, middle, pitches).taut
        taut, slack = np.where(holds, middle, taut), np.where(holds, slack, middle)
    return taut


def collinear_yaw_limit(boom: Boom) -> float:
    """The paper's limit, at which a boom cable lines up with the boom from above. It leaves out the passive cables."""
    x, y, _ = (boom.anchors - boom.pivot).T
    return float(np.arctan2(np.abs(x), -y).min())


def taut_range(boom: Boom, loads: Array) -> Survey:
    """A survey from one yaw limit to the other at each pitch."""
    pitches = np.linspace(*boom.pitch_range, 25)
    least, greatest = yaw_limits(boom, loads, pitches)
    return survey(boom, loads, np.linspace(least, greatest, 25), pitches)


def merits(boom: Boom, loads: Array) -> Merits:
    if not (0 < boom.hinge < boom.length and boom.side > 0) or not (poses := taut_range(boom, loads)).taut.any():
        return Merits(*[np.nan] * 5)
    taut, ground, frame = poses.taut, poses.centres * (1, 1, 0), poses.frame
    cells = cross(ground[1:, 1:] - ground[:-1, :-1], ground[1:, :-1] - ground[:-1, 1:])[..., 2] / 2
    return Merits(
        tilt=float(np.abs(frame.tilt[taut]).max()),
        area=float(np.abs(cells[taut[1:, 1:] & taut[:-1, :-1]]).sum()),
        lowest_corner=float(frame.points[taut][:, TRIANGLE, 2].min()),
        tension=float(poses.tensions[taut][:, :2].max()),
        yaw_limit=float(np.arccos(frame.axis[[0, -1], :, 0].max())),
    )


def sweep(boom: Boom, loads: Array, changes: Array) -> dict[str, list[Merits]]:
    return {name: [merits(vary(boom, change), loads) for change in changes] for name, vary in VARIATIONS.items()}
