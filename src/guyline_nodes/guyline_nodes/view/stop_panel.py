"""The stop button, what the robot is doing, and its faults."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import TYPE_CHECKING

from diagnostic_msgs.msg import DiagnosticArray
from std_msgs.msg import String
from std_srvs.srv import Trigger

from guyline_nodes.base import LATCHED
from guyline_nodes.health import OK
from guyline_nodes.interlock import HALTED, IDLE, STARTING

if TYPE_CHECKING:
    from guyline_nodes.view.node import ViewNode


class StopPanel:
    def __init__(self, node: ViewNode) -> None:
        self._node = node
        self.activity, self.notice = STARTING, ""
        self._waiting: tuple[Callable[[], object], Callable[[], bool]] | None = None
        self._problems: dict[str, str] = {}
        self._clients = {name: node.create_client(Trigger, name) for name in ("emergency_stop", "stop", "reset")}
        gui = node.server.gui
        gui.add_button("Emergency stop", color="red").on_click(node.queued(lambda: self.stop("emergency_stop")))
        gui.add_button("Stop", color="orange").on_click(node.queued(self.stop))
        self._reset = gui.add_button("Reset", visible=False)
        self._reset.on_click(node.command(lambda: self._call("reset")))
        self._status = node.server.gui.add_html("")
        node.subscribe(String, "activity", self._on_activity, LATCHED)
        node.subscribe(DiagnosticArray, "/diagnostics", self._on_diagnostics)

    def stop(self, service: str = "stop") -> None:
        self.forget()
        self._call(service)

    def when_idle(self, send: Callable[[], object], is_ready: Callable[[], bool]) -> None:
        """Stop what the robot is doing, and then call `send`. A stop or a halt before then drops it."""
        self.stop()
        self._waiting = send, is_ready
        self._forget_if_halted()

    def forget(self) -> None:
        self._waiting = None

    def _on_activity(self, message: String) -> None:
        self.activity = message.data
        self._forget_if_halted()

    def _forget_if_halted(self) -> None:
        """A command that waited out a halt would move the robot on the reset."""
        if self._waiting and self.activity in (HALTED, STARTING):
            self._waiting, self.notice = None, f"Not sent: the robot was {self.activity}."

    def _call(self, service: str) -> None:
        self.notice = ""
        if self._clients[service].service_is_ready():
            answer = self._clients[service].call_async(Trigger.Request())
            answer.add_done_callback(lambda _: setattr(self, "notice", answer.result().message or self.notice))
        else:
            self.notice = f"'{service}' was not sent: the robot does not answer."

    def draw(self) -> None:
        if self._waiting and self.activity == IDLE and self._waiting[1]():
            (send, _), self._waiting = self._waiting, None
            send()
        lines = [f"<b>{html.escape(self._node.robot.name)}</b> is {html.escape(self.activity)}"]
        lines += [f'<span style="color:#c22">{html.escape(text)}</span>' for text in self._problems.values()]
        lines += [html.escape(self.notice)] if self.notice else []
        lines += [] if self._node.allow_commands else ["This page can stop the robot, but not move it."]
        self._reset.visible = self._node.allow_commands and "supervisor" in self._problems
        content = f'<div style="padding:0 0.9em 0.6em;font-size:0.9em">{"<br>".join(lines)}</div>'
        if content != self._status.content:
            self._status.content = content

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if name := self._node.sibling(status.name):
                self._problems.pop(name, None)
                if status.level != OK:
                    self._problems[name] = f"{name}: {status.message}"
