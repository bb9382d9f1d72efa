"""The priors of the accelerometer's bias and lag, and of the gyro's scale and misalignment."""

import math

from imu_attitude.filters.adaptive.core import states, strapdown
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.core.model_reduction import ModelReduction
from imu_attitude.filters.adaptive.parameters import Parameters


class Calibration:
    def __init__(self, parameters: Parameters, kalman: Kalman) -> None:
        self.tuning = parameters.calibration
        self.kalman = kalman
        self.grades = ModelReduction(kalman, states.ACCEL_BIAS, (self.tuning.calibrated_accel_bias_prior,))
        self.reset()

    def reset(self) -> None:
        """Go back to the priors."""
        kalman, tuning = self.kalman, self.tuning
        self.rawness = 0.0  # The most that the misalignment's prior has been widened for.
        kalman.reset(states.ACCEL_BIAS, 3, 0.0, tuning.raw_accel_bias_prior)
        for i in range(3):
            for j in range(3):
                prior = tuning.gyro_scale_prior if i == j else tuning.gyro_skew_prior
                kalman.reset(strapdown.matrix_state(i, j), 1, 0.0, prior)
        kalman.reset(states.ACCEL_LAG, 1, 0.0, tuning.accel_lag_prior)

    def add_walk(self, seconds: float) -> None:
        share = seconds / self.tuning.change_time
        self.kalman.add_slow_change(states.ACCEL_BIAS, 3, self.tuning.accel_bias_change, share)
        self.kalman.add_slow_change(states.GYRO_MATRIX, 9, self.tuning.gyro_matrix_change, share)

    def allow_for_raw_gyro(self, rawness: float) -> None:
        """Take the square of a bias found at rest. A gyro with a large one was not aligned either."""
        if rawness <= self.rawness:
            return
        variance = self.tuning.skew_per_bias * self.tuning.skew_per_bias * (rawness - self.rawness)
        self.rawness = rawness
        for i in range(3):
            for j in range(3):
                if i != j:
                    self.kalman.add_noise(strapdown.matrix_state(i, j), 1, variance)

    def weigh_grades(self, correction: list[float]) -> None:
        """Move a correction of all states to the mixture of the grades of accelerometer."""
        distance = [0.0, 0.0, 0.0]
        for i in range(3):
            distance[i] = -self.kalman.nominal[states.ACCEL_BIAS + i] - correction[states.ACCEL_BIAS + i]
        self.grades.weigh(distance, self.tuning.raw_accel_bias_prior * self.tuning.raw_accel_bias_prior)
        self.grades.shift(correction)

    def doubtful_turn(self, turn_sum: list[list[float]]) -> float:
        """The part of an interval's turn about up that is owed to a gyro matrix within its own uncertainty.

        `turn_sum` is the turn for each element. The tilt can afford a false matrix, since gravity corrects
        it. The heading would keep the error.
        """
        turn = 0.0
        for i in range(3):
            for j in range(3):
                turn += self.kalman.nominal[strapdown.matrix_state(i, j)] * turn_sum[i][j]
        return turn * self.matrix_doubt()

    def matrix_doubt(self) -> float:
        """From 1 while the gyro matrix is within its own uncertainty, to 0 once it is established."""
        kalman, reduced_chi_square = self.kalman, 0.0
        for state in range(states.GYRO_MATRIX, states.GYRO_MATRIX + 9):
            reduced_chi_square += (
                kalman.nominal[state] * kalman.nominal[state] / (9.0 * kalman.variance(state))
            )
        return math.exp(-reduced_chi_square * reduced_chi_square)

    def is_absurd(self) -> bool:
        """Whether the filter has explained bad data by errors that no working sensor has."""
        return (
            self.exceeds(states.GYRO_MATRIX, 9, self.tuning.absurd_gyro_matrix)
            or self.exceeds(states.ACCEL_LAG, 1, self.tuning.absurd_accel_lag)
            or self.exceeds(states.ACCEL_BIAS, 3, self.tuning.absurd_accel_bias)
        )

    def exceeds(self, first: int, count: int, limit: float) -> bool:
        largest = 0.0
        for state in range(first, first + count):
            largest = max(largest, math.fabs(self.kalman.nominal[state]))
        return largest > limit
