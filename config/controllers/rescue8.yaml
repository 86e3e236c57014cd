# Made from the robot file by `guyline drives`. Edit that file, not this one.
/**/controller_manager:
  ros__parameters:
    update_rate: 200
    joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
    winch_position_controller: {type: forward_command_controller/ForwardCommandController}
    winch_effort_controller: {type: forward_command_controller/ForwardCommandController}
    hoist_position_controller: {type: forward_command_controller/ForwardCommandController}
/**/joint_state_broadcaster:
  ros__parameters: {frame_id: world, publish_dynamic_joint_states: false}
/**/winch_position_controller:
  ros__parameters:
    interface_name: position
    joints: [winch_w1, winch_w2, winch_w3, winch_w4]
/**/winch_effort_controller:
  ros__parameters:
    interface_name: effort
    joints: [winch_w1, winch_w2, winch_w3, winch_w4]
/**/hoist_position_controller:
  ros__parameters:
    interface_name: position
    joints: [hoist]
