"""Every node that can run as its own process. setup.py reads this too, so it imports nothing."""

NODES = {
    "description": "guyline_nodes.description:DescriptionNode",
    "teleop": "guyline_nodes.teleop.node:TeleopNode",
    "view": "guyline_nodes.view.node:ViewNode",
    # Cable robots
    "demo": "guyline_nodes.cable.demo:DemoNode",
    "kinematics": "guyline_nodes.cable.kinematics:KinematicsNode",
    "motion": "guyline_nodes.cable.motion:MotionNode",
    "simulator": "guyline_nodes.cable.simulator:SimulatorNode",
    "tension": "guyline_nodes.cable.tension:TensionNode",
    "workspace": "guyline_nodes.cable.workspace:WorkspaceNode",
}
