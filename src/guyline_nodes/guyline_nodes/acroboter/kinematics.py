"""The drives' readings and the tracker's, as a pose, passive joints and cables to draw."""

from __future__ import annotations

from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from visualization_msgs.msg import MarkerArray

from guyline.acroboter.arm import Odometer
from guyline.acroboter.drives import hanging_point
from guyline.acroboter.joints import ARM, GRIPS, PASSIVE_JOINTS, POSITION_JOINTS, WINCHES
from guyline.arrays import Array
from guyline.cable.description import PLATFORM_JOINTS
from guyline.pose import Pose
from guyline_nodes.acroboter.odometry import ODOMETRY, STALE_SECONDS, state_from_odometry
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.conversions import WORLD, fill_pose, joint_values, seconds
from guyline_nodes.markers import cable_marker, tension_colours


class KinematicsNode(RobotNode):
    """Without a tracker, the pose is where the payload would hang at rest."""

    def __init__(self, **options: Any) -> None:
        super().__init__("kinematics", "acroboter", **options)
        self._draw_period = 1 / self.parameter(
            "draw_rate", 30.0, "Hertz of the pose, markers and passive joints.", (1.0, 200.0)
        )
        self._odometer = Odometer(self.robot)
        self._tracked: Odometry | None = None
        self._drawn_at = -np.inf
        self._pose_publisher = self.create_publisher(PoseStamped, "pose", STREAM)
        self._joint_publisher = self.create_publisher(JointState, "joint_states", STREAM)
        self._marker_publisher = self.create_publisher(MarkerArray, "markers", STREAM)
        self.subscribe(Odometry, ODOMETRY, lambda message: setattr(self, "_tracked", message))
        self.subscribe(JointState, "joint_states", self._on_joint_states)

    def _on_joint_states(self, message: JointState) -> None:
        joints, now = joint_values(message, POSITION_JOINTS), seconds(message.header.stamp)
        if joints is None:
            return
        base = self._odometer.update(joints[ARM], *joints[GRIPS])
        if abs(now - self._drawn_at) < self._draw_period - 1e-9:
            return
        self._drawn_at = now
        x, y, z, _ = hanging_point(self.robot, base, joints)
        pose = Pose(np.array([x, y, z]), np.eye(3))
        if self._tracked and abs(now - seconds(self._tracked.header.stamp)) <= STALE_SECONDS:
            pose = state_from_odometry(self._tracked).pose
        connector = pose.position + pose.rotation @ self._connector_on_payload(joints[WINCHES][1:])
        stamped = PoseStamped()
        passive = JointState(
            name=[*PASSIVE_JOINTS, *PLATFORM_JOINTS],
            position=[base.real, base.imag, *connector.tolist(), *pose.vector.tolist()],
        )
        stamped.header.frame_id = WORLD
        stamped.header.stamp = passive.header.stamp = message.header.stamp
        fill_pose(stamped.pose, pose)
        self._pose_publisher.publish(stamped)
        self._joint_publisher.publish(passive)
        if self._marker_publisher.get_subscription_count():
            ends = np.vstack([(x, y, 0.0), pose.position + self.robot.attachments @ pose.rotation.T])
            cables = np.stack([ends, np.tile(connector, (len(ends), 1))], axis=1)
            drawn = cable_marker(message.header.stamp, cables, self._colours(message), 0.008 * self.robot.size)
            self._marker_publisher.publish(MarkerArray(markers=[drawn]))

    def _connector_on_payload(self, lengths: Array) -> Array:
        """Where three spheres about the corners of an equilateral triangle meet."""
        robot = self.robot
        sideways = -(lengths**2) @ robot.attachments[:, :2] / (3 * robot.radius**2)
        height = np.sqrt(max((lengths**2).mean() - robot.radius**2 - sideways @ sideways, 0.0))
        return np.append(sideways, height + robot.plate)

    def _colours(self, message: JointState) -> Array:
        """By tension, or all as if at mid-range from drives that measure none."""
        low, high = np.array([hoist.tension for hoist in self.robot.hoists]).T
        efforts = dict(zip(message.name, message.effort, strict=False))
        tensions = np.array([efforts.get(name, np.nan) for name in POSITION_JOINTS[WINCHES]])
        return tension_colours(np.where(np.isfinite(tensions), tensions, np.sqrt(low * high)), low, high)
