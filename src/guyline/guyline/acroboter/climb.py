"""Anchor changes that keep the trolley within the climbing unit's reach, and so never interrupt its motion.

Time is cut into slots. In each the arm either stays, or lets go at one end and turns 60° to the next anchor, while the
turret and the slide make up the difference. Dynamic programming over the slots resolves this redundancy.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from guyline.acroboter.arm import GRIP_STROKE, Stance, in_room
from guyline.acroboter.model import STEP_ANGLE, Acroboter, Climber
from guyline.arrays import Array
from guyline.errors import Refusal
from guyline.trajectory.fastest import Work
from guyline.trajectory.smooth import step

# The moves of a slot: which way the arm turns, and whether about end b. The first is to stay.
_TURNS, _ABOUT_B = np.array([0, 1, -1, 1, -1]), np.array([0, 0, 0, 1, 1])
_PHASES = np.linspace(0, 1, 33)
_BEAM = 40  # stances kept after each slot
_SLOTS_AT_ONCE = 64
# Kept back from the limits, for what happens between two samples.
_SPEED_SHARE, _SLIDE_MARGIN, _TURRET_MARGIN = 0.96, 0.004, 0.02
# Against 1 for a slot spent with the slide at an end of its travel.
_STEP_COST, _LATE_STEP_COST, _WINDING_COST = 1.0, 20.0, 0.3

# Takes times, and gives the trolley's positions and velocities as complex numbers (2, N).
Track = Callable[[Array], Array]


class CannotKeepUp(Refusal):
    def __init__(self, time: float) -> None:
        super().__init__("the climbing unit cannot keep up with the trolley within its joint limits")
        self.time = time


@dataclass(frozen=True, eq=False)
class Climb:
    """Per slot from time `start`: the stance that it begins in, and its move. The last slot stays for ever."""

    climber: Climber
    start: float
    bases: Array
    headings: Array
    moves: Array
    turrets: Array  # (slots, phases), which tell how many whole turns the turret has made

    @classmethod
    def standing(cls, climber: Climber, stance: Stance) -> Climb:
        turrets = np.full((1, len(_PHASES)), stance.turret)
        return cls(climber, 0.0, np.array([stance.base]), np.array([stance.heading]), np.zeros(1, int), turrets)

    @property
    def steps(self) -> int:
        return int(np.count_nonzero(self.moves))

    @property
    def end(self) -> float:
        """When the last step is done."""
        return self.start + self.climber.step_time * (np.flatnonzero(self.moves).max(initial=-1) + 1)

    def joints(self, times: Array, trolley: Array) -> tuple[Array, Array]:
        """Where end a is, and arm, turret, slide, grip_a and grip_b (5, N), for the trolley's complex positions."""
        climber, (slot, phase) = self.climber, self._slots(times)
        turns, about_b = _TURNS[self.moves[slot]], _ABOUT_B[self.moves[slot]]
        arm = self.headings[slot] + turns * _turned(climber, phase)[0]
        along = np.exp(1j * arm)
        base = self.bases[slot] + about_b * climber.spacing * (np.exp(1j * self.headings[slot]) - along)
        reach = (trolley - base) / along - climber.spacing / 2
        near = self.turrets[slot, np.rint(phase * (len(_PHASES) - 1)).astype(int)]
        turret = near + np.angle(reach * np.exp(-1j * near))
        opened = np.abs(turns) * step((0.5 - np.abs(phase - 0.5)) * climber.step_time / climber.grip_time, 2)[0]
        grips = GRIP_STROKE * (1 - opened * np.array([about_b, 1 - about_b]))
        return base, np.array([arm, turret, np.abs(reach), *grips])

    def fork(self, time: float, trolley: complex) -> tuple[float, Stance, int | None]:
        """What a new plan must keep in order to take over at `time`: its start, its stance, and a step under way."""
        (slot,), _ = self._slots(np.array([time]))
        base, heading, move = complex(self.bases[slot]), float(self.headings[slot]), int(self.moves[slot])
        if move and time > self.start:
            return self.start + slot * self.climber.step_time, Stance(base, heading, self.turrets[slot, 0]), move
        return time, Stance(base, heading, self.joints(np.array([time]), np.array([trolley]))[1][1, 0]), None

    def _slots(self, times: Array) -> tuple[Array, Array]:
        elapsed = np.maximum(times - self.start, 0.0) / self.climber.step_time
        slot = np.minimum(elapsed, len(self.moves) - 1).astype(int)
        return slot, np.minimum(elapsed - slot, 1.0)


