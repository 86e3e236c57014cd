<?xml version="1.0"?>
<!-- What the rescue robot's platform carries. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">

  <xacro:macro name="rescue_kit" params="tether effort velocity">
    <!-- An optical frame that looks straight down. The top of the image is towards the platform's y. -->
    <link name="camera"/>
    <joint name="camera_mount" type="fixed">
      <parent link="platform"/>
      <child link="camera"/>
      <origin rpy="${pi} 0 0"/>
    </joint>

    <!-- Its position is the tether paid out, in metres, and its effort the load, in newtons. -->
    <link name="hook">
      <visual>
        <geometry><sphere radius="0.1"/></geometry>
        <material name="fitting"/>
      </visual>
    </link>
    <joint name="hoist" type="prismatic">
      <parent link="platform"/>
      <child link="hook"/>
      <axis xyz="0 0 -1"/>
      <limit lower="0" upper="${tether}" effort="${effort}" velocity="${velocity}"/>
    </joint>
  </xacro:macro>

</robot>
