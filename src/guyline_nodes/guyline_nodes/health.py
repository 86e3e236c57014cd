"""A node's line in /diagnostics."""

import inspect

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR


class Health:
    """Problems by subject. A new or cleared one is published at once."""

    def __init__(self, node: Node, robot_name: str) -> None:
        self._node, self._robot_name = node, robot_name
        self._problems: dict[str, tuple[bytes, str]] = {}
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 50)
        # rclpy's logger looks up its caller, and the first look indexes every loaded module. Left until the first
        # fault, that would stall the node for a dozen control periods, just when the robot must brake.
        inspect.stack()

    def error(self, subject: str, message: str) -> None:
        """A fault: the supervisor stops the robot, and `guyline run` lists it and exits with status 1."""
        if self._set(subject, ERROR, message):
            self._node.get_logger().error(message, throttle_duration_sec=1.0)

    def warn(self, subject: str, message: str) -> None:
        if self._set(subject, WARN, message):
            self._node.get_logger().warning(message, throttle_duration_sec=1.0)

    def judge(self, subject: str, fault: str) -> None:
        """An error while there is a `fault`."""
        if fault:
            self.error(subject, fault)
        else:
            self.clear(subject)

    def clear(self, subject: str) -> None:
        if self._problems.pop(subject, None):
            self.publish()

    def _set(self, subject: str, level: bytes, message: str) -> bool:
        """A problem that lasts keeps its first message, which names the cause and not its consequences."""
        if self._problems.get(subject, (OK,))[0] == level:
            return False
        self._problems[subject] = (level, message)
        self.publish()
        return True

    def repeat_faults(self) -> None:
        if any(level == ERROR for level, _ in self._problems.values()):
            self.publish()

    def publish(self) -> None:
        # The newest of the worst, so that every problem is the headline at least once.
        level, message = max(reversed(self._problems.values()), key=lambda problem: problem[0], default=(OK, "ok"))
        status = DiagnosticStatus(
            level=level,
            name=self._node.get_fully_qualified_name(),
            message=message,
            hardware_id=self._robot_name,
            values=[KeyValue(key=subject, value=text) for subject, (_, text) in self._problems.items()],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)
