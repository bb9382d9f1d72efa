"""The node's part in the robot's transform tree."""
