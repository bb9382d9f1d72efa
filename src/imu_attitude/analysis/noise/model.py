"""Fits the noise model to one curve, over the widest range of averaging times that it describes.

    Allan variance    = Q / τ² + N² / τ + (2 ln 2 / π) B²       + K² τ / 3
    Hadamard variance = Q / τ² + N² / τ + (ln(256/27) / 2π) B²  + K² τ / 6

N is the white noise's density, B the flicker's and K the random walk's. Q has either sign: it is the first
term of what correlates neighbouring samples, such as a low-pass filter, held samples or vibration. A
vibration's Q also varies from point to point, so a point weighs less the more a vibration could add to it.

The fit takes the Hadamard variance wherever there is one, so that a drift is not taken for a random walk.
Each point is a scaled chi-square variable, so the likelihood is a gamma one.
"""

import dataclasses
import itertools

import numpy as np

from imu_attitude._types import Booleans, Floats

CORRELATION, WHITE, FLICKER, WALK = range(4)  # The terms, whose coefficients are Q, N², B² and K².
ALLAN_FLICKER = 2 * np.log(2) / np.pi
HADAMARD_FLICKER = np.log(256 / 27) / (2 * np.pi)
# Degrees of freedom for each average: of one point, and of its worth beside its neighbours, which share its
# samples. The second is fitted, so that the stated errors are those of simulated sensors.
FREEDOM, JOINT_FREEDOM = 1.0, 0.6
# The share by which each term's variance may be off in a real sensor, which follows no power law exactly.
TOLERANCES = np.array([0.1, 0.015, 0.1, 0.1])
MISFIT = 3.3  # Standard deviations of one point from the model: one in a thousand by chance.
# The share of the white noise's variance that a filter may take away, for its first term to describe it.
LARGEST_FILTERING = 0.3
# A tone adds C sin⁴(πfτ) / τ², so its Q varies with τ. This is that Q's standard deviation, over the distance
# from its mean to its peak.
RIPPLE = 0.6
DOMINANT = 0.5  # A term shows at the points where it has this share of the variance.
FEWEST_SHOWING = 3  # Points, an octave apart. The flank of a hump can imitate any slope over two.
FEWEST_POINTS = 5  # One more than the terms.
ITERATIONS = 8  # Of reweighted least squares. The coefficients then change by under a percent.


@dataclasses.dataclass(frozen=True)
class Points:
    """One axis's curves, or the mean of three."""

    tau: Floats  # (M,) s
    allan: Floats
    hadamard: Floats  # NaN where there is none.
    averages: Floats  # Independent ones.

    @property
    def variance(self) -> Floats:
        """What is fitted."""
        return np.where(np.isnan(self.hadamard), self.allan, self.hadamard)

    @property
    def terms(self) -> Floats:
        """(M, 4) What each coefficient adds to that."""
        factors = np.array([1.0, 1.0, HADAMARD_FLICKER / ALLAN_FLICKER, 0.5])
        return allan_terms(self.tau) * np.where(np.isnan(self.hadamard)[:, None], 1.0, factors)

    def __getitem__(self, chosen: slice | Booleans) -> 'Points':
        return Points(self.tau[chosen], self.allan[chosen], self.hadamard[chosen], self.averages[chosen])


