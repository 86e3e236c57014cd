"""Where the platform can be, sampled on a grid."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from guyline.arrays import Array, Mask, finite_vector, norm
from guyline.cable.balance import balance
from guyline.cable.clearance import Clearance
from guyline.cable.feasibility import holdable, solvable
from guyline.cable.geometry import CableGeometry, cable_geometry
from guyline.cable.loads import platform_load
from guyline.cable.model import CableRobot
from guyline.errors import InputError, unknown_name
from guyline.pose import Pose

KINDS = ("static", "wrench-feasible", "wrench-closure")
MAX_POINTS = 20_000_000
MAX_ORIENTATIONS = 2000
_FINEST, _FARTHEST = 1e-9, 1e6  # metres
# Wrench closure allows any tensions; this is how many times the least one the greatest may be.
_CLOSURE_RATIO = 1e5
_PAIRS_PER_CHUNK = 40_000  # poses times pairs of cables: small enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Workspace:
    """Cells centred on `x`, `y`, `z`, of sides `step` (3,). Each mask has shape (x, y, z).

    `held` is where the tensions suffice; `inside` is where the clearances hold as well.
    """

    x: Array
    y: Array
    z: Array
    step: Array
    held: Mask
    inside: Mask

    @property
    def areas(self) -> Array:
        """Square metres inside, at each height in `z`."""
        return self.inside.sum(axis=(0, 1)) * self.step[0] * self.step[1]

    @property
    def volume(self) -> float:
        """Cubic metres inside; 0 for a single slice."""
        return float(self.areas.sum() * self.step[2])


def compute_workspace(
    robot: CableRobot,
    *,
    kind: str = "static",
    z: float | None = None,
    orientations: Sequence[ArrayLike] | None = None,
    wrench: ArrayLike | None = None,
    bounds: ArrayLike | None = None,
    step: float | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Workspace:
    """The positions that are in the workspace at every one of `orientations` (roll, pitch, yaw; default: home's).

    static: the cables carry the platform within their limits. wrench-feasible: they also carry every wrench in the
    box ±`wrench` (6,). wrench-closure: unlimited tensions could carry any wrench. `z` takes one slice. `bounds` is
    x, y, z of the lowest corner and then of the highest, and `step` is the largest side of a cell.
    """
    grid = make_grid(robot, z, bounds, step)
    for done in filling(grid, robot, kind, orientations, wrench):
        progress(done)
    return grid


def make_grid(robot: CableRobot, z: float | None, bounds: ArrayLike | None, step: float | None) -> Workspace:
    low, high = default_bounds(robot) if bounds is None else finite_vector(bounds, 6, "bounds").reshape(2, 3).copy()
    if bounds is not None and np.abs([low, high]).max() > _FARTHEST:
        raise InputError(f"bounds: expected metres, at most {_FARTHEST:g} from the origin")
    if robot.motion == "planar":
        z = robot.home.position[2] if z is None else z
        robot.require_reachable(Pose(np.array([0.0, 0.0, z]), robot.home.rotation))
    if z is not None:
        low[2] = high[2] = finite_vector([z], 1, "z")[0]
    sides = (high - low)[: 3 if z is None else 2]
    if not (sides >= _FINEST).all():
        raise InputError("bounds: expected the lowest x, y, z and then the highest")
    if step is not None and not _FINEST <= step < np.inf:
        raise InputError(f"step: expected a positive number of metres, at least {_FINEST:g}; got {step}")
    counts = np.ceil(sides / (step or (sides.prod() / (200_000 if z is None else 90_000)) ** (1 / len(sides))) - 1e-9)
    if counts.prod() > MAX_POINTS:
        raise InputError(f"step: a grid of {counts.prod():.3g} points is past the limit of {MAX_POINTS:,}")
    return grid_of(low, high, [*np.maximum(counts, 1).astype(int), 1][:3])


def grid_of(low: Array, high: Array, counts: Sequence[int]) -> Workspace:
    """A grid on which nothing has been ruled out yet."""
    step = (high - low) / counts
    x, y, z = (low[axis] + (np.arange(counts[axis]) + 0.5) * step[axis] for axis in range(3))
    return Workspace(x, y, z, step, np.ones(counts, dtype=bool), np.ones(counts, dtype=bool))


def default_bounds(robot: CableRobot) -> tuple[Array, Array]:
    """The box round the anchors and home. A platform can hang to any depth, so it ends at the floor, or at 0."""
    reach = norm(robot.attachments).max() + 2 * robot.pulley_radius.max()
    points = np.vstack([robot.anchors, robot.home.position])
    low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
    down = int(np.abs(robot.gravity).argmax())
    if robot.gravity[down] < 0:
        lowest, suspended = points[:, down].min(), robot.home.position[down] < robot.anchors[:, down].min()
        low[down] = 0.0 if lowest >= 0 and (suspended or low[down] < 0) else low[down] - suspended * robot.size
    if robot.floor is not None:
        low[2] = min(robot.floor, robot.home.position[2])
    return low, high


def filling(
    grid: Workspace,
    robot: CableRobot,
    kind: str = "static",
    orientations: Sequence[ArrayLike] | None = None,
    wrench: ArrayLike | None = None,
) -> Generator[float, None, None]:
    """Rule out the cells of `grid` a chunk at a time, yielding the fraction done."""
    holds, clearance = _criterion(robot, kind, wrench), Clearance(robot)
    rotations = _rotations(robot, orientations)
    held, inside = grid.held.reshape(-1), grid.inside.reshape(-1)
    chunk = max(64, 2 * _PAIRS_PER_CHUNK // len(robot.names) ** 2)
    for first in range(0, len(held), chunk):
        cells = np.arange(first, min(first + chunk, len(held)))
        for rotation in rotations:
            cells = cells[held[cells]]
            if not len(cells):
                break
            i, j, k = np.unravel_index(cells, grid.held.shape)
            poses = Pose(np.column_stack([grid.x[i], grid.y[j], grid.z[k]]), np.broadcast_to(rotation, (len(i), 3, 3)))
            geometry = cable_geometry(robot, poses)
            held[cells] = good = holds(poses, geometry)
            inside[cells] &= good
            if (good := inside[cells]).any():
                inside[cells[good]] = clearance.clear(poses[good], geometry[good])
        yield min(1.0, (first + chunk) / len(held))


def _rotations(robot: CableRobot, orientations: Sequence[ArrayLike] | None) -> list[Array]:
    if orientations is None:
        return [robot.home.rotation]
    if not 0 < len(orientations) <= MAX_ORIENTATIONS:
        raise InputError(f"orientations: expected 1 to {MAX_ORIENTATIONS}, got {len(orientations)}")
    poses = [Pose.from_vector([*robot.home.position, *finite_vector(rpy, 3, "orientation")]) for rpy in orientations]
    for pose in poses:
        robot.require_reachable(pose)
    return [pose.rotation for pose in poses]


def _criterion(robot: CableRobot, kind: str, wrench: ArrayLike | None) -> Callable[[Pose, CableGeometry], Mask]:
    if kind not in KINDS:
        raise InputError(unknown_name("kind of workspace", kind, KINDS))
    if (kind == "wrench-feasible") != (wrench is not None):
        raise InputError("a wrench box goes with the wrench-feasible workspace, and only with that")
    if kind == "wrench-closure":
        return lambda _, geometry: _closed(robot, geometry)
    half = np.zeros(6) if wrench is None else np.abs(finite_vector(wrench, 6, "wrench"))
    half *= np.isin(range(6), robot.balanced_axes)
    # The loads that can be carried form a convex set, so the box's corners decide.
    corners = [np.array(corner) for corner in itertools.product(*({-side, side} for side in half))]

    def carries(poses: Pose, geometry: CableGeometry) -> Mask:
        load = platform_load(robot, poses)
        good = holdable(robot, geometry, load + corners[0])
        for corner in corners[1:]:
            if good.any():
                good[good] = holdable(robot, geometry[good], load[good] + corner)
        return good

    return carries


def _closed(robot: CableRobot, geometry: CableGeometry) -> Mask:
    """The cables span every wrench if they have full rank and can all pull against each other."""
    ones = np.ones(len(robot.names))
    problem = balance(robot, geometry, np.zeros((len(geometry.lengths), 6)))
    strengths = np.linalg.eigvalsh(problem.matrix @ problem.matrix.swapaxes(1, 2))
    return (strengths[:, 0] > 1e-12 * strengths[:, -1]) & solvable(
        replace(problem, low=ones, high=_CLOSURE_RATIO * ones)
    )
