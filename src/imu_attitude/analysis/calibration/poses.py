"""Finds the poses in which the sensor was put down or held, so that it felt gravity alone.

A pose is not a rest. The rest detector asks whether the gyro reads its bias alone, which it never does in a
hand. A pose only needs gravity to stay put, and the fits allow for the sway that is left.
"""

import dataclasses

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.track import Track, in_blocks
from imu_attitude.analysis.stillness import runs

HOLD_BLOCKS = 4  # The shortest pose: a second.
# What an unsteady hand does: m/s² of sway within a second, which is two degrees, and rad/s.
SWAY, SWAY_RATE = 0.35, 0.2
WRONG_SIZE = 3.0  # Gravity that is off by this factor has been removed, or is in another unit.


@dataclasses.dataclass(frozen=True)
class Poses:
    steps: list[slice]
    rate: Floats  # (3,) rad/s that the gyro usually reads in them: roughly its bias.


def find_poses(track: Track) -> Poses:
    size = track.block
    forces, rates = in_blocks(track.accel, size).mean(axis=1), in_blocks(track.gyro, size).mean(axis=1)
    if len(forces) < HOLD_BLOCKS:
        return Poses([], np.zeros(3))
    held = np.linalg.norm(sliding_window_view(forces, HOLD_BLOCKS, axis=0).std(axis=2), axis=1) < SWAY
    sizes = np.linalg.norm(forces[: len(held)], axis=1) / STANDARD_GRAVITY
    held &= (sizes > 1 / WRONG_SIZE) & (sizes < WRONG_SIZE)
    if not held.any():
        return Poses([], np.zeros(3))
    windows = sliding_window_view(rates, HOLD_BLOCKS, axis=0)
    rate = np.median(windows[held].mean(axis=2), axis=0)
    held &= np.linalg.norm(windows - rate[:, None], axis=1).max(axis=1) < SWAY_RATE
    # Half a block is cut from each end, where the next pose or the motion towards it may already show.
    margin, length = size // 2, (HOLD_BLOCKS - 2) * size
    steps = [slice(run.start * size + margin, run.stop * size + length + margin) for run in runs(held)]
    return Poses(steps, rate)


def mean_in_pose(blocks: Floats) -> tuple[Floats, Floats]:
    """The mean of a pose's blocks, and its variance. The ends count less, so that a hand's sway cancels."""
    weights = np.hanning(len(blocks) + 2)[1:-1]
    weights /= weights.sum()
    mean = np.tensordot(weights, blocks, 1)
    return mean, np.tensordot(weights, (blocks - mean) ** 2, 1) / (1 / np.sum(weights**2) - 1)
