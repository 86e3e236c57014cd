"""Where the base and the trunk's camera are: the model's virtual joints, and `pose`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, JointState

from guyline.arrays import Array
from guyline.etr.kinematics import skeleton
from guyline.etr.model import BASE_JOINTS, TRUNK_JOINTS
from guyline.pose import Pose
from guyline_nodes.base import SENSOR, STREAM, RobotNode
from guyline_nodes.conversions import WORLD, fill_pose, joint_values, pose_from_msg
from guyline_nodes.etr.imu import up_from_imu


class KinematicsNode(RobotNode):
    """Without odometry the base stands at the origin. An IMU, if there is one, gives its roll and pitch."""

    def __init__(self, **options: Any) -> None:
        super().__init__("kinematics", "etr", **options)
        self._base = np.zeros(6)
        self._tilt: Array | None = None
        self._joints, self._pose = JointState(name=BASE_JOINTS), PoseStamped()
        self._pose.header.frame_id = WORLD
        self._joint_publisher = self.create_publisher(JointState, "joint_states", STREAM)
        self._pose_publisher = self.create_publisher(PoseStamped, "pose", STREAM)
        self.subscribe(Odometry, "odom", self._on_odometry, SENSOR)
        self.subscribe(Imu, "imu", self._on_imu, SENSOR)
        self.subscribe(JointState, "joint_states", self._on_joint_states)

    def _on_odometry(self, message: Odometry) -> None:
        self._base = pose_from_msg(message.pose.pose).vector

    def _on_imu(self, message: Imu) -> None:
        x, y, z = up_from_imu(message)
        self._tilt = np.array([math.atan2(y, z), math.atan2(-x, math.hypot(y, z))])

    def _on_joint_states(self, message: JointState) -> None:
        angles = joint_values(message, TRUNK_JOINTS)
        if angles is None:
            return
        if self._tilt is not None:
            self._base[3:5] = self._tilt
        self._joints.header.stamp = self._pose.header.stamp = message.header.stamp
        self._joints.position = self._base.tolist()
        self._joint_publisher.publish(self._joints)
        fill_pose(self._pose.pose, skeleton(self.robot, angles).tip_in_world(Pose.from_vector(self._base)))
        self._pose_publisher.publish(self._pose)
