"""Latches a stop on the operator's word, on any node's fault, and when a node, the drives or the operator go silent."""

from __future__ import annotations

from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import Trigger

from guyline.drives.wiring import load_drives
from guyline.errors import Refusal
from guyline_msgs.msg import Safety
from guyline_nodes.base import HEARTBEATS, LATCHED, STREAM, RobotNode
from guyline_nodes.health import ERROR
from guyline_nodes.interlock import AT_REST, EMERGENCY_STOP
from guyline_nodes.isolation import claim_namespace
from guyline_nodes.stream import WATCH_PERIOD, Stream

OPERATOR, DRIVES = "operator", "drives"
# A real robot has no simulator to tell it the truth, and the others only look on.
_BYSTANDERS = ("simulator", "demo", "view", "supervisor")
_RESET_SECONDS = 0.4
_LONGEST_BUSY = 30.0  # seconds
# A lost operator must stop the robot within 0.5 s, and the wait for a tick comes out of that.
_OPERATOR_PERIOD = WATCH_PERIOD / 2


class SupervisorNode(RobotNode):
    """Silence is counted in this node's own ticks, so that a stall of the whole machine blames nobody."""

    def __init__(self, **options: Any) -> None:
        super().__init__("supervisor", **options)
        # `guyline run` holds this lock itself.
        self._lock = None if self.stepped else claim_namespace(self.get_namespace())
        watched = self.parameter("watch", ["motion"], "The nodes that must keep up a heartbeat.")
        operator = self.parameter("operator_timeout", 0.15, "Seconds before the operator counts as lost.", (0.1, 10.0))
        self._needs_operator = self.parameter("require_operator", False, "Never move without an operator's heartbeat.")
        self._streams = {name: Stream(self.silence_timeout) for name in (DRIVES, *watched)}
        self._streams[OPERATOR] = Stream(operator, _OPERATOR_PERIOD)
        self._driven_joint = load_drives(self.robot_file).layout.joints[0].name.encode() + b"\0"
        self._waiting: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._activity, self._reset_left = "starting", 0.0
        self.safety = Safety(state=Safety.STARTING)
        self._publisher = self.create_publisher(Safety, "safety", LATCHED)
        self.create_subscription(JointState, "joint_states", self._on_joint_states, STREAM, raw=True)
        self.subscribe(String, "heartbeat", lambda message: self._heard(message.data), HEARTBEATS)
        self.subscribe(String, "activity", lambda message: setattr(self, "_activity", message.data), LATCHED)
        self.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 100)
        self.serve(Trigger, "emergency_stop", lambda *_: self._enter(Safety.STOPPED, EMERGENCY_STOP))
        self.serve(Trigger, "reset", self._reset)
        for period in (_OPERATOR_PERIOD, WATCH_PERIOD):
            self.every(period, partial(self._count_silence, period))
        self.every(WATCH_PERIOD, self._tick)

    def _heard(self, heartbeat: str) -> None:
        name, _, complaint = heartbeat.partition(": ")
        if name in self._streams:
            self._streams[name].note()
            self._waiting[name] = complaint

    def _on_joint_states(self, encoded: bytes) -> None:
        """Others publish joints too. Searching the encoded message spares decoding every one."""
        if self._driven_joint in encoded:
            self._heard(DRIVES)

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            name = self.sibling(status.name)
            if name is None or name in _BYSTANDERS:
                continue
            self._errors.pop(name, None)
            if status.level == ERROR:
                self._errors[name] = f"{name}: {status.message}"
                self._on_fault(self._errors[name])

    def _count_silence(self, period: float) -> None:
        for stream in self._streams.values():
            if stream.period == period:
                stream.tick()
        if silent := self._silent():
            self._on_fault(silent[0])

    def _tick(self) -> None:
        if self.safety.state == Safety.STARTING:
            self._enter(*((Safety.STARTING, self._missing()[0]) if self._missing() else (Safety.READY, "")))
        elif self.safety.state == Safety.RESETTING:
            self._reset_left -= WATCH_PERIOD
            problems = [*self._silent(), *self._errors.values(), *self._missing()]
            if self._reset_left <= 0:
                self._enter(*((Safety.FAULT, problems[0]) if problems else (Safety.READY, "")))
        self._publisher.publish(self.safety)

    def _silent(self) -> list[str]:
        late = {name: stream for name, stream in self._streams.items() if stream.has_ceased}
        # Taking in a long goal can keep the motion node busy, which harms nothing while the robot is at rest.
        if "motion" in late and self._activity == "idle" and late["motion"].silence < _LONGEST_BUSY:
            del late["motion"]
        return [f"{name}: silent for more than {stream.timeout:g} s" for name, stream in late.items()]

    def _missing(self) -> list[str]:
        complaints = {
            name: self._waiting[name] if stream.was_heard else "not heard from"
            for name, stream in self._streams.items()
            if name != OPERATOR or self._needs_operator
        }
        return [f"{name}: {complaint}" for name, complaint in complaints.items() if complaint]

    def _on_fault(self, reason: str) -> None:
        """The first cause is kept; what follows from it would only hide it."""
        if self.safety.state in (Safety.STARTING, Safety.READY):
            self._enter(Safety.FAULT, reason)

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> None:
        """Only begins one: the motion node must first start again from its sensors, to see which faults that cures."""
        if self.safety.state not in (Safety.STOPPED, Safety.FAULT):
            response.message = f"nothing to reset: the supervisor is {self.safety.state}"
            return
        self._streams[OPERATOR].forget()
        if silent := self._silent():
            raise Refusal(silent[0])
        if self._activity not in AT_REST:
            raise Refusal(f"the robot is still {self._activity}")
        # Each must be heard afresh: one that has only just died has not been silent for long enough to show it.
        for stream in self._streams.values():
            stream.forget()
        self._reset_left = _RESET_SECONDS
        self._enter(Safety.RESETTING, "")
        response.message = "resetting; a fault that still stands will stop the robot again"

    def _enter(self, state: str, reason: str) -> None:
        if (state, reason) == (self.safety.state, self.safety.reason):
            return
        self.safety = Safety(state=state, reason=reason)
        self._publisher.publish(self.safety)
        self.health.clear("safety")
        if state == Safety.FAULT:
            self.health.error("safety", f"stopped until reset: {reason}")
        elif state == Safety.STOPPED:
            self.health.warn("safety", f"stopped until reset: {reason}")
