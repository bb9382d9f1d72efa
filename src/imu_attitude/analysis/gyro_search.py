"""Finds the gyro's unit, scale and axes from a whole recording, however rough its motion.

The gyro's integral gives a frame that does not turn. Averaged over a second or two, the specific force in
that frame is gravity: one fixed vector of a known size. The *misfit* is the mean square of its distance from
such a vector. Each scale and each order of the axes is tried, and the one with clearly the least is right.
"""

import math

import numpy as np

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Booleans, Floats, Integers
from imu_attitude.analysis.excerpt import WINDOW_SECONDS, Windows
from imu_attitude.health.gyro import UNSEEN_TURNING
from imu_attitude.health.gyro_fit import ALL_MAPPINGS, UNITS, GyroFit, unit_or_range
from imu_attitude.settings import Settings

AVERAGES = 5  # In a window. Each spans half of it.
LEAST_GRAVITY = 0.9 * STANDARD_GRAVITY  # What an uncalibrated accelerometer may read.
MISFIT_FLOOR = 0.2**2  # (m/s²)². An uncalibrated sensor leaves this much.
TELLING_MISFIT = 1.0  # (m/s²)². A window that has less without a gyro shows too little tilting.
FEWEST_TELLING, MOST_TELLING = 3, 12
# Shares of the misfit without any gyro: the most that the right gyro leaves, and what needs no search.
EXPLAINED, SURELY_RIGHT = 0.1, 0.01
WORSE_FACTOR = 2.0  # A misfit that is so many times another is clearly worse.
# rad/s: the RMS rates between which a motion that tells is looked for.
SLOWEST, FASTEST = 0.1, 13.0
SCALE_TOLERANCE = 1.1  # A scale within this factor of a unit or of a power of two may be that.
STILL = 0.02  # The force of a still sensor varies by less than this share of itself.
# The mean force is at least gravity. These shares of it show a frame that tips far, and one that tumbles.
TIPPED, TUMBLED = 0.9, 0.8
TUMBLED_WINDOWS = 0.2  # This share of them is more than a fall or a crash spoils.
RAISED_THRUST = 1.05  # Of gravity.
ROUGH_FORCE = 4.0  # m/s², RMS. No vehicle shakes so much, and the accelerometer may clip.
SPIN = 8.0  # rad/s for a whole second. Only a machine that is built to spin turns so fast.


class GyroSearch:
    def __init__(self, windows: Windows, settings: Settings) -> None:
        unit = math.radians(1.0) if settings.gyro_unit == 'deg/s' else 1.0
        matrix = unit * np.reshape(settings.gyro_matrix, (3, 3))
        zero, gravity = _at_rest(windows) or (np.array(settings.gyro_offset), STANDARD_GRAVITY)
        rates = (windows.gyro - zero) @ matrix.T
        self._turns = rates * windows.seconds[..., None]
        self._force = windows.force
        self._is_clipped = _is_clipped(windows.gyro)
        self._rates = np.sqrt(np.mean(np.sum(rates**2, axis=2), axis=1))
        averages = self._averages(np.array([np.zeros((3, 3)), np.eye(3)]), np.arange(len(rates)))
        self._without, self._as_given = _misfit_of(averages)
        own_size, size = np.linalg.norm(averages.mean(axis=0), axis=2)
        # A multirotor's force stays put in the sensor too, but its thrust grows when it really tilts.
        is_upright = (self._without < TELLING_MISFIT) & (own_size < RAISED_THRUST * gravity)
        is_upright &= windows.force.var(axis=1).sum(axis=1) < ROUGH_FORCE**2
        self._kept = np.where(is_upright, size / (np.minimum(own_size, gravity) + 1e-9), 1.0)  # Of gravity.
        self._spins = (np.linalg.norm(_in_seconds(rates).mean(axis=2), axis=2) > SPIN) & is_upright[:, None]

    @property
    def misfit(self) -> float:
        """Of the gyro as it is given, in a typical window."""
        return float(_typical(self._as_given)) if len(self._as_given) else MISFIT_FLOOR

    def suspicion_of_degrees(self) -> str:
        """The evidence that the gyro reads far too much on a vehicle that stays upright, if there is any."""
        spinning = self._spins.any(axis=1)
        is_unseen = self._spins.sum() > 1 and self._is_worse_than_none(np.flatnonzero(spinning))
        if is_unseen or np.sum(self._kept < TUMBLED) > max(1, TUMBLED_WINDOWS * len(self._kept)):
            return UNSEEN_TURNING
        return ''

    def fit(self) -> GyroFit | None:
        """None if the motion does not tell."""
        telling = np.flatnonzero((self._without > TELLING_MISFIT) & (self._rates > 0) & ~self._is_clipped)
        measured = self._fit_to_tilting(_some(telling)) if len(telling) >= FEWEST_TELLING else None
        return measured or self._fit_upright()

    def _fit_upright(self) -> GyroFit | None:
        """A vehicle's turns may read as tumbling. That shows wrong axes, but not which way round they are."""
        tipped = np.flatnonzero(self._kept < TIPPED)
        if len(tipped) < 2 or self._spins.any():
            return None
        windows = _some(tipped)
        least = _typical(self._misfits(ALL_MAPPINGS, windows)).min()
        is_explained = least < min(TELLING_MISFIT, EXPLAINED * _typical(self._as_given[windows]))
        return GyroFit('gravity', axes='wrong') if is_explained else None

    def _is_worse_than_none(self, windows: Integers) -> bool:
        return bool(_typical(self._as_given[windows]) > WORSE_FACTOR * _typical(self._without[windows]))

    def _fit_to_tilting(self, telling: Integers) -> GyroFit | None:
        without, as_given = _typical(self._without[telling]), _typical(self._as_given[telling])
        if as_given < SURELY_RIGHT * without:
            return GyroFit('gravity')
        gains, misfits = self._best_gains(telling)
        best, second = np.argsort(misfits)[:2]
        if misfits[0] < WORSE_FACTOR * misfits[best]:
            best = 0
        if misfits[best] > EXPLAINED * without:
            return None
        scale = float(f'{1 / gains[best]:.3g}')
        usual = unit_or_range(1 / gains[best], SCALE_TOLERANCE) or scale
        with_usual = _typical(self._misfits(ALL_MAPPINGS[best, None] / usual, telling))[0]
        if as_given < WORSE_FACTOR * misfits[best]:
            scale = 1.0
        elif usual in UNITS or with_usual < WORSE_FACTOR * misfits[best]:
            scale = usual
        if best == 0:
            return GyroFit('gravity', scale)
        is_unique = misfits[second] > WORSE_FACTOR * misfits[best]
        return GyroFit('gravity', scale, 'wrong', ALL_MAPPINGS[best] if is_unique else None)

    def _best_gains(self, windows: Integers) -> tuple[Floats, Floats]:
        """For each mapping: the factor that gives the least misfit, and that misfit."""
        gains = np.full(len(ALL_MAPPINGS), math.sqrt(SLOWEST * FASTEST) / np.median(self._rates[windows]))
        misfits = np.full(len(ALL_MAPPINGS), np.inf)
        kept, reach = np.arange(len(ALL_MAPPINGS)), math.sqrt(FASTEST / SLOWEST)
        for steps in (15, 9, 9):
            tried = gains[kept, None] * np.geomspace(1 / reach, reach, steps)
            corrections = (tried[..., None, None] * ALL_MAPPINGS[kept, None]).reshape(-1, 3, 3)
            found = _typical(self._misfits(corrections, windows)).reshape(tried.shape)
            gains[kept], misfits[kept] = tried[np.arange(len(kept)), found.argmin(axis=1)], found.min(axis=1)
            kept, reach = np.union1d([0], np.argsort(misfits)[:8]), reach ** (2 / (steps - 1))
        return gains, misfits

    def _misfits(self, corrections: Floats, windows: Integers) -> Floats:
        """(C, W): the misfit with each of C matrices applied to the gyro, in each of these windows."""
        return _misfit_of(self._averages(corrections, windows))

    def _averages(self, corrections: Floats, windows: Integers) -> Floats:
        """(AVERAGES, C, W, 3): the force in the frame that each corrected gyro takes for fixed."""
        turns, force = self._turns[windows], self._force[windows]
        weights = _hann_weights(turns.shape[1])
        frame = np.tile([1.0, 0.0, 0.0, 0.0], (len(corrections), len(turns), 1))
        averages = np.zeros((AVERAGES, len(corrections), len(turns), 3))
        for block, weight in enumerate(weights):
            half = quaternion.from_rotation_vector(0.5 * turns[:, block] @ corrections.transpose(0, 2, 1))
            frame = quaternion.multiply(frame, half)
            averages += weight[:, None, None, None] * quaternion.rotate_vector(frame, force[:, block])
            frame = quaternion.multiply(frame, half)
        return averages


