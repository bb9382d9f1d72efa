"""What the node publishes beside imu/data and TF."""
