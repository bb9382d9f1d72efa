"""Turns one journal into the orientations, biases and covariances that all of it gives."""

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers
from imu_attitude.filters.adaptive.fitted import REPORTED_SHARE
from imu_attitude.filters.adaptive.record import Record, Rows
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.filters.smoother import heading
from imu_attitude.filters.smoother.adjoint import Adjoint
from imu_attitude.filters.smoother.heading import Heading
from imu_attitude.filters.smoother.replay import Replay
from imu_attitude.settings import Settings

# Among the journal's probes of the main filter.
TILT, BIAS, VERTICAL_BIAS, NORTH, MAIN_PROBES = slice(0, 3), slice(3, 6), 6, 7, 8
COMPASS_PROBES, HEADING_PROBES = 5, 2


def smooth_part(record: Record, settings: Settings) -> Replay:
    rows, (main_tape, compass_tape, heading_tape), matrix = record
    probes = _rewind(main_tape, len(rows), MAIN_PROBES)
    learns, bias_variance = settings.do_bias_estimation, probes[:, VERTICAL_BIAS, 1]
    bias = heading.established_bias(rows, probes[:, BIAS, 0], rows['bias'][-1]) if learns else rows['bias']
    turn = heading.by_the_gyro(rows, bias, bias_variance, matrix, learns)
    source = next((name for name in ('has_heading', 'has_north', 'has_compass') if rows[name].any()), '')
    if source:
        known = rows[source] > 0
        if source == 'has_heading':
            found = _rewind(heading_tape, known.sum(), HEADING_PROBES)
            given = Heading(found[:, 0, 0], found[:, 0, 1], found[:, 1, 0])
        elif source == 'has_north':
            bias = probes[:, BIAS, 0] if learns else bias
            drift = heading.unused_bias(rows, bias)
            given = Heading(probes[known, NORTH, 0], probes[known, NORTH, 1], drift[known])
        else:
            found = _rewind(compass_tape, known.sum(), COMPASS_PROBES)
            x, y, drift, _, age = found[:, :, 0].T
            given = Heading(np.arctan2(x, y) - drift * age, found[:, 3, 1], drift)
        turn = heading.by_a_source(rows, known, given, turn, bias, bias_variance)
        bias = bias + turn.drift[:, None] * rows['up'] * learns

    tilt = np.column_stack([probes[:, :2, 0], np.zeros(len(rows))])
    to_world = quaternion.multiply(_about_up(turn.angle), quaternion.from_rotation_vector(tilt))
    starts, ends, origins = _filled(rows, quaternion.multiply(to_world, rows['orientation']), bias)
    angle = turn.angle
    if not source:  # The first sample has yaw 0, as it has live.
        offset = -quaternion.to_roll_pitch_yaw(starts[0])[2]
        starts, ends = quaternion.multiply(_about_up(offset), [starts, ends])
        angle = angle + offset
    reached = quaternion.multiply(starts, rows['increment'])
    closing = quaternion.to_rotation_vector(quaternion.multiply(ends, quaternion.conjugate(reached)))
    covariance = _covariance(rows, probes[:, TILT, 1], angle, turn.variance, bool(source))[origins]
    parts = [rows[name] for name in ('steps', 'seconds')] + [starts, rows['bias'], rows['matrix'], closing]
    parts += [bias[origins], covariance, rows['at_rest'], rows['is_disturbed']]
    return Replay(settings, np.column_stack(parts), bool(source), source in ('has_heading', 'has_north'))


def _rewind(chunks: list[Floats], intervals: int, probes: int) -> Floats:
    return Adjoint().run(chunks, intervals * probes).reshape(intervals, probes, 2)


def _about_up(angle: Floats) -> Floats:
    return quaternion.from_axis_angle((0.0, 0.0, 1.0), angle)


def _filled(rows: Rows, ends: Floats, bias: Floats) -> tuple[Floats, Floats, Integers]:
    """Each interval's first and last orientation, and the interval from which that was found.

    While the filter aligns, and after its last step, the gyro leads from the nearest one that it held.
    """
    starts, origins = np.roll(ends, 1, axis=0), np.arange(len(rows))

    def increment(row: int) -> Floats:
        error = (rows['bias'][row] - bias[origins[row]]) * rows['seconds'][row]
        return quaternion.multiply(rows['increment'][row], quaternion.from_rotation_vector(error))

    begin = 0
    for last in np.flatnonzero(rows['is_cut']).tolist():
        level = begin + np.flatnonzero(rows['is_level'][begin : last + 1])
        first_level, last_level = level[[0, -1]] if len(level) else (last, last)
        origins[begin : last + 1] = np.clip(origins[begin : last + 1], first_level, last_level)
        for row in range(first_level, begin - 1, -1):
            starts[row] = quaternion.multiply(ends[row], quaternion.conjugate(increment(row)))
            if row > begin:
                ends[row - 1] = starts[row]
        for row in range(last_level + 1, last + 1):
            starts[row] = ends[row - 1]
            ends[row] = quaternion.multiply(starts[row], increment(row))
        begin = last + 1
    return quaternion.normalize(starts), quaternion.normalize(ends), origins


def _covariance(rows: Rows, tilt: Floats, angle: Floats, heading: Floats, has_north: bool) -> Floats:
    """(N, 9) about the world's axes, from the variances of the tilt's x, y and their sum."""
    x, y, both = np.maximum(tilt, 1e-12).T
    # The narrower priors that the filter came to prefer are not in these variances.
    share = REPORTED_SHARE * np.minimum(1, rows['tilt_variance'] / (x + y))
    mean = share * (x + y) / 2
    unequal = share * ((x - y) + 1j * (both - x - y)) / 2 * np.exp(2j * angle)
    unequal *= np.minimum(1, 0.99 * mean / np.maximum(np.abs(unequal), 1e-30))
    mean += rows['extra_variance']
    covariance = np.zeros((len(rows), 9))
    covariance[:, 0], covariance[:, 4] = mean + unequal.real, mean - unequal.real
    covariance[:, 1] = covariance[:, 3] = unequal.imag
    beside = rows['extra_variance'] if has_north else mean + np.abs(unequal)
    covariance[:, 8] = np.minimum(np.maximum(heading, 1e-12) + beside, UNKNOWN_VARIANCE)
    return covariance
