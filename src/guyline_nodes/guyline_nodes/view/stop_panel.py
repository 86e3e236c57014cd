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

if TYPE_CHECKING:
    from guyline_nodes.view.node import ViewNode


class StopPanel:
    def __init__(self, node: ViewNode) -> None:
        self._node = node
        self.activity, self.notice = "starting", ""
        # Other panels add whatever they must drop when the operator stops the robot.
        self.on_stop: list[Callable[[], None]] = []
        self._problems: dict[str, str] = {}
        self._clients = {name: node.create_client(Trigger, name) for name in ("emergency_stop", "stop", "reset")}
        gui = node.server.gui
        gui.add_button("Emergency stop", color="red").on_click(node.queued(lambda: self.stop("emergency_stop")))
        gui.add_button("Stop", color="orange").on_click(node.queued(self.stop))
        self._reset = gui.add_button("Reset", visible=False)
        self._reset.on_click(node.command(lambda: self._call("reset")))
        self._status = node.server.gui.add_html("")
        node.subscribe(String, "activity", lambda message: setattr(self, "activity", message.data), LATCHED)
        node.subscribe(DiagnosticArray, "/diagnostics", self._on_diagnostics)

    def stop(self, service: str = "stop") -> None:
        for drop in self.on_stop:
            drop()
        self._call(service)

    def _call(self, service: str) -> None:
        self.notice = ""
        if self._clients[service].service_is_ready():
            answer = self._clients[service].call_async(Trigger.Request())
            answer.add_done_callback(lambda _: setattr(self, "notice", answer.result().message or self.notice))
        else:
            self.notice = f"'{service}' was not sent: the robot does not answer."

    def draw(self) -> None:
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
