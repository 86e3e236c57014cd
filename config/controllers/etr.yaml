# Made from the robot file by `guyline drives`. Edit that file, not this one.
/**/controller_manager:
  ros__parameters:
    update_rate: 50
    joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
    trunk_position_controller: {type: forward_command_controller/ForwardCommandController}
    camera_position_controller: {type: forward_command_controller/ForwardCommandController}
/**/joint_state_broadcaster:
  ros__parameters: {frame_id: world, publish_dynamic_joint_states: false}
/**/trunk_position_controller:
  ros__parameters:
    interface_name: position
    joints: [trunk_1, trunk_2, trunk_3, trunk_4, trunk_5, trunk_6, trunk_7, trunk_8, trunk_9, trunk_10, trunk_11, trunk_12,
      trunk_13, trunk_14]
/**/camera_position_controller:
  ros__parameters:
    interface_name: position
    joints: [camera_pan, camera_tilt]
