"""A small Kalman filter for the Earth's field as the gyro's frame sees it, and the magnetometer's faults.

The field's direction in that frame is the heading's error. Held as a vector, it makes the model linear, so
that no start is too far off. Fields are in units of the first one's size.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Measurement, Transition
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.heading import field_states
from imu_attitude.filters.adaptive.parameters import Parameters

LEAST_SQUARE = 1e-12  # Added to the horizontal field's square, which may be zero.


class FieldReadings:
    """The fields between two updates: their sums until `finish`, and their means after it."""

    def __init__(self) -> None:
        self.count = 0
        self.field = [0.0, 0.0, 0.0]  # In the gyro's frame, as is the next.
        self.sweep = [0.0, 0.0, 0.0]  # How fast the sensor's turn sweeps the field along.
        self.rotation = algebra.zeros(3, 3)

    def add(self, field: list[float], rotation: list[list[float]], rate: list[float]) -> None:
        self.count += 1
        x, y, z = field[0], field[1], field[2]
        sweep_x, sweep_y = rate[1] * z - rate[2] * y, rate[2] * x - rate[0] * z
        sweep_z = rate[0] * y - rate[1] * x
        for axis in range(3):
            a, b, c = rotation[axis][0], rotation[axis][1], rotation[axis][2]
            self.field[axis] = self.field[axis] + a * x + b * y + c * z
            self.sweep[axis] = self.sweep[axis] + a * sweep_x + b * sweep_y + c * sweep_z
            self.rotation[axis][0] += a
            self.rotation[axis][1] += b
            self.rotation[axis][2] += c

    def finish(self, unit: float) -> None:
        share = 1.0 / self.count
        for axis in range(3):
            self.field[axis] *= share / unit
            self.sweep[axis] *= share / unit
            for i in range(3):
                self.rotation[axis][i] *= share

    def clear(self) -> None:
        self.count = 0
        for axis in range(3):
            self.field[axis] = self.sweep[axis] = 0.0
            for i in range(3):
                self.rotation[axis][i] = 0.0


class FieldFilter:
    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.compass
        self.kalman = Kalman(field_states.COUNT)
        self.transition = Transition()
        self.measurement = Measurement()
        self.reset()

    def reset(self) -> None:
        """Know nothing of the field, the offset and the lag."""
        self.kalman.reset(0, field_states.COUNT, 0.0, 0.0)
        self.kalman.reset(field_states.LAG, 1, 0.0, self.tuning.lag_prior)

    def seed(self, readings: FieldReadings, iron_prior: float) -> None:
        """Take the field from the readings, and the offset to be within `iron_prior` of what it was."""
        kalman = self.kalman
        residual = [0.0, 0.0, 0.0]
        self.find_residual(readings, residual)
        kalman.reset_error(field_states.IRON, 3, iron_prior * iron_prior)
        for axis in range(3):
            state = field_states.FIELD + axis
            kalman.reset(state, 1, kalman.nominal[state] + residual[axis], self.tuning.field_prior)

    def take_iron(self, other: 'FieldFilter') -> None:
        """Take the other filter's offset, and keep this one's field."""
        for state in range(field_states.IRON, field_states.IRON + 3):
            self.kalman.reset(state, 1, other.kalman.nominal[state], self.tuning.adopted_iron_prior)

    def transition_model(self, seconds: float, out: Transition) -> None:
        """The drift turns the field about up."""
        x_state, y_state = field_states.FIELD, field_states.FIELD + 1
        cosine, sine = math.cos(self.drift() * seconds), math.sin(self.drift() * seconds)
        out.clear()
        out.begin_change(x_state)
        out.add(x_state, cosine - 1.0)
        out.add(y_state, -sine)
        out.add(field_states.DRIFT, -self.field(1) * seconds)
        out.begin_change(y_state)
        out.add(x_state, sine)
        out.add(y_state, cosine - 1.0)
        out.add(field_states.DRIFT, self.field(0) * seconds)

    def propagate(self, seconds: float, turn_variance: float) -> None:
        """Let `seconds` pass, in which the gyro's heading gained `turn_variance` rad²."""
        kalman, tuning = self.kalman, self.tuning
        self.transition_model(seconds, self.transition)
        kalman.propagate(self.transition)
        north = [self.field(0), self.field(1), 0.0]
        cosine, sine = math.cos(self.drift() * seconds), math.sin(self.drift() * seconds)
        kalman.nominal[field_states.FIELD] = cosine * north[0] - sine * north[1]
        kalman.nominal[field_states.FIELD + 1] = cosine * north[1] + sine * north[0]
        east = [self.field(1), -self.field(0), 0.0]
        kalman.add_noise_along(field_states.FIELD, 2, east, turn_variance)
        # The field differs from place to place. It points north by definition, so only its shape walks.
        variance = tuning.shape_walk * tuning.shape_walk * seconds
        kalman.add_noise_along(
            field_states.FIELD, 2, north, variance / (algebra.dot(north, north) + LEAST_SQUARE)
        )
        kalman.add_noise(field_states.FIELD + 2, 1, variance)
        kalman.limit(field_states.FIELD, 3, tuning.unknown_field)
        variance = tuning.iron_walk * tuning.iron_walk * seconds
        kalman.add_bounded_noise(field_states.IRON, 3, variance, tuning.largest_iron_walk)
        kalman.add_noise(field_states.DRIFT, 1, tuning.drift_walk * tuning.drift_walk * seconds)

    def find_residual(self, readings: FieldReadings, out: list[float]) -> None:
        """The readings, less what the filter expects."""
        kalman = self.kalman
        for axis in range(3):
            out[axis] = readings.field[axis] - self.field(axis)
            out[axis] -= kalman.nominal[field_states.LAG] * readings.sweep[axis]
            for i in range(3):
                out[axis] -= readings.rotation[axis][i] * kalman.nominal[field_states.IRON + i]

    def model(self, readings: FieldReadings, variance: float, out: Measurement) -> None:
        """The mean field in the gyro's frame."""
        residual = [0.0, 0.0, 0.0]
        self.find_residual(readings, residual)
        out.clear()
        for axis in range(3):
            out.begin_residual(residual[axis], variance)
            out.add(field_states.FIELD + axis, 1.0)
            out.add_vector(field_states.IRON, 1.0, readings.rotation[axis])
            out.add(field_states.LAG, readings.sweep[axis])

    def fuse(self, readings: FieldReadings, variance: float, holds_iron: bool) -> None:
        self.model(readings, variance, self.measurement)
        if holds_iron:
            self.kalman.begin_considering(field_states.IRON)
        self.kalman.update(self.measurement)
        if holds_iron:
            self.kalman.end_considering(field_states.IRON)
        self.kalman.inject(self.kalman.error)

    def field(self, axis: int) -> float:
        return self.kalman.nominal[field_states.FIELD + axis]

    def horizontal(self) -> float:
        return math.sqrt(self.field(0) * self.field(0) + self.field(1) * self.field(1))

    def drift(self) -> float:
        return self.kalman.nominal[field_states.DRIFT]

    def heading(self) -> float:
        """The turn about up, in rad, that takes the gyro's frame to ENU."""
        return math.atan2(self.field(0), self.field(1))

    def heading_jacobian(self, out: Jacobian) -> None:
        x, y = self.field(0), self.field(1)
        out.clear()
        out.begin_row()
        out.add(field_states.FIELD, y / (x * x + y * y + LEAST_SQUARE))
        out.add(field_states.FIELD + 1, -x / (x * x + y * y + LEAST_SQUARE))

    def heading_variance(self) -> float:
        east = [self.field(1), -self.field(0), 0.0]
        square = algebra.dot(east, east) + LEAST_SQUARE
        return max(0.0, self.kalman.variance_along(field_states.FIELD, east)) / (square * square)

    def shape_error(self, residual: list[float]) -> float:
        """The size of a residual's part that no turn about up explains: a change of strength or of dip."""
        x, y = self.field(0) + residual[0], self.field(1) + residual[1]
        across = math.sqrt(x * x + y * y) - self.horizontal()
        return math.sqrt(across * across + residual[2] * residual[2])
