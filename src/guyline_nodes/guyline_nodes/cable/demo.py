"""Flies a cable robot's demonstration through the `follow_trajectory` action."""

from typing import Any

import numpy as np

from guyline.cable.demonstration import demo_path
from guyline.cable.planning import states_along
from guyline_msgs.action import FollowTrajectory
from guyline_nodes.conversions import pose_to_msg
from guyline_nodes.demo import Demo, Script

_SPACING = 0.1  # seconds between the poses that are sent


class DemoNode(Demo):
    def __init__(self, **options: Any) -> None:
        super().__init__("cable", **options)
        path = demo_path(self.robot.in_operation())
        times = np.linspace(0, path.duration, round(path.duration / _SPACING) + 1)
        poses = states_along(path, times).pose
        self._goal = FollowTrajectory.Goal(
            poses=[pose_to_msg(poses[index]) for index in range(len(times))], times=times.tolist(), allow_slower=True
        )

    def script(self) -> Script:
        yield from self.act(FollowTrajectory, "follow_trajectory", self._goal)
