<!-- Made from the robot file by `guyline urdf`. Edit that file, not this one. -->
<robot name="rescue" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="$(find guyline_bringup)/urdf/cable_macros.xacro" />
  <link name="world" />
  <xacro:platform mass="50" com="0 0 0" center="0 0 0" ixx="13.5" iyy="13.5" izz="26.7" ixy="0" ixz="0" iyz="0">
    <geometry>
      <cylinder radius="1.4" length="0.2" />
    </geometry>
  </xacro:platform>
  <xacro:cable_end name="attachment_1" parent="platform" xyz="0.5 -1.4433757 0" radius="0.112" />
  <xacro:cable_end name="attachment_2" parent="platform" xyz="1.5 0.2886751 0" radius="0.112" />
  <xacro:cable_end name="attachment_3" parent="platform" xyz="-1.5 0.2886751 0" radius="0.112" />
  <xacro:cable_end name="attachment_4" parent="platform" xyz="-0.5 -1.4433757 0" radius="0.112" />
  <xacro:cable_end name="attachment_5" parent="platform" xyz="1 1.1547005 0" radius="0.112" />
  <xacro:cable_end name="attachment_6" parent="platform" xyz="-1 1.1547005 0" radius="0.112" />
  <xacro:winch name="winch_w1" parent="world" xyz="24.5 -15.2997821 10" effort="6000" velocity="3" />
  <xacro:winch name="winch_w2" parent="world" xyz="-25.5 -13.5677313 10" effort="6000" velocity="3" />
  <xacro:winch name="winch_w3" parent="world" xyz="1 28.8675135 10" effort="6000" velocity="3" />
  <xacro:cable_end name="anchor_1" parent="world" xyz="24.5 -15.2997821 10" radius="0.596852857423" />
  <xacro:cable_end name="anchor_2" parent="world" xyz="25.5 -13.5677313 10" radius="0.596852857423" />
  <xacro:cable_end name="anchor_3" parent="world" xyz="-25.5 -13.5677313 10" radius="0.596852857423" />
  <xacro:cable_end name="anchor_4" parent="world" xyz="-24.5 -15.2997821 10" radius="0.596852857423" />
  <xacro:cable_end name="anchor_5" parent="world" xyz="1 28.8675135 10" radius="0.596852857423" />
  <xacro:cable_end name="anchor_6" parent="world" xyz="-1 28.8675135 10" radius="0.596852857423" />
  <xacro:include filename="$(find guyline_bringup)/urdf/rescue_macros.xacro" />
  <xacro:rescue_kit tether="12" effort="235.44" velocity="1" />
</robot>
