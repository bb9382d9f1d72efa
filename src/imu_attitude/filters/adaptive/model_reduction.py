"""Bayesian model reduction: what a filter with a wide prior would have found with narrower ones.

A narrower prior on three states equals the wide one plus a measurement that they are at its centre. So its
evidence and its estimate follow from the filter's own mean and covariance, with no second filter. The filter
itself is left as it is, so a hypothesis that wins today can lose tomorrow.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.kalman import Kalman


class ModelReduction:
    """`weigh` the hypotheses. `shift` and `shrinkage` then give their mixture's mean and covariance."""

    def __init__(self, kalman: Kalman, first: int, stddevs: tuple[float, ...]) -> None:
        """One or two hypotheses: the three states from `first` are within a stddev of the centre."""
        self.kalman = kalman
        self.first = first
        self.count = len(stddevs)
        self.variances = [0.0, 0.0]
        for h in range(self.count):
            self.variances[h] = stddevs[h] * stddevs[h]
        # With S the states' covariance plus a hypothesis's, and d their distance from the centre:
        self.inverses = [0.0] * 18  # S⁻¹,
        self.pulls = [0.0] * 6  # S⁻¹ d,
        self.weights = [0.0, 0.0]  # and its probability.
        self.pull = [0.0, 0.0, 0.0]  # The mixture's mean moves by P times this,
        self.gain = [0.0] * 9  # and its covariance falls by P times this times P.
        self.matrix = [0.0] * 9

    def weigh(self, distance: list[float], prior_variance: float) -> None:
        """Take the centre less the filter's estimate, and the wide prior's variance on each axis."""
        best = 0.0
        for h in range(self.count):
            self.weights[h] = self.log_odds(h, distance, prior_variance)
            best = max(best, self.weights[h])
        total = math.exp(-best)
        for h in range(self.count):
            self.weights[h] = math.exp(self.weights[h] - best)
            total += self.weights[h]
        for h in range(self.count):
            self.weights[h] /= total
        for i in range(3):
            self.pull[i] = 0.0
            for h in range(self.count):
                self.pull[i] += self.weights[h] * self.pulls[3 * h + i]
        for i in range(3):
            for j in range(3):
                gain = self.pull[i] * self.pull[j]
                for h in range(self.count):
                    spread = self.pulls[3 * h + i] * self.pulls[3 * h + j]
                    gain += self.weights[h] * (self.inverses[9 * h + 3 * i + j] - spread)
                self.gain[3 * i + j] = gain

    def log_odds(self, h: int, distance: list[float], prior_variance: float) -> float:
        """By the Savage-Dickey ratio: how much likelier the data has made the centre."""
        kalman, first = self.kalman, self.first
        for i in range(3):
            for j in range(3):
                self.matrix[3 * i + j] = kalman.covariance[(first + i) * kalman.size + first + j]
            self.matrix[4 * i] += self.variances[h]
        determinant = algebra.invert_symmetric(self.matrix)
        square = 0.0
        for i in range(3):
            pull = 0.0
            for j in range(3):
                self.inverses[9 * h + 3 * i + j] = self.matrix[3 * i + j]
                pull += self.matrix[3 * i + j] * distance[j]
            self.pulls[3 * h + i] = pull
            square += pull * distance[i]
        before = prior_variance + self.variances[h]
        return 0.5 * (math.log(before * before * before / determinant) - square)

    def shift(self) -> None:
        """Move the filter's pending `correction` to the mixture's mean."""
        kalman = self.kalman
        size = kalman.size
        for i in range(3):
            for k in range(size):
                kalman.correction[k] += self.pull[i] * kalman.covariance[(self.first + i) * size + k]

    def shrinkage(self, row: int, column: int) -> float:
        """By how much the mixture's covariance of two states is less than the filter's."""
        kalman = self.kalman
        left, right = row * kalman.size + self.first, column * kalman.size + self.first
        total = 0.0
        for i in range(3):
            for j in range(3):
                total += kalman.covariance[left + i] * self.gain[3 * i + j] * kalman.covariance[right + j]
        return total

    def typical_variance(self, direction: list[float]) -> float:
        """Of the three states along a unit vector: the geometric mean over the hypotheses."""
        kalman = self.kalman
        for i in range(3):
            row = (self.first + i) * kalman.size + self.first
            self.matrix[i] = 0.0
            for j in range(3):
                self.matrix[i] += kalman.covariance[row + j] * direction[j]
        wide = algebra.dot(self.matrix, direction)
        logarithm = 0.0
        for h in range(self.count):
            shrinkage = 0.0
            for i in range(3):
                for j in range(3):
                    shrinkage += self.matrix[i] * self.inverses[9 * h + 3 * i + j] * self.matrix[j]
            logarithm += self.weights[h] * math.log(1.0 - shrinkage / wide)
        return wide * math.exp(logarithm)
