"""Reads the noise figures off a fitted curve: each only if the data determines it, and else why not."""

import dataclasses
from collections.abc import Callable
from typing import Literal

import numpy as np

from imu_attitude.analysis.noise import model
from imu_attitude.analysis.noise.curves import FEWEST_AVERAGES, Curves
from imu_attitude.analysis.noise.model import FEWEST_SHOWING, FLICKER, WALK, WHITE, Fit, Points

Cause = Literal['too_short', 'drift', 'not_white', 'quantised', 'noise_free']

CONFIDENCE = 2.0  # Standard deviations in a stated error or limit: 95%.
# The largest standard deviation, as a share, with which a figure is given.
DENSITY_ERROR, INSTABILITY_ERROR, WALK_ERROR = 0.05, 0.09, 0.18
FEWEST_DRIFTING = 2  # Points. The last alone leaves the model by chance on one axis in a hundred.
FLAT = 0.25  # The variance's log-log slope from which the curve has reached its floor. White noise has -1.
LEAST_NOISE = 1e-7  # rad/s or m/s². Less is a simulator's rounding.
# Counts. A reading that flips between two counts scatters by up to 0.5, whatever the noise beneath.
LEAST_DITHER = 0.55
LENGTH_FACTORS = 2.0 ** np.arange(0.5, 10.0, 0.5)  # The longer recordings that are considered.
DENSITY_FACTORS = LENGTH_FACTORS[:4]  # Up to four times. Beyond that, a quieter place is the better remedy.
USUAL_SECONDS = 60.0  # That the density of a filtered sensor at 100 Hz needs.
AMPLE_SECONDS, AMPLE_OCTAVES = 300.0, 11  # Of curve. White noise that has not shown by then is hidden.


@dataclasses.dataclass(frozen=True)
class Figure:
    value: float | None = None
    error: float | None = None  # At 95%, as a share of the value.
    cause: Cause | None = None  # Why there is no value.
    upper_limit: float | None = None  # At 95%, for a random walk that has no value.
    needed_seconds: float | None = None  # The least length of a recording that could give one.


@dataclasses.dataclass(frozen=True)
class Figures:
    noise_density: Figure
    bias_instability: Figure
    random_walk: Figure
    stddev: Figure  # Of one sample.
    fit: Fit | None = None  # If it gave the density.
    has_drift: bool = False  # The curve leaves the model at long averaging times.


def axis_figures(curves: Curves, axis: int, resolution: float) -> Figures:
    """`resolution` is the size of one count."""
    stddev = float(np.sqrt(curves.sample_variance[axis]))
    if stddev < max(LEAST_NOISE, LEAST_DITHER * resolution):
        lack = Figure(cause='quantised' if resolution > LEAST_NOISE and stddev else 'noise_free')
        return Figures(lack, lack, lack, lack)
    points = Points(curves.tau, curves.allan[:, axis], curves.hadamard[:, axis], curves.averages)
    return _figures(points, curves, stddev)


def rms_figures(curves: Curves, axes: list[Figures]) -> Figures:
    """Of the three axes' mean variance, which has up to three times the data of one."""
    if unusable := [each for each in axes if each.stddev.value is None]:
        return unusable[0]
    # An axis with more noise than the others outweighs them. One point is too uncertain to tell by how much.
    expected = np.column_stack(
        [
            np.maximum(each.fit.allan(curves.tau), 0.0) if each.fit else curves.allan[:, axis]
            for axis, each in enumerate(axes)
        ]
    )
    worth = np.clip(expected.sum(axis=1) ** 2 / np.maximum(np.sum(expected**2, axis=1), 1e-300), 1.0, 3.0)
    points = Points(
        curves.tau, curves.allan.mean(axis=1), curves.hadamard.mean(axis=1), worth * curves.averages
    )
    return _figures(points, curves, float(np.sqrt(curves.sample_variance.mean())))


def _figures(points: Points, curves: Curves, stddev: float) -> Figures:
    fit, limit = model.fit_widest(points), _walk_limit(points)
    if fit and fit.error_of(WHITE) <= DENSITY_ERROR:
        density = _if_within(np.sqrt(fit.coefficients[WHITE]), fit.error_of(WHITE), DENSITY_ERROR)
        beyond = points[points.tau > fit.points.tau[-1]]
        instability, walk = _slow_figures(fit, beyond, limit, curves.seconds)
        has_drift = len(beyond.tau) >= FEWEST_DRIFTING
    else:  # Without the white noise, what looks slow may be the flank of a filter or of a vibration.
        density = instability = walk = _without_white_noise(fit, curves.seconds, len(points.tau))
        fit, has_drift = None, False
    if walk.value:
        walk = dataclasses.replace(walk, value=walk.value / np.sqrt(curves.dilation))
    elif 0 < limit < np.inf:
        walk = dataclasses.replace(walk, upper_limit=limit / np.sqrt(curves.dilation))
    return Figures(density, instability, walk, Figure(stddev), fit, has_drift)


