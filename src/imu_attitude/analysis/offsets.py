"""Tells when an error comes from the comparison and not from the filter: a mounting, a world or a delay."""

from collections.abc import Iterator

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers
from imu_attitude.analysis.errors import Interpolator, errors_between, heading_offset, rms, turned_about_z
from imu_attitude.health.finding import Finding

MOST_SAMPLES = 5000  # Enough for a fit of three numbers.
EXPLAINED = 0.7  # An offset is named when the error without it is under this share: half the mean square.
SMALLEST_ANGLE = np.radians(0.5)  # What an accelerometer's bias alone can cause.
SMALLEST_DELAY = 0.003  # s
LONGEST_DELAY = 5.0  # s
SPEED_STEP = 0.02  # s between the angular speeds whose courses are compared,
SPEED_SPAN = 5  # each over this many steps,
MOST_SPEEDS = 30000  # for the first ten minutes.
_Z = (0.0, 0.0, 1.0)


def find_offsets(
    stamps: Integers, estimate: Floats, reference: Interpolator, mounting: Floats, time_offset: float
) -> Iterator[Finding]:
    """`estimate` is the vehicle's orientation: the IMU's, with `mounting` removed."""
    delay = _find_delay(stamps, estimate, reference)
    chosen = slice(None, None, max(1, len(stamps) // MOST_SAMPLES))
    stamps, estimate = stamps[chosen], estimate[chosen]
    as_given, shifted = reference.at(stamps), reference.at(stamps - round(delay * 1e9))
    both = ~np.isnan(as_given[:, 0] + shifted[:, 0])
    if abs(delay) >= SMALLEST_DELAY and both.any():
        before, after = (_errors_once_aligned(estimate[both], each[both]) for each in (as_given, shifted))
        if np.any((after < EXPLAINED * before) & (before > SMALLEST_ANGLE / 5)):
            side = 'ahead of' if delay > 0 else 'behind'
            yield Finding(
                'time_offset',
                'warning',
                f'The error looks like a time offset: the reference runs {abs(delay) * 1e3:.0f} ms '
                f'{side} the IMU. Try --time-offset {time_offset + delay:.3f}.',
            )
            estimate, as_given = estimate[both], shifted[both]
    yield from _find_rotation(estimate, as_given, mounting)


def _find_rotation(estimate: Floats, reference: Floats, mounting: Floats) -> Iterator[Finding]:
    tilt = rms(errors_between(estimate, reference).tilt)
    turn, remaining = _fit_mounting(estimate, reference)
    z_flipped = quaternion.multiply((0.0, 1.0, 0.0, 0.0), reference)
    if tilt > np.pi / 2 and _fit_mounting(estimate, z_flipped)[1] <= remaining + SMALLEST_ANGLE:
        yield Finding(
            'world_offset',
            'warning',
            "The reference is upside down to the estimate. If its world's z axis points the other way, set "
            'world_frame to match (ned has z down). If the IMU is mounted upside down, set mounting_rpy.',
        )
    elif tilt > SMALLEST_ANGLE and remaining < EXPLAINED * tilt:
        angles = quaternion.to_roll_pitch_yaw(quaternion.multiply(turn, mounting)).round(4) + 0.0
        size = np.degrees(quaternion.to_axis_angle(turn)[1])
        yield Finding(
            'mounting_offset',
            'warning',
            f'The error looks like a fixed mounting offset of {size:.1f} '
            'deg between the IMU and the reference, or an accelerometer bias: without it, the tilt error is '
            f'{np.degrees(remaining):.2f} deg. Try --set mounting_rpy=[{",".join(map(str, angles))}].',
            fix={'mounting_rpy': angles.tolist()},
        )


def _fit_mounting(estimate: Floats, reference: Floats) -> tuple[Floats, float]:
    """The rotation from the estimate's body to the reference's that best matches their ups; the tilt left."""
    ours, theirs = quaternion.rotate_frame(estimate, _Z), quaternion.rotate_frame(reference, _Z)
    # Where the body barely tilts, nothing fixes the turn about its up. The small identity then makes it none.
    left, _, right = np.linalg.svd(theirs.T @ ours / len(ours) + 1e-4 * np.eye(3))
    turn = quaternion.from_matrix(left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right)
    return turn, rms(
        errors_between(quaternion.multiply(estimate, quaternion.conjugate(turn)), reference).tilt
    )


def _errors_once_aligned(estimate: Floats, reference: Floats) -> Floats:
    """RMS tilt and heading errors with the best mounting and heading offset, which a delay does not mimic."""
    estimate = quaternion.multiply(estimate, quaternion.conjugate(_fit_mounting(estimate, reference)[0]))
    errors = errors_between(estimate, turned_about_z(reference, heading_offset(estimate, reference)))
    return np.array([rms(errors.tilt), rms(errors.heading)])


def _find_delay(stamps: Integers, estimate: Floats, reference: Interpolator) -> float:
    """Seconds by which the estimate lags. Angular speed is the same in every frame, so it alone is used."""
    stamps, firsts = np.unique(stamps, return_index=True)
    step = round(SPEED_STEP * 1e9)
    size = int(min((stamps[-1] - stamps[0]) // step, MOST_SPEEDS))
    reach = min(round(LONGEST_DELAY / SPEED_STEP), size // 4)
    if reach < 2:
        return 0.0
    grid = stamps[0] + step * np.arange(-reach, size + reach)
    ours = _speeds(Interpolator(stamps, estimate[firsts]).at(grid[reach:-reach]))
    theirs = _speeds(reference.at(grid))
    lags = np.arange(-reach, reach + 1)
    costs = np.array([_mean_square(ours - theirs[reach - lag :][: len(ours)]) for lag in lags])
    if not np.isfinite(costs).all():
        return 0.0
    # Periodic motion fits at several lags, of which the shortest is the likely one.
    dips = np.flatnonzero((costs[1:-1] <= costs[:-2]) & (costs[1:-1] < costs[2:])) + 1
    dips = dips[costs[dips] <= costs.min() + 0.05 * (np.median(costs) - costs.min())]
    if not len(dips):
        return 0.0
    best = dips[np.argmin(np.abs(lags[dips]))]
    left, middle, right = costs[best - 1 : best + 2]
    return float((lags[best] + (left - right) / (2 * (left - 2 * middle + right))) * SPEED_STEP)


def _speeds(orientation: Floats) -> Floats:
    return quaternion.angle_between(orientation[:-SPEED_SPAN], orientation[SPEED_SPAN:])


def _mean_square(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.mean(known**2)) if len(known) else np.inf
