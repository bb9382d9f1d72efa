rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 490000000
  files:
  - duration:
      nanoseconds: 490000000
    message_count: 100
    path: out.mcap
    starting_time:
      nanoseconds_since_epoch: 1700000000000123456
  message_count: 100
  relative_file_paths:
  - out.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1700000000000123456
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 50
    topic_metadata:
      name: /imu/data
      offered_qos_profiles: ''
      serialization_format: cdr
      type: sensor_msgs/msg/Imu
      type_description_hash: 
        RIHS01_7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b
  - message_count: 50
    topic_metadata:
      name: /tf
      offered_qos_profiles: ''
      serialization_format: cdr
      type: tf2_msgs/msg/TFMessage
      type_description_hash: 
        RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087
  version: 8
