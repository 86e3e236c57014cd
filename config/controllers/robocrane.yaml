# Made from the robot file by `guyline drives`. Edit that file, not this one.
/**/controller_manager:
  ros__parameters:
    update_rate: 200
    joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
    winch_position_controller: {type: forward_command_controller/ForwardCommandController}
    winch_effort_controller: {type: forward_command_controller/ForwardCommandController}
/**/joint_state_broadcaster:
  ros__parameters: {frame_id: world, publish_dynamic_joint_states: false}
/**/winch_position_controller:
  ros__parameters:
    interface_name: position
    joints: [winch_c1, winch_c2, winch_c3, winch_c4, winch_c5, winch_c6, winch_b1, winch_b2]
/**/winch_effort_controller:
  ros__parameters:
    interface_name: effort
    joints: [winch_c1, winch_c2, winch_c3, winch_c4, winch_c5, winch_c6, winch_b1, winch_b2]
