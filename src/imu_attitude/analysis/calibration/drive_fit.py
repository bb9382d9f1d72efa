"""Fits a ground vehicle's forward direction and the accelerometer's horizontal offset to its driving.

Horizontal vectors are complex numbers, forward + i left. The vehicle rolls along its x axis, so that

    exp(i yaw) (force - offset) = v' + i w v  +  (i w' - w²) lever  +  exp(-i heading) slope

with v its speed and w its turn rate. The gyro carries gravity over hills, and `slope` is what it misses. The
offset turns with the vehicle and the slope does not, which tells them apart.

For a given yaw this is linear. The speed, the lever arm, the slope and the sensors' drift are Gaussian
nuisance terms, so they only add to the covariance of the equations. What remains is a quadratic form in
(cos yaw, sin yaw, 1, offset), and its posterior is summed over a grid of yaws.
"""

import dataclasses
import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.track import Track, in_blocks, mean_of_known

WINDOW_BLOCKS = 180  # 45 s. Each has its own nuisance terms, and its work grows with the cube of this.
YAWS = np.radians(np.arange(-180, 180, 0.1))

# Standard deviations before the fit.
OFFSET = 2.0  # m/s²
SPEED = 10.0  # m/s
ACCELERATION = 1.0  # m/s²
LEVER_ARM = 0.5  # m
SLOPE = 0.2  # rad
GYRO_BIAS = 0.002  # rad/s: what warming adds after the rest.
GYRO_SCALE = 0.01  # Share. Its error in the heading carries the slope round too far.
ODOMETRY_SCALE = 0.1  # Share
ODOMETRY_DELAY = 0.1  # s
# The least noise, that of a consumer MEMS sensor and of wheel encoders. The residuals raise each.
FORCE_NOISE = 0.01  # m/s² in a block.
TILT_WALK = 2e-4  # rad/√s
ODOMETRY_NOISE = 0.01  # m/s in a block.
NOISE_ITERATIONS = 5

MOVING = 3.0  # Standard deviations of the speed.
DECISIVE = 25.0  # Chi-square: five standard deviations.


@dataclasses.dataclass(frozen=True)
class DriveFit:
    yaw: float  # rad, of the track's x axis in the vehicle's frame.
    yaw_stddev: float
    is_signed: bool  # Whether odometry tells this yaw from its opposite, at which the vehicle would reverse.
    ahead: float  # The metres that it surely drove forward,
    astern: float  # and backward.
    offset: Floats  # (2,) m/s², along the track's x and y.
    offset_stddev: float  # In the worse direction.


@dataclasses.dataclass(frozen=True)
class _Window:
    """In terms of u = (cos yaw, sin yaw, 1, the offset in the vehicle's axes)."""

    form: Floats  # (5, 5) The chi-square is u form u.
    distances: Floats  # (M, 5) m driven in each block,
    distance_variances: Floats  # (M,) and its variance at a known u.


