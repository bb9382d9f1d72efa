"""A receiver's readings, while they wait for the end of the interval."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.cross_checks.repeats import Repeats
from imu_attitude.filters.adaptive.parameters import Parameters

NEVER = -1e9  # s: the time of what has not happened.


class VelocityReadings:
    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.velocity
        self.repeats = Repeats(parameters)
        self.count = 0
        self.values = algebra.zeros(sizes.MOST_PENDING, 3)  # ENU m/s. The climb may be NaN.
        self.variances = [0.0 for _ in range(sizes.MOST_PENDING)]  # Across up, and along it.
        self.climb_variances = [0.0 for _ in range(sizes.MOST_PENDING)]
        self.times = [0.0 for _ in range(sizes.MOST_PENDING)]  # s by the stamp, and at the arrival.
        self.arrivals = [0.0 for _ in range(sizes.MOST_PENDING)]
        self.are_repeats = [False for _ in range(sizes.MOST_PENDING)]
        self.newest_time = self.newest_arrival = NEVER

    def add(
        self, value: list[float], variance: float, climb_variance: float, time: float, now: float
    ) -> None:
        """A reading that adds nothing to the last one is left out."""
        index, is_spaced = self.count, not 0.0 <= time - self.newest_time < self.tuning.shortest_step
        if index < sizes.MOST_PENDING and is_spaced and self.repeats.counts(value[0], value[1], time):
            algebra.copy(value, self.values[index], 3)
            self.variances[index], self.climb_variances[index] = variance, climb_variance
            self.newest_time = self.times[index] = time
            self.newest_arrival = self.arrivals[index] = now
            self.are_repeats[index] = self.is_repeating()
            self.count += 1

    def is_repeating(self) -> bool:
        return self.repeats.seconds > 0.0

    def lateness(self) -> float:
        """s from the stamp of the newest reading to its arrival."""
        return self.newest_arrival - self.newest_time
