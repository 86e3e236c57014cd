"""Plays one canned ride, through the `follow_trajectory` action."""

from typing import Any

from guyline.cockpit.rides import load_ride, waypoints
from guyline.pose import Pose
from guyline.trajectory.curves import Trajectory
from guyline_msgs.action import FollowTrajectory
from guyline_nodes.conversions import pose_to_msg
from guyline_nodes.demo import Demo, Script


def ride_goal(path: Trajectory) -> FollowTrajectory.Goal:
    """A ride that is too fast is refused, because a slower one would be a different ride."""
    times, vectors = waypoints(path)
    poses = Pose.from_vector(vectors)
    messages = [pose_to_msg(poses[index]) for index in range(len(times))]
    return FollowTrajectory.Goal(poses=messages, times=times.tolist(), allow_slower=False)


class RideNode(Demo):
    subject = "the ride"

    def __init__(self, **options: Any) -> None:
        super().__init__("cable", **options)
        ride = self.parameter("ride", "", "A ride's name in the robot file, or the path of a CSV file or a bag.")
        self._goal = ride_goal(load_ride(self.robot, ride))

    def script(self) -> Script:
        yield from self.act(FollowTrajectory, "follow_trajectory", self._goal, 2 * self._goal.times[-1] + 3600)
