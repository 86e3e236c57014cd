"""What every robot's demonstration shares: a script that uses the robot's public interfaces, as a user's would."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any

from rclpy.action import ActionClient
from std_msgs.msg import String

from guyline.errors import Refusal
from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.commander import IDLE, STOPPED
from guyline_nodes.interlock import EMERGENCY_STOP, HALTED

Script = Generator[None, None, Any]
TICK = 0.02  # seconds


class Demo(RobotNode):
    """Subclasses implement `script` as a generator that yields whenever it waits, and may keep `progress` (0 to 1)."""

    subject = "the demonstration"

    def __init__(self, kind: str, **options: Any) -> None:
        super().__init__("demo", kind, **options)
        self.finished, self.progress, self.activity = False, 0.0, ""
        self._repeat = self.parameter("repeat", False, "Play again and again, until the operator stops the robot.")
        self._was_idle = self._halted = False
        self._action_clients: dict[str, ActionClient] = {}
        self._steps = self._play()
        self.subscribe(String, "activity", self._note_activity, LATCHED)
        self.create_timer(TICK, lambda: next(self._steps, None))

    def script(self) -> Script:
        raise NotImplementedError

    def until(self, condition: Callable[[], Any], what: str, timeout: float = 30.0) -> Script:
        """Wait for `condition`, for at most `timeout` seconds of the robot's time."""
        for _ in range(round(timeout / TICK)):
            if condition():
                return
            yield
        raise Refusal(f"gave up waiting for {what} after {timeout:g} s")

    def pause(self, seconds: float) -> Script:
        for _ in range(round(seconds / TICK)):
            yield

    def act(self, action: Any, name: str, goal: Any, timeout: float = 3600.0) -> Script:
        """Send a goal once the robot is idle, and return its result. Raises Refusal if it fails."""
        if name not in self._action_clients:
            self._action_clients[name] = self.action_client(action, name)
        client = self._action_clients[name]
        yield from self.until(
            lambda: self._halted or (client.server_is_ready() and self.activity == IDLE), "the robot to be ready"
        )
        if self._halted:
            raise Refusal(STOPPED)
        accepted = client.send_goal_async(goal, self._on_feedback)
        yield from self.until(accepted.done, f"{name} to accept the goal")
        outcome = accepted.result().get_result_async()
        yield from self.until(outcome.done, f"{name} to end", timeout)
        result = outcome.result().result
        if not result.success:
            raise Refusal(result.message)
        return result

    def _note_activity(self, message: String) -> None:
        """A halt between two goals ends the script too, or the reset would set the robot going again."""
        self.activity = message.data
        self._was_idle = self._was_idle or self.activity == IDLE
        self._halted = self._halted or (self._was_idle and self.activity == HALTED)

    def _on_feedback(self, message: Any) -> None:
        self.progress = getattr(message.feedback, "progress", self.progress)

    def _play(self) -> Script:
        try:
            yield from self.script()
            while self._repeat:
                yield from self.script()
        except Refusal as refusal:
            if str(refusal) not in (STOPPED, EMERGENCY_STOP):
                self.health.error("demo", f"{self.subject} failed: {refusal}")
        self.finished = True
