"""How far estimates lie from a reference."""

from typing import NamedTuple

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers

GAP_FACTOR = 3.5  # A step of the reference this many times its usual one is a gap: two readings may drop out.


class Errors(NamedTuple):
    """Angles in rad, one for each sample."""

    tilt: Floats
    heading: Floats
    total: Floats


class Interpolator:
    """Slerps orientations with rising stamps to other times. NaN outside them and in their gaps."""

    def __init__(self, stamps: Integers, orientation: Floats) -> None:
        self._stamps, self._orientation = stamps, orientation
        self._longest_step = GAP_FACTOR * _usual_step(np.diff(stamps))

    def at(self, stamps: Integers) -> Floats:
        last = len(self._stamps) - 1
        before = np.clip(np.searchsorted(self._stamps, stamps, side='right') - 1, 0, last)
        after = np.minimum(before + 1, last)
        elapsed, step = stamps - self._stamps[before], self._stamps[after] - self._stamps[before]
        known = (elapsed == 0) | ((elapsed > 0) & (elapsed < step) & (step <= self._longest_step))
        fraction = np.where(known, elapsed / np.maximum(step, 1), 0.0)
        between = quaternion.slerp(self._orientation[before], self._orientation[after], fraction)
        return np.where(known[:, None], between, np.nan)


def _usual_step(steps: Integers) -> float:
    """The 80th percentile, not the median, which is no step at all for stamps that come in bunches."""
    return float(np.sort(steps)[int(0.8 * (len(steps) - 1))]) if len(steps) else 0.0


def errors_between(estimate: Floats, reference: Floats) -> Errors:
    """Split the world-frame error rotation into a turn about the vertical and a tilt."""
    w, x, y, z = np.abs(_error_rotation(estimate, reference)).T
    return Errors(
        tilt=2 * np.arctan2(np.hypot(x, y), np.hypot(w, z)),
        heading=2 * np.arctan2(z, w),
        total=2 * np.arctan2(np.sqrt(x * x + y * y + z * z), w),
    )


def heading_offset(estimate: Floats, reference: Floats) -> float:
    """The mean angle about the vertical by which the estimate leads the reference."""
    error = _error_rotation(estimate, reference)
    return float(np.angle(np.sum((error[:, 0] + 1j * error[:, 3]) ** 2)))


def turned_about_z(orientation: Floats, angle: float) -> Floats:
    return quaternion.multiply(quaternion.from_rotation_vector((0.0, 0.0, angle)), orientation)


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def summary_in_degrees(angles: Floats) -> dict[str, float]:
    degrees = np.degrees(angles)
    return {'rms': rms(degrees), 'p95': float(np.percentile(degrees, 95)), 'worst': float(degrees.max())}


def _error_rotation(estimate: Floats, reference: Floats) -> Floats:
    return quaternion.multiply(estimate, quaternion.conjugate(reference))
