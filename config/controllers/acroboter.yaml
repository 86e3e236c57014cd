# Made from the robot file by `guyline drives`. Edit that file, not this one.
/**/controller_manager:
  ros__parameters:
    update_rate: 200
    joint_state_broadcaster: {type: joint_state_broadcaster/JointStateBroadcaster}
    joint_position_controller: {type: forward_command_controller/ForwardCommandController}
    fan_effort_controller: {type: forward_command_controller/ForwardCommandController}
/**/joint_state_broadcaster:
  ros__parameters: {frame_id: world, publish_dynamic_joint_states: false}
/**/joint_position_controller:
  ros__parameters:
    interface_name: position
    joints: [arm, turret, slide, grip_a, grip_b, winch_main, winch_orienting1, winch_orienting2, winch_orienting3]
/**/fan_effort_controller:
  ros__parameters:
    interface_name: effort
    joints: [fan_1, fan_2, fan_3, fan_4, fan_5, fan_6]
