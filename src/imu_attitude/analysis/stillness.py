"""Finds the periods in which the sensor lay still, and the gyro's bias and the noise in them.

It judges by steadiness alone, so it finds a bias that is too large for the filter to take for one.
"""

import dataclasses

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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
LARGEST_BIAS = 0.3  # rad/s
SAME_BIAS = 0.006  # rad/s. Periods that differ by more are not both still: one is a steady turn.


@dataclasses.dataclass(frozen=True)
class Rest:
    seconds: float
    gyro_bias: Floats  # (3,) rad/s
    gyro_noise: float  # rad/s, the standard deviation of one sample on the noisiest axis.
    accel_noise: float  # m/s², likewise.
    gravity: float  # m/s²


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
        rates = np.linalg.norm(centres[:, :3], axis=1)
        quietest = np.sort(np.linalg.norm(deviations[:, :3], axis=1))[len(deviations) // 100]
        still = (
            np.all((wander[:, :6] < STEADY + allowed[:, :6]) & (noise[:, :6] < NOISIEST), axis=1)
            # The field shows a steady turn about the vertical, which nothing else tells from bias.
            & ~np.any(wander[:, 6:] > field_floor + np.maximum(allowed, noise)[:, 6:], axis=1)
            & (rates < LARGEST_BIAS)
        )
        quiet = np.linalg.norm(noise[:, :3], axis=1) < QUIET_FACTOR * quietest + STEADY[0]
        still &= quiet if np.any(still & quiet) else _in_long_runs(still)
        if not still.any():
            return None
        slowest = centres[still][np.argmin(rates[still]), :3]
        still &= np.all(np.abs(centres[:, :3] - slowest) < SAME_BIAS + allowed[:, :3], axis=1)
        blocks = np.convolve(still, np.ones(WINDOW_BLOCKS)) > 0
        usual = np.median(deviations[blocks], axis=0)
        return Rest(
            seconds=float(blocks.sum() * self._seconds),
            gyro_bias=means[blocks, :3].mean(axis=0),
            gyro_noise=float(usual[:3].max()),
            accel_noise=float(usual[3:6].max()),
            gravity=float(np.linalg.norm(means[blocks, 3:6], axis=1).mean()),
        )


def _in_long_runs(flags: Booleans) -> Booleans:
    run = np.cumsum(~flags)
    return np.asarray(np.bincount(run, flags)[run] >= LONG_RUN)
