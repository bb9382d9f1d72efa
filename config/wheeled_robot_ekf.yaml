# robot_localization's ekf_node, for the wheels' odometry and attitude_node with wheeled_robot.yaml.
# The rows of a _config are: position, orientation, velocity, angular velocity and acceleration.
ekf_filter_node:
  ros__parameters:
    frequency: 30.0
    two_d_mode: false  # Set it true on a flat floor, to hold height, roll and pitch at zero.
    publish_tf: true   # odom -> base_link. Turn that transform off in the wheel controller.
    world_frame: odom
    odom_frame: odom
    base_link_frame: base_link

    # The wheels give the speed, and say that the robot moves neither sideways nor up.
    odom0: odom
    odom0_config: [false, false, false,
                   false, false, false,
                   true,  true,  true,
                   false, false, false,
                   false, false, false]
    odom0_queue_size: 10

    # attitude_node gives the tilt, and the angular velocity with the gyro's bias removed.
    imu0: imu/data
    imu0_config: [false, false, false,
                  true,  true,  false,
                  false, false, false,
                  true,  true,  true,
                  false, false, false]
    imu0_queue_size: 50
    imu0_differential: false
