"""Each kind of robot's workspace as line segments (2 segments, 3) to draw. The work is done a piece at a time."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

import numpy as np

from guyline.arrays import Array
from guyline.cable.drawing import workspace_outline
from guyline.cable.workspace import default_bounds, filling, grid_of

Outlining = Generator[object, None, Array]


def cable_outline(robot: Any) -> Outlining:
    robot = robot.in_operation()
    low, high = default_bounds(robot)
    if robot.motion == "planar":
        low[2] = high[2] = robot.home.position[2]
    grid = grid_of(low, high, [56, 56, 7 if high[2] > low[2] else 1])
    yield from filling(grid, robot)
    return workspace_outline(grid)


def boom_outline(robot: Any) -> Outlining:
    """With the platform level and turned with the boom. Only a few poses of the boom are tried, so it errs small."""
    from guyline.boom.placement import margin_at

    robot, boom = robot.in_operation(), robot.boom
    reach = boom.hinge + boom.altitude
    grid = grid_of(np.array([-reach, 0, 0]), np.array([reach, reach, boom.hinge / 2]), [32, 16, 3])
    grid.x[:], grid.y[:] = grid.x + boom.pivot[0], grid.y + boom.pivot[1]
    pitches = np.linspace(boom.pitch_range[0], boom.pitch_range[1], 9)
    tries = np.stack(np.meshgrid([-0.1, 0, 0.1], pitches), axis=-1).reshape(-1, 2)
    for count, (i, j, k) in enumerate(np.ndindex(grid.inside.shape)):
        bearing = np.arctan2(boom.pivot[0] - grid.x[i], grid.y[j] - boom.pivot[1])
        pose = np.array([grid.x[i], grid.y[j], grid.z[k], 0, 0, bearing])
        grid.inside[i, j, k] = margin_at(robot, pose, tries + np.array([bearing, 0])).max() > 0
        if count % 8 == 0:
            yield None
    return workspace_outline(grid)


def acroboter_outline(robot: Any) -> Outlining:
    """Where the payload can hang at rest."""
    from guyline.acroboter.limits import fits

    grid = grid_of(robot.room * (-0.5, -0.5, -1), robot.room * (0.5, 0.5, 0), [40, 40, 6])
    x, y = (axis.ravel() for axis in np.meshgrid(grid.x, grid.y, indexing="ij"))
    for layer, height in enumerate(grid.z):
        at_rest = np.zeros((7, 4, len(x)))
        at_rest[0] = np.broadcast_arrays(x, y, height, robot.elevation)
        grid.inside[..., layer] = fits(robot, at_rest).reshape(grid.inside.shape[:2])
        yield None
    return workspace_outline(grid)


def trunk_outline(robot: Any) -> Outlining:
    from guyline.etr.reaching import reach_outline

    yield None
    return reach_outline(robot)


# Per kind: the outline, and the frame that it is in.
OUTLINES = {
    "acroboter": (acroboter_outline, "world"),
    "boom": (boom_outline, "world"),
    "cable": (cable_outline, "world"),
    "etr": (trunk_outline, "base_link"),
}
