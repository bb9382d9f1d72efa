"""The smoothed turn about up from the filter's frame to the world, and the gyro's bias that goes with it."""

import dataclasses

import numpy as np

from imu_attitude._types import Booleans, Floats
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.filters.smoother.record import Rows


@dataclasses.dataclass(frozen=True)
class Heading:
    """At the end of each of a journal's intervals, or of those in which a source gave it."""

    angle: Floats
    variance: Floats
    drift: Floats  # rad/s: the bias about up that the source shows, beyond that which the filter used.


def established_bias(rows: Rows, smoothed: Floats, last: Floats) -> Floats:
    """The smoothed bias, less what the filter still withheld about up when it published its `last`.

    That part holds the model's errors. It counts from the last rest, at which the bias was measured.
    """
    time, rests = np.cumsum(rows['seconds']), np.flatnonzero(rows['at_rest'])
    share = np.ones(len(rows))
    if len(rests):
        share = np.clip((time - time[rests[-1]]) / max(time[-1] - time[rests[-1]], 1e-9), 0, 1)
    up = rows['up'][-1]
    return np.asarray(smoothed - np.outer(share, up * ((smoothed[-1] - last) @ up)))


def by_the_gyro(
    rows: Rows, bias: Floats, variance: Floats, matrix: Floats, learns: bool, parameters: Parameters
) -> Heading:
    """What integrating with the final calibration gives. `variance` is the bias's about up."""
    steps = np.sum((matrix - rows['matrix']) * rows['turn_sum'], axis=(1, 2))
    steps -= np.sum((bias - rows['bias']) * rows['up_sum'], axis=1)
    is_still = (rows['at_rest'] > 0) & learns
    wander = np.cumsum(np.sqrt(np.maximum(variance, 0)) * rows['seconds'] * ~is_still)
    drift_variance = wander**2 + parameters.heading.noise_share * np.cumsum(rows['noise_variance'])
    gain = np.maximum(0, rows['drift_variance'] - drift_variance) * learns
    variance = np.where(
        rows['heading_variance'] != UNKNOWN_VARIANCE, rows['heading_variance'] - gain, UNKNOWN_VARIANCE
    )
    return Heading(np.cumsum(np.where(is_still, -rows['yaw'], steps)), variance, np.zeros(len(rows)))


def unused_bias(rows: Rows, bias: Floats) -> Floats:
    """The part of `bias` about up that is beyond the one which the filter went on with."""
    used = np.vstack([rows['bias'][1:], rows['bias'][-1:]])
    return np.asarray(np.sum((bias - used) * rows['up'], axis=1))


def by_the_wheels(rows: Rows, heard: Booleans, drift: Rows, bias: Floats) -> tuple[Floats, Floats]:
    """`bias` with the part about up that the wheels' smoothed `drift` gives, and that part's variance."""
    index, places = np.arange(len(rows)), np.flatnonzero(heard)
    change = np.interp(index, places, drift['estimate'] - unused_bias(rows, bias)[heard])
    return bias + change[:, None] * rows['up'], np.interp(index, places, drift['variance'])


def by_a_source(
    rows: Rows,
    known: Booleans,
    source: Heading,
    gyro: Heading,
    bias: Floats,
    variance: Floats,
    parameters: Parameters,
) -> Heading:
    """A source's heading where it is `known`, and from there by the gyro where it is not."""
    time, places = np.cumsum(rows['seconds']), np.flatnonzero(known)
    index = np.arange(len(rows))
    offset = np.interp(index, places, np.unwrap(source.angle - gyro.angle[known]))
    nearest = np.rint(np.interp(index, places, np.arange(len(places)))).astype(int)
    away = np.abs(time - time[places][nearest])
    turned = np.cumsum(rows['yaw'])
    noise = parameters.heading.noise_share * np.cumsum(rows['noise_variance'])
    grown = variance * away**2 + np.abs(noise - noise[places][nearest])
    grown += (parameters.smoother.scale_error * (turned - turned[places][nearest])) ** 2
    # Across a cut the gyro has lost the heading.
    cuts = np.cumsum(rows['is_cut']) - rows['is_cut']
    grown[cuts != cuts[places][nearest]] = UNKNOWN_VARIANCE
    drift = source.drift - unused_bias(rows, bias)[known]
    return Heading(gyro.angle + offset, source.variance[nearest] + grown, np.interp(index, places, drift))
