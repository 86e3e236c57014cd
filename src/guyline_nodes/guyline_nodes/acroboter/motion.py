"""The trajectory node: it plans, and turns each reading from the drives into their next command."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from guyline.acroboter.arm import Odometer
from guyline.acroboter.drives import DriveCommander, starting_state
from guyline.acroboter.joints import ARM, GRIPS, POSITION_COMMANDS, POSITION_JOINTS, WINCHES
from guyline.acroboter.model import CABLES, Acroboter
from guyline.acroboter.motion import SwingMotion
from guyline.acroboter.plan import SwingPlan
from guyline.acroboter.planning import Request, planning
from guyline.arrays import Array, finite_vector
from guyline.cable.monitor import TensionMonitor
from guyline.errors import InputError, Refusal
from guyline.pose import Pose
from guyline_msgs.action import MoveToPose, Swing
from guyline_msgs.msg import Setpoint
from guyline_nodes.acroboter.odometry import ODOMETRY
from guyline_nodes.acroboter.plan_service import PlanService, request_from_msg
from guyline_nodes.base import STREAM
from guyline_nodes.commander import IDLE, Commander, Goal
from guyline_nodes.conversions import (
    WORLD,
    fill_xyz,
    joint_efforts,
    joint_values,
    pose_from_msg,
    require_world,
    xyz,
)
from guyline_nodes.interlock import STARTING
from guyline_nodes.jog import JogInput
from guyline_nodes.paths import PathDisplay


class MotionNode(Commander):
    def __init__(self, **options: Any) -> None:
        super().__init__("motion", "acroboter", **options)
        self.motion: SwingMotion | None = None
        self._tracking_limit = self.parameter(
            "tracking_limit", 0.4, "Metres off the path at which a goal is abandoned.", (1e-3, 100.0)
        )
        self._odometer = Odometer(self.robot)
        greatest = np.array([hoist.tension[1] for hoist in self.robot.hoists])
        self._monitor = TensionMonitor(CABLES, greatest, self.period)
        self._setpoint = Setpoint()
        self._setpoint.header.frame_id = WORLD
        self._setpoint_publisher = self.create_publisher(Setpoint, "setpoint", STREAM)
        self._command_publisher = self.vital_publisher(Float64MultiArray, POSITION_COMMANDS)
        self._path = PathDisplay(self)
        self.subscribe(JointState, "joint_states", self._on_joint_states)
        self.subscribe(Odometry, ODOMETRY, self._on_odometry)
        self.jog = JogInput(self)
        self._plan_service = PlanService(self)
        self.serve_action(Swing, "swing", lambda goal: self._follow(self.robot, request_from_msg(goal.request)))
        self.serve_action(MoveToPose, "move_to_pose", self._begin_move)

    def brake(self, reason: str) -> None:
        self.jog.disarm()
        if self.motion:
            self.motion.brake(reason, urgent=bool(self.interlock.latched))

    def resync(self) -> None:
        self.motion, self.activity = None, STARTING
        # A tracker that has gone quiet would never take back its last word.
        self.health.clear("tracking")

    def _begin_move(self, goal: Goal) -> None:
        robot, request = self.robot, goal.request
        pose = pose_from_msg(request.pose)
        if np.abs(pose.rpy).max() > 1e-3:
            raise InputError(f"pose: {robot.name} moves in x, y and z only, so its orientation must stay level")
        if not request.duration:
            pace = robot.pace.speed
            main = replace(robot.main, speed=min(robot.main.speed, pace))
            robot = replace(robot, trolley_speed=min(robot.trolley_speed, pace), main=main)
        times = np.array([request.duration]) if request.duration else None
        self._follow(robot, Request(pose.position[None], times, allow_slower=request.allow_slower))

    def _follow(self, robot: Acroboter, request: Request) -> None:
        assert self.motion
        here, times = self.motion.start[0][:3], request.times
        if times is not None and times[0] < 0:
            raise InputError("times: cannot be negative")
        if times is None or times[0] > 0:
            times = None if times is None else np.append(0.0, times)
            request = replace(request, waypoints=np.vstack([here, request.waypoints]), times=times, first_number=0)
        self.motion.follow(planning(robot, request, self.motion.start), self._on_start, self.end_goal)
        self.activity = self.motion.activity

    def _on_odometry(self, message: Odometry) -> None:
        require_world(message.header)
        position = finite_vector(xyz(message.pose.pose.position), 3, "position")
        error = math.dist(position, xyz(self._setpoint.pose.position)) if self.motion else 0.0
        self._watch("tracking", f"the payload is {error:.3f} m from its setpoint" * (error > self._tracking_limit))

    def _watch(self, subject: str, fault: str) -> None:
        self.health.judge(subject, fault)
        if fault:
            self.brake(fault)

    def _on_joint_states(self, message: JointState) -> None:
        measured = joint_values(message, POSITION_JOINTS)
        if measured is None:
            return
        base = self._odometer.update(measured[ARM], *measured[GRIPS])
        efforts = joint_efforts(message, POSITION_JOINTS[WINCHES])
        elapsed, self._setpoint.header.stamp = self.tick(message.header.stamp), message.header.stamp
        try:
            if self.motion is None:
                self.motion = SwingMotion(self.robot, *starting_state(self.robot, base, measured))
                self._drives = DriveCommander(self.robot, self.period, self.motion.target().joints, measured)
            self._tick(self.motion, elapsed, measured)
            if efforts is not None:
                self._watch("tension", self._monitor.fault(efforts, np.array(self._setpoint.tensions)))
        except Refusal as refusal:
            # The drives hold their last command, and the next reading starts afresh from where they are.
            self._watch("climbing unit", str(refusal))
            if self.motion:
                self.end_goal(str(refusal))
                self.resync()
        else:
            self.health.clear("climbing unit")

    def _tick(self, motion: SwingMotion, elapsed: float, measured: Array) -> None:
        self.jog.age(elapsed)
        if self.activity == IDLE and self.jog.twist[:3].any():
            motion.jog(lambda: self.jog.twist[:3], self.jog.limited, self.end_goal)
        motion.advance(elapsed)
        self.activity = motion.activity
        target, setpoint = motion.target(), self._setpoint
        command = self._drives.command(target.joints, motion.target(self.period).joints, measured)
        self._command_publisher.publish(Float64MultiArray(data=command.tolist()))
        self._watch("drives", self._drives.straggler(target.joints, measured))
        fields = setpoint.pose.position, setpoint.twist.linear, setpoint.accel.linear
        for field, vector in zip(fields, target.payload, strict=True):
            fill_xyz(field, vector)
        setpoint.tensions = target.tensions.tolist()
        self._setpoint_publisher.publish(setpoint)
        if goal := self.goal_to_report():
            goal.feedback.progress, goal.feedback.setpoint = motion.progress, setpoint.pose
            goal.publish_feedback()

    def _on_start(self, plan: SwingPlan) -> None:
        if self.goal:
            self.goal.result.duration = plan.duration - plan.climb.start
        self._path.show(
            plan.duration, lambda times: Pose.from_vector(np.pad(plan.path.jet(times)[0, :3].T, ((0, 0), (0, 3))))
        )
