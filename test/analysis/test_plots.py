from xml.etree import ElementTree

import numpy as np
import pytest

from analysis.commands import as_csv, command, sweep
from imu_attitude.analysis.timeline import MOST_ROWS, Timeline
from imu_attitude.pipeline.batch import FAULT
from support.streams import Run, nanoseconds, times


@pytest.mark.parametrize(
    ('arguments', 'suffix', 'start'),
    [(['check'], 'png', b'\x89PNG'), (['calibrate', '-o', 'out.yaml'], 'pdf', b'%PDF')],
)
def test_each_format(tmp_path, monkeypatch, arguments, suffix, start):
    monkeypatch.chdir(tmp_path)
    assert command(*arguments, as_csv(tmp_path, sweep()), '--plot', f'plot.{suffix}').code == 0
    assert (tmp_path / f'plot.{suffix}').read_bytes().startswith(start)


def test_a_name_stays_text(tmp_path):
    path = as_csv(tmp_path, sweep()).rename(tmp_path / '$\\frac{$<a>--\x1b[2J字.csv')
    done = command('check', path, '--plot', tmp_path / 'plot.svg')
    assert (done.code, done.err) == (0, '')
    assert '\x1b' not in done.out
    assert ElementTree.parse(tmp_path / 'plot.svg').getroot().tag.endswith('svg')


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
