"""The cable robots' simulator as a process, with a topic on which a test breaks things."""

import sys

from std_msgs.msg import Empty, Float64, String

from guyline_nodes import catalog, process
from guyline_nodes.base import LATCHED
from guyline_nodes.cable.simulator import SimulatorNode


class FaultySimulator(SimulatorNode):
    def __init__(self, **options):
        super().__init__(**options)
        self.fault, self.frozen = "", None
        self.largest_step = 0.0
        self.steps = self.create_publisher(Float64, "largest_step", LATCHED)
        self.every(0.05, lambda: self.steps.publish(Float64(data=self.largest_step)))
        self.receipts = self.create_publisher(Empty, "command_received", 1)
        self.subscribe(String, "inject", self.inject)
        self.send, self._joint_publisher.publish = self._joint_publisher.publish, self.publish_readings

    def _on_positions(self, message):
        """Jumps are measured here, where the drives would feel them."""
        previous = self.commands
        super()._on_positions(message)
        self.receipts.publish(Empty())
        self.largest_step = max(self.largest_step, float(abs(self.commands - previous).max()))

    def inject(self, message):
        self.largest_step *= message.data != "new case"
        self.fault, self.frozen = message.data, self.plant.paid_out[0]
        self.plant.stiffness[6] = 0.0 if self.fault == "broken cable" else self.robot.stiffness[6]
        self.plant.wrench[2] = -9.81 * self.robot.mass * (self.fault == "doubled payload")
        if self.fault == "time jumps back":
            self._steps = 0

    def publish_readings(self, message):
        columns = [list(column) for column in (message.name, message.position, message.velocity, message.effort)]
        if self.fault == "frozen encoder":
            columns[1][0] = self.frozen
        elif self.fault == "NaN reading":
            columns[1][3] = float("nan")
        elif self.fault == "joints reordered":
            columns = [column[::-1] for column in columns]
        elif self.fault == "joint missing":
            columns = [column[:-1] for column in columns]
        name, position, velocity, effort = columns
        self.send(type(message)(header=message.header, name=name, position=position, velocity=velocity, effort=effort))


if __name__ == "__main__":
    catalog.NODES["simulator"] = "__main__:FaultySimulator"
    process.main(sys.argv[1:])
