"""The parameters that `check` offers cure the fault, whatever the fault, the sensor and the motion."""

import dataclasses
import itertools
import types

import numpy as np
import pytest
from numpy.testing import assert_allclose

from imu_attitude import estimate, quaternion
from imu_attitude.analysis import remedies
from imu_attitude.health.finding import curable, spell
from imu_attitude.health.gyro_fit import ALL_MAPPINGS
from recordings.made import START, write_csv
from support.commands import command, report
from support.streams import EAST, UP

G = 9.80665


def waves(random, t, size, low, high):
    """(N, 3) of smooth random motion with this RMS size, between two frequencies in Hz."""
    phase = 2 * np.pi * (t[:, None, None] * random.uniform(low, high, (3, 4)) + random.random((3, 4)))
    return size * np.sin(phase).sum(axis=2) / np.sqrt(2)


def gentle(random, t):
    return waves(random, t, 0.5, 0.08, 0.25), waves(random, t, 0.02, 0.1, 0.4)


def rough(random, t):
    angles = waves(random, t, 0.9, 0.05, 0.3) + waves(random, t, 0.25, 0.7, 1.6)
    return angles, waves(random, t, 0.12, 0.6, 1.6)


def driven(random, t):
    """A car in town. Its body rocks on the springs."""
    turning = 0.45 * np.sin(2 * np.pi * t / random.uniform(14, 20)) ** 7
    yaw = np.cumsum(turning * (t > 5)) * t[1]
    return np.outer(yaw, (0, 0, 1)) + waves(random, t, 0.004, 0.8, 2), waves(random, t, 0.3, 0.05, 0.2)


def recorded(motion, seed, mag=False):
    """4 s of rest and 36 s of the motion, from a cheap sensor that the seed chooses."""
    random = np.random.default_rng(seed)
    rate = random.choice([50, 100, 200])
    t = np.arange(40 * rate) / rate
    ease = np.sin(np.pi / 2 * np.clip((t - 4) / 3, 0, 1))[:, None] ** 4
    angles, position = (ease * each for each in motion(random, t))
    truth = quaternion.from_roll_pitch_yaw(angles)
    steps = quaternion.multiply(quaternion.conjugate(np.r_[truth[:1], truth[:-1]]), truth)
    force = quaternion.rotate_frame(truth, np.gradient(np.gradient(position, t, axis=0), t, axis=0) + UP)
    gyro = rate * quaternion.to_rotation_vector(steps) * random.normal(1, 0.005, 3) + random.normal(
        0, 0.01, 3
    )
    return types.SimpleNamespace(
        t=t,
        truth=truth,
        stamps=START + np.rint(t * 1e9).astype(np.int64),
        gyro=random.normal(gyro, random.uniform(0.001, 0.004)),
        accel=random.normal(force * random.normal(1, 0.005, 3) + random.normal(0, 0.03, 3), 0.03),
        field=random.normal(quaternion.rotate_frame(truth, EAST), 3e-7)[:, : 3 * mag],
        random=random,
    )


def unsigned_counts(data):
    bits = data.random.choice([12, 16])
    middle, per_g = 2.0 ** (bits - 1), 2.0 ** (bits - 4) * data.random.uniform(0.7, 1)
    gyro = data.gyro * middle / data.random.uniform(18, 35)
    accel = data.accel * per_g / G + data.random.normal(0, 0.02 * per_g, 3)
    return {'gyro': np.rint(gyro + 1.01 * middle), 'accel': np.rint(accel + middle)}


def miswired(data):
    return data.gyro @ ALL_MAPPINGS[data.random.integers(1, 48)]


# For each: what the driver makes of the readings, and the findings that name it.
FAULTS = {
    'none': (lambda data: {}, set()),
    'degrees': (lambda data: {'gyro': np.degrees(data.gyro)}, {'gyro_unit'}),
    'degrees and g': (
        lambda data: {'gyro': np.degrees(data.gyro), 'accel': data.accel / G},
        {'gyro_unit', 'accel_unit'},
    ),
    'accel range': (lambda data: {'accel': data.accel * data.random.choice([0.5, 2, 4])}, {'gravity_size'}),
    'gyro range': (lambda data: {'gyro': data.gyro * data.random.choice([1 / 8, 0.5, 2, 4])}, {'gyro_scale'}),
    'axes': (lambda data: {'gyro': miswired(data)}, {'gyro_axes'}),
    'axes and degrees': (lambda data: {'gyro': np.degrees(miswired(data))}, {'gyro_axes', 'gyro_unit'}),
    'signed counts': (
        lambda data: {
            'gyro': np.rint(np.degrees(data.gyro) * 16.384),
            'accel': np.rint(data.accel / G * 2048),
        },
        {'raw_counts'},
    ),
    'unsigned counts': (unsigned_counts, {'raw_counts'}),
}
# A vehicle that stays upright does not show the gyro's scale, nor which way round its axes are.
SHOWN_UPRIGHT = ('none', 'degrees', 'degrees and g', 'accel range')
CASES = [*itertools.product(FAULTS, [gentle, rough]), *itertools.product(SHOWN_UPRIGHT, [driven])]


