"""Finds the periods in which the sensor lay still, and the gyro's bias and the noise in them.

It judges by steadiness alone, so it finds a bias that is too large for the filter to take for one. A steady
turn about the vertical is steady too. The field or a sloping floor shows it; else the likeliest rate is bias.
"""

import dataclasses

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Booleans, Floats

BLOCK_SECONDS = 0.25
FEWEST_IN_BLOCK = 4
WINDOW_BLOCKS = 6  # Still means that this many block means in a row agree,
NOISE_FACTOR = 2.5  # to within this many times what their noise explains, plus these floors:
STEADY = np.repeat([0.002, 0.02], 3)  # rad/s and m/s².
STEADY_FIELD = 0.003  # Share of the field.
NOISIEST = np.repeat([0.15, 2.0], 3)  # rad/s and m/s². More within a block is shaking.
# Gyro noise this many times that of the quietest blocks may be a vehicle that drives straight. It counts as
# rest with motors running only if there is no quiet rest, and if it lasts for this many windows.
QUIET_FACTOR = 4.0
LONG_RUN = 8
CALM_FACTOR = 2.0  # The noise at rest is that of the windows within this factor of the calmest.
SAME_BIAS = 0.006  # rad/s. Periods that differ by more are not both still: one is a steady turn.
# rad/s. The zero-rate offset in data sheets: of a trimmed MEMS gyro, a usual one, and a poor one.
SMALL_BIAS, USUAL_BIAS, LARGE_BIAS = 0.003, 0.05, 0.3
STARTS_STILL = 50.0  # The odds that a recording which starts steady starts still, and not in a turn.
NEAR_VERTICAL = np.radians(10)  # One bias in 65 points this near to up or down by chance.
SAME_GRAVITY = 0.015  # Share of g: a good accelerometer's scale error.


@dataclasses.dataclass(frozen=True)
class Rest:
    seconds: float
    gyro_bias: Floats  # (3,) rad/s
    gyro_noise: float  # rad/s, the standard deviation of one sample on the noisiest axis.
    accel_noise: float  # m/s², likewise.
    gravity: float  # m/s²
    may_be_turn: bool  # The bias is large, and a steady turn about the vertical would read the same.


