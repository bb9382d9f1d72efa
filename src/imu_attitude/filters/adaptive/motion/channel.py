"""One three-axis sensor's samples: their mean and their noise over an interval."""

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters


class Channel:
    """`add` each sample. `finish` gives the results, and begins the next interval."""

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
        self.second_difference_squares = self.change_squares = 0.0
        # The results. The squares are summed over the axes.
        self.samples = 0
        self.mean = [0.0, 0.0, 0.0]
        self.change_square = 0.0  # The mean square of the samples' departure from the mean before.
        self.variance = 0.0  # Of the white noise that the second differences amount to, in this interval.
        self.psd = 0.0  # That noise's power spectral density.
        self.mean_variance = 0.0  # The variance that it gives `mean`, of late.

    def add(self, dt: float, sample: list[float]) -> None:
        square = self.add_axis(0, sample[0], dt) + self.add_axis(1, sample[1], dt)
        square += self.add_axis(2, sample[2], dt)
        if self.samples_seen < 2:
            self.samples_seen += 1
        else:
            self.second_difference_squares += square
        x, y, z = sample[0] - self.mean[0], sample[1] - self.mean[1], sample[2] - self.mean[2]
        self.change_squares += x * x + y * y + z * z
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
            self.variance = variance = self.second_difference_squares / (6.0 * count)
            self.samples, self.change_square = self.count, self.change_squares / count
            self.psd = variance * seconds / count
            self.memory = min(self.memory + seconds, self.tuning.noise_memory)
            self.mean_variance = averages.moving_average(
                self.mean_variance, variance / count, seconds, self.memory
            )
            for i in range(3):
                self.mean[i] = self.integral[i] / seconds
        for i in range(3):
            self.integral[i] = 0.0
        self.second_difference_squares = self.change_squares = self.seconds = 0.0
        self.count = 0
