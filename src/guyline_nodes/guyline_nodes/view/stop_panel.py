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
        self._client = node.create_client(Trigger, "stop")
        node.server.gui.add_button("Stop", color="red").on_click(node.command(self.stop))
        self._status = node.server.gui.add_html("")
        node.subscribe(String, "activity", lambda message: setattr(self, "activity", message.data), LATCHED)
        node.subscribe(DiagnosticArray, "/diagnostics", self._on_diagnostics)

    def stop(self) -> None:
        for drop in self.on_stop:
            drop()
        if self._client.service_is_ready():
            self._client.call_async(Trigger.Request())
        else:
            self.notice = "The stop was not sent: the robot does not answer."

    def draw(self) -> None:
        lines = [f"<b>{html.escape(self._node.robot.name)}</b> is {html.escape(self.activity)}"]
        lines += [f'<span style="color:#c22">{html.escape(text)}</span>' for text in self._problems.values()]
        lines += [html.escape(self.notice)] if self.notice else []
        content = f'<div style="padding:0 0.9em 0.6em;font-size:0.9em">{"<br>".join(lines)}</div>'
        if content != self._status.content:
            self._status.content = content

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            namespace, _, name = status.name.rpartition("/")
            if status.name.startswith("/") and namespace == self._node.get_namespace().rstrip("/"):
                self._problems.pop(name, None)
                if status.level != OK:
                    self._problems[name] = f"{name}: {status.message}"
