"""The `winch_jog` topic: speeds of single winches, which hold only while they keep coming."""

import numpy as np
from sensor_msgs.msg import JointState

from guyline.arrays import Array, finite_vector
from guyline.errors import InputError, unknown_name
from guyline_nodes.commander import Commander
from guyline_nodes.jog import JogInput


class WinchJogInput(JogInput):
    """`twist` is here the metres per second that each winch should pay out."""

    def __init__(self, node: Commander) -> None:
        self._joints = [winch.joint for winch in node.robot.winches]
        super().__init__(node, JointState, "winch_jog", len(self._joints))

    def read(self, message: JointState) -> Array:
        rates = np.zeros(len(self._joints))
        for name, rate in zip(
            message.name, finite_vector(message.velocity, len(message.name), "velocity"), strict=True
        ):
            if name not in self._joints:
                raise InputError(unknown_name("joint", name[:40], self._joints))
            rates[self._joints.index(name)] = rate
        return rates
