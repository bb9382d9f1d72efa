"""The passes that smoothing takes over a recording. Each restart of the filter begins a part of its own."""

from collections.abc import Callable, Iterator

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters.adaptive.estimator import AdaptiveEstimator
from imu_attitude.filters.adaptive.record import Record, Rows
from imu_attitude.filters.estimator import Estimator
from imu_attitude.filters.smoother.part import smooth_part
from imu_attitude.settings import SettingError, Settings

# The filter notices a gyro's faults only seconds after they begin. Past these rad it is worth another run,
# knowing of them from these seconds before.
NOTABLE_FAULT = 0.02
FAULT_LEAD = 5.0


class Smoother:
    """Run the recording through a new pipeline for each of `passes`, and then through one with `replay`."""

    def __init__(self) -> None:
        self._running: list[AdaptiveEstimator] = []
        self._faults: list[Floats] = []
        self._records: list[Record] = []

    def passes(self) -> Iterator[Callable[[Settings], Estimator]]:
        """What makes the pipeline's estimators, for one pass or two."""
        yield self._record
        self._close()
        if any(rows['fault_variance'].max() > NOTABLE_FAULT**2 for rows, _, _ in self._records):
            self._faults, self._records = [_foreseen(rows) for rows, _, _ in self._records], []
            yield self._record
            self._close()

    def replay(self, settings: Settings) -> Estimator:
        return smooth_part(self._records.pop(0), settings)

    def _record(self, settings: Settings) -> Estimator:
        if settings.filter != 'adaptive' or settings.stateless:
            raise SettingError('smoothing needs the adaptive filter: leave filter and stateless as they are')
        self._running.append(AdaptiveEstimator(settings))
        self._running[-1].keep_journal(self._faults.pop(0) if self._faults else np.empty(0))
        return self._running[-1]

    def _close(self) -> None:
        self._records, self._running = [estimator.close_journal() for estimator in self._running], []


def _foreseen(rows: Rows) -> Floats:
    """For each of the filter's intervals: the largest fault variance to come, the less the later it comes."""
    rows = rows[rows['is_cut'] == 0]
    fading = np.cumsum(rows['seconds']) / FAULT_LEAD
    logarithms = np.log(rows['fault_variance'] + 1e-30) - fading
    return np.asarray(np.exp(np.maximum.accumulate(logarithms[::-1])[::-1] + fading))
