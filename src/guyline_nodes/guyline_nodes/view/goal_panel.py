"""A goal for the platform, to drag in the scene or to type."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from rclpy.task import Future

from guyline.pose import Pose
from guyline_msgs.action import MoveToPose
from guyline_nodes.conversions import pose_to_msg, rotation_from_wxyz, wxyz_from_rotation

if TYPE_CHECKING:
    from guyline_nodes.view.node import ViewNode


class GoalPanel:
    """For any robot with a `home` pose, `free_axes` and a `size`, that serves `move_to_pose`."""

    def __init__(self, node: ViewNode) -> None:
        robot, gui = node.robot, node.server.gui
        self._home, self._status = robot.home.vector, node.panels["stop"]
        self._free = np.isin(range(6), robot.free_axes)
        self._client = node.action_client(MoveToPose, "move_to_pose")
        self.handle = node.server.scene.add_transform_controls(
            "/goal", scale=0.3 * robot.size, disable_rotations=not self._free[3:].any(), depth_test=False
        )
        released = node.command(self._on_dragged)
        self.handle.on_update(lambda event: released(event) if event.phase == "end" else None)
        with gui.add_folder("Goal: drag the arrows, or type"):
            self._position: Any = gui.add_vector3("x y z (m)", (0.0, 0.0, 0.0), step=0.001)
            self._angles: Any = gui.add_vector3("roll pitch yaw (°)", (0.0, 0.0, 0.0), step=0.1)
            gui.add_button("Move").on_click(node.command(self._on_typed))
            gui.add_button("Home").on_click(node.command(lambda: self._go(self._home)))
        self._show(robot.home)

    def _on_dragged(self) -> None:
        self._go(Pose(np.array(self.handle.position), rotation_from_wxyz(self.handle.wxyz.tolist())).vector)

    def _on_typed(self) -> None:
        self._go(np.concatenate([self._position.value, np.radians(self._angles.value)]))

    def _go(self, vector: np.ndarray) -> None:
        """A new goal first stops what the robot is doing."""
        if not np.isfinite(vector).all():
            self._status.notice = "The goal is not a number."
            return
        pose = Pose.from_vector(np.where(self._free, vector, self._home))
        self._status.when_idle(lambda: self._send(pose), self._client.server_is_ready)
        self._show(pose)

    def _send(self, pose: Pose) -> None:
        self._client.send_goal_async(MoveToPose.Goal(pose=pose_to_msg(pose))).add_done_callback(self._on_accepted)

    def _show(self, pose: Pose) -> None:
        self.handle.position, self.handle.wxyz = pose.position, np.array(wxyz_from_rotation(pose.rotation))
        self._position.value = tuple(pose.position.round(3).tolist())
        self._angles.value = tuple(np.degrees(pose.rpy).round(1).tolist())

    def _on_accepted(self, accepted: Future) -> None:
        accepted.result().get_result_async().add_done_callback(self._on_result)

    def _on_result(self, outcome: Future) -> None:
        result = outcome.result().result
        self._status.notice = "Goal reached." if result.success else f"Goal not reached: {result.message}"
