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
    'blackbird drift': 12.138,
    'blackbird tilt': 0.999,
    'broad drift': 3.674,
    'broad tilt': 0.600,
    'broad total, with magnetometer': 1.699,
    'comma drift': 59.558,
    'comma drift, ground': 58.497,
    'comma tilt': 2.900,
    'comma tilt, ground': 2.939,
    'comma tilt, ground + speed': 0.820,
    'euroc drift': 1.562,
    'euroc tilt': 1.080,
    'fetch drift': 11.885,
    'fetch drift, ground': 11.894,
    'fetch tilt': 1.008,
    'fetch tilt, ground': 0.776,
    'husky drift': 0.790,
    'husky drift, ground': 1.291,
    'husky tilt': 0.405,
    'husky tilt, ground': 0.393,
    'husky tilt, ground + speed': 0.290,
    'icub drift': 0.463,
    'icub tilt': 1.272,
    'kitti drift': 0.541,
    'kitti drift, ground': 0.526,
    'kitti tilt': 1.667,
    'kitti tilt, ground': 0.430,
    'kitti tilt, ground + speed': 0.163,
    'nanobench drift': 1.739,
    'nanobench tilt': 4.305,
    'phantom drift': 9.744,
    'phantom tilt': 2.950,
    'tumvi drift': 1.020,
    'tumvi tilt': 0.523,
    'tyrex drift': 9.709,
    'tyrex tilt': 1.595,
}
SLACK = 1.02  # For another compiler's or another machine's rounding.


@pytest.fixture(scope='module')
def trials(shared):
    return [*read_trials(shared / 'trials'), *read_trials(shared / 'robots')]


def test_no_data_set_gets_worse(trials):
    errors = collections.defaultdict(list)
    for trial in trials:
        for label, row in accuracy.measure(trial, {OURS: run_ours}).items():
            errors[label].append(row[OURS])
    assert errors.keys() == BEST_SO_FAR.keys()
    means = {label: np.mean(values) for label, values in errors.items()}
    assert {label: mean for label, mean in means.items() if not mean <= SLACK * BEST_SO_FAR[label]} == {}


@pytest.mark.parametrize('group', ['broad', 'comma', 'euroc', 'husky', 'kitti', 'tumvi'])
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
    assert all(0 < float(cell) < 5 for cell in row.split('|')[3:8])
    assert (tmp_path / 'errors.png').stat().st_size > 0


@pytest.mark.parametrize(
    ('name', 'message'), [('notes.txt', 'has no .npz'), ('broad_1.npz', 'is not a trial')]
)
def test_the_benchmark_names_what_it_cannot_read(name, message, tmp_path):
    (tmp_path / name).write_text('not a recording')
    with pytest.raises(SystemExit, match=message):
        accuracy.main([str(tmp_path)])
