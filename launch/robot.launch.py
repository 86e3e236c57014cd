"""Brings up one robot: `ros2 launch guyline_bringup robot.launch.py robot:=vehicle_sim`."""

from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from guyline.description import robot_urdf
from guyline.errors import InputError
from guyline.formats.robot_file import load_robot
from guyline.joystick.mapping import DEFAULT_JOYSTICK, load_joystick
from guyline_nodes.graph import DRIVES, REMAPPINGS, Setup, absolute_namespace, node_specs

SHARE = Path(__file__).resolve().parent.parent
SWITCH = ["true", "false"]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("robot", description="A shipped robot's name, or the path of a robot file."),
            DeclareLaunchArgument("drives", default_value="sim", choices=list(DRIVES), description="What to drive."),
            DeclareLaunchArgument("rviz", default_value="true", choices=SWITCH, description="Start RViz."),
            DeclareLaunchArgument("view", default_value="false", choices=SWITCH, description="Serve the browser view."),
            DeclareLaunchArgument(
                "joy", default_value="false", description="Read a joystick: true, a mapping's name, or its path."
            ),
            DeclareLaunchArgument("demo", default_value="false", choices=SWITCH, description="Play the demo once."),
            DeclareLaunchArgument("record", default_value="", description="Record a bag into this new folder."),
            DeclareLaunchArgument("namespace", default_value="", description="The ROS namespace of every node."),
            OpaqueFunction(function=_actions),
        ]
    )


def _actions(context: LaunchContext) -> list[Any]:
    chosen = context.launch_configurations
    on = {name for name, value in chosen.items() if value == "true"}
    joystick = DEFAULT_JOYSTICK if chosen["joy"] in SWITCH else chosen["joy"]
    setup = Setup(
        chosen["robot"], chosen["drives"], demo="once" if "demo" in on else "", view="view" in on, joystick=joystick
    )
    if setup.drives != "sim":
        raise InputError(f"drives:={setup.drives} needs ros2_control plugins, which guyline does not have yet")
    robot, namespace = load_robot(setup.robot), absolute_namespace(chosen["namespace"])

    def node(package: str, executable: str, parameters: dict[str, Any], **options: Any) -> Node:
        # Without a type, launch would read text such as a URDF as YAML.
        typed = {key: ParameterValue(v, value_type=str) if isinstance(v, str) else v for key, v in parameters.items()}
        return Node(
            package=package,
            executable=executable,
            namespace=namespace,
            parameters=[{"use_sim_time": setup.drives == "sim"} | typed],
            remappings=REMAPPINGS,
            output="screen",
            **options,
        )

    actions = [node("guyline_nodes", spec.executable, spec.parameters, name=spec.name) for spec in node_specs(setup)]
    model = {"robot_description": robot_urdf(robot), "publish_frequency": 50.0}
    actions.append(node("robot_state_publisher", "robot_state_publisher", model))
    if "rviz" in on:
        actions.append(node("rviz2", "rviz2", {}, arguments=["-d", str(SHARE / "rviz" / f"{robot.kind}.rviz")]))
    if chosen["joy"] != "false":
        actions.append(node("joy", load_joystick(joystick, robot.kind).driver, {}))
    if chosen["record"] not in ("", "false"):
        topics = f"^({namespace.rstrip('/')}/.*|/diagnostics)$"
        folder = [] if "record" in on else ["--output", chosen["record"]]
        actions.append(ExecuteProcess(cmd=["ros2", "bag", "record", *folder, "--regex", topics], output="screen"))
    return actions
