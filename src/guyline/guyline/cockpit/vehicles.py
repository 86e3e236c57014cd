"""Simple vehicles to pilot. Their own frame has x forward, y left and z up."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from guyline.arrays import Array
from guyline.cockpit.schema import Aircraft, Car, Cockpit
from guyline.errors import InputError, unknown_name
from guyline.pose import Pose

_ENGINE_BRAKING = 0.25  # of a car's acceleration
_LEAN = 0.008  # radians of a car's body roll and pitch for each m/s²
_ROAD_WAVES = ((0.6, 23.0), (0.4, 9.7))  # shares of the bumps' height, and wavelengths in metres
_SPEED_RANGE = 0.4  # of an aircraft's cruise speed, either way
_ALTITUDE = 1000.0  # metres, at the start


class Controls(NamedTuple):
    """Each from −1 to 1: brake to full power, right to left, and down to up."""

    throttle: float = 0.0
    turn: float = 0.0
    climb: float = 0.0


class Cue(NamedTuple):
    """What an IMU in the vehicle reads. At rest the specific force is +g along z."""

    specific_force: Array
    angular_velocity: Array


class Vehicle:
    """Subclasses steer a velocity and an attitude. What the pilot feels is differenced from those."""

    flies = False  # if so, `speed` is along its path, and else over the ground

    def __init__(self, gravity: float, speed: float = 0.0, height: float = 0.0) -> None:
        self.gravity, self.speed, self.heading = gravity, speed, 0.0
        self.pose, self.velocity = Pose.from_vector([0, 0, height, 0, 0, 0]), np.array([speed, 0.0, 0.0])
        self.cue = Cue(np.array([0.0, 0.0, gravity]), np.zeros(3))

    def step(self, controls: Controls, seconds: float) -> None:
        if seconds <= 0:
            return
        roll, pitch, rising = self._respond(Controls(*(_within(stick, 1.0) for stick in controls)), seconds)
        level = math.sqrt(max(self.speed**2 - rising**2, 0.0)) if self.flies else self.speed
        velocity = np.array([level * math.cos(self.heading), level * math.sin(self.heading), rising])
        pose = Pose.from_vector([*(self.pose.position + seconds * velocity), roll, pitch, self.heading])
        turn = self.pose.rotation.T @ pose.rotation
        acceleration = (velocity - self.velocity) / seconds + (0.0, 0.0, self.gravity)
        self.cue = Cue(pose.rotation.T @ acceleration, (turn - turn.T)[(2, 0, 1), (1, 2, 0)] / (2 * seconds))
        self.pose, self.velocity = pose, velocity

    def _respond(self, controls: Controls, seconds: float) -> tuple[float, float, float]:
        """Update `speed` and `heading`, and give the roll, the pitch and the upward speed."""
        raise NotImplementedError


class DrivenCar(Vehicle):
    """A bicycle model that understeers at the limit of its grip, on a gently uneven road. It has no reverse."""

    def __init__(self, car: Car, gravity: float) -> None:
        super().__init__(gravity)
        self._car = car
        self._forward = self._sideways = self._distance = 0.0

    def _respond(self, controls: Controls, seconds: float) -> tuple[float, float, float]:
        car, speed, power = self._car, self.speed, max(controls.throttle, 0.0)
        slowing = car.braking * max(-controls.throttle, 0.0) + _ENGINE_BRAKING * car.acceleration * (1 - power)
        # Easing off over the last of the speed brings it to rest without rolling back.
        forward = car.acceleration * power * (1 - (speed / car.top_speed) ** 2) - min(slowing, speed / (4 * car.lag))
        sideways = controls.turn * min(speed**2 * math.tan(car.steering) / car.wheelbase, car.grip)
        self._forward += _share(seconds, car.lag) * (forward - self._forward)
        self._sideways += _share(seconds, car.lag) * (sideways - self._sideways)
        self.speed = max(speed + seconds * self._forward, 0.0)
        self.heading += seconds * self._sideways / max(self.speed, 1.0)
        self._distance += seconds * self.speed
        slope = sum(share * math.tau / wave * math.sin(math.tau * self._distance / wave) for share, wave in _ROAD_WAVES)
        return _LEAN * self._sideways, -_LEAN * self._forward, car.bumps * slope * self.speed


class FlownAircraft(Vehicle):
    """A point mass in co-ordinated turns. The sticks set its bank, climb and speed, so hands off it cruises level."""

    flies = True

    def __init__(self, aircraft: Aircraft, gravity: float) -> None:
        super().__init__(gravity, aircraft.cruise_speed, _ALTITUDE)
        self._aircraft = aircraft
        self._bank = self._climb = self._rolling = self._pull = self._forward = 0.0

    def _respond(self, controls: Controls, seconds: float) -> tuple[float, float, float]:
        plane, quickly = self._aircraft, _share(seconds, self._aircraft.lag / 4)
        shortfall = plane.cruise_speed * (1 + _SPEED_RANGE * controls.throttle) - self.speed
        pull = _within(self.speed * (plane.climb * controls.climb - self._climb) / (2 * plane.lag), plane.pull)
        self._forward += quickly * (_within(shortfall / (4 * plane.lag), plane.acceleration) - self._forward)
        self._rolling += quickly * ((-plane.bank * controls.turn - self._bank) / plane.lag - self._rolling)
        self._pull += quickly * (pull - self._pull)
        self.speed += seconds * self._forward
        self._bank += seconds * self._rolling
        self._climb += seconds * self._pull / self.speed
        lift = self.gravity * math.cos(self._climb) + self._pull
        self.heading -= seconds * lift * math.tan(self._bank) / (self.speed * math.cos(self._climb))
        return self._bank, -self._climb, self.speed * math.sin(self._climb)


def start_vehicle(cockpit: Cockpit, name: str, gravity: float) -> Vehicle:
    for section in cockpit.vehicles:
        if section.name == name and section.car:
            return DrivenCar(section.car, gravity)
        if section.name == name and section.aircraft:
            return FlownAircraft(section.aircraft, gravity)
    raise InputError(unknown_name("vehicle", name, [section.name for section in cockpit.vehicles]))


def controls_from_jog(twist: Array, speeds: Array) -> Controls:
    """The sticks behind a jog: forward is power, up is climb, and left or a turn to the left is a left turn."""
    x, y, z, _, _, yaw = (np.clip(twist, -speeds, speeds) / speeds).tolist()
    return Controls(x, _within(y + yaw, 1.0), z)


def _within(value: float, limit: float) -> float:
    return max(-limit, min(value, limit))


def _share(seconds: float, lag: float) -> float:
    return 1 - math.exp(-seconds / lag)
