"""Running a robot's manoeuvres: one at a time, a control period at a time, and open to braking throughout."""

from __future__ import annotations

from collections.abc import Callable
from inspect import GEN_CREATED, getgeneratorstate

from guyline.errors import InputError, Refusal
from guyline.trajectory.work import T, Work

URGENT_STOP = 0.2  # seconds
# Slower drives leave time for more pieces of work in a period. The limit keeps late periods from growing ever later.
_PIECE_PERIOD, _MOST_PIECES = 0.005, 4

# One `next` is one control period. It returns the reason why it ended early, or nothing.
Manoeuvre = Work[str]


class Manoeuvring:
    """Call `advance` once a period. Subclasses keep a setpoint, and implement `come_to_rest`."""

    def __init__(self) -> None:
        self.activity, self.progress = "idle", 0.0
        self.elapsed = 0.0  # seconds since the previous period
        self.brake_reason, self.urgent = "", False
        self._manoeuvre: Manoeuvre | None = None
        self._on_end: Callable[[str], None] = lambda _: None

    def come_to_rest(self) -> None:
        """Hold the setpoint where the manoeuvre has left it."""
        raise NotImplementedError

    def begin(self, activity: str, manoeuvre: Manoeuvre, on_end: Callable[[str], None]) -> None:
        """Hand the robot to a manoeuvre, which must come to rest once `brake_reason` is set."""
        if self._manoeuvre:
            raise Refusal(f"the robot is {self.activity}, not idle")
        self._manoeuvre, self._on_end = manoeuvre, on_end
        self.activity, self.progress, self.brake_reason, self.urgent = activity, 0.0, "", False

    def brake(self, reason: str, urgent: bool = False) -> None:
        """An `urgent` stop is as sharp as the robot's limits allow."""
        if self._manoeuvre:
            self.brake_reason, self.urgent = self.brake_reason or reason, self.urgent or urgent

    def abandon(self, reason: str) -> None:
        """End the manoeuvre where it is: for when the drives have stopped already, and braking would restart them."""
        if self._manoeuvre:
            self._manoeuvre.close()
            self._end(self.brake_reason or reason)

    def advance(self, elapsed: float) -> None:
        if self._manoeuvre is None:
            return
        self.elapsed = elapsed
        if self.brake_reason and getgeneratorstate(self._manoeuvre) == GEN_CREATED:
            # A first step may do what braking cannot undo, such as opening a hook.
            self.abandon(self.brake_reason)
            return
        try:
            next(self._manoeuvre)
            return
        except StopIteration as done:
            failure = done.value
        except (InputError, Refusal) as error:
            failure = str(error)
        self._end(failure)

    def unless_braked(self, work: Work[T]) -> Work[T | None]:
        """For manoeuvres: the result of `work` that is done at rest, or None if a brake comes first."""
        while not self.brake_reason:
            try:
                for _ in range(min(max(round(self.elapsed / _PIECE_PERIOD), 1), _MOST_PIECES)):
                    next(work)
            except StopIteration as done:
                return done.value
            yield
        return None

    def _end(self, failure: str) -> None:
        self.come_to_rest()
        self._manoeuvre, self.activity = None, "idle"
        self._on_end(failure)
