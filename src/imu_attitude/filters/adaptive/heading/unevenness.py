"""How much the field differs from place to place, as it does where steel bends it.

The field's strength and dip need no heading, so their changes show this whatever the compass believes.
Its direction is then wrong by about as much, and only moving on averages that out.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters

MEAN_OVER_GEOMETRIC = 1.78  # Of the sum of two squares of normal numbers.


class Unevenness:
    """Its variances are those of one axis of the field, in units of the field's size."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.unevenness
        self.reset()

    def reset(self) -> None:
        self.variance = 0.0  # Beyond the usual one, which the compass allows for anyway.
        self.seconds = 0.0  # Since the last look.
        self.memory = 0.0  # s, that the looks span.
        # The horizontal and the vertical field: at the last look, and their means.
        self.last = [0.0, 0.0]
        self.mean = [0.0, 0.0]
        self.has_looked = False
        # Means of logarithms, so that a passing magnet counts for little: of the variance about the mean
        # field, and of half that of the change from one look to the next.
        self.log_spread = self.log_change = 0.0

    def count_afresh(self) -> None:
        """The field's mean has moved, as with a new offset. The earlier looks stay, in case it is none."""
        self.has_looked = False

    def update(self, shape: list[float], seconds: float) -> None:
        """Take the horizontal and the vertical field, after these seconds of motion."""
        self.seconds += seconds
        if not self.has_looked:
            algebra.copy(shape, self.mean, 2)
        elif self.seconds < self.tuning.look_time:
            return
        else:
            self.look(shape)
        algebra.copy(shape, self.last, 2)
        self.seconds, self.has_looked = 0.0, True

    def look(self, shape: list[float]) -> None:
        """A field that has stepped and then stays is new, and not uneven. So change bounds the spread."""
        tuning, seconds = self.tuning, self.seconds
        self.memory = memory = min(self.memory + seconds, tuning.memory)
        spread = change = 0.0
        for i in range(2):
            spread += 0.5 * (shape[i] - self.mean[i]) * (shape[i] - self.mean[i])
            change += 0.25 * (shape[i] - self.last[i]) * (shape[i] - self.last[i])
            self.mean[i] = averages.moving_average(self.mean[i], shape[i], seconds, memory + seconds)
        least = tuning.least * tuning.least
        spread = min(spread, tuning.largest_ratio * change)
        self.log_spread = averages.moving_average(self.log_spread, math.log(spread + least), seconds, memory)
        self.log_change = averages.moving_average(self.log_change, math.log(change + least), seconds, memory)
        if memory > tuning.least_memory:
            self.variance = max(
                0.0, MEAN_OVER_GEOMETRIC * math.exp(self.log_spread) - tuning.usual * tuning.usual
            )

    def psd(self) -> float:
        """As a white noise. It is the larger, the more slowly new places come."""
        looks = math.exp(0.5 * (self.log_spread - self.log_change))  # Over which the error stays alike.
        return self.variance * self.tuning.correlation_factor * self.tuning.look_time * max(1.0, looks)
