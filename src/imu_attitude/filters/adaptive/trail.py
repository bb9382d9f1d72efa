"""The recent course of three numbers, so that a late reading can be compared with its own moment."""

LENGTH = 256  # Entries, a power of two,
SPACING = 0.0095  # and the least seconds between them.


class Trail:
    def __init__(self) -> None:
        self.entries = [0.0] * 1024  # Each is a time and the three numbers.
        self.count = 0

    def slot(self, back: int) -> int:
        return 4 * ((self.count - 1 - back) & (LENGTH - 1))

    def length(self) -> int:
        return min(self.count, LENGTH)

    def add(self, time: float, values: list[float]) -> None:
        """The newest entry is always the present. It stays once it is far enough from the one before."""
        if self.count < 2 or self.entries[self.slot(0)] - self.entries[self.slot(1)] >= SPACING:
            self.count += 1
        slot = self.slot(0)
        self.entries[slot] = time
        for i in range(3):
            self.entries[slot + 1 + i] = values[i]

    def reaches(self, time: float) -> bool:
        return self.count > 0 and time >= self.entries[self.slot(self.length() - 1)] - 5.0 * SPACING

    def read(self, time: float, out: list[float]) -> None:
        """Interpolate. A time beyond either end gets that end's numbers."""
        back = 0
        while back + 1 < self.length() and self.entries[self.slot(back)] > time:
            back += 1
        early, late = self.slot(back), self.slot(max(0, back - 1))
        span = self.entries[late] - self.entries[early]
        share = max(0.0, time - self.entries[early]) / span if span > 0.0 else 0.0
        for i in range(3):
            start = self.entries[early + 1 + i]
            out[i] = start + share * (self.entries[late + 1 + i] - start)

    def shift(self, axis: int, now: float, step: float, slope: float, bend: float) -> None:
        """Add to one of the numbers: step + slope × age + bend × age²."""
        for back in range(self.length()):
            slot = self.slot(back)
            age = now - self.entries[slot]
            self.entries[slot + 1 + axis] += step + age * (slope + age * bend)
