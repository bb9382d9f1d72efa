"""What is kept of a run for its plot."""

import numpy as np
import pytest

from imu_attitude.analysis.timeline import MOST_ROWS, Timeline
from imu_attitude.pipeline.batch import FAULT
from support.streams import Run, nanoseconds, times


def test_a_long_run_is_thinned_evenly_and_keeps_its_one_fault():
    t, timeline, run = times(500), Timeline(), Run([])
    gyro = np.zeros((len(t), 3))
    gyro[33333] = np.nan
    for part in np.array_split(np.arange(len(t)), [1, 7000, 7001, 20003, 33332, 33334]):
        timeline.add(nanoseconds(t[part]), run.feed(t[part], gyro[part]).out)
    seconds = timeline.rows['seconds']
    assert MOST_ROWS / 2 < len(seconds) <= MOST_ROWS
    assert np.ptp(np.diff(seconds)) < 1e-6
    assert seconds[timeline.rows['flags'] & FAULT > 0] == pytest.approx([333.33], abs=0.2)
