"""Fits the accelerometer's and the gyro's errors to still poses and the turns between them.

    force = (I + A) (accel - offset), A symmetric         rate = (I + G) (gyro - bias)

In each pose the force has the size g. Carried by the rate into one frame, it has the same direction in each
pose as in the one before. A symmetric A does not turn the accelerometer's axes, so the gyro is aligned to
those. The fit is Gauss-Newton with a prior, whose posterior says what the poses determine.
"""

import dataclasses
import itertools

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.measurement import FORCE_DRIFT, TOLERANCE, Measurement
from imu_attitude.analysis.calibration.poses import find_poses
from imu_attitude.analysis.calibration.track import Track, in_blocks
from imu_attitude.analysis.stillness import BLOCK_SECONDS, Rest

# The unknowns, and the standard deviation of each before the fit: as wide as the worst consumer data sheets.
OFFSET, SCALE, SKEW, BIAS, GYRO_SCALE, MISALIGNMENT = (
    slice(*ends) for ends in itertools.pairwise((0, 3, 6, 9, 12, 15, 21))
)
PRIOR = np.repeat([0.2, 0.1, 0.01, 0.02, 0.1, 0.02], [3, 3, 3, 3, 3, 6])  # In g, in rad/s, or as a share.
OFF_DIAGONAL = ~np.eye(3, dtype=bool)

# What a consumer MEMS gyro does beyond the model.
BIAS_DRIFT = 3e-4  # rad/s
NONLINEARITY = 1e-3  # Share of a turn.

LEAST_SPREAD = np.radians(45)  # Poses nearer together may be one, under a vehicle that speeds up or turns.
BIAS_TOLERANCE = 0.002  # rad/s
PLAIN_ITERATIONS, ITERATIONS = 5, 20  # Outliers are judged only once the fit is near.
OUTLIER = 3.0  # Standard deviations, past which a residual counts for less and less.


@dataclasses.dataclass(frozen=True)
class PoseFit:
    poses: int
    # The residuals of the sizes and of the turns, as multiples of what noise explains, and at least 1.
    size_misfit: float
    turn_misfit: float
    offset: Measurement  # m/s²
    scale: Measurement  # The diagonal of A,
    skew: Measurement  # and its xy, xz and yz.
    gyro_bias: Measurement  # rad/s. The whole of it, not a correction.
    gyro_scale: Measurement  # The diagonal of G,
    misalignment: Measurement  # and the rest, by rows.

    @property
    def accel_matrix(self) -> Floats:
        return _accel_matrix(self.scale.correction, self.skew.correction)

    @property
    def gyro_matrix(self) -> Floats:
        return _gyro_matrix(self.gyro_scale.correction, self.misalignment.correction)


def fit_poses(track: Track, rest: Rest | None) -> PoseFit | None:
    """None if the sensor was not held at tilts far enough apart."""
    poses = find_poses(track)
    ups = _unit(np.reshape([track.accel[steps].mean(axis=0) for steps in poses.steps], (-1, 3)))
    if np.all(ups @ ups.T > np.cos(LEAST_SPREAD)):
        return None
    start, prior = np.zeros(len(PRIOR)), PRIOR.copy()
    start[BIAS] = rest.gyro_bias if rest else poses.rate
    if rest:
        prior[BIAS] = np.hypot(BIAS_DRIFT, rest.gyro_noise * np.sqrt(BLOCK_SECONDS / rest.seconds))
    values, stddev, misfit = _solve(track, poses.steps, start, prior)

    def measured(part: slice, tolerance: float = TOLERANCE) -> Measurement:
        # A value that is known no better than a third of its prior is mostly that prior.
        return Measurement(values[part], stddev[part], min(tolerance, PRIOR[part][0] / 3))

    return PoseFit(
        len(ups),
        float(misfit[0]),
        float(misfit[-1]),
        offset=measured(OFFSET).scaled(STANDARD_GRAVITY),
        scale=measured(SCALE).all_or_none(),  # Tilt depends on the ratios of the scales.
        skew=measured(SKEW),
        gyro_bias=measured(BIAS, BIAS_TOLERANCE),
        gyro_scale=measured(GYRO_SCALE),
        misalignment=measured(MISALIGNMENT),
    )


def _solve(track: Track, poses: list[slice], start: Floats, prior: Floats) -> tuple[Floats, Floats, Floats]:
    """The unknowns, their standard deviations, and the misfit of each residual's kind."""
    values = start
    kinds = slice(0, len(poses)), slice(len(poses), None)
    misfit, leverage = np.ones(3 * len(poses) - 2), np.zeros(3 * len(poses) - 2)
    for iteration in range(ITERATIONS):
        residuals, jacobian = _residuals(track, poses, values)
        weights = np.ones(len(residuals))
        if iteration >= PLAIN_ITERATIONS:
            # A fit with few poses passes through them, so each residual is scaled by its redundancy.
            studentised = np.abs(residuals) / np.sqrt(np.maximum(1 - leverage, 1e-6))
            for kind in kinds:
                misfit[kind] = _misfit(studentised[kind], 1 - leverage[kind])
            weights = 1 / np.hypot(misfit, studentised / OUTLIER)
        design = jacobian * weights[:, None] * prior
        covariance = np.linalg.inv(design.T @ design + np.eye(len(prior)))
        leverage = np.sum(design @ covariance * design, axis=1)
        gradient = design.T @ (weights * residuals) + (values - start) / prior
        values = values - prior * (covariance @ gradient)
    return values, prior * np.sqrt(np.diag(covariance)), misfit


