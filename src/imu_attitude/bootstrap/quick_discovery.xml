<?xml version="1.0"?>
<!-- Kept to localhost, a new Fast DDS process finds the others only at their next announcement, by default
     up to 3 s later. This changes that period and nothing else. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="quick_discovery" is_default_profile="true">
    <rtps>
      <builtin>
        <discovery_config>
          <leaseAnnouncement><sec>0</sec><nanosec>250000000</nanosec></leaseAnnouncement>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
