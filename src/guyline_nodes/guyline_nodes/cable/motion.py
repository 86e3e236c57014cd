"""Turns goals into a stream of setpoints: one for each reading from the drives, so it waits when they do."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState

from guyline.arrays import Array
from guyline.cable.calibration.handover import resting_pose
from guyline.cable.jog import jogging
from guyline.cable.model import CableRobot
from guyline.cable.motion import PlatformMotion
from guyline.cable.planning import move_to, pass_through, states_along
from guyline.cable.winches import holding_targets
from guyline.errors import Refusal
from guyline.pose import Pose, separation
from guyline.trajectory.curves import Trajectory
from guyline_msgs.action import FollowTrajectory, MoveToPose
from guyline_msgs.msg import Calibration, Setpoint
from guyline_msgs.srv import SetCalibration
from guyline_nodes.base import LATCHED, STREAM
from guyline_nodes.cable.calibrated import Calibrated, calibration_from_msg
from guyline_nodes.cable.topics import CALIBRATION_SOLUTION
from guyline_nodes.commander import IDLE, Commander, Goal
from guyline_nodes.conversions import (
    WORLD,
    fill_six,
    fill_state,
    joint_efforts,
    joint_values,
    pose_from_msg,
)
from guyline_nodes.jog import JogInput
from guyline_nodes.paths import PathDisplay

_NEAR_ENOUGH = 0.005  # of the robot's size


class MotionNode(Commander):
    def __init__(self, kind: str = "cable", **options: Any) -> None:
        super().__init__("motion", kind, **options)
        self.motion: PlatformMotion | None = None
        self.measured: Pose | None = None
        self._poses = self.new_stream()
        self._tracking_limit = self.parameter(
            "tracking_limit", 0.03 * self.robot.size, "Metres off the path at which a goal is abandoned.", (1e-4, 100.0)
        )
        self._setpoint = Setpoint()
        self._setpoint.header.frame_id = WORLD
        self._setpoint_publisher = self.create_publisher(Setpoint, "setpoint", STREAM)
        self._path = PathDisplay(self)
        self.subscribe(JointState, "joint_states", self._on_joint_states)
        self.subscribe(PoseStamped, "pose", self._on_pose)
        self.jog = JogInput(self)
        self.calibration = Calibrated(self, self._on_missed_calibration)
        self.pose_tolerance: float | None = None
        self.readings = JointState()
        self._solution = Calibration()
        if self.robot.kind == "cable":
            self.subscribe(Calibration, CALIBRATION_SOLUTION, lambda new: setattr(self, "_solution", new), LATCHED)
            self.serve(SetCalibration, "calibration/apply", self._apply)
        self.serve_action(MoveToPose, "move_to_pose", self._begin_move)
        self.serve_action(FollowTrajectory, "follow_trajectory", self._begin_trajectory)

    def brake(self, reason: str) -> None:
        self.jog.disarm()
        if self.motion:
            self.motion.brake(reason, urgent=bool(self.interlock.latched))

    def resync(self) -> None:
        # Near enough is left alone: adopting a pose that a fault is distorting would move the robot on each attempt.
        if self.motion and self.measured and self._poses.is_flowing:
            distance, angle = separation(self.measured, self.motion.state.pose)
            if distance / self.robot.size + angle / 4 < _NEAR_ENOUGH:
                return
        self.motion, self.activity = None, "starting"

    def on_drives_back(self) -> None:
        # The setpoint can stay, because the kinematics node joins it from wherever the winches are.
        if self.motion:
            self.motion.abandon("the drives stopped reporting")

    def make_motion(self, measured: Pose) -> PlatformMotion | None:
        """None while more must be measured before the robot can start."""
        return PlatformMotion(self.robot.in_operation(), measured)

    def follow(self, path: Trajectory, allow_slower: bool) -> None:
        """Check `path`, fly it, and end the present goal when the platform is at rest again."""
        assert self.motion
        self.motion.follow(path, allow_slower=allow_slower, on_start=self._on_start, on_end=self.end_goal)
        self.activity = self.motion.activity

    def load(self) -> Array:
        """The wrench of whatever the platform carries."""
        return np.zeros(6)

    def require_rest(self) -> None:
        """Raise Refusal unless a calibration may be applied now."""
        if self.interlock.latched:
            raise Refusal(
                f"applying a calibration can ease the winches, and the robot is halted: {self.interlock.latched}"
            )
        if self.motion and self.motion.activity != IDLE:
            raise Refusal(f"the robot is {self.motion.activity}: a calibration is applied at rest")

    def recalibrate(self, robot: CableRobot, valid: bool, pose: Pose) -> None:
        """Put `robot` in force, with the setpoint at the `pose` that it gives the present winch readings."""
        self.calibration.announce(robot, valid)
        self.measured = pose
        if self.motion:
            self.motion.robot = self.robot.in_operation()
            self.motion.rest_at(pose.vector)

    def winch_readings(self) -> tuple[Array, Array]:
        """Positions and efforts. For drives that measure no efforts, they are those that hold the setpoint."""
        joints = [winch.joint for winch in self.robot.winches]
        positions, efforts = joint_values(self.readings, joints), joint_efforts(self.readings, joints)
        if positions is None:
            raise Refusal("the drives are not reporting their winches")
        if efforts is None:
            held = self.motion.state.pose if self.motion else self.robot.home
            efforts = holding_targets(self.robot.in_operation(), held, self.load()).efforts
        return positions, efforts

    def _apply(self, request: SetCalibration.Request, _: SetCalibration.Response) -> None:
        self.require_rest()
        chosen = request.calibration if request.calibration.anchors else self._solution
        if not chosen.anchors:
            raise Refusal("there is no solution to apply: call calibration/solve first")
        robot, near = calibration_from_msg(self.robot, chosen), self.measured or self.robot.home
        self.recalibrate(robot, chosen.valid, self._resting_pose(robot, near))

    def _resting_pose(self, robot: CableRobot, near: Pose) -> Pose:
        return resting_pose(robot.in_operation(), *self.winch_readings(), near, self.pose_tolerance, self.load())

    def _on_missed_calibration(self) -> None:
        """The others had one before this node started, and have acted on none of its setpoints."""
        if self.motion:
            self.end_goal("a calibration came into force")
            self.measured = None
            self.resync()

    def _begin_move(self, goal: Goal) -> None:
        assert self.motion
        request = goal.request
        path = move_to(self.motion.robot, self.motion.coordinates, pose_from_msg(request.pose), request.duration)
        self.follow(path, request.allow_slower or not request.duration)

    def _begin_trajectory(self, goal: Goal) -> None:
        assert self.motion
        request = goal.request
        poses = [pose_from_msg(pose) for pose in request.poses]
        path = pass_through(self.motion.robot, self.motion.coordinates, poses, request.times)
        self.follow(path, request.allow_slower or not request.times)

    def _on_pose(self, message: PoseStamped) -> None:
        self.measured = pose_from_msg(message.pose)
        self._poses.note()
        if self.calibration.revision and (self.motion is None or self._error() > self._tracking_limit):
            # That pose may have been worked out before the calibration reached the kinematics node.
            if not self.readings.name:
                return
            with suppress(Refusal):
                self.measured = self._resting_pose(self.robot, self.measured)
        if self.motion is None:
            # Start from where the platform is, never from where it is assumed to be.
            self.motion = self.make_motion(self.measured)
        if self.motion is None:
            return
        self.judge_tracking(self._error(), "the platform")

    def judge_tracking(self, error: float, what: str) -> None:
        is_astray = error > self._tracking_limit
        self.health.judge("tracking", f"{what} is {error:.3f} m from its setpoint" if is_astray else "")

    def _error(self) -> float:
        assert self.motion
        assert self.measured
        return float(np.linalg.norm(self.measured.position - self.motion.state.pose.position))

    def _on_joint_states(self, message: JointState) -> None:
        if self.robot.winches[0].joint not in message.name:
            return
        self.readings = message
        elapsed = self.tick(message.header.stamp)
        if self.motion is None:
            return
        self.jog.age(elapsed)
        if self.activity == IDLE and self.jog.twist.any():
            self.motion.begin("jogging", jogging(self.motion, lambda: self.jog.twist, self.jog.limited), self.end_goal)
        self.motion.advance(elapsed)
        self.activity = self.motion.activity
        self.publish_setpoint(self.motion, message.header.stamp)
        if goal := self.goal_to_report():
            self.report(goal)

    def publish_setpoint(self, motion: PlatformMotion, stamp: Time) -> None:
        self._setpoint.header.stamp, self._setpoint.calibration = stamp, self.calibration.revision
        fill_state(self._setpoint, motion.state)
        fill_six(self._setpoint.wrench, motion.wrench)
        self._setpoint_publisher.publish(self._setpoint)

    def report(self, goal: Goal) -> None:
        assert self.motion
        goal.feedback.progress, goal.feedback.setpoint = self.motion.progress, self._setpoint.pose
        goal.publish_feedback()

    def _on_start(self, path: Trajectory) -> None:
        if self.goal:
            self.goal.result.duration = path.duration
        self.show_path(path)

    def show_path(self, path: Trajectory) -> None:
        self._path.show(path.duration, lambda times: states_along(path, times).pose)