@dataclasses.dataclass(frozen=True)
class Fit:
    points: Points  # Those that the model describes.
    coefficients: Floats  # (4,)
    ripple: float = 0.0  # The standard deviation of Q from one point to the next, which vibration causes.

    def showing(self, *terms: int) -> int:
        """At how many points these terms together outweigh the others, and the ripple."""
        parts = self.points.terms * self.coefficients
        whole = parts.sum(axis=1) + self.ripple / self.points.tau**2
        return int(np.sum(parts[:, terms].sum(axis=1) > DOMINANT * whole))

    def freedom(self, points: Points, for_each_average: float, terms: Floats) -> Floats:
        """Each point's degrees of freedom, less what the model's own uncertainty takes from them."""
        parts = terms * self.coefficients
        variance = (np.abs(parts) @ TOLERANCES) ** 2 + (self.ripple / points.tau**2) ** 2
        return np.asarray(2 / (2 / (for_each_average * points.averages) + variance / parts.sum(axis=1) ** 2))

    def allan(self, tau: Floats) -> Floats:
        return allan_terms(tau) @ self.coefficients

    def stddev_of(self, weights: Floats) -> float:
        """Of a weighted sum of the coefficients, by Fisher's information.

        A slow term that came out as zero counts as unknown only if the sum has a slow term in it.
        """
        unknown = (self.coefficients != 0) | weights[FLICKER:].any()
        model = self.points.terms @ self.coefficients
        freedom = self.freedom(self.points, JOINT_FREEDOM, self.points.terms)
        design = self.points.terms[:, unknown] * (np.sqrt(freedom / 2) / model)[:, None]
        scale = np.linalg.norm(design, axis=0)
        return float(np.linalg.norm((weights[unknown] / scale) @ np.linalg.pinv(design / scale)))

    def error_of(self, term: int) -> float:
        """The standard deviation of the square root of a coefficient, as a share of that root."""
        value = self.coefficients[term]
        return self.stddev_of(np.eye(4)[term]) / (2 * value) if value > 0 else np.inf

    def scores(self, points: Points, *, of_allan: bool = False) -> Floats:
        """By how many standard deviations each of any points lies above the model."""
        terms = allan_terms(points.tau) if of_allan else points.terms
        freedom = self.freedom(points, FREEDOM, terms)
        ratio = (points.allan if of_allan else points.variance) / (terms @ self.coefficients)
        return np.asarray((np.cbrt(ratio) - 1 + 2 / (9 * freedom)) * np.sqrt(4.5 * freedom))


def allan_terms(tau: Floats) -> Floats:
    return np.column_stack([tau**-2, 1 / tau, np.full(len(tau), ALLAN_FLICKER), tau / 3])


def lowest_ratio(averages: Floats, score: float) -> Floats:
    """A point over its expectation, `score` standard deviations down. By Wilson and Hilferty's cube root."""
    spread = 2 / (9 * FREEDOM * averages)
    return np.asarray(np.maximum(1 - spread - score * np.sqrt(spread), 0.0) ** 3)


def fit_widest(points: Points) -> Fit | None:
    """None if the model describes no part of the curve in which the white noise shows."""
    count = len(points.tau)
    for length in range(count, FEWEST_POINTS - 1, -1):
        for start in range(count - length + 1):
            fit = _fit(points[start : start + length], points[:start])
            if fit and _describes(fit, points[start:]):
                return fit
    return None


def _describes(fit: Fit, onward: Points) -> bool:
    """`onward` are the fit's points, and all those at longer times."""
    correlation, white = fit.coefficients[[CORRELATION, WHITE]]
    white_alone = dataclasses.replace(fit, coefficients=fit.coefficients * (np.arange(4) <= WHITE))
    return bool(
        fit.showing(WHITE) >= FEWEST_SHOWING
        and -correlation <= LARGEST_FILTERING * white * fit.points.tau[0]
        and white_alone.scores(onward).min() > -MISFIT  # Other errors can only add to it.
        and np.abs(fit.scores(fit.points)).max() < MISFIT
        and fit.scores(fit.points, of_allan=True).max() < MISFIT
    )


def _fit(points: Points, before: Points) -> Fit | None:
    """`before` are the points at shorter times. They show how much a vibration can add at any one time."""
    variance, terms = points.variance, points.terms
    if not np.all(variance > 0):
        return None
    model, freedom = variance, 2 / (2 / (JOINT_FREEDOM * points.averages) + TOLERANCES[WHITE] ** 2)
    for _ in range(ITERATIONS):
        weights = np.sqrt(freedom) / model
        coefficients = _least_squares(terms * weights[:, None], variance * weights)
        model = terms @ coefficients
        if coefficients[WHITE] <= 0 or np.any(model <= 0):
            return None
        mean = max(coefficients[CORRELATION], 0.0)
        peak = np.max(before.variance * before.tau**2 - coefficients[WHITE] * before.tau, initial=mean)
        fit = Fit(points, coefficients, float(RIPPLE * (peak - mean)))
        freedom = fit.freedom(points, JOINT_FREEDOM, terms)
    return fit


def _least_squares(design: Floats, target: Floats) -> Floats:
    """With neither flicker nor random walk below zero."""
    scale = np.linalg.norm(design, axis=0)
    design, solutions = design / scale, []
    for slow in itertools.product((True, False), repeat=2):
        free, solution = np.array([True, True, *slow]), np.zeros(4)
        solution[free] = np.linalg.lstsq(design[:, free], target, rcond=None)[0]
        if solution[FLICKER:].min() >= 0:
            solutions.append(solution)
            if all(slow):
                break
    return np.asarray(min(solutions, key=lambda each: np.sum((design @ each - target) ** 2)) / scale)
