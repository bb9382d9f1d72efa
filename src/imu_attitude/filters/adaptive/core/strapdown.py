"""Integrates each sample into the nominal orientation and velocity, and keeps the sums that the models need.

The frame is z-up, with the heading that the gyro alone gives. The code calls it the world.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.kalman import Kalman

GRAVITY = STANDARD_GRAVITY


class Strapdown:
    """Integrate each sample. At the end of an interval, `find_means`, and later `correct`."""

    def __init__(self, kalman: Kalman) -> None:
        self.kalman = kalman
        self.orientation = [1.0, 0.0, 0.0, 0.0]
        self.rotation = algebra.identity()  # The same as a matrix. Each row is a world axis in the sensor.
        self.velocity = [0.0, 0.0, 0.0]
        self.velocity_resets = 0
        self.tilt_variance = 0.0  # rad², of the nominal tilt, summed over the two horizontal axes.
        self.tilt_correction = [1.0, 0.0, 0.0, 0.0]  # The last turn that a correction gave the orientation.
        # The nominal calibration.
        self.gyro_bias = [0.0, 0.0, 0.0]
        self.accel_bias = [0.0, 0.0, 0.0]
        self.gyro_matrix = algebra.identity()
        self.accel_lag = 0.0
        # The last sample, calibrated.
        self.rate = [0.0, 0.0, 0.0]  # In the sensor's frame.
        self.increment = [1.0, 0.0, 0.0, 0.0]  # The turn that the rate gave.
        self.force = [0.0, 0.0, 0.0]  # The specific force, in the world.
        # Integrals over the interval.
        self.seconds = 0.0
        self.rotation_sum = algebra.zeros(3, 3)
        # [axis][i][j]: the turn about a world axis that element [i][j] of the gyro matrix gives.
        self.turn_sum = [algebra.zeros(3, 3) for _ in range(3)]
        self.sweep_sum = [0.0, 0.0, 0.0]  # Of the rate crossed with the force, in the world.
        self.force_sum = [0.0, 0.0, 0.0]
        self.velocity_sum = [0.0, 0.0, 0.0]
        # From `find_means`. The vectors are in the world, but for `up`.
        self.mean_rotation = algebra.zeros(3, 3)
        self.mean_rate = [0.0, 0.0, 0.0]
        self.mean_force = [0.0, 0.0, 0.0]
        self.mean_velocity = [0.0, 0.0, 0.0]
        self.up = [0.0, 0.0, 1.0]  # In the sensor's frame, at the end of the interval.

    def integrate_rate(self, dt: float, gyro: list[float]) -> None:
        """Turn by exactly the rate, in rad/s, held for `dt` seconds."""
        x, y, z = gyro[0] - self.gyro_bias[0], gyro[1] - self.gyro_bias[1], gyro[2] - self.gyro_bias[2]
        for i in range(3):
            self.rate[i] = (
                self.gyro_matrix[i][0] * x + self.gyro_matrix[i][1] * y + self.gyro_matrix[i][2] * z
            )
        x, y, z = self.rate[0] * dt, self.rate[1] * dt, self.rate[2] * dt
        algebra.integrate(x, y, z, self.increment, self.orientation, self.rotation)
        self.seconds += dt
        for axis in range(3):
            for i in range(3):
                element = self.rotation[axis][i]
                self.rotation_sum[axis][i] += element * dt
                self.turn_sum[axis][i][0] += element * x
                self.turn_sum[axis][i][1] += element * y
                self.turn_sum[axis][i][2] += element * z

    def integrate_force(self, dt: float, accel: list[float]) -> None:
        """Add the specific force, in m/s², less gravity, to the velocity."""
        x, y, z = accel[0] - self.accel_bias[0], accel[1] - self.accel_bias[1], accel[2] - self.accel_bias[2]
        # The rate crossed with it: how fast the sensor's turn sweeps the force along.
        sweep_x = self.rate[1] * z - self.rate[2] * y
        sweep_y = self.rate[2] * x - self.rate[0] * z
        sweep_z = self.rate[0] * y - self.rate[1] * x
        self.velocity[2] -= GRAVITY * dt
        for axis in range(3):
            a, b, c = self.rotation[axis][0], self.rotation[axis][1], self.rotation[axis][2]
            sweep = a * sweep_x + b * sweep_y + c * sweep_z
            self.force[axis] = a * x + b * y + c * z - self.accel_lag * sweep
            self.velocity[axis] += self.force[axis] * dt
            self.sweep_sum[axis] += sweep * dt
            self.force_sum[axis] += self.force[axis] * dt
            self.velocity_sum[axis] += self.velocity[axis] * dt

    def find_means(self) -> None:
        share = 1.0 / self.seconds
        for axis in range(3):
            turn = 0.0
            for i in range(3):
                self.mean_rotation[axis][i] = self.rotation_sum[axis][i] * share
                turn += self.turn_sum[axis][i][i]
            self.mean_rate[axis] = turn * share
            self.mean_force[axis] = self.force_sum[axis] * share
            self.mean_velocity[axis] = self.velocity_sum[axis] * share
        algebra.copy(self.rotation[2], self.up, 3)

    def ignore_noisy_turn(self, least_rate: float) -> None:
        """A slower rate is mostly noise. In hours of standing, it would teach a false gyro matrix and lag."""
        if algebra.dot(self.mean_rate, self.mean_rate) < least_rate * least_rate:
            self.clear_rate_sums()

    def clear_rate_sums(self) -> None:
        for axis in range(3):
            self.sweep_sum[axis] = 0.0
            for i in range(3):
                for j in range(3):
                    self.turn_sum[axis][i][j] = 0.0

    def correct(self, correction: list[float], is_travelling: bool) -> None:
        """Inject a correction of all states into the nominal ones, and begin the next interval."""
        kalman = self.kalman
        x, y = correction[states.TILT], correction[states.TILT + 1]
        algebra.from_rotation_vector(x, y, 0.0, self.tilt_correction)
        self.turn(self.tilt_correction)
        if is_travelling:
            algebra.rotate(self.tilt_correction, self.velocity, self.velocity)
        kalman.inject(correction)
        self.accel_lag = kalman.nominal[states.ACCEL_LAG]
        for i in range(3):
            self.velocity[i] += correction[states.VELOCITY + i]
            self.gyro_bias[i] = kalman.nominal[states.GYRO_BIAS + i]
            self.accel_bias[i] = kalman.nominal[states.ACCEL_BIAS + i]
            for j in range(3):
                self.gyro_matrix[i][j] = kalman.nominal[matrix_state(i, j)] + (1.0 if i == j else 0.0)
        self.clear_sums()

    def clear_sums(self) -> None:
        self.seconds = 0.0
        for axis in range(3):
            self.force_sum[axis] = self.velocity_sum[axis] = 0.0
            for i in range(3):
                self.rotation_sum[axis][i] = 0.0
        self.clear_rate_sums()

    def set_orientation(self, orientation: list[float]) -> None:
        algebra.copy(orientation, self.orientation, 4)
        algebra.to_matrix(self.orientation, self.rotation)

    def turn(self, rotation: list[float]) -> None:
        """Turn the orientation by a quaternion in the world."""
        algebra.multiply(rotation, self.orientation, self.orientation)
        algebra.normalize(self.orientation)
        algebra.to_matrix(self.orientation, self.rotation)

    def level(self, force: list[float]) -> None:
        """Turn by the shortest arc that makes a world vector vertical, and turn that vector too."""
        arc = [1.0, 0.0, 0.0, 0.0]
        across = math.sqrt(force[0] * force[0] + force[1] * force[1])
        angle = math.atan2(across, force[2])
        if across > 0.0:
            algebra.from_rotation_vector(angle * force[1] / across, -angle * force[0] / across, 0.0, arc)
        else:
            algebra.from_rotation_vector(angle, 0.0, 0.0, arc)
        self.turn(arc)
        algebra.rotate(arc, force, force)
        self.force_sum[0] = self.force_sum[1] = 0.0

    def fade_climb(self, kept: float) -> None:
        """Keep only this share of the vertical velocity."""
        self.velocity[2] *= kept
        self.kalman.scale(states.VELOCITY + 2, kept)

    def reset_velocity(self, stddev: float) -> None:
        """Count the velocity from zero again, to within these m/s."""
        self.velocity_resets += 1
        self.kalman.reset_error(states.VELOCITY, 3, stddev * stddev)
        for axis in range(3):
            self.velocity[axis] = self.mean_velocity[axis] = self.velocity_sum[axis] = 0.0


def matrix_state(i: int, j: int) -> int:
    """The state of the gyro matrix's element [i][j]."""
    return states.GYRO_MATRIX + 3 * i + j
