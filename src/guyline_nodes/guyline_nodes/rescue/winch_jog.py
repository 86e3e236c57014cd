"""The `winch_jog` topic: speeds of single winches, which hold only while they keep coming."""

import numpy as np
from sensor_msgs.msg import JointState

from guyline.arrays import Array, finite_vector
from guyline.errors import InputError, unknown_name
from guyline_nodes.commander import Commander
from guyline_nodes.jog import HeldInput


class WinchJogInput(HeldInput):
    """`value` is the metres per second that each winch should pay out."""

    def __init__(self, node: Commander) -> None:
        self._joints = [winch.joint for winch in node.robot.winches]
        super().__init__(node, JointState, "winch_jog", self._rates, len(self._joints))

    def _rates(self, message: JointState) -> Array:
        rates, given = np.zeros(len(self._joints)), finite_vector(message.velocity, len(message.name), "velocity")
        for name, rate in zip(message.name, given, strict=True):
            if name not in self._joints:
                raise InputError(unknown_name("joint", name[:40], self._joints))
            rates[self._joints.index(name)] = rate
        return rates
