"""What `calibrate` states and writes can be trusted, whatever the recording's troubles."""

import json
import types

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.rigs import EDGES, NUISANCES, SIX_FACES, held, polled, rows_of, troubled
from analysis.test_calibration import BIAS, OFFSET, SCALES, G, calibrate, matrix, written
from imu_attitude.analysis.calibration.regression import Regression
from imu_attitude.analysis.remedies import BASIC_FAULTS
from support.commands import command, report

# Two quarter turns about each axis, while that axis is level.
QUARTER_TURNS = [
    (0, 0, 0),
    (90, 0, 0),
    (0, 0, 0),
    (0, 90, 0),
    (0, 0, 0),
    (0, -90, 0),
    (180, 0, 0),
    (270, 0, 0),
]
ABOUT_Z = [(90, 0, 0), (90, 80, 0), (90, 0, 0)]


def table(path):
    rows = np.loadtxt(path, delimiter=',', skiprows=1)
    return types.SimpleNamespace(t=rows[:, 0], gyro=rows[:, 1:4], accel=rows[:, 4:7])


def test_leaving_a_group_out_agrees_with_fitting_again():
    random = np.random.default_rng(0)
    jacobian, observed = random.normal(size=(7, 2, 4)), random.normal(size=(7, 2))
    prior = random.normal(size=4), np.cov(random.normal(size=(4, 9)))
    fit = Regression(jacobian, observed, *prior)
    refits = [Regression(np.delete(jacobian, k, 0), np.delete(observed, k, 0), *prior) for k in range(7)]
    for k, (refit, residuals, information) in enumerate(zip(refits, *fit.held_out(), strict=True)):
        assert_allclose(residuals, observed[k] - jacobian[k] @ refit.values)
        assert_allclose(
            np.linalg.inv(information), np.eye(2) + jacobian[k] @ refit.covariance @ jacobian[k].T
        )
    moves = [refit.values - fit.values for refit in refits]
    assert_allclose(fit.jackknife_stddev(), np.linalg.norm(moves, axis=0))


def test_cross_validation_keeps_a_real_term_and_refuses_one_that_the_groups_disagree_on():
    jacobian = np.tile(np.eye(2), (4, 1, 1))
    observed = np.array([[5.0, 12.0], [6.0, -1.0], [4.0, -1.0], [5.0, -1.0]])
    fit = Regression(jacobian, observed, np.zeros(2), 100 * np.eye(2))
    assert fit.values[1] > 4 * fit.stddev[1]
    assert fit.predicts_better_with(0) and not fit.predicts_better_with(1)


@pytest.mark.parametrize('seed', range(len(NUISANCES)))
def test_stated_errors_cover_the_real_ones_and_no_correction_does_harm(tmp_path, seed):
    nuisances = NUISANCES[seed], NUISANCES[seed - 3], NUISANCES[seed - 5]
    data, truth = troubled(seed, nuisances, gyro_error=0.02 * (seed % 2))
    corrections = calibrate(tmp_path, data)['corrections']
    assert all(corrections['accel_offset']['needed'])
    for name, true in truth.items():
        value, stddev, needed = (
            np.array(corrections[name][key], float) for key in ('value', 'stddev', 'needed')
        )
        assert not np.any(np.abs(value - true) > 3 * stddev), name
        if needed.any():
            assert np.linalg.norm(np.where(needed, value, 0) - true) < np.linalg.norm(true), name


@pytest.mark.parametrize('axis', range(3))
def test_a_real_scale_error_is_found_through_jittered_stamps(tmp_path, axis):
    gain = np.diag(1 + 0.02 * np.eye(3)[axis])
    data = polled(held(QUARTER_TURNS + ABOUT_Z, wobble=4, rate=100, gyro_gain=gain, seed=axis), 0.00512)
    assert_allclose(
        matrix(calibrate(tmp_path, data)['parameters'], 'gyro_matrix') @ gain, np.eye(3), atol=0.002
    )


@pytest.mark.parametrize('turns', [1, 2])
def test_one_spoilt_turn_gives_no_scale(tmp_path, turns):
    data = held(ABOUT_Z[: turns + 1] + SIX_FACES[2:4] * 2)
    data.gyro[data.t < 5] *= 1.03
    assert 'gyro_matrix' not in calibrate(tmp_path, data)['parameters']


def test_a_knock_that_the_pipeline_takes_for_a_spike_at_first_is_integrated(tmp_path):
    data = held(QUARTER_TURNS + ABOUT_Z, rate=100)
    for row in np.searchsorted(data.t, np.arange(3.5, 50, 5)):  # The turn gets ahead, and then falls back.
        knock = 2.5 * data.gyro[row] / np.linalg.norm(data.gyro[row])
        data.gyro[row : row + 2] += knock
        data.gyro[row + 2 : row + 22] -= knock / 10
    found = calibrate(tmp_path, data)
    assert 'gyro_matrix' not in found['parameters']
    assert_allclose(np.array(found['corrections']['gyro_scale']['value'], float), 0, atol=0.003)


@pytest.mark.parametrize('shift', range(3))
@pytest.mark.parametrize('gain', [1.0, 1.03])
def test_a_real_gyro_gets_its_true_scale(shared, tmp_path, shift, gain):
    data = table(shared / 'field/sixteen_poses.csv')
    data.gyro, data.accel = np.roll(data.gyro * [1, 1, gain], shift, 1), np.roll(data.accel, shift, 1)
    found, axis = calibrate(tmp_path, data), (2 + shift) % 3
    assert matrix(found['parameters'], 'gyro_matrix')[axis, axis] * gain == pytest.approx(1.002, abs=0.005)
    scale = found['corrections']['gyro_scale']
    assert abs(1 + scale['value'][axis] - 1.002 / gain) < 2 * scale['stddev'][axis]


