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
        # Sums over the block, until `close_block` makes them means.
        self.angle = [0.0, 0.0, 0.0]  # The gyro's running integral.
        self.vector = [0.0, 0.0, 0.0]
        self.time = self.size_square = 0.0
        # The means of the block before.
        self.last_angle = [0.0, 0.0, 0.0]
        self.last_vector = [0.0, 0.0, 0.0]
        self.last_time = 0.0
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
        self.angle[0] += angle[0]  # A loop would be vectorised, and stall on values just stored singly.
        self.angle[1] += angle[1]
        self.angle[2] += angle[2]
        self.vector[0] += vector[0]
        self.vector[1] += vector[1]
        self.vector[2] += vector[2]
        self.time += seconds
        self.size_square += vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]
        self.samples += 1

    def interrupt(self) -> None:
        """The gyro's integral has a hole in it, so nothing before can be compared with anything after."""
        self.has_means = False
        self.samples = 0
        self.time = self.size_square = 0.0
        for i in range(3):
            self.angle[i] = self.vector[i] = 0.0

    def close_block(self) -> None:
        if self.samples == 0:
            return
        self.time /= self.samples
        self.size_square /= self.samples
        for i in range(3):
            self.angle[i] /= self.samples
            self.vector[i] /= self.samples
        if self.has_means and self.is_moving():
            row = self.count % CAPACITY
            for i in range(3):
                self.table[row, i] = self.angle[i] - self.last_angle[i]
                self.table[row, 3 + i] = self.last_vector[i]
                self.table[row, 6 + i] = self.vector[i]
            self.table[row, 9] = self.time - self.last_time
            self.table[row, 10] = math.sqrt(self.size_square)
            self.count += 1
            self.run += 1
        else:
            self.run = 0
        algebra.copy(self.angle, self.last_angle, 3)
        algebra.copy(self.vector, self.last_vector, 3)
        self.last_time = self.time
        self.interrupt()
        self.has_means = True

    def is_moving(self) -> bool:
        turn = algebra.distance_square(self.angle, self.last_angle)
        change = algebra.distance_square(self.vector, self.last_vector)
        seconds = self.time - self.last_time
        least = MOVING * MOVING * seconds * seconds
        has_moved = turn > least or change > least * algebra.dot(self.vector, self.vector)
        return seconds < 5.0 * self.block_seconds and has_moved