def _misfit_of(averages: Floats) -> Floats:
    shortfall = np.maximum(LEAST_GRAVITY - np.linalg.norm(averages.mean(axis=0), axis=2), 0.0)
    return np.asarray(averages.var(axis=0).sum(axis=2) + shortfall**2 + MISFIT_FLOOR)


def _is_clipped(gyro: Floats) -> Booleans:
    """For each window: whether an axis stays for a while at the highest or the lowest reading that it has."""
    low, high = gyro.min(axis=(0, 1), initial=np.inf), gyro.max(axis=(0, 1), initial=-np.inf)
    return np.asarray((((gyro == low) != (gyro == high)).sum(axis=1) > 2).any(axis=1))


def _some(windows: Integers) -> Integers:
    return windows[:: math.ceil(len(windows) / MOST_TELLING)]


def _in_seconds(values: Floats) -> Floats:
    """(W, L, 3) cut into (W, the seconds of a window, the blocks of a second, 3)."""
    seconds = round(WINDOW_SECONDS)
    length = values.shape[1] // seconds
    return values[:, : seconds * length].reshape(len(values), seconds, length, 3)


def _at_rest(windows: Windows) -> tuple[Floats, float] | None:
    """The gyro's reading and the force's size in the calmest second in which the force stood still."""
    gyro, force = _in_seconds(windows.gyro), _in_seconds(windows.force)
    is_still = force.var(axis=2).sum(axis=2) < STILL**2 * np.sum(force.mean(axis=2) ** 2, axis=2)
    if not is_still.any():
        return None
    gyro, force = gyro[is_still], force[is_still]
    calmest = np.argmin(gyro.var(axis=1).sum(axis=1))
    return gyro[calmest].mean(axis=0), float(np.linalg.norm(force[calmest].mean(axis=0)))


def _hann_weights(length: int) -> Floats:
    """(length, AVERAGES): the share of each block in each average."""
    phase = (np.arange(length)[:, None] + 0.5) / (length / 2) - np.linspace(0, 1, AVERAGES)
    weights = np.sin(np.pi * np.clip(phase, 0, 1)) ** 2
    return np.asarray(weights / weights.sum(axis=0))


def _typical(misfits: Floats) -> Floats:
    """The geometric mean over the windows, which a few spoilt ones do not rule."""
    return np.asarray(np.exp(np.log(misfits).mean(axis=-1)))
