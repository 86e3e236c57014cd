"""Every node that can run as its own process. setup.py reads this too, so it imports nothing."""

NODES = {
    "description": "guyline_nodes.description:DescriptionNode",
    "emulator": "guyline_nodes.emulator:EmulatorNode",
    "goal_marker": "guyline_nodes.goal_marker:GoalMarkerNode",
    "recorder": "guyline_nodes.bags.recorder:RecorderNode",
    "still": "guyline_nodes.still:StillNode",
    "teleop": "guyline_nodes.teleop.node:TeleopNode",
    "operator": "guyline_nodes.operator_post:OperatorNode",
    "supervisor": "guyline_nodes.supervisor:SupervisorNode",
    "view": "guyline_nodes.view.node:ViewNode",
    "workspace": "guyline_nodes.workspace:WorkspaceNode",
    # The RoboCrane on its boom
    "boom_demo": "guyline_nodes.boom.demo:BoomDemoNode",
    "boom_kinematics": "guyline_nodes.boom.kinematics:BoomKinematicsNode",
    "boom_motion": "guyline_nodes.boom.motion:BoomMotionNode",
    "boom_simulator": "guyline_nodes.boom.simulator:BoomSimulatorNode",
    # ACROBOTER
    "acroboter_demo": "guyline_nodes.acroboter.demo:DemoNode",
    "acroboter_fans": "guyline_nodes.acroboter.fans:FansNode",
    "acroboter_kinematics": "guyline_nodes.acroboter.kinematics:KinematicsNode",
    "acroboter_motion": "guyline_nodes.acroboter.motion:MotionNode",
    "acroboter_simulator": "guyline_nodes.acroboter.simulator:SimulatorNode",
    # The rescue robot
    "rescue_demo": "guyline_nodes.rescue.demo:RescueDemoNode",
    "rescue_kinematics": "guyline_nodes.rescue.kinematics:RescueKinematicsNode",
    "rescue_mapper": "guyline_nodes.rescue.mapper:MapperNode",
    "rescue_motion": "guyline_nodes.rescue.motion:RescueMotionNode",
    "rescue_simulator": "guyline_nodes.rescue.simulator:RescueSimulatorNode",
    # Cable robots with a cockpit
    "cockpit_motion": "guyline_nodes.cockpit.motion:CockpitMotionNode",
    "ride": "guyline_nodes.cockpit.ride:RideNode",
    # Cable robots
    "calibration": "guyline_nodes.cable.calibration:CalibrationNode",
    "demo": "guyline_nodes.cable.demo:DemoNode",
    "kinematics": "guyline_nodes.cable.kinematics:KinematicsNode",
    "motion": "guyline_nodes.cable.motion:MotionNode",
    "simulator": "guyline_nodes.cable.simulator:SimulatorNode",
    "tension": "guyline_nodes.cable.tension:TensionNode",
    # The elephant-trunk robot
    "derotate": "guyline_nodes.etr.derotate:DerotateNode",
    "etr_demo": "guyline_nodes.etr.demo:DemoNode",
    "etr_kinematics": "guyline_nodes.etr.kinematics:KinematicsNode",
    "etr_motion": "guyline_nodes.etr.motion:MotionNode",
    "etr_simulator": "guyline_nodes.etr.simulator:SimulatorNode",
}
# Those that publish raw video, for which Fast DDS needs more shared memory than it takes by default.
VIDEO_NODES = ("derotate", "etr_simulator")
# The others that handle pictures. None of either kind is between a goal and real drives.
PICTURE_NODES = ("recorder", "rescue_demo", "rescue_mapper", "rescue_simulator", "view")
