"""What a model gives the Kalman filter: a measurement or a transition, each with a sparse Jacobian."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes


class Jacobian:
    """A few rows of derivatives by the error states. A row lists only its entries that are not zero."""

    def __init__(self) -> None:
        self.rows = 0
        self.lengths = [0 for _ in range(sizes.MOST_ROWS)]
        self.columns = [[0 for _ in range(sizes.MOST_ENTRIES)] for _ in range(sizes.MOST_ROWS)]
        self.coefficients = algebra.zeros(sizes.MOST_ROWS, sizes.MOST_ENTRIES)

    def clear(self) -> None:
        self.rows = 0

    def begin_row(self) -> None:
        self.lengths[self.rows] = 0
        self.rows += 1

    def add(self, state: int, coefficient: float) -> None:
        """The newest row grows by `coefficient` times a state."""
        row = self.rows - 1
        entry = self.lengths[row]
        self.columns[row][entry] = state
        self.coefficients[row][entry] = coefficient
        self.lengths[row] = entry + 1

    def add_vector(self, first: int, factor: float, vector: list[float]) -> None:
        """The newest row grows by `factor` times the dot product of `vector` and three states."""
        row = self.rows - 1
        entry = self.lengths[row]
        for i in range(3):
            self.columns[row][entry + i] = first + i
            self.coefficients[row][entry + i] = factor * vector[i]
        self.lengths[row] = entry + 3


class Measurement(Jacobian):
    """The residual z - h(x) at the nominal state, H, and a diagonal R."""

    def __init__(self) -> None:
        super().__init__()
        self.residuals = [0.0 for _ in range(sizes.MOST_ROWS)]
        self.variances = [0.0 for _ in range(sizes.MOST_ROWS)]

    def begin_residual(self, residual: float, variance: float) -> None:
        """Begin a row of H, with its residual and the variance of its noise."""
        self.residuals[self.rows] = residual
        self.variances[self.rows] = variance
        self.begin_row()


class Transition(Jacobian):
    """The rows of F - I that are not zero."""

    def __init__(self) -> None:
        super().__init__()
        self.targets = [0 for _ in range(sizes.MOST_ROWS)]

    def begin_change(self, state: int) -> None:
        """Begin the row of what the error of `state` gains. A state has one row at the most."""
        self.targets[self.rows] = state
        self.begin_row()
