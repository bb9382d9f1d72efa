"""How far the gyro's own heading may have drifted, and what rest takes back."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import fitted, mems
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.strapdown import Strapdown

# Nothing observes the gyro's scale error about up. It is taken to be like its skew, plus this times its bias.
SCALE_PER_BIAS = 0.9  # s, fitted.
NOISE_SHARE = fitted.NOISE_SHARE  # A copy that compiles to a C number.


class Drift:
    def __init__(self, strapdown: Strapdown, bias: GyroBias) -> None:
        self.strapdown = strapdown
        self.bias = bias
        self.variance = mems.GYRO_SKEW * mems.GYRO_SKEW  # rad², from the bias and the noise.
        self.covariance = [0.0, 0.0, 0.0]  # Of the heading's error with the bias's.
        self.turned = 0.0  # rad about up, in all.
        self.steady_turn = 0.0  # rad about up since the readings became steady,
        self.steady_variance = 0.0  # and the variance that the bias has added since.

    def update(self, gyro_density: float, is_steady: bool) -> None:
        """Take a finished interval, with the gyro's noise in rad²/s and whether it was like the last."""
        seconds, up = self.strapdown.seconds, self.strapdown.up
        drift = self.bias.typical_drift()
        vertical = drift * drift
        # What has been learnt of the bias since no longer adds to the error.
        shared = abs(algebra.dot(self.covariance, up))
        most = math.sqrt(vertical * self.variance)
        for i in range(3):
            self.covariance[i] *= most / shared if shared > most else 1.0
        growth = max(-self.variance, (2.0 * algebra.dot(self.covariance, up) + vertical * seconds) * seconds)
        for i in range(3):
            self.covariance[i] += vertical * up[i] * seconds
        self.variance += growth + NOISE_SHARE * gyro_density * seconds
        turn = self.strapdown.mean_rate[2] * seconds
        self.turned += turn
        self.steady_turn = self.steady_turn + turn if is_steady else 0.0
        self.steady_variance = self.steady_variance + growth if is_steady else 0.0

    def take_back(self) -> float:
        """At rest, the sensor has not turned since it became steady. Gives the turn it seemed to make."""
        turn = self.steady_turn
        self.turned -= turn
        self.variance = max(0.0, self.variance - self.steady_variance)
        self.steady_turn = self.steady_variance = 0.0
        for i in range(3):
            self.covariance[i] = 0.0
        return turn

    def total_variance(self) -> float:
        scale = mems.GYRO_SKEW * mems.GYRO_SKEW + SCALE_PER_BIAS * SCALE_PER_BIAS * self.bias.rawness()
        return self.variance + scale * self.turned * self.turned
