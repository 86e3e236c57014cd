"""Between the platform and its winches. A winch's position is the unstretched length paid out, less its `offset`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from guyline.arrays import Array
from guyline.cable.catenary import hang, sag_floor
from guyline.cable.forward import PoseResult, solve_pose
from guyline.cable.geometry import CableGeometry, cable_geometry
from guyline.cable.model import CableRobot
from guyline.cable.tension import solve_tensions
from guyline.drives.layout import lag_response
from guyline.errors import Refusal
from guyline.pose import Pose, State, displaced

JOINABLE = 0.01  # of the robot's size: the widest gap between a winch and its first target that is closed gently


@dataclass(frozen=True, eq=False)
class WinchTargets:
    """Per winch: metres paid out, and the newtons that its cables pull with together."""

    positions: Array
    efforts: Array


def winch_targets(
    robot: CableRobot, geometry: CableGeometry, tensions: Array, eased: Callable[[Array], Array] = np.asarray
) -> WinchTargets:
    """What the winches must hold for the cables of `geometry` to pull with `tensions`.

    `eased` may alter the allowance for the turn of a platform whose cables share winches.
    """
    cables = hang(robot, geometry, tensions)
    lengths = cables.rest_lengths
    if len(robot.pairing):
        lengths = lengths - eased(_equalising(robot, geometry, tensions, robot.pairing @ lengths))
    return WinchTargets(per_winch(robot, lengths) - robot.winch_offsets, robot.winding @ cables.anchor_tension)


def _equalising(robot: CableRobot, geometry: CableGeometry, tensions: Array, differences: Array) -> Array:
    """Cables on one winch are equally long, so the platform turns a little. This is what that takes off each length.

    Taut cables resist a turn as a pendulum does, even without stretching, and so shift load between themselves. Under
    shallow cables that outweighs their stiffness, and leaving it out would misplace the platform by decimetres.
    """
    arms = np.vstack([geometry.arms, robot.home.rotation @ robot.com])
    forces = np.vstack([tensions[:, None] * geometry.directions, robot.mass * robot.gravity])
    righting = np.vstack([np.zeros((3, 3)), arms.T @ forces - (arms * forces).sum() * np.eye(3)])
    springs = robot.assumed_stiffness / (geometry.lengths + robot.lead)
    # The unknowns are the turn, in a unit so large that the smallest answer ignores it, and each cable's extra stretch.
    taken = np.hstack([1e3 * geometry.wrenches[:, 3:], np.eye(len(springs))])
    balance = np.hstack([1e3 * righting, geometry.wrenches.T * springs])[robot.balanced_axes] / springs.mean()
    equations = np.vstack([balance, robot.pairing @ taken])
    return taken @ np.linalg.lstsq(equations, np.append(np.zeros(len(balance)), differences), rcond=1e-12)[0]


def holding_targets(robot: CableRobot, pose: Pose, wrench: Array | None = None) -> WinchTargets:
    """The targets that hold the platform still. Raises Refusal where the cables cannot."""
    result = solve_tensions(robot, pose, wrench=wrench)
    if not result.feasible or result.tensions is None:
        raise Refusal(f"the cables of {robot.name} cannot hold it at {pose.vector.round(3).tolist()}: {result.reason}")
    return winch_targets(robot, cable_geometry(robot, pose), result.tensions)


def per_winch(robot: CableRobot, values: Array) -> Array:
    """The mean over each winch's cables."""
    return robot.winding @ values / robot.winding.sum(axis=1)


def per_cable(robot: CableRobot, efforts: Array) -> Array:
    """Each cable's even share of its winch's effort; a winch cannot tell how its cables really split it."""
    return np.maximum(efforts / robot.winding.sum(axis=1), 0.0) @ robot.winding


