"""Bayesian model reduction: what a filter with a wide prior would have found with narrower ones.

A narrower prior on three states equals the wide one plus a measurement that they are at its centre. So its
evidence and its estimate follow from the filter's own mean and covariance, with no second filter. The filter
itself is left as it is, so a hypothesis that wins today can lose tomorrow. Each hypothesis is a *grade* of
sensor.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.core.kalman import Kalman


class ModelReduction:
    """`weigh` the grades. `shift` and `shrinkage` then give the mean and the covariance of their mixture."""

    def __init__(self, kalman: Kalman, first: int, stddevs: tuple[float, ...]) -> None:
        """For each grade, the three states from `first` are within its stddev of the centre."""
        self.kalman = kalman
        self.first = first
        self.grades = len(stddevs)
        self.variances = [0.0 for _ in range(sizes.MOST_GRADES)]
        for grade in range(self.grades):
            self.variances[grade] = stddevs[grade] * stddevs[grade]
        # With S the states' covariance plus a grade's, and d the way from their estimate to the centre:
        self.inverses = [algebra.zeros(3, 3) for _ in range(sizes.MOST_GRADES)]  # S⁻¹
        self.adjoints = algebra.zeros(sizes.MOST_GRADES, 3)  # S⁻¹ d
        self.log_odds = [0.0 for _ in range(sizes.MOST_GRADES)]  # Against the wide prior.
        self.probabilities = [0.0 for _ in range(sizes.MOST_GRADES)]
        # The mixture's mean is the filter's plus P λ, and its covariance is P - P Λ P.
        self.adjoint = [0.0, 0.0, 0.0]  # λ
        self.adjoint_covariance = algebra.zeros(3, 3)  # Λ

    def weigh(self, distance: list[float], prior_variance: float) -> None:
        """Take the centre less the filter's estimate, and the wide prior's variance on each axis."""
        best = 0.0
        for grade in range(self.grades):
            self.weigh_grade(grade, distance, prior_variance)
            best = max(best, self.log_odds[grade])
        total = math.exp(-best)
        for grade in range(self.grades):
            self.probabilities[grade] = math.exp(self.log_odds[grade] - best)
            total += self.probabilities[grade]
        for grade in range(self.grades):
            self.probabilities[grade] /= total
        self.mix()

    def weigh_grade(self, grade: int, distance: list[float], prior_variance: float) -> None:
        """By the Savage-Dickey ratio: how much likelier the data has made the centre."""
        for i in range(3):
            for j in range(3):
                self.inverses[grade][i][j] = self.kalman.covariance[self.first + i][self.first + j]
            self.inverses[grade][i][i] += self.variances[grade]
        determinant = algebra.invert_symmetric(self.inverses[grade])
        algebra.transform(self.inverses[grade], distance, self.adjoints[grade])
        chi_square = algebra.dot(self.adjoints[grade], distance)
        before = prior_variance + self.variances[grade]
        self.log_odds[grade] = 0.5 * (math.log(before * before * before / determinant) - chi_square)

    def mix(self) -> None:
        for i in range(3):
            self.adjoint[i] = 0.0
            for grade in range(self.grades):
                self.adjoint[i] += self.probabilities[grade] * self.adjoints[grade][i]
        for i in range(3):
            for j in range(3):
                total = self.adjoint[i] * self.adjoint[j]
                for grade in range(self.grades):
                    product = self.adjoints[grade][i] * self.adjoints[grade][j]
                    total += self.probabilities[grade] * (self.inverses[grade][i][j] - product)
                self.adjoint_covariance[i][j] = total

    def shift(self, correction: list[float]) -> None:
        """Add the way from the filter's mean to the mixture's to a correction of all states."""
        kalman = self.kalman
        for i in range(3):
            weight = self.adjoint[i]
            for k in range(kalman.size):
                correction[k] += weight * kalman.covariance[self.first + i][k]

    def shrinkage(self, row: int, column: int) -> float:
        """By how much the mixture's covariance of two states is less than the filter's."""
        kalman, first = self.kalman, self.first
        total = 0.0
        for i in range(3):
            for j in range(3):
                left = kalman.covariance[row][first + i] * self.adjoint_covariance[i][j]
                total += left * kalman.covariance[column][first + j]
        return total

    def typical_variance(self, direction: list[float]) -> float:
        """Of the three states along a unit vector: the geometric mean over the grades."""
        cross_covariance = [0.0, 0.0, 0.0]
        for i in range(3):
            for j in range(3):
                cross_covariance[i] += self.kalman.covariance[self.first + i][self.first + j] * direction[j]
        wide = algebra.dot(cross_covariance, direction)
        logarithm = 0.0
        for grade in range(self.grades):
            shrinkage = algebra.quadratic_form(self.inverses[grade], cross_covariance)
            logarithm += self.probabilities[grade] * math.log(1.0 - shrinkage / wide)
        return wide * math.exp(logarithm)
