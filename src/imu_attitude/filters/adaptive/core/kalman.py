"""An error-state Kalman filter whose transitions and measurements each touch only a few states.

Only this class changes the error and its covariance. So gating, the floor of a variance and the check of
conditioning stand here, once.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Measurement, Transition

# R is at least this share of H P Hᵀ. With less, rounding could take more from P than it has.
LEAST_VARIANCE_SHARE = 1e-9
# P counts as positive if adding this share to its diagonal makes it so. States may be fully correlated.
ROUNDING_SHARE = 1e-6
CHECKS_PER_FACTORISATION = 128  # That test costs more than an interval, and a lasting fault cannot evade it.


class Recorder:
    """Is told of each operation that a smoother must run backward. `size` is the number of states."""

    def propagated(self, transition: Transition, size: int) -> None:
        """The error was multiplied by F."""

    def scaled(self, state: int, factor: float, size: int) -> None:
        """The error of one state was multiplied by `factor`."""

    def updated(
        self, jacobian: Jacobian, row: int, gain: list[float], stddev: float, innovation: float, size: int
    ) -> None:
        """One row of a measurement was applied. `stddev` is √S, and `gain` is the normalised P Hᵀ / √S."""


class Kalman:
    """The models are linear about `nominal`. The estimate is that plus `error`, with the covariance P."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.nominal = [0.0 for _ in range(sizes.MOST_STATES)]
        self.error = [0.0 for _ in range(sizes.MOST_STATES)]
        self.covariance = algebra.zeros(sizes.MOST_STATES, sizes.MOST_STATES)
        self.recorder: Recorder | None = None
        self.has_failed = False  # Whether an update has met a P that is not positive.
        self.checks = 0
        # Of the consider states, as they were when they became so.
        self.considered_nominal = [0.0, 0.0, 0.0]
        self.considered_error = [0.0, 0.0, 0.0]
        self.considered_covariance = algebra.zeros(3, 3)
        # Intermediate results.
        self.cross_covariance = [0.0 for _ in range(sizes.MOST_STATES)]  # P Hᵀ
        self.normalised_gains = algebra.zeros(sizes.MOST_ROWS, sizes.MOST_STATES)  # P Hᵀ / √S, for each row.
        self.propagated_rows = algebra.zeros(sizes.MOST_ROWS, sizes.MOST_STATES)  # Those of F P that change.
        self.error_changes = [0.0 for _ in range(sizes.MOST_ROWS)]
        self.cholesky = algebra.zeros(sizes.MOST_STATES, sizes.MOST_STATES)

    # What is known.

    def estimate(self, state: int) -> float:
        return self.nominal[state] + self.error[state]

    def variance(self, state: int) -> float:
        return self.covariance[state][state]

    def variance_along(self, first: int, direction: list[float]) -> float:
        """The variance of the dot product of `direction` and the three states from `first`."""
        total = 0.0
        for i in range(3):
            for j in range(3):
                total += direction[i] * direction[j] * self.covariance[first + i][first + j]
        return total

    def covariance_with(self, jacobian: Jacobian, row: int, out: list[float]) -> None:
        """P Hᵀ, for one row of H."""
        for k in range(self.size):
            out[k] = 0.0
        self.add_covariance_with(jacobian, row, out)

    def add_covariance_with(self, jacobian: Jacobian, row: int, out: list[float]) -> None:
        size, length = self.size, jacobian.lengths[row]
        for entry in range(0, length - 2, 3):  # Three at a time, which saves passes over `out`.
            first, a = jacobian.columns[row][entry], jacobian.coefficients[row][entry]
            second, b = jacobian.columns[row][entry + 1], jacobian.coefficients[row][entry + 1]
            third, c = jacobian.columns[row][entry + 2], jacobian.coefficients[row][entry + 2]
            for k in range(size):
                out[k] += (
                    a * self.covariance[first][k]
                    + b * self.covariance[second][k]
                    + c * self.covariance[third][k]
                )
        for entry in range(length - length % 3, length):
            first, a = jacobian.columns[row][entry], jacobian.coefficients[row][entry]
            for k in range(size):
                out[k] += a * self.covariance[first][k]

    def predicted_error(self, jacobian: Jacobian, row: int) -> float:
        """H times the error, for one row of H."""
        return row_times(jacobian, row, self.error)

    def predicted_variance(self, jacobian: Jacobian, row: int) -> float:
        """H P Hᵀ, for one row of H."""
        total = 0.0
        for entry in range(jacobian.lengths[row]):
            state = jacobian.columns[row][entry]
            total += jacobian.coefficients[row][entry] * row_times(jacobian, row, self.covariance[state])
        return max(total, 0.0)

    def innovation(self, measurement: Measurement, row: int) -> float:
        """What is left of a residual once `error` is allowed for."""
        return measurement.residuals[row] - self.predicted_error(measurement, row)

    def innovation_variance(self, measurement: Measurement, row: int) -> float:
        """S = H P Hᵀ + R."""
        return self.predicted_variance(measurement, row) + measurement.variances[row]

    def chi_square(self, measurement: Measurement) -> float:
        """The sum, over the rows, of the squared innovation divided by its variance."""
        total = 0.0
        for row in range(measurement.rows):
            innovation = self.innovation(measurement, row)
            total += innovation * innovation / self.innovation_variance(measurement, row)
        return total

    # Prediction.

    def propagate(self, transition: Transition) -> None:
        """error ← F error, and P ← F P Fᵀ."""
        size = self.size
        if self.recorder is not None:
            self.recorder.propagated(transition, size)
        for row in range(transition.rows):
            target = transition.targets[row]
            self.error_changes[row] = row_times(transition, row, self.error)
            for k in range(size):
                self.propagated_rows[row][k] = self.covariance[target][k]
            self.add_covariance_with(transition, row, self.propagated_rows[row])
        for row in range(transition.rows):
            target = transition.targets[row]
            self.error[target] += self.error_changes[row]
            for k in range(size):
                self.covariance[target][k] = self.covariance[k][target] = self.propagated_rows[row][k]
        for row in range(transition.rows):  # Where two changed states meet, Fᵀ acts too.
            target = transition.targets[row]
            for earlier in range(row + 1):
                other = transition.targets[earlier]
                change = row_times(transition, row, self.propagated_rows[earlier])
                covariance = self.propagated_rows[earlier][target] + change
                self.covariance[target][other] = self.covariance[other][target] = covariance

    def scale(self, state: int, factor: float) -> None:
        """`propagate`, where F only multiplies one state's error by `factor`."""
        if self.recorder is not None:
            self.recorder.scaled(state, factor, self.size)
        self.error[state] *= factor
        for k in range(self.size):
            self.covariance[state][k] *= factor
            self.covariance[k][state] *= factor

    def add_noise(self, first: int, count: int, variance: float) -> None:
        """Add independent process noise to `count` states."""
        for state in range(first, first + count):
            self.covariance[state][state] += variance

    def add_bounded_noise(self, first: int, count: int, variance: float, largest_stddev: float) -> None:
        """`add_noise` only to the states that are known better than `largest_stddev`."""
        for state in range(first, first + count):
            if self.covariance[state][state] < largest_stddev * largest_stddev:
                self.covariance[state][state] += variance

    def add_slow_change(self, first: int, count: int, change: float, share: float) -> None:
        """Keep constants from becoming certain: `share` has passed of a time in which they may `change`."""
        self.add_bounded_noise(first, count, change * change * share, change)

    def add_noise_along(self, first: int, count: int, direction: list[float], variance: float) -> None:
        """Add one noise that moves `count` states together, each by its part of `direction`."""
        for i in range(count):
            for j in range(count):
                self.covariance[first + i][first + j] += direction[i] * direction[j] * variance

    def correlate_noise(self, first: int, second: int, covariance: float) -> None:
        """Let the noises just added to two states have this much in common."""
        self.covariance[first][second] += covariance
        self.covariance[second][first] += covariance

    # Update.

    def update(self, measurement: Measurement) -> None:
        for row in range(measurement.rows):
            self.update_error(measurement, row)
        self.update_covariance(measurement.rows)

    def update_within(self, measurement: Measurement, gate: float) -> bool:
        """`update` unless the chi-square is past `gate`. Gives whether it did."""
        if self.chi_square(measurement) > gate:
            return False
        self.update(measurement)
        return True

    def update_softly(self, measurement: Measurement, gate: float) -> float:
        """`update` with an R that grows as the chi-square passes `gate`. Gives the chi-square."""
        chi_square = self.chi_square(measurement)
        excess = max(1.0, chi_square / gate)
        for row in range(measurement.rows):
            measurement.variances[row] *= excess * excess
        self.update(measurement)
        return chi_square

    def update_error(self, measurement: Measurement, row: int) -> None:
        """Apply one row to `error`, and find its normalised gain. P has not yet lost the rows before."""
        size = self.size
        self.covariance_with(measurement, row, self.cross_covariance)
        for earlier in range(row):
            overlap = row_times(measurement, row, self.normalised_gains[earlier])
            for k in range(size):
                self.cross_covariance[k] -= overlap * self.normalised_gains[earlier][k]
        predicted = row_times(measurement, row, self.cross_covariance)
        noise = max(measurement.variances[row], LEAST_VARIANCE_SHARE * abs(predicted))
        if not predicted > -0.5 * noise:
            self.has_failed, predicted = True, 0.0
        stddev = math.sqrt(predicted + noise)
        innovation, weight = self.innovation(measurement, row), 1.0 / stddev
        step = innovation * weight * weight
        for k in range(size):
            self.error[k] += self.cross_covariance[k] * step
            self.normalised_gains[row][k] = self.cross_covariance[k] * weight
        if self.recorder is not None:
            self.recorder.updated(measurement, row, self.normalised_gains[row], stddev, innovation, size)

    def update_covariance(self, rows: int) -> None:
        """P loses each normalised gain times itself, and so stays exactly symmetric."""
        size = self.size
        for row in range(0, rows - 1, 2):  # Two at a time, since a pass over P is the main cost.
            for i in range(size):
                a, b = self.normalised_gains[row][i], self.normalised_gains[row + 1][i]
                for k in range(size):
                    self.covariance[i][k] -= (
                        a * self.normalised_gains[row][k] + b * self.normalised_gains[row + 1][k]
                    )
        if rows % 2:
            for i in range(size):
                a = self.normalised_gains[rows - 1][i]
                for k in range(size):
                    self.covariance[i][k] -= a * self.normalised_gains[rows - 1][k]

    def begin_considering(self, first: int) -> None:
        """Make three states consider states: their uncertainty counts, and updates do not change them."""
        for i in range(3):
            self.considered_nominal[i] = self.nominal[first + i]
            self.considered_error[i] = self.error[first + i]
            for j in range(3):
                self.considered_covariance[i][j] = self.covariance[first + i][first + j]

    def end_considering(self, first: int) -> None:
        for i in range(3):
            self.nominal[first + i] = self.considered_nominal[i]
            self.error[first + i] = self.considered_error[i]
            for j in range(3):
                self.covariance[first + i][first + j] = self.considered_covariance[i][j]

    def inject(self, correction: list[float]) -> None:
        """Move `correction` from `error` to `nominal`. The estimate stays as it is."""
        for k in range(self.size):
            self.nominal[k] += correction[k]
            self.error[k] -= correction[k]

    # Starting again.

    def augment(self, count: int) -> int:
        """Add states that are exactly zero, and give the first one's place. Until then they cost nothing."""
        self.size += count
        return self.size - count

    def reset_error(self, first: int, count: int, variance: float) -> None:
        """Take `count` states for their nominal values, with this variance and no correlation."""
        for state in range(first, first + count):
            self.scale(state, 0.0)
            self.covariance[state][state] = variance

    def limit(self, first: int, count: int, largest_stddev: float) -> None:
        """Keep states that nothing observes bounded. Past this uncertainty, nothing is known of them."""
        largest = largest_stddev * largest_stddev
        for state in range(first, first + count):
            if self.covariance[state][state] > largest:
                self.reset_error(state, 1, largest)

    def reset(self, first: int, count: int, value: float, stddev: float) -> None:
        """Take each of `count` states for `value`, to within `stddev`."""
        self.reset_error(first, count, stddev * stddev)
        for state in range(first, first + count):
            self.nominal[state] = value

    def copy_from(self, other: 'Kalman') -> None:
        """Take the estimate of a filter with the same states."""
        self.reset_error(0, self.size, 0.0)  # So that a smoother takes nothing back past this.
        for state in range(self.size):
            self.nominal[state] = other.estimate(state)
            algebra.copy(other.covariance[state], self.covariance[state], self.size)

    # Conditioning.

    def check(self) -> bool:
        """Whether the estimate is finite and P is positive. Call it in each interval."""
        total = 0.0
        for k in range(self.size):
            if self.covariance[k][k] < 0.0:
                return False
            total += self.covariance[k][k] + self.nominal[k] + self.error[k]
        if self.has_failed or not math.isfinite(total):
            return False
        self.checks = (self.checks + 1) % CHECKS_PER_FACTORISATION
        return self.checks > 0 or self.is_positive()

    def is_positive(self) -> bool:
        """Whether P has a Cholesky factor. A state that is known exactly is passed over."""
        for i in range(self.size):
            for j in range(i + 1):
                left = self.covariance[i][j]
                for k in range(j):
                    left -= self.cholesky[i][k] * self.cholesky[j][k]
                if j < i:
                    self.cholesky[i][j] = left / self.cholesky[j][j] if self.cholesky[j][j] > 0.0 else 0.0
                    continue
                left += ROUNDING_SHARE * self.covariance[i][i]
                if not left >= 0.0:
                    return False
                self.cholesky[i][i] = math.sqrt(left)
        return True


def row_times(jacobian: Jacobian, row: int, vector: list[float]) -> float:
    """One row of a Jacobian times a vector that has a number for each state."""
    total = 0.0
    for entry in range(jacobian.lengths[row]):
        total += jacobian.coefficients[row][entry] * vector[jacobian.columns[row][entry]]
    return total
