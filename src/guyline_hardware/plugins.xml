<library path="guyline_hardware">
  <class name="guyline_hardware/ODriveSystem" type="guyline_hardware::ODriveSystem"
         base_class_type="hardware_interface::SystemInterface">
    <description>Winches and other joints on ODrives, over SocketCAN.</description>
  </class>
  <class name="guyline_hardware/TrunkSystem" type="guyline_hardware::TrunkSystem"
         base_class_type="hardware_interface::SystemInterface">
    <description>The elephant-trunk robot's joint boards, over I2C.</description>
  </class>
</library>
