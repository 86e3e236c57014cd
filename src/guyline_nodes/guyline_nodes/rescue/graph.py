"""The nodes of a cable robot whose file has a `rescue` section."""

from dataclasses import replace

from guyline_nodes.graph import NodeSpec, RobotGraph, Setup
from guyline_nodes.rescue.topics import IMAGE, MAP_IMAGE

# Its cables ring at a few hertz, and a deployment takes minutes, so the simulator need not run at the drives' 200 Hz.
SIMULATED_RATE = 50.0


def rescue_graph(cable: RobotGraph, setup: Setup) -> RobotGraph:
    """Any cable robot's graph, with the rescue robot's nodes in the roles that differ."""
    rate = {"rate": SIMULATED_RATE} if setup.drives == "sim" else {}

    def own(spec: NodeSpec) -> NodeSpec:
        return replace(spec, executable=f"rescue_{spec.name}", parameters=spec.parameters | rate)

    control = [own(spec) if spec.name in ("motion", "kinematics") else spec for spec in cable.control]
    return replace(
        cable,
        control=[*control, NodeSpec("mapper", "rescue_mapper")],
        simulator=own(cable.simulator),
        demo=NodeSpec("demo", "rescue_demo"),
        panels=["stop", "rescue", *cable.panels[1:]],
        images=[IMAGE, MAP_IMAGE],
    )
