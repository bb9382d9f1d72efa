"""Orientation from the newest acceleration and field alone."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import Estimator
from imu_attitude.settings import Settings

# rad². One m/s² of motion looks like 0.1 rad of tilt, and the field's dip doubles that in heading.
TILT_VARIANCE = 0.1**2
HEADING_VARIANCE = 0.2**2


class StatelessEstimator(Estimator):
    """Ignores the gyro. Between readings of a slower magnetometer, yaw stays as it was."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.seen = [0.0, 0.0, 0.0]
        self.heading = 0.0

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        if has_accel:
            algebra.from_up(accel, self.heading, self.orientation)
            self.levelled = True
            self.covariance[0] = TILT_VARIANCE
            self.covariance[4] = TILT_VARIANCE

    def observe_field(self, field: list[float]) -> None:
        if self.levelled:
            algebra.rotate(self.orientation, field, self.seen)
            error = math.atan2(self.seen[0], self.seen[1])
            algebra.turn_about_z(self.orientation, error)
            self.heading += error
            self.has_north = True
            self.covariance[8] = HEADING_VARIANCE
