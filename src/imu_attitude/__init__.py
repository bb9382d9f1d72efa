"""Attitude estimation from an IMU. Importing this package does not import ROS."""

from imu_attitude import quaternion
from imu_attitude.api import AttitudeFilter, Estimate, estimate
from imu_attitude.dead_reckoning import Track, dead_reckon

__all__ = ['AttitudeFilter', 'Estimate', 'Track', 'dead_reckon', 'estimate', 'quaternion']
