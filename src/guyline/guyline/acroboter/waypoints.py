"""WAYPOINTS.csv: the payload's x, y and z, and perhaps the time t at which it is there."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from guyline.acroboter.planning import MAX_WAYPOINTS, SHORTEST_LEG
from guyline.arrays import Array
from guyline.errors import InputError
from guyline.formats.tables import read_table

_PLAUSIBLE_METRES = 100.0


def read_waypoints(path: Path) -> tuple[Array, Array | None]:
    """The points (N, 3), and their times unless the file has none."""
    table = read_table(path, {"x": "length", "y": "length", "z": "length", "t": "time"}, required=("x", "y", "z"))
    points = table.filled("x", "y", "z")
    if not 2 <= len(points) <= MAX_WAYPOINTS:
        raise InputError(f"{path}: a path has 2 to {MAX_WAYPOINTS} waypoints, not {len(points)}")
    for row in np.flatnonzero(np.abs(points).max(axis=1) > _PLAUSIBLE_METRES)[:1]:
        raise table.error(row, "this looks like millimetres; give metres, or name the columns x_mm, y_mm and z_mm")
    if "t" not in table.columns or np.isnan(table.columns["t"].values).all():
        return points, None
    times = table.filled("t")[:, 0]
    for row in np.flatnonzero(np.diff(times) < SHORTEST_LEG * (1 - 1e-6))[:1]:
        raise table.error(row + 1, f"t must rise by at least 1 ms, and goes from {times[row]:g} to {times[row + 1]:g}")
    return points, times
