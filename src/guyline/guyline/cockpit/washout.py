"""Classical washout with tilt coordination: from what a vehicle does to how the platform should accelerate."""

from __future__ import annotations

import numpy as np

from guyline.arrays import Array
from guyline.cockpit.schema import Cockpit
from guyline.cockpit.vehicles import Cue

_TURN_FREQUENCY = 8.0  # rad/s at which the platform's angles follow the wanted ones
_CUSHION_FREQUENCY = 5.0  # rad/s of the approach to the end of the travel
_CUSHION, _TILT = 0.9, 0.75  # shares of the travel
# Beyond any vehicle. Capping what comes in keeps one wild reading from filling the filters for minutes.
_GREATEST_FORCE, _GREATEST_RATE = 100.0, 10.0


class Washout:
    """Onsets are played by moving the platform, and lasting horizontal forces by leaning it so that gravity gives them.

    The last stage of each filter is the platform's own setpoint, so whatever holds that back winds nothing up.
    """

    def __init__(self, cockpit: Cockpit, home: Array, gravity: float) -> None:
        self._tuning, self._home, self._gravity = cockpit.washout, home, gravity
        self._travel, self._greatest = np.array(cockpit.travel), np.array(cockpit.acceleration)
        self._sustained, self._tilt = np.zeros(3), np.zeros(3)
        self._turned, self._turn_rate, self._steady = np.zeros(3), np.zeros(3), np.zeros(6)
        self._onset = np.zeros(3)
        self.wanted_force = np.array([0.0, 0.0, gravity])

    def feed(self, cue: Cue | None, seconds: float) -> None:
        """Advance the filters. No cue is a vehicle at rest."""
        if seconds <= 0:
            return
        tuning, up = self._tuning, np.array([0.0, 0.0, self._gravity])
        force = tuning.gain * np.clip(cue.specific_force - up, -_GREATEST_FORCE, _GREATEST_FORCE) if cue else 0 * up
        rate = tuning.gain * np.clip(cue.angular_velocity, -_GREATEST_RATE, _GREATEST_RATE) if cue else 0 * up
        self.wanted_force = up + force
        self._lean(force, seconds)
        leaned = self._gravity * np.sin(self._tilt)[[1, 0, 2]] * (-1, 1, 0)
        unplayed = np.concatenate([force - leaned, rate])
        self._steady += -np.expm1(-seconds * tuning.frequency / 2) * (unplayed - self._steady)
        self._onset, turning = np.split(unplayed - self._steady, 2)
        self._turn_rate = turning - tuning.frequency / 2 * self._turned
        self._turned += seconds * self._turn_rate

    def acceleration(self, coordinates: Array, rates: Array) -> Array:
        """Of the platform's six coordinates, from where they are and how fast they change."""
        (x, y, z), cos, sin = self._onset, np.cos(coordinates[5]), np.sin(coordinates[5])
        wanted = self.centring(coordinates, rates)
        wanted[:3] += (cos * x - sin * y, sin * x + cos * y, z)
        wanted[3:] += _TURN_FREQUENCY**2 * (self._tilt + self._turned)
        # The lean's rate is not fed forward, which would overshoot its limit.
        wanted[3:] += 2 * _TURN_FREQUENCY * self._turn_rate
        # No harder than a critically damped spring that is anchored at the end of the travel would pull.
        ends = _CUSHION * np.array([-self._travel, self._travel]) - (coordinates - self._home)
        least, most = _CUSHION_FREQUENCY**2 * ends - 2 * _CUSHION_FREQUENCY * rates
        return np.clip(np.clip(wanted, least, most), -self._greatest, self._greatest)

    def centring(self, coordinates: Array, rates: Array) -> Array:
        """The critically damped pull back to home."""
        frequencies = np.repeat([self._tuning.frequency, _TURN_FREQUENCY], 3)
        return -(frequencies**2) * (coordinates - self._home) - 2 * frequencies * rates

    def _lean(self, force: Array, seconds: float) -> None:
        tuning = self._tuning
        self._sustained += -np.expm1(-seconds * tuning.tilt_frequency) * (force - self._sustained)
        # Rolling right side down is felt as a push to the left, and pitching nose up as a push forward.
        angles = np.arcsin(np.clip(self._sustained[[1, 0, 2]] * (1, -1, 0) / self._gravity, -1, 1))
        gap = np.clip(angles, -_TILT * self._travel[3:], _TILT * self._travel[3:]) - self._tilt
        fastest = seconds * tuning.tilt_rate
        self._tilt += np.clip(-np.expm1(-seconds * tuning.tilt_frequency) * gap, -fastest, fastest)