def measured_pose(
    robot: CableRobot, positions: Array, efforts: Array, last: Pose | None, tolerance: float | None = None
) -> PoseResult:
    """The pose from what the winches report, allowing for stretch and sag. `last` is the previous answer."""
    paid_out = (positions + robot.winch_offsets) @ robot.winding
    tensions = per_cable(robot, efforts)
    if not robot.sags:
        stretched = paid_out + (paid_out + robot.lead) * tensions / robot.stiffness
        return solve_pose(robot, stretched, guess=last, tolerance=tolerance)
    # Sag depends on the pose, so a cold start goes round until the pose has settled.
    start = last or solve_pose(robot, paid_out, tolerance=robot.size).pose or robot.home
    for _ in range(1 if last else 5):
        geometry = cable_geometry(robot, start)
        floor = np.maximum(sag_floor(robot, geometry), 1e-9)
        chord = np.maximum(tensions, floor)
        chord = np.maximum(chord + tensions - hang(robot, geometry, chord).anchor_tension, floor)
        taut = paid_out + geometry.lengths - hang(robot, geometry, chord).rest_lengths
        result = solve_pose(robot, taut, guess=start, tolerance=tolerance)
        start = result.pose or start
    return result


class WinchCommander:
    """Turns setpoints, one every `period` seconds, into commands that lagging winches follow without a jump."""

    JOIN_SECONDS = 0.5
    TURN_SECONDS = 0.2

    def __init__(self, robot: CableRobot, period: float) -> None:
        self._robot, self._period = robot, period
        self._response = lag_response(period, [winch.lag for winch in robot.winches])
        self._leeway = 0.0
        self._last: Array | None = None
        self._stretch: Array | None = None
        self._turn: tuple[Array, Array] | None = None
        self._offset = np.zeros(len(robot.winches))

    def restart(self) -> None:
        """Join the next setpoint smoothly from wherever the winches are then."""
        self._last = self._stretch = self._turn = None

    def command(self, state: State, tensions: Array, measured: Array) -> WinchTargets:
        """The next command. Raises Refusal for a setpoint that the winches cannot follow from where they are."""
        robot, period = self._robot, self._period
        ahead = cable_geometry(robot, displaced(state.pose, period * state.twist + period**2 / 2 * state.accel))
        return self.command_cables(cable_geometry(robot, state.pose), ahead.lengths, tensions, measured)

    def command_cables(self, geometry: CableGeometry, ahead: Array, tensions: Array, measured: Array) -> WinchTargets:
        """`command`, from how the cables run now and the lengths that they will have one period `ahead`."""
        robot, period = self._robot, self._period
        spans, travel = per_winch(robot, geometry.lengths), per_winch(robot, ahead - geometry.lengths)
        # A few setpoints may be lost on the way. Any other step is joined from where the winches are.
        if self._last is not None and (np.abs(spans - self._last) > 10 * np.abs(travel).max() + self._leeway).any():
            self.restart()
        targets = winch_targets(robot, geometry, tensions, self._eased_turn)
        self._require_near(targets.positions, measured)
        self._leeway = 10 * np.abs(travel).max() + 1e-4
        stretch = spans - targets.positions
        if self._stretch is not None:
            travel -= stretch - self._stretch
        positions = targets.positions + travel / self._response + self._offset
        self._offset = self._offset * np.exp(-period / self.JOIN_SECONDS)
        self._last, self._stretch = spans, stretch
        return WinchTargets(positions, targets.efforts)

    def _eased_turn(self, allowance: Array) -> Array:
        """The platform's inertia delays its turn. In a sharp stop, winches that did not wait for it would slacken."""
        share, (once, twice) = 1 - np.exp(-self._period / self.TURN_SECONDS), self._turn or (allowance, allowance)
        once = once + share * (allowance - once)
        self._turn = once, twice + share * (once - twice)
        return self._turn[1]

    def _require_near(self, positions: Array, measured: Array) -> None:
        if self._last is None:
            self._offset = measured - positions
        # Joining allows a small gap. Later, only a winch that has stopped following opens a large one.
        gap, allowed = np.abs(measured - positions), (JOINABLE if self._last is None else 0.1) * self._robot.size
        for index in np.flatnonzero(~(gap <= allowed)):
            self.restart()
            raise Refusal(f"the setpoint would make winch {self._robot.winches[index].name} jump {gap[index]:.3f} m")