def written(folder, data, **changes):
    names = 't,gx,gy,gz,ax,ay,az' + ',mx,my,mz' * bool(data.field.size)
    return write_csv(folder / 'imu.csv', types.SimpleNamespace(**{**vars(data), **changes}), names)


def checked(folder, data, *options, **changes):
    return report('check', written(folder, data, **changes), *options)


def problems(found):
    return {code for code, finding in found['findings'].items() if finding['level'] != 'note'}


def tilt_error(data, parameters, **changes):
    """The RMS, in degrees."""
    readings = {**vars(data), **changes}
    result = estimate(data.t, readings['gyro'], readings['accel'], **parameters).orientation
    ups = quaternion.rotate_frame(np.array([result, data.truth]), (0, 0, 1))
    return np.degrees(np.sqrt(np.mean(np.sum((ups[0] - ups[1]) ** 2, axis=1))))


@pytest.mark.parametrize('seed', range(2))
@pytest.mark.parametrize(('fault', 'motion'), CASES)
def test_the_fault_is_named_and_the_advice_cures_it(tmp_path, fault, motion, seed):
    data = recorded(motion, [seed, CASES.index((fault, motion))])
    spoil, codes = FAULTS[fault]
    changes = spoil(data)
    found = checked(tmp_path, data, **changes)
    assert problems(found) - {'gyro_bias'} == codes
    assert all(found['findings'][code]['fix'] for code in codes)
    assert tilt_error(data, found['parameters'], **changes) < tilt_error(data, {}) + 1.5
    options = [word for name, value in found['parameters'].items() for word in ('--set', f'{name}={value}')]
    again = checked(tmp_path, data, *options, **changes)
    assert again['healthy']
    assert not again['parameters']


def test_each_message_gives_the_values_of_the_parameter_file(tmp_path):
    data = recorded(rough, 1)
    changes = FAULTS['signed counts'][0](data)
    found = checked(tmp_path, data, gyro=changes['gyro'] * [1, -1, -1], accel=changes['accel'])
    assert problems(found) == {'raw_counts', 'gyro_axes'}
    for code in problems(found):
        fix = found['findings'][code]['fix']
        assert fix.items() <= found['parameters'].items()
        assert spell(fix) in found['findings'][code]['message']


@pytest.mark.parametrize('wiring', [np.diag([1, 1, -1]), np.diag([1, -1, -1]), np.eye(3)[[1, 2, 0]]])
@pytest.mark.parametrize('sensor', ['gyro', 'accel'])
def test_the_field_tells_whose_axes_are_wrong(tmp_path, sensor, wiring):
    data = recorded(gentle, 2, mag=True)
    found = checked(tmp_path, data, **{sensor: getattr(data, sensor) @ wiring.T})
    assert problems(found) == {f'{sensor}_axes'}
    assert_allclose(np.reshape(found['parameters'][f'{sensor}_matrix'], (3, 3)) @ wiring, np.eye(3))


def test_a_wrong_constant_dt_is_not_blamed_on_the_gyro(tmp_path):
    data = recorded(gentle, 3)
    found = checked(tmp_path, data, '--set', f'constant_dt={2 * data.t[1]}')
    assert problems(found) == {'constant_dt'}
    assert found['parameters']['constant_dt'] == 0


@pytest.mark.parametrize('seed', range(3))
def test_a_level_vehicle_with_swapped_axes_is_not_said_to_read_degrees(tmp_path, seed):
    data = recorded(driven, seed)
    found = checked(tmp_path, data, gyro=4 * data.gyro[:, [0, 2, 1]])  # It turns as briskly as a robot.
    assert 'gyro_axes' in problems(found)
    assert not {'gyro_unit', 'gyro_matrix'} & found['parameters'].keys()


def test_a_level_vehicle_in_counts_is_told_what_was_assumed(tmp_path):
    data = recorded(driven, 4)
    found = checked(tmp_path, data, **unsigned_counts(data))
    assert 'middle of the range' in found['findings']['raw_counts']['message']
    assert (found['findings']['gyro_scale']['level'], found['findings']['gyro_scale']['fix']) == (
        'warning',
        {},
    )


def test_a_zero_that_the_recording_does_not_show_is_not_made_up(tmp_path):
    data = recorded(driven, 5)
    found = checked(
        tmp_path, data, accel=np.rint(338 + 68 * data.accel / G), gyro=np.rint(250 + 40 * data.gyro)
    )
    assert 'each of its faces' in found['findings']['raw_counts']['message']
    assert not found['parameters']


