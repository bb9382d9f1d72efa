"""Measures the gyro's scale and axes against the way that gravity or the field moved in a TurnLog."""

import dataclasses
import math
from typing import Literal

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Booleans, Floats
from imu_attitude.health.consistency import MAPPINGS, direction_and_change
from imu_attitude.health.factors import power_of_two

FEWEST_ROWS = 16
# Rows are summed in groups of these many. The turn adds up, and acceleration and noise do not.
GRAVITY_GROUP = 4
FIELD_GROUP = 2
NEAR_GRAVITY = 0.2  # A mean acceleration within this share of g is mostly gravity,
CALM_SHARE = 0.7  # unless fewer rows than this share are: then it has that size by chance.
LARGEST_CHANGE = 0.7  # rad in one row. Past this the small-angle law does not hold.
LEAST_SPREAD = 0.09  # rad, RMS, of the direction: more than a vehicle's acceleration makes it lean.
LEAST_CURVE = 0.05  # Of the field's change, what no hard-iron offset can explain.
# Shares of the change that a fit leaves unexplained.
FAIR_FIT = 0.3
CLOSE_FIT = 0.1
CLEARLY_WORSE = 0.05  # One fit beside another: by this, and by a factor of 2.
# Lever arms bend the measured scale by up to this factor. Wrong ranges and units differ by 2 or more.
SCALE_TOLERANCE = 1.25
UNITS = (math.radians(1.0), 1.0, math.degrees(1.0))
ALL_MAPPINGS = np.concatenate([MAPPINGS, -MAPPINGS])  # A gyro's may be mirrored. The identity is first.

Axes = Literal['proven', 'likely', 'wrong', 'world']


@dataclasses.dataclass(frozen=True)
class GyroFit:
    against: str
    scale: float = 1.0  # The gyro reads this many times the true rate.
    axes: Axes = 'likely'  # Unless proven, nothing speaks against them, but some have not been turned about.
    mapping: Floats | None = None  # What mends wrong axes, if the motion singles one out.

    @property
    def is_sound(self) -> bool:
        return self.scale == 1 and self.axes in ('proven', 'likely')


def fit_to_gravity(rows: Floats) -> GyroFit | None:
    """None if the motion does not tell."""
    up, seen = direction_and_change(rows)
    usable = is_mostly_gravity(rows) & (np.linalg.norm(seen, axis=1) < LARGEST_CHANGE)
    if np.count_nonzero(usable) < max(FEWEST_ROWS, CALM_SHARE * len(rows)):
        return None
    up, seen, turn = up[usable], seen[usable], rows[usable, :3]
    if up.var(axis=0).sum() < LEAST_SPREAD**2 or not turn.any():
        return None
    # What the change would be for each element of a matrix applied to the gyro.
    told = np.cross(up[:, None], np.eye(3)).transpose(0, 2, 1)[..., None] * turn[:, None, None]
    told, change = _grouped(told, GRAVITY_GROUP).reshape(-1, 9), _grouped(seen, GRAVITY_GROUP).ravel()
    candidates = ALL_MAPPINGS.reshape(-1, 9)
    overlaps = candidates @ (told.T @ change)
    squares = np.sum(candidates @ (told.T @ told) * candidates, axis=1) + 1e-300
    misfits = 1 - np.maximum(overlaps, 0) ** 2 / (squares * (change @ change))
    best, second = np.argsort(misfits)[:2]
    if not _is_clearly_worse(misfits[0], misfits[best]):
        best = 0
    if misfits[best] > CLOSE_FIT and _fits_world_axes(turn, seen, misfits[best]):
        return GyroFit('gravity', axes='world')
    scale = _usual_scale(squares[best], overlaps[best], misfits[best])
    if scale is None:
        return None
    is_unique = _is_clearly_worse(misfits[second], misfits[best])
    if best == 0:
        return GyroFit('gravity', scale, 'proven' if is_unique else 'likely')
    if misfits[0] < FAIR_FIT:  # Then the axes as given are poor, but no more than acceleration can make them.
        is_unique = is_unique and misfits[best] < CLOSE_FIT / 2
        if not is_unique:
            return None
    return GyroFit('gravity', scale, 'wrong', ALL_MAPPINGS[best] if is_unique else None)


def fit_to_field(rows: Floats) -> GyroFit | None:
    """The scale alone, whatever the hard iron. None if the motion does not tell."""
    rows = rows[np.linalg.norm(direction_and_change(rows)[1], axis=1) < LARGEST_CHANGE]
    if len(rows) < FEWEST_ROWS:
        return None
    turn, before, after = rows[:, :3], rows[:, 3:6], rows[:, 6:9]
    pair = np.stack([after - before, np.cross((before + after) / 2, turn)], axis=-1)
    pair = _grouped(pair, FIELD_GROUP).reshape(-1, 2)
    iron = _grouped(np.cross(np.eye(3), turn[:, None]).transpose(0, 2, 1), FIELD_GROUP).reshape(-1, 3)
    seen, told = (pair - iron @ np.linalg.lstsq(iron, pair, rcond=1e-6)[0]).T
    if not (seen @ told > 0 and seen @ seen > LEAST_CURVE * pair[:, 0] @ pair[:, 0]):
        return None
    misfit = 1 - (seen @ told) ** 2 / (seen @ seen * (told @ told))
    scale = _usual_scale(told @ told, seen @ told, misfit) if misfit < CLOSE_FIT else None
    return None if scale is None else GyroFit('the magnetic field', scale)


def is_mostly_gravity(rows: Floats) -> Booleans:
    sizes = np.linalg.norm(rows[:, 3:9].reshape(-1, 2, 3), axis=2)
    return np.asarray(np.all(np.abs(sizes / STANDARD_GRAVITY - 1) < NEAR_GRAVITY, axis=1))


def unit_or_range(scale: float, tolerance: float) -> float | None:
    """The unit or the power of two that lies within this factor of a gyro's scale."""
    return next(
        (each for each in (*UNITS, power_of_two(scale)) if 1 / tolerance < scale / each < tolerance), None
    )


def _grouped(values: Floats, size: int) -> Floats:
    return np.add.reduceat(values, np.arange(0, len(values), size))


def _is_clearly_worse(misfit: float, other: float) -> bool:
    return misfit > 2 * other + CLEARLY_WORSE


def _usual_scale(square: float, overlap: float, misfit: float) -> float | None:
    """The unit or the power of two that a least-squares slope stands for; or itself, if it is sure."""
    if misfit > FAIR_FIT:
        return None
    scale = float(square / overlap)
    if usual := unit_or_range(scale, SCALE_TOLERANCE):
        return usual
    return float(f'{scale:.3g}') if misfit < CLOSE_FIT and not 0.5 < scale < 2 else None


def _fits_world_axes(turn: Floats, seen: Floats, misfit: float) -> bool:
    """In the world's axes, the rate about x and y is as large as gravity's change, whatever the heading."""
    size = np.linalg.norm(seen, axis=1)
    return bool(8 * np.sum((size - np.hypot(turn[:, 0], turn[:, 1])) ** 2) < misfit * np.sum(size**2))
