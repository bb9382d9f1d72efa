"""An estimator that gives a smoother's result, so that the one pipeline carries it to any output."""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import Estimator
from imu_attitude.settings import Settings

# A row for each interval: where each of its parts begins.
STEPS = 0
SECONDS = 1
START = 2  # The smoothed orientation,
BIAS = 6  # from which the gyro is integrated with this bias
MATRIX = 9  # and this matrix, as the filter did.
CLOSING = 18  # The rotation vector, in the world, that then leads to the next. It is spread over the time.
PUBLISHED_BIAS = 21
COVARIANCE = 24
AT_REST = 33
IS_DISTURBED = 34


class Replay(Estimator):
    """It must be stepped exactly as the filter was."""

    def __init__(self, settings: Settings, intervals: Floats, has_north: bool, is_true: bool) -> None:
        super().__init__(settings)
        self.intervals = np.ascontiguousarray(intervals)
        self.has_north, self.has_true_heading = has_north, is_true
        self.index = -1
        self.steps_left = 0
        self.elapsed = 0.0
        self.row = [0.0] * 35
        self.integral = [1.0, 0.0, 0.0, 0.0]
        self.turn = [1.0, 0.0, 0.0, 0.0]

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        while self.steps_left <= 0 and self.index + 1 < self.intervals.shape[0]:
            self.begin_interval()
        self.steps_left -= 1
        self.elapsed += dt
        self.levelled = self.levelled or has_accel
        x, y, z = gyro[0] - self.row[BIAS], gyro[1] - self.row[BIAS + 1], gyro[2] - self.row[BIAS + 2]
        for i in range(3):
            first = MATRIX + 3 * i
            self.turn[i] = dt * (self.row[first] * x + self.row[first + 1] * y + self.row[first + 2] * z)
        algebra.from_rotation_vector(self.turn[0], self.turn[1], self.turn[2], self.turn)
        algebra.multiply(self.integral, self.turn, self.integral)
        share = self.elapsed / self.row[SECONDS] if self.row[SECONDS] > 0.0 else 1.0
        x, y, z = share * self.row[CLOSING], share * self.row[CLOSING + 1], share * self.row[CLOSING + 2]
        algebra.from_rotation_vector(x, y, z, self.turn)
        algebra.multiply(self.turn, self.integral, self.orientation)

    def begin_interval(self) -> None:
        self.index += 1
        for i in range(IS_DISTURBED + 1):
            self.row[i] = self.intervals[self.index, i]
        self.steps_left, self.elapsed = int(self.row[STEPS]), 0.0
        for i in range(4):
            self.integral[i] = self.row[START + i]
        for i in range(3):
            self.gyro_bias[i] = self.row[PUBLISHED_BIAS + i]
        for i in range(9):
            self.covariance[i] = self.row[COVARIANCE + i]
        self.at_rest, self.field_disturbed = self.row[AT_REST] > 0.0, self.row[IS_DISTURBED] > 0.0
