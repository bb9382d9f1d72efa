"""Judges a vector's axes by one law: a fixed direction turns in the sensor opposite to the sensor's turn."""

import dataclasses
import itertools

import numpy as np

from imu_attitude._types import Floats

FEWEST_ROWS = 8
LARGEST_TURN = 1.0  # rad in one row. Past this the small-angle law does not hold.
SPIKE = 0.5  # A vector whose size changes by this share in one row did more than turn.
LEAST_TURNING = 1.5  # rad in all, before axes can be judged.
# Misfit is 0 for a vector that moves as the gyro says, 1 for an unrelated one, and 2 for a mirrored one.
POOR_FIT = 0.6
GOOD_FIT = 0.25


def _axis_mappings() -> Floats:
    """The 24 ways to swap and negate axes that keep handedness. Their negatives fit equally well."""
    mappings = (
        np.eye(3)[list(order)] * np.array(signs)[:, None]
        for order in itertools.permutations(range(3))
        for signs in itertools.product((1, -1), repeat=3)
    )
    return np.array([mapping for mapping in mappings if np.linalg.det(mapping) > 0])


MAPPINGS = _axis_mappings()


@dataclasses.dataclass(frozen=True)
class AxesVerdict:
    agrees: bool
    mapping: Floats | None = None  # Up to its sign, what makes the axes agree, if the motion singles one out.


def judge_axes(rows: Floats) -> AxesVerdict | None:
    """Whether a TurnLog's vector is given in the gyro's axes. None if the motion does not tell."""
    angles = np.linalg.norm(rows[:, :3], axis=1)
    before, after = np.linalg.norm(rows[:, 3:9].reshape(-1, 2, 3), axis=2).T
    usable = (angles < LARGEST_TURN) & (np.abs(after - before) < SPIKE * np.minimum(after, before))
    rows = rows[usable]
    if len(rows) < FEWEST_ROWS or angles[usable].sum() < LEAST_TURNING:
        return None
    as_given = _misfits(rows, np.eye(3)[None])[0]
    if as_given < POOR_FIT:
        return AxesVerdict(agrees=True) if as_given < GOOD_FIT else None
    misfits = _misfits(rows, MAPPINGS)
    best, second = np.argsort(misfits)[:2]
    if misfits[best] > GOOD_FIT:
        return None
    stands_out = misfits[second] > 2 * misfits[best] + 0.05
    return AxesVerdict(agrees=False, mapping=MAPPINGS[best] if stands_out else None)


def size_spread(rows: Floats) -> float:
    """How much the size of a TurnLog's vector varied, as a share of its usual size."""
    if len(rows) < FEWEST_ROWS:
        return 0.0
    sizes = np.sort(rows[:, 10])
    tenth = len(sizes) // 10
    return float((sizes[-1 - tenth] - sizes[tenth]) / sizes[len(sizes) // 2])


def direction_and_change(rows: Floats) -> tuple[Floats, Floats]:
    """Of a TurnLog's vector, for each row, in units of its size."""
    before, after = rows[:, 3:6], rows[:, 6:9]
    size = (np.linalg.norm(before, axis=1, keepdims=True) + np.linalg.norm(after, axis=1, keepdims=True)) / 2
    size = np.maximum(size, 1e-30)
    return (before + after) / (2 * size), (after - before) / size


def _misfits(rows: Floats, mappings: Floats) -> Floats:
    direction, seen = direction_and_change(rows)
    told = np.cross(direction, rows[:, :3] @ mappings)  # The turn, taken into the vector's own axes.
    return np.asarray(
        np.sum((seen - told) ** 2, axis=(1, 2)) / (np.sum(seen**2 + told**2, axis=(1, 2)) + 1e-30)
    )
