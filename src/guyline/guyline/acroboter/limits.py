"""What the cables, the winches and the trolley can do."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from guyline.acroboter.dynamics import Cable, Swing, hanging, model_cables, swing_along
from guyline.acroboter.model import Acroboter
from guyline.arrays import Array, Mask
from guyline.errors import Refusal

_ROUNDING = 1e-9


class Limit(NamedTuple):
    what: str
    values: Array
    low: float
    high: float
    unit: str

    @property
    def kept(self) -> Mask:
        return (self.values >= self.low - _ROUNDING) & (self.values <= self.high + _ROUNDING)

    def complaint(self, index: int) -> str:
        value = self.values[index]
        if not np.isfinite(value):
            return "the payload would be in free fall, with its cables slack"
        side, bound = ("below its least", self.low) if value < self.low else ("over its limit", self.high)
        slack = ", so the cable may go slack" if value < self.low and self.unit == "N" else ""
        return f"{self.what} would be {value:.4g} {self.unit}, {side} of {bound:g} {self.unit}{slack}"


def fits(robot: Acroboter, jet: Array) -> Mask:
    """Per instant of a path's jet: whether every limit is kept."""
    with np.errstate(all="ignore"):
        return np.logical_and.reduce([limit.kept for limit in _limits_along(robot, jet)])


def first_breach(robot: Acroboter, jet: Array) -> tuple[int, str] | None:
    """The worst instant of the first breach of a limit, and what is wrong then."""
    with np.errstate(all="ignore"):
        broken = [(int(limit.kept.argmin()), limit) for limit in _limits_along(robot, jet) if not limit.kept.all()]
        if not broken:
            return None
        index, limit = min(broken, key=lambda pair: pair[0])
        ends = np.flatnonzero(limit.kept[index:])
        run = limit.values[index : index + ends[0] if len(ends) else None]
        index += int(np.argmax(np.maximum(limit.low - run, run - limit.high)))
        return index, limit.complaint(index)


def effort(robot: Acroboter, jet: Array) -> float:
    """The greatest share of a speed, acceleration or torque limit that a path uses."""
    return max(float(limit.values.max()) / limit.high for limit in _limits_along(robot, jet) if limit.low == 0)


def require_holdable(robot: Acroboter, points: Array, label: str, first_number: int = 1) -> None:
    """Raise Refusal unless the payload can rest at each of `points` (N, 4). `label` may hold {number}."""
    with np.errstate(all="ignore"):
        for limit in _limits(robot, hanging(robot, points)):
            for index in np.flatnonzero(~limit.kept)[:1]:
                hint = "; z is up, and zero at the trolley" if points[index, 2] >= 0 else ""
                raise Refusal(f"{label.format(number=index + first_number)}: {limit.complaint(index)}{hint}")


def _limits_along(robot: Acroboter, jet: Array) -> Iterator[Limit]:
    swing = swing_along(robot, jet)
    yield from _limits(robot, swing)
    if len(jet) < 7:
        # The single pendulum's plan must also suit a robot that really has only the one cable.
        yield from _winch_limits("main", model_cables(robot, swing, "single")["main"])


def _limits(robot: Acroboter, swing: Swing) -> Iterator[Limit]:
    """In the order in which to blame them."""
    yield Limit("the payload's z", swing.payload[0, 2], -robot.room[2], np.inf, "m")
    yield Limit("the connector's z", swing.connector[0, 2], -np.inf, -robot.main.length[0], "m")
    for name, cable in swing.cables.items():
        yield Limit(f"the {name} cable's tension", cable.tension, *cable.hoist.tension, "N")
    position, velocity, acceleration = swing.trolley[:, :2]
    for axis, values, extent in zip("xy", position, robot.room, strict=False):
        yield Limit(f"the trolley's {axis}", values, -extent / 2, extent / 2, "m")
    yield Limit("the trolley's speed", np.hypot(*velocity), 0.0, robot.trolley_speed, "m/s")
    yield Limit("the trolley's acceleration", np.hypot(*acceleration), 0.0, robot.trolley_acceleration, "m/s²")
    for name, cable in swing.cables.items():
        yield Limit(f"the {name} cable's length", cable.length[0], *cable.hoist.length, "m")
        yield from _winch_limits(name, cable)


def _winch_limits(name: str, cable: Cable) -> Iterator[Limit]:
    yield Limit(f"the {name} winch's speed", np.abs(cable.length[1]), 0.0, cable.hoist.speed, "m/s")
    yield Limit(f"the {name} winch's torque", np.abs(cable.torque), 0.0, cable.hoist.torque, "N m")
