"""Integrates each sample into orientation and velocity, and carries their covariance along.

The frame is z-up, with the heading that the gyro alone gives. The velocity's error is what is left after
turning the velocity by the attitude's error, so that no measurement can seem to reveal the heading.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import states
from imu_attitude.filters.adaptive.kalman import Kalman

GRAVITY = STANDARD_GRAVITY


class Strapdown:
    """`integrate` each sample. At the end of an interval: `propagate`, observe, and `correct`."""

    def __init__(self, kalman: Kalman) -> None:
        self.kalman = kalman
        self.orientation = [1.0, 0.0, 0.0, 0.0]
        self.rotation = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]  # The same, as a matrix.
        self.velocity = [0.0, 0.0, 0.0]
        self.rate = [0.0, 0.0, 0.0]  # Calibrated, in the sensor's frame.
        self.force = [0.0, 0.0, 0.0]  # Calibrated specific force, in the world.
        self.gyro_bias = [0.0, 0.0, 0.0]
        self.accel_bias = [0.0, 0.0, 0.0]
        self.gyro_matrix = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]
        self.accel_lag = 0.0
        self.turn = [1.0, 0.0, 0.0, 0.0]
        self.restarts = 0  # Of the velocity.
        self.arm = [0.0] * 5

        # Integrals over the interval.
        self.seconds = 0.0
        self.rotation_sum = [0.0] * 9
        self.turn_sum = [0.0] * 27  # Of each element of the rotation, times each element of the rate.
        self.sweep_sum = [0.0, 0.0, 0.0]
        self.force_sum = [0.0, 0.0, 0.0]
        self.velocity_sum = [0.0, 0.0, 0.0]
        # Means over the interval, from `propagate`. The last three are in the world.
        self.mean_rotation = [0.0] * 9
        self.up = [0.0, 0.0, 1.0]
        self.mean_rate = [0.0, 0.0, 0.0]
        self.mean_force = [0.0, 0.0, 0.0]
        self.mean_velocity = [0.0, 0.0, 0.0]
        self.tilt_variance = 0.0  # rad², of the tilt in use, summed over the two horizontal axes.

    def integrate_rate(self, dt: float, gyro: list[float]) -> None:
        """Turn by exactly the rate, in rad/s, held for `dt` seconds."""
        x, y, z = gyro[0] - self.gyro_bias[0], gyro[1] - self.gyro_bias[1], gyro[2] - self.gyro_bias[2]
        for i in range(3):
            self.rate[i] = (
                self.gyro_matrix[3 * i] * x
                + self.gyro_matrix[3 * i + 1] * y
                + self.gyro_matrix[3 * i + 2] * z
            )
        x, y, z = self.rate[0] * dt, self.rate[1] * dt, self.rate[2] * dt
        algebra.integrate(x, y, z, self.turn, self.orientation, self.rotation)
        self.seconds += dt
        for i in range(9):
            element = self.rotation[i]
            self.rotation_sum[i] += element * dt
            self.turn_sum[i] += element * x
            self.turn_sum[9 + i] += element * y
            self.turn_sum[18 + i] += element * z

    def integrate_force(self, dt: float, accel: list[float]) -> None:
        """Add the specific force, in m/s², less gravity, to the velocity."""
        x, y, z = accel[0] - self.accel_bias[0], accel[1] - self.accel_bias[1], accel[2] - self.accel_bias[2]
        # The rate crossed with it: how fast the sensor's turn sweeps the force along.
        p, q, r = self.rate[0], self.rate[1], self.rate[2]
        p, q, r = q * z - r * y, r * x - p * z, p * y - q * x
        self.velocity[2] -= GRAVITY * dt
        for i in range(3):
            a, b, c = self.rotation[3 * i], self.rotation[3 * i + 1], self.rotation[3 * i + 2]
            sweep = a * p + b * q + c * r
            self.force[i] = a * x + b * y + c * z - self.accel_lag * sweep
            self.velocity[i] += self.force[i] * dt
            self.sweep_sum[i] += sweep * dt
            self.force_sum[i] += self.force[i] * dt
            self.velocity_sum[i] += self.velocity[i] * dt

    def propagate(self, travelling: bool) -> None:
        """Carry the covariance over the interval. `travelling`: the velocity is the true one, not a swing."""
        share = 1.0 / self.seconds
        for i in range(9):
            self.mean_rotation[i] = self.rotation_sum[i] * share
        for i in range(3):
            turned = self.turn_sum[3 * i] + self.turn_sum[10 + 3 * i] + self.turn_sum[20 + 3 * i]
            self.mean_rate[i] = turned * share
            self.up[i] = self.rotation[6 + i]
            self.mean_force[i] = self.force_sum[i] * share
            self.mean_velocity[i] = self.velocity_sum[i] * share

        kalman = self.kalman
        for i in range(3):
            if i < 2:
                self.couple_gyro(states.TILT + i, i, 1.0)
            if i < 2 or travelling:  # Otherwise nothing observes the vertical velocity.
                self.couple_bias(states.VELOCITY + i, states.ACCEL_BIAS, i, 1.0)
                kalman.couple_one(states.VELOCITY + i, states.ACCEL_LAG, -self.sweep_sum[i])
            if travelling:
                second, third = (i + 1) % 3, (i + 2) % 3
                self.couple_gyro(states.VELOCITY + i, third, self.velocity[second])
                self.couple_gyro(states.VELOCITY + i, second, -self.velocity[third])
        kalman.couple_one(states.VELOCITY, states.TILT + 1, GRAVITY * self.seconds)
        kalman.couple_one(states.VELOCITY + 1, states.TILT, -GRAVITY * self.seconds)
        kalman.advance()

    def couple_gyro(self, row: int, axis: int, factor: float) -> None:
        """State `row` gains `factor` times the turn about a world axis that the gyro's errors caused."""
        self.couple_bias(row, states.GYRO_BIAS, axis, factor)
        for j in range(3):
            k = 3 * axis + j
            x, y, z = self.turn_sum[k], self.turn_sum[9 + k], self.turn_sum[18 + k]
            self.kalman.couple(row, states.GYRO_MATRIX + 3 * j, factor * x, factor * y, factor * z)

    def couple_bias(self, row: int, bias: int, axis: int, factor: float) -> None:
        x, y, z = (
            self.rotation_sum[3 * axis],
            self.rotation_sum[3 * axis + 1],
            self.rotation_sum[3 * axis + 2],
        )
        self.kalman.couple(row, bias, -factor * x, -factor * y, -factor * z)

    def sense_in_world(self, first: int, axis: int, factor: float) -> None:
        """The measurement grows by `factor` times a world axis's part of a vector in the sensor's frame."""
        x, y = self.mean_rotation[3 * axis], self.mean_rotation[3 * axis + 1]
        self.kalman.sense(first, factor * x, factor * y, factor * self.mean_rotation[3 * axis + 2])

    def sense_false_turn(self, factor: float) -> None:
        """The measurement grows by `factor` times the turn about up that the gyro's errors have caused."""
        self.sense_in_world(states.GYRO_BIAS, 2, -factor * self.seconds)
        for j in range(3):
            x, y, z = self.turn_sum[6 + j], self.turn_sum[15 + j], self.turn_sum[24 + j]
            self.kalman.sense(states.GYRO_MATRIX + 3 * j, factor * x, factor * y, factor * z)

    def widen_attitude(self, variance: float, travelling: bool) -> None:
        """Add this much gyro noise, in rad², about each axis."""
        if not travelling:
            self.kalman.widen(states.TILT, 2, variance)
            return
        for axis in range(3):
            for i in range(states.MOVING_STATES):
                self.arm[i] = 1.0 if i == axis and i < 2 else 0.0
            self.arm[states.VELOCITY + (axis + 1) % 3] = self.velocity[(axis + 2) % 3]
            self.arm[states.VELOCITY + (axis + 2) % 3] = -self.velocity[(axis + 1) % 3]
            self.kalman.widen_along(states.TILT, states.MOVING_STATES, self.arm, variance)

    def correct(self, travelling: bool) -> None:
        """Take in the filter's pending correction, and start the next interval."""
        kalman = self.kalman
        x, y = kalman.correction[states.TILT], kalman.correction[states.TILT + 1]
        algebra.from_rotation_vector(x, y, 0.0, self.turn)
        self.apply_turn()
        if travelling:
            algebra.rotate(self.turn, self.velocity, self.velocity)
        for i in range(3):
            self.velocity[i] += kalman.correction[states.VELOCITY + i]
        kalman.commit()

        self.accel_lag = kalman.value[states.ACCEL_LAG]
        self.seconds = 0.0
        for i in range(3):
            self.gyro_bias[i] = kalman.value[states.GYRO_BIAS + i]
            self.accel_bias[i] = kalman.value[states.ACCEL_BIAS + i]
            self.sweep_sum[i] = 0.0
            self.force_sum[i] = 0.0
            self.velocity_sum[i] = 0.0
        for i in range(9):
            self.gyro_matrix[i] = kalman.value[states.GYRO_MATRIX + i] + (0.0 if i % 4 else 1.0)
            self.rotation_sum[i] = 0.0
        for i in range(27):
            self.turn_sum[i] = 0.0

    def level(self, up: list[float]) -> None:
        """Turn by the shortest arc that makes the world vector `up` vertical, and turn `up` with it."""
        across = math.sqrt(up[0] * up[0] + up[1] * up[1])
        angle = math.atan2(across, up[2])
        if across > 0.0:
            algebra.from_rotation_vector(angle * up[1] / across, -angle * up[0] / across, 0.0, self.turn)
        else:
            algebra.from_rotation_vector(angle, 0.0, 0.0, self.turn)
        self.apply_turn()
        algebra.rotate(self.turn, up, up)
        self.force_sum[0] = self.force_sum[1] = 0.0

    def apply_turn(self) -> None:
        algebra.multiply(self.turn, self.orientation, self.orientation)
        algebra.normalize(self.orientation)
        algebra.to_matrix(self.orientation, self.rotation)

    def restart_velocity(self, variance: float) -> None:
        """Count the velocity from zero again, with this variance in (m/s)²."""
        self.restarts += 1
        self.kalman.forget(states.VELOCITY, 3, variance)
        for i in range(3):
            self.velocity[i] = 0.0
            self.mean_velocity[i] = 0.0
            self.velocity_sum[i] = 0.0
