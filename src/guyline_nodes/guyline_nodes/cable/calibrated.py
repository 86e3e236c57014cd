"""The `calibration` topic: the geometry in force, which takes the place of the robot file's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from geometry_msgs.msg import Point

from guyline.arrays import finite_vector
from guyline.cable.model import CableRobot
from guyline.cable.support import require_supported
from guyline.errors import InputError
from guyline.formats.schema import MAX_METRES, Invalid
from guyline_msgs.msg import Calibration
from guyline_nodes.base import LATCHED_BY_MANY, RobotNode
from guyline_nodes.conversions import fill_xyz, xyz


class Calibrated:
    """Keeps `node.robot` as the calibration in force has it, and calls `on_change` when that changes.

    Every node that has the calibration publishes it again, so one that restarts gets it from whichever is left.
    """

    def __init__(self, node: RobotNode, on_change: Callable[[], None]) -> None:
        self._node, self._on_change = node, on_change
        self.filed, self.revision, self.valid = node.robot, 0, False
        if node.robot.kind == "cable":
            self._publisher = node.create_publisher(Calibration, "calibration", LATCHED_BY_MANY)
            node.subscribe(Calibration, "calibration", self._on_calibration, LATCHED_BY_MANY)

    def announce(self, robot: CableRobot, valid: bool) -> None:
        """Put `robot` in force. Only the motion node does this, at rest, so `on_change` is not called."""
        self._take(calibration_to_msg(robot, valid, self.revision + 1))

    def _on_calibration(self, message: Calibration) -> None:
        if message.revision > self.revision:
            self._take(message)
            self._on_change()

    def _take(self, message: Calibration) -> None:
        self._node.robot = calibration_from_msg(self.filed, message)
        self.revision, self.valid = message.revision, message.valid
        self._publisher.publish(message)


def calibration_to_msg(robot: CableRobot, valid: bool = True, revision: int = 0) -> Calibration:
    anchors = [fill_xyz(Point(), anchor) for anchor in robot.anchors]
    return Calibration(revision=revision, valid=valid, anchors=anchors, offsets=robot.winch_offsets.tolist())


def calibration_from_msg(robot: CableRobot, message: Calibration) -> CableRobot:
    """`robot` with the message's geometry, if a robot file could have held it."""
    anchors = finite_vector(np.ravel([xyz(anchor) for anchor in message.anchors]), robot.anchors.size, "anchors")
    offsets = finite_vector(message.offsets, len(robot.winches), "offsets")
    if np.abs([*anchors, *offsets]).max() > MAX_METRES:
        raise InputError(f"anchors and offsets are in metres, and at most {MAX_METRES:g}")
    winches = tuple(replace(winch, offset=value) for winch, value in zip(robot.winches, offsets.tolist(), strict=True))
    calibrated = replace(robot, anchors=anchors.reshape(-1, 3), winches=winches)
    try:
        require_supported(calibrated)
    except Invalid as error:
        raise InputError(f"anchors: {error}") from None
    return calibrated
