"""`imu-attitude play`: a recording on the ROS graph."""
