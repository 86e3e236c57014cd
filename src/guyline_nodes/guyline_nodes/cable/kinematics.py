"""Setpoints to winch commands, and winch readings back to the platform's pose."""

from __future__ import annotations

from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState
from visualization_msgs.msg import MarkerArray

from guyline.arrays import Array, finite_vector
from guyline.cable.description import PLATFORM_JOINTS
from guyline.cable.drawing import cable_polylines
from guyline.cable.forward import solve_pose
from guyline.cable.geometry import cable_lengths
from guyline.cable.tension import rest_lengths, solve_tensions
from guyline.cable.winches import WinchCommander, holding_targets, measured_pose, per_cable
from guyline.errors import Refusal
from guyline.pose import Pose
from guyline_msgs.msg import Setpoint
from guyline_msgs.srv import ForwardKinematics, InverseKinematics
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.cable.calibrated import Calibrated
from guyline_nodes.cable.setpoints import setpoint_stream
from guyline_nodes.cable.winches import Winches
from guyline_nodes.conversions import (
    WORLD,
    fill_pose,
    joint_efforts,
    joint_values,
    pose_from_msg,
    seconds,
    state_from_msg,
)
from guyline_nodes.markers import cable_marker, tension_colours

# A search of the whole workspace takes several periods, so it is tried only now and then, and never on the move.
_SEARCH_INTERVAL = 0.5  # seconds


class KinematicsNode(RobotNode):
    def __init__(self, kind: str = "cable", **options: Any) -> None:
        super().__init__("kinematics", kind, **options)
        self.period = self.control_period()
        self.calibration = Calibrated(self, self._prepare)
        self.pose_tolerance: float | None = None
        self._prepare()
        self._winches = Winches(self, self.robot, self.period)
        self._setpoints = setpoint_stream(self, "cable_setpoint")
        self._draw_period = 1 / self.parameter(
            "draw_rate", 30.0, "Hertz of the markers and passive joints.", (1.0, 200.0)
        )
        self._joints = [winch.joint for winch in self.robot.winches]
        self._pose: Pose | None = None
        self._moving = False
        self._drawn_at = self._searched_at = -np.inf
        self._pose_message = PoseStamped()
        self._pose_message.header.frame_id = WORLD
        self._pose_publisher = self.create_publisher(PoseStamped, "pose", STREAM)
        self._joint_publisher = self.create_publisher(JointState, "joint_states", STREAM)
        self._marker_publisher = self.create_publisher(MarkerArray, "markers", STREAM)
        self.subscribe(Setpoint, "cable_setpoint", self._on_setpoint)
        self.subscribe(JointState, "joint_states", self._on_joint_states)
        self.serve(InverseKinematics, "inverse_kinematics", self._inverse)
        self.serve(ForwardKinematics, "forward_kinematics", self._forward)

    def make_commander(self) -> WinchCommander:
        return WinchCommander(self._driven, self.period)

    def _prepare(self) -> None:
        """A new commander starts from where the winches are, so new geometry cannot make them jump."""
        self._driven = self.robot.in_operation()
        self._commander = self.make_commander()

    def _on_setpoint(self, message: Setpoint) -> None:
        self._setpoints.note()
        state, tensions = state_from_msg(message), finite_vector(message.tensions, len(self.robot.names), "tensions")
        self._moving = bool(state.twist.any())
        if (positions := self._winches.positions) is not None and message.calibration == self.calibration.revision:
            self._winches.send(self._commander.command(state, tensions, positions))

    def _on_joint_states(self, message: JointState) -> None:
        positions = joint_values(message, self._joints)
        if positions is None:
            return
        efforts, now = self._efforts(message), seconds(message.header.stamp)
        if not self._winches.read(now, positions, efforts, self._commander, self._pose):
            return
        result = measured_pose(self._driven, positions, efforts, self._pose or self.robot.home, self.pose_tolerance)
        is_free = not (self._moving and self._setpoints.is_flowing)
        if result.pose is None and is_free and abs(now - self._searched_at) >= _SEARCH_INTERVAL:
            self._searched_at, result = now, measured_pose(self._driven, positions, efforts, None, self.pose_tolerance)
        if result.pose is None:
            self.health.error("pose", result.reason)
            return
        self.health.clear("pose")
        self._pose, self._pose_message.header.stamp = result.pose, message.header.stamp
        fill_pose(self._pose_message.pose, result.pose)
        self._pose_publisher.publish(self._pose_message)
        if abs(now - self._drawn_at) >= self._draw_period:
            self._drawn_at = now
            self._draw(message.header.stamp, result.pose, per_cable(self.robot, efforts))

    def _efforts(self, message: JointState) -> Array:
        """The measured tensions, or the commanded ones from drives that measure none."""
        if (measured := joint_efforts(message, self._joints)) is not None:
            return measured
        if self._winches.commanded is None:
            self._winches.commanded = holding_targets(self._driven, self.robot.home).efforts
        return self._winches.commanded

    def _draw(self, stamp: Time, pose: Pose, tensions: Array) -> None:
        passive = JointState(name=list(PLATFORM_JOINTS), position=pose.vector.tolist())
        passive.header.stamp = stamp
        self._joint_publisher.publish(passive)
        if self._marker_publisher.get_subscription_count():
            self._marker_publisher.publish(self.markers(stamp, pose, tensions))

    def markers(self, stamp: Time, pose: Pose, tensions: Array) -> MarkerArray:
        robot = self.robot
        colours = tension_colours(tensions, robot.min_tension, robot.max_tension)
        cables = cable_marker(stamp, cable_polylines(robot, pose, tensions), colours, 0.008 * robot.size)
        return MarkerArray(markers=[cables])

    def _inverse(self, request: InverseKinematics.Request, response: InverseKinematics.Response) -> None:
        pose = pose_from_msg(request.pose)
        self.robot.require_reachable(pose)
        response.names, response.lengths = list(self.robot.names), cable_lengths(self.robot, pose).tolist()
        held = solve_tensions(self.robot, pose)
        if held.feasible:
            response.rest_lengths = rest_lengths(self.robot, pose, held.tensions).tolist()
        else:
            response.message = f"the cables cannot hold this pose: {held.reason}"

    def _forward(self, request: ForwardKinematics.Request, response: ForwardKinematics.Response) -> None:
        guess = pose_from_msg(request.guess[0]) if request.guess else None
        result = solve_pose(self.robot, request.lengths, guess=guess)
        response.residual = result.residual
        if result.pose is None:
            raise Refusal(result.reason)
        fill_pose(response.pose, result.pose)
