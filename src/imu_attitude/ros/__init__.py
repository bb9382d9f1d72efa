"""The ROS 2 programs, and what they share. Nothing outside this package imports rclpy."""
