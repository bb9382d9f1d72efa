"""The linear algebra of a Kalman filter whose transitions and measurements each touch only a few states.

A row of the transition, or a measurement, is given as terms: three coefficients on three neighbouring states.
"""

import math

from imu_attitude.filters.adaptive import tape
from imu_attitude.filters.adaptive.tape import Tape

MOST_STATES = 36  # With room for a term that starts at the last state.
MOST_MOVING = 5
MOST_TERMS = 48
LONGEST_RECORD = MOST_STATES + 5 * MOST_TERMS + 5


class Kalman:
    """`value` is the point about which the model is linear, and the estimate is that plus `error`."""

    def __init__(self, size: int, moving: int) -> None:
        """The first `moving` of the `size` states are those that `couple` may change."""
        self.size = size
        self.moving = moving
        self.value = _zeros(MOST_STATES)
        self.error = _zeros(MOST_STATES)
        self.correction = _zeros(MOST_STATES)  # What `commit` is to move from `error` to `value`.
        self.covariance = _zeros(MOST_STATES * MOST_STATES)  # Row-major, `size` to a row.
        self.change = _zeros(MOST_MOVING * MOST_STATES)  # (F - I) P, for the moving rows.
        self.terms = 0
        self.term_rows = list(range(MOST_TERMS))
        self.term_columns = list(range(MOST_TERMS))
        self.term_factors = _zeros(3 * MOST_TERMS)
        self.link = _zeros(MOST_STATES)  # P Hᵀ of the measurement being built.
        self.first_link = _zeros(MOST_STATES)
        self.held = _zeros(12)
        self.tape: Tape | None = None  # If there is one, it gets all that a smoother needs.

    def grow(self, count: int) -> int:
        """Add states that are exactly zero, and give the first one's place. Until then they cost nothing."""
        old, self.size = self.size, self.size + count
        for k in range(self.size * self.size - 1, -1, -1):
            row, column = k // self.size, k % self.size
            self.covariance[k] = self.covariance[row * old + column] if max(row, column) < old else 0.0
        return old

    def variance(self, state: int) -> float:
        return self.covariance[state * self.size + state]

    def variance_along(self, first: int, direction: list[float]) -> float:
        """The variance of the three states from `first`, weighted by `direction`."""
        total = 0.0
        for i in range(3):
            for j in range(3):
                total += direction[i] * direction[j] * self.covariance[(first + i) * self.size + first + j]
        return total

    def widen(self, first: int, count: int, variance: float) -> None:
        """Add independent noise to `count` states."""
        for state in range(first, first + count):
            self.covariance[state * self.size + state] += variance

    def wander(self, first: int, count: int, variance: float, prior: float) -> None:
        """`widen` only the states that are known better than to `prior`, so that none drifts for ever."""
        for state in range(first, first + count):
            if self.covariance[state * self.size + state] < prior * prior:
                self.covariance[state * self.size + state] += variance

    def widen_along(self, first: int, count: int, direction: list[float], variance: float) -> None:
        """Add one noise that moves `count` states together, each by its part of `direction`."""
        for i in range(count):
            for j in range(count):
                self.covariance[(first + i) * self.size + first + j] += direction[i] * direction[j] * variance

    def correlate(self, first: int, second: int, covariance: float) -> None:
        """Let the noises just added to two states have this much in common."""
        self.covariance[first * self.size + second] += covariance
        self.covariance[second * self.size + first] += covariance

    def forget(self, first: int, count: int, variance: float) -> None:
        """Give `count` states this variance and no correlation with any other."""
        for state in range(first, first + count):
            self.scale(state, 0.0)
            self.covariance[state * self.size + state] = variance

    def reset(self, first: int, count: int, stddev: float) -> None:
        """Take `count` states for zero, to within `stddev`."""
        self.forget(first, count, stddev * stddev)
        for state in range(first, first + count):
            self.value[state] = 0.0

    def scale(self, state: int, factor: float) -> None:
        """Multiply a state's error by `factor`."""
        if self.tape is not None:
            self.record_one(tape.SCALE, state, factor, 0.0, 0.0)
        self.error[state] *= factor
        for k in range(self.size):
            self.covariance[state * self.size + k] *= factor
            self.covariance[k * self.size + state] *= factor

    def couple(self, row: int, first: int, x: float, y: float, z: float) -> None:
        """In the coming `advance`, state `row` gains x, y and z times the three states from `first`."""
        size = self.size
        source = first * size
        target = row * size
        for k in range(size):
            self.change[target + k] += (
                x * self.covariance[source + k]
                + y * self.covariance[source + size + k]
                + z * self.covariance[source + 2 * size + k]
            )
        self.term_rows[self.terms] = row
        self.keep_term(first, x, y, z)

    def couple_one(self, row: int, state: int, factor: float) -> None:
        """`couple` for a single state."""
        size = self.size
        for k in range(size):
            self.change[row * size + k] += factor * self.covariance[state * size + k]
        self.term_rows[self.terms] = row
        self.keep_term(state, factor, 0.0, 0.0)

    def advance(self) -> None:
        """error ← F error and P ← F P Fᵀ, where F is the identity plus the terms given to `couple`."""
        if self.tape is not None:
            self.record(tape.ADVANCE, 0.0, 0.0)
        size = self.size
        for k in range(self.moving * size):
            self.change[k] += self.covariance[k]
            self.covariance[k] = self.change[k]
        for term in range(self.terms):
            row, column = self.term_rows[term], self.term_columns[term]
            for i in range(3):
                self.link[row] += self.term_factors[3 * term + i] * self.error[column + i]
            for i in range(row + 1):
                source = i * size + column
                self.covariance[i * size + row] += (
                    self.term_factors[3 * term] * self.change[source]
                    + self.term_factors[3 * term + 1] * self.change[source + 1]
                    + self.term_factors[3 * term + 2] * self.change[source + 2]
                )
        for i in range(self.moving):
            self.error[i] += self.link[i]
            self.link[i] = 0.0
            for k in range(i + 1, size):
                self.covariance[k * size + i] = self.covariance[i * size + k]
        for k in range(self.moving * size):
            self.change[k] = 0.0
        self.terms = 0

    def sense(self, first: int, x: float, y: float, z: float) -> None:
        """The measurement being built grows by x, y and z times the three states from `first`."""
        size = self.size
        source = first * size
        for k in range(size):
            self.link[k] += (
                x * self.covariance[source + k]
                + y * self.covariance[source + size + k]
                + z * self.covariance[source + 2 * size + k]
            )
        self.keep_term(first, x, y, z)

    def sense_one(self, state: int, factor: float) -> None:
        """The measurement being built grows by `factor` times one state."""
        source = state * self.size
        for k in range(self.size):
            self.link[k] += factor * self.covariance[source + k]
        self.keep_term(state, factor, 0.0, 0.0)

    def spread(self) -> float:
        """H P Hᵀ: the variance that the states' errors give the measurement being built."""
        return self.measure(self.link)

    def innovation(self, residual: float) -> float:
        """What is left of `residual`, which is relative to `value`, once `error` is allowed for."""
        return residual - self.measure(self.error)

    def observe(self, residual: float, variance: float) -> None:
        """Finish the measurement: it was `residual` more than `value` predicts, with this noise variance."""
        size = self.size
        self.take(residual, variance)
        for i in range(size):
            link = self.link[i]
            for k in range(size):  # One vector times itself, so that P stays exactly symmetric.
                self.covariance[i * size + k] -= link * self.link[k]
        self.discard()

    def observe_pair(self, index: int, residual: float, variance: float) -> None:
        """`observe` measurement 0 and then at once 1. They share one pass over P, which is the main cost."""
        size = self.size
        if index == 0:
            self.take(residual, variance)
            for k in range(size):
                self.first_link[k] = self.link[k]
        else:
            overlap = self.measure(self.first_link)
            for k in range(size):
                self.link[k] -= overlap * self.first_link[k]
            self.take(residual, variance)
            for i in range(size):
                first, second = self.first_link[i], self.link[i]
                for k in range(size):
                    self.covariance[i * size + k] -= first * self.first_link[k] + second * self.link[k]
        self.discard()

    def take(self, residual: float, variance: float) -> None:
        """Correct `error`, and scale `link` so that its square is what P loses."""
        total = self.spread() + variance
        weight = 1.0 / math.sqrt(total)
        step = self.innovation(residual) / total
        for k in range(self.size):
            self.error[k] += self.link[k] * step
            self.link[k] *= weight
        if self.tape is not None:
            self.record(tape.OBSERVE, weight, step / weight)

    def add_to(self, state: int) -> None:
        """A state's error gains what has been built as a measurement, which must not hold that state."""
        size = self.size
        if self.tape is not None:
            for term in range(self.terms):
                self.term_rows[term] = state
            self.record(tape.ADVANCE, 0.0, 0.0)
        self.error[state] += self.measure(self.error)
        self.covariance[state * size + state] += self.spread()
        for k in range(size):
            self.covariance[state * size + k] += self.link[k]
            self.covariance[k * size + state] += self.link[k]
        self.discard()

    def discard(self) -> None:
        """Drop the measurement being built."""
        for k in range(self.size):
            self.link[k] = 0.0
        self.terms = 0

    def hold(self, first: int) -> None:
        """Until `release`, make three states consider states: their uncertainty counts, and they stay."""
        for i in range(3):
            self.held[9 + i] = self.error[first + i]
            for j in range(3):
                self.held[3 * i + j] = self.covariance[(first + i) * self.size + first + j]

    def release(self, first: int) -> None:
        for i in range(3):
            self.error[first + i] = self.held[9 + i]
            for j in range(3):
                self.covariance[(first + i) * self.size + first + j] = self.held[3 * i + j]

    def propose(self) -> None:
        """Make all of `error` the pending `correction`."""
        for k in range(self.size):
            self.correction[k] = self.error[k]

    def commit(self) -> None:
        for k in range(self.size):
            self.value[k] += self.correction[k]
            self.error[k] -= self.correction[k]

    def probe(self, value: float, with_variance: bool) -> None:
        """Have the smoother estimate what was built as a measurement: `value`, but for `error`."""
        estimate, variance = value + self.measure(self.error), self.spread() if with_variance else 0.0
        self.terms = 0
        self.record(tape.PROBE, estimate, variance)
        self.discard()

    def record_one(self, kind: int, first: int, x: float, y: float, z: float) -> None:
        self.keep_term(first, x, y, z)
        self.record(kind, 0.0, 0.0)
        self.terms = 0

    def record(self, kind: int, first: float, second: float) -> None:
        if self.tape is None:
            return
        self.tape.reserve(LONGEST_RECORD)
        if kind == tape.OBSERVE or kind == tape.PROBE:
            self.tape.put_many(self.link, self.size)
            self.tape.put(first)
            self.tape.put(second)
        for term in range(self.terms):
            self.tape.put(self.term_rows[term])
            self.tape.put(self.term_columns[term])
            for i in range(3):
                self.tape.put(self.term_factors[3 * term + i])
        self.tape.put(self.terms)
        self.tape.put(self.size)
        self.tape.put(kind)

    def keep_term(self, first: int, x: float, y: float, z: float) -> None:
        self.term_columns[self.terms] = first
        self.term_factors[3 * self.terms] = x
        self.term_factors[3 * self.terms + 1] = y
        self.term_factors[3 * self.terms + 2] = z
        self.terms += 1

    def measure(self, vector: list[float]) -> float:
        total = 0.0
        for term in range(self.terms):
            for i in range(3):
                total += self.term_factors[3 * term + i] * vector[self.term_columns[term] + i]
        return total


def _zeros(count: int) -> list[float]:
    """Compiled, a list of computed length can only be copied to an array from a call."""
    return [0.0] * count
