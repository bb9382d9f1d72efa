"""Fits the gyro's errors to the turns between still poses.

    rate = (I + G) (gyro - bias)

Carried by the rate into one frame, gravity has the same direction after a turn as before it. So the gyro is
aligned to the accelerometer. Two more things are fitted, only so that the stated errors allow for them: the
accelerometer's errors, as far as the poses left them open, and how much of the stamps' jitter is false.
"""

import dataclasses
import itertools

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.accel_fit import AccelFit, corrected
from imu_attitude.analysis.calibration.measurement import FORCE_DRIFT, SIGNIFICANT, TOLERANCE, Measurement
from imu_attitude.analysis.calibration.poses import Poses, mean_in_pose
from imu_attitude.analysis.calibration.regression import regress
from imu_attitude.analysis.calibration.track import Track, in_blocks, orientations
from imu_attitude.analysis.stillness import BLOCK_SECONDS, Rest

# The unknowns. JITTER is 0 if each sample was taken at its stamp, and 1 if they were taken evenly.
BIAS, SCALE, MISALIGNMENT, JITTER, ACCEL = slice(0, 3), slice(3, 6), slice(6, 12), 12, slice(13, None)
# The standard deviations before the fit, in rad/s or as a share: as wide as the worst consumer data sheets.
PRIOR = np.repeat([0.02, 0.1, 0.02, 0.5], [3, 3, 6, 1])
OFF_DIAGONAL = ~np.eye(3, dtype=bool)

# What a consumer MEMS gyro does beyond the model.
BIAS_DRIFT = 3e-4  # rad/s
NONLINEARITY = 1e-3  # Share of a turn.

BIAS_TOLERANCE = 0.002  # rad/s
END_BLOCKS = 16  # A turn takes only the near end of a long pose, so that the gyro drifts little.
LEAST_RECORDED = 0.5  # If the gyro moved less than this share of gravity's swing, the turn was not recorded.


@dataclasses.dataclass(frozen=True)
class GyroErrors:
    bias: Measurement  # rad/s. The whole of it, not a correction.
    scale: Measurement  # The diagonal of G,
    misalignment: Measurement  # and the rest, by rows.
    misfit: float  # The usual residual, as a multiple of what noise explains.
    unrecorded_turns: int

    @property
    def matrix(self) -> Floats:
        return _matrix(self.scale.correction, self.misalignment.correction)


@dataclasses.dataclass(frozen=True)
class _Turn:
    """The steps from one pose to the next. The first and the last of them lie in those poses."""

    track: Track
    before: slice
    after: slice
    block: int

    def is_recorded(self, bias: Floats) -> bool:
        first, last = (_unit(self.track.accel[steps].mean(axis=0)) for steps in (self.before, self.after))
        between = self.track[self.before.stop - self.block : self.after.start + self.block]
        path = np.linalg.norm(between.gyro - bias, axis=1) @ between.dt
        return bool(path > LEAST_RECORDED * np.arccos(np.clip(first @ last, -1, 1)))


def fit_gyro(track: Track, poses: Poses, accel: AccelFit, rest: Rest | None) -> GyroErrors:
    mean, stddev = np.zeros(len(PRIOR)), PRIOR.copy()
    mean[BIAS], mean[JITTER] = rest.gyro_bias if rest else poses.rate, 0.5
    if rest:
        stddev[BIAS] = np.hypot(BIAS_DRIFT, rest.gyro_noise * np.sqrt(BLOCK_SECONDS / rest.seconds))
    every_turn = [_turn(track, *pair) for pair in itertools.pairwise(poses.steps)]
    turns = [turn for turn in every_turn if turn.is_recorded(mean[BIAS])]
    if not turns:
        bias, scale, misalignment = (Measurement.unknown(size) for size in (3, 3, 6))
        return GyroErrors(bias, scale, misalignment, 1.0, len(every_turn))

    def tilt_errors(values: Floats) -> tuple[Floats, Floats]:
        rows = np.array([_tilt_error(turn, values) for turn in turns])
        return rows[:, :, 0], rows[:, :, 1:]

    mean = np.r_[mean, accel.regression.values]
    covariance = np.diag(np.r_[stddev**2, np.zeros(len(mean) - len(stddev))])
    covariance[ACCEL, ACCEL] = accel.regression.covariance
    fit = regress(tilt_errors, mean, covariance)
    # One knock spoils a turn, and nothing shows that if no other turn is about the same axis. The jackknife
    # gives a value that rests on one turn an error as large as the value.
    values, errors = fit.values, np.maximum(fit.stddev, fit.jackknife_stddev())
    # Each axis has its own turns, so each scale has to prove itself.
    is_clear = np.abs(values[SCALE]) > SIGNIFICANT * errors[SCALE]
    each_scale = is_clear & [fit.predicts_better_with(axis) for axis in range(SCALE.start, SCALE.stop)]
    return GyroErrors(
        Measurement(values[BIAS], errors[BIAS], BIAS_TOLERANCE),
        Measurement(values[SCALE], errors[SCALE], TOLERANCE, each_scale),
        Measurement(
            values[MISALIGNMENT], errors[MISALIGNMENT], TOLERANCE, fit.predicts_better_with(MISALIGNMENT)
        ),
        fit.misfit,
        len(every_turn) - len(turns),
    )


