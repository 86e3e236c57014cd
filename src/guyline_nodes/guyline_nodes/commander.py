"""The node that decides how a robot moves. It serves one goal at a time, and anyone can stop it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from builtin_interfaces.msg import Time
from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.task import Future
from std_msgs.msg import String
from std_srvs.srv import Trigger

from guyline.errors import InputError, Refusal
from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.conversions import seconds
from guyline_nodes.interlock import HALTED, IDLE, STARTING, Interlock

STOPPED = "stopped by the operator"
CANCELLED = "cancelled"
_FEEDBACK_PERIOD = 0.1  # seconds
# How long a result is kept. rcl wakes when this much has passed but expires a goal only once more has, so it would spin
# for ever on a simulated clock that lands on the deadline exactly. No control period divides this.
RESULT_SECONDS = 60.000001


class Goal:
    """A goal in progress. Its action's result has `success` and `message`."""

    def __init__(self, handle: ServerGoalHandle, action: Any) -> None:
        self.handle, self.request = handle, handle.request
        self.result, self.feedback = action.Result(), action.Feedback()
        self.ended = Future()

    def publish_feedback(self) -> None:
        self.handle.publish_feedback(self.feedback)

    def end(self, failure: str = "") -> None:
        self.result.success, self.result.message = not failure, failure
        self.ended.set_result(None)


class Commander(RobotNode):
    """Subclasses implement `brake` and `resync`, keep `activity` current, and call `end_goal` once at rest.

    A goal that cannot be run is accepted and then aborted, because a rejection cannot carry its reason.
    """

    def __init__(self, name: str, kind: str | None = None, **options: Any) -> None:
        super().__init__(name, kind, **options)
        self.goal: Goal | None = None
        self.period = self.control_period()
        self._ticked_at: float | None = None
        self._reported_at = 0.0
        self._doing = self._activity = ""
        self.interlock = Interlock(self, self._on_interlock, self._on_reset)
        self._activity_publisher = self.create_publisher(String, "activity", LATCHED)
        self.activity = STARTING
        self.serve(Trigger, "stop", lambda *_: self.brake(STOPPED))

    def brake(self, reason: str) -> None:
        """Begin a smooth stop of whatever is going on. A goal that this cuts short ends with `reason`."""
        raise NotImplementedError

    def resync(self) -> None:
        """Called at rest after a fault: forget the setpoint, and start again from what the sensors say."""
        raise NotImplementedError

    def on_drives_back(self) -> None:
        """The drives were gone, so they have stopped, and may be somewhere else. Braking now would jerk them."""
        self.end_goal("the drives stopped reporting")
        self.resync()

    def tick(self, stamp: Time) -> float:
        """Call first on each reading from the drives. Returns the seconds by which to advance."""
        now, before = seconds(stamp), self._ticked_at
        gap, self._ticked_at = self.period if before is None else now - before, now
        # Unless the supervisor missed them too, it is only the clock that jumped, or this node that was busy.
        if self.interlock.latched and not 0 <= gap <= self.silence_timeout:
            self.on_drives_back()
        # After a hiccup or a jump in time, the path goes on from where it was.
        return gap if 0 <= gap <= 4 * self.period else self.period

    def goal_to_report(self) -> Goal | None:
        """The present goal, whenever its feedback is due."""
        if self._ticked_at is None or abs(self._ticked_at - self._reported_at) < _FEEDBACK_PERIOD:
            return None
        self._reported_at = self._ticked_at
        return self.goal

    @property
    def activity(self) -> str:
        """One word for what the robot is doing. Goals are taken only while it is "idle".

        That reads "halted" instead whenever the supervisor forbids motion.
        """
        return self._activity

    @activity.setter
    def activity(self, word: str) -> None:
        self._doing = word
        shown = HALTED if word == IDLE and self.interlock.reason else word
        if shown != self._activity:
            self._activity = shown
            self._activity_publisher.publish(String(data=shown))

    def serve_action(self, action: Any, name: str, begin: Callable[[Goal], None]) -> None:
        """`begin` starts a goal and returns at once, or raises InputError or Refusal."""

        async def execute(handle: ServerGoalHandle) -> Any:
            goal = Goal(handle, action)
            self._begin(goal, begin)
            await goal.ended
            if goal.result.success:
                handle.succeed()
            elif handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
            return goal.result

        server = ActionServer(
            self, action, name, execute, cancel_callback=self._on_cancel, result_timeout=RESULT_SECONDS
        )
        self.resources.callback(server.destroy)

    def end_goal(self, failure: str = "") -> None:
        goal, self.goal = self.goal, None
        self.activity = IDLE
        if goal:
            goal.end(failure)

    def _begin(self, goal: Goal, begin: Callable[[Goal], None]) -> None:
        if goal.handle.is_cancel_requested:
            goal.end(CANCELLED)
        elif self.interlock.reason:
            goal.end(f"the robot is halted: {self.interlock.reason}")
        elif self.goal or self.activity != IDLE:
            goal.end(f"the robot is {self.activity}, not idle")
        else:
            self.goal = goal
            try:
                begin(goal)
            except (InputError, Refusal) as error:
                self.end_goal(str(error))

    def _on_interlock(self) -> None:
        if self.interlock.reason:
            self.brake(self.interlock.reason)
        self.activity = self._doing

    def _on_reset(self) -> None:
        if self._doing in (IDLE, STARTING):
            self.resync()

    def _on_cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        if self.goal and self.goal.handle is handle:
            self.brake(CANCELLED)
        return CancelResponse.ACCEPT
