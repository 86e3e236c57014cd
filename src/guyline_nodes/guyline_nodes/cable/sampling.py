"""Taking a calibration sample from what the drives and the position sensor have lately said."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from geometry_msgs.msg import PointStamped
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from guyline.arrays import Array, finite_vector
from guyline.cable.description import PLATFORM_JOINTS
from guyline.errors import Refusal
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.cable.topics import POSITION_FIX
from guyline_nodes.conversions import joint_efforts, joint_values, require_world, seconds, xyz

STILL_SECONDS = 0.3
_STILL = 1e-4  # of the robot's size
_LONGEST = 1.5  # seconds that are averaged
_SILENCE = 5.0  # seconds on the wall clock


class Sampler:
    """Messages are kept as the bytes that they came in, and read only when a sample is asked for."""

    def __init__(self, node: RobotNode) -> None:
        self._node = node
        self._joints = [winch.joint for winch in node.robot.winches]
        self._readings: deque[tuple[float, bytes]] = deque(maxlen=800)
        self._fixes: deque[tuple[float, bytes]] = deque(maxlen=100)
        self._keep(JointState, "joint_states", self._readings)
        self._keep(PointStamped, POSITION_FIX, self._fixes)

    def take(self, pose: Array | None) -> JointState:
        """The winches' positions and efforts, and as much of the platform's pose as is given or sensed."""
        still = list(self._while_still())
        if not still:
            raise Refusal("the drives are not reporting their winches")
        end, start = (seconds(still[index].header.stamp) for index in (0, -1))
        if end - start < STILL_SECONDS:
            raise Refusal(f"the winches are moving: a sample needs them still for {STILL_SECONDS:g} s")
        pose = self._sensed(start, end) if pose is None else pose
        known, sample = np.isfinite(pose), JointState(header=still[0].header)
        sample.name = [*self._joints, *np.array(PLATFORM_JOINTS)[known].tolist()]
        positions = np.mean(np.array([joint_values(message, self._joints) for message in still]), axis=0)
        sample.position = [*positions.tolist(), *pose[known].tolist()]
        efforts = [values for message in still if (values := joint_efforts(message, self._joints)) is not None]
        if efforts:
            sample.effort = [*np.mean(efforts, axis=0).tolist(), *[0.0] * known.sum()]
        return sample

    def _keep(self, kind: Any, topic: str, kept: deque[tuple[float, Any]]) -> None:
        self._node.create_subscription(kind, topic, lambda raw: kept.append((time.monotonic(), raw)), STREAM, raw=True)

    def _while_still(self) -> Iterator[JointState]:
        """The winches' readings, newest first, back to when they last moved."""
        newest: tuple[float, Array] | None = None
        for message in _newest_first(self._readings, JointState):
            positions, stamp = joint_values(message, self._joints), seconds(message.header.stamp)
            if positions is not None:
                newest = newest or (stamp, positions)
                moved = np.abs(positions - newest[1]).max() > _STILL * self._node.robot.size
                if moved or not 0 <= newest[0] - stamp <= _LONGEST:
                    return
                yield message

    def _sensed(self, start: float, end: float) -> Array:
        points = []
        for fix in _newest_first(self._fixes, PointStamped):
            if start <= seconds(fix.header.stamp) <= end + STILL_SECONDS:
                require_world(fix.header)
                points.append(finite_vector(xyz(fix.point), 3, POSITION_FIX))
        if points:
            return np.append(np.mean(points, axis=0), np.full(3, np.nan))
        if self._node.count_publishers(self._node.resolve_topic_name(POSITION_FIX)):
            raise Refusal(f"no {POSITION_FIX} has come since the winches stopped: wait, or give the pose")
        return np.full(6, np.nan)


def _newest_first(kept: deque[tuple[float, bytes]], kind: Any) -> Iterator[Any]:
    if kept and time.monotonic() - kept[-1][0] < _SILENCE:
        yield from (deserialize_message(raw, kind) for _, raw in reversed(kept))
