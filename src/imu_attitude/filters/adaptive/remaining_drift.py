"""Keeps a heading filter's drift to what the main filter leaves unknown of the gyro's bias about up."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.strapdown import Strapdown

DOUBT_SECONDS = 10.5  # For which a compass must contradict the gyro to be believed, and the doubt then lasts.


class RemainingDrift:
    def __init__(self, strapdown: Strapdown, gyro_bias: GyroBias) -> None:
        self.strapdown = strapdown
        self.gyro_bias = gyro_bias
        self.up = [0.0, 0.0, 1.0]  # In the sensor's frame, and the main filter's bias, as last followed.
        self.bias = [0.0, 0.0, 0.0]
        self.least = 0.0  # rad/s: the drift to allow for, beyond what the main filter does.

    def start(self) -> None:
        algebra.copy(self.strapdown.gyro_bias, self.bias, 3)
        algebra.up_in_body(self.strapdown.orientation, self.up)

    def variance(self) -> float:
        drift = self.gyro_bias.possible_drift()
        return drift * drift + self.least * self.least

    def allow(self, drift: float) -> None:
        """Evidence shows that the gyro drifts by these rad/s more than the main filter thinks."""
        self.least = min(drift, mems.RAW_GYRO_BIAS)

    def follow(self, kalman: Kalman, state: int, seconds: float) -> None:
        """Allow for what the main filter has added to its bias, and for up's move in the sensor's frame."""
        lasting = min(self.least, 2.0 * abs(kalman.value[state]))
        self.least = averages.follow(self.least, lasting, seconds, DOUBT_SECONDS)
        kept = algebra.dot(self.up, self.strapdown.up)
        correction = 0.0
        for i in range(3):
            self.up[i] = self.strapdown.up[i]
            correction += self.up[i] * (self.strapdown.gyro_bias[i] - self.bias[i])
            self.bias[i] = self.strapdown.gyro_bias[i]
        variance = self.variance()
        kalman.value[state] = kept * kalman.value[state] - correction
        kalman.scale(state, kept)
        kalman.widen(state, 1, max(0.0, 1.0 - kept * kept) * variance)
        own = kalman.variance(state)
        if own > 1.5 * variance:  # The main filter knows better: observe what it knows, that none is left.
            kalman.sense_one(state, 1.0)
            kalman.observe(-kalman.value[state], own * variance / (own - variance))
            kalman.propose()
            kalman.commit()
