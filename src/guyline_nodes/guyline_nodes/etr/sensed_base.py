"""Where the base is, by its own sensors."""

from __future__ import annotations

import math

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu

from guyline.arrays import Array
from guyline.etr.kinematics import UP
from guyline_nodes.base import SENSOR, RobotNode
from guyline_nodes.conversions import pose_from_msg
from guyline_nodes.etr.imu import up_from_imu


class SensedBase:
    """Without odometry the base stands at the origin. An IMU, if there is one, gives its roll and pitch.

    `up` is the unit vertical in the base's frame.
    """

    def __init__(self, node: RobotNode) -> None:
        self.up, self._has_imu, self._odometry = UP, False, np.zeros(6)
        self._node = node
        self._streams = {topic: node.new_stream() for topic in ("odom", "imu")}
        node.subscribe(Odometry, "odom", self._on_odometry, SENSOR)
        node.subscribe(Imu, "imu", self._on_imu, SENSOR)

    @property
    def vector(self) -> Array:
        """x, y, z, roll, pitch and yaw, in the world."""
        vector, (x, y, z) = self._odometry.copy(), self.up
        if self._has_imu:
            vector[3:5] = math.atan2(y, z), math.atan2(-x, math.hypot(y, z))
        return vector

    def watch(self) -> None:
        """Call every WATCH_PERIOD. A sensor that was heard and has gone silent is a fault, since limits rest on it."""
        node = self._node
        for topic, stream in self._streams.items():
            fault = f"{topic}: silent for more than {stream.timeout:g} s" if stream.has_ceased else ""
            node.health.judge(f"{topic} silence", fault)

    def _on_odometry(self, message: Odometry) -> None:
        self._odometry = pose_from_msg(message.pose.pose).vector
        self._streams["odom"].note()

    def _on_imu(self, message: Imu) -> None:
        self.up, self._has_imu = up_from_imu(message), True
        self._streams["imu"].note()
