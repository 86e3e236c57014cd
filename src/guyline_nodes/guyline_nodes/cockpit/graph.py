"""What a `cockpit` section changes in a cable robot's graph."""

from dataclasses import replace

from guyline_nodes.graph import NodeSpec, RobotGraph, Setup


def with_cockpit(graph: RobotGraph, setup: Setup) -> RobotGraph:
    motion = NodeSpec("motion", "cockpit_motion", {"pilot": setup.pilot} if setup.pilot else {})
    return replace(
        graph,
        control=[motion if spec.name == "motion" else spec for spec in graph.control],
        demo=NodeSpec("demo", "ride", {"ride": setup.ride}) if setup.ride else graph.demo,
        panels=[*graph.panels, "cockpit"],
    )