def _without_white_noise(fit: Fit | None, seconds: float, octaves: int) -> Figure:
    """With a `fit`, the white noise shows, but the density's error is too large."""
    for factor in DENSITY_FACTORS:
        if fit and _lengthened(fit, factor).error_of(WHITE) <= DENSITY_ERROR:
            return Figure(cause='too_short', needed_seconds=float(seconds * factor))
    if seconds >= AMPLE_SECONDS and octaves >= AMPLE_OCTAVES:
        return Figure(cause='not_white')
    return Figure(cause='too_short', needed_seconds=max(USUAL_SECONDS, 2 * seconds))


def _slow_figures(fit: Fit, beyond: Points, limit: float, seconds: float) -> tuple[Figure, Figure]:
    """The bias instability and the random walk. `beyond` is the long end that the fit does not describe."""
    is_cut = len(beyond.tau) > 0
    # No random walk or floor lets the curve come down again: that was the flank of a hump.
    is_hump = is_cut and fit.scores(beyond).min() < -model.MISFIT
    fewest = FEWEST_SHOWING + is_hump if is_cut else FEWEST_SHOWING - 1
    # A random walk that has not shown yet is at most at its limit, and the nearer to that the sooner it will.
    hoped = dataclasses.replace(fit, coefficients=fit.coefficients.copy())
    if fit.error_of(WALK) > 1 / CONFIDENCE and np.isfinite(limit):
        hoped.coefficients[WALK] = limit**2

    def judged(read: Callable[[Fit], Figure], *terms: int) -> Figure:
        figure = read(fit)
        if figure.value and fit.showing(*terms) >= fewest:
            return figure
        if len(beyond.tau) >= FEWEST_DRIFTING:
            return Figure(cause='drift')
        enough = (each for each in LENGTH_FACTORS if read(_lengthened(hoped, each)).value)
        return Figure(cause='too_short', needed_seconds=float(seconds * next(enough, LENGTH_FACTORS[-1])))

    return judged(_instability, FLICKER, WALK), judged(_walk, WALK)


def _walk(fit: Fit) -> Figure:
    return _if_within(np.sqrt(fit.coefficients[WALK]), fit.error_of(WALK), WALK_ERROR)


def _instability(fit: Fit) -> Figure:
    """The least Allan deviation over 0.664: the flicker's level, where flicker alone makes the floor."""
    tau = np.geomspace(fit.points.tau[0], fit.points.tau[-1], 8 * len(fit.points.tau))
    terms = model.allan_terms(tau)
    variance = terms @ fit.coefficients
    is_flat = np.gradient(np.log(variance), np.log(tau)) > -FLAT
    # Of the floor, the lowest part that is still well known.
    for at in sorted(np.flatnonzero(is_flat), key=variance.__getitem__):
        if variance[at] > (1 + FLAT) * variance.min():
            break
        error = fit.stddev_of(terms[at]) / (2 * variance[at])
        if error <= INSTABILITY_ERROR:
            return _if_within(np.sqrt(variance[at] / model.ALLAN_FLICKER), error, INSTABILITY_ERROR)
    return Figure()


def _if_within(value: float, error: float, largest: float) -> Figure:
    return Figure(float(value), float(CONFIDENCE * error)) if error <= largest else Figure()


def _walk_limit(points: Points) -> float:
    """The largest random walk that stays under the curve, whatever else is in it."""
    points = points[~np.isnan(points.hadamard)]  # A low-pass filter takes from the short times.
    least = model.lowest_ratio(points.averages, CONFIDENCE) * points.terms[:, WALK]
    return float(np.sqrt(np.min(points.variance[least > 0] / least[least > 0], initial=np.inf)))


def _lengthened(fit: Fit, factor: float) -> Fit:
    """The same model at the averaging times and averages of a longer recording, with no variances."""
    points = fit.points
    octaves = 2.0 ** np.arange(1, np.log2(factor) + 2)
    tau = np.r_[points.tau, points.tau[-1] * octaves]
    averages = factor * np.r_[points.averages, points.averages[-1] / octaves]
    hadamard = np.r_[points.hadamard, np.zeros(len(octaves))]
    longer = Points(tau, np.zeros(len(tau)), hadamard, averages)[averages >= FEWEST_AVERAGES - 2]
    return dataclasses.replace(fit, points=longer)
