<!-- Made from the robot file by `guyline urdf`. Edit that file, not this one. -->
<robot name="robocrane" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="$(find guyline_bringup)/urdf/cable_macros.xacro" />
  <xacro:include filename="$(find guyline_bringup)/urdf/boom_macros.xacro" />
  <link name="world" />
  <xacro:obstacle name="base" xyz="0 1.219 1.219">
    <geometry>
      <box size="6.096 2.438 2.438" />
    </geometry>
  </xacro:obstacle>
  <xacro:boom pivot="0 2.438 0" length="18.288" mass="400" />
  <xacro:triangle hinge="9.144" side="9.144" mass="150" />
  <xacro:platform mass="300" com="0 0 -0.1" center="0 0 -0.1" ixx="230.6875" iyy="230.6875" izz="459.375" ixy="0" ixz="0" iyz="0">
    <geometry>
      <cylinder radius="1.75" length="0.2" />
    </geometry>
  </xacro:platform>
  <xacro:cable_end name="attachment_1" parent="platform" xyz="1.5 -0.866025404 0" radius="0.14" />
  <xacro:cable_end name="attachment_2" parent="platform" xyz="0 1.732050808 0" radius="0.14" />
  <xacro:cable_end name="attachment_3" parent="platform" xyz="0 1.732050808 0" radius="0.14" />
  <xacro:cable_end name="attachment_4" parent="platform" xyz="-1.5 -0.866025404 0" radius="0.14" />
  <xacro:cable_end name="attachment_5" parent="platform" xyz="-1.5 -0.866025404 0" radius="0.14" />
  <xacro:cable_end name="attachment_6" parent="platform" xyz="1.5 -0.866025404 0" radius="0.14" />
  <xacro:winch name="winch_c1" parent="corner_2" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_c2" parent="corner_2" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_c3" parent="corner_3" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_c4" parent="corner_3" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_c5" parent="corner_4" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_c6" parent="corner_4" xyz="0 0 0" effort="5000" velocity="1.5" />
  <xacro:winch name="winch_b1" parent="world" xyz="3.048 0 2.438" effort="50000" velocity="0.5" />
  <xacro:winch name="winch_b2" parent="world" xyz="-3.048 0 2.438" effort="50000" velocity="0.5" />
  <xacro:cable_end name="anchor_b1" parent="world" xyz="3.048 0 2.438" radius="0.18288" />
  <xacro:cable_end name="anchor_b2" parent="world" xyz="-3.048 0 2.438" radius="0.18288" />
  <xacro:cable_end name="anchor_b4" parent="world" xyz="0 0 2.438" radius="0.18288" />
</robot>
