"""A kinematics node's link to the winches: their commands, and what is checked on every reading."""

from __future__ import annotations

import numpy as np
from std_msgs.msg import Float64MultiArray

from guyline.arrays import Array
from guyline.cable.model import CableRobot
from guyline.cable.monitor import EncoderMonitor, TensionMonitor, extra_weights
from guyline.cable.winches import WinchCommander, WinchTargets
from guyline.pose import Pose
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.cable.topics import EFFORT_COMMANDS, POSITION_COMMANDS

_RESTART_GAP = 0.5  # seconds between readings
_ENCODER_TOLERANCE = 0.001  # of the robot's size


class Winches:
    """`commanded` are the efforts that were last sent."""

    def __init__(self, node: RobotNode, robot: CableRobot, period: float) -> None:
        self._health, self._robot, self._read_at = node.health, robot, -np.inf
        names = [winch.name for winch in robot.winches]
        self._monitor = TensionMonitor(names, robot.winding @ robot.max_tension, period)
        self._encoders = EncoderMonitor(names, _ENCODER_TOLERANCE * robot.size, period)
        self._targets: Array | None = None
        self.commanded: Array | None = None
        self._positions: Array | None = None
        self._readings = node.new_stream()
        self._position_publisher = node.vital_publisher(Float64MultiArray, POSITION_COMMANDS)
        self._effort_publisher = node.create_publisher(Float64MultiArray, EFFORT_COMMANDS, STREAM)

    @property
    def positions(self) -> Array | None:
        """None unless they were read lately: drives that were silent may be somewhere else by now."""
        return self._positions if self._readings.is_flowing else None

    def send(self, command: WinchTargets) -> None:
        self._targets, self.commanded = command.positions, command.efforts
        self._effort_publisher.publish(Float64MultiArray(data=command.efforts.tolist()))
        self._position_publisher.publish(Float64MultiArray(data=command.positions.tolist()))

    def read(
        self, now: float, positions: Array, efforts: Array, commander: WinchCommander, pose: Pose | None = None
    ) -> bool:
        """Returns whether the `positions` can be believed.

        With the platform's `pose`, an extra load is seen even where the cables mostly pull against each other.
        """
        if not (self._readings.is_flowing and 0 <= now - self._read_at <= _RESTART_GAP):
            commander.restart()
            self._targets = None
        self._readings.note()
        self._positions, self._read_at, commanded = positions, now, self.commanded
        extra = 0.0 if pose is None or commanded is None else extra_weights(self._robot, pose, efforts - commanded)
        expected = np.zeros_like(efforts) if commanded is None else commanded
        self._health.judge("tension", self._monitor.fault(efforts, expected, extra))
        frozen = self._encoders.fault(positions, positions if self._targets is None else self._targets)
        self._health.judge("encoder", frozen)
        return not frozen

    def let_go(self) -> None:
        """Another node commands the winches now."""
        self._targets = self.commanded = None
