"""The forces in the boom's cables and joints. Everything here also takes a batch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from guyline.arrays import Array, cross, dot, norm
from guyline.boom.kinematics import HINGE, PIVOT, TIP, TRIANGLE, BoomFrame
from guyline.boom.model import Boom

PAPER_LOAD = 1000.0  # newtons


@dataclass(frozen=True, eq=False)
class BoomForces:
    """A negative tension is one that the cable would have to push with. Wrenches are in the world frame."""

    tensions: Array  # (3,): B1, B2, and each passive cable
    pivot: Array  # (6,) force and moment of the base on the boom, about B0
    hinge: Array  # (6,) force and moment of the boom on the triangle, about C4


def boom_forces(boom: Boom, frame: BoomFrame, loads: ArrayLike) -> BoomForces:
    """Equilibrium under `loads` (5, 3), the forces at `frame.points`. The one at C4 acts on the triangle."""
    points, applied = frame.points, np.broadcast_to(np.asarray(loads, dtype=float), frame.points.shape)
    tensions = boom_tensions(boom, frame, applied)
    on_triangle = applied[..., TRIANGLE, :].copy()
    on_triangle[..., :2, :] += tensions[..., 2, None, None] * _towards_tip(points)
    on_whole = applied.copy()
    on_whole[..., TIP, :] += (tensions[..., None] * _pulls_on_tip(boom, points)).sum(axis=-2)
    return BoomForces(
        tensions,
        -_resultant(points - boom.pivot, on_whole),
        -_resultant(points[..., TRIANGLE, :] - points[..., HINGE, None, :], on_triangle),
    )


def boom_tensions(boom: Boom, frame: BoomFrame, loads: Array) -> Array:
    """(3,) from the moments about the three joints: the hinge gives the passive cables', yaw and pitch the rest."""
    points, axis = frame.points, frame.axis[..., None, :]
    levers = cross(axis, points[..., 2:4, :] - points[..., HINGE, None, :])
    moment = cross(points - boom.pivot, loads).sum(axis=-2)
    boom_arm, pulls = points[..., TIP, None, :] - boom.pivot, _pulls_on_tip(boom, points)
    # Yaw is balanced as a sideways force at the tip, which unlike a moment still means something at the vertical.
    sideways, lifting = dot(pulls, axis), dot(pulls, cross(axis, boom_arm))
    with np.errstate(divide="ignore", invalid="ignore"):
        passive = -dot(levers, loads[..., 2:4, :]).sum(axis=-1) / dot(levers, _towards_tip(points)).sum(axis=-1)
        reach = -cross(boom_arm, axis)[..., 0, 2]
        yawing = np.where(moment[..., 2] == 0, 0.0, moment[..., 2] / reach) - passive * sideways[..., 2]
        pitching = -dot(frame.axis, moment) - passive * lifting[..., 2]
        determinant = sideways[..., 0] * lifting[..., 1] - sideways[..., 1] * lifting[..., 0]
        first = (yawing * lifting[..., 1] - pitching * sideways[..., 1]) / determinant
        second = (pitching * sideways[..., 0] - yawing * lifting[..., 0]) / determinant
    return np.stack([first, second, passive], axis=-1)


def hung_weights(load: float = PAPER_LOAD) -> Array:
    """The paper's loads (5, 3): the same weight at the tip and at each corner."""
    loads = np.tile([0.0, 0.0, -load], (5, 1))
    loads[PIVOT] = 0.0
    return loads


def own_weight(boom: Boom, gravity: Array, accelerations: Array | float = 0.0) -> Array:
    """The weight and inertia of the boom and triangle as loads (5, 3), given their points' `accelerations` (5, 3).

    A uniform bar's load is exactly a third of its mass at each end's acceleration and a sixth at the other end's.
    """
    masses = np.zeros((5, 5))
    masses[:2, :2] = boom.mass / 6 * (1 + np.eye(2))
    masses[TRIANGLE, TRIANGLE] = boom.triangle_mass / 18 * (1 + 3 * np.eye(3))
    return masses @ (gravity - accelerations + np.zeros((5, 3)))


def _pulls_on_tip(boom: Boom, points: Array) -> Array:
    """(3, 3) per newton of each tension, towards the base. There are two passive cables."""
    chords = np.vstack([boom.anchors, boom.passive_anchor]) - points[..., TIP, None, :]
    return chords * ((1.0, 1.0, 2.0) / norm(chords))[..., None]


def _towards_tip(points: Array) -> Array:
    chords = points[..., TIP, None, :] - points[..., 2:4, :]
    return chords / norm(chords)[..., None]


def _resultant(arms: Array, forces: Array) -> Array:
    return np.concatenate([forces.sum(axis=-2), cross(arms, forces).sum(axis=-2)], axis=-1)
