"""What every node shares: its robot, described parameters, diagnostics, and inputs that cannot kill it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from guyline.errors import InputError, Refusal
from guyline.formats.robot_file import load_robot
from guyline_nodes.health import Health

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For a control stream: a node that falls behind skips to the newest sample. Depth 1 would let a message from one
# publisher push out another's.
STREAM = QoSProfile(depth=5)

T = TypeVar("T")


class RobotNode(Node):
    """`options` are rclpy's. `kind` is the kind of robot that the node works on, if it matters."""

    def __init__(self, name: str, kind: str | None = None, **options: Any) -> None:
        super().__init__(name, **options)
        self.robot_file = self.parameter("robot", "", "A shipped robot's name, or the path of a robot file.")
        if not self.robot_file:
            raise InputError("the parameter 'robot' is required: add --ros-args -p robot:=NAME")
        self.robot = load_robot(self.robot_file)
        if kind not in (None, self.robot.kind):
            raise InputError(f"{self.robot_file}: this node is for robots of kind '{kind}', not '{self.robot.kind}'")
        self.health = Health(self, self.robot.name)

    def parameter(self, name: str, default: T, description: str, limits: tuple[T, T] | None = None) -> T:
        """Declare a parameter that is read once, at start-up."""
        descriptor = ParameterDescriptor(description=description, read_only=True)
        if limits and isinstance(default, float):
            descriptor.floating_point_range = [FloatingPointRange(from_value=limits[0], to_value=limits[1])]
        elif limits:
            descriptor.integer_range = [IntegerRange(from_value=limits[0], to_value=limits[1])]
        return self.declare_parameter(name, default, descriptor).value

    def control_period(self) -> float:
        return 1 / self.parameter("rate", 200.0, "How often the drives update, in hertz.", (20.0, 1000.0))

    def subscribe(self, kind: Any, topic: str, callback: Callable[[Any], object], qos: QoSProfile = STREAM) -> None:
        """An InputError or a Refusal from `callback` drops that message, and is a fault until a good one comes."""

        def guarded(message: Any) -> None:
            try:
                callback(message)
            except (InputError, Refusal) as error:
                self.health.error(topic, f"{topic}: {error}")
            else:
                self.health.clear(topic)

        self.create_subscription(kind, topic, guarded, qos)

    def serve(self, kind: Any, name: str, callback: Callable[[Any, Any], None], verdict: str = "success") -> None:
        """`callback` fills in the response. Its `verdict` is true unless that raises InputError or Refusal."""

        def guarded(request: Any, response: Any) -> Any:
            try:
                callback(request, response)
                setattr(response, verdict, True)
            except (InputError, Refusal) as error:
                response.message = str(error)
            return response

        self.create_service(kind, name, guarded)
