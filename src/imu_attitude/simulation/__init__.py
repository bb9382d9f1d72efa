"""An IMU on a known motion. Imports nothing from ROS.

>>> samples = SimulatedImu(MOTIONS['rest'], errors=PERFECT).read(2)
>>> samples.accel[0].tolist()
[0.0, 0.0, 9.80665]
"""

from imu_attitude.simulation.motions import MOTIONS, Motion
from imu_attitude.simulation.sensor import PERFECT, Samples, SensorErrors, SimulatedImu

__all__ = ['MOTIONS', 'PERFECT', 'Motion', 'Samples', 'SensorErrors', 'SimulatedImu']
