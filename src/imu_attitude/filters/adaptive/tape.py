"""A long list of numbers, in chunks, so that it grows without being copied."""

import numpy as np

from imu_attitude._types import Floats

# What a Kalman filter has done. A record is its numbers, then its terms, their count, the filter's size and
# one of these. A term is a row, a first column and three factors.
OBSERVE = 0  # P Hᵀ/√S, 1/√S and the innovation over √S.
ADVANCE = 1  # Terms alone.
SCALE = 2  # One term: a state's error was multiplied by its first factor.
PULL = 3  # One term: what a narrower prior adds to the adjoint.
PROBE = 4  # P Hᵀ, the estimate and its variance, or 0 if that is not wanted. No terms.

FIRST_CHUNK = 1024  # Numbers. Each is twice the last, so that a short part takes little.
LARGEST_CHUNK = 524288


class Tape:
    def __init__(self) -> None:
        self.full: list[Floats] = []
        self.data = np.empty(0)
        self.used = 0

    def reserve(self, count: int) -> None:
        """Call this before each record, which then lies within one chunk."""
        if self.used + count > self.data.shape[0]:
            self.full = self.chunks()
            self.data = np.empty(min(max(FIRST_CHUNK, 2 * self.data.shape[0]), LARGEST_CHUNK))
            self.used = 0

    def put(self, number: float) -> None:
        self.data[self.used] = number
        self.used += 1

    def put_many(self, numbers: list[float], count: int) -> None:
        for i in range(count):
            self.data[self.used + i] = numbers[i]
        self.used += count

    def chunks(self) -> list[Floats]:
        return [*self.full, np.asarray(self.data)[: self.used]]
