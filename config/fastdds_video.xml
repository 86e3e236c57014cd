<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS shares 512 kB of memory between processes by default, and loses raw frames that are larger.
     This makes room for several 720p frames. It changes nothing about discovery. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>video_memory</transport_id>
      <type>SHM</type>
      <segment_size>16777216</segment_size>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="video" is_default_profile="true">
    <rtps>
      <userTransports><transport_id>video_memory</transport_id></userTransports>
      <!-- The built-in shared memory, where it is in use, is twice this size. -->
      <sendSocketBufferSize>8388608</sendSocketBufferSize>
    </rtps>
  </participant>
</profiles>
