"""Where the base and the trunk's camera are: the model's virtual joints, and `pose`."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState

from guyline.etr.kinematics import skeleton
from guyline.etr.model import BASE_JOINTS, TRUNK_JOINTS
from guyline.pose import Pose
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.conversions import WORLD, fill_pose, joint_values
from guyline_nodes.etr.sensed_base import SensedBase


class KinematicsNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("kinematics", "etr", **options)
        self._base = SensedBase(self)
        self._joints, self._pose = JointState(name=BASE_JOINTS), PoseStamped()
        self._pose.header.frame_id = WORLD
        self._joint_publisher = self.create_publisher(JointState, "joint_states", STREAM)
        self._pose_publisher = self.create_publisher(PoseStamped, "pose", STREAM)
        self.subscribe(JointState, "joint_states", self._on_joint_states)

    def _on_joint_states(self, message: JointState) -> None:
        angles = joint_values(message, TRUNK_JOINTS)
        if angles is None:
            return
        base = self._base.vector
        self._joints.header.stamp = self._pose.header.stamp = message.header.stamp
        self._joints.position = base.tolist()
        self._joint_publisher.publish(self._joints)
        fill_pose(self._pose.pose, skeleton(self.robot, angles).tip_in_world(Pose.from_vector(base)))
        self._pose_publisher.publish(self._pose)
