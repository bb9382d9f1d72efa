"""A run of any length, thinned to what a picture can show."""

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.pipeline.batch import Outputs

MOST_ROWS = 6000
LONGEST_PAUSE = 600.0  # s. A longer step, or one back, is a clock jump, and takes no room on the time axis.

ROW = np.dtype(
    [
        ('seconds', float),
        ('orientation', float, 4),
        ('covariance', float, (3, 3)),
        ('gyro_bias', float, 3),
        ('reference', float, 4),
        ('flags', np.uint8),
    ]
)


class Timeline:
    """Keeps every nth estimate, doubling n as it fills. A row has the flags of all that it stands for."""

    def __init__(self) -> None:
        self.rows = np.zeros(0, ROW)
        self._stride = 1
        self._samples = 0
        self._last_stamp: int | None = None
        self._seconds = 0.0

    def add(self, stamps: Integers, outputs: Outputs, reference: Floats | None = None) -> None:
        """Take a batch's times in ns, its outputs with motion, and any reference at those times."""
        seconds = self._advance(stamps, outputs.dt)
        kept = np.arange(-self._samples % self._stride, len(stamps), self._stride)
        self._samples += len(stamps)
        if len(self.rows):
            leading = outputs.flags[: kept[0] if len(kept) else None]
            self.rows['flags'][-1] |= np.bitwise_or.reduce(leading)
        if not len(kept):
            return
        rows = np.zeros(len(kept), ROW)
        rows['seconds'] = seconds[kept]
        rows['reference'] = np.nan if reference is None else reference[kept]
        rows['flags'] = np.bitwise_or.reduceat(outputs.flags, kept)
        for name in ('orientation', 'covariance', 'gyro_bias'):
            rows[name] = getattr(outputs, name)[kept]
        self.rows = np.concatenate([self.rows, rows])
        while len(self.rows) > MOST_ROWS:
            flags = np.bitwise_or.reduceat(self.rows['flags'], np.arange(0, len(self.rows), 2))
            self.rows = self.rows[::2].copy()
            self.rows['flags'] = flags
            self._stride *= 2

    def _advance(self, stamps: Integers, dt: Floats) -> Floats:
        steps = np.diff(stamps, prepend=stamps[0] if self._last_stamp is None else self._last_stamp) * 1e-9
        is_pause = (steps > dt + 1.0) & (steps < LONGEST_PAUSE)
        seconds: Floats = self._seconds + np.cumsum(np.where(is_pause, steps, dt))
        self._last_stamp, self._seconds = int(stamps[-1]), float(seconds[-1])
        return seconds
