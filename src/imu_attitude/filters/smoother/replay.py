"""An estimator that gives a smoother's result, so that the one pipeline carries it to any output."""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import Estimator
from imu_attitude.filters.smoother.record import Rows
from imu_attitude.settings import Settings


class Replay(Estimator):
    """Step it exactly as the filter was. It integrates the gyro as that did, from smoothed starts."""

    def __init__(
        self,
        settings: Settings,
        rows: Rows,
        starts: Floats,
        closings: Floats,
        biases: Floats,
        covariances: Floats,
    ) -> None:
        """Each array has a row for each of the journal's `rows`. `biases` and `covariances` are to publish.

        A closing is the rotation vector, in the world, from the integral's end to the next smoothed start.
        """
        super().__init__(settings)
        self.steps, self.seconds = rows['steps'], rows['seconds']
        self.filter_biases, self.filter_matrices = rows['bias'], rows['matrix']
        self.rest_flags, self.disturbed_flags = rows['at_rest'], rows['is_disturbed']
        self.starts, self.closings = np.ascontiguousarray(starts), np.ascontiguousarray(closings)
        self.biases, self.covariances = np.ascontiguousarray(biases), np.ascontiguousarray(covariances)
        # Of the row in hand.
        self.row = -1
        self.steps_left = 0
        self.elapsed = 0.0
        self.filter_bias = [0.0, 0.0, 0.0]
        self.filter_matrix = algebra.identity()
        self.integral = [1.0, 0.0, 0.0, 0.0]

    def know_north(self, has_north: bool, is_true: bool) -> None:
        self.has_north, self.has_true_heading = has_north, is_true

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        while self.steps_left <= 0 and self.row + 1 < self.steps.shape[0]:
            self.begin_row()
        row = self.row
        self.steps_left -= 1
        self.elapsed += dt
        self.levelled = self.levelled or has_accel
        rate, increment, closing = [0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]
        for i in range(3):
            rate[i] = gyro[i] - self.filter_bias[i]
        algebra.transform(self.filter_matrix, rate, rate)
        algebra.from_rotation_vector(dt * rate[0], dt * rate[1], dt * rate[2], increment)
        algebra.multiply(self.integral, increment, self.integral)
        share = self.elapsed / self.seconds[row] if self.seconds[row] > 0.0 else 1.0
        x, y, z = self.closings[row, 0], self.closings[row, 1], self.closings[row, 2]
        algebra.from_rotation_vector(share * x, share * y, share * z, closing)
        algebra.multiply(closing, self.integral, self.orientation)

    def begin_row(self) -> None:
        self.row += 1
        row = self.row
        self.steps_left, self.elapsed = int(self.steps[row]), 0.0
        for i in range(4):
            self.integral[i] = self.starts[row, i]
        for i in range(3):
            self.gyro_bias[i], self.filter_bias[i] = self.biases[row, i], self.filter_biases[row, i]
            for j in range(3):
                self.filter_matrix[i][j] = self.filter_matrices[row, i, j]
        for i in range(9):
            self.covariance[i] = self.covariances[row, i]
        self.at_rest, self.field_disturbed = self.rest_flags[row] > 0.0, self.disturbed_flags[row] > 0.0
