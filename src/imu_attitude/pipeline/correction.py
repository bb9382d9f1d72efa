"""A three-axis sensor's calibration: an offset, and then a matrix."""

import math
from collections.abc import Sequence

from imu_attitude.settings import IDENTITY


def gain_of(matrix: Sequence[float]) -> float:
    """By how much a row-major matrix changes a reading's size, roughly."""
    return math.sqrt(sum([element * element for element in matrix]) / 3.0)


class Correction:
    def __init__(self) -> None:
        self.offset = [0.0, 0.0, 0.0]
        self.matrix = list(IDENTITY)
        self.is_needed = False
        self.gain = 1.0

    def change(self, offset: Sequence[float], matrix: Sequence[float]) -> None:
        self.offset = list(offset)
        self.matrix = list(matrix)
        self.is_needed = any(offset) or tuple(matrix) != IDENTITY
        self.gain = gain_of(matrix)

    def apply(self, out: list[float]) -> None:
        """Correct a reading in place."""
        x, y, z = out[0] - self.offset[0], out[1] - self.offset[1], out[2] - self.offset[2]
        for i in range(3):
            out[i] = self.matrix[3 * i] * x + self.matrix[3 * i + 1] * y + self.matrix[3 * i + 2] * z

    def axis_of(self, given: int) -> int:
        """The corrected axis that takes most from one axis as given."""
        best = 0
        for i in range(1, 3):
            if abs(self.matrix[3 * i + given]) > abs(self.matrix[3 * best + given]):
                best = i
        return best
