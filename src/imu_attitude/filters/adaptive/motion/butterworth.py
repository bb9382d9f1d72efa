"""Splits a vector into a quick and a slow part."""

import math

from imu_attitude.filters.adaptive import averages


class Butterworth:
    """A second-order filter. It tracks the vector's slow part and that part's rate."""

    def __init__(self, bandwidth: float) -> None:
        self.bandwidth = bandwidth
        self.quick = [0.0, 0.0, 0.0]  # The vector less its slow part, before the last step's own correction.
        self.ahead = [0.0, 0.0, 0.0]  # The same after it.
        self.slow_rate = [0.0, 0.0, 0.0]

    def reset(self) -> None:
        for axis in range(3):
            self.ahead[axis] = self.slow_rate[axis] = 0.0

    def longest_step(self) -> float:
        """s. A longer one would overshoot."""
        return math.sqrt(0.5) / self.bandwidth

    def step(self, axis: int, change: float, seconds: float) -> None:
        """Take by how much one axis of the vector has changed."""
        self.quick[axis] = self.ahead[axis] + change - self.slow_rate[axis] * seconds
        self.ahead[axis] = self.quick[axis] - math.sqrt(2.0) * self.bandwidth * seconds * self.quick[axis]
        pull = self.bandwidth * self.bandwidth * seconds * self.quick[axis]
        self.slow_rate[axis] += pull + averages.NOT_DENORMAL
