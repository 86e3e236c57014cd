"""A goal to drag in RViz. Letting go of it sends the robot there."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Quaternion
from rclpy.serialization import deserialize_message
from rclpy.task import Future
from std_msgs.msg import ColorRGBA, String
from std_srvs.srv import Trigger
from visualization_msgs.msg import (
    InteractiveMarker,
    InteractiveMarkerControl,
    InteractiveMarkerFeedback,
    InteractiveMarkerUpdate,
    Marker,
    MenuEntry,
)
from visualization_msgs.srv import GetInteractiveMarkers

from guyline.errors import InputError
from guyline.pose import AXES, Pose
from guyline_msgs.action import MoveToPose
from guyline_nodes.base import LATCHED, STREAM, RobotNode
from guyline_nodes.conversions import WORLD, fill_xyz, pose_from_msg, pose_to_msg, require_world
from guyline_nodes.interlock import AT_REST, IDLE

NAME = "goal"
STOP, HOME = 1, 2
_HINT = "Drag and let go to move. Right-click to stop."
# A control acts along or about its own x axis; these turn that onto x, y and z.
_HALF = math.sqrt(0.5)
_ONTO_AXIS = (Quaternion(w=1.0), Quaternion(w=_HALF, z=_HALF), Quaternion(w=_HALF, y=-_HALF))
# A robot that does not come to rest by then is busy with something else, and must not set off later by surprise.
_POLL, _POLLS_TO_WAIT = 0.05, 200


class GoalMarkerNode(RobotNode):
    """Speaks RViz's interactive marker protocol itself, because the library for that is not on PyPI.

    Whenever the robot comes to rest, the marker goes back to where the robot is.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__("goal_marker", **options)
        # A robot that drives about has no home in the world, and takes only a position.
        self._home: Pose | None = getattr(self.robot, "home", None)
        self._axes: list[int] = self.robot.free_axes if self._home else [0, 1, 2]
        self._measured: bytes | None = None
        self._is_placed = self._is_held = False
        self._marker, self._sequence = self._describe(), 0
        self._activity, self._polls_left, self._latest = "", 0, Future()
        self._mover = self.action_client(MoveToPose, "move_to_pose")
        self._stopper = self.create_client(Trigger, "stop")
        self._stopped = Future()
        self._publisher = self.create_publisher(InteractiveMarkerUpdate, f"{NAME}/update", 100)
        self.create_service(GetInteractiveMarkers, f"{NAME}/get_interactive_markers", self._on_request)
        self.subscribe(InteractiveMarkerFeedback, f"{NAME}/feedback", self._on_feedback)
        self.subscribe(String, "activity", self._on_activity, LATCHED)
        self.create_subscription(PoseStamped, "pose", lambda data: setattr(self, "_measured", data), STREAM, raw=True)
        self.every(_POLL, self._poll)

    def _describe(self) -> InteractiveMarker:
        scale = 0.3 * self.robot.size
        marker = InteractiveMarker(name=NAME, description=_HINT, scale=scale)
        marker.header.frame_id = WORLD
        marker.menu_entries = [MenuEntry(id=STOP, title="Stop")]
        if self._home:
            marker.pose = pose_to_msg(self._home)
            marker.menu_entries.append(MenuEntry(id=HOME, title="Go home"))
        ball = Marker(type=Marker.SPHERE, color=ColorRGBA(r=0.2, g=0.5, b=0.9, a=0.8))
        fill_xyz(ball.scale, [0.2 * scale] * 3)
        control = InteractiveMarkerControl
        marker.controls = [control(name="menu", interaction_mode=control.MENU, always_visible=True, markers=[ball])]
        marker.controls += [
            control(
                name=AXES[axis],
                orientation=_ONTO_AXIS[axis % 3],
                orientation_mode=control.FIXED,
                interaction_mode=control.MOVE_AXIS if axis < 3 else control.ROTATE_AXIS,
            )
            for axis in self._axes
        ]
        return marker

    def _on_request(self, _: Any, response: GetInteractiveMarkers.Response) -> GetInteractiveMarkers.Response:
        response.sequence_number, response.markers = self._sequence, [self._marker]
        return response

    def _on_feedback(self, feedback: InteractiveMarkerFeedback) -> None:
        chosen = feedback.menu_entry_id if feedback.event_type == feedback.MENU_SELECT else None
        if feedback.event_type in (feedback.MOUSE_DOWN, feedback.MOUSE_UP):
            self._is_held = feedback.event_type == feedback.MOUSE_DOWN
        if chosen == STOP:
            self._stop()
            self._show("Stopped.")
        elif chosen == HOME and self._home:
            self._go(self._home)
        elif feedback.event_type == feedback.MOUSE_UP and feedback.control_name in AXES:
            try:
                require_world(feedback.header)
                dragged = pose_from_msg(feedback.pose).vector
            except InputError as error:
                self._show(f"Not sent: {error}")
            else:
                fixed = self._home.vector if self._home else dragged
                self._go(Pose.from_vector(np.where(np.isin(range(6), self._axes), dragged, fixed)))

    def _go(self, pose: Pose) -> None:
        """A new goal first stops what the robot is doing."""
        self._stop()
        self._marker.pose, self._polls_left = pose_to_msg(pose), _POLLS_TO_WAIT
        self._show("Moving.")

    def _stop(self) -> None:
        self._polls_left, self._latest = 0, Future()
        self._stopper.remove_pending_request(self._stopped)
        self._stopped = self._stopper.call_async(Trigger.Request())

    def _on_activity(self, message: String) -> None:
        self._activity, self._is_placed = message.data, False

    def _poll(self) -> None:
        if self._polls_left:
            self._send_when_idle()
        elif self._measured and self._activity in AT_REST and not (self._is_placed or self._is_held):
            self._marker.pose, self._is_placed = deserialize_message(self._measured, PoseStamped).pose, True
            self._show(self._marker.description)

    def _send_when_idle(self) -> None:
        self._polls_left -= 1
        if self._stopped.done() and self._activity == IDLE and self._mover.server_is_ready():
            self._polls_left, self._is_placed = 0, True
            self._latest = self._mover.send_goal_async(MoveToPose.Goal(pose=self._marker.pose))
            self._latest.add_done_callback(self._on_accepted)
        elif not self._polls_left:
            self._show(f"Not sent: the robot is {self._activity or 'not answering'}.")

    def _on_accepted(self, accepted: Future) -> None:
        def report(outcome: Future) -> None:
            result = outcome.result().result
            if accepted is self._latest:
                self._is_placed = False
                self._show(_HINT if result.success else f"Not reached: {result.message}")

        accepted.result().get_result_async().add_done_callback(report)

    def _show(self, text: str) -> None:
        self._marker.description, self._sequence = text, self._sequence + 1
        kind = InteractiveMarkerUpdate.UPDATE
        self._publisher.publish(InteractiveMarkerUpdate(seq_num=self._sequence, type=kind, markers=[self._marker]))
