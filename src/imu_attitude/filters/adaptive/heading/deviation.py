"""The turn from the true heading to a compass's, as a true heading has shown it."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE

UNKNOWN = UNKNOWN_VARIANCE


class Deviation:
    """`learn` it in each interval that has both headings. Then use `angle` and `variance`."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.deviation
        self.expected = 0.0  # rad, by the declination that the user has given.
        self.reset()

    def reset(self) -> None:
        self.measured = self.memory = 0.0  # rad, and the memory of that average.
        self.measured_variance = UNKNOWN  # rad², of the true heading from which it was learnt.
        self.angle, self.variance = 0.0, UNKNOWN

    def learn(self, apart: float, variance: float, seconds: float, is_told: bool, is_measured: bool) -> None:
        """Take the turn as it is now, and the variance of the true heading.

        A velocity teaches it only while its north is about as good as the best of late.
        """
        tuning = self.tuning
        walk = tuning.walk * tuning.walk * seconds if is_measured else 0.0
        self.measured_variance = min(self.measured_variance + walk, UNKNOWN)
        is_good = is_told or (is_measured and variance < tuning.good_north_ratio * self.measured_variance)
        if is_good or self.memory == 0.0:
            self.measured_variance = min(self.measured_variance, variance)
            self.memory = min(self.memory + seconds, tuning.memory)
            nearest = self.measured + algebra.wrap(apart - self.measured)
            self.measured = averages.moving_average(self.measured, nearest, seconds, self.memory)
        self.weigh()

    def weigh(self) -> None:
        """Either the compass is good and its declination right, or its north may be anywhere.

        So a rough true heading does not spoil a good compass, and a precise one corrects any.
        """
        tuning, noise = self.tuning, self.measured_variance
        surprise, good = algebra.wrap(self.measured - self.expected), tuning.good * tuning.good
        density = math.exp(-0.5 * surprise * surprise / (good + noise)) / math.sqrt(good + noise)
        probability = density / (density + 1.0 / tuning.poor)  # That it is good.
        step = surprise * noise / (good + noise)  # Toward the expected one, if so.
        self.angle = self.measured - probability * step
        self.variance = noise * (1.0 - probability * noise / (good + noise))
        self.variance += probability * (1.0 - probability) * step * step + tuning.error * tuning.error
