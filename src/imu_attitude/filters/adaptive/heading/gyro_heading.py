"""How far the gyro's own heading may have drifted, and what rest takes back."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.heading.warm_up import WarmUp
from imu_attitude.filters.adaptive.heading.yaw_rate import YawRate
from imu_attitude.filters.adaptive.motion.steadiness import Steadiness
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE

UNKNOWN = UNKNOWN_VARIANCE


class GyroHeading:
    def __init__(
        self, parameters: Parameters, bias: GyroBias, steadiness: Steadiness, yaw_rate: YawRate
    ) -> None:
        self.tuning = parameters.heading
        self.bias = bias
        self.steadiness = steadiness
        self.yaw_rate = yaw_rate
        self.warm_up = WarmUp(parameters, bias)
        self.strapdown = self.bias.strapdown
        self.drift_turn = 0.0  # rad that `drift` made in the last interval.
        self.bias_covariance = [0.0, 0.0, 0.0]  # Of the heading's error with the bias's.
        self.reset(self.tuning.start_prior * self.tuning.start_prior)

    def reset(self, variance: float) -> None:
        """The gyro leads from here on, from a heading with these rad²."""
        self.drift_variance = min(variance, UNKNOWN)  # That, and what the bias and the noise have added.
        self.missed_variance = 0.0  # rad², of the turns about up that the gyro did not see.
        self.total_turn = 0.0  # rad about up.
        self.forget_steady_time()

    def forget_steady_time(self) -> None:
        # Since the readings became steady: the turn about up, and the variance that the bias has added.
        self.steady_turn = self.steady_variance = 0.0
        for i in range(3):
            self.bias_covariance[i] = 0.0

    def drift(self) -> float:
        """rad/s: the bias about up beyond the main filter's, by the wheels or else by its trend."""
        return self.yaw_rate.drift() if self.yaw_rate.is_sound else self.warm_up.drift()

    def drift_stddev(self) -> float:
        """rad/s: the likely error of the rate about up, once `drift` is taken off."""
        if self.yaw_rate.is_fusing():
            return self.yaw_rate.drift_stddev()
        return max(self.bias.typical_drift(), self.warm_up.possible_drift())

    def update(self, gyro_psd: float, is_steady: bool, surely_rests: bool) -> None:
        """Take a finished interval, with the gyro's noise in rad²/s and whether it was like the last."""
        seconds, up = self.strapdown.seconds, self.strapdown.up
        self.warm_up.update(surely_rests)
        self.drift_turn = self.drift() * seconds
        stddev = self.drift_stddev()
        drift_square = stddev * stddev
        # What has been learnt of the bias since no longer adds to the error.
        shared = abs(algebra.dot(self.bias_covariance, up))
        most = math.sqrt(drift_square * self.drift_variance)
        if shared > most:
            for i in range(3):
                self.bias_covariance[i] *= most / shared
        growth = (2.0 * algebra.dot(self.bias_covariance, up) + drift_square * seconds) * seconds
        growth = max(-self.drift_variance, min(growth, UNKNOWN - self.drift_variance))
        for i in range(3):
            self.bias_covariance[i] += drift_square * up[i] * seconds
        noise = self.tuning.noise_share * gyro_psd * seconds
        self.drift_variance = min(self.drift_variance + growth + noise, UNKNOWN)
        turn = self.strapdown.mean_rate[2] * seconds - self.drift_turn
        self.total_turn += turn
        self.steady_turn = self.steady_turn + turn if is_steady else 0.0
        self.steady_variance = self.steady_variance + growth if is_steady else 0.0

    def add_missed_turn(self, variance: float) -> None:
        self.missed_variance = min(self.missed_variance + variance, UNKNOWN)

    def take_back(self) -> float:
        """At rest, the sensor has not turned since it became steady. Gives the turn it seemed to make."""
        turn = self.steady_turn
        self.total_turn -= turn
        self.drift_variance = max(0.0, self.drift_variance - self.steady_variance)
        self.forget_steady_time()
        return turn

    def rate_at_rest(self) -> float:
        """rad/s at which the filter's frame goes on turning at rest, until it has learnt the bias."""
        up = self.strapdown.up
        return algebra.dot(self.steadiness.rate, up) - algebra.dot(self.strapdown.gyro_bias, up)

    def variance(self) -> float:
        least, per_bias = self.tuning.least_scale_error, self.tuning.scale_error_per_bias
        scale_variance = least * least + per_bias * per_bias * self.bias.rawness()
        return self.drift_variance + scale_variance * self.total_turn * self.total_turn + self.missed_variance
