"""Collects samples, solves for the anchors and saves them. The motion node applies them, because it knows when."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from geometry_msgs.msg import Vector3
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from guyline.cable.calibration import calibrate, next_poses
from guyline.cable.calibration.samples import samples_of_joints
from guyline.cable.calibration.saving import save_calibrated
from guyline.cable.model import CableRobot
from guyline.errors import InputError, Refusal
from guyline.formats.robot_file import robot_data
from guyline.formats.schema import MAX_METRES, identifier
from guyline.pose import Pose
from guyline_msgs.msg import Calibration
from guyline_msgs.srv import AddSample, SolveCalibration
from guyline_nodes.base import LATCHED, RobotNode
from guyline_nodes.cable.calibrated import Calibrated, calibration_to_msg
from guyline_nodes.cable.sampling import Sampler
from guyline_nodes.cable.topics import CALIBRATION_SAMPLE, CALIBRATION_SOLUTION
from guyline_nodes.conversions import fill_xyz, pose_to_msg

# A solve holds up whatever shares the process, so it must stay short. `guyline calibrate` takes more.
MAX_SAMPLES = 200


class CalibrationNode(RobotNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("calibration", "cable", **options)
        default = f"{identifier(self.robot.name)}.calibrated.yaml"
        self._out = Path(self.parameter("out", default, "The robot file that calibration/save writes."))
        self._file_data = robot_data(self.robot_file)
        self._samples: list[JointState] = []
        self._solution: CableRobot | None = None
        self._sampler, self._in_force = Sampler(self), Calibrated(self, self._on_calibration)
        # Kept, so that a recording which starts late still has every sample.
        every = QoSProfile(depth=MAX_SAMPLES, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._sample_publisher = self.create_publisher(JointState, CALIBRATION_SAMPLE, every)
        self._solution_publisher = self.create_publisher(Calibration, CALIBRATION_SOLUTION, LATCHED)
        self.serve(AddSample, "calibration/add_sample", self._add_sample)
        self.serve(Trigger, "calibration/clear", lambda *_: self._clear())
        self.serve(SolveCalibration, "calibration/solve", self._solve)
        self.serve(Trigger, "calibration/save", self._save)

    def _on_calibration(self) -> None:
        if not self._in_force.valid:
            self._clear()

    def _clear(self) -> None:
        if self._samples:
            # An empty sample tells whoever reads a recording that those before it no longer count.
            self._sample_publisher.publish(JointState())
        self._samples = []
        self._offer(None)

    def _offer(self, solution: CableRobot | None) -> None:
        self._solution = solution
        self._solution_publisher.publish(calibration_to_msg(solution) if solution else Calibration())

    def _add_sample(self, request: AddSample.Request, response: AddSample.Response) -> None:
        response.count, given = len(self._samples), np.array(request.pose, dtype=float)
        if len(given) not in (0, 3, 6) or (np.abs(given) > np.repeat([MAX_METRES, 2 * np.pi], 3)[: len(given)]).any():
            raise InputError("pose: expected no numbers, x y z in metres, or those and roll pitch yaw in radians")
        if len(self._samples) >= MAX_SAMPLES:
            raise Refusal(f"the node holds at most {MAX_SAMPLES} samples; guyline calibrate takes more")
        sample = self._sampler.take(np.append(given, np.full(6 - len(given), np.nan)) if len(given) else None)
        self._samples.append(sample)
        self._sample_publisher.publish(sample)
        response.count = len(self._samples)
        response.message = "taken" if len(sample.name) > len(self.robot.winches) else "taken, with its pose unknown"

    def _solve(self, request: SolveCalibration.Request, response: SolveCalibration.Response) -> None:
        self._offer(None)
        robot = self._in_force.filed.in_operation()
        samples = samples_of_joints(robot, self._samples)
        result = calibrate(robot, samples, offsets=request.offsets, survey=request.survey or np.inf)
        self._offer(result.robot)
        response.calibration, response.rms = calibration_to_msg(result.robot), result.rms
        response.sigma = [fill_xyz(Vector3(), sigma) for sigma in result.sigma]
        response.outliers, response.warnings = [row + 1 for row in result.outliers], result.warnings
        response.next_poses = [pose_to_msg(Pose.from_vector(pose)) for pose in next_poses(result)]
        response.message = "; ".join(result.notes)

    def _save(self, _: Trigger.Request, response: Trigger.Response) -> None:
        robot = self._solution or (self.robot if self._in_force.valid else None)
        if robot is None:
            raise Refusal("there is no calibration to save: add samples and solve first")
        backup = save_calibrated(self._out, self._file_data, robot, "Calibrated by the calibration node.")
        response.message = f"saved {self._out.resolve()}" + (f"; the previous file is {backup.name}" if backup else "")
