"""The `path` topic: the path that a robot is about to take, for RViz and the browser."""

from collections.abc import Callable, Iterable

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Header

from guyline.arrays import Array
from guyline.pose import Pose
from guyline_nodes.base import LATCHED
from guyline_nodes.conversions import WORLD, pose_to_msg

_POINTS = 150


class PathDisplay:
    def __init__(self, node: Node) -> None:
        self._clock, self._publisher = node.get_clock(), node.create_publisher(Path, "path", LATCHED)

    def show(self, duration: float, poses_at: Callable[[Array], Pose]) -> None:
        poses = poses_at(np.linspace(0, duration, _POINTS))
        self.show_poses(poses[index] for index in range(_POINTS))

    def show_poses(self, poses: Iterable[Pose]) -> None:
        header = Header(stamp=self._clock.now().to_msg(), frame_id=WORLD)
        stamped = [PoseStamped(header=header, pose=pose_to_msg(pose)) for pose in poses]
        self._publisher.publish(Path(header=header, poses=stamped))
