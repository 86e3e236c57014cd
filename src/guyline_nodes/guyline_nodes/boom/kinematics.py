"""Setpoints to commands for the eight winches, and their readings back to the boom's and the platform's pose."""

from __future__ import annotations

from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Header
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from guyline.arrays import Array, finite_vector
from guyline.boom.description import COORDINATE_JOINTS, HINGE_JOINT
from guyline.boom.drawing import cable_lines
from guyline.boom.kinematics import BoomFrame
from guyline.boom.model import DRIVEN
from guyline.boom.winches import BoomCommander, holding_tensions, measured_state
from guyline.errors import InputError
from guyline.pose import Pose
from guyline.trajectory.curves import Samples
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.cable.winches import Winches
from guyline_nodes.conversions import WORLD, fill_pose, joint_efforts, joint_values, seconds
from guyline_nodes.markers import cable_marker, tension_colours

_DRAW_PERIOD = 1 / 30


class BoomKinematicsNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("kinematics", "boom", **options)
        period = self.control_period()
        self._commander = BoomCommander(self.robot, period)
        self._winches = Winches(self, self.robot.rigging, period)
        self._setpoints = self.vital_stream("joint_setpoint")
        self._joints = [winch.joint for winch in self.robot.winches]
        self._planned_tensions = holding_tensions(self.robot, self.robot.home_coordinates)
        self._pose: Pose | None = None
        self._drawn_at = -np.inf
        self._measured = PoseStamped(header=Header(frame_id=WORLD))
        outputs = {"pose": PoseStamped, "joint_states": JointState, "markers": MarkerArray}
        self._out = {topic: self.create_publisher(kind, topic, STREAM) for topic, kind in outputs.items()}
        self.subscribe(JointTrajectory, "joint_setpoint", self._on_setpoint)
        self.subscribe(JointState, "joint_states", self._on_joint_states)

    def _on_setpoint(self, message: JointTrajectory) -> None:
        self._setpoints.note()
        if sorted(message.joint_names) != sorted(COORDINATE_JOINTS) or len(message.points) != 1:
            raise InputError(f"expected one point for the joints {', '.join(COORDINATE_JOINTS)}")
        order = [message.joint_names.index(name) for name in COORDINATE_JOINTS]
        fields = ("positions", "velocities", "accelerations")
        setpoint = Samples(*(finite_vector(getattr(message.points[0], name), 8, name)[order] for name in fields))
        if (positions := self._winches.positions) is not None:
            command, self._planned_tensions = self._commander.command_all(setpoint, positions)
            self._winches.send(command)

    def _on_joint_states(self, message: JointState) -> None:
        positions = joint_values(message, self._joints)
        if positions is None:
            return
        # The passive cables' tension is never measured, and some drives measure none.
        tensions = self._planned_tensions.copy()
        if (efforts := joint_efforts(message, self._joints)) is not None:
            tensions[DRIVEN] = efforts
        if not self._winches.read(seconds(message.header.stamp), positions, tensions[DRIVEN], self._commander):
            return
        last, self._pose = self._pose, None
        angles, frame, self._pose = measured_state(self.robot, positions, tensions[DRIVEN], last)
        stamp = self._measured.header.stamp = message.header.stamp
        fill_pose(self._measured.pose, self._pose)
        self._out["pose"].publish(self._measured)
        if abs(seconds(stamp) - self._drawn_at) >= _DRAW_PERIOD:
            self._drawn_at = seconds(stamp)
            self._draw(stamp, self._pose, angles, frame, tensions)

    def _draw(self, stamp: Time, pose: Pose, angles: Array, frame: BoomFrame, tensions: Array) -> None:
        robot, values = self.robot, [*pose.vector, *angles, frame.tilt - angles[1]]
        joints = JointState(name=[*COORDINATE_JOINTS, HINGE_JOINT], position=list(map(float, values)))
        joints.header.stamp = stamp
        self._out["joint_states"].publish(joints)
        if self._out["markers"].get_subscription_count():
            lines, cables = cable_lines(robot, frame, pose)
            colours = tension_colours(tensions, robot.min_tension, robot.max_tension)[cables]
            self._out["markers"].publish(MarkerArray(markers=[cable_marker(stamp, lines, colours, 0.008 * robot.size)]))
