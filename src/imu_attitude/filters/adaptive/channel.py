"""One three-axis sensor's samples: their mean and noise over an interval."""

from imu_attitude.filters.adaptive import averages


class Channel:
    """`add` each sample. `finish` gives `mean`, `roughness` and `noise`, and starts the next interval."""

    def __init__(self) -> None:
        self.last = [0.0, 0.0, 0.0]
        self.last_step = [0.0, 0.0, 0.0]
        self.seen = 0  # Samples, up to the two that a second difference needs.
        self.total = [0.0, 0.0, 0.0]
        self.bends = 0.0
        self.age = 0.0
        self.seconds = 0.0
        self.count = 0
        self.mean = [0.0, 0.0, 0.0]
        # Both are summed over the axes, and take the second differences for white noise.
        self.roughness = 0.0  # That noise's density squared, in this interval.
        self.noise = 0.0  # The variance that it gives `mean`, of late.

    def add(self, dt: float, sample: list[float]) -> None:
        bend = self.add_axis(0, sample[0], dt) + self.add_axis(1, sample[1], dt)
        bend += self.add_axis(2, sample[2], dt)
        if self.seen < 2:
            self.seen += 1
        else:
            self.bends += bend
        self.seconds += dt
        self.count += 1

    def add_axis(self, axis: int, value: float, dt: float) -> float:
        """Gives the second difference's square."""
        step = value - self.last[axis]
        bend = step - self.last_step[axis]
        self.total[axis] += value * dt
        self.last[axis], self.last_step[axis] = value, step
        return bend * bend

    def hold(self, dt: float) -> None:
        """Let the last sample stand for a missing one."""
        for i in range(3):
            self.total[i] += self.last[i] * dt
        self.seconds += dt

    def finish(self) -> None:
        if self.seconds > 0.0:
            self.count = max(self.count, 1)
            variance = self.bends / (6.0 * self.count)  # White noise has 6 σ² in its second difference.
            self.roughness = variance * self.seconds / self.count
            self.age += self.seconds
            memory = min(self.age, 0.5 * averages.SHORT)
            self.noise = averages.follow(self.noise, variance / self.count, self.seconds, memory)
            for i in range(3):
                self.mean[i] = self.total[i] / self.seconds
        for i in range(3):
            self.total[i] = 0.0
        self.bends = 0.0
        self.seconds = 0.0
        self.count = 0
