"""Where the base is, by its own sensors."""

from __future__ import annotations

import math

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu

from guyline.arrays import Array
from guyline.etr.kinematics import UP
from guyline_nodes.base import SENSOR, WATCH_PERIOD, RobotNode
from guyline_nodes.conversions import pose_from_msg
from guyline_nodes.etr.imu import up_from_imu


class SensedBase:
    """Without odometry the base stands at the origin. An IMU, if there is one, gives its roll and pitch.

    `up` is the unit vertical in the base's frame.
    """

    def __init__(self, node: RobotNode) -> None:
        self.up, self._has_imu, self._odometry = UP, False, np.zeros(6)
        self._node = node
        self._silence: dict[str, float] = {}
        node.subscribe(Odometry, "odom", self._on_odometry, SENSOR)
        node.subscribe(Imu, "imu", self._on_imu, SENSOR)

    @property
    def vector(self) -> Array:
        """x, y, z, roll, pitch and yaw, in the world."""
        vector, (x, y, z) = self._odometry.copy(), self.up
        if self._has_imu:
            vector[3:5] = math.atan2(y, z), math.atan2(-x, math.hypot(y, z))
        return vector

    def watch(self, timeout: float) -> None:
        """Call every WATCH_PERIOD. A sensor that was heard and has gone silent is a fault, since limits rest on it."""
        for topic in self._silence:
            self._silence[topic] += WATCH_PERIOD
            if self._silence[topic] > timeout:
                self._node.health.error(f"{topic} silence", f"{topic}: silent for more than {timeout:g} s")
            else:
                self._node.health.clear(f"{topic} silence")

    def _on_odometry(self, message: Odometry) -> None:
        self._odometry, self._silence["odom"] = pose_from_msg(message.pose.pose).vector, 0.0

    def _on_imu(self, message: Imu) -> None:
        self.up, self._has_imu = up_from_imu(message), True
        self._silence["imu"] = 0.0
