"""Asks the filter's detector when the sensor was at rest, during the one pass over the recording."""

from collections.abc import Iterable, Iterator

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Booleans, Floats
from imu_attitude.aids import ACCEL
from imu_attitude.analysis.noise.blocks import LARGEST_READING, Blocks
from imu_attitude.analysis.stillness import BLOCK_SECONDS, FEWEST_IN_BLOCK
from imu_attitude.filters.adaptive.motion.survey import Survey
from imu_attitude.filters.adaptive.parameters import SURVEY
from imu_attitude.pipeline.batch import Batch
from imu_attitude.recordings import sample_times
from imu_attitude.settings import Settings

USUAL_PERIOD = 0.01  # s, if the first stamps do not show it.


class RestWatch:
    def __init__(self, settings: Settings) -> None:
        self._survey = Survey(SURVEY, [0.0, 0.0, 0.0])
        self._gyro_unit = np.radians(1.0) if settings.gyro_unit == 'deg/s' else 1.0
        self._dt = settings.constant_dt
        self._size = 0  # Samples in one of the survey's blocks.
        self._pending = np.empty((0, 6))

    def watch(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Gives the same batches."""
        for batch in batches:
            self._add(batch)
            yield batch

    def at_rest(self, blocks: Blocks) -> Booleans:
        """For each block, by its first sample."""
        rests = np.r_[self._survey.rests(), False]
        return np.asarray(rests[np.minimum(blocks.places // max(1, self._size), len(rests) - 1).astype(int)])

    def _add(self, batch: Batch) -> None:
        samples = np.hstack([batch.gyro * self._gyro_unit, _forces(batch)])
        self._pending = np.vstack([self._pending, samples])
        if not self._dt:
            steps = np.clip(np.diff(sample_times(batch)) * 1e-9, 0.0, BLOCK_SECONDS)
            self._dt = float(steps.mean()) if steps.any() else USUAL_PERIOD
        self._size = max(FEWEST_IN_BLOCK, round(BLOCK_SECONDS / self._dt))
        whole = len(self._pending) // self._size * self._size
        blocks, self._pending = self._pending[:whole].reshape(-1, self._size, 6), self._pending[whole:]
        # A frozen sensor would pass for the quietest rest of all.
        is_usable = (np.abs(blocks) < LARGEST_READING).all(axis=(1, 2))
        is_usable &= (blocks != blocks[:, :1]).any(axis=1).reshape(-1, 2, 3).any(axis=2).all(axis=1)
        sizes = np.linalg.norm(blocks[is_usable, 0, 3:], axis=1)
        if len(sizes) and np.median(sizes) < np.sqrt(STANDARD_GRAVITY):  # Nearer to 1 g than to 9.81 m/s².
            blocks[..., 3:] *= STANDARD_GRAVITY
        for block, usable in zip(blocks, is_usable.tolist(), strict=True):
            if usable:
                self._survey.add(self._dt, block, 1.0)
            else:
                self._survey.skip()


def _forces(batch: Batch) -> Floats:
    """At each sample. A separate accelerometer's reading is held until its next."""
    readings = batch.aids.get(ACCEL)
    if readings is None or not len(readings.before):
        return batch.accel
    latest = np.searchsorted(readings.before, np.arange(len(batch.gyro)), side='right') - 1
    return np.asarray(readings.values[np.maximum(latest, 0)])
