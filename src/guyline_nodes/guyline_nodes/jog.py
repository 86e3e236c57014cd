"""The `jog` topic: a velocity that holds only while it keeps coming."""

import numpy as np
from geometry_msgs.msg import TwistStamped

from guyline_nodes.commander import IDLE, Commander
from guyline_nodes.conversions import require_world, six_from_msg

TIMEOUT = 0.2  # seconds


class JogInput:
    """`twist` is what the operator asks for, in the world frame, and zero when they have gone quiet.

    After a stop, or while something else has the robot, a held stick counts for nothing until it has been let go.
    """

    def __init__(self, node: Commander) -> None:
        self._node = node
        self.twist = np.zeros(6)
        self._armed, self._silence = True, TIMEOUT
        node.subscribe(TwistStamped, "jog", self._on_jog)

    def disarm(self) -> None:
        self.twist, self._armed = np.zeros(6), False

    def age(self, elapsed: float) -> None:
        """Call once a control period."""
        self._silence += elapsed
        if self._silence > TIMEOUT:
            self.twist, self._armed = np.zeros(6), True
            self.limited("")
        elif self._node.activity not in (IDLE, "jogging") and self.twist.any():
            self.disarm()

    def limited(self, reason: str) -> None:
        """Tell the operator why the robot is holding back, or with no reason that it is not."""
        if reason:
            self._node.health.warn("jog limit", f"jogging is held back: {reason}")
        else:
            self._node.health.clear("jog limit")

    def _on_jog(self, message: TwistStamped) -> None:
        self.twist, self._silence = np.zeros(6), 0.0
        require_world(message.header)
        twist = six_from_msg(message.twist, "twist")
        self._armed = self._armed or not twist.any()
        self.twist = twist * self._armed