def climbing(
    robot: Acroboter, track: Track, start: float, end: float, stances: Sequence[Stance], first_move: int | None = None
) -> Work[Climb]:
    """Follow `track` from one of `stances` with few steps and the slide near its middle. Raises CannotKeepUp."""
    climber, slot_time = robot.climber, robot.climber.step_time
    count = max(math.ceil((end - start) / slot_time), 1)
    # The arm's direction and the hub's motion over a slot, per move, for a stance at the origin that heads along x.
    angle, rate = _TURNS[:, None] * _turned(climber, _PHASES)[:2, None]
    along = np.exp(1j * angle)
    lever = climber.spacing * (0.5 - _ABOUT_B[:, None]) * along
    hub, hub_velocity = climber.spacing * _ABOUT_B[:, None] + lever, 1j * rate * lever
    middle, half_travel = np.mean(climber.slide), np.ptp(climber.slide) / 2

    bases, headings, turrets = (np.array(column) for column in zip(*(vars(s).values() for s in stances), strict=True))
    costs, history = np.zeros(len(bases)), []
    for slot in range(count):
        if slot % _SLOTS_AT_ONCE == 0:
            times = start + slot_time * (np.arange(slot, min(slot + _SLOTS_AT_ONCE, count))[:, None] + _PHASES)
            tracked = track(times.ravel()).reshape(2, *times.shape)
        position, velocity = tracked[:, slot % _SLOTS_AT_ONCE]
        facing = np.exp(1j * headings)[:, None]
        reach = ((position - bases[:, None]) / facing)[:, None] - hub  # (stances, moves, phases)
        slide = np.abs(reach)
        with np.errstate(all="ignore"):
            change = ((velocity / facing)[:, None] - hub_velocity) / reach
        ends = bases[:, None] + facing * hub[:, -1], facing * along[:, -1] * climber.spacing / 2
        allowed = (
            (np.abs(slide - middle) <= half_travel - _SLIDE_MARGIN)
            & (np.abs(change.real * slide) <= _SPEED_SHARE * climber.slide_speed)
            & (np.abs(change.imag - rate) <= _SPEED_SHARE * climber.turret_speed)
        ).all(axis=2)
        allowed &= in_room(robot, ends[0] - ends[1]) & in_room(robot, ends[0] + ends[1])
        if slot == 0 and first_move is not None:
            allowed &= np.arange(len(_TURNS)) == first_move
        parents, moves = np.nonzero(allowed)
        turned = reach[parents, moves] / along[moves]
        before = np.column_stack([np.exp(1j * turrets[parents]), turned[:, :-1]])
        swept = turrets[parents, None] + np.cumsum(np.angle(turned / before), axis=1)
        step_cost = _LATE_STEP_COST if start + (slot + 1) * slot_time > end else _STEP_COST
        totals = costs[parents] + step_cost * (moves > 0) + _WINDING_COST * (swept[:, -1] / climber.turret_limit) ** 2
        totals += (((slide[parents, moves] - middle) / half_travel) ** 2).mean(axis=1)
        new_bases, new_headings = (ends[0] - ends[1])[parents, moves], headings[parents] + STEP_ANGLE * _TURNS[moves]

        cheapest: dict[tuple[float, ...], int] = {}
        keys = np.rint([4 * new_bases.real / climber.spacing, 4 * new_bases.imag / climber.spacing / math.sqrt(3)])
        keys = np.vstack([keys, np.rint(new_headings / STEP_ANGLE) % 6, np.rint(swept[:, -1] / math.pi)]).T.tolist()
        unwound = (np.abs(swept) <= climber.turret_limit - _TURRET_MARGIN).all(axis=1)
        for index in np.flatnonzero(unwound)[totals[unwound].argsort(kind="stable")].tolist():
            cheapest.setdefault(tuple(keys[index]), index)
        if not cheapest:
            raise CannotKeepUp(start + slot * slot_time)
        kept = np.array(list(cheapest.values())[:_BEAM])
        history.append((parents[kept], bases[parents[kept]], headings[parents[kept]], moves[kept], swept[kept]))
        bases, headings, turrets, costs = new_bases[kept], new_headings[kept], swept[kept, -1], totals[kept]
        if slot % 4 == 3:
            yield

    index, slots = 0, [(bases[0], headings[0], 0, np.full(len(_PHASES), turrets[0]))]
    for parents, *columns in reversed(history):
        slots.append((columns[0][index], columns[1][index], columns[2][index], columns[3][index]))
        index = parents[index]
    return Climb(climber, start, *(np.array(column) for column in zip(*reversed(slots), strict=True)))


def _turned(climber: Climber, phase: Array) -> Array:
    """The arm's angle and its rate through a step."""
    jet = STEP_ANGLE * step((phase * climber.step_time - climber.grip_time) / climber.turn_time, 2)
    return np.array([jet[0], jet[1] / climber.turn_time])