def _turn(track: Track, before: slice, after: slice) -> _Turn:
    block = track.block
    start = max(before.start, before.stop - END_BLOCKS * block)
    stop = min(after.stop, after.start + END_BLOCKS * block)
    return _Turn(
        track[start:stop], slice(0, before.stop - start), slice(after.start - start, stop - start), block
    )


def _tilt_error(turn: _Turn, values: Floats) -> Floats:
    """Two rows, each with a residual and then its Jacobian, in standard deviations."""
    track, matrix = turn.track, _matrix(values[SCALE], values[MISALIGNMENT])
    # Moving the end of a step gives some time at its own rate to the next step's rate.
    by_jitter = track.jitter[:, None] * np.diff(track.gyro, axis=0, append=track.gyro[-1:])
    angles = (track.gyro - values[BIAS]) * track.dt[:, None] + values[JITTER] * by_jitter
    rotations = orientations(angles @ matrix.T)
    forces, by_accel = corrected(track.accel, values[ACCEL])
    carried = rotations @ np.concatenate([forces[:, :, None], by_accel], axis=2)
    (first, first_variance), (last, last_variance) = (
        _direction(carried[steps], turn.block) for steps in (turn.before, turn.after)
    )

    steps = slice(turn.before.stop // 2, (turn.after.start + turn.after.stop) // 2)
    by_element = np.einsum('nij,nk->ijk', rotations[steps], angles[steps])
    by_gyro = np.column_stack(
        [
            -np.einsum('nij,n->ij', rotations[steps], track.dt[steps]) @ matrix,
            by_element[:, ~OFF_DIAGONAL],
            by_element[:, OFF_DIAGONAL],
            np.einsum('nij,nj->i', rotations[steps], by_jitter[steps] @ matrix.T),
        ]
    )
    change = last - first
    rows = np.column_stack([change[:, 0], np.cross(by_gyro.T, last[:, 0]).T, change[:, 1:]])
    stddev = np.sqrt(first_variance + last_variance + _integration_variance(track[steps], angles[steps]))
    horizontal = np.linalg.svd((first[:, 0] + last[:, 0])[None])[2][1:]
    return np.asarray(horizontal @ rows / stddev)


def _direction(carried: Floats, block: int) -> tuple[Floats, float]:
    """From a pose's forces, each beside its Jacobian: their direction beside its own, and its variance."""
    mean, variance = mean_in_pose(in_blocks(carried, block).mean(axis=1))
    return mean / np.linalg.norm(mean[:, 0]), variance[:, 0].sum() / 2 + FORCE_DRIFT**2


def _integration_variance(track: Track, angles: Floats) -> float:
    """In rad², of the angle that the gyro gives about one axis."""
    drift = BIAS_DRIFT * track.dt.sum()
    nonlinearity = NONLINEARITY * np.linalg.norm(angles, axis=1).sum()
    return float(drift**2 + nonlinearity**2 + track.sampling_variance.sum() + track.unseen_turn.sum() ** 2)


def _matrix(scale: Floats, misalignment: Floats) -> Floats:
    matrix = np.diag(1 + scale)
    matrix[OFF_DIAGONAL] = misalignment
    return matrix


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))
