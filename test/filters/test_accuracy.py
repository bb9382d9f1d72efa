"""Accuracy on the real trials must not get worse, and the benchmark must read what it says it reads."""

import numpy as np
import pytest

import accuracy
import accuracy_extras
from accuracy_peers import OURS, run_ours
from accuracy_trials import read_trials

from .scenario import simulated

# Mean RMS errors in degrees. Lower one when it improves.
BEST_SO_FAR = {
    'blackbird drift': 12.081,
    'blackbird tilt': 0.981,
    'broad drift': 3.663,
    'broad tilt': 0.600,
    'broad total, with magnetometer': 1.700,
    'comma drift': 59.559,
    'comma drift, ground': 58.501,
    'comma tilt': 2.948,
    'comma tilt, ground': 3.032,
    'comma tilt, ground + speed': 0.831,
    'copter drift': 53.503,
    'copter drift, with magnetometer': 15.831,
    'copter tilt': 1.356,
    'euroc drift': 1.166,
    'euroc tilt': 1.028,
    'fetch drift': 11.888,
    'fetch drift, ground': 11.892,
    'fetch tilt': 1.011,
    'fetch tilt, ground': 0.799,
    'husky drift': 0.772,
    'husky drift, ground': 0.936,
    'husky tilt': 0.401,
    'husky tilt, ground': 0.356,
    'husky tilt, ground + speed': 0.290,
    'icub drift': 0.478,
    'icub tilt': 1.272,
    'kitti drift': 0.520,
    'kitti drift, ground': 0.345,
    'kitti tilt': 1.719,
    'kitti tilt, ground': 0.662,
    'kitti tilt, ground + speed': 0.124,
    'nanobench drift': 1.327,
    'nanobench tilt': 4.532,
    'phantom drift': 9.645,
    'phantom tilt': 2.914,
    'pixquad drift': 3.130,
    'pixquad drift, with magnetometer': 5.914,
    'pixquad tilt': 0.767,
    'plane drift': 6.469,
    'plane drift, with magnetometer': 11.641,
    'plane tilt': 2.007,
    'rov tilt': 1.691,
    'tumvi drift': 1.049,
    'tumvi tilt': 0.469,
    'turtlebot drift': 0.402,
    'turtlebot drift, ground': 0.403,
    'turtlebot tilt': 0.837,
    'turtlebot tilt, ground': 0.818,
    'turtlebot tilt, ground + speed': 0.733,
    'tyrex drift': 9.833,
    'tyrex drift, with magnetometer': 12.631,
    'tyrex tilt': 1.597,
}
SMOOTHED = {
    'blackbird tilt': 0.931,
    'broad tilt': 0.535,
    'broad total': 1.534,
    'comma tilt': 0.827,
    'copter tilt': 1.047,
    'euroc tilt': 0.727,
    'fetch tilt': 0.439,
    'husky tilt': 0.342,
    'icub tilt': 0.909,
    'kitti tilt': 0.817,
    'nanobench tilt': 2.449,
    'phantom tilt': 1.418,
    'pixquad tilt': 0.834,
    'plane tilt': 0.882,
    'rov tilt': 0.500,
    'tumvi tilt': 0.397,
    'turtlebot tilt': 0.526,
    'tyrex tilt': 1.476,
}
AIDED = {  # Tilt, and true heading.
    'heading, comma': (1.894, 0.134),
    'heading, fetch': (0.687, 0.838),
    'heading, husky': (0.387, 0.507),
    'heading, kitti': (1.173, 0.301),
    'heading, turtlebot': (0.864, 0.487),
    'velocity, comma': (0.258, 1.312),
    'velocity, copter': (0.695, 5.048),
    'velocity, euroc': (0.517, 0.847),
    'velocity, kitti': (0.148, 0.642),
    'velocity, plane': (0.659, 1.036),
}
SLACK = 1.02  # For another compiler's or another machine's rounding.


@pytest.fixture(scope='module')
def trials(shared):
    return [trial for name in ('trials', 'robots', 'vehicles') for trial in read_trials(shared / name)]


def live(trial):
    return {label: row[OURS] for label, row in accuracy.measure(trial, {OURS: run_ours}).items()}


def smoothed(trial):
    return accuracy_extras.smoothing(trial, peers=False)


@pytest.mark.parametrize(
    ('measure', 'best'), [(live, BEST_SO_FAR), (smoothed, SMOOTHED), (accuracy_extras.aiding, AIDED)]
)
def test_no_data_set_gets_worse(trials, measure, best):
    means = accuracy_extras.means(measure, trials)
    assert means.keys() == best.keys()
    assert {key: mean for key, mean in means.items() if not np.all(mean <= SLACK * np.array(best[key]))} == {}


@pytest.mark.parametrize('group', ['broad', 'comma', 'euroc', 'husky', 'kitti', 'tumvi'])
def test_the_reported_sigma_fits_the_error_where_the_truth_is_good(trials, group):
    chosen = [trial for trial in trials if trial.group == group]
    error = np.mean([accuracy.tilt_error(run_ours(trial.t, trial.gyr, trial.acc), trial) for trial in chosen])
    assert 0.5 < error / np.mean([accuracy.reported_sigma(trial) for trial in chosen]) < 2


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
