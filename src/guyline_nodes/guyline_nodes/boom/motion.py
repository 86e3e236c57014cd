"""A cable robot's motion node that also places the boom: goals and jogs name the platform alone."""

from __future__ import annotations

from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from guyline.arrays import Array
from guyline.boom.description import BOOM_JOINTS, COORDINATE_JOINTS
from guyline.boom.motion import BoomMotion
from guyline.cable.motion import PlatformMotion
from guyline.pose import Pose
from guyline_nodes.base import STREAM
from guyline_nodes.cable.motion import MotionNode
from guyline_nodes.conversions import joint_values
from guyline_nodes.interlock import STARTING

_NEAR_ENOUGH = 0.005  # radians


class BoomMotionNode(MotionNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("boom", **options)
        self._angles: Array | None = None
        self._joint_setpoint = JointTrajectory(joint_names=list(COORDINATE_JOINTS), points=[JointTrajectoryPoint()])
        self._joint_publisher = self.create_publisher(JointTrajectory, "joint_setpoint", STREAM)

    def resync(self) -> None:
        super().resync()
        # The platform may be where it should be under a boom that is not.
        if self.motion and self._angles is not None:
            turned = np.abs(self._angles - self.motion.coordinates[6:]).max()
            if turned > _NEAR_ENOUGH:
                self.motion, self.activity = None, STARTING

    def make_motion(self, measured: Pose) -> BoomMotion | None:
        return None if self._angles is None else BoomMotion(self.robot.in_operation(), measured, self._angles)

    def publish_setpoint(self, motion: PlatformMotion, stamp: Time) -> None:
        assert isinstance(motion, BoomMotion)
        super().publish_setpoint(motion, stamp)
        self._joint_setpoint.header.stamp, point = stamp, self._joint_setpoint.points[0]
        point.positions, point.velocities, point.accelerations = (column.tolist() for column in motion.samples)
        self._joint_publisher.publish(self._joint_setpoint)

    def _on_joint_states(self, message: JointState) -> None:
        if BOOM_JOINTS[0] in message.name:
            self._angles = joint_values(message, BOOM_JOINTS)
        super()._on_joint_states(message)
