"""The clock on which to time a silence."""

from rclpy.clock import Clock, ClockType
from rclpy.node import Node


def watchdog_clock(node: Node) -> Clock:
    """Simulated time in a simulation, and otherwise one that nobody can set."""
    return node.get_clock() if node.get_parameter("use_sim_time").value else Clock(clock_type=ClockType.STEADY_TIME)
