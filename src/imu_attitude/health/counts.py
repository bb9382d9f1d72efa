"""The finding that the readings are raw counts, and the settings that turn them into SI units."""

import math

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.health.factors import usual_size
from imu_attitude.health.finding import Finding, curable, matrix_fix, spell
from imu_attitude.pipeline.correction import gain_of
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings

FEWEST_COUNTS = 200.0  # To a g, less a margin: 10 bits at a range of 2 g give 256.
FEWEST_READINGS = 8
COUNT_TOLERANCE = 0.12  # A size this near to a power of two counts, or to 1000, is taken for that.
LEAST_AXIS = 0.25  # Of the largest axis. Unsigned counts have more on each axis, even at a range of 2 g.
USUAL_RANGE = math.radians(250.0)  # rad/s. Most gyros wake up with it.
HALF_OF_16_BITS = 32768
NOT_VALID = 'so there is no valid orientation.'
ASSUMED_RANGE = "That takes the gyro's range for 250 deg/s: tilt the sensor to have it checked."


def live_finding(pipeline: Pipeline) -> Finding | None:
    """By the last readings alone."""
    history, settings = pipeline.accelerometer.history, pipeline.settings
    if history.size * history.gain < FEWEST_COUNTS / 2 or history.count < FEWEST_READINGS:
        return None
    readings = history.rows()
    size = size_of(readings, settings.accel_bias)
    if size * history.gain < FEWEST_COUNTS or np.any(readings % 1):
        return None
    if may_be_unsigned(readings - settings.accel_bias):
        return unknown_zero_finding()
    gyro = gyro_fix(pipeline.gyroscope.history.rows(), HALF_OF_16_BITS, settings)
    per_g = usual_counts(size)
    return counts_finding(per_g, accel_fix(per_g, settings) | gyro, ASSUMED_RANGE if gyro else '')


def size_of(readings: Floats, zero: Floats | tuple[float, ...]) -> float:
    return float(np.median(np.linalg.norm(readings - zero, axis=1)))


def may_be_unsigned(readings: Floats) -> bool:
    """Signed counts look the same if the sensor lies on a corner."""
    usual = np.median(readings, axis=0)
    return bool(readings.min() >= 0 and usual.min() > LEAST_AXIS * usual.max())


def usual_counts(counts: float) -> float:
    return usual_size(counts, COUNT_TOLERANCE, 1000.0) or counts


def accel_fix(per_g: float, settings: Settings) -> dict[str, object]:
    factor = STANDARD_GRAVITY / per_g / (STANDARD_GRAVITY if settings.accel_unit == 'g' else 1.0)
    return matrix_fix(settings, 'accel_matrix', np.eye(3) * factor / gain_of(settings.accel_matrix))


def gyro_fix(readings: Floats, half_range: float, settings: Settings) -> dict[str, object]:
    """Nothing if the gyro's readings are no counts, or are already converted."""
    gain = gain_of(settings.gyro_matrix)
    if gain < 0.1 or np.any(readings % 1):
        return {}
    gain *= math.radians(1.0) if settings.gyro_unit == 'deg/s' else 1.0
    return matrix_fix(settings, 'gyro_matrix', np.eye(3) * USUAL_RANGE / half_range / gain)


def counts_finding(per_g: float, fix: dict[str, object], caution: str = '') -> Finding:
    cause = f'The readings are raw counts, about {per_g:.0f} to a g, {NOT_VALID}'
    remedy = f'Make the driver publish m/s^2 and rad/s, or set {spell(fix)}. {caution}'
    return curable('raw_counts', 'error', cause, remedy.strip(), fix)


def unknown_zero_finding() -> Finding:
    message = (
        f'The readings are raw counts, {NOT_VALID} They are all positive, so their zero may lie in the '
        'middle of the range. Make the driver publish m/s^2 and rad/s. Or record the sensor while you turn '
        'it slowly onto each of its faces, and `imu-attitude check` will find the zero and the scale.'
    )
    return Finding('raw_counts', 'error', message)
