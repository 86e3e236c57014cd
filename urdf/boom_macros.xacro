<?xml version="1.0"?>
<!-- The boom and its triangle. Include cable_macros.xacro first. At zero angles both lie along +y. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">

  <material name="boom"><color rgba="0.95 0.78 0.1 1"/></material>

  <!-- A bar in the link's xy plane, with its middle at x, y, turned from +y by the angle `turn`. -->
  <xacro:macro name="bar" params="x y turn length radius">
    <visual>
      <origin xyz="${x} ${y} 0" rpy="${pi / 2} 0 ${turn}"/>
      <geometry><cylinder radius="${radius}" length="${length}"/></geometry>
      <material name="boom"/>
    </visual>
  </xacro:macro>

  <!-- None of the three joints is driven: forward kinematics fills them in from the winches. -->
  <xacro:macro name="passive_joint" params="name axis parent child xyz">
    <joint name="${name}" type="continuous">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}"/>
      <axis xyz="${axis}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="boom" params="pivot length mass">
    <link name="boom_yaw_link"/>
    <link name="boom">
      <inertial>
        <origin xyz="0 ${length / 2} 0"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * length**2 / 12}" iyy="${mass * length**2 / 1e4}" izz="${mass * length**2 / 12}"
                 ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <xacro:bar x="0" y="${length / 2}" turn="0" length="${length}" radius="${length / 120}"/>
    </link>
    <xacro:passive_joint name="boom_yaw" axis="0 0 1" parent="world" child="boom_yaw_link" xyz="${pivot}"/>
    <xacro:passive_joint name="boom_pitch" axis="1 0 0" parent="boom_yaw_link" child="boom" xyz="0 0 0"/>
    <xacro:cable_end name="boom_tip" parent="boom" xyz="0 ${length} 0" radius="${length / 80}"/>
  </xacro:macro>

  <xacro:macro name="triangle" params="hinge side mass">
    <xacro:property name="altitude" value="${side * sqrt(3) / 2}"/>
    <link name="triangle">
      <inertial>
        <origin xyz="0 ${2 * altitude / 3} 0"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * side**2 / 12}" iyy="${mass * side**2 / 12}" izz="${mass * side**2 / 6}"
                 ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <xacro:bar x="${side / 4}" y="${altitude / 2}" turn="${-pi / 6}" length="${side}" radius="${side / 90}"/>
      <xacro:bar x="${-side / 4}" y="${altitude / 2}" turn="${pi / 6}" length="${side}" radius="${side / 90}"/>
      <xacro:bar x="0" y="${altitude}" turn="${pi / 2}" length="${side}" radius="${side / 90}"/>
    </link>
    <xacro:passive_joint name="triangle_hinge" axis="1 0 0" parent="boom" child="triangle" xyz="0 ${hinge} 0"/>
    <xacro:cable_end name="corner_2" parent="triangle" xyz="${side / 2} ${altitude} 0" radius="${side / 45}"/>
    <xacro:cable_end name="corner_3" parent="triangle" xyz="${-side / 2} ${altitude} 0" radius="${side / 45}"/>
    <xacro:cable_end name="corner_4" parent="triangle" xyz="0 0 0" radius="${side / 45}"/>
  </xacro:macro>

</robot>
