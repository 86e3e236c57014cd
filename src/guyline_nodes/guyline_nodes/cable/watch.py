"""What a kinematics node checks on every reading from the winches."""

from __future__ import annotations

import numpy as np

from guyline.arrays import Array
from guyline.cable.model import CableRobot
from guyline.cable.monitor import TensionMonitor, extra_weights
from guyline.cable.winches import WinchCommander
from guyline.pose import Pose
from guyline_nodes.health import Health

_RESTART_GAP = 0.5  # seconds between readings


class WinchWatch:
    def __init__(self, health: Health, robot: CableRobot, period: float) -> None:
        self._health, self._robot, self._read_at = health, robot, -np.inf
        greatest = robot.winding @ robot.max_tension
        self._monitor = TensionMonitor([winch.name for winch in robot.winches], greatest, period)

    def check(
        self, now: float, efforts: Array, commanded: Array | None, commander: WinchCommander, pose: Pose | None = None
    ) -> None:
        """With the platform's `pose`, an extra load is seen even where the cables mostly pull against each other."""
        if not 0 <= now - self._read_at <= _RESTART_GAP:
            # The drives may have restarted somewhere else.
            commander.restart()
        self._read_at = now
        extra = 0.0 if pose is None or commanded is None else extra_weights(self._robot, pose, efforts - commanded)
        if fault := self._monitor.fault(efforts, np.zeros_like(efforts) if commanded is None else commanded, extra):
            self._health.error("tension", fault)
        else:
            self._health.clear("tension")
