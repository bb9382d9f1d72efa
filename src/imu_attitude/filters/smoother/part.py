"""Turns one journal into the orientations, biases and covariances that all of it gives."""

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.filters.fault import Fault
from imu_attitude.filters.smoother import heading
from imu_attitude.filters.smoother.adjoint import Adjoint
from imu_attitude.filters.smoother.heading import Heading
from imu_attitude.filters.smoother.record import (
    COMPASS_PROBES,
    HEADING_PROBES,
    MAIN_PROBES,
    PROBE,
    WHEEL_PROBES,
    Record,
    Rows,
)
from imu_attitude.filters.smoother.replay import Replay
from imu_attitude.settings import Settings


def smooth_part(record: Record, settings: Settings, parameters: Parameters) -> Replay:
    rows = record.rows
    probes = rewind(record.main_tape, len(rows), MAIN_PROBES)
    learns, bias_variance = settings.do_bias_estimation, probes['vertical_bias']['variance']
    smoothed_bias = probes['bias']['estimate']
    bias = heading.established_bias(rows, smoothed_bias, rows['bias'][-1]) if learns else rows['bias']
    if learns and rows['trusts_yaw_rate'].mean() > 0.5 * rows['has_yaw_rate'].mean():
        heard = rows['has_yaw_rate'] > 0
        drift = rewind(record.wheel_tape, heard.sum(), WHEEL_PROBES)['drift']
        bias, bias_variance = heading.by_the_wheels(rows, heard, drift, bias)
    turn = heading.by_the_gyro(rows, bias, bias_variance, record.gyro_matrix, learns, parameters)
    heading_fault, velocity_fault, _ = record.hindsight
    faults = {'has_heading': heading_fault, 'has_north': velocity_fault, 'has_compass': Fault.NONE}
    source = next((name for name, fault in faults.items() if fault is Fault.NONE and rows[name].any()), '')
    if source:
        known = rows[source] > 0
        if source == 'has_heading':
            found = rewind(record.heading_tape, known.sum(), HEADING_PROBES)
            given = Heading(
                found['angle']['estimate'], found['angle']['variance'], found['drift']['estimate']
            )
        elif source == 'has_north':
            bias = smoothed_bias if learns else bias
            north = probes['north'][known]
            given = Heading(north['estimate'], north['variance'], heading.unused_bias(rows, bias)[known])
        else:
            found = rewind(record.compass_tape, known.sum(), COMPASS_PROBES)
            drift = found['drift']['estimate']
            angle = np.arctan2(*found['field']['estimate'].T) - drift * found['age']['estimate']
            given = Heading(angle, found['heading']['variance'], drift)
        turn = heading.by_a_source(rows, known, given, turn, bias, bias_variance, parameters)
        bias = bias + turn.drift[:, None] * rows['up'] * learns

    tilt = np.column_stack([probes['tilt']['estimate'], np.zeros(len(rows))])
    to_world = quaternion.multiply(_about_up(turn.angle), quaternion.from_rotation_vector(tilt))
    starts, ends, origins = _filled(rows, quaternion.multiply(to_world, rows['orientation']), bias)
    angle = turn.angle
    if not source:  # The first sample has yaw 0, as it has live.
        offset = -quaternion.to_roll_pitch_yaw(starts[0])[2]
        starts, ends = quaternion.multiply(_about_up(offset), [starts, ends])
        angle = angle + offset
    reached = quaternion.multiply(starts, rows['increment'])
    closings = quaternion.to_rotation_vector(quaternion.multiply(ends, quaternion.conjugate(reached)))
    covariance = _covariance(rows, probes, angle, turn.variance, bool(source), parameters)
    replay = Replay(settings, rows, starts, closings, bias[origins], covariance[origins])
    replay.know_north(bool(source), source in ('has_heading', 'has_north'))
    return replay


def rewind(tape: list[Floats], intervals: int, probes: 'np.dtype[np.void]') -> Rows:
    """For each interval, the smoothed `probes`. The tape is used up."""
    results = Adjoint().run(tape, intervals * probes.itemsize // PROBE.itemsize)
    return results.ravel().view(probes)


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


def _covariance(
    rows: Rows, probes: Rows, angle: Floats, heading: Floats, has_north: bool, parameters: Parameters
) -> Floats:
    """(N, 9) about the world's axes."""
    x, y, both = np.maximum([*probes['tilt']['variance'].T, probes['tilt_sum']['variance']], 1e-12)
    # The narrower priors that the filter came to prefer are not in these variances.
    share = parameters.output.variance_share * np.minimum(1, rows['tilt_variance'] / (x + y))
    mean = share * (x + y) / 2
    unequal = share * ((x - y) + 1j * (both - x - y)) / 2 * np.exp(2j * angle)
    unequal *= np.minimum(1, 0.99 * mean / np.maximum(np.abs(unequal), 1e-30))
    mean += rows['unmodelled_variance']
    covariance = np.zeros((len(rows), 9))
    covariance[:, 0], covariance[:, 4] = mean + unequal.real, mean - unequal.real
    covariance[:, 1] = covariance[:, 3] = unequal.imag
    beside = rows['unmodelled_variance'] if has_north else mean + np.abs(unequal)
    covariance[:, 8] = np.minimum(np.maximum(heading, 1e-12) + beside, UNKNOWN_VARIANCE)
    return covariance
