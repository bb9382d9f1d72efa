"""One pass over a recording, which reduces each sensor's samples to a few numbers for every half second.

Which blocks were still is decided afterwards, when the whole recording can say what still looks like.
"""

import dataclasses
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats, Integers
from imu_attitude.aids import ACCEL
from imu_attitude.pipeline.batch import NO_STAMP, Batch
from imu_attitude.pipeline.correction import gain_of
from imu_attitude.recordings import sample_times
from imu_attitude.settings import Settings

BLOCK_SECONDS = 0.5  # About as long as a knock rings. A block is the nearest power of two samples.
BLOCK_SIZES = (4, 4096)  # Samples: the fewest that have a scatter, and half a second at 8 kHz.
RATE_SAMPLES = 4096  # The size is chosen by the first so many,
LONGEST_STEP = 1.0  # s, among which a gap counts as no more than this.
LONGEST_LAG = 2  # Blocks. Averages up to this long are taken at every sample, and longer ones at every block.
LARGEST_READING = 2.0**31  # In any unit, raw counts included.


@dataclasses.dataclass(frozen=True)
class Blocks:
    """N blocks of one sensor's usable samples: calibrated, and in the unit of the input."""

    size: int  # Samples in each.
    lags: Integers  # (L,) Samples in an average: 1, 2, 4 and so on.
    starts: Floats  # (N,) s, by the stamps.
    longest_steps: Floats  # (N,) s
    places: Floats  # (N,) The IMU message at which each begins, which the two sensors have in common.
    means: Floats  # (N, 3)
    deviations: NDArray[np.float32]  # (N, 3) Of the samples from their block's mean.
    squares: NDArray[np.float32]  # (N, L, 3) Sums of the squared differences of averages that end in each.
    resolution: Floats  # (3,) The least change from one sample to the next; 0 if there was none.
    gain: float  # By how much the calibration changes a reading's size.
    rejected: int  # Samples that were no readings.


def read_blocks(batches: Iterable[Batch], settings: Settings, skip: float = 0.0) -> tuple[Blocks, Blocks]:
    """The gyro's and the accelerometer's, each at its own rate, without the first `skip` seconds."""
    gyro = _Reducer(settings.gyro_offset, settings.gyro_matrix)
    accel = _Reducer(settings.accel_bias, settings.accel_matrix)
    count, origin, first_place = 0, None, np.inf if skip else 0.0
    for batch in batches:
        stamps = sample_times(batch)
        places = count + np.arange(len(stamps), dtype=float)
        if origin is None:
            origin = int(stamps[np.argmax(stamps != NO_STAMP)])
        times = places * settings.constant_dt if settings.constant_dt else _seconds(stamps, origin)
        first_place = min(first_place, places[times >= skip].min(initial=np.inf))
        streams = [(gyro, times, places, batch.gyro), (accel, times, places, batch.accel)]
        if (readings := batch.aids.get(ACCEL)) is not None:
            beside = np.minimum(readings.before, len(stamps) - 1)
            is_stamped = (readings.stamps != 0) & (not settings.constant_dt)
            own = np.where(is_stamped, _seconds(readings.stamps, origin), times[beside])
            streams[1] = (accel, own, places[beside], readings.values)
        for reducer, *columns in streams:
            rows = np.column_stack(columns)[columns[1] >= first_place]
            if reducer is accel:
                rows[~rows[:, 2:].any(axis=1)] = np.nan  # Drivers send zeros for no reading.
            reducer.add(rows)
        count += len(stamps)
    return gyro.finish(), accel.finish()


def _seconds(stamps: Integers, origin: int) -> Floats:
    return np.where(stamps == NO_STAMP, np.nan, (stamps - origin) * 1e-9)


class _Reducer:
    def __init__(self, offset: tuple[float, ...], matrix: tuple[float, ...]) -> None:
        self._offset, self._matrix = np.array(offset), np.reshape(matrix, (3, 3))
        self._size = 0
        self._pending = np.empty((0, 5))
        self._history = np.empty((3, 0))  # The samples before those, as far as the longest lag reaches.
        self._records = bytearray()  # Grows in place, which an array does not.
        self._resolution = np.full(3, np.inf)
        self._rejected = 0

    def add(self, rows: Floats) -> None:
        """Take rows of time, place and the three axes."""
        usable = np.isfinite(rows[:, 0]) & (np.abs(rows[:, 2:]) < LARGEST_READING).all(axis=1)
        self._rejected += len(rows) - int(usable.sum())
        self._pending = np.vstack([self._pending, rows[usable]])
        if self._size or len(self._pending) >= RATE_SAMPLES:
            self._reduce()

    def finish(self) -> Blocks:
        self._reduce()
        records = np.frombuffer(self._records, self._layout)
        resolution = np.where(np.isfinite(self._resolution), self._resolution, 0.0)
        return Blocks(
            size=self._size,
            lags=self._lags,
            **{name: records[name] for name in self._layout.names or ()},
            resolution=np.sqrt(self._matrix**2 @ resolution**2),
            gain=gain_of(self._matrix.ravel().tolist()),
            rejected=self._rejected,
        )

    def _choose_size(self) -> None:
        steps = np.clip(np.diff(self._pending[:, 0]), 0.0, LONGEST_STEP)
        rate = len(steps) / steps.sum() if steps.any() else 0.0
        self._size = 2 ** round(np.log2(np.clip(BLOCK_SECONDS * rate, *BLOCK_SIZES)))
        self._lags = 2 ** np.arange((LONGEST_LAG * self._size).bit_length())
        self._layout = np.dtype(
            [
                *((name, 'f8') for name in ('starts', 'longest_steps', 'places')),
                ('means', 'f8', 3),
                ('deviations', 'f4', 3),
                ('squares', 'f4', (len(self._lags), 3)),
            ],
            align=True,
        )

    def _reduce(self) -> None:
        if not self._size:
            self._choose_size()
        count = len(self._pending) // self._size
        if not count:
            return
        rows, self._pending = np.split(self._pending, [count * self._size])
        raw = np.ascontiguousarray(rows[:, 2:].T)
        changes = np.abs(np.diff(raw))
        self._resolution = np.minimum(self._resolution, np.where(changes > 0, changes, np.inf).min(axis=1))
        values = self._matrix @ (raw - self._offset[:, None])
        times, blocks = rows[:, 0].reshape(count, -1), values.reshape(3, count, -1)
        records = np.zeros(count, self._layout)
        records['starts'], records['places'] = times[:, 0], rows[:: self._size, 1]
        records['longest_steps'] = np.diff(times).max(axis=1)
        records['means'], records['deviations'] = blocks.mean(axis=2).T, (blocks - blocks[..., :1]).std(2).T
        records['squares'] = self._squares(values)
        self._records += records.tobytes()

    def _squares(self, values: Floats) -> Floats:
        """(blocks, lags, 3) for (3, samples)."""
        new = values.shape[1]
        sums = np.hstack([self._history, values])  # Of `lag` samples, from each sample on.
        self._history = sums[:, -2 * self._lags[-1] :]
        squares = []
        for lag in self._lags:
            differences = np.zeros((3, new))
            ending_here = (sums[:, lag:] - sums[:, :-lag])[:, -new:]
            differences[:, new - ending_here.shape[1] :] = ending_here
            squares.append((differences**2).reshape(3, -1, self._size).sum(axis=2) / lag**2)
            sums = sums[:, lag:] + sums[:, :-lag]
        return np.transpose(squares, (2, 0, 1))
