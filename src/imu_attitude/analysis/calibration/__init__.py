"""Calibrates the accelerometer, the gyro and the mounting. `inertial.py` is the way in."""