def fit_drive(track: Track) -> DriveFit:
    """From a track without gyro bias, whose z axis is the vehicle's up."""
    count = int(np.ceil(len(track.dt) / (track.block * WINDOW_BLOCKS)))
    edges = np.linspace(0, len(track.dt), count + 1).astype(int)
    windows = [_window(track[start:stop], track.block) for start, stop in itertools.pairwise(edges)]
    costs, unknowns, covariance = _profile(np.sum([window.form for window in windows], axis=0))
    best = int(np.argmin(costs))
    # Windows that disagree by more than their own uncertainty show what the model misses: Birge's ratio.
    disagreement = costs[best] - sum(_profile(window.form)[0].min() for window in windows)
    inflation = max(1.0, disagreement / max(1, 3 * (count - 1)))
    excess = (costs - costs[best]) / inflation

    turns = np.angle(np.exp(1j * (YAWS - YAWS[best])))
    weights = np.exp(-excess / 2) * (np.abs(turns) < np.pi / 2)
    weights /= weights.sum()
    offsets = _parts(np.exp(-1j * YAWS) * (unknowns[:, 3] + 1j * unknowns[:, 4])).reshape(2, -1)
    scatter = np.cov(offsets, aweights=weights, ddof=0)
    by_unknown = np.vstack([window.distances for window in windows])
    distances, by_offset = by_unknown @ unknowns[best], by_unknown[:, 3:]
    variances = np.concatenate([window.distance_variances for window in windows])
    sure = distances[
        distances**2 > MOVING**2 * (variances + np.sum(by_offset @ covariance * by_offset, axis=1))
    ]
    return DriveFit(
        yaw=float(YAWS[best] + weights @ turns),
        yaw_stddev=float(np.hypot(np.sqrt(weights @ turns**2), YAWS[1] - YAWS[0])),
        is_signed=bool(excess[best - len(YAWS) // 2] > DECISIVE),
        ahead=float(sure[sure > 0].sum()),
        astern=float(-sure[sure < 0].sum()),
        offset=offsets @ weights,
        offset_stddev=float(
            np.sqrt(inflation * np.linalg.eigvalsh(covariance)[-1] + np.linalg.eigvalsh(scatter)[-1])
        ),
    )


def _profile(form: Floats) -> tuple[Floats, Floats, Floats]:
    """At each of YAWS, the least chi-square and its u; and the covariance of the offset at a known yaw."""
    covariance = np.linalg.inv(form[3:, 3:] + np.eye(2) / OFFSET**2)
    given = np.column_stack([np.cos(YAWS), np.sin(YAWS), np.ones(len(YAWS))])
    offsets = -given @ form[:3, 3:] @ covariance
    costs = np.sum((given @ form[:3, :3] + offsets @ form[3:, :3]) * given, axis=1)
    return costs, np.hstack([given, offsets]), np.asarray(covariance)


def _window(track: Track, block: int) -> _Window:
    def mean(values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(in_blocks(values, block).mean(axis=1))

    seconds = np.maximum(block * mean(track.dt), 1e-3)
    size = len(seconds)
    rotations = track.orientations()
    force = mean((track.accel - STANDARD_GRAVITY * rotations[:, 2])[:, :2] @ [1, 1j])
    # From the window's level axes to the vehicle's.
    heading = np.unwrap(np.arctan2(rotations[:, 1, 0], rotations[:, 0, 0]))
    unturn = mean(np.exp(-1j * heading))
    odometry = mean_of_known(in_blocks(track.speed, block))
    heard = np.isfinite(odometry)

    def equations(forces: NDArray[Any], speeds: Floats | None = None) -> Floats:
        """Columns of the equations: for the forward force, the leftward force, and the odometry."""
        below = np.zeros((size, forces.shape[1])) if speeds is None else speeds
        return np.vstack([_parts(forces), below[heard]])

    def isotropic(*columns: NDArray[Any]) -> Floats:
        return equations(np.column_stack([*columns, *(1j * column for column in columns)]))

    nothing, one = np.zeros(size), np.ones(size)
    terms = equations(
        np.column_stack([force, 1j * force, nothing, -one, -1j * one]),
        np.column_stack([nothing, nothing, odometry, nothing, nothing]),
    )

    # The speed is its start, and the sum of an acceleration in each block.
    elapsed = (np.tri(size) - np.eye(size) / 2) * seconds
    speeds = np.column_stack([SPEED * one, ACCELERATION * elapsed])
    accelerations = np.column_stack([nothing, ACCELERATION * np.eye(size)])
    driving = equations(accelerations + 1j * mean(track.gyro[:, 2])[:, None] * speeds, speeds)

    yaw_rate, lean_rate = track.gyro[:, 2], track.gyro[:, :2] @ [1, 1j]
    step = seconds.mean() / block
    lever = mean(1j * np.gradient(yaw_rate, step) - yaw_rate**2)
    height = mean(yaw_rate * lean_rate - 1j * np.gradient(lean_rate, step))
    bias = STANDARD_GRAVITY * GYRO_BIAS * unturn * (elapsed @ unturn.conj())
    slope = STANDARD_GRAVITY * SLOPE * unturn
    constants = isotropic(
        LEVER_ARM * lever, LEVER_ARM * height, slope, GYRO_SCALE * mean(heading) * slope, bias
    )
    filled = np.interp(np.arange(size), np.flatnonzero(heard), odometry[heard]) if heard.any() else nothing
    wheel_errors = np.column_stack([ODOMETRY_SCALE * filled, ODOMETRY_DELAY * np.gradient(filled) / seconds])
    tilts = STANDARD_GRAVITY * unturn[:, None] * np.tri(size)
    unseen = isotropic(tilts * np.minimum(block * mean(track.unseen_turn), SLOPE))
    nuisance = np.hstack([driving, constants, unseen, equations(np.zeros((size, 2)), wheel_errors)])

    walk = isotropic(tilts * TILT_WALK * np.sqrt(seconds))
    is_force = np.arange(len(terms)) < 2 * size
    noises: list[NDArray[Any]] = [
        np.diag(FORCE_NOISE**2 * is_force),
        np.diag(ODOMETRY_NOISE**2 * ~is_force),
        walk @ walk.T,
    ]
    weight = _weight(terms, nuisance @ nuisance.T, noises)
    gain = speeds @ driving.T
    variance = np.sum(speeds**2, axis=1) - np.sum(gain @ weight * gain, axis=1)
    return _Window(
        terms.T @ weight @ terms,
        seconds[:, None] * (gain @ weight @ terms),
        seconds**2 * np.maximum(variance, ODOMETRY_NOISE**2),
    )


def _weight(terms: Floats, nuisance: Floats, noises: list[Floats]) -> Floats:
    """The inverse covariance of the equations, with each noise raised to its likeliest level."""
    levels = np.ones(len(noises))
    for _ in range(NOISE_ITERATIONS):
        weight = np.linalg.inv(nuisance + np.tensordot(levels, noises, 1))
        costs, unknowns, _ = _profile(terms.T @ weight @ terms)
        weighted = weight @ terms @ unknowns[np.argmin(costs)]
        ratios = [weighted @ noise @ weighted / max(np.sum(weight * noise), 1e-12) for noise in noises]
        levels = np.maximum(1.0, levels * ratios)
    return np.asarray(weight)


def _parts(values: NDArray[Any]) -> Floats:
    return np.concatenate([values.real, values.imag])
