<!-- Made from the robot file by `guyline urdf`. Edit that file, not this one. -->
<robot name="acroboter" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="$(find guyline_bringup)/urdf/cable_macros.xacro" />
  <xacro:include filename="$(find guyline_bringup)/urdf/acroboter_macros.xacro" />
  <link name="world" />
  <xacro:cable_end name="anchor_1" parent="world" xyz="-2.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_2" parent="world" xyz="-1.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_3" parent="world" xyz="-0.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_4" parent="world" xyz="0.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_5" parent="world" xyz="1.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_6" parent="world" xyz="2.5 -2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_7" parent="world" xyz="-3 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_8" parent="world" xyz="-2 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_9" parent="world" xyz="-1 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_10" parent="world" xyz="0 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_11" parent="world" xyz="1 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_12" parent="world" xyz="2 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_13" parent="world" xyz="3 -1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_14" parent="world" xyz="-2.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_15" parent="world" xyz="-1.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_16" parent="world" xyz="-0.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_17" parent="world" xyz="0.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_18" parent="world" xyz="1.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_19" parent="world" xyz="2.5 -0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_20" parent="world" xyz="-3 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_21" parent="world" xyz="-2 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_22" parent="world" xyz="-1 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_23" parent="world" xyz="0 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_24" parent="world" xyz="1 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_25" parent="world" xyz="2 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_26" parent="world" xyz="3 0 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_27" parent="world" xyz="-2.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_28" parent="world" xyz="-1.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_29" parent="world" xyz="-0.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_30" parent="world" xyz="0.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_31" parent="world" xyz="1.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_32" parent="world" xyz="2.5 0.866025404 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_33" parent="world" xyz="-3 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_34" parent="world" xyz="-2 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_35" parent="world" xyz="-1 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_36" parent="world" xyz="0 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_37" parent="world" xyz="1 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_38" parent="world" xyz="2 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_39" parent="world" xyz="3 1.732050808 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_40" parent="world" xyz="-2.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_41" parent="world" xyz="-1.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_42" parent="world" xyz="-0.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_43" parent="world" xyz="0.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_44" parent="world" xyz="1.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="anchor_45" parent="world" xyz="2.5 2.598076211 0.16" radius="0.03" />
  <xacro:cable_end name="floor_corner_1" parent="world" xyz="-3 -2.7 -2.5" radius="0.03" />
  <xacro:cable_end name="floor_corner_2" parent="world" xyz="-3 2.7 -2.5" radius="0.03" />
  <xacro:cable_end name="floor_corner_3" parent="world" xyz="3 -2.7 -2.5" radius="0.03" />
  <xacro:cable_end name="floor_corner_4" parent="world" xyz="3 2.7 -2.5" radius="0.03" />
  <xacro:climbing_unit length="1" arm_speed="2.5" turret_limit="6.28" turret_speed="4" slide_min="0.2" slide_max="1.5" slide_speed="2" stroke="0.01" grip_speed="0.2" />
  <xacro:connector mass="0.2" />
  <xacro:platform mass="2.8" com="0 0 0" center="0 0 0" ixx="0.02" iyy="0.02" izz="0.035" ixy="0" ixz="0" iyz="0">
    <geometry>
      <cylinder radius="0.15" length="0.1" />
    </geometry>
  </xacro:platform>
  <xacro:winch name="winch_main" parent="trolley" xyz="0 0 0" effort="120" velocity="0.8" />
  <xacro:winch name="winch_orienting1" parent="platform" xyz="0.15 0 0.05" effort="50" velocity="0.4" />
  <xacro:winch name="winch_orienting2" parent="platform" xyz="-0.075 0.129903811 0.05" effort="50" velocity="0.4" />
  <xacro:winch name="winch_orienting3" parent="platform" xyz="-0.075 -0.129903811 0.05" effort="50" velocity="0.4" />
  <xacro:fan name="fan_1" bearing="1.0471975512" sense="1" at="0.2" thrust="1.5" />
  <xacro:fan name="fan_2" bearing="1.0471975512" sense="-1" at="0.2" thrust="1.5" />
  <xacro:fan name="fan_3" bearing="3.14159265359" sense="1" at="0.2" thrust="1.5" />
  <xacro:fan name="fan_4" bearing="3.14159265359" sense="-1" at="0.2" thrust="1.5" />
  <xacro:fan name="fan_5" bearing="5.23598775598" sense="1" at="0.2" thrust="1.5" />
  <xacro:fan name="fan_6" bearing="5.23598775598" sense="-1" at="0.2" thrust="1.5" />
</robot>
