"""Flies the paper's slanted rectangle through the `swing` action."""

from typing import Any

import numpy as np
from geometry_msgs.msg import Point

from guyline_msgs.action import Swing
from guyline_nodes.conversions import fill_xyz
from guyline_nodes.demo import Demo, Script

# From home: 300 mm by 400 mm seen from above, and 130 mm higher along its far side.
_CORNERS = np.array([(0, 0, 0), (0.3, 0, 0), (0.3, 0.4, 0.13), (0, 0.4, 0.13), (0, 0, 0)])
_SIDE_SECONDS = 2.0


class DemoNode(Demo):
    def __init__(self, **options: Any) -> None:
        super().__init__("acroboter", **options)

    def script(self) -> Script:
        goal = Swing.Goal(
            waypoints=[fill_xyz(Point(), corner) for corner in self.robot.home.position + _CORNERS],
            times=(_SIDE_SECONDS * np.arange(len(_CORNERS))).tolist(),
            allow_slower=True,
        )
        yield from self.act(Swing, "swing", goal)
        yield from self.pause(1.0)  # to show that no swing is left
