"""A three-axis sensor's calibration: an offset, and then a matrix."""

from collections.abc import Sequence

from imu_attitude.settings import IDENTITY


class Correction:
    def __init__(self) -> None:
        self.offset = [0.0, 0.0, 0.0]
        self.matrix = list(IDENTITY)
        self.is_needed = False

    def change(self, offset: Sequence[float], matrix: Sequence[float]) -> bool:
        """Take a calibration, and say whether it is another than before."""
        is_new = list(offset) != self.offset or list(matrix) != self.matrix
        self.offset = list(offset)
        self.matrix = list(matrix)
        self.is_needed = any(offset) or tuple(matrix) != IDENTITY
        return is_new

    def apply(self, out: list[float]) -> None:
        """Correct a reading in place."""
        x, y, z = out[0] - self.offset[0], out[1] - self.offset[1], out[2] - self.offset[2]
        for i in range(3):
            out[i] = self.matrix[3 * i] * x + self.matrix[3 * i + 1] * y + self.matrix[3 * i + 2] * z
