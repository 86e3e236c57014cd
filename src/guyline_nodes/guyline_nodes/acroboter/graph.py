"""The nodes of an ACROBOTER."""

from guyline.acroboter.model import Acroboter
from guyline_nodes.graph import NodeSpec, RobotGraph, Setup


def acroboter_graph(robot: Acroboter, setup: Setup) -> RobotGraph:
    return RobotGraph(
        control=[NodeSpec(name, f"acroboter_{name}") for name in ("motion", "kinematics", "fans")],
        simulator=NodeSpec("simulator", "acroboter_simulator"),
        demo=NodeSpec("demo", "acroboter_demo"),
        panels=["stop", "goal", "tensions"],
    )
