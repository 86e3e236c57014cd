"""Inverse dynamics in closed form: from the payload's motion to the trolley's, and every cable's length and force.

Input is the jet (orders, 4, N) of the payload's x, y, z and of the connector's elevation above it. Equation numbers
are those of Zelei, Kovács and Stépán (2009).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from guyline.acroboter.model import CABLES, Acroboter, Hoist
from guyline.arrays import Array
from guyline.cable.model import STANDARD_GRAVITY
from guyline.trajectory import jets

# Per model: how many derivatives of the payload's path must be continuous for the trolley's acceleration to be.
SMOOTHNESS = {"single": 4, "double": 6, "planar": 6, "spatial": 6}


@dataclass(frozen=True, eq=False)
class Cable:
    """`length` is a jet (3, N): metres, their rate and their acceleration. `tension` is negative if it would push."""

    length: Array
    tension: Array
    hoist: Hoist

    @property
    def torque(self) -> Array:
        """What the drum must wind in with: the cable's pull, less what speeds the drum up as it pays out."""
        return self.hoist.radius * self.tension - self.hoist.inertia * self.length[2] / self.hoist.radius


@dataclass(frozen=True, eq=False)
class Swing:
    """The robot at N instants. `payload`, `connector` and `trolley` are jets (3, 3, N) of x, y, z."""

    payload: Array
    connector: Array
    trolley: Array
    trolley_force: Array  # (2, N): what the trolley pulls the main cable sideways with
    payload_force: Array  # (3, N): what the orienting cables together pull the payload with
    cables: dict[str, Cable]  # the robot's four, by the names in CABLES

    @property
    def paid_out(self) -> Array:
        """(4, N): the unstretched lengths, which are the winches' positions."""
        return np.array([c.length[0] / (1 + c.tension / c.hoist.stiffness) for c in self.cables.values()])


def swing_along(robot: Acroboter, jet: Array) -> Swing:
    """A jet up to order 6 gives the double pendulum. Up to order 4 it gives the single one: a massless connector."""
    with np.errstate(all="ignore"):  # In free fall there is no answer, and the limits reject the NaN.
        payload, pull = jet[:-2, :3], _against_gravity(jet[2:, :3])
        connector = _along(payload, pull, jet[:-2, 3])  # eq. 5
        force = robot.mass * pull[:3]
        if len(connector) > 3:
            force = force + robot.connector_mass * _against_gravity(connector[2:])  # eq. 6
        trolley = _along(connector[:3], force, -connector[:3, 2])  # eq. 7, with λ = −F_z / z and the connector once
        main = Cable(jets.length(trolley - connector[:3]), _signed_size(force[0]), robot.main)
        orienting = _orienting_cables(robot, connector[:3] - payload[:3], robot.mass * pull[0])
    cables = dict(zip(CABLES, [main, *orienting], strict=True))
    return Swing(payload[:3], connector[:3], trolley, force[0, :2], robot.mass * pull[0], cables)


def hanging(robot: Acroboter, points: Array) -> Swing:
    """At rest at each of `points` (N, 4)."""
    return swing_along(robot, np.concatenate([points.T[None], np.zeros((6, *points.T.shape))]))


def hanging_at_home(robot: Acroboter) -> Swing:
    return hanging(robot, np.array([[*robot.home.position, robot.elevation]]))


def model_cables(robot: Acroboter, swing: Swing, model: str) -> dict[str, Cable]:
    """The cables that a model has. `lower` is the second pendulum, from the connector to the centre of mass."""
    main, tension = swing.cables["main"], _signed_size(swing.payload_force)
    if model == "single":
        return {"main": Cable(jets.length(swing.trolley - swing.payload), tension, robot.main)}
    lower = Cable(jets.length(swing.connector - swing.payload), tension, robot.orienting)
    others = swing.cables if model == "spatial" else _planar_cables(robot, swing) if model == "planar" else {}
    return {"main": main, "lower": lower} | others


def _against_gravity(acceleration: Array) -> Array:
    """The jet of the force per kilogram that a cable must supply."""
    pull = acceleration.copy()
    pull[0, 2] += STANDARD_GRAVITY
    return pull


def _along(point: Array, force: Array, rise: Array) -> Array:
    """The point that is `rise` higher than `point` on the line of `force`."""
    sideways = jets.product(jets.quotient(force[:, :2], force[:, 2:]), rise[:, None])
    return point + np.concatenate([sideways, rise[:, None]], axis=1)


def _signed_size(force: Array) -> Array:
    return np.copysign(np.sqrt((force * force).sum(axis=0)), force[2])


def _span(offset: Array, attachment: Array) -> Array:
    span = offset.copy()
    span[0] -= attachment[:, None]
    return jets.length(span)


def _orienting_cables(robot: Acroboter, offset: Array, force: Array) -> list[Cable]:
    """All three meet at the connector, so their sum passes through it and the centre of mass, and the unit stays level.

    They share the lift in the barycentric coordinates of the point where that line crosses the base plate.
    """
    crossing = robot.plate * force[:2] / force[2]
    shares = (1 + 2 * robot.attachments[:, :2] @ crossing / robot.radius**2) / 3
    per_metre = shares * force[2] / (offset[0, 2] - robot.plate)
    lengths = [_span(offset, attachment) for attachment in robot.attachments]
    return [Cable(span, span[0] * pull, robot.orienting) for span, pull in zip(lengths, per_metre, strict=True)]


def _planar_cables(robot: Acroboter, swing: Swing) -> dict[str, Cable]:
    """Eqs 8 to 11 in the x–z plane. The paper's cable 1 is `rear`, the robot's second and third seen side on."""
    a, b, c = robot.radius / 2, robot.radius, robot.plate
    offset, (forward, _, upward) = swing.connector - swing.payload, swing.payload_force
    h = offset[0, 2] - c
    xi = a + (c + h) * forward / upward  # eq. 11, with the acceleration where the paper prints a velocity
    phi1, phi2 = np.arctan2(h, xi), np.arctan2(h, a + b - xi)
    rear = (forward * np.sin(phi2) + upward * np.cos(phi2)) / np.sin(phi1 + phi2)
    front = (upward * np.cos(phi1) - forward * np.sin(phi1)) / np.sin(phi1 + phi2)
    return {
        "rear": Cable(_span(offset, np.array([-a, 0.0, c])), rear, robot.orienting),
        "front": Cable(_span(offset, np.array([b, 0.0, c])), front, robot.orienting),
    }