def joined(pieces, rate, gap):
    """One recording from several, with `gap` seconds between them. With None, each starts at zero."""
    times = [np.arange(len(piece.t)) / rate for piece in pieces]
    starts = np.cumsum([0, *(0 if gap is None else len(t) / rate + gap for t in times[:-1])])
    return types.SimpleNamespace(
        t=np.concatenate([t + start for t, start in zip(times, starts, strict=True)]),
        gyro=np.vstack([piece.gyro for piece in pieces]),
        accel=np.vstack([piece.accel for piece in pieces]),
    )


@pytest.mark.parametrize('seed', range(4))
def test_neither_the_order_of_the_poses_nor_missing_turns_change_the_accelerometer(tmp_path, seed):
    random = np.random.default_rng(seed)
    is_in_hand = seed > 1
    rate, poses = int(random.choice([25, 100, 205])), SIX_FACES + EDGES * (seed % 2)
    offset, gain = random.normal(0, 0.4, 3), np.diag(random.normal(1, 0.02, 3))
    errors = {'offset': offset, 'accel_gain': gain, 'bias': random.normal(0, 0.01, 3)}
    data = held(poses, hold=4, slop=2, tremor=0.5 * is_in_hand, rate=rate, seed=seed, **errors)
    whole = calibrate(tmp_path, data)['parameters']
    assert_allclose(whole['accel_bias'], offset, atol=0.01)
    pieces = [
        rows_of(data, (data.t // 6 == k) & (data.t % 6 < random.uniform(3, 4))) for k in range(len(poses))
    ]
    for gap in (0.0, 0.4, 30.0, None):
        found = calibrate(tmp_path, joined([pieces[k] for k in random.permutation(len(poses))], rate, gap))
        assert 'gyro_matrix' not in found['parameters']
        assert_allclose(found['parameters']['accel_bias'], whole['accel_bias'], atol=0.005)
        assert_allclose(found['parameters']['accel_matrix'], whole['accel_matrix'], atol=5e-4)
        warnings = {code for code, each in found['findings'].items() if each['level'] != 'note'}
        assert warnings == ({'never_still'} if is_in_hand else set())
        assert 'turns_not_recorded' in found['findings']


def test_real_poses_without_their_turns_give_the_offset(shared, tmp_path):
    found = calibrate(tmp_path, table(shared / 'field/six_poses_no_turns.csv'))
    assert_allclose(found['parameters']['accel_bias'], (-0.029, -0.231, -0.139), atol=0.005)


def assert_the_advice_is_the_file(found, source, params):
    for finding in found['findings'].values():
        assert finding['level'] != 'error'
        assert finding['fix'].items() <= found['parameters'].items()
        assert finding['code'] not in BASIC_FAULTS or 'has these settings' in finding['message']
        assert 'imu-attitude calibrate' not in finding['message']
    assert not set(BASIC_FAULTS) & set(report('check', source, '--params', params)['findings'])
    assert command('run', source, '--params', params, '-o', params.with_suffix('.csv')).code == 0


UNITS = {
    'SI': lambda gyro, accel: (gyro, accel),
    'deg/s and g': lambda gyro, accel: (np.degrees(gyro), accel / G),
    'wrong ranges': lambda gyro, accel: (gyro / 2, accel * 2),
    'signed counts': lambda gyro, accel: ((np.degrees(gyro) * 65.5).round(), (accel / G * 8192).round()),
    'unsigned counts': lambda gyro, accel: (
        (np.degrees(gyro) * 32.8).round() + 32768,
        (accel / G * 4096).round() + 32768,
    ),
}


@pytest.mark.parametrize('unit', UNITS)
def test_the_file_cures_the_units_and_no_finding_says_otherwise(tmp_path, unit):
    data = held(SIX_FACES + EDGES, offset=OFFSET / 4, accel_gain=SCALES, bias=BIAS / 10)
    true = (data.accel - OFFSET / 4) @ np.linalg.inv(SCALES)
    data.gyro, data.accel = UNITS[unit](data.gyro, data.accel)
    found = calibrate(tmp_path, data)
    assert_the_advice_is_the_file(found, written(tmp_path, data), tmp_path / 'out.yaml')
    parameters = found['parameters']
    force = (data.accel - parameters['accel_bias']) @ matrix(parameters, 'accel_matrix').T
    assert_allclose(force * (G if parameters.get('accel_unit') == 'g' else 1), true, atol=0.02)


@pytest.mark.parametrize('is_checked_first', [False, True])
def test_real_unsigned_counts_are_calibrated(shared, tmp_path, is_checked_first):
    source = shared / 'field/unsigned_counts.csv'
    given = report('check', source)['parameters'] if is_checked_first else {}
    options = [word for name, value in given.items() for word in ('--set', f'{name}={json.dumps(value)}')]
    found = report('calibrate', source, '-o', tmp_path / 'out.yaml', *options)
    assert_the_advice_is_the_file(found, source, tmp_path / 'out.yaml')
    rest = report('check', source, '--params', tmp_path / 'out.yaml')['rest']
    assert rest['gravity'] == pytest.approx(G, abs=0.005)
