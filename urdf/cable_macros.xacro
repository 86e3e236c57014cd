<?xml version="1.0"?>
<!-- The parts that every cable robot's model is made of. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">

  <material name="platform"><color rgba="0.93 0.55 0.15 1"/></material>
  <material name="fitting"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="obstacle"><color rgba="0.6 0.6 0.62 1"/></material>

  <xacro:macro name="virtual_joint" params="name type axis parent child">
    <joint name="${name}" type="${type}">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <axis xyz="${axis}"/>
      <xacro:if value="${type == 'prismatic'}">
        <limit lower="-1000" upper="1000" effort="0" velocity="0"/>
      </xacro:if>
    </joint>
  </xacro:macro>

  <!-- URDF is a tree, so the platform hangs from six virtual joints that forward kinematics fills in. -->
  <xacro:macro name="platform" params="mass com center ixx iyy izz ixy ixz iyz *geometry">
    <link name="platform_x_link"/>
    <link name="platform_y_link"/>
    <link name="platform_z_link"/>
    <link name="platform_yaw_link"/>
    <link name="platform_pitch_link"/>
    <link name="platform">
      <inertial>
        <origin xyz="${com}"/>
        <mass value="${mass}"/>
        <inertia ixx="${ixx}" iyy="${iyy}" izz="${izz}" ixy="${ixy}" ixz="${ixz}" iyz="${iyz}"/>
      </inertial>
      <visual>
        <origin xyz="${center}"/>
        <xacro:insert_block name="geometry"/>
        <material name="platform"/>
      </visual>
    </link>
    <xacro:virtual_joint name="platform_x" type="prismatic" axis="1 0 0" parent="world" child="platform_x_link"/>
    <xacro:virtual_joint name="platform_y" type="prismatic" axis="0 1 0" parent="platform_x_link" child="platform_y_link"/>
    <xacro:virtual_joint name="platform_z" type="prismatic" axis="0 0 1" parent="platform_y_link" child="platform_z_link"/>
    <xacro:virtual_joint name="platform_yaw" type="continuous" axis="0 0 1" parent="platform_z_link" child="platform_yaw_link"/>
    <xacro:virtual_joint name="platform_pitch" type="continuous" axis="0 1 0" parent="platform_yaw_link" child="platform_pitch_link"/>
    <xacro:virtual_joint name="platform_roll" type="continuous" axis="1 0 0" parent="platform_pitch_link" child="platform"/>
  </xacro:macro>

  <!-- Its position is the unstretched length paid out, in metres, and its effort the tension, in newtons. -->
  <xacro:macro name="winch" params="name parent xyz effort velocity">
    <link name="${name}_link"/>
    <joint name="${name}" type="prismatic">
      <parent link="${parent}"/>
      <child link="${name}_link"/>
      <origin xyz="${xyz}"/>
      <axis xyz="0 0 -1"/>
      <limit lower="-4000" upper="4000" effort="${effort}" velocity="${velocity}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="fixed_solid" params="name parent xyz material *geometry">
    <link name="${name}">
      <visual>
        <xacro:insert_block name="geometry"/>
        <material name="${material}"/>
      </visual>
    </link>
    <joint name="${name}_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <origin xyz="${xyz}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="cable_end" params="name parent xyz radius">
    <xacro:fixed_solid name="${name}" parent="${parent}" xyz="${xyz}" material="fitting">
      <geometry><sphere radius="${radius}"/></geometry>
    </xacro:fixed_solid>
  </xacro:macro>

  <xacro:macro name="obstacle" params="name xyz *geometry">
    <xacro:fixed_solid name="${name}" parent="world" xyz="${xyz}" material="obstacle">
      <xacro:insert_block name="geometry"/>
    </xacro:fixed_solid>
  </xacro:macro>

</robot>
