"""The ROS 2 nodes. Nothing outside this package imports rclpy, and neither does the codec in `cdr`."""
