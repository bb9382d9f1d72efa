"""The modified Bryson-Frazier smoother: runs a Kalman filter's tape backward, and inverts no matrix.

The adjoint λ and its covariance Λ hold what the later measurements say. At any point of the tape, the
smoothed estimate is x + P λ, and its covariance P - P Λ P.
"""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters.adaptive import tape

SIZE = 36  # The most states, and the length of a row of Λ.


class Adjoint:
    def __init__(self) -> None:
        self.vector = [0.0] * 36
        self.matrix = [0.0] * 1296
        self.old = [0.0] * 1296
        self.product = [0.0] * 36
        self.row = [0.0] * 36
        self.size = 0

    def run(self, chunks: list[Floats], probes: int) -> Floats:
        """(probes, 2): the smoothed estimate and variance of each. The chunks are used up."""
        self.results = np.empty((probes, 2))
        self.probes = probes
        while chunks:
            self.data = chunks.pop()
            self.rewind(self.data.shape[0])
        return np.asarray(self.results)

    def rewind(self, end: int) -> None:
        while end > 0:
            kind, terms = self.whole(end - 1), self.whole(end - 3)
            self.size = self.whole(end - 2)
            first = end - 3 - 5 * terms
            end = first - self.size - 2 if kind == tape.OBSERVE or kind == tape.PROBE else first
            if kind == tape.OBSERVE:
                self.observe(end, first, terms)
            elif kind == tape.PROBE:
                self.probe(end)
            elif kind == tape.ADVANCE:
                self.advance(first, terms)
            elif kind == tape.SCALE:
                self.scale(self.whole(first + 1), self.data[first + 2])
            else:
                for i in range(3):
                    self.vector[self.whole(first + 1) + i] += self.data[first + 2 + i]

    def whole(self, place: int) -> int:
        return int(self.data[place])

    def dot(self, start: int, vector: list[float]) -> float:
        total = 0.0
        for k in range(self.size):
            total += self.data[start + k] * vector[k]
        return total

    def multiply(self, start: int) -> float:
        """Set `product` to Λ u, for the u at `start`, and give uᵀ Λ u."""
        size = self.size
        for k in range(size):
            self.product[k] = 0.0
        for i in range(size):
            factor = self.data[start + i]
            for k in range(size):
                self.product[k] += factor * self.matrix[SIZE * i + k]
        return self.dot(start, self.product)

    def probe(self, start: int) -> None:
        self.probes -= 1
        variance = self.data[start + self.size + 1]
        self.results[self.probes, 0] = self.data[start + self.size] + self.dot(start, self.vector)
        self.results[self.probes, 1] = variance - self.multiply(start) if variance > 0.0 else 0.0

    def observe(self, start: int, first: int, terms: int) -> None:
        """λ ← Cᵀ λ + Hᵀ innovation / S and Λ ← Cᵀ Λ C + Hᵀ H / S, where C = I - K H."""
        size = self.size
        weight = self.data[start + size]
        step = self.data[start + size + 1] - self.dot(start, self.vector)
        half = 0.5 * (1.0 + self.multiply(start))
        for k in range(size + 2):
            self.row[k] = 0.0
        for term in range(first, first + 5 * terms, 5):
            for i in range(3):
                self.row[self.whole(term + 1) + i] += weight * self.data[term + 2 + i]
        for k in range(size):
            self.vector[k] += step * self.row[k]
            self.product[k] -= half * self.row[k]
        for i in range(size):
            factor = self.row[i]
            if factor != 0.0:
                for k in range(size):
                    self.matrix[SIZE * i + k] -= factor * self.product[k]
                for k in range(size):
                    self.matrix[SIZE * k + i] -= factor * self.product[k]

    def advance(self, first: int, terms: int) -> None:
        """λ ← Fᵀ λ and Λ ← Fᵀ Λ F, as Fᵀ (Fᵀ Λ)ᵀ."""
        size = self.size
        for k in range(size):
            self.row[k] = self.vector[k]
        for term in range(first, first + 5 * terms, 5):
            for i in range(3):
                self.vector[self.whole(term + 1) + i] += self.data[term + 2 + i] * self.row[self.whole(term)]
        self.add_rows(first, terms)
        for i in range(size):
            for k in range(i):
                upper = self.matrix[SIZE * k + i]
                self.matrix[SIZE * k + i] = self.matrix[SIZE * i + k]
                self.matrix[SIZE * i + k] = upper
        self.add_rows(first, terms)

    def add_rows(self, first: int, terms: int) -> None:
        size, kept = self.size, -1
        for term in range(first, first + 5 * terms, 5):
            source = SIZE * self.whole(term)
            if source != kept:
                kept = source
                for k in range(size):
                    self.old[source + k] = self.matrix[source + k]
        for term in range(first, first + 5 * terms, 5):
            source = SIZE * self.whole(term)
            for i in range(3):
                factor, target = self.data[term + 2 + i], SIZE * (self.whole(term + 1) + i)
                if factor != 0.0:
                    for k in range(size):
                        self.matrix[target + k] += factor * self.old[source + k]

    def scale(self, state: int, factor: float) -> None:
        self.vector[state] *= factor
        for k in range(self.size):
            self.matrix[SIZE * state + k] *= factor
            self.matrix[SIZE * k + state] *= factor
