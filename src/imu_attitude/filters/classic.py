"""The textbook complementary filter: integrate the gyro, then lean toward gravity and north."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE, Estimator
from imu_attitude.settings import Settings

# This filter keeps no error model, so it reports the error that is typical of its kind.
TILT_VARIANCE = 0.05**2  # rad²
HEADING_VARIANCE = 0.1**2  # rad², with a magnetometer.
DRIFT = 0.005  # rad/s: the unlearnt bias of a cheap gyro, which is what makes yaw's error grow.


class ClassicEstimator(Estimator):
    """Each correction removes a share 1 - exp(-dt / time constant) of the error that it sees."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.turn = [1.0, 0.0, 0.0, 0.0]
        self.seen = [0.0, 0.0, 0.0]  # A measurement in the world frame.
        self.since_field = 0.0
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.tilt_time_constant = settings.tilt_time_constant
        self.heading_time_constant = settings.heading_time_constant

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        self.integrate(dt, gyro)
        if has_accel and self.levelled:
            self.correct_tilt(accel, share(dt, self.tilt_time_constant))
        elif has_accel:
            algebra.from_up(accel, algebra.yaw(self.orientation), self.orientation)
            self.levelled = True
            self.covariance[0] = TILT_VARIANCE
            self.covariance[4] = TILT_VARIANCE
        algebra.normalize(self.orientation)
        self.since_field += dt
        drift = DRIFT * self.since_field
        self.covariance[8] = min(HEADING_VARIANCE + drift * drift, UNKNOWN_VARIANCE)

    def integrate(self, dt: float, gyro: list[float]) -> None:
        algebra.from_rotation_vector(
            (gyro[0] - self.gyro_bias[0]) * dt,
            (gyro[1] - self.gyro_bias[1]) * dt,
            (gyro[2] - self.gyro_bias[2]) * dt,
            self.turn,
        )
        algebra.multiply(self.orientation, self.turn, self.orientation)

    def correct_tilt(self, accel: list[float], gain: float) -> None:
        """Move along the shortest arc that takes the measured up direction to the vertical."""
        algebra.rotate(self.orientation, accel, self.seen)
        horizontal = math.sqrt(self.seen[0] * self.seen[0] + self.seen[1] * self.seen[1])
        angle = gain * math.atan2(horizontal, self.seen[2])
        if horizontal > 0.0:
            scale = angle / horizontal
            algebra.from_rotation_vector(scale * self.seen[1], -scale * self.seen[0], 0.0, self.turn)
        else:  # Straight up or straight down: any level axis serves.
            algebra.from_rotation_vector(angle, 0.0, 0.0, self.turn)
        algebra.multiply(self.turn, self.orientation, self.orientation)

    def observe_field(self, field: list[float]) -> None:
        algebra.rotate(self.orientation, field, self.seen)
        if not self.levelled or (self.seen[0] == 0.0 and self.seen[1] == 0.0):
            return
        gain = share(self.since_field, self.heading_time_constant) if self.has_north else 1.0
        algebra.turn_about_z(self.orientation, gain * math.atan2(self.seen[0], self.seen[1]))
        self.has_north = True
        self.since_field = 0.0


def share(dt: float, time_constant: float) -> float:
    return -math.expm1(-dt / time_constant) if time_constant > 0.0 else 1.0
