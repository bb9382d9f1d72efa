"""`imu-attitude demo`: the node and a source, watched live."""
