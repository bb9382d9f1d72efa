"""The part of a receiver's error that lasts from one reading to the next."""

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters


class SlowError:
    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.slow_error
        self.variance = 0.0  # (m/s)²: what successive innovations share. Noise can make it negative.

    def learn(self, product: float, reading_variance: float) -> None:
        """Take the product of two successive innovations."""
        most = min(reading_variance, self.tuning.largest * self.tuning.largest)
        shown = max(-reading_variance, min(product, most))
        self.variance = averages.moving_average(self.variance, shown, 1.0, self.tuning.memory)

    def as_white(self, step: float) -> float:
        """The variance for each of the readings, `step` seconds apart, that share one error."""
        return max(0.0, self.variance) * self.tuning.correlation_time / step
