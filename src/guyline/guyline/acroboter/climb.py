"""Anchor changes that keep the trolley within the climbing unit's reach, and so never interrupt its motion.

Time is cut into slots. In each the arm either stays, or lets go at one end and turns 60° to the next anchor, while the
turret and the slide make up the difference. Dynamic programming over the slots resolves this redundancy.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from guyline.acroboter.arm import GRIP_STROKE, Stance, in_room
from guyline.acroboter.model import STEP_ANGLE, Acroboter, Climber
from guyline.arrays import Array, Mask
from guyline.errors import Refusal
from guyline.trajectory.smooth import step
from guyline.trajectory.work import Work

# The moves of a slot: which way the arm turns, and whether about end b. The first is to stay.
_TURNS, _ABOUT_B = np.array([0, 1, -1, 1, -1]), np.array([0, 0, 0, 1, 1])
_PHASES = np.linspace(0, 1, 33)
_NARROW, _WIDE = 10, 48  # stances kept after each slot: at first, and then if those lead nowhere
_SLOTS_AT_ONCE = 64
# Kept back from the limits, for what happens between two samples.
_SPEED_SHARE, _SLIDE_MARGIN, _TURRET_MARGIN = 0.96, 0.004, 0.02
# Against 1 for a slot spent with the slide at an end of its travel.
_STEP_COST, _LATE_STEP_COST, _WINDING_COST = 1.0, 20.0, 0.3
# A step must be one that can be finished if an emergency stop leaves the trolley standing from any of these phases on.
_HALTS = np.arange(2, len(_PHASES), 3)
_AFTER_HALT = np.arange(len(_PHASES)) >= _HALTS[:, None] - 2
# For a halt from full speed between two of those: radians of the turret, and a share of speeds and the shortest slide.
_HALT_RESERVE = 0.05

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
    robot: Acroboter,
    track: Track,
    start: float,
    end: float,
    stances: Sequence[Stance],
    first_move: int | None = None,
    *,
    is_halt: bool = False,
) -> Work[Climb]:
    """Follow `track` from one of `stances` with few steps and the slide near its middle. Raises CannotKeepUp.

    Every step leaves room for an emergency stop, unless the track `is_halt` itself.
    """
    moves = _Moves(robot, is_halt)
    try:
        return (yield from _search(moves, track, start, end, stances, first_move, _NARROW))
    except CannotKeepUp:
        return (yield from _search(moves, track, start, end, stances, first_move, _WIDE))


def _search(
    moves: _Moves,
    track: Track,
    start: float,
    end: float,
    stances: Sequence[Stance],
    first_move: int | None,
    beam: int,
) -> Work[Climb]:
    slot_time = moves.robot.climber.step_time
    count = max(math.ceil((end - start) / slot_time), 1)
    bases, headings, turrets = (np.array(column) for column in zip(*map(astuple, stances), strict=True))
    costs, history = np.zeros(len(bases)), []
    for slot in range(count):
        if slot % _SLOTS_AT_ONCE == 0:
            times = start + slot_time * (np.arange(slot, min(slot + _SLOTS_AT_ONCE, count))[:, None] + _PHASES)
            tracked = track(times.ravel()).reshape(2, *times.shape)
        options = moves.options(bases, headings, turrets, *tracked[:, slot % _SLOTS_AT_ONCE])
        step_cost = _LATE_STEP_COST if start + (slot + 1) * slot_time > end else _STEP_COST
        totals = costs[options.parents] + options.costs + step_cost * (options.moves > 0)
        order = totals.argsort(kind="stable")
        if slot == 0 and first_move is not None:
            order = order[options.moves[order] == first_move]
        if not len(order):
            raise CannotKeepUp(start + slot * slot_time)
        kept = order[np.sort(np.unique(options.keys[order], return_index=True)[1])[:beam]]
        parents = options.parents[kept]
        history.append((parents, bases[parents], headings[parents], options.moves[kept], options.turrets[kept]))
        bases, headings, turrets, costs = (
            options.bases[kept],
            options.headings[kept],
            options.turrets[kept, -1],
            totals[kept],
        )
        if slot % 4 == 3:
            yield
    index, slots = 0, [(bases[0], headings[0], 0, np.full(len(_PHASES), turrets[0]))]
    for parents, *columns in reversed(history):
        slots.append((columns[0][index], columns[1][index], columns[2][index], columns[3][index]))
        index = parents[index]
    return Climb(moves.robot.climber, start, *(np.array(column) for column in zip(*reversed(slots), strict=True)))


class _Options(NamedTuple):
    """Per way through a slot that keeps the joint limits. Those with equal `keys` end alike."""

    parents: Array
    moves: Array
    bases: Array
    headings: Array
    turrets: Array  # at every phase
    costs: Array
    keys: Array


class _Moves:
    """The arm's direction and the hub's motion over a slot, per move, for a stance at the origin that heads along x."""

    def __init__(self, robot: Acroboter, is_halt: bool) -> None:
        self.robot, self._is_halt, spacing = robot, is_halt, robot.climber.spacing
        angle, self._rate = _TURNS[:, None] * _turned(robot.climber, _PHASES)[:, None]
        self._along = np.exp(1j * angle)
        lever = spacing * (0.5 - _ABOUT_B[:, None]) * self._along
        self._hub, self._hub_velocity = spacing * _ABOUT_B[:, None] + lever, 1j * self._rate * lever
        self._end_a = self._hub[:, -1] - spacing / 2 * self._along[:, -1]

    def options(self, bases: Array, headings: Array, turrets: Array, position: Array, velocity: Array) -> _Options:
        """From each stance, while the trolley has this `position` and `velocity` at each phase."""
        robot, climber, facing = self.robot, self.robot.climber, np.exp(1j * headings)[:, None]
        (low, high), local = climber.slide, (position - bases[:, None]) * facing.conj()
        ends_a, last_slides = bases[:, None] + facing * self._end_a, np.abs(local[:, -1:] - self._hub[:, -1])
        on_anchors = in_room(robot, ends_a) & in_room(robot, ends_a + climber.spacing * facing * self._along[:, -1])
        parents, moves = np.nonzero(on_anchors & (last_slides >= low) & (last_slides <= high))
        reach = local[parents] - self._hub[moves]
        kept = self._allowed(moves, reach, velocity * facing[parents].conj()).all(axis=1)
        parents, moves, slide = parents[kept], moves[kept], np.abs(reach[kept])
        turned = reach[kept] * self._along[moves].conj()
        before = np.column_stack([np.exp(1j * turrets[parents]), turned[:, :-1]])
        swept = turrets[parents, None] + np.cumsum(np.angle(turned * before.conj()), axis=1)
        costs = (((2 * slide - low - high) / (high - low)) ** 2).mean(axis=1)
        costs += _WINDING_COST * (swept[:, -1] / climber.turret_limit) ** 2
        new_bases, new_headings = ends_a[parents, moves], headings[parents] + STEP_ANGLE * _TURNS[moves]
        # The anchor's column and row, the heading and the turret's half turns, as the digits of one number.
        grid = 2 * new_bases / climber.spacing
        digits = np.rint([grid.real, grid.imag / math.sqrt(3), new_headings / STEP_ANGLE, swept[:, -1] / math.pi])
        keys = ((digits[0] * 1e5 + digits[1]) * 6 + digits[2] % 6) * 100 + digits[3]
        usable = (np.abs(swept) <= climber.turret_limit - _TURRET_MARGIN).all(axis=1)
        if not self._is_halt:
            steps = np.flatnonzero(usable & (moves > 0))
            # None is kept for a trolley at rest, or the arm could be left with no step that it may take.
            reserve = _HALT_RESERVE * np.abs(velocity).max() / robot.trolley_speed
            usable[steps] = self._haltable(moves[steps], local[parents[steps]], swept[steps], reserve)
        return _Options(*(column[usable] for column in (parents, moves, new_bases, new_headings, swept, costs, keys)))

    def _haltable(self, moves: Array, positions: Array, turrets: Array, reserve: float) -> Mask:
        """Which steps keep the joint limits wherever the trolley halts. Unhalted, it has these `positions`."""
        moves, planned = moves[:, None], turrets[:, _HALTS, None]
        reach = positions[:, _HALTS, None] - self._hub[moves]
        halted = planned + np.angle(reach * (self._along[moves] * np.exp(1j * planned)).conj())
        allowed = self._allowed(moves, reach, np.zeros(1), reserve)
        allowed &= np.abs(halted) <= self.robot.climber.turret_limit - _TURRET_MARGIN - reserve
        return np.asarray((allowed | ~_AFTER_HALT).all(axis=(1, 2)))

    def _allowed(self, moves: Array, reach: Array, velocity: Array, reserve: float = 0.0) -> Mask:
        """At which phases the joint limits are kept, for a trolley at `reach` from the hub."""
        climber, slide = self.robot.climber, np.sqrt(reach.real**2 + reach.imag**2)
        share, margin = _SPEED_SHARE - reserve, _SLIDE_MARGIN + reserve * climber.slide[0]
        # Its real part is the slide's speed times its length, and its imaginary part the bearing's rate times length².
        change = (velocity - self._hub_velocity[moves]) * reach.conj()
        allowed = (slide >= climber.slide[0] + margin) & (slide <= climber.slide[1] - margin)
        allowed &= np.abs(change.real) <= share * climber.slide_speed * slide
        return allowed & (np.abs(change.imag - self._rate[moves] * slide**2) <= share * climber.turret_speed * slide**2)


def _turned(climber: Climber, phase: Array) -> Array:
    """The arm's angle and its rate through a step."""
    jet = STEP_ANGLE * step((phase * climber.step_time - climber.grip_time) / climber.turn_time, 2)
    return np.array([jet[0], jet[1] / climber.turn_time])
