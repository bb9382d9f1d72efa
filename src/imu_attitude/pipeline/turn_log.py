"""A short record of how a fixed direction moved in the sensor, beside the turn that the gyro reported."""

import math

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra

CAPACITY = 400  # Rows.
# A row is kept only if the gyro (rad/s) or the vector (its relative change a second) shows motion.
MOVING = 0.1


class TurnLog:
    """Averages a vector over blocks of time, and keeps a row for each pair of blocks with motion.

    A row is: the gyro's turn between the two (3), the vector before (3) and after (3), the seconds, and the
    vector's RMS size after. Its mean is shorter than that if it swings within the block.
    """

    def __init__(self, block_seconds: float) -> None:
        self.block_seconds = block_seconds
        self.table = np.zeros((CAPACITY, 11))
        self.count = 0  # Rows ever written.
        self.run = 0  # Those since the last block without motion.
        self.sums = [0.0] * 8  # Of the summed gyro angle (3), the vector (3), the time and the size squared.
        self.means = [0.0] * 7  # Of the block before.
        self.samples = 0
        self.block_start = 0.0
        self.has_means = False

    def rows(self) -> Floats:
        return np.asarray(self.table)[: min(self.count, CAPACITY)]

    def latest(self, seconds: float) -> Floats | None:
        """The rows of the last `seconds`, if there was motion in all of them."""
        rows = round(seconds / self.block_seconds)
        if self.run < rows:
            return None
        return np.asarray(self.table)[np.arange(self.count - rows, self.count) % CAPACITY]

    def add(self, seconds: float, angle: list[float], vector: list[float]) -> None:
        """Take the vector, with the time and the gyro's running integral as they stand."""
        if seconds - self.block_start >= self.block_seconds:
            self.close_block()
            self.block_start = seconds
        self.sums[0] += angle[0]  # A loop would be vectorised, and stall on values just stored singly.
        self.sums[1] += angle[1]
        self.sums[2] += angle[2]
        self.sums[3] += vector[0]
        self.sums[4] += vector[1]
        self.sums[5] += vector[2]
        self.sums[6] += seconds
        self.sums[7] += vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]
        self.samples += 1

    def interrupt(self) -> None:
        """The gyro's integral has a hole in it, so nothing before can be compared with anything after."""
        self.has_means = False
        self.samples = 0
        for i in range(8):
            self.sums[i] = 0.0

    def close_block(self) -> None:
        if self.samples == 0:
            return
        for i in range(8):
            self.sums[i] /= self.samples
        if self.has_means and self.is_moving():
            row = self.count % CAPACITY
            for i in range(3):
                self.table[row, i] = self.sums[i] - self.means[i]
                self.table[row, 3 + i] = self.means[3 + i]
                self.table[row, 6 + i] = self.sums[3 + i]
            self.table[row, 9] = self.sums[6] - self.means[6]
            self.table[row, 10] = math.sqrt(self.sums[7])
            self.count += 1
            self.run += 1
        else:
            self.run = 0
        algebra.copy(self.sums, self.means, 7)
        self.interrupt()
        self.has_means = True

    def is_moving(self) -> bool:
        turn = 0.0
        change = 0.0
        size = 0.0
        for i in range(3):
            turn += (self.sums[i] - self.means[i]) * (self.sums[i] - self.means[i])
            change += (self.sums[3 + i] - self.means[3 + i]) * (self.sums[3 + i] - self.means[3 + i])
            size += self.sums[3 + i] * self.sums[3 + i]
        seconds = self.sums[6] - self.means[6]
        least = MOVING * MOVING * seconds * seconds
        return seconds < 5.0 * self.block_seconds and (turn > least or change > least * size)
