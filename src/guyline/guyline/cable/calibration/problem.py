"""The readings that a guess at the geometry predicts, by the same cable model that drives the robot."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from guyline.arrays import Array, Mask
from guyline.cable.calibration.samples import Samples
from guyline.cable.geometry import cable_geometry
from guyline.cable.model import CableRobot
from guyline.pose import Pose

# The columns of `changes` (m, 5), all in metres: how far a winch's anchors have moved together, which keeps them
# parallel; its offset; and the growth of its drum, as the error that it makes over the robot's size.
MOVE, OFFSET, DRUM = slice(0, 3), 3, 4


@dataclass(frozen=True, eq=False)
class Problem:
    robot: CableRobot
    relative: bool
    lengths: Array  # (N, m) readings in metres, 0 where there is none
    present: Mask  # (N, m)
    poses: Array  # (N, 6), NaN where unknown
    efforts: Array  # (N, m), NaN where unknown
    per_drum: Array  # (N, m)
    stretch: Array  # (N, m) how much longer each taut cable is than its reading
    survey: Array  # (m,) standard deviation of the file's anchors; infinite where they are only a guess
    noise: float  # of a reading, which weighs the survey against the samples
    basis: Array  # (m, 5, P): the P independent ways in which `changes` may vary

    @classmethod
    def of(cls, robot: CableRobot, samples: Samples, survey: Array, noise: float) -> Problem:
        """With nothing free yet; see `frame.with_unknowns`."""
        lengths = samples.lengths(robot)
        if samples.unstretched and not samples.relative:
            lengths = lengths + robot.winch_offsets
        return cls(
            robot=robot,
            relative=samples.relative,
            lengths=np.nan_to_num(lengths),
            present=np.isfinite(lengths),
            poses=np.where(np.isin(range(6), robot.free_axes), samples.poses, robot.home.vector),
            efforts=np.full_like(lengths, np.nan) if samples.efforts is None else samples.efforts,
            per_drum=np.nan_to_num(samples.per_radius(robot)) / robot.size,
            stretch=np.zeros_like(lengths),
            survey=survey,
            noise=noise,
            basis=np.zeros((len(robot.winches), 5, 0)),
        )

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, rows: np.ndarray) -> Problem:
        per_row = ("lengths", "present", "poses", "efforts", "per_drum", "stretch")
        return replace(self, **{name: getattr(self, name)[rows] for name in per_row})

    @cached_property
    def unknown(self) -> Mask:
        """(N, k) over the robot's free axes."""
        return np.isnan(self.poses[:, self.robot.free_axes])

    @cached_property
    def spare(self) -> Array:
        """(N,): the readings that each row has left once its own pose is paid for."""
        return self.present.sum(axis=1) - self.unknown.sum(axis=1)

    @cached_property
    def first_poses(self) -> Array:
        return np.where(np.isnan(self.poses), self.robot.home.vector, self.poses)

    @cached_property
    def survey_rows(self) -> Array:
        """(3m, P): the survey, as readings of zero with the samples' noise."""
        return (self.basis[:, MOVE] * (self.noise / self.survey)[:, None, None]).reshape(-1, self.basis.shape[2])

    @cached_property
    def averaging(self) -> Array:
        return self.robot.winding / self.robot.winding.sum(axis=1, keepdims=True)

    def changes(self, unknowns: Array) -> Array:
        return self.basis @ unknowns

    def unknowns(self, changes: Array) -> Array:
        """The nearest that the basis can come to `changes`."""
        return np.tensordot(changes, self.basis, 2)

    def moved(self, changes: Array) -> CableRobot:
        return replace(self.robot, anchors=self.robot.anchors + self.robot.winding.T @ changes[:, MOVE])

    def pivots(self, poses: Array) -> Array:
        """(N, m, 3): where each winch's cables end on the platform, on average."""
        pose = Pose.from_vector(poses)
        return pose.position[:, None] + self.averaging @ self.robot.attachments @ pose.rotation.swapaxes(1, 2)

    def zero(self, changes: Array) -> tuple[Array, Array]:
        """The taut length (m,) at which each winch would read zero, and how that follows its anchor (m, 3)."""
        if not self.relative:
            return changes[:, OFFSET], np.zeros((len(changes), 3))
        home = cable_geometry(self.moved(changes), self.robot.home)
        return self.averaging @ home.lengths + changes[:, OFFSET], self.averaging @ home.directions

    def misfits(self, changes: Array, poses: Array) -> tuple[Array, Array]:
        """Predicted less measured readings (N, m), and each winch's unit wrench (N, m, 6)."""
        geometry = cable_geometry(self.moved(changes), Pose.from_vector(poses))
        predicted = geometry.lengths @ self.averaging.T - self.stretch - self.zero(changes)[0]
        misfits = predicted - self.lengths - self.per_drum * changes[:, DRUM]
        return misfits * self.present, self.averaging @ geometry.wrenches

    def by_pose(self, poses: Array, wrenches: Array) -> Array:
        """(N, m, k): how the misfits follow each row's unknown coordinates."""
        slopes = -wrenches
        if max(self.robot.free_axes) > 2:
            pitch, yaw = poses[:, 4, None], poses[:, 5, None]
            x, y, z = np.moveaxis(-wrenches[..., 3:], -1, 0)
            slopes[..., 3] = np.cos(pitch) * (np.cos(yaw) * x + np.sin(yaw) * y) - np.sin(pitch) * z
            slopes[..., 4] = np.cos(yaw) * y - np.sin(yaw) * x
        return slopes[..., self.robot.free_axes] * self.unknown[:, None] * self.present[..., None]

    def by_unknowns(self, changes: Array, wrenches: Array) -> Array:
        """(N, m, P): how the misfits follow the unknowns while the poses stay."""
        own = np.dstack([wrenches[..., :3] - self.zero(changes)[1], -np.ones_like(self.lengths), -self.per_drum])
        return ((own * self.present[..., None]).swapaxes(0, 1) @ self.basis).swapaxes(0, 1)
