<!-- Made from the robot file by `guyline urdf`. Edit that file, not this one. -->
<robot name="vehicle_sim" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="$(find guyline_bringup)/urdf/cable_macros.xacro" />
  <link name="world" />
  <xacro:platform mass="100" com="0 0 0" center="0 0 0" ixx="4.5" iyy="4.5" izz="8.33" ixy="0" ixz="0" iyz="0">
    <geometry>
      <cylinder radius="0.58" length="0.05" />
    </geometry>
  </xacro:platform>
  <xacro:cable_end name="attachment_1" parent="platform" xyz="0.5 0.288675135 0" radius="0.0464" />
  <xacro:cable_end name="attachment_2" parent="platform" xyz="-0.5 0.288675135 0" radius="0.0464" />
  <xacro:cable_end name="attachment_3" parent="platform" xyz="-0.5 0.288675135 0" radius="0.0464" />
  <xacro:cable_end name="attachment_4" parent="platform" xyz="0 -0.577350269 0" radius="0.0464" />
  <xacro:cable_end name="attachment_5" parent="platform" xyz="0 -0.577350269 0" radius="0.0464" />
  <xacro:cable_end name="attachment_6" parent="platform" xyz="0.5 0.288675135 0" radius="0.0464" />
  <xacro:cable_end name="attachment_7" parent="platform" xyz="0 0 -0.2" radius="0.0464" />
  <xacro:cable_end name="attachment_8" parent="platform" xyz="0 0 -0.2" radius="0.0464" />
  <xacro:cable_end name="attachment_9" parent="platform" xyz="0 0 -0.2" radius="0.0464" />
  <xacro:winch name="winch_c1" parent="world" xyz="0 2.309401077 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c2" parent="world" xyz="0 2.309401077 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c3" parent="world" xyz="-2 -1.154700538 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c4" parent="world" xyz="-2 -1.154700538 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c5" parent="world" xyz="2 -1.154700538 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c6" parent="world" xyz="2 -1.154700538 3" effort="3000" velocity="3" />
  <xacro:winch name="winch_c7" parent="world" xyz="0 0.577350269 0" effort="3000" velocity="3" />
  <xacro:winch name="winch_c8" parent="world" xyz="-0.5 -0.288675135 0" effort="3000" velocity="3" />
  <xacro:winch name="winch_c9" parent="world" xyz="0.5 -0.288675135 0" effort="3000" velocity="3" />
  <xacro:cable_end name="anchor_1" parent="world" xyz="0 2.309401077 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_2" parent="world" xyz="0 2.309401077 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_3" parent="world" xyz="-2 -1.154700538 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_4" parent="world" xyz="-2 -1.154700538 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_5" parent="world" xyz="2 -1.154700538 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_6" parent="world" xyz="2 -1.154700538 3" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_7" parent="world" xyz="0 0.577350269 0" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_8" parent="world" xyz="-0.5 -0.288675135 0" radius="0.0474323044938" />
  <xacro:cable_end name="anchor_9" parent="world" xyz="0.5 -0.288675135 0" radius="0.0474323044938" />
</robot>