def _misfit(studentised: Floats, redundancy: Floats) -> float:
    """A standard deviation from the median, in which a residual counts as far as others can check it."""
    if redundancy.sum() < 1:
        return 1.0
    order = np.argsort(studentised)
    median = studentised[order[np.searchsorted(np.cumsum(redundancy[order]), redundancy.sum() / 2)]]
    return max(1.0, 1.4826 * float(median))


def _residuals(track: Track, poses: list[slice], values: Floats) -> tuple[Floats, Floats]:
    """One for each pose's size and then two for each turn, in standard deviations; and their Jacobian."""
    accel, gyro = track.accel / STANDARD_GRAVITY - values[OFFSET], track.gyro - values[BIAS]
    accel_matrix = _accel_matrix(values[SCALE], values[SKEW])
    gyro_matrix = _gyro_matrix(values[GYRO_SCALE], values[MISALIGNMENT])
    rotations = dataclasses.replace(track, gyro=gyro @ gyro_matrix.T).orientations()
    held = [_gravity(rotations[steps], accel[steps], accel_matrix, track.block) for steps in poses]
    gravity, by_accel, noise = (np.array(part) for part in zip(*held, strict=True))
    sizes, ups = np.linalg.norm(gravity, axis=1), _unit(gravity)

    size_rows = np.zeros((len(poses), 1 + len(values)))
    size_rows[:, 0] = sizes - 1
    size_rows[:, 1 : 1 + SKEW.stop] = np.einsum('ni,nip->np', ups, by_accel)
    rows = [size_rows / noise[:, :1]]
    middles = [(steps.start + steps.stop) // 2 for steps in poses]
    for before, after in itertools.pairwise(range(len(poses))):
        steps = slice(middles[before], middles[after])
        turns = gyro[steps] * track.dt[steps, None]
        # The turn's change with each element of G.
        turned = np.einsum('nij,nk->ijk', rotations[steps], turns)
        by_bias = -np.einsum('nij,n->ij', rotations[steps], track.dt[steps]) @ gyro_matrix
        by_gyro = np.hstack([by_bias, turned[:, ~OFF_DIAGONAL], turned[:, OFF_DIAGONAL]])
        by_force = by_accel[after] / sizes[after] - by_accel[before] / sizes[before]
        change = np.column_stack([ups[after] - ups[before], by_force, np.cross(by_gyro.T, ups[after]).T])
        drift = BIAS_DRIFT * track.dt[steps].sum(), NONLINEARITY * np.linalg.norm(turns, axis=1).sum()
        stddev = np.linalg.norm([noise[before, 1], noise[after, 1], *drift, track.unseen_turn[steps].sum()])
        horizontal = np.linalg.svd((ups[before] + ups[after])[None])[2][1:]
        rows.append(horizontal @ change / stddev)
    stacked = np.vstack(rows)
    return stacked[:, 0], stacked[:, 1:]


def _gravity(rotations: Floats, accel: Floats, matrix: Floats, block: int) -> tuple[Floats, Floats, Floats]:
    """A pose's mean force in the common frame, its Jacobian, and its standard deviation along and across."""
    weights = np.hanning(len(accel) + 2)[1:-1]  # The ends of a pose hold some of the motion around it.
    weights /= weights.sum()
    forces = np.einsum('nij,nj->ni', rotations, accel @ matrix.T)
    mean = weights @ forces
    moments = np.einsum('n,nij,nk->ijk', weights, rotations, accel)
    by_offset = -np.tensordot(weights, rotations, 1) @ matrix
    by_skew = (moments + moments.transpose(0, 2, 1))[:, np.triu(OFF_DIAGONAL)]
    shares = in_blocks(weights, block).sum(axis=1)
    errors = in_blocks(forces - mean, block).mean(axis=1)
    along = (errors @ _unit(mean)) ** 2
    across = (np.sum(errors**2, axis=1) - along) / 2
    variances = np.array([shares @ along, shares @ across]) / (1 / np.sum(shares**2) - 1)
    jacobian = np.hstack([by_offset, moments[:, ~OFF_DIAGONAL], by_skew])
    return mean, jacobian, np.sqrt(variances + FORCE_DRIFT**2)


def _accel_matrix(scale: Floats, skew: Floats) -> Floats:
    upper = np.zeros((3, 3))
    upper[np.triu(OFF_DIAGONAL)] = skew
    return np.asarray(np.diag(1 + scale) + upper + upper.T)


def _gyro_matrix(scale: Floats, misalignment: Floats) -> Floats:
    matrix = np.diag(1 + scale)
    matrix[OFF_DIAGONAL] = misalignment
    return matrix


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
