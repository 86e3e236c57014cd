"""Chooses the tensions for each setpoint, and answers questions about others."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from guyline.cable.geometry import cable_geometry
from guyline.cable.loads import platform_load
from guyline.cable.tension import solve_tensions, tensions_for
from guyline.errors import InputError, Refusal, unknown_name
from guyline_msgs.msg import Setpoint
from guyline_msgs.srv import Tensions
from guyline_nodes.base import STREAM, RobotNode
from guyline_nodes.cable.calibrated import Calibrated
from guyline_nodes.cable.setpoints import setpoint_stream
from guyline_nodes.conversions import require_world, six_from_msg, state_from_msg

# Only these two are continuous along a path and find tensions wherever there are any.
CONTROL_METHODS = ("least-norm", "preferred")
# A setpoint between two that were checked may be just outside the margin, which is what the margin is for.
_MARGINS = (1.0, 0.9, 0.5, 0.0)


class TensionNode(RobotNode):
    def __init__(self, kind: str = "cable", **options: Any) -> None:
        super().__init__("tension", kind, **options)
        self._method = self.parameter("method", CONTROL_METHODS[0], "least-norm or preferred.")
        if self._method not in CONTROL_METHODS:
            raise InputError(unknown_name("method", self._method, CONTROL_METHODS))
        self._setpoints = setpoint_stream(self, "setpoint")
        self._publisher = self.create_publisher(Setpoint, "cable_setpoint", STREAM)
        self.subscribe(Setpoint, "setpoint", self._on_setpoint)
        self.serve(Tensions, "tensions", self._solve, verdict="feasible")
        self._calibration = Calibrated(self, self._prepare)
        self._prepare()

    def _prepare(self) -> None:
        margin = self.robot.tension_margin
        self._by_margin = [replace(self.robot, tension_margin=share * margin).in_operation() for share in _MARGINS]

    def _on_setpoint(self, message: Setpoint) -> None:
        self._setpoints.note()
        require_world(message.header)
        state = state_from_msg(message)
        if message.calibration != self._calibration.revision:
            return  # A calibration is on its way to one of the two nodes. Until then the winches hold still.
        geometry = cable_geometry(self.robot, state.pose)
        load = platform_load(self.robot, state, six_from_msg(message.wrench, "wrench"))
        for robot in self._by_margin:
            result = tensions_for(robot, geometry, load, self._method)
            if result.feasible and result.tensions is not None:
                message.tensions = result.tensions.tolist()
                self._publisher.publish(message)
                return
        raise Refusal(f"the winches are holding still, because {result.reason}")

    def _solve(self, request: Tensions.Request, response: Tensions.Response) -> None:
        response.names = list(self.robot.names)
        state = state_from_msg(request)
        self.robot.require_reachable(state.pose)
        if not len(set(request.fixed_names)) == len(request.fixed_names) == len(request.fixed_tensions):
            raise InputError("fixed_names must be distinct, with one of fixed_tensions for each")
        fixed = dict(zip(request.fixed_names, request.fixed_tensions, strict=True))
        wrench = six_from_msg(request.wrench, "wrench")
        result = solve_tensions(self.robot, state, method=request.method or None, wrench=wrench, fixed=fixed)
        response.tensions = [] if result.tensions is None else result.tensions.tolist()
        if not result.feasible:
            raise Refusal(result.reason)
