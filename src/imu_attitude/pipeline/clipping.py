"""Tells whether a sensor's reading lies at the end of its range, which nobody has stated."""

from imu_attitude.filters import algebra
from imu_attitude.pipeline.history import History

# Sensors have ranges of a least one times a power of two. A peak this near to one is taken for it:
# 245 deg/s is 2% short of 250.
RANGE_TOLERANCE = 0.021
FINE_TUNING = 0.1  # A calibration that changes sizes by less than this share is not of the range.
PLATEAU_SAMPLES = 3  # Two equal samples at a peak are chance.
ABRUPT_QUANTA = 4.5  # A smooth peak, quantised, enters its plateau by smaller steps than this.
COARSEST_QUANTUM = 0.01  # Of the least range.
LONG_FREEZE = 20  # Samples. Not even a slow, smooth peak stays equal for so many while the other axes change.
LEAP = 0.05  # Of its size. Vibration clips single samples, which come to the very same peak by such steps.
LEAPS = 4  # So many show the end of a usual range, and twice as many that of any.
PEAK_MEMORY = 5000  # Readings. A peak that is not reached again in so many gives way to a lower one.
OVERRULING_FREEZE = 8  # Samples. A plateau frozen for so many shows that a higher reading was corrupt.


class Clipping:
    """Call `judge` for each reading whose size is over `least`."""

    def __init__(self, history: History) -> None:
        self.history = history
        # For each axis, on its positive and its negative side:
        self.peak = algebra.zeros(3, 2)  # The largest size. A corrupt reading may have set it.
        self.limit = algebra.zeros(3, 2)  # The size that has proved to be the end of the range, or 0.
        self.recent_peak = algebra.zeros(3, 2)
        self.recent_count = algebra.zeros(3, 2)  # The history's, when that was last reached.
        self.leaps = algebra.zeros(3, 2)  # Onto it,
        self.company = algebra.zeros(3, 2)  # and the other two axes' sum at the last.
        # For each axis:
        self.plateau = [0, 0, 0]  # Equal samples in a row.
        self.frozen = [0, 0, 0]  # Those of them in which both other axes changed.
        self.entry = [0.0, 0.0, 0.0]  # The step onto the plateau,
        self.approach = [0.0, 0.0, 0.0]  # and the one before, which clipping did not shorten.
        self.follow_gain()

    def follow_gain(self) -> None:
        gain = self.history.correction.gain
        gain = self.history.unit * (1.0 if abs(gain - 1.0) < FINE_TUNING else gain)
        self.least_range = self.history.least_range / gain
        self.quantum = COARSEST_QUANTUM * self.least_range  # The smallest step seen.
        self.least = (1.0 - RANGE_TOLERANCE) * self.least_range

    def judge(self) -> int:
        """The calibrated axis on which the newest reading is clipped, or -1."""
        self.quantum = min(self.quantum, self.history.quantum)
        clipped = -1
        for axis in range(3):
            if self.is_clipped(axis):
                clipped = self.history.correction.axis_of(axis)
        return clipped

    def step(self, axis: int) -> float:
        return 0.0 if self.history.repeats else abs(self.history.step(0, axis))

    def is_clipped(self, axis: int) -> bool:
        value, step = self.history.at(0, axis), self.step(axis)
        if step > 0.0:
            self.quantum = min(self.quantum, step)
        offset = self.history.correction.offset[axis]
        if abs(offset) > self.least:  # That is no bias, but the middle of a range of unsigned counts.
            value -= offset
        size, side = abs(value), 0 if value > 0.0 else 1
        if size < self.least:
            return False
        if size > self.peak[axis][side]:
            self.peak[axis][side], self.limit[axis][side] = size, 0.0
        if step > 0.0:
            self.plateau[axis] = self.frozen[axis] = 0
            self.entry[axis] = step
            self.approach[axis] = abs(self.history.step(1, axis))
            self.count_leaps(axis, side, size, step)
        elif min(self.step((axis + 1) % 3), self.step((axis + 2) % 3)) > 1.5 * self.quantum:
            self.frozen[axis] += 1
        self.plateau[axis] += 1
        if size != self.limit[axis][side] and self.is_end_of_range(size, axis, side):
            self.peak[axis][side] = self.limit[axis][side] = size
        return size == self.limit[axis][side]

    def count_leaps(self, axis: int, side: int, size: float, step: float) -> None:
        history = self.history
        if size > self.recent_peak[axis][side] or history.count - self.recent_count[axis][side] > PEAK_MEMORY:
            self.recent_peak[axis][side], self.leaps[axis][side] = size, 0.0
        if size == self.recent_peak[axis][side]:
            self.recent_count[axis][side] = history.count
            company = history.at(0, (axis + 1) % 3) + history.at(0, (axis + 2) % 3)
            if step > LEAP * size and company != self.company[axis][side]:  # Or it is periodic.
                self.leaps[axis][side] += 1.0
            self.company[axis][side] = company

    def is_end_of_range(self, size: float, axis: int, side: int) -> bool:
        """Tell a clipped plateau from a steady value or a smooth peak, by any two of three signs.

        It is at a usual range; it began abruptly; it is frozen while the other axes move.
        """
        ratio = size / self.least_range
        while ratio > 1.5:
            ratio *= 0.5
        is_usual = 1.0 - RANGE_TOLERANCE < ratio < 1.0 + 0.1 * RANGE_TOLERANCE
        leaps = self.leaps[axis][side] if size == self.recent_peak[axis][side] else 0.0
        if leaps >= (LEAPS if is_usual else 2 * LEAPS):
            return True
        is_below_peak = size < self.peak[axis][side]
        if self.plateau[axis] < PLATEAU_SAMPLES or (is_below_peak and self.frozen[axis] < OVERRULING_FREEZE):
            return False
        abrupt = ABRUPT_QUANTA * self.quantum
        if is_usual:
            return max(self.entry[axis], self.approach[axis]) > abrupt or self.frozen[axis] >= LONG_FREEZE
        return self.approach[axis] > abrupt and self.frozen[axis] >= PLATEAU_SAMPLES - 1
