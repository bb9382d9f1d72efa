"""A small Kalman filter for the Earth's field as the gyro's frame sees it, and the magnetometer's faults.

The field's direction in that frame is the heading's error. Held as a vector, it makes the model linear, so
that no start is too far off. Fields are in units of the first one's size.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import mems
from imu_attitude.filters.adaptive.kalman import Kalman

FIELD = 0  # 3, in the gyro's frame.
DRIFT = 3  # rad/s at which the field turns in that frame: the gyro's remaining bias about up.
IRON = 4  # 3, in the sensor's frame: the offset that calibration has left.
LAG = 7  # s by which the magnetometer is behind the gyro.
STATES = 8

WALK = 0.001  # 1/√s, of the field's shape and of the offset.


class Readings:
    """The fields of one interval: their sums while it runs, their means after `finish`."""

    def __init__(self) -> None:
        self.count = 0
        self.field = [0.0, 0.0, 0.0]  # In the gyro's frame, as is the next.
        self.sweep = [0.0, 0.0, 0.0]  # How fast the sensor's turn sweeps the field along.
        self.rotation = [0.0] * 9

    def add(self, field: list[float], rotation: list[float], rate: list[float]) -> None:
        self.count += 1
        x, y, z = field[0], field[1], field[2]
        p, q, r = rate[1] * z - rate[2] * y, rate[2] * x - rate[0] * z, rate[0] * y - rate[1] * x
        for i in range(3):
            a, b, c = rotation[3 * i], rotation[3 * i + 1], rotation[3 * i + 2]
            self.field[i] = self.field[i] + a * x + b * y + c * z
            self.sweep[i] = self.sweep[i] + a * p + b * q + c * r
            self.rotation[3 * i] += a
            self.rotation[3 * i + 1] += b
            self.rotation[3 * i + 2] += c

    def finish(self, unit: float) -> None:
        share = 1.0 / self.count
        self.multiply(share / unit, share)

    def clear(self) -> None:
        self.multiply(0.0, 0.0)
        self.count = 0

    def multiply(self, field_factor: float, rotation_factor: float) -> None:
        for i in range(3):
            self.field[i] *= field_factor
            self.sweep[i] *= field_factor
        for i in range(9):
            self.rotation[i] *= rotation_factor


class FieldModel:
    def __init__(self) -> None:
        self.kalman = Kalman(STATES, 2)
        self.residual = [0.0, 0.0, 0.0]
        self.east = [0.0, 0.0, 0.0]
        self.north = [0.0, 0.0]
        self.kalman.forget(LAG, 1, mems.LAG * mems.LAG)

    def copy(self, other: 'FieldModel') -> None:
        for state in range(STATES):  # So that a smoother takes nothing back past this.
            self.kalman.scale(state, 0.0)
        algebra.copy(other.kalman.value, self.kalman.value, STATES)
        algebra.copy(other.kalman.covariance, self.kalman.covariance, STATES * STATES)

    def restart(self, readings: Readings, iron_prior: float) -> None:
        """Forget the field, and take the offset to be within `iron_prior` of what it was."""
        self.kalman.forget(FIELD, 3, 100.0)
        self.kalman.forget(IRON, 3, iron_prior * iron_prior)
        self.compare(readings)
        for i in range(3):
            self.kalman.value[FIELD + i] += self.residual[i]

    def take_iron(self, other: 'FieldModel', prior: float) -> None:
        """Take the other model's offset, to within `prior`, and keep this one's field."""
        self.kalman.forget(IRON, 3, prior * prior)
        for i in range(3):
            self.kalman.value[IRON + i] = other.kalman.value[IRON + i]

    def propagate(self, seconds: float, turn_variance: float) -> None:
        """Let `seconds` pass, in which the gyro's heading gained `turn_variance` rad²."""
        kalman = self.kalman
        x, y = kalman.value[FIELD], kalman.value[FIELD + 1]
        angle = kalman.value[DRIFT] * seconds
        cosine, sine = math.cos(angle), math.sin(angle)
        kalman.value[FIELD] = cosine * x - sine * y
        kalman.value[FIELD + 1] = cosine * y + sine * x
        kalman.couple(FIELD, FIELD, cosine - 1.0, -sine, 0.0)
        kalman.couple(FIELD + 1, FIELD, sine, cosine - 1.0, 0.0)
        kalman.couple_one(FIELD, DRIFT, -y * seconds)
        kalman.couple_one(FIELD + 1, DRIFT, x * seconds)
        kalman.advance()
        self.find_east()
        kalman.widen_along(FIELD, 2, self.east, turn_variance)
        # The field differs from place to place. It points north by definition, so only its shape walks.
        self.north[0], self.north[1] = x, y
        walk = WALK * WALK * seconds
        kalman.widen_along(FIELD, 2, self.north, walk / (x * x + y * y + 1e-12))
        kalman.widen(FIELD + 2, 1, walk)
        kalman.widen(IRON, 3, walk)
        kalman.widen(DRIFT, 1, mems.BIAS_WALK * mems.BIAS_WALK * seconds)

    def compare(self, readings: Readings) -> None:
        """Set `residual`: the readings, less what the model expects."""
        kalman = self.kalman
        for i in range(3):
            self.residual[i] = readings.field[i] - kalman.value[FIELD + i]
            self.residual[i] -= kalman.value[LAG] * readings.sweep[i]
            for j in range(3):
                self.residual[i] -= readings.rotation[3 * i + j] * kalman.value[IRON + j]

    def observe(self, readings: Readings, variance: float) -> None:
        kalman = self.kalman
        self.compare(readings)
        for i in range(3):
            kalman.sense_one(FIELD + i, 1.0)
            kalman.sense(
                IRON, readings.rotation[3 * i], readings.rotation[3 * i + 1], readings.rotation[3 * i + 2]
            )
            kalman.sense_one(LAG, readings.sweep[i])
            kalman.observe(self.residual[i], variance)
        kalman.propose()
        kalman.commit()

    def find_east(self) -> None:
        """The horizontal field, turned clockwise by a right angle."""
        self.east[0] = self.kalman.value[FIELD + 1]
        self.east[1] = -self.kalman.value[FIELD]

    def horizontal(self) -> float:
        self.find_east()
        return algebra.length(self.east)

    def vertical(self) -> float:
        return self.kalman.value[FIELD + 2]

    def drift(self) -> float:
        return self.kalman.value[DRIFT]

    def heading(self) -> float:
        """The turn about up, in rad, that takes the gyro's frame to ENU."""
        return math.atan2(self.kalman.value[FIELD], self.kalman.value[FIELD + 1])

    def heading_variance(self) -> float:
        self.find_east()
        square = algebra.dot(self.east, self.east) + 1e-12
        return self.kalman.variance_along(FIELD, self.east) / (square * square)

    def shape_error(self) -> float:
        """The size of `residual`'s part that no turn about up explains: a change of strength or of dip."""
        x = self.kalman.value[FIELD] + self.residual[0]
        y = self.kalman.value[FIELD + 1] + self.residual[1]
        across = math.sqrt(x * x + y * y) - self.horizontal()
        return math.sqrt(across * across + self.residual[2] * self.residual[2])
