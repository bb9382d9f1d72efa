"""One three-axis sensor's raw samples: their mean and noise over an interval, and whether they clip."""

from imu_attitude.filters.adaptive import averages

# Sensors have ranges of a least one times a power of two. A plateau this near to one is taken for it:
# 245 deg/s is 2% short of 250.
RANGE_TOLERANCE = 0.021
PLATEAU_SAMPLES = 3  # Two equal samples at a peak are chance.
ABRUPT_QUANTA = 4.5  # A smooth peak, quantised, enters its plateau by smaller steps than this.
COARSEST_QUANTUM = 0.01  # Of the least range.
LONG_FREEZE = 20  # Samples. Not even a slow, smooth peak stays equal for so many while the other axes change.


class Channel:
    """`add` each sample. `finish` gives `mean`, `roughness` and `noise`, and starts the next interval."""

    def __init__(self, least_range: float) -> None:
        """`least_range` is the smallest full scale that such a sensor has."""
        self.least_range = least_range
        self.least_clip = (1.0 - RANGE_TOLERANCE) * least_range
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

        self.quantum = COARSEST_QUANTUM * least_range  # The smallest step seen.
        self.peak = [0.0] * 6  # The largest size on each axis, positive side then negative.
        self.limit = [0.0] * 6  # The same, where it has proved to be the end of the range; or 0.
        self.plateau = [0, 0, 0]  # Equal samples in a row at the peak.
        self.frozen = [0, 0, 0]  # Those of them in which both other axes changed.
        self.entry = [0.0, 0.0, 0.0]  # The step onto the plateau,
        self.approach = [0.0, 0.0, 0.0]  # and the one before, which clipping did not shorten.
        self.clipped_axis = -1  # Of the last sample, or -1.

    def add(self, dt: float, sample: list[float]) -> None:
        self.clipped_axis = -1
        if max(abs(sample[0]), abs(sample[1]), abs(sample[2])) > self.least_clip:
            for i in range(3):
                if self.is_clipped(sample, i):
                    self.clipped_axis = i
        bend = 0.0
        for i in range(3):
            step = sample[i] - self.last[i]
            bend += (step - self.last_step[i]) * (step - self.last_step[i])
            self.total[i] += sample[i] * dt
            self.last[i] = sample[i]
            self.last_step[i] = step
        if self.seen < 2:
            self.seen += 1
        else:
            self.bends += bend
        self.seconds += dt
        self.count += 1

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
            if self.last_step[i] != 0.0:
                self.quantum = min(self.quantum, abs(self.last_step[i]))
        self.bends = 0.0
        self.seconds = 0.0
        self.count = 0

    def is_clipped(self, sample: list[float], axis: int) -> bool:
        """Whether one axis sits at the end of its range, which shows first as a plateau at its peak."""
        if sample[axis] != self.last[axis]:
            self.quantum = min(self.quantum, abs(sample[axis] - self.last[axis]))
        size = abs(sample[axis])
        side = axis if sample[axis] > 0.0 else axis + 3
        if size > self.peak[side]:
            self.peak[side] = size
            self.limit[side] = 0.0
        if size < self.peak[side] or size < self.least_clip:
            return False
        if sample[axis] != self.last[axis]:
            self.plateau[axis] = 0
            self.frozen[axis] = 0
            self.entry[axis] = abs(sample[axis] - self.last[axis]) if self.seen else 0.0
            self.approach[axis] = abs(self.last_step[axis]) if self.seen > 1 else 0.0
        elif self.is_lively(sample, (axis + 1) % 3) and self.is_lively(sample, (axis + 2) % 3):
            self.frozen[axis] += 1
        self.plateau[axis] += 1
        if size != self.limit[side] and self.is_end_of_range(size, axis):
            self.limit[side] = size
        return size == self.limit[side]

    def is_lively(self, sample: list[float], axis: int) -> bool:
        return abs(sample[axis] - self.last[axis]) > 1.5 * self.quantum

    def is_end_of_range(self, size: float, axis: int) -> bool:
        """Tell a clipped plateau from a steady value or a smooth peak, by any two of three signs.

        It is at a usual range; it began abruptly; it is frozen while the other axes move.
        """
        if self.plateau[axis] < PLATEAU_SAMPLES:
            return False
        ratio = size / self.least_range
        while ratio > 1.5:
            ratio *= 0.5
        abrupt = ABRUPT_QUANTA * self.quantum
        if 1.0 - RANGE_TOLERANCE < ratio < 1.0 + 0.1 * RANGE_TOLERANCE:
            return max(self.entry[axis], self.approach[axis]) > abrupt or self.frozen[axis] >= LONG_FREEZE
        return self.approach[axis] > abrupt and self.frozen[axis] >= PLATEAU_SAMPLES - 1
