"""The program that fits the tuning values."""

import numpy as np
import pytest

import fit
from accuracy_trials import read_trials
from imu_attitude.filters.adaptive.parameters import LIVE

from .scenario import simulated


@pytest.fixture
def folder(tmp_path):
    for seed in range(4):
        run = simulated('tumble', 20, 50, seed=seed)
        arrays = {'t': run.t, 'gyr': run.gyro, 'acc': run.accel, 'ref': run.truth, 'mask': run.during(5)}
        np.savez(tmp_path / f'made_{seed}.npz', **arrays)
    return tmp_path


@pytest.mark.parametrize('smooths', [False, True])
def test_a_spoilt_value_is_fitted_back_and_that_holds_on_the_trials_kept_aside(folder, smooths):
    fitted, aside = fit.split(read_trials(folder))
    assert [trial.name for trial in aside] == ['made_1']
    start = fit.values_of(LIVE) | {'sensor.gyro_noise': 0.1}
    found = fit.fit(fitted, start, ['sensor.gyro_noise'], smooths, 30)
    assert [name for name in start if found[name] != start[name]] == ['sensor.gyro_noise']
    assert fit.mean_error(aside, found, smooths) < 0.7 * fit.mean_error(aside, start, smooths)


def test_it_prints_the_values_and_both_errors(folder, capsys):
    fit.main([str(folder), '--names', 'tilt_rate.*', '--evaluations', '6'])
    printed = capsys.readouterr().out
    assert '| tilt_rate.slope | 0.05 |' in printed
    assert '| Kept aside | 1 |' in printed
    with pytest.raises(SystemExit, match='no value is called tilt'):
        fit.main([str(folder), '--names', 'tilt'])
