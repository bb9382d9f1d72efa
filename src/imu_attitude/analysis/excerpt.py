"""A part of a recording that is small enough to keep, on which other units and axes can be tried."""

import dataclasses

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.aids import ACCEL
from imu_attitude.pipeline.batch import Batch, Outputs

BLOCK_RATE = 50.0  # Hz. Samples that come faster are averaged in blocks.
WINDOW_SECONDS = 4.0
FEWEST_BLOCKS = 16  # In a window.
MOST_WINDOWS = 200  # Of a longer recording, the calmest and the liveliest are kept.
MOST_READINGS = 20_000


class Thinned:
    """Keeps every nth row, and doubles n whenever it is full."""

    def __init__(self, width: int, most: int) -> None:
        self.rows = np.empty((0, width))
        self._most = most
        self._stride = 1

    def add(self, rows: Floats) -> None:
        self.rows = np.vstack([self.rows, rows[:: self._stride]])
        if len(self.rows) > self._most:
            self.rows, self._stride = self.rows[::2], 2 * self._stride


@dataclasses.dataclass(frozen=True)
class Windows:
    """W stretches of L blocks. Each block has the mean of its samples."""

    seconds: Floats  # (W, L)
    gyro: Floats  # (W, L, 3) As recorded.
    force: Floats  # (W, L, 3) Calibrated, in m/s².
    field: Floats  # (W, L, 3) As recorded, or NaN.


class Excerpt:
    def __init__(self) -> None:
        self.gyro = Thinned(3, MOST_READINGS)  # Single readings, as recorded.
        self.accel = Thinned(3, MOST_READINGS)
        self._block = 0  # Samples
        self._pending = np.empty((0, 10))
        self._windows = np.empty((0, FEWEST_BLOCKS, 10))

    def add(self, rate: float, batch: Batch, outputs: Outputs, field: Floats) -> None:
        """Take a batch at `rate` Hz, with its outputs and the latest field at each sample."""
        accel = batch.aids[ACCEL].values if ACCEL in batch.aids else batch.accel
        self.gyro.add(batch.gyro[np.isfinite(batch.gyro).all(axis=1)])
        self.accel.add(accel[np.isfinite(accel).all(axis=1) & accel.any(axis=1)])
        if not self._block:
            if not rate:
                return
            self._block = max(1, round(rate / BLOCK_RATE))
            self._windows = np.empty((0, max(FEWEST_BLOCKS, round(WINDOW_SECONDS * rate / self._block)), 10))
        rows = np.vstack([self._pending, np.c_[outputs.dt, batch.gyro, outputs.specific_force, field]])
        length = self._windows.shape[1]
        whole = len(rows) - len(rows) % (length * self._block)
        self._pending = rows[whole:]
        with np.errstate(invalid='ignore', over='ignore'):
            windows = rows[:whole].reshape(-1, length, self._block, 10).mean(axis=2)
        is_whole = (np.abs(windows[..., :7]) < 1e12).all(axis=(1, 2))
        self._windows = np.concatenate([self._windows, windows[is_whole]])
        if len(self._windows) > MOST_WINDOWS:
            order = np.argsort(self._windows[..., 1:4].var(axis=1).sum(axis=1))
            calm = MOST_WINDOWS // 4
            self._windows = self._windows[np.r_[order[:calm], order[calm - MOST_WINDOWS :]]]

    @property
    def windows(self) -> Windows:
        rows = self._windows
        return Windows(rows[..., 0] * self._block, rows[..., 1:4], rows[..., 4:7], rows[..., 7:])
