<?xml version="1.0"?>
<!-- The parts of an ACROBOTER. They build on cable_macros.xacro. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">

  <material name="arm"><color rgba="0.2 0.42 0.7 1"/></material>
  <material name="rail"><color rgba="0.68 0.7 0.74 1"/></material>

  <xacro:macro name="bar" params="name centre size material">
    <link name="${name}">
      <visual>
        <origin xyz="${centre}"/>
        <geometry><box size="${size}"/></geometry>
        <material name="${material}"/>
      </visual>
    </link>
  </xacro:macro>

  <xacro:macro name="gripper" params="name x stroke speed">
    <xacro:bar name="${name}_link" centre="0 0 0" size="0.07 0.07 0.04" material="platform"/>
    <joint name="${name}" type="prismatic">
      <parent link="arm_link"/>
      <child link="${name}_link"/>
      <origin xyz="${x} 0 0.12"/>
      <axis xyz="0 0 1"/>
      <limit lower="0" upper="${stroke}" effort="100" velocity="${speed}"/>
    </joint>
  </xacro:macro>

  <!-- The arm walks, so its end a hangs from two virtual joints, which the kinematics node fills in. -->
  <xacro:macro name="climbing_unit"
               params="length arm_speed turret_limit turret_speed slide_min slide_max slide_speed stroke grip_speed">
    <link name="base_x_link"/>
    <link name="base_y_link"/>
    <xacro:virtual_joint name="base_x" type="prismatic" axis="1 0 0" parent="world" child="base_x_link"/>
    <xacro:virtual_joint name="base_y" type="prismatic" axis="0 1 0" parent="base_x_link" child="base_y_link"/>
    <xacro:bar name="arm_link" centre="${length / 2} 0 0.09" size="${length} 0.06 0.04" material="arm"/>
    <joint name="arm" type="continuous">
      <parent link="base_y_link"/>
      <child link="arm_link"/>
      <axis xyz="0 0 1"/>
      <limit effort="100" velocity="${arm_speed}"/>
    </joint>
    <xacro:gripper name="grip_a" x="0" stroke="${stroke}" speed="${grip_speed}"/>
    <xacro:gripper name="grip_b" x="${length}" stroke="${stroke}" speed="${grip_speed}"/>
    <xacro:bar name="turret_link" centre="${slide_max / 2} 0 0.055" size="${slide_max + 0.08} 0.04 0.03" material="rail"/>
    <joint name="turret" type="revolute">
      <parent link="arm_link"/>
      <child link="turret_link"/>
      <origin xyz="${length / 2} 0 0"/>
      <axis xyz="0 0 1"/>
      <limit lower="${-turret_limit}" upper="${turret_limit}" effort="100" velocity="${turret_speed}"/>
    </joint>
    <xacro:bar name="trolley" centre="0 0 0.02" size="0.1 0.08 0.04" material="fitting"/>
    <joint name="slide" type="prismatic">
      <parent link="turret_link"/>
      <child link="trolley"/>
      <axis xyz="1 0 0"/>
      <limit lower="${slide_min}" upper="${slide_max}" effort="100" velocity="${slide_speed}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="connector" params="mass">
    <link name="connector_x_link"/>
    <link name="connector_y_link"/>
    <link name="connector">
      <inertial>
        <mass value="${mass}"/>
        <inertia ixx="1e-5" iyy="1e-5" izz="1e-5" ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <visual>
        <geometry><sphere radius="0.02"/></geometry>
        <material name="fitting"/>
      </visual>
    </link>
    <xacro:virtual_joint name="connector_x" type="prismatic" axis="1 0 0" parent="world" child="connector_x_link"/>
    <xacro:virtual_joint name="connector_y" type="prismatic" axis="0 1 0" parent="connector_x_link" child="connector_y_link"/>
    <xacro:virtual_joint name="connector_z" type="prismatic" axis="0 0 1" parent="connector_y_link" child="connector"/>
  </xacro:macro>

  <!-- It pushes the platform along its own z, and its effort is that thrust, in newtons. -->
  <xacro:macro name="fan" params="name bearing sense at thrust">
    <link name="${name}_link">
      <visual>
        <origin xyz="0 0 ${-0.2 * at}"/>
        <geometry><cylinder radius="${0.2 * at}" length="${0.3 * at}"/></geometry>
        <material name="fitting"/>
      </visual>
    </link>
    <joint name="${name}" type="continuous">
      <parent link="platform"/>
      <child link="${name}_link"/>
      <origin xyz="${at * cos(bearing)} ${at * sin(bearing)} 0" rpy="${-sense * pi / 2} 0 ${bearing}"/>
      <axis xyz="0 0 1"/>
      <limit effort="${thrust}" velocity="3000"/>
    </joint>
  </xacro:macro>

</robot>
