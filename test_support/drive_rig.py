"""The plugins' plain C++ in a process of its own, in lockstep with an emulator and a plant."""

import json
import subprocess

import numpy as np

from guyline.drives.control import motor_parameters
from guyline.drives.layout import TRUNK
from guyline.drives.odrive_emulator import ODriveEmulator
from guyline.drives.trunk_emulator import TrunkEmulator


class Refused(Exception):
    pass


class Bench:
    def __init__(self, program):
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, *words, **parameters):
        print(*words, *(f"{key}={value}" for key, value in parameters.items()), file=self.process.stdin, flush=True)
        answer = json.loads(self.process.stdout.readline())
        assert answer["allocations"] == 0, "read or write allocated"
        if answer["refusal"]:
            raise Refused(answer["refusal"])
        return answer

    def close(self):
        self.process.communicate()
        assert self.process.returncode == 0, "a sanitizer found a fault"


class Servos:
    """Joints that follow their targets with a lag and a top speed, under loads that a test sets."""

    def __init__(self, layout):
        joints, self._period = layout.joints, 1 / layout.rate
        self.paid_out = np.array([joint.start for joint in joints])
        self.speeds, self.efforts = np.zeros(len(joints)), np.array([joint.holding for joint in joints])
        self.top_speeds = np.array([joint.speed for joint in joints])
        self._response = 1 - np.exp(-self._period / np.maximum([joint.lag for joint in joints], 1e-9))

    def step(self, targets):
        wanted = self._response * (targets - self.paid_out) / self._period
        self.speeds = np.clip(wanted, -self.top_speeds, self.top_speeds)
        self.paid_out = self.paid_out + self._period * self.speeds


class Rig:
    def __init__(self, bench, drives, folder, plant=None):
        self.bench, self.drives, self.folder = bench, drives, folder
        self.period, self.is_trunk = 1 / drives.layout.rate, drives.layout.plugin == TRUNK
        self.plant = plant or Servos(drives.layout)
        self.state_file = folder / "state" / "robot.state"
        self.start = self.plant.paid_out.copy()
        self.emulator, self.fault, self.readings = None, "", None
        self.power_up()

    def power_up(self):
        if self.emulator:
            self.emulator.close()
        self.emulator = (TrunkEmulator if self.is_trunk else ODriveEmulator)(self.drives, self.folder / "bus")
        self.emulator.report(self.plant.paid_out, self.plant.speeds, self.plant.efforts, self.period)

    def load(self, homing="home", bus=None, **first_joint):
        bus = bus or f"unix:{self.folder}/bus"
        self.bench.ask("hardware drives", bus=bus, homing=homing, state_file=self.state_file, timeout=0.25)
        self.emulator.serve()
        for index, motor in enumerate(self.drives.motors):
            self.bench.ask("joint", motor.joint.name, **motor_parameters(motor) | ({} if index else first_joint))
        self.bench.ask("trunk" if self.is_trunk else "odrive")
        return self

    def activate(self):
        self.bench.ask("start")
        for _ in range(100):
            answer = self._step("arm", self.period)
            if answer["armed"][0]:
                return self
        raise Refused(answer["waiting"])

    def cycle(self, positions=np.nan, efforts=np.nan):
        commands = np.column_stack(np.broadcast_arrays(positions, efforts, self.start)[:2])
        answer = self._step("cycle", self.period, *commands.ravel().tolist())
        self.readings = np.reshape(answer["readings"], (-1, 3)).T

    def move(self, speed, seconds, efforts=np.nan):
        """Command every joint on from where it is. Returns how long that went on before a fault."""
        origin = self.plant.paid_out.copy()
        for step in range(1, round(seconds / self.period) + 1):
            self.cycle(origin + speed * step * self.period, efforts)
            if self.fault:
                break
        return step * self.period

    def rest(self, seconds=0.3, positions=None):
        positions = self.emulator.targets.copy() if positions is None else positions
        for _ in range(round(seconds / self.period)):
            self.cycle(positions)

    def _step(self, *words):
        answer = self.bench.ask(*words)
        self.fault, busy = answer["fault"], answer["busy"]
        self.emulator.serve()
        while busy:
            self.emulator.serve()
            busy = self.bench.ask("look")["busy"]
        self.plant.step(self.emulator.targets)
        self.emulator.report(self.plant.paid_out, self.plant.speeds, self.plant.efforts, self.period)
        return answer
