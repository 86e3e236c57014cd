"""Rigid poses and their motion. Angles are ROS roll, pitch and yaw: R = Rz(yaw) Ry(pitch) Rx(roll)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from guyline.arrays import Array, cross, finite_vector, norm
from guyline.errors import InputError

AXES = ("x", "y", "z", "roll", "pitch", "yaw")


@dataclass(frozen=True, eq=False)
class Pose:
    """A body's `position` (3,) in metres and `rotation` (3, 3) in the world. Leading axes make it a batch."""

    position: Array
    rotation: Array

    @classmethod
    def from_vector(cls, vector: ArrayLike) -> Pose:
        """From x, y, z, roll, pitch, yaw, or from an (N, 6) array of them."""
        if np.ndim(vector) == 2:
            batch = np.asarray(vector, dtype=float)
            if batch.shape[1] != 6:
                raise InputError(f"poses: expected rows of 6 numbers, got {batch.shape[1]}")
            return cls(batch[:, :3], np.moveaxis(_rotation(np.cos(batch.T[3:]), np.sin(batch.T[3:])), -1, 0))
        single = finite_vector(vector, 6, "pose")
        return cls(single[:3].copy(), _rotation(np.cos(single[3:]).tolist(), np.sin(single[3:]).tolist()))

    @property
    def rpy(self) -> Array:
        """Roll, pitch and yaw in radians."""
        r = self.rotation
        yaw = np.arctan2(r[..., 1, 0], r[..., 0, 0])
        cos, sin = np.cos(yaw), np.sin(yaw)
        # Roll comes from what the yaw leaves over, so the three stay consistent at a pitch of ±90°.
        roll = np.arctan2(sin * r[..., 0, 2] - cos * r[..., 1, 2], cos * r[..., 1, 1] - sin * r[..., 0, 1])
        pitch = np.arctan2(-r[..., 2, 0], np.hypot(r[..., 0, 0], r[..., 1, 0]))
        return np.stack([roll, pitch, yaw], axis=-1) + 0.0

    @property
    def vector(self) -> Array:
        """x, y, z, roll, pitch, yaw."""
        return np.concatenate([self.position, self.rpy], axis=-1)

    def __getitem__(self, index: int | slice | np.ndarray) -> Pose:
        return Pose(self.position[index], self.rotation[index])


@dataclass(frozen=True, eq=False)
class State:
    """A pose with its `twist` and `accel` (6,): linear then angular, of the body's origin, in the world frame."""

    pose: Pose
    twist: Array
    accel: Array

    @classmethod
    def at_rest(cls, pose: Pose) -> State:
        still = np.zeros((*pose.position.shape[:-1], 6))
        return cls(pose, still, still)

    @classmethod
    def from_coordinates(cls, value: Array, rate: Array, acceleration: Array) -> State:
        """From x, y, z, roll, pitch, yaw and their first two time derivatives."""
        pitch, yaw = value[..., 4], value[..., 5]
        # The world axes about which roll, pitch and yaw turn, one per row.
        axes = np.zeros((*pitch.shape, 3, 3))
        axes[..., 0, 0], axes[..., 0, 1] = np.cos(yaw) * np.cos(pitch), np.sin(yaw) * np.cos(pitch)
        axes[..., 0, 2], axes[..., 2, 2] = -np.sin(pitch), 1.0
        axes[..., 1, 0], axes[..., 1, 1] = -np.sin(yaw), np.cos(yaw)
        spins = rate[..., 3:, None] * axes
        rolling, pitching, yawing = spins[..., 0, :], spins[..., 1, :], spins[..., 2, :]
        turning = (acceleration[..., 3:, None] * axes).sum(axis=-2)
        turning += cross(yawing, pitching) + cross(yawing + pitching, rolling)
        return cls(
            Pose.from_vector(value),
            np.concatenate([rate[..., :3], spins.sum(axis=-2)], axis=-1),
            np.concatenate([acceleration[..., :3], turning], axis=-1),
        )

    def __getitem__(self, index: int | slice | np.ndarray) -> State:
        return State(self.pose[index], self.twist[index], self.accel[index])


def displaced(pose: Pose, step: Array) -> Pose:
    """One pose moved by `step` (6,): a translation, then a rotation vector, both in the world frame."""
    _, _, _, x, y, z = step.tolist()
    angle = math.sqrt(x * x + y * y + z * z)
    if angle == 0.0:
        return Pose(pose.position + step[:3], pose.rotation)
    # Rodrigues' formula on plain floats: this sits in the inner loop of forward kinematics.
    x, y, z = x / angle, y / angle, z / angle
    s, c = math.sin(angle), math.cos(angle)
    v = 1.0 - c
    turn = np.array((
        c + x * x * v, x * y * v - z * s, x * z * v + y * s,
        x * y * v + z * s, c + y * y * v, y * z * v - x * s,
        x * z * v - y * s, y * z * v + x * s, c + z * z * v,
    )).reshape(3, 3)  # fmt: skip
    return Pose(pose.position + step[:3], turn.dot(pose.rotation))


def separation(a: Pose, b: Pose) -> tuple[float, float]:
    """The distance in metres and the angle in radians between two poses."""
    return float(norm(a.position - b.position)), float(Rotation.from_matrix(a.rotation @ b.rotation.T).magnitude())


def _rotation(cosines: Array | list[float], sines: Array | list[float]) -> Array:
    (cr, cp, cy), (sr, sp, sy) = cosines, sines
    return np.array(
        (
            (cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr),
            (sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr),
            (-sp, cp * sr, cp * cr),
        )
    )
