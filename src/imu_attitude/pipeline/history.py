"""The last distinct readings of a three-axis sensor, as they came, and what they say of its state."""

import math

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.pipeline import sizes
from imu_attitude.pipeline.correction import Correction

RECENT = 32  # Readings, from which the sensor's noise before a freeze is judged.
FEWEST = 8  # In place of that, at the start.
# Readings are frozen after this many repeats, times the most that were usual, and after these seconds.
LEAST_REPEATS = 8
LEAST_FREEZE = 0.2
NOISY_SHARE = 0.3  # Of steps that reverse the one before. White noise gives 2/3, and smooth motion none.
ROUNDING = 0.01  # Of a fine step. Less is no noise, but a simulator's arithmetic.
SURVEY_SECONDS = 0.25  # The noise is measured no more often than this, from the last FEWEST readings,
SURVEY_MEMORY = 8  # and averaged over this many surveys.
BEND_SHARE = 1.0 / 6.0  # White noise has 6 σ² in its second difference.


class History:
    """After `add`: `jump` and `size`, on the largest axis, and `is_stuck`. `gain` takes sizes to SI units."""

    def __init__(self, correction: Correction, fine_step: float, least_range: float) -> None:
        """In SI units: the step of a sensor whose noise always shows, and the least at which one may clip."""
        self.correction = correction
        self.fine_step = fine_step
        self.least_range = least_range
        self.unit = self.gain = 1.0
        self.values = algebra.zeros(sizes.HISTORY, 3)
        self.repeat_counts = [0 for _ in range(sizes.HISTORY)]  # Of the reading before each.
        self.count = 0
        self.jump = self.size = 0.0
        self.repeats = 0  # Of the newest reading, and for how long.
        self.repeat_seconds = 0.0
        self.axis_repeats = [0, 0, 0]  # Distinct readings in a row in which an axis kept its value.
        self.has_repeats = False
        self.is_judged = False  # Whether the present freeze has been.
        self.is_stuck = False
        self.stuck_count = 0
        self.quantum = 1e300  # The smallest step that a survey has seen.
        self.unsurveyed = 0.0
        self.surveys = 0
        self.variance = [0.0, 0.0, 0.0]  # Of the white noise that the steps amount to, of late,
        self.newest_variance = 0.0  # and in the last survey, as the mean of the axes'.

    def set_unit(self, unit: float) -> None:
        """Take the factor from a corrected reading to SI units. Call it when the correction changes too."""
        self.unit = unit
        self.gain = unit * self.correction.gain

    def rows(self) -> Floats:
        """The readings, in no order."""
        return np.array(self.values)[: self.count]

    def place(self, back: int) -> int:
        """In the ring, of the reading `back` before the newest."""
        return (self.count - 1 - back) & (sizes.HISTORY - 1)

    def at(self, back: int, axis: int) -> float:
        """One axis of the reading `back` before the newest."""
        return self.values[self.place(back)][axis]

    def step(self, back: int, axis: int) -> float:
        """By how much that reading differs from the one before it; 0 for the first."""
        return self.at(back, axis) - self.at(back + 1, axis) if back + 1 < self.count else 0.0

    def largest_step(self, back: int) -> float:
        return max(abs(self.step(back, 0)), abs(self.step(back, 1)), abs(self.step(back, 2)))

    def calibrated(self, back: int, out: list[float]) -> None:
        for i in range(3):
            out[i] = self.at(back, i)
        self.correction.apply(out)
        for i in range(3):
            out[i] *= self.unit

    def smooth_over(self, back: int) -> None:
        """Put the mean of its neighbours in the place of a reading."""
        for i in range(3):
            mean = 0.5 * (self.at(back - 1, i) + self.at(back + 1, i))
            self.values[self.place(back)][i] = mean

    def add(self, x: float, y: float, z: float, dt: float) -> None:
        slot = self.place(0)
        dx, dy, dz = (
            abs(x - self.values[slot][0]),
            abs(y - self.values[slot][1]),
            abs(z - self.values[slot][2]),
        )
        self.jump = max(dx, dy, dz)
        self.size = max(abs(x), abs(y), abs(z))
        self.unsurveyed += dt
        if self.jump == 0.0 and self.count:
            self.repeat(dt)
            return
        slot = self.place(-1)
        self.values[slot][0], self.values[slot][1], self.values[slot][2] = x, y, z
        self.repeat_counts[slot] = self.repeats
        self.count += 1
        if self.has_repeats or dx * dy * dz == 0.0:
            self.count_axis_repeats()
        if slot & (FEWEST - 1) == 0 and self.unsurveyed > SURVEY_SECONDS and self.count > FEWEST + 2:
            self.survey()

    def repeat(self, dt: float) -> None:
        self.has_repeats = True
        self.repeats += 1
        self.repeat_seconds += dt
        if self.is_judged or self.repeats < LEAST_REPEATS or self.repeat_seconds < LEAST_FREEZE:
            return
        usual = 0
        for back in range(min(self.count, RECENT)):
            usual = max(usual, self.repeat_counts[self.place(back)])
        if self.repeats >= LEAST_REPEATS * (usual + 1):  # A slower sensor's value is held for no longer.
            self.is_judged = True
            if self.was_noisy() and self.size * self.gain > ROUNDING * self.fine_step:
                self.stick()

    def was_noisy(self) -> bool:
        """Whether a working sensor could not have gone from the last readings to none but one."""
        steps = min(self.count, RECENT) - 1
        if steps < FEWEST:
            return False
        finest = 1e300
        for back in range(steps):
            finest = min(finest, self.largest_step(back))
        if finest * self.gain > 2.0 * self.fine_step and self.has_come_back(steps):
            return False  # A coarse sensor, whose noise may well lie within one of its steps.
        steps = min(steps, 2 * FEWEST)
        reversals = max(self.reversals(0, steps, 0), self.reversals(0, steps, 1), self.reversals(0, steps, 2))
        return reversals > NOISY_SHARE * steps

    def has_come_back(self, steps: int) -> bool:
        """Whether two readings are the same, as those of a coarse sensor soon are."""
        for first in range(steps):
            for second in range(first + 1, steps + 1):
                same = 0
                for i in range(3):
                    same += self.at(first, i) == self.at(second, i)
                if same == 3:
                    return True
        return False

    def reversals(self, newest: int, steps: int, axis: int) -> int:
        least = ROUNDING * self.fine_step / self.gain
        total = 0
        for back in range(newest, newest + steps):
            total += self.step(back, axis) * self.step(back + 1, axis) < -least * least
        return total

    def count_axis_repeats(self) -> None:
        self.repeats = 0
        self.repeat_seconds = 0.0
        self.has_repeats = self.is_judged = False
        longest = 0
        for i in range(3):
            self.axis_repeats[i] = self.axis_repeats[i] + 1 if self.step(0, i) == 0.0 else 0
            longest = max(longest, self.axis_repeats[i])
            if self.axis_repeats[i] == RECENT and self.axis_was_noisy(i):
                self.stick()
        self.has_repeats = longest > 0
        self.is_stuck = self.is_stuck and longest >= RECENT

    def axis_was_noisy(self, axis: int) -> bool:
        """Zero may be a dead band, and a large value the end of the range."""
        size = abs(self.at(0, axis)) * self.gain
        steps = sizes.HISTORY - RECENT - 2
        is_inside = ROUNDING * self.fine_step < size < self.least_range
        if not (is_inside and self.count >= sizes.HISTORY):
            return False
        changes = 0
        for back in range(RECENT, RECENT + steps):
            changes += self.step(back, axis) != 0.0
        return changes > steps - 4 and self.reversals(RECENT, steps, axis) > NOISY_SHARE * steps

    def stick(self) -> None:
        self.stuck_count += not self.is_stuck
        self.is_stuck = True

    def survey(self) -> None:
        self.unsurveyed = 0.0
        self.surveys += 1
        self.newest_variance = 0.0
        weight = 1.0 / min(self.surveys, SURVEY_MEMORY)
        for i in range(3):
            square = 0.0
            later = self.step(0, i)
            if later != 0.0:
                self.quantum = min(self.quantum, abs(later))
            for back in range(1, FEWEST + 1):
                earlier = self.step(back, i)
                square += (later - earlier) * (later - earlier)
                later = earlier
            square *= BEND_SHARE / FEWEST
            self.variance[i] += weight * (square - self.variance[i]) + 1e-60
            self.newest_variance += square / 3.0

    def noise(self) -> float:
        """In SI units: the standard deviation of late, as the RMS of the three axes'."""
        return self.gain * math.sqrt((self.variance[0] + self.variance[1] + self.variance[2]) / 3.0)

    def lasting_noise(self) -> float:
        """The same, but not what the mean only remembers of a crash."""
        return min(self.noise(), 2.0 * self.gain * math.sqrt(self.newest_variance))

    def least_noise(self) -> float:
        """`noise` on the quietest axis."""
        return self.gain * math.sqrt(min(self.variance[0], self.variance[1], self.variance[2]))

    def was_constant(self, samples: int) -> bool:
        """Whether the reading before the newest was repeated so often."""
        return self.repeat_counts[self.place(0)] >= samples

    def is_older_than(self, samples: int) -> bool:
        return self.count + self.repeat_counts[self.place(0)] > samples
