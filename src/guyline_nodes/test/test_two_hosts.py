"""The robot and the operator's post on two hosts, made of network namespaces joined by one virtual cable."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import two_hosts

ADDRESSES = {"robot": "192.0.2.1", "post": "192.0.2.2"}


def ip(*words):
    return subprocess.run(["ip", *words], check=True, capture_output=True)


@pytest.fixture
def hosts():
    names = {role: f"guyline-{role}-{os.getpid()}" for role in ADDRESSES}
    if not shutil.which("ip") or not shutil.which("unshare"):
        pytest.skip("needs iproute2 and unshare")
    try:
        ip("netns", "add", names["robot"])
    except subprocess.CalledProcessError:
        pytest.skip("needs the right to make network namespaces")
    try:
        ip("netns", "add", names["post"])
        ip(
            "link",
            "add",
            "link0",
            "netns",
            names["robot"],
            "type",
            "veth",
            "peer",
            "name",
            "link0",
            "netns",
            names["post"],
        )
        for role, name in names.items():
            ip("-n", name, "address", "add", f"{ADDRESSES[role]}/24", "dev", "link0")
            for device in ("lo", "link0"):
                ip("-n", name, "link", "set", device, "up")
        yield names
    finally:
        for name in names.values():
            subprocess.run(["ip", "netns", "delete", name], check=False, capture_output=True)


def start(host, role):
    # Its own /dev/shm too, or DDS could go round the cable through shared memory.
    script = 'mount -t tmpfs tmpfs /dev/shm && exec "$@"'
    command = ["ip", "netns", "exec", host, "unshare", "--mount", "sh", "-c", script, "sh"]
    return subprocess.Popen(
        [*command, sys.executable, Path(two_hosts.__file__), role],
        env=os.environ | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"},
        stdout=subprocess.PIPE,
        stdin=subprocess.PIPE,
        text=True,
    )


def test_cutting_the_link_mid_move_stops_the_robot_within_half_a_second(hosts):
    robot, post = start(hosts["robot"], "robot"), start(hosts["post"], "post")
    try:
        assert robot.stdout.readline() == "at full speed\n"
        ip("-n", hosts["post"], "link", "set", "link0", "down")
        outcome = json.loads(robot.communicate("cut\n", timeout=120)[0])
    finally:
        for process in (robot, post):
            process.kill()
            process.communicate()
    assert outcome["speed"] == pytest.approx(0.5, abs=0.01)
    assert "operator: silent" in outcome["reason"]
    assert outcome["seconds_to_stop"] <= 0.5
    assert outcome["min_tension"] > 10
