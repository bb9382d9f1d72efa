"""One three-axis sensor's samples: their mean and their noise over an interval."""

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters


class Channel:
    """`add` each sample. `finish` gives `mean`, `psd` and `mean_variance`, and begins the next interval."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.interval
        self.last = [0.0, 0.0, 0.0]
        self.last_difference = [0.0, 0.0, 0.0]
        self.samples_seen = 0  # Up to the two that a second difference needs.
        self.memory = 0.0  # s. It grows to that of the tuning, so that the average starts as a plain mean.
        # Over the interval.
        self.seconds = 0.0
        self.count = 0
        self.integral = [0.0, 0.0, 0.0]
        self.second_difference_squares = 0.0
        # The results. The last two are summed over the axes, and take the second differences for white noise.
        self.mean = [0.0, 0.0, 0.0]
        self.psd = 0.0  # That noise's power spectral density, in this interval.
        self.mean_variance = 0.0  # The variance that it gives `mean`, of late.

    def add(self, dt: float, sample: list[float]) -> None:
        square = self.add_axis(0, sample[0], dt) + self.add_axis(1, sample[1], dt)
        square += self.add_axis(2, sample[2], dt)
        if self.samples_seen < 2:
            self.samples_seen += 1
        else:
            self.second_difference_squares += square
        self.seconds += dt
        self.count += 1

    def add_axis(self, axis: int, value: float, dt: float) -> float:
        """Gives the second difference's square."""
        difference = value - self.last[axis]
        second_difference = difference - self.last_difference[axis]
        self.integral[axis] += value * dt
        self.last[axis], self.last_difference[axis] = value, difference
        return second_difference * second_difference

    def hold(self, dt: float) -> None:
        """Let the last sample stand for a missing one."""
        for i in range(3):
            self.integral[i] += self.last[i] * dt
        self.seconds += dt

    def finish(self) -> None:
        seconds, count = self.seconds, max(self.count, 1)
        if seconds > 0.0:
            # White noise has 6 σ² in its second difference.
            variance = self.second_difference_squares / (6.0 * count)
            self.psd = variance * seconds / count
            self.memory = min(self.memory + seconds, self.tuning.noise_memory)
            self.mean_variance = averages.moving_average(
                self.mean_variance, variance / count, seconds, self.memory
            )
            for i in range(3):
                self.mean[i] = self.integral[i] / seconds
        for i in range(3):
            self.integral[i] = 0.0
        self.second_difference_squares = self.seconds = 0.0
        self.count = 0
