"""Fits the accelerometer's errors to still poses, in each of which the force has the size g.

    force = (I + A) (accel - offset)

A is symmetric, so it does not turn the accelerometer's axes. The gyro takes no part, so neither the order of
the poses nor the motion between them can change the result.
"""

import dataclasses

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.measurement import FORCE_DRIFT, TOLERANCE, Measurement
from imu_attitude.analysis.calibration.poses import mean_in_pose
from imu_attitude.analysis.calibration.regression import Regression, regress
from imu_attitude.analysis.calibration.track import Track, in_blocks

# The unknowns, and the standard deviation of each before the fit: as wide as the worst consumer data sheets.
OFFSET, SCALE, SKEW = slice(0, 3), slice(3, 6), slice(6, 9)
PRIOR = np.repeat([0.2, 0.1, 0.01], 3)  # In g, or as a share.
ROWS, COLUMNS = np.triu_indices(3, 1)


@dataclasses.dataclass(frozen=True)
class AccelFit:
    offset: Measurement  # m/s²
    scale: Measurement  # The diagonal of A,
    skew: Measurement  # and its xy, xz and yz.
    regression: Regression

    @property
    def matrix(self) -> Floats:
        return _matrix(self.scale.correction, self.skew.correction)


def fit_accel(track: Track, poses: list[slice]) -> AccelFit:
    readings = [in_blocks(track.accel[steps], track.block).mean(axis=1) for steps in poses]

    def size_errors(values: Floats) -> tuple[Floats, Floats]:
        rows = np.array([_size_error(accel, values) for accel in readings])
        return rows[:, :1], rows[:, None, 1:]

    fit = regress(size_errors, np.zeros(len(PRIOR)), np.diag(PRIOR**2))

    def measured(part: slice) -> Measurement:
        # A value that is known no better than a third of its prior is mostly that prior.
        tolerance = min(TOLERANCE, PRIOR[part][0] / 3)
        return Measurement(fit.values[part], fit.stddev[part], tolerance, fit.predicts_better_with(part))

    # Tilt depends on the ratios of the scales.
    return AccelFit(
        measured(OFFSET).scaled(STANDARD_GRAVITY), measured(SCALE).all_or_none(), measured(SKEW), fit
    )


def corrected(accel: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The forces in g, (N, 3), for readings in m/s² and values of the unknowns; and their Jacobian."""
    centred, matrix = accel / STANDARD_GRAVITY - values[OFFSET], _matrix(values[SCALE], values[SKEW])
    jacobian = np.zeros((len(accel), 3, len(PRIOR)))
    jacobian[:, :, OFFSET] = -matrix
    jacobian[:, :, SCALE] = centred[:, None] * np.eye(3)
    by_skew, pairs = jacobian[:, :, SKEW], np.arange(3)
    by_skew[:, ROWS, pairs], by_skew[:, COLUMNS, pairs] = centred[:, COLUMNS], centred[:, ROWS]
    return centred @ matrix, jacobian


def _size_error(accel: Floats, values: Floats) -> Floats:
    """From the blocks of one pose: its residual and then its Jacobian, in standard deviations."""
    forces, jacobian = corrected(accel, values)
    sizes = np.linalg.norm(forces, axis=1, keepdims=True)
    mean, variance = mean_in_pose(np.hstack([sizes - 1, np.einsum('ni,nip->np', forces / sizes, jacobian)]))
    return np.asarray(mean / np.sqrt(variance[0] + FORCE_DRIFT**2))


def _matrix(scale: Floats, skew: Floats) -> Floats:
    matrix = np.diag(1 + scale)
    matrix[ROWS, COLUMNS] = matrix[COLUMNS, ROWS] = skew
    return matrix
