"""`attitude_node`."""
