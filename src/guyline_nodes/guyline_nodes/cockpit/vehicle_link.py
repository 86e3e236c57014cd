"""Where a pilot's cues come from: a vehicle model that `jog` drives, or an outside simulator's IMU."""

from __future__ import annotations

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu
from std_msgs.msg import Float64, Header, String

from guyline.arrays import finite_vector
from guyline.cockpit.schema import OUTSIDE
from guyline.cockpit.vehicles import Controls, Cue, Vehicle, controls_from_jog, start_vehicle
from guyline_nodes.base import LATCHED, SENSOR, STREAM, RobotNode
from guyline_nodes.conversions import fill_pose, fill_six, fill_xyz, six_from_msg, xyz
from guyline_nodes.jog import TIMEOUT

_PUBLISH_PERIOD = 0.02  # seconds
_NOT_MEASURED = -1  # sensor_msgs/Imu's mark, in the first entry of a covariance


class VehicleLink:
    """Part of the motion node, so that it steps with the setpoint and does nothing at all between sessions."""

    def __init__(self, node: RobotNode) -> None:
        self.name, self._robot = "", node.robot
        self._vehicle: Vehicle | None = None
        self._controls, self._silence, self._unpublished = Controls(), np.inf, 0.0
        self._outside: Cue | None = None
        self._odometry = Odometry(header=Header(frame_id="vehicle_odom"), child_frame_id="vehicle")
        self._imu = Imu(header=Header(frame_id="vehicle"))
        self._name_publisher = node.create_publisher(String, "vehicle/name", LATCHED)
        self._imu_publisher = node.create_publisher(Imu, "vehicle/imu", STREAM)
        self._odometry_publisher = node.create_publisher(Odometry, "vehicle/odometry", STREAM)
        self._airspeed_publisher = node.create_publisher(Float64, "vehicle/airspeed", STREAM)
        node.subscribe(TwistStamped, "jog", self._on_jog)
        node.subscribe(Imu, "vehicle/imu", self._on_imu, SENSOR)
        self._name_publisher.publish(String())

    def start(self, name: str) -> None:
        robot = self._robot
        self._vehicle = None if name == OUTSIDE else start_vehicle(robot.cockpit, name, -robot.gravity[2])
        self.name, self._silence = name, np.inf
        self._name_publisher.publish(String(data=name))

    def end(self) -> None:
        if self.name:
            self.name, self._vehicle = "", None
            self._name_publisher.publish(String())
            self._airspeed_publisher.publish(Float64())  # or the fans would keep blowing

    def cue(self, elapsed: float) -> Cue | None:
        """Call once a period. None once the input has gone quiet, when the vehicle carries on with centred sticks."""
        live, self._silence = self._silence <= TIMEOUT, self._silence + elapsed
        if self._vehicle is None:
            return self._outside if live else None
        self._vehicle.step(self._controls if live else Controls(), elapsed)
        self._unpublished += elapsed
        return self._vehicle.cue if live else None

    def publish(self, stamp: Time) -> None:
        vehicle, odometry, imu = self._vehicle, self._odometry, self._imu
        if vehicle is None or self._unpublished < _PUBLISH_PERIOD - 1e-9:
            return
        self._unpublished, odometry.header.stamp, imu.header.stamp = 0.0, stamp, stamp
        imu.orientation = fill_pose(odometry.pose.pose, vehicle.pose).orientation
        twist = np.concatenate([vehicle.velocity @ vehicle.pose.rotation, vehicle.cue.angular_velocity])
        fill_six(odometry.twist.twist, twist)
        fill_xyz(imu.linear_acceleration, vehicle.cue.specific_force)
        fill_xyz(imu.angular_velocity, vehicle.cue.angular_velocity)
        self._odometry_publisher.publish(odometry)
        self._imu_publisher.publish(imu)
        self._airspeed_publisher.publish(Float64(data=float(vehicle.speed)))

    def _on_jog(self, message: TwistStamped) -> None:
        if self._vehicle:
            self._silence = np.inf
            self._controls = controls_from_jog(six_from_msg(message.twist, "twist"), self._robot.pace.speeds)
            self._silence = 0.0

    def _on_imu(self, message: Imu) -> None:
        if self.name != OUTSIDE:
            return
        self._silence, force, rate = np.inf, -self._robot.gravity, np.zeros(3)
        if message.linear_acceleration_covariance[0] != _NOT_MEASURED:
            force = finite_vector(xyz(message.linear_acceleration), 3, "linear_acceleration")
        if message.angular_velocity_covariance[0] != _NOT_MEASURED:
            rate = finite_vector(xyz(message.angular_velocity), 3, "angular_velocity")
        self._outside, self._silence = Cue(force, rate), 0.0
