"""The modified Bryson-Frazier smoother: runs a Kalman filter's tape backward, and inverts no matrix.

The adjoint λ and its covariance Λ hold what the later measurements say. At any point of the tape, the
smoothed estimate is x + P λ, and its covariance P - P Λ P.
"""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Transition
from imu_attitude.filters.smoother import tape


class Adjoint:
    def __init__(self) -> None:
        self.vector = [0.0 for _ in range(sizes.MOST_STATES)]  # λ
        self.covariance = algebra.zeros(sizes.MOST_STATES, sizes.MOST_STATES)  # Λ
        self.is_void = False  # Whether operations are passed over until the next probe.
        # Of the operation in hand.
        self.size = 0
        self.cursor = 0
        self.jacobian = Jacobian()
        self.transition = Transition()
        self.cross_covariance = [0.0 for _ in range(sizes.MOST_STATES)]  # P Hᵀ, over √S in an update.
        self.product = [0.0 for _ in range(sizes.MOST_STATES)]  # Λ times that.
        # λ and Λ at the states that a transition changes, before it is undone.
        self.target_values = [0.0 for _ in range(sizes.MOST_ROWS)]
        self.target_rows = algebra.zeros(sizes.MOST_ROWS, sizes.MOST_STATES)

    def run(self, chunks: list[Floats], probes: int) -> Floats:
        """(probes, 2): the smoothed estimate and variance of each. The chunks are used up."""
        self.results = np.empty((probes, 2))
        self.probes_left = probes
        while chunks:
            self.data = chunks.pop()
            self.rewind(self.data.shape[0])
        return np.asarray(self.results)

    def rewind(self, end: int) -> None:
        while end > 0:
            end -= tape.TRAILER
            self.cursor = end
            end -= self.read_whole()
            self.size, kind = self.read_whole(), self.read_whole()
            self.cursor = end
            if kind == tape.PROBE:
                self.is_void = False
                self.probe()
            elif kind == tape.RESTART:
                self.restart()
            elif not self.is_void:
                self.undo(kind)

    def undo(self, kind: int) -> None:
        if kind == tape.UPDATE:
            self.undo_update()
        elif kind == tape.PROPAGATE:
            self.undo_propagation()
        elif kind == tape.SCALE:
            state = self.read_whole()
            self.undo_scaling(state, self.read())
        else:
            first = self.read_whole()
            for state in range(first, first + 3):
                self.vector[state] += self.read()

    def read(self) -> float:
        self.cursor += 1
        return float(self.data[self.cursor - 1])

    def read_whole(self) -> int:
        return int(self.read())

    def read_entries(self, out: Jacobian) -> None:
        for _ in range(self.read_whole()):
            state = self.read_whole()
            out.add(state, self.read())

    def read_cross_covariance(self) -> float:
        """Gives its dot product with λ."""
        total = 0.0
        for k in range(self.size):
            self.cross_covariance[k] = self.read()
            total += self.cross_covariance[k] * self.vector[k]
        return total

    def find_product(self) -> float:
        """Gives its dot product with `cross_covariance`."""
        size, total = self.size, 0.0
        for k in range(size):
            self.product[k] = 0.0
        for i in range(size):
            factor = self.cross_covariance[i]
            for k in range(size):
                self.product[k] += factor * self.covariance[i][k]
        for k in range(size):
            total += self.cross_covariance[k] * self.product[k]
        return total

    def probe(self) -> None:
        self.probes_left -= 1
        shift = self.read_cross_covariance()
        self.results[self.probes_left, 0] = self.read() + shift
        variance = self.read()
        self.results[self.probes_left, 1] = variance - self.find_product() if variance > 0.0 else 0.0

    def restart(self) -> None:
        self.is_void = True
        for i in range(sizes.MOST_STATES):
            self.vector[i] = 0.0
            for k in range(sizes.MOST_STATES):
                self.covariance[i][k] = 0.0

    def undo_update(self) -> None:
        """λ ← Cᵀ λ + Hᵀ innovation / S and Λ ← Cᵀ Λ C + Hᵀ H / S, where C = I - K H."""
        jacobian, size = self.jacobian, self.size
        jacobian.clear()
        jacobian.begin_row()
        self.read_entries(jacobian)
        explained = self.read_cross_covariance()
        weight = 1.0 / self.read()
        step = self.read() * weight - explained
        # With h = Hᵀ / √S, Λ loses h uᵀ and u hᵀ, where u is `product` less this many times h.
        half = 0.5 * (1.0 + self.find_product())
        for entry in range(jacobian.lengths[0]):
            state, h = jacobian.columns[0][entry], weight * jacobian.coefficients[0][entry]
            self.vector[state] += step * h
            self.product[state] -= half * h
        for entry in range(jacobian.lengths[0]):
            state, h = jacobian.columns[0][entry], weight * jacobian.coefficients[0][entry]
            for k in range(size):
                self.covariance[state][k] -= h * self.product[k]
            for k in range(size):
                self.covariance[k][state] -= h * self.product[k]

    def undo_propagation(self) -> None:
        """λ ← Fᵀ λ and Λ ← Fᵀ Λ F, as Fᵀ (Fᵀ Λ)ᵀ."""
        transition = self.transition
        transition.clear()
        for row in range(self.read_whole()):
            transition.begin_change(self.read_whole())
            self.read_entries(transition)
            self.target_values[row] = self.vector[transition.targets[row]]
        for row in range(transition.rows):
            for entry in range(transition.lengths[row]):
                state, coefficient = transition.columns[row][entry], transition.coefficients[row][entry]
                self.vector[state] += coefficient * self.target_values[row]
        self.multiply_by_transposed_transition()
        for i in range(self.size):
            for k in range(i):
                self.covariance[i][k], self.covariance[k][i] = self.covariance[k][i], self.covariance[i][k]
        self.multiply_by_transposed_transition()

    def multiply_by_transposed_transition(self) -> None:
        transition, size = self.transition, self.size
        for row in range(transition.rows):
            algebra.copy(self.covariance[transition.targets[row]], self.target_rows[row], size)
        for row in range(transition.rows):
            for entry in range(transition.lengths[row]):
                state, coefficient = transition.columns[row][entry], transition.coefficients[row][entry]
                for k in range(size):
                    self.covariance[state][k] += coefficient * self.target_rows[row][k]

    def undo_scaling(self, state: int, factor: float) -> None:
        self.vector[state] *= factor
        for k in range(self.size):
            self.covariance[state][k] *= factor
            self.covariance[k][state] *= factor
