<!-- Made from the robot file by `guyline urdf`. Edit that file, not this one. -->
<robot name="etr" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="$(find guyline_bringup)/urdf/cable_macros.xacro" />
  <xacro:include filename="$(find guyline_bringup)/urdf/etr_macros.xacro" />
  <link name="world" />
  <xacro:mobile_base length="0.5" width="0.4" height="0.2" z="0.13" mass="20" />
  <xacro:post name="trunk_post" x="0.22" y="0" bottom="0.13" top="0.35" radius="0.012" />
  <xacro:post name="camera_post" x="-0.15" y="0.12" bottom="0.13" top="0.5" radius="0.012" />
  <xacro:pan_tilt xyz="-0.15 0.12 0.5" size="0.05" pan="2.61799387799" tilt="1.0471975512" velocity="1" />
  <xacro:trunk_cross name="trunk_cross_1" radius="0.022" />
  <xacro:trunk_link name="trunk_link_1" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_1" parent="base_link" child="trunk_cross_1" xyz="0.22 0 0.35" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_2" parent="trunk_cross_1" child="trunk_link_1" xyz="0 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_2" radius="0.022" />
  <xacro:trunk_link name="trunk_link_2" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_3" parent="trunk_link_1" child="trunk_cross_2" xyz="0.096 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_4" parent="trunk_cross_2" child="trunk_link_2" xyz="0 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_3" radius="0.022" />
  <xacro:trunk_link name="trunk_link_3" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_5" parent="trunk_link_2" child="trunk_cross_3" xyz="0.096 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_6" parent="trunk_cross_3" child="trunk_link_3" xyz="0 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_4" radius="0.022" />
  <xacro:trunk_link name="trunk_link_4" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_7" parent="trunk_link_3" child="trunk_cross_4" xyz="0.096 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_8" parent="trunk_cross_4" child="trunk_link_4" xyz="0 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_5" radius="0.022" />
  <xacro:trunk_link name="trunk_link_5" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_9" parent="trunk_link_4" child="trunk_cross_5" xyz="0.096 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_10" parent="trunk_cross_5" child="trunk_link_5" xyz="0 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_6" radius="0.022" />
  <xacro:trunk_link name="trunk_link_6" length="0.096" radius="0.022" mass="0.24" />
  <xacro:pivot name="trunk_11" parent="trunk_link_5" child="trunk_cross_6" xyz="0.096 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_12" parent="trunk_cross_6" child="trunk_link_6" xyz="0 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:trunk_cross name="trunk_cross_7" radius="0.022" />
  <xacro:trunk_link name="trunk_link_7" length="0.048" radius="0.022" mass="0.05" />
  <xacro:pivot name="trunk_13" parent="trunk_link_6" child="trunk_cross_7" xyz="0.096 0 0" axis="0 -1 0" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:pivot name="trunk_14" parent="trunk_cross_7" child="trunk_link_7" xyz="0 0 0" axis="0 0 1" limit="0.959931089" effort="4.5" velocity="0.570478238574" />
  <xacro:tip_camera parent="trunk_link_7" xyz="0.048 0 0" radius="0.022" />
</robot>
