<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>guyline_hardware</name>
  <version>0.1.0</version>
  <description>ros2_control plugins of guyline: ODrives on SocketCAN, and the trunk's joint boards on I2C.</description>
  <maintainer email="maintainers@guyline.example">The guyline maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>diagnostic_msgs</depend>
  <depend version_gte="4.46.0">hardware_interface</depend>
  <depend>pluginlib</depend>
  <depend>rclcpp</depend>
  <depend>rclcpp_lifecycle</depend>
  <test_depend>ament_cmake_pytest</test_depend>
  <test_depend>guyline</test_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
