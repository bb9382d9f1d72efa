"""What a Kalman filter has done, as a long list of numbers that can be read backward."""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Transition
from imu_attitude.filters.adaptive.core.kalman import Kalman, Recorder

# An operation is its numbers, then how many those are, the filter's size, and one of these kinds. A row of a
# Jacobian is its length, and then a state and a coefficient for each entry.
UPDATE = 0  # The row of H, P Hᵀ / √S, √S and the innovation.
PROPAGATE = 1  # The number of rows, and for each its state and the row of F - I.
SCALE = 2  # A state, and the factor on its error.
PULL = 3  # A first state, and what a narrower prior adds to the adjoint of three states from there.
PROBE = 4  # P Hᵀ, the estimate, and its variance or 0 if that is not wanted.
RESTART = 5  # Nothing. The filter was made anew, and what it did since the last probe is void.
TRAILER = 3  # The numbers that end each operation.
LONGEST_OPERATION = sizes.MOST_ROWS * (2 + 2 * sizes.MOST_ENTRIES) + sizes.MOST_STATES + 2 + TRAILER

FIRST_CHUNK = 1024  # Numbers. Each chunk is twice the last, so that a short recording takes little.
LARGEST_CHUNK = 524288


class Chunks:
    """A list of numbers that grows without being copied."""

    def __init__(self) -> None:
        self.full: list[Floats] = []
        self.data = np.empty(0)
        self.used = 0

    def reserve(self, count: int) -> None:
        """Make the next `count` numbers lie within one chunk."""
        if self.used + count > self.data.shape[0]:
            self.full = self.arrays()
            self.data = np.empty(min(max(FIRST_CHUNK, 2 * self.data.shape[0]), LARGEST_CHUNK))
            self.used = 0

    def put(self, number: float) -> None:
        self.data[self.used] = number
        self.used += 1

    def put_many(self, numbers: list[float], count: int) -> None:
        for i in range(count):
            self.data[self.used + i] = numbers[i]
        self.used += count

    def arrays(self) -> list[Floats]:
        return [*self.full, np.asarray(self.data)[: self.used]]


class Tape(Recorder):
    def __init__(self) -> None:
        self.numbers = Chunks()
        self.start = 0  # Of the operation that is being written.
        self.cross_covariance = [0.0 for _ in range(sizes.MOST_STATES)]

    def attach(self, kalman: Kalman) -> None:
        """Record a new filter from here on."""
        self.begin()
        self.end(RESTART, kalman.size)
        kalman.recorder = self

    def take(self) -> list[Floats]:
        """All that has been recorded. The tape keeps nothing."""
        arrays = self.numbers.arrays()
        self.numbers = Chunks()
        return arrays

    def begin(self) -> None:
        self.numbers.reserve(LONGEST_OPERATION)
        self.start = self.numbers.used

    def end(self, kind: int, size: int) -> None:
        self.numbers.put(self.numbers.used - self.start)
        self.numbers.put(size)
        self.numbers.put(kind)

    def put_row(self, jacobian: Jacobian, row: int) -> None:
        self.numbers.put(jacobian.lengths[row])
        for entry in range(jacobian.lengths[row]):
            self.numbers.put(jacobian.columns[row][entry])
            self.numbers.put(jacobian.coefficients[row][entry])

    def propagated(self, transition: Transition, size: int) -> None:
        self.begin()
        self.numbers.put(transition.rows)
        for row in range(transition.rows):
            self.numbers.put(transition.targets[row])
            self.put_row(transition, row)
        self.end(PROPAGATE, size)

    def scaled(self, state: int, factor: float, size: int) -> None:
        self.begin()
        self.numbers.put(state)
        self.numbers.put(factor)
        self.end(SCALE, size)

    def updated(
        self, jacobian: Jacobian, row: int, gain: list[float], stddev: float, innovation: float, size: int
    ) -> None:
        self.begin()
        self.put_row(jacobian, row)
        self.numbers.put_many(gain, size)
        self.numbers.put(stddev)
        self.numbers.put(innovation)
        self.end(UPDATE, size)

    def pull(self, first: int, adjoint: list[float], size: int) -> None:
        self.begin()
        self.numbers.put(first)
        self.numbers.put_many(adjoint, 3)
        self.end(PULL, size)

    def probe(self, kalman: Kalman, jacobian: Jacobian, nominal: float, with_variance: bool) -> None:
        """Have the smoother estimate what is `nominal` plus the Jacobian's one row times the error."""
        kalman.covariance_with(jacobian, 0, self.cross_covariance)
        self.begin()
        self.numbers.put_many(self.cross_covariance, kalman.size)
        self.numbers.put(nominal + kalman.predicted_error(jacobian, 0))
        self.numbers.put(kalman.predicted_variance(jacobian, 0) if with_variance else 0.0)
        self.end(PROBE, kalman.size)
