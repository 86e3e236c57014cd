"""A checked motion of the whole robot, and its table."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from guyline.acroboter.climb import Climb, Track
from guyline.acroboter.dynamics import Swing, model_cables, swing_along
from guyline.acroboter.joints import CLIMBER_JOINTS
from guyline.acroboter.model import Acroboter
from guyline.arrays import Array
from guyline.trajectory.smooth import SmoothPath

_BLOCK = 4096  # rows that are worked out at once


@dataclass(frozen=True, eq=False)
class SwingPlan:
    """Get one from `plan_swing`. Its `duration`, `elevation` and `table` are public."""

    robot: Acroboter
    model: str
    path: SmoothPath  # of the payload's x, y, z and the connector's elevation
    climb: Climb

    @property
    def duration(self) -> float:
        """Seconds until everything is at rest."""
        return float(max(self.path.duration, self.climb.end))

    @property
    def elevation(self) -> float:
        """Metres from the payload up to the connector, at the end."""
        return float(self.path.jet(np.array([self.duration]))[0, 3, 0])

    def times(self, rate: float) -> Array:
        """Evenly spaced from start to end, at `rate` hertz or a little more."""
        return np.linspace(0, self.duration, math.ceil(self.duration * rate - 1e-9) + 1)

    def table(self, times: Array) -> dict[str, Array]:
        """The columns of PLAN.csv at `times`, in seconds from the start."""
        blocks = [self._columns(times[first : first + _BLOCK]) for first in range(0, len(times), _BLOCK)]
        return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    def sample(self, times: Array) -> tuple[Swing, Array, Array]:
        """The swing, where end a of the arm is, and the positions of POSITION_JOINTS (9, N)."""
        swing = swing_along(self.robot, self.path.jet(times))
        base, climber = self.climb.joints(times, _on_ceiling(swing)[0])
        return swing, base, np.vstack([climber, swing.paid_out])

    def _columns(self, times: Array) -> dict[str, Array]:
        swing, base, joints = self.sample(times)
        cables = model_cables(self.robot, swing, self.model)
        main = cables.pop("main")
        columns = {"t": times} | _named("", swing.payload[0]) | _named("trolley_", swing.trolley[0, :2])
        columns |= {"main_length": main.length[0], "main_rate": main.length[1], "main_acceleration": main.length[2]}
        columns |= {"main_tension": main.tension, "main_torque": main.torque}
        columns |= _named("trolley_v", swing.trolley[1, :2]) | _named("trolley_a", swing.trolley[2, :2])
        columns |= _named("trolley_force_", swing.trolley_force)
        if self.model != "single":
            columns |= _named("connector_", swing.connector[0])
        for name, cable in cables.items():
            columns |= {f"{name}_length": cable.length[0], f"{name}_tension": cable.tension}
            if name.startswith("orienting"):
                columns[f"{name}_torque"] = cable.torque
        return columns | {"base_x": base.real, "base_y": base.imag} | dict(zip(CLIMBER_JOINTS, joints, strict=False))


def trolley_track(robot: Acroboter, path: SmoothPath) -> Track:
    return lambda times: _on_ceiling(swing_along(robot, path.jet(times)))


def _on_ceiling(swing: Swing) -> Array:
    return swing.trolley[:2, 0] + 1j * swing.trolley[:2, 1]


def _named(prefix: str, rows: Array) -> dict[str, Array]:
    return {prefix + axis: row for axis, row in zip("xyz", rows, strict=False)}
