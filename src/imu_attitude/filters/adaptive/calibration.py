"""The priors of the accelerometer's bias and lag, and of the gyro's scale and misalignment."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import mems, states
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.model_reduction import ModelReduction

SKEW_PER_BIAS = 0.18  # s, fitted: the further misalignment of a gyro, for each rad/s of its bias.
DRIFT_TIME = 1e5  # s, about a day, in which temperature and age may move each by its prior.


class Calibration:
    def __init__(self, kalman: Kalman) -> None:
        self.kalman = kalman
        self.grades = ModelReduction(kalman, states.ACCEL_BIAS, (mems.CALIBRATED_ACCEL_BIAS,))
        self.distance = [0.0, 0.0, 0.0]
        self.restart()

    def restart(self) -> None:
        """Go back to the priors."""
        self.rawness = 0.0
        self.kalman.reset(states.ACCEL_BIAS, 3, mems.RAW_ACCEL_BIAS)
        for i in range(9):
            self.kalman.reset(states.GYRO_MATRIX + i, 1, mems.GYRO_SKEW if i % 4 else mems.GYRO_SCALE)
        self.kalman.reset(states.ACCEL_LAG, 1, mems.LAG)

    def wander(self, seconds: float) -> None:
        self.drift(states.ACCEL_BIAS, 3, mems.RAW_ACCEL_BIAS, seconds)
        self.drift(states.GYRO_MATRIX, 9, mems.GYRO_SKEW, seconds)

    def drift(self, first: int, count: int, prior: float, seconds: float) -> None:
        """Keep a constant that is well known from becoming certain."""
        self.kalman.wander(first, count, prior * prior * seconds / DRIFT_TIME, prior)

    def allow_for_raw_gyro(self, rawness: float) -> None:
        """Take the square of a bias found at rest. A gyro with a large one was not aligned either."""
        if rawness > self.rawness:
            variance = SKEW_PER_BIAS * SKEW_PER_BIAS * (rawness - self.rawness)
            self.kalman.widen(states.GYRO_MATRIX + 1, 3, variance)  # These six are off the diagonal.
            self.kalman.widen(states.GYRO_MATRIX + 5, 3, variance)
            self.rawness = rawness

    def reduce(self) -> None:
        """Weigh the grades of accelerometer, and move the pending correction to their mixture."""
        kalman = self.kalman
        for i in range(3):
            self.distance[i] = -kalman.value[states.ACCEL_BIAS + i] - kalman.correction[states.ACCEL_BIAS + i]
        self.grades.weigh(self.distance, mems.RAW_ACCEL_BIAS * mems.RAW_ACCEL_BIAS)
        self.grades.shift()

    def doubtful_turn(self, turn_sum: list[float]) -> float:
        """The part of an interval's turn about up that is owed to a gyro matrix within its own uncertainty.

        The tilt can afford a false matrix, since gravity corrects it. The heading would keep the error.
        """
        turn = 0.0
        for i in range(9):
            turn += self.kalman.value[states.GYRO_MATRIX + i] * turn_sum[9 * (i % 3) + 6 + i // 3]
        return turn * self.doubt()

    def doubt(self) -> float:
        """From 1 while the gyro matrix is within its own uncertainty, to 0 once it is established."""
        square = 0.0
        for i in range(9):  # The reduced chi-square of its elements.
            element = self.kalman.value[states.GYRO_MATRIX + i]
            square += element * element / (9.0 * self.kalman.variance(states.GYRO_MATRIX + i))
        return math.exp(-square * square)

    def is_absurd(self) -> bool:
        """Whether the filter has explained bad data by errors that no working sensor has."""
        kalman = self.kalman
        for i in range(9):
            if abs(kalman.value[states.GYRO_MATRIX + i]) > mems.ABSURD_SIGMAS * mems.GYRO_SCALE:
                return True
        if abs(kalman.value[states.ACCEL_LAG]) > mems.ABSURD_SIGMAS * mems.LAG:
            return True
        for i in range(3):
            self.distance[i] = kalman.value[states.ACCEL_BIAS + i]
        return not algebra.within(self.distance, mems.ABSURD_SIGMAS * mems.RAW_ACCEL_BIAS)
