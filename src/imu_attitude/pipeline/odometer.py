"""The forward speed and the yaw rate that a vehicle's wheels give, as an aid."""

from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.pipeline.gyroscope import Gyroscope

NO_VALUE = float('nan')
FASTEST_DRIVE = 200.0  # m/s
FASTEST_TURN = 50.0  # rad/s


class Odometer(AidInput):
    """A reading is the speed and the yaw rate. It may lack either."""

    def accepts(self) -> bool:
        return abs(self.reading[0]) <= FASTEST_DRIVE or abs(self.reading[1]) <= FASTEST_TURN

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        speed = self.reading[0] if abs(self.reading[0]) <= FASTEST_DRIVE else NO_VALUE
        yaw_rate = self.reading[1] if abs(self.reading[1]) <= FASTEST_TURN else NO_VALUE
        estimator.observe_odometry(speed, yaw_rate)
        return True
