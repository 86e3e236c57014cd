"""The steps of a deployment, as manoeuvres of the motion node."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from std_msgs.msg import String
from std_srvs.srv import Trigger

from guyline.arrays import Array
from guyline.cable.winches import measured_pose
from guyline.errors import Refusal
from guyline.pose import Pose
from guyline.rescue import stages
from guyline.rescue.coverage import calibration_tour
from guyline.rescue.flight import Flight, first_guess
from guyline.rescue.ground import PRELOAD, GroundWinches
from guyline.trajectory.manoeuvres import Manoeuvre
from guyline_msgs.srv import AddSample, SetCalibration, SolveCalibration
from guyline_nodes.base import LATCHED
from guyline_nodes.cable.topics import POSITION_FIX
from guyline_nodes.conversions import xyz
from guyline_nodes.rescue.topics import DEPLOYMENT

if TYPE_CHECKING:
    from guyline_nodes.rescue.motion import RescueMotionNode

_SERVICES = {"clear": Trigger, "add_sample": AddSample, "solve": SolveCalibration, "apply": SetCalibration}
_ANSWER_SECONDS, _SETTLE_SECONDS, _SAMPLE_TRIES = 30.0, 0.8, 5
_GOOD_ENOUGH = 0.01  # of the robot's size, for an anchor's standard deviation
# Of the robot's size: the height above the trailer from which the winches feel their way down.
_LAST_OF_THE_WAY = {True: 0.01, False: 0.035}


class Sequence:
    """`state` is empty until the winches have reported. `ground` drives them while the platform is down."""

    def __init__(self, node: RescueMotionNode) -> None:
        self._node, self.state = node, ""
        self.ground: GroundWinches | None = None
        self.applying = False
        self._publisher = node.create_publisher(String, DEPLOYMENT, LATCHED)
        self._clients = {name: node.create_client(kind, f"calibration/{name}") for name, kind in _SERVICES.items()}

    @property
    def airborne(self) -> bool:
        return self.state in stages.AIRBORNE

    def enter(self, state: str) -> None:
        if state != self.state:
            self.state = state
            self._publisher.publish(String(data=state))
        if self.airborne:
            self.ground = None

    def resume(self, positions: Array, efforts: Array | None) -> None:
        """Start from what the winches say. Cables that are out may be attached, so that is what is assumed."""
        robot = self._node.robot.in_operation()
        ground = GroundWinches(robot, positions, self._node.period)
        if not self.state:
            if efforts is None:
                pose = measured_pose(robot, positions, ground.holding, robot.home).pose
                airborne = pose is not None and pose.position[2] > robot.rescue.trailer[2] + 0.01 * robot.size
            else:
                airborne = efforts.sum() > (1 + PRELOAD) / 2 * ground.holding.sum()
            is_out = (positions > 0.8 * ground.taut).any()
            self.enter(self.hovering if airborne else stages.ATTACH if is_out else stages.STOW)
        self.ground = None if self.airborne else ground

    @property
    def hovering(self) -> str:
        """The state of a platform that is in the air but not operating."""
        return stages.CALIBRATE if self._node.is_calibrated else stages.LIFT

    def perform(self, step: str, flight: Flight) -> Manoeuvre:
        ground, node = self.ground, self._node
        failure, reached = "", step
        if step in (stages.LIFT, stages.CALIBRATE, stages.LAND) and node.daughter and node.daughter.hindrance:
            raise Refusal(node.daughter.hindrance)
        if step == stages.LIFT:
            failure = yield from self._lifting(flight)
        elif step == stages.CALIBRATE:
            failure = yield from self._calibrating(flight)
        elif step == stages.LAND:
            failure, reached = (yield from self._landing(flight)), stages.ATTACH
        elif step != stages.OPERATE:
            assert ground
            if step == stages.ATTACH:
                ground.require_slack("it is not safe to handle")
                if (ground.commands < ground.taut).any():
                    raise Refusal("a cable is too short to reach the platform: pay out again")
            elif step == stages.DETACH:
                ground.require_slack("it is not safe to unhook: land first")
                reached = stages.PAY_OUT
            else:
                moves = {stages.PAY_OUT: ground.paying_out, stages.TENSION: ground.tensioning}
                failure = yield from moves.get(step, ground.winding_in)(flight)
        if not failure:
            self.enter(reached)
        return failure

    def _lifting(self, flight: Flight) -> Manoeuvre:
        node = self._node
        if self.ground:
            self.ground.require_taut()
            self._guess_poles(node.robot.rescue.trailer if node.fix is None else node.fix)
            self.enter(stages.LIFT)
        return (yield from flight.flying(node.robot.home.position[None], node.show_path))

    def _guess_poles(self, position: Array) -> None:
        node = self._node
        guess = first_guess(node.robot.in_operation(), position, *node.winch_readings())
        node.recalibrate(guess, False, Pose(position, guess.home.rotation))

    def _calibrating(self, flight: Flight) -> Manoeuvre:
        node = self._node
        if node.fix is None:
            raise Refusal(
                f"nothing reports the platform's position on {POSITION_FIX}: jog the winches to known points, "
                "and use the calibration services instead"
            )
        self.enter(self.hovering)
        if not node.is_calibrated:
            self._guess_poles(node.fix)
        yield from self._calling("clear", flight)
        for point in calibration_tour(flight.robot, flight.wrench):
            if failure := (yield from flight.flying(point[None], node.show_path)):
                return failure
            yield from self._sampling(flight)
        solved = yield from self._calling("solve", flight)
        worst = max(max(xyz(sigma)) for sigma in solved.sigma)
        if worst > _GOOD_ENOUGH * node.robot.size:
            raise Refusal(f"the poles are known only to {worst:.2f} m: {'; '.join(solved.warnings)}")
        self.applying = True
        try:
            yield from self._calling("apply", flight, SetCalibration.Request(calibration=solved.calibration))
        finally:
            self.applying = False
        node.note = "; ".join([f"the poles are known to {worst * 1e3:.0f} mm", *solved.warnings])
        return ""

    def _sampling(self, flight: Flight) -> Any:
        for tries_left in reversed(range(_SAMPLE_TRIES)):
            yield from flight.pausing(_SETTLE_SECONDS)
            try:
                return (yield from self._calling("add_sample", flight))
            except Refusal:
                if flight.brake_reason or not tries_left:
                    raise

    def _calling(self, name: str, flight: Flight, request: Any = None) -> Any:
        """The platform is at rest meanwhile, so a Refusal may end the step at once."""
        client, waited = self._clients[name], 0.0
        if flight.brake_reason or not client.service_is_ready():
            raise Refusal(flight.brake_reason or f"calibration/{name} is not being served")
        answer = client.call_async(request or _SERVICES[name].Request())
        while not answer.done():
            waited += flight.elapsed
            if flight.brake_reason or waited > _ANSWER_SECONDS:
                client.remove_pending_request(answer)
                raise Refusal(flight.brake_reason or f"calibration/{name} did not answer")
            yield
        if not answer.result().success:
            raise Refusal(answer.result().message)
        return answer.result()

    def _landing(self, flight: Flight) -> Manoeuvre:
        node, robot = self._node, flight.robot
        if self.airborne:
            assert robot.rescue
            x, y, z = robot.rescue.trailer
            low = z + _LAST_OF_THE_WAY[node.is_calibrated] * robot.size
            way = np.array([[x, y, max(flight.coordinates[2], low)], [x, y, low]])
            if failure := (yield from flight.flying(way, node.show_path)):
                return failure
            positions = node.winch_readings()[0]
            self.enter(stages.TENSION)
            node.recalibrate(node.calibration.filed, False, flight.state.pose)
            self.ground = GroundWinches(flight.robot, positions, node.period)
            yield  # for the efforts to be read
        assert self.ground
        return (yield from self.ground.slackening(flight))
