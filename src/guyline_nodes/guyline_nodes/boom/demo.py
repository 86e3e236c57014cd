"""Carries the load to each goal of the demonstration, through the `move_to_pose` action."""

from typing import Any

from guyline.boom.demonstration import demo_goals
from guyline_msgs.action import MoveToPose
from guyline_nodes.conversions import pose_to_msg
from guyline_nodes.demo import Demo, Script


class BoomDemoNode(Demo):
    def __init__(self, **options: Any) -> None:
        super().__init__("boom", **options)

    def script(self) -> Script:
        for pose in demo_goals(self.robot):
            yield from self.act(MoveToPose, "move_to_pose", MoveToPose.Goal(pose=pose_to_msg(pose)))
