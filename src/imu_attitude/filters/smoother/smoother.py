"""The passes that smoothing takes over a recording. Each restart of the filter begins a part of its own."""

from collections.abc import Callable, Iterator

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters.adaptive.parameters import SMOOTHING, Parameters
from imu_attitude.filters.estimator import Estimator
from imu_attitude.filters.smoother.journal import Journal
from imu_attitude.filters.smoother.part import smooth_part
from imu_attitude.filters.smoother.record import Hindsight, Record, Rows
from imu_attitude.settings import SettingError, Settings


class Smoother:
    """Run the recording through a new pipeline for each of `passes`, and then through one with `replay`."""

    def __init__(self, parameters: Parameters = SMOOTHING) -> None:
        self._parameters = parameters
        self._running: list[Journal] = []
        self._foreknown: list[tuple[Floats, Hindsight]] = []
        self._records: list[Record] = []

    def passes(self) -> Iterator[Callable[[Settings], Estimator]]:
        """What makes the pipeline's estimators. A faulty gyro or a miswired aid gets a further pass."""
        tuning = self._parameters.smoother
        yield self._record
        self._close()
        if any(record.hindsight != Hindsight() for record in self._records):
            self._foreknown = [(np.empty(0), record.hindsight) for record in self._records]
            yield from self._again()
        if any(record.rows['fault_variance'].max() > tuning.notable_fault**2 for record in self._records):
            self._foreknown = [
                (_foreseen(record.rows, tuning.fault_lead), record.hindsight) for record in self._records
            ]
            yield from self._again()

    def _again(self) -> Iterator[Callable[[Settings], Estimator]]:
        self._records = []
        yield self._record
        self._close()

    def replay(self, settings: Settings) -> Estimator:
        return smooth_part(self._records.pop(0), settings, self._parameters)

    def _record(self, settings: Settings) -> Estimator:
        if settings.filter != 'adaptive' or settings.stateless:
            raise SettingError('smoothing needs the adaptive filter: leave filter and stateless as they are')
        foreknown = self._foreknown.pop(0) if self._foreknown else (np.empty(0), Hindsight())
        self._running.append(Journal(settings, self._parameters, *foreknown))
        return self._running[-1]

    def _close(self) -> None:
        self._records, self._running = [journal.close() for journal in self._running], []


def _foreseen(rows: Rows, lead: float) -> Floats:
    """For each of the filter's intervals: the largest fault variance to come, the less the later it comes."""
    rows = rows[rows['is_cut'] == 0]
    fading = np.cumsum(rows['seconds']) / lead
    logarithms = np.log(rows['fault_variance'] + 1e-30) - fading
    return np.asarray(np.exp(np.maximum.accumulate(logarithms[::-1])[::-1] + fading))
