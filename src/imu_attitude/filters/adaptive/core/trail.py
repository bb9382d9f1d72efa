"""The recent course of three numbers, so that a late reading can be compared with its own moment."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes

SPACING = 0.0095  # s: the least between two entries. A full trail then spans more than a reading may be late.
REACH = 5.0 * SPACING  # s before the oldest entry, for which that entry still stands.


class Trail:
    def __init__(self) -> None:
        self.times = [0.0 for _ in range(sizes.TRAIL_LENGTH)]
        self.values = algebra.zeros(sizes.TRAIL_LENGTH, 3)
        self.newest = 0  # Its place in the ring.
        self.length = 0

    def clear(self) -> None:
        self.length = 0

    def place(self, back: int) -> int:
        """Of the entry that is `back` before the newest."""
        return (self.newest - back) & (sizes.TRAIL_LENGTH - 1)

    def add(self, time: float, values: list[float]) -> None:
        """The newest entry is always the present. It stays once it is far enough from the one before."""
        if self.length < 2 or self.times[self.newest] - self.times[self.place(1)] >= SPACING:
            self.newest = self.place(-1)
            if self.length < sizes.TRAIL_LENGTH:
                self.length += 1
        self.times[self.newest] = time
        for i in range(3):
            self.values[self.newest][i] = values[i]

    def reaches(self, time: float) -> bool:
        return self.length > 0 and time >= self.times[self.place(self.length - 1)] - REACH

    def read(self, time: float, out: list[float]) -> None:
        """Interpolate. A time beyond either end gets that end's numbers."""
        back = 0
        while back + 1 < self.length and self.times[self.place(back)] > time:
            back += 1
        early, late = self.place(back), self.place(max(0, back - 1))
        span = self.times[late] - self.times[early]
        share = max(0.0, time - self.times[early]) / span if span > 0.0 else 0.0
        for i in range(3):
            out[i] = self.values[early][i] + share * (self.values[late][i] - self.values[early][i])

    def shift(self, axis: int, now: float, step: float, slope: float, curve: float) -> None:
        """Add step + slope × age + curve × age² to one of the numbers."""
        for back in range(self.length):
            place = self.place(back)
            age = now - self.times[place]
            self.values[place][axis] += step + age * (slope + age * curve)
