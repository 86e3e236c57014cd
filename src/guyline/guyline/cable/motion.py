"""The platform's setpoint over time: at rest, checking a path, flying it, or stopping along it."""

from __future__ import annotations

from collections.abc import Callable, Generator
from inspect import GEN_CREATED, getgeneratorstate

import numpy as np

from guyline.arrays import Array
from guyline.cable.model import CableRobot
from guyline.cable.planning import Limits, checking, platform_state, stopping
from guyline.errors import Refusal
from guyline.pose import Pose, State
from guyline.trajectory.curves import Samples, Trajectory

# One `next` is one control period. It returns the reason why it ended early, or nothing.
Manoeuvre = Generator[None, None, str]


class PlatformMotion:
    """Call `advance` once a period, and send on `state`. `wrench` is an outside load that every check allows for."""

    def __init__(self, robot: CableRobot, start: Pose) -> None:
        self.robot = robot
        self.wrench = np.zeros(6)
        self.activity, self.progress = "idle", 0.0
        self.elapsed = 0.0  # seconds since the previous period
        self.brake_reason, self.urgent = "", False
        self._manoeuvre: Manoeuvre | None = None
        self._on_end: Callable[[str], None] = lambda _: None
        self.rest_at(np.where(np.isin(range(6), robot.free_axes), start.vector, robot.home.vector))

    def limits(self) -> Limits:
        """What every manoeuvre is checked against."""
        return Limits(self.robot, self.wrench)

    def rest_at(self, coordinates: Array) -> None:
        self.coordinates, self.state = coordinates, State.at_rest(Pose.from_vector(coordinates[:6]))

    def put(self, value: Array, rate: Array, acceleration: Array) -> None:
        """For manoeuvres: set x, y, z, roll, pitch, yaw and their derivatives."""
        self.coordinates, self.state = value, platform_state(Samples(value, rate, acceleration))

    def begin(self, activity: str, manoeuvre: Manoeuvre, on_end: Callable[[str], None]) -> None:
        """Hand the platform to a manoeuvre, which must come to rest once `brake_reason` is set."""
        if self._manoeuvre:
            raise Refusal(f"the robot is {self.activity}, not idle")
        self._manoeuvre, self._on_end = manoeuvre, on_end
        self.activity, self.progress, self.brake_reason, self.urgent = activity, 0.0, "", False

    def follow(
        self,
        path: Trajectory,
        *,
        allow_slower: bool,
        on_start: Callable[[Trajectory], None],
        on_end: Callable[[str], None],
    ) -> None:
        self.begin("checking", self.following(path, allow_slower, on_start), on_end)

    def brake(self, reason: str, urgent: bool = False) -> None:
        """An `urgent` stop is as sharp as the cables allow."""
        if self._manoeuvre:
            self.brake_reason, self.urgent = self.brake_reason or reason, self.urgent or urgent

    def abandon(self, reason: str) -> None:
        """End the manoeuvre where it is: for when the winches have stopped already, and braking would restart them."""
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
        except Refusal as refusal:
            failure = str(refusal)
        self._end(failure)

    def _end(self, failure: str) -> None:
        self.rest_at(self.coordinates)
        self._manoeuvre, self.activity = None, "idle"
        self._on_end(failure)

    def following(self, path: Trajectory, allow_slower: bool, on_start: Callable[[Trajectory], None]) -> Manoeuvre:
        """Check a path that starts at the setpoint, then fly it. Longer manoeuvres can `yield from` this."""
        self.activity = "checking"
        check = checking(self.limits(), path, allow_slower=allow_slower)
        while not self.brake_reason:
            try:
                yield next(check)
            except StopIteration as done:
                on_start(done.value)
                yield from self._fly(done.value)
                break
        return self.brake_reason

    def _fly(self, path: Trajectory) -> Generator[None, None, None]:
        self.activity, time, hurried = "moving", 0.0, False
        while time < path.duration:
            if self.brake_reason and (self.activity == "moving" or self.urgent != hurried):
                self.activity, hurried = "stopping", self.urgent
                if stop := stopping(self.limits(), path, time, urgent=self.urgent):
                    path, time = stop, 0.0
            time = min(time + self.elapsed, path.duration)
            self.put(*(column[0] for column in path.sample(np.array([time]))))
            if self.activity == "moving":
                self.progress = time / path.duration
            yield
