"""Faults in the middle of a move, with every node in its own process.

Each case must end in a named state, with no jump in the winch commands and no dead node, and then recover.
"""

import sys
from pathlib import Path

import pytest
from geometry_msgs.msg import PoseStamped
from rclpy.qos import QoSProfile
from std_msgs.msg import Empty, Float64, String

import faulty_simulator
from bad_messages import bad_versions, inputs_of
from guyline import Pose
from guyline_msgs.action import MoveToPose
from guyline_nodes.base import LATCHED
from guyline_nodes.cable.topics import POSITION_COMMANDS
from guyline_nodes.conversions import pose_to_msg
from guyline_nodes.graph import Setup, node_specs
from live_graph import ProcessGraph

SPECS = {spec.name: spec for spec in node_specs(Setup("vehicle_sim"))}
ROLES = ["simulator", "motion", "tension", "kinematics", "supervisor"]
# At the 0.2 m/s of these moves a command advances 1 mm a period, and leads its winch by 5 mm at most.
JUMP = 0.008
# This matches every subscription, the latched ones too.
KEPT = QoSProfile(depth=10, durability=LATCHED.durability)


class Rig(ProcessGraph):
    def launch(self, name):
        launcher = {"launcher": [sys.executable, Path(faulty_simulator.__file__)]} if name == "simulator" else {}
        # Long enough that a busy test machine is not taken for a dead node.
        self.spawn(SPECS[name], **launcher, silence_timeout=2.0)

    def move(self, height, speed=0.15):
        duration = max(abs(height - self.truth[-1].pose.position.z) / speed, 1.0)
        goal = MoveToPose.Goal(pose=pose_to_msg(Pose.from_vector([0, 0, height, 0, 0, 0])), duration=duration)
        return self.send(MoveToPose, "move_to_pose", goal)

    def start_moving(self):
        height = self.truth[-1].pose.position.z
        sent = self.move(height + (0.25 if height < 1.5 else -0.25))
        self.until(lambda: abs(self.truth[-1].pose.position.z - height) > 0.03)
        return sent

    def expect_fault(self, *causes):
        self.until(lambda: self.safety.state == "fault")
        assert any(cause in self.safety.reason for cause in causes), self.safety.reason

    def recover(self):
        self.until(lambda: self.reset() and self.activity == "idle")
        # DDS connects a restarted node's topics one by one, so see that commands reach the drives again.
        self.receipts.clear()
        self.until(lambda: len(self.receipts) > 20)
        height = self.truth[-1].pose.position.z + 0.02
        sent = self.move(height)
        self.until(lambda: sent.done)
        assert sent.result.success, sent.result.message
        self.until(lambda: abs(self.truth[-1].pose.position.z - height) < 1e-3)
        assert [name for name, process in self.processes.items() if process.poll() is not None] == []

    def largest_step(self):
        self.steps.clear()
        self.until(lambda: len(self.steps) > 1)
        return self.steps[-1].data


@pytest.fixture(scope="module")
def running():
    rig = Rig().attach()
    try:
        for name in ROLES:
            rig.launch(name)
        rig.steps = rig.listen(Float64, "largest_step")
        rig.truth = rig.listen(PoseStamped, "plant/pose")
        rig.receipts = rig.listen(Empty, "command_received")
        rig.inject = rig.publisher(String, "inject")
        rig.until(lambda: rig.truth and rig.activities and rig.activity == "idle")
        yield rig
    finally:
        rig.close()


@pytest.fixture
def rig(running):
    running.inject.publish(String(data="new case"))
    running.until(lambda: running.reset() and running.activity == "idle")
    return running


@pytest.mark.parametrize("name", ROLES[1:])
def test_a_node_is_killed_and_restarted(rig, name):
    rig.start_moving()
    rig.processes[name].kill()
    if name == "supervisor":
        rig.until(lambda: rig.activity in ("halted", "idle"))
    else:
        rig.expect_fault(f"{name}: silent", "from its setpoint", "slack")
    rig.processes[name].wait()
    heard = len(rig.verdicts), len(rig.activities)
    rig.launch(name)
    rig.until(lambda: len(rig.verdicts) > heard[0] + 5 and (name != "motion" or len(rig.activities) > heard[1]))
    rig.until(lambda: rig.activity == "halted" and rig.safety.state == "fault")
    rig.recover()
    assert 0 < rig.largest_step() < JUMP


def test_the_drives_die_and_come_back_somewhere_else(rig):
    rig.start_moving()
    rig.processes["simulator"].kill()
    rig.expect_fault("drives: silent")
    rig.processes["simulator"].wait()
    rig.truth.clear()
    rig.launch("simulator")
    rig.until(lambda: rig.truth and rig.activity == "halted" and rig.inject.get_subscription_count())
    rig.recover()
    assert rig.truth[0].pose.position.z == pytest.approx(1.5, abs=0.005)
    assert 0 < rig.largest_step() < JUMP


@pytest.mark.parametrize(
    ("fault", "causes"),
    [
        ("frozen encoder", ["fit no pose"]),
        ("broken cable", ["slack: c7"]),
        ("doubled payload", ["slack", "overload", "fit no pose"]),
        ("NaN reading", ["not a finite number"]),
        ("joint missing", ["winch_c9 is missing"]),
    ],
)
def test_a_fault_of_the_machine_stops_it_until_it_is_mended(rig, fault, causes):
    sent = rig.start_moving()
    rig.inject.publish(String(data=fault))
    rig.expect_fault(*causes)
    rig.until(lambda: sent.done and rig.activity == "halted")
    assert not sent.result.success
    assert not rig.reset()
    rig.inject.publish(String())
    rig.recover()
    assert 0 < rig.largest_step() < JUMP


@pytest.mark.parametrize("oddity", ["joints reordered", "time jumps back", "competing goal"])
def test_what_is_harmless_does_not_disturb_a_move(rig, oddity):
    sent = rig.start_moving()
    rig.inject.publish(String(data=oddity))
    rival = rig.move(1.0) if oddity == "competing goal" else None
    rig.until(lambda: sent.done)
    assert sent.result.success, sent.result.message
    assert rival is None or "not idle" in rival.result.message
    assert rig.safety.state == "ready"
    assert 0 < rig.largest_step() < JUMP


def test_nan_and_wrong_lengths_on_every_input(rig):
    joints = [f"winch_c{number}" for number in range(1, 10)]
    inputs = inputs_of(rig.node, ROLES)
    assert {"/setpoint", "/cable_setpoint", "/joint_states", "/pose", "/jog", f"/{POSITION_COMMANDS}"} <= set(inputs)
    publishers = [(rig.publisher(kind, topic, KEPT), kind) for topic, kind in inputs.items() if topic != "/inject"]
    sent = rig.start_moving()
    for publisher, kind in publishers:
        for message in bad_versions(kind, joints):
            publisher.publish(message)
    rig.expect_fault("finite", "expected", "values of")
    rig.until(lambda: sent.done)
    for publisher, _ in publishers:
        rig.node.destroy_publisher(publisher)
    rig.recover()
    assert 0 < rig.largest_step() < JUMP
