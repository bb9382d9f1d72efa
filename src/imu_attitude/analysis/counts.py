"""Finds the zero and the scale of raw counts, from a whole recording."""

import math

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.ellipsoid import fit_round
from imu_attitude.health import counts
from imu_attitude.health.factors import power_of_two
from imu_attitude.health.finding import Finding
from imu_attitude.settings import Settings

# A sphere is fitted if the readings lie this near to it, as a share of its radius, and pin it down so well.
LARGEST_MISFIT, LEAST_CONDITIONING = 0.08, 0.1
NEAR_MIDDLE = 0.15  # A reading this near to a power of two on all axes, as a share of that, has it for zero.
NEAR_FACE = 0.25  # Of a g. On a sensor that lies on a face, two axes read no more than this.
CALM_READINGS, CALM_SHARE = 16, 0.05  # Rest is looked for in this share of the runs of so many readings.
WRAP = 2 * counts.HALF_OF_16_BITS
ASSUMED_ZERO = (
    'That takes the middle of the range for zero, which can tilt the result by several degrees. Record the '
    'sensor still on each of its six faces, and run `imu-attitude calibrate`.'
)


def judge_counts(gyro: Floats, accel: Floats, settings: Settings) -> Finding:
    """For (N, 3) readings of each sensor, as they were recorded."""
    if _is_wrapped(gyro) or (_is_wrapped(accel) and accel.min(axis=1).mean() < WRAP / 8):
        message = (
            'The readings are signed 16-bit counts that were read as unsigned, so -1 became 65535 and there '
            'is no valid orientation. Make the driver read them as int16, and publish m/s^2 and rad/s.'
        )
        return Finding('raw_counts', 'error', message)
    fix: dict[str, object] = {}
    calm = _calmest(accel)
    per_g, caution = counts.usual_counts(counts.size_of(calm, settings.accel_bias)), ''
    if counts.may_be_unsigned(accel - settings.accel_bias):
        sphere = fit_round(accel, stretch=False)
        if sphere and sphere.misfit < LARGEST_MISFIT and sphere.conditioning > LEAST_CONDITIONING:
            zero, per_g = sphere.offset.round(1), sphere.radius
        elif middle := _middle_of_range(calm):
            zero, per_g, caution = np.full(3, middle), counts.size_of(calm, (middle,) * 3), ASSUMED_ZERO
        else:
            return counts.unknown_zero_finding()
        fix['accel_bias'] = zero.tolist()
    fix |= counts.accel_fix(per_g, settings)
    is_unsigned = bool(len(gyro) and gyro.min() > 0 and not np.any(gyro % 1))
    if is_unsigned and not any(settings.gyro_offset):
        fix['gyro_offset'] = np.median(_calmest(gyro), axis=0).tolist()
    half_range = np.median(gyro) if is_unsigned and 'accel_bias' in fix else counts.HALF_OF_16_BITS
    fix |= counts.gyro_fix(gyro, power_of_two(float(half_range)), settings)
    return counts.counts_finding(per_g, fix, caution)


def _calmest(readings: Floats) -> Floats:
    """Those that were taken at rest, as nearly as any were."""
    length = min(len(readings), CALM_READINGS)
    runs = readings[: len(readings) // length * length].reshape(-1, length, 3)
    order = np.argsort(runs.var(axis=1).sum(axis=1))
    return runs[order[: math.ceil(CALM_SHARE * len(runs))]].reshape(-1, 3)


def _is_wrapped(readings: Floats) -> bool:
    """Whether the readings keep to the two ends of 16 unsigned bits, as small values of either sign do."""
    if not len(readings) or readings.min() < 0 or not 0.9 * WRAP < readings.max() < WRAP:
        return False
    return bool(np.median(np.minimum(readings, WRAP - readings)) < WRAP / 4)


def _middle_of_range(accel: Floats) -> float:
    """The power of two that is the zero of these unsigned counts, or 0 if they do not show one."""
    middle = power_of_two(float(np.median(accel)))
    size = counts.size_of(accel, (middle,) * 3)
    lies_on_a_face = np.median(np.median(np.abs(accel - middle), axis=1)) < NEAR_FACE * size
    return middle if size > 0 and (lies_on_a_face or size < NEAR_MIDDLE * middle) else 0.0