class StillnessFinder:
    def __init__(self) -> None:
        self._block = 0  # Samples
        self._seconds = 0.0  # Of one block.
        self._pending = np.empty((0, 9))
        self._means = [np.empty((0, 9))]
        self._deviations = [np.empty((0, 9))]

    def add(self, rate: float, gyro: Floats, accel: Floats, field: Floats) -> None:
        """Take (N, 3) of each in SI units, at `rate` Hz. The field is the latest at each sample, or NaN."""
        if not self._block:
            if not rate:
                return
            self._block = max(FEWEST_IN_BLOCK, round(BLOCK_SECONDS * rate))
            self._seconds = self._block / rate
        values = np.vstack([self._pending, np.hstack([gyro, accel, field])])
        whole = len(values) // self._block * self._block
        blocks, self._pending = values[:whole].reshape(-1, self._block, 9), values[whole:]
        self._means.append(blocks.mean(axis=1))
        self._deviations.append(blocks.std(axis=1, ddof=1))

    def rest(self) -> Rest | None:
        means, deviations = np.vstack(self._means), np.vstack(self._deviations)
        if len(means) < WINDOW_BLOCKS:
            return None
        windows = sliding_window_view(means, WINDOW_BLOCKS, axis=0)
        noise = sliding_window_view(deviations, WINDOW_BLOCKS, axis=0).mean(axis=2)
        centres, wander = windows.mean(axis=2), windows.std(axis=2)
        allowed = NOISE_FACTOR * noise / np.sqrt(self._block)
        field_floor = STEADY_FIELD * np.linalg.norm(centres[:, 6:], axis=1, keepdims=True)
        quietest = np.sort(np.linalg.norm(deviations[:, :3], axis=1))[len(deviations) // 100]
        still = (
            np.all((wander[:, :6] < STEADY + allowed[:, :6]) & (noise[:, :6] < NOISIEST), axis=1)
            # The field shows a steady turn about the vertical, which nothing else tells from bias.
            & ~np.any(wander[:, 6:] > field_floor + np.maximum(allowed, noise)[:, 6:], axis=1)
        )
        for run in runs(still):
            still[run] = not _circles_on_a_slope(centres[run], allowed[run])
        quiet = np.linalg.norm(noise[:, :3], axis=1) < QUIET_FACTOR * quietest + STEADY[0]
        still &= quiet if np.any(still & quiet) else _in_long_runs(still)
        if not still.any():
            return None
        likeliest = centres[still][np.argmax(_odds_of_rest(centres, still)[still]), :3]
        still &= np.all(np.abs(centres[:, :3] - likeliest) < SAME_BIAS + allowed[:, :3], axis=1)
        blocks = np.convolve(still, np.ones(WINDOW_BLOCKS)) > 0
        bias = means[blocks, :3].mean(axis=0)
        may_be_turn = bool(np.linalg.norm(bias) > USUAL_BIAS) and _reads_as_a_turn(bias, centres[still])
        if may_be_turn and np.linalg.norm(bias) > LARGE_BIAS:
            return None
        shaking = np.linalg.norm(noise[:, 3:6], axis=1)  # Cruising is steady too, but rougher.
        calm = still & (shaking <= CALM_FACTOR * shaking[still].min())
        usual = np.median(deviations[np.convolve(calm, np.ones(WINDOW_BLOCKS)) > 0], axis=0)
        return Rest(
            seconds=float(blocks.sum() * self._seconds),
            gyro_bias=bias,
            gyro_noise=float(usual[:3].max()),
            accel_noise=float(usual[3:6].max()),
            gravity=float(np.linalg.norm(means[blocks, 3:6], axis=1).mean()),
            may_be_turn=may_be_turn,
        )


def runs(flags: Booleans) -> list[slice]:
    """Each stretch of true flags."""
    edges = np.flatnonzero(np.diff(np.r_[False, flags, False]))
    return [slice(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]


def _circles_on_a_slope(centres: Floats, allowed: Floats) -> bool:
    """Whether gravity swings over a whole run of windows, as it does in a turn about a leaning axis."""
    rate = centres[:, :3].mean(axis=0)
    if np.linalg.norm(rate) < USUAL_BIAS:
        return False
    # Half a turn apart the swing is greatest, and a warming sensor has drifted little.
    lag = min(len(centres) // 2, int(np.pi / np.linalg.norm(rate) / BLOCK_SECONDS))
    swing = np.linalg.norm(centres[lag:, 3:6] - centres[: len(centres) - lag, 3:6], axis=1)
    return bool(np.median(swing) > np.linalg.norm(STEADY[3:] + allowed[:, 3:6].mean(axis=0)))


def _odds_of_rest(centres: Floats, steady: Booleans) -> Floats:
    """How likely each window's rate is as a bias, up to a common factor.

    The rate across gravity is bias in any steady window. A gyro's axes share a grade, so that gives the scale
    of the bias about the vertical, which then follows Student's t with two degrees of freedom. Few gyros
    are worse than a poor one, which cuts off its tails.
    """
    rates, forces = centres[:, :3], centres[:, 3:6]
    vertical = np.sum(rates * forces, axis=1) ** 2 / np.maximum(np.sum(forces**2, axis=1), 1e-12)
    squares = np.sum(rates**2, axis=1)
    across = max(np.min((squares - vertical)[steady]), 2 * SMALL_BIAS**2)
    odds = (across + squares) ** -1.5 * np.exp(-np.minimum(vertical / LARGE_BIAS**2, 100) / 2)
    first = runs(steady)[0]
    if first.start < WINDOW_BLOCKS:
        odds[first] *= STARTS_STILL
    return np.asarray(odds)


def _reads_as_a_turn(rate: Floats, centres: Floats) -> bool:
    """Whether a turn about the vertical, on the spot or in a circle, would give all these steady windows."""
    if np.isfinite(centres[:, 6:]).any():
        return False
    sizes = np.linalg.norm(centres[:, 3:6], axis=1)
    along = np.abs(centres[:, 3:6] @ rate) / np.linalg.norm(rate)
    # In a circle the centripetal force adds to the size, and the part along the axis stays g.
    circling = np.abs(along - STANDARD_GRAVITY) < np.minimum(
        SAME_GRAVITY * STANDARD_GRAVITY, np.abs(sizes - STANDARD_GRAVITY)
    )
    return bool(np.all(circling | (along > np.cos(NEAR_VERTICAL) * sizes)))


def _in_long_runs(flags: Booleans) -> Booleans:
    run = np.cumsum(~flags)
    return np.asarray(np.bincount(run, flags)[run] >= LONG_RUN)