@pytest.mark.parametrize('motion', [driven, gentle])
def test_signed_counts_that_were_read_as_unsigned_are_named(tmp_path, motion):
    data = recorded(motion, 6)
    changes = {name: values % 65536 for name, values in FAULTS['signed counts'][0](data).items()}
    found = checked(tmp_path, data, **changes)
    assert 'int16' in found['findings']['raw_counts']['message']
    assert not found['parameters']


def test_unsigned_counts_clip_at_either_end_and_not_in_the_middle(tmp_path):
    data = recorded(rough, 7)
    accel = np.rint(32768 + 4096 * data.accel / G)
    for low, high in ((-np.inf, np.inf), (0, np.inf), (-np.inf, 65535)):
        gyro = np.rint(32768 + np.degrees(data.gyro) * 131.072).clip(low, high)
        settings = {'gyro_offset': [32768] * 3, 'accel_bias': [32768] * 3}
        settings['gyro_matrix'] = (np.eye(3).ravel() * np.radians(1 / 131.072)).tolist()
        settings['accel_matrix'] = (np.eye(3).ravel() * G / 4096).tolist()
        options = [word for name, value in settings.items() for word in ('--set', f'{name}={value}')]
        found = checked(tmp_path, data, *options, gyro=gyro, accel=accel)
        assert ('clipping' in found['findings']) == (low == 0 or high == 65535)


@pytest.mark.parametrize(
    ('lasts', 'fix'),
    [
        (True, {'yaw_offset': 0.1}),
        (False, {'accel_unit': 'g'}),
        (False, {'gyro_unit': 'deg/s'}),
        (False, {'gyro_bias': [9.0, 0.0, 0.0]}),
    ],
    ids=['the finding stays', 'an error comes', 'the gyro gets worse', 'the node would refuse it'],
)
def test_a_fix_that_does_not_work_is_not_offered(tmp_path, monkeypatch, lasts, fix):
    def with_bad_advice(summary, true_findings=remedies.all_findings):
        bad = curable('made_up', 'warning', 'The cause.', f'Set {spell(fix)}.', fix)
        is_unchanged = all(getattr(summary.settings, name) != value for name, value in fix.items())
        others = [dataclasses.replace(each, fix={}) for each in true_findings(summary)]
        return [bad] * (lasts or is_unchanged) + others

    monkeypatch.setattr(remedies, 'all_findings', with_bad_advice)
    found = checked(tmp_path, recorded(gentle, 8))
    assert not found['parameters']
    assert not found['findings']['made_up']['fix']
    assert found['findings']['made_up']['message'].startswith(f'The cause. A change of {next(iter(fix))} was')


def test_it_says_what_is_left(tmp_path):
    data = recorded(gentle, 9)
    kept = np.r_[:900, 930 : len(data.t)]
    changes = {name: getattr(data, name)[kept] for name in ('stamps', 'accel', 'field')}
    changes['gyro'] = np.degrees(data.gyro[kept])
    left, cured = command('check', written(tmp_path, data, **changes)).out.split(
        'were tried on this recording'
    )
    assert ('is left' in left, 'gaps' in left, 'deg/s' in left) == (True, True, False)
    assert ('gaps' in cured, 'gyro_unit: "deg/s"' in cured) == (False, True)


@pytest.mark.parametrize(
    'name', ['broad_07_undisturbed_fast_rotation_B', 'broad_21_undisturbed_fast_combined']
)
def test_two_negated_axes_get_their_matrix_in_real_rough_handling(shared, tmp_path, name):
    trial = np.load(shared / 'trials' / f'{name}.npz')
    stamps = START + np.rint(trial['t'] * 1e9).astype(np.int64)
    data = types.SimpleNamespace(
        stamps=stamps, gyro=trial['gyr'] * [-1, -1, 1], accel=trial['acc'], field=trial['acc'][:, :0]
    )
    assert checked(tmp_path, data)['parameters']['gyro_matrix'] == [-1, 0, 0, 0, -1, 0, 0, 0, 1]


def test_real_unsigned_counts_get_their_zero_and_scale(shared):
    found = report('check', shared / 'field' / 'unsigned_counts.csv')
    assert problems(found) == {'raw_counts'}
    assert found['parameters']['accel_matrix'][0] == pytest.approx(G / 4070, rel=0.01)
    assert_allclose(found['parameters']['accel_bias'], 32768, atol=700)


def test_a_real_car_in_degrees_is_not_blamed_on_vibration(shared):
    found = report('check', shared / 'field' / 'car_degrees.csv')
    assert problems(found) == {'gyro_unit', 'gaps'}
