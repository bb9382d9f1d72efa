"""A receiver's real error, as its innovations show it. It is often not what the receiver states."""

import math

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.reading_noise import ReadingNoise


class VelocityNoise:
    """It has a white part, a slow part that successive readings share, and a part from smoothing."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.velocity_noise
        self.white = ReadingNoise(parameters, self.tuning.least_noise)
        self.slow_variance = 0.0  # (m/s)². Noise can make it negative.
        self.innovation = [0.0, 0.0]  # Of the last reading,
        self.sigmas = [0.0, 0.0]  # and the same in standard deviations.

    def variance(self, claimed: float, acceleration: float, step: float, knows_lag: bool) -> float:
        """As a white noise, for a reading that comes `step` seconds after the last."""
        smoothed = self.tuning.smoothing_time * acceleration
        late = 0.0 if knows_lag else self.tuning.usual_lag * acceleration
        slow = max(0.0, self.slow_variance) * self.tuning.correlation_time / step
        return self.white.variance(claimed) + smoothed * smoothed + late * late + slow

    def learn(self, kalman: Kalman, horizontal: Measurement, claimed: float, learns_slow: bool) -> None:
        """Take a reading that has not been fused yet."""
        difference_square = predicted_variance = product = 0.0
        for row in range(2):
            innovation = kalman.innovation(horizontal, row)
            predicted = kalman.predicted_variance(horizontal, row)
            difference = innovation - self.innovation[row]
            difference_square += 0.5 * difference * difference
            predicted_variance += 0.5 * predicted
            product += 0.5 * innovation * self.innovation[row]
            self.innovation[row] = innovation
            self.sigmas[row] = innovation / math.sqrt(predicted + horizontal.variances[row])
        self.white.learn(difference_square, predicted_variance, claimed)
        if learns_slow:
            self.learn_slow(product, horizontal.variances[0])

    def learn_slow(self, product: float, variance: float) -> None:
        """Take the product of two successive innovations, and the variance that a reading has now."""
        tuning = self.tuning
        most = min(variance, tuning.largest_slow_error * tuning.largest_slow_error)
        shown = max(-variance, min(product, most))
        self.slow_variance = averages.moving_average(self.slow_variance, shown, 1.0, tuning.memory)
