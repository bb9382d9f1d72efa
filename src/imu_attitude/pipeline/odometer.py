"""The vehicle's forward speed, as an aid."""

from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.pipeline.gyroscope import Gyroscope

FASTEST_DRIVE = 200.0  # m/s


class Odometer(AidInput):
    def accepts(self) -> bool:
        return abs(self.reading[0]) <= FASTEST_DRIVE

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        estimator.observe_speed(self.reading[0])
        return True
