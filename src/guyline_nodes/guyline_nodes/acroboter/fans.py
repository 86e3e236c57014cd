"""Holds the payload to its setpoint with the fans, for as long as both it and the setpoint are known."""

from __future__ import annotations

from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import SetBool

from guyline.acroboter.fans import allocate, wanted_wrench
from guyline.acroboter.joints import FAN_COMMANDS, FAN_JOINTS
from guyline.arrays import Array
from guyline.pose import State, displaced
from guyline_msgs.msg import Setpoint
from guyline_nodes.acroboter.odometry import ODOMETRY, STALE_SECONDS, state_from_odometry
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.conversions import require_world, seconds, state_from_msg

_OFF = np.zeros(len(FAN_JOINTS))


class FansNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("fans", "acroboter", **options)
        self._enabled = self.parameter("enabled", True, "Whether the fans are on at start-up.")
        self._measured: State | None = None
        self._measured_at, self._commanded, self._blind_from = 0.0, False, np.inf
        self._publisher = self.create_publisher(Float64MultiArray, FAN_COMMANDS, STREAM)
        self.subscribe(Odometry, ODOMETRY, self._on_odometry)
        self.subscribe(Setpoint, "setpoint", self._on_setpoint)
        self.serve(SetBool, "enable_fans", lambda request, _: setattr(self, "_enabled", request.data))
        self.every(STALE_SECONDS, self._stop_if_forgotten)

    def _on_odometry(self, message: Odometry) -> None:
        self._measured, self._measured_at = state_from_odometry(message), seconds(message.header.stamp)

    def _on_setpoint(self, message: Setpoint) -> None:
        require_world(message.header)
        planned, measured, now = state_from_msg(message), self._measured, seconds(message.header.stamp)
        if measured is None or abs(now - self._measured_at) > STALE_SECONDS:
            self._blind_from = min(self._blind_from, now)
            if self._enabled and now - self._blind_from > STALE_SECONDS:
                self.health.warn("tracker", f"the fans are off, because nothing recent has come on {ODOMETRY}")
            self._command(_OFF)
            return
        self._blind_from = np.inf
        self.health.clear("tracker")
        if age := now - self._measured_at:
            # A reading that is a little old would make the fans brake every planned acceleration.
            pose = displaced(measured.pose, age * measured.twist + age**2 / 2 * planned.accel)
            measured = State(pose, measured.twist + age * planned.accel, planned.accel)
        wrench = wanted_wrench(self.robot, planned, measured)
        self._command(allocate(self.robot.fans, wrench) if self._enabled else _OFF)

    def _command(self, thrusts: Array) -> None:
        self._commanded = True
        self._publisher.publish(Float64MultiArray(data=thrusts.tolist()))

    def _stop_if_forgotten(self) -> None:
        """A forward controller keeps its last command, and a fan would go on blowing."""
        if not self._commanded:
            self._command(_OFF)
        self._commanded = False
