"""The nodes of a cable robot."""

from guyline.cable.model import CableRobot
from guyline_nodes.graph import NodeSpec, RobotGraph, Setup


def cable_graph(robot: CableRobot, setup: Setup) -> RobotGraph:
    return RobotGraph(
        control=[NodeSpec(name, name) for name in ("motion", "tension", "kinematics", "workspace")],
        simulator=NodeSpec("simulator", "simulator"),
        demo=NodeSpec("demo", "demo"),
        panels=["stop", "goal", "tensions"],
    )
