<?xml version="1.0"?>
<!-- The parts of the elephant-trunk robot. They use the materials and helpers of cable_macros.xacro. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">

  <xacro:macro name="pivot" params="name parent child xyz axis limit effort velocity">
    <joint name="${name}" type="revolute">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}"/>
      <axis xyz="${axis}"/>
      <limit lower="${-limit}" upper="${limit}" effort="${effort}" velocity="${velocity}"/>
    </joint>
  </xacro:macro>

  <!-- z along the line of sight, x to the right of the picture and y down it. -->
  <xacro:macro name="optical_frame" params="camera">
    <link name="${camera}_optical_frame"/>
    <joint name="${camera}_optical_mount" type="fixed">
      <parent link="${camera}"/>
      <child link="${camera}_optical_frame"/>
      <origin rpy="${-pi / 2} 0 ${-pi / 2}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="wheel" params="x y radius">
    <visual>
      <origin xyz="${x} ${y} ${radius}" rpy="${pi / 2} 0 0"/>
      <geometry><cylinder radius="${radius}" length="0.03"/></geometry>
      <material name="fitting"/>
    </visual>
  </xacro:macro>

  <!-- Odometry and the IMU fill in the six virtual joints. -->
  <xacro:macro name="mobile_base" params="length width height z mass">
    <link name="base_x_link"/>
    <link name="base_y_link"/>
    <link name="base_z_link"/>
    <link name="base_yaw_link"/>
    <link name="base_pitch_link"/>
    <link name="base_link">
      <inertial>
        <origin xyz="0 0 ${z}"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * (width**2 + height**2) / 12}" iyy="${mass * (length**2 + height**2) / 12}"
                 izz="${mass * (length**2 + width**2) / 12}" ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <visual>
        <origin xyz="0 0 ${z}"/>
        <geometry><box size="${length} ${width - 0.06} ${height}"/></geometry>
        <material name="obstacle"/>
      </visual>
      <xacro:wheel x="${0.3 * length}" y="${width / 2 - 0.015}" radius="${0.18 * length}"/>
      <xacro:wheel x="${0.3 * length}" y="${0.015 - width / 2}" radius="${0.18 * length}"/>
      <xacro:wheel x="${-0.3 * length}" y="${width / 2 - 0.015}" radius="${0.18 * length}"/>
      <xacro:wheel x="${-0.3 * length}" y="${0.015 - width / 2}" radius="${0.18 * length}"/>
      <collision>
        <origin xyz="0 0 ${z}"/>
        <geometry><box size="${length} ${width} ${height}"/></geometry>
      </collision>
    </link>
    <xacro:virtual_joint name="base_x" type="prismatic" axis="1 0 0" parent="world" child="base_x_link"/>
    <xacro:virtual_joint name="base_y" type="prismatic" axis="0 1 0" parent="base_x_link" child="base_y_link"/>
    <xacro:virtual_joint name="base_z" type="prismatic" axis="0 0 1" parent="base_y_link" child="base_z_link"/>
    <xacro:virtual_joint name="base_yaw" type="continuous" axis="0 0 1" parent="base_z_link" child="base_yaw_link"/>
    <xacro:virtual_joint name="base_pitch" type="continuous" axis="0 1 0" parent="base_yaw_link" child="base_pitch_link"/>
    <xacro:virtual_joint name="base_roll" type="continuous" axis="1 0 0" parent="base_pitch_link" child="base_link"/>
  </xacro:macro>

  <xacro:macro name="post" params="name x y bottom top radius">
    <xacro:fixed_solid name="${name}" parent="base_link" xyz="${x} ${y} ${(top + bottom) / 2}" material="fitting">
      <geometry><cylinder radius="${radius}" length="${top - bottom}"/></geometry>
    </xacro:fixed_solid>
  </xacro:macro>

  <xacro:macro name="pan_tilt" params="xyz size pan tilt velocity">
    <link name="camera_pan_link"/>
    <link name="base_camera">
      <visual>
        <geometry><box size="${1.4 * size} ${size} ${0.8 * size}"/></geometry>
        <material name="platform"/>
      </visual>
    </link>
    <xacro:pivot name="camera_pan" parent="base_link" child="camera_pan_link" xyz="${xyz}" axis="0 0 1"
                 limit="${pan}" effort="1" velocity="${velocity}"/>
    <xacro:pivot name="camera_tilt" parent="camera_pan_link" child="base_camera" xyz="0 0 0" axis="0 -1 0"
                 limit="${tilt}" effort="1" velocity="${velocity}"/>
    <xacro:optical_frame camera="base_camera"/>
  </xacro:macro>

  <xacro:macro name="trunk_cross" params="name radius">
    <link name="${name}">
      <visual>
        <geometry><sphere radius="${0.9 * radius}"/></geometry>
        <material name="fitting"/>
      </visual>
    </link>
  </xacro:macro>

  <xacro:macro name="trunk_link" params="name length radius mass">
    <xacro:property name="across" value="${mass * (3 * radius**2 + length**2) / 12}"/>
    <link name="${name}">
      <inertial>
        <origin xyz="${length / 2} 0 0"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * radius**2 / 2}" iyy="${across}" izz="${across}" ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <visual>
        <origin xyz="${length / 2} 0 0" rpy="0 ${pi / 2} 0"/>
        <geometry><cylinder radius="${radius}" length="${0.72 * length}"/></geometry>
        <material name="platform"/>
      </visual>
      <collision>
        <origin xyz="${length / 2} 0 0" rpy="0 ${pi / 2} 0"/>
        <geometry><cylinder radius="${radius}" length="${length}"/></geometry>
      </collision>
    </link>
  </xacro:macro>

  <!-- The derotation node fills in upright_roll, so that the upright picture has a frame of its own. -->
  <xacro:macro name="tip_camera" params="parent xyz radius">
    <xacro:fixed_solid name="tip_camera" parent="${parent}" xyz="${xyz}" material="fitting">
      <geometry><sphere radius="${0.5 * radius}"/></geometry>
    </xacro:fixed_solid>
    <link name="upright_camera"/>
    <xacro:virtual_joint name="upright_roll" type="continuous" axis="1 0 0" parent="tip_camera" child="upright_camera"/>
    <xacro:optical_frame camera="tip_camera"/>
    <xacro:optical_frame camera="upright_camera"/>
  </xacro:macro>

</robot>
