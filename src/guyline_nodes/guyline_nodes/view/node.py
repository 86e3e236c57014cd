"""The browser view: the scene, and the panels that the robot's graph names."""

from __future__ import annotations

import pkgutil
import queue
from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Path
from rclpy.clock import Clock, ClockType
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from guyline.errors import InputError, unknown_name
from guyline_nodes.base import LATCHED, LATCHED_BY_MANY, RobotNode
from guyline_nodes.view.scene import Scene
from guyline_nodes.view.server import HOST, start_server

# Each is a class that takes the node. It may have a `draw` method, which is called for every frame.
PANELS = {
    "stop": "guyline_nodes.view.stop_panel:StopPanel",
    "joy": "guyline_nodes.view.joy_panel:JoyPanel",
    "images": "guyline_nodes.view.images_panel:ImagesPanel",
    "rescue": "guyline_nodes.rescue.panel:RescuePanel",
    "cockpit": "guyline_nodes.view.cockpit_panel:CockpitPanel",
    "goal": "guyline_nodes.view.goal_panel:GoalPanel",
    "tensions": "guyline_nodes.view.tension_panel:TensionPanel",
}
# The panels of a page that may not move the robot.
_HARMLESS_PANELS = ("stop", "rescue", "tensions", "images")
_FRAME_PERIOD = 1 / 30


class ViewNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("view", **options)
        port = self.parameter("port", 8080, "On loopback. If it is taken, the next free one is used.", (0, 65535))
        names = self.parameter("panels", ["stop"], f"The panels to show, from: {', '.join(PANELS)}.")
        for name in set(names) - set(PANELS):
            raise InputError(unknown_name("panel", name, PANELS))
        self.allow_commands = self.parameter("allow_commands", False, "Let the page move the robot, not only stop it.")
        self.server = start_server(port, "guyline")
        self.resources.callback(self.server.stop)
        self.url = f"http://{HOST}:{self.server.get_port()}"
        if not self.stepped:  # The command that steps this node says so itself.
            self.get_logger().info(f"the view is at {self.url}")
        framing = {
            key: getattr(self.robot, key) for key in ("roaming", "close_up", "bearing") if hasattr(self.robot, key)
        }
        self.scene = Scene(self.server, **framing)
        self._from_browser: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self.panels = {}
        for name in (name for name in names if self.allow_commands or name in _HARMLESS_PANELS):
            self.panels[name] = pkgutil.resolve_name(PANELS[name])(self)
        self.subscribe(String, "robot_description", lambda message: self.scene.on_description(message.data), LATCHED)
        self.subscribe(JointState, "joint_states", self.scene.on_joint_states)
        self.subscribe(MarkerArray, "markers", self.scene.on_markers)
        self.subscribe(MarkerArray, "overlays", self.scene.on_markers, LATCHED_BY_MANY)
        self.subscribe(Path, "path", self.scene.on_path, LATCHED)
        self.create_timer(_FRAME_PERIOD, self._draw, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def command(self, action: Callable[[], None]) -> Callable[[Any], None]:
        """`queued`, for an action that can move the robot. It does nothing unless commands are allowed."""
        return self.queued(action) if self.allow_commands else lambda _event: None

    def queued(self, action: Callable[[], None]) -> Callable[[Any], None]:
        """Wrap `action` as a viser callback. Those run on other threads, so it is queued for the node's own."""
        return lambda _event: self._from_browser.put(action)

    def _draw(self) -> None:
        while not self._from_browser.empty():
            self._from_browser.get()()
        if self.server.get_clients():
            self.scene.draw()
            for panel in self.panels.values():
                if hasattr(panel, "draw"):
                    panel.draw()
        elif "stop" in self.panels:
            # Or whoever next opens the page would set off the last visitor's command.
            self.panels["stop"].forget()
