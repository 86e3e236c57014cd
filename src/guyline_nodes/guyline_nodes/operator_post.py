"""Runs at the operator's post. Once the supervisor has heard it, losing it stops the robot."""

from typing import Any

from guyline_nodes.base import RobotNode


class OperatorNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("operator", **options)
        self.keep_heartbeat("operator")
