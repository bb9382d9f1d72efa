"""Accuracy on the real trials must not get worse, and the benchmark must read what it says it reads."""

import collections

import numpy as np
import pytest

import accuracy
from accuracy_peers import OURS, run_ours
from accuracy_trials import read_trials

from .scenario import simulated

# Mean RMS errors in degrees. Lower one when it improves.
BEST_SO_FAR = {
    'blackbird tilt': 1.133,
    'broad tilt': 0.590,
    'broad total, with magnetometer': 1.68,
    'euroc tilt': 1.023,
    'icub tilt': 1.252,
    'kitti tilt': 2.250,
    'kitti tilt, ground': 0.568,
    'kitti tilt, ground + speed': 0.156,
    'nanobench tilt': 4.035,
    'tumvi tilt': 0.573,
    'tyrex tilt': 1.598,
}
SLACK = 1.02  # For another compiler's or another machine's rounding.


@pytest.fixture(scope='module')
def trials(shared):
    return list(read_trials(shared / 'trials'))


def test_no_data_set_gets_worse(trials):
    errors = collections.defaultdict(list)
    for trial in trials:
        for label, row in accuracy.measure(trial, {OURS: run_ours}).items():
            errors[label].append(row[OURS])
    assert errors.keys() == BEST_SO_FAR.keys()
    means = {label: np.mean(values) for label, values in errors.items()}
    assert {label: mean for label, mean in means.items() if not mean <= SLACK * BEST_SO_FAR[label]} == {}


@pytest.mark.parametrize('group', ['broad', 'euroc', 'tumvi'])
def test_the_reported_sigma_fits_the_error_where_the_truth_is_good(trials, group):
    sigma = np.mean([accuracy.reported_sigma(trial) for trial in trials if trial.group == group])
    assert 0.5 < BEST_SO_FAR[f'{group} tilt'] / sigma < 2


@pytest.mark.parametrize('suffix', ['.mat', '.hdf5'])
def test_the_benchmark_reads_broads_formats(suffix, tmp_path, capsys):
    import h5py
    from scipy.io import savemat

    scenario = simulated('tumble', 20, rate=2000 / 7)
    scenario.truth[3000:3100] = np.nan
    arrays = {
        'imu_gyr': scenario.gyro,
        'imu_acc': scenario.accel,
        'imu_mag': scenario.field * 1e6,
        'opt_quat': scenario.truth,
        'movement': scenario.during(5),
    }
    path = tmp_path / f'01_undisturbed{suffix}'
    if suffix == '.mat':
        savemat(path, {**arrays, 'sampling_rate': 2000 / 7}, oned_as='column')
    else:
        with h5py.File(path, 'w') as file:
            file.update(arrays)
            file.attrs['sampling_rate'] = 2000 / 7

    accuracy.main([str(tmp_path), '--plot', str(tmp_path / 'errors.png')])
    row = next(line for line in capsys.readouterr().out.splitlines() if 'broad total' in line)
    # Every filter has its units and its frame right.
    assert all(0 < float(cell) < 5 for cell in row.split('|')[3:7])
    assert (tmp_path / 'errors.png').stat().st_size > 0


@pytest.mark.parametrize(
    ('name', 'message'), [('notes.txt', 'has no .npz'), ('broad_1.npz', 'is not a trial')]
)
def test_the_benchmark_names_what_it_cannot_read(name, message, tmp_path):
    (tmp_path / name).write_text('not a recording')
    with pytest.raises(SystemExit, match=message):
        accuracy.main([str(tmp_path)])
