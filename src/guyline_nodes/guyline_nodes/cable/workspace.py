"""Outlines the workspace that goals must stay in, for RViz and the browser."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from builtin_interfaces.msg import Time
from rclpy.clock import Clock, ClockType
from visualization_msgs.msg import Marker, MarkerArray

from guyline.cable.drawing import workspace_outline
from guyline.cable.workspace import default_bounds, filling, grid_of
from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.markers import marker

_COLOUR = (0.55, 0.68, 0.8)
_CELLS, _SLICES = 56, 7


class WorkspaceNode(RobotNode):
    """Works only once someone is looking, and then a little at a time, because it may share a process with control."""

    def __init__(self, **options: Any) -> None:
        super().__init__("workspace", "cable", **options)
        self._publisher = self.create_publisher(MarkerArray, "overlays", LATCHED)
        self._steps = self._outline()
        self._timer = self.create_timer(0.05, lambda: next(self._steps), clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _outline(self) -> Iterator[object]:
        while not self._publisher.get_subscription_count():
            yield None
        robot = self.robot.in_operation()
        low, high = default_bounds(robot)
        if robot.motion == "planar":
            low[2] = high[2] = robot.home.position[2]
        grid = grid_of(low, high, [_CELLS, _CELLS, _SLICES if high[2] > low[2] else 1])
        yield from filling(grid, robot)
        outline = marker(Marker.LINE_LIST, "workspace", Time(), workspace_outline(grid), _COLOUR, 0.003 * robot.size)
        self._publisher.publish(MarkerArray(markers=[outline]))
        self._timer.cancel()
        yield None
