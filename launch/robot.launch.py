"""Brings up one robot: `ros2 launch guyline_bringup robot.launch.py robot:=vehicle_sim`."""

import time
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from guyline.description import robot_urdf
from guyline.drives.wiring import load_drives
from guyline.formats.bags import STORAGES, require_new
from guyline.formats.robot_file import load_robot
from guyline.formats.yaml_file import read_yaml
from guyline.joystick.mapping import DEFAULT_JOYSTICK, load_joystick
from guyline_nodes.graph import DRIVES, Setup, absolute_namespace, node_specs
from guyline_nodes.launching import Launcher, scratch_folder, switch


def generate_launch_description() -> LaunchDescription:
    argument = DeclareLaunchArgument
    return LaunchDescription(
        [
            argument("robot", description="A shipped robot's name, or the path of a robot file."),
            argument("drives", default_value="sim", choices=list(DRIVES), description="What to drive."),
            argument("homing", default_value="none", description="For real drives: home, or saved."),
            switch("rviz", True, "Start RViz."),
            switch("view", False, "Serve the browser view."),
            switch("browser_commands", False, "Let the browser view command real drives."),
            argument("joy", default_value="false", description="Read a joystick: true, a mapping's name, or its path."),
            switch("demo", False, "Play the demonstration once."),
            argument("ride", default_value="", description="A cockpit's ride to play: a name or a path."),
            argument("pilot", default_value="", description="A cockpit's vehicle to pilot, or outside."),
            argument("record", default_value="false", description="Record a bag: true, or the new folder for it."),
            argument("storage", default_value="mcap", choices=list(STORAGES), description="The bag's storage."),
            argument("namespace", default_value="/", description="The ROS namespace of every node."),
            argument("params", default_value="", description="A ROS parameter file for guyline's nodes."),
            OpaqueFunction(function=_actions),
        ]
    )


def _actions(context: LaunchContext) -> list[Any]:
    chosen, scratch = context.launch_configurations, scratch_folder()
    setup = _setup(chosen, scratch)
    robot, launcher = load_robot(setup.robot), Launcher(absolute_namespace(chosen["namespace"]), setup.simulated)
    files = [Path(chosen["params"])] if chosen["params"] else []
    for file in files:
        # Launch itself would only warn, and go on without the limits that the file sets.
        read_yaml(file)
    nodes = {spec.name: launcher.own_node(spec, *files) for spec in node_specs(setup)}
    emulator = [nodes.pop("emulator")] if "emulator" in nodes else []
    actions = list(nodes.values())
    if setup.rviz:
        actions.append(launcher.rviz(robot))
    if chosen["joy"] != "false":
        actions.append(launcher.node("joy", load_joystick(setup.joystick, robot.kind).driver, {}))
    if setup.drives == "sim":
        return [launcher.state_publisher(robot_urdf(robot)), *actions]
    return [*emulator, *launcher.control(load_drives(setup.robot), setup, chosen["homing"], scratch, then=actions)]


def _setup(chosen: dict[str, str], scratch: Path) -> Setup:
    record = {"false": "", "true": time.strftime("guyline_%Y_%m_%d-%H_%M_%S")}.get(chosen["record"], chosen["record"])
    if record:
        require_new(Path(record))
    return Setup(
        chosen["robot"],
        chosen["drives"],
        demo="once" if chosen["demo"] == "true" else "",
        view=chosen["view"] == "true",
        joystick=DEFAULT_JOYSTICK if chosen["joy"] in ("true", "false") else chosen["joy"],
        browser_commands=chosen["browser_commands"] == "true",
        rviz=chosen["rviz"] == "true",
        ride=chosen["ride"],
        pilot=chosen["pilot"],
        record=record,
        storage=chosen["storage"],
        socket=str(scratch / "bus"),
    )
