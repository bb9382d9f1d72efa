"""Sensors that fail or are set up wrongly are named, their advice cures them, and sound ones are let be."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import quaternion
from imu_attitude.aids import MAG
from support.streams import EAST, UP, Run, rows, times


class Imu:
    """What a sound sensor reads while it takes these roll, pitch and yaw."""

    def __init__(self, t, roll=0.0, pitch=0.0, yaw=0.0, seed=0):
        random, self.t = np.random.default_rng(seed), t
        self.truth = quaternion.from_roll_pitch_yaw(
            np.transpose(np.broadcast_arrays(roll, pitch, yaw, t)[:3])
        )
        steps = quaternion.multiply(quaternion.conjugate(self.truth[:-1]), self.truth[1:])
        rates = quaternion.to_rotation_vector(steps) / np.diff(t)[:, None]
        self.gyro = random.normal(np.vstack([rates[:1], rates]), 0.002)
        self.accel = random.normal(quaternion.rotate_frame(self.truth, UP), 0.02)
        self.field = random.normal(quaternion.rotate_frame(self.truth, EAST), 3e-7)

    def run(self, mag=False, **settings):
        return Run(self.t, self.gyro, self.accel, self.field if mag else None, **settings)

    def errors(self, run):
        return np.degrees(quaternion.angle_between(run.out.orientation, self.truth))


def ease(t, start, end):
    share = np.clip((t - t[0] - start) / (end - start), 0, 1)
    return share * share * (3 - 2 * share)


def resting(seconds=20, rate=100, seed=0):
    return Imu(times(seconds, rate), seed=seed)


def in_hand(rate=100, seed=0):
    t = times(30, rate)
    size = ease(t, 3, 5)
    return Imu(t, 0.5 * size * np.sin(1.1 * t), 0.6 * size * np.sin(0.8 * t), size * np.sin(0.45 * t), seed)


def rover(rate=50, seed=0):
    t = times(30, rate)
    return Imu(t, yaw=2 * ease(t, 4, 9) + 1.5 * ease(t, 12, 16) - 2.5 * ease(t, 20, 26), seed=seed)


@pytest.mark.parametrize('rate', [20, 400])
@pytest.mark.parametrize('factor', [2, 0.5, 8, 1 / 8, 1 / 16.4, 131])
def test_a_wrong_range_is_measured_against_gravity(factor, rate):
    imu = in_hand(rate)
    imu.gyro *= factor
    fix = imu.run().findings['gyro_scale'].fix
    assert_allclose(np.reshape(fix['gyro_matrix'], (3, 3)) * factor, np.eye(3), atol=0.03)
    assert not imu.run(**fix).findings


@pytest.mark.parametrize('factor', [2, 0.5, 1 / 8, 1])
@pytest.mark.parametrize('iron', [0, 30e-6])
def test_a_wrong_range_is_measured_against_the_field_whatever_its_offset(factor, iron):
    imu = rover()
    imu.gyro *= factor
    imu.field += [iron, -iron / 2, 0]
    found = imu.run(mag=True).findings.get('gyro_scale')
    assert (found.fix['gyro_matrix'][8] if found else 1) == 1 / factor


@pytest.mark.parametrize(
    'wiring',
    [np.diag([1, 1, -1]), -np.eye(3), np.diag([2, -2, -2]), [[0, 1, 0], [1, 0, 0], [0, 0, 1]]],
)
def test_wrong_gyro_axes_get_their_matrix_and_spare_the_magnetometer(wiring):
    imu = in_hand()
    imu.gyro = imu.gyro @ np.transpose(wiring)
    findings = imu.run(mag=True).findings
    assert 'mag_axes' not in findings
    cured = imu.run(mag=True, **findings['gyro_axes'].fix)
    assert not cured.findings
    assert imu.errors(cured)[300:].max() < 1


def test_a_reversed_yaw_rate_on_a_level_robot_is_not_blamed_on_the_magnetometer_alone():
    imu = rover()
    imu.gyro[:, 2] *= -1
    findings = imu.run(mag=True).findings
    assert findings.keys() == {'gyro_axes', 'mag_axes'}
    assert not any(finding.fix for finding in findings.values())


def test_rates_in_the_worlds_axes_are_named():
    imu = in_hand()
    imu.gyro = quaternion.rotate_vector(imu.truth, imu.gyro)
    assert "world's axes" in imu.run().findings['gyro_axes'].message


def test_degrees_show_in_the_noise_alone():
    imu = resting(5)
    imu.gyro = np.degrees(imu.gyro)
    assert imu.run().findings['gyro_unit'].fix == {'gyro_unit': 'deg/s'}


def test_degrees_show_in_a_few_absurd_peaks():
    t = times(10)
    gyro = np.outer(150 * np.exp(-(((t - 105) / 0.3) ** 2)), (0, 0, 1))
    assert Run(t, gyro).findings['gyro_unit'].fix == {'gyro_unit': 'deg/s'}


@pytest.mark.parametrize(('bias', 'level'), [((0.09, -0.07, 0.33), 'warning'), ((0.01, 0, 0.3), 'note')])
def test_a_bias_too_large_to_learn_is_named_live_and_not_taken_for_degrees(bias, level):
    imu = resting()
    imu.gyro += bias
    findings = imu.run().findings
    assert {code: finding.level for code, finding in findings.items()} == {'gyro_bias': level}
    assert str(findings['gyro_bias'].message).count('set gyro_bias to') == 1
    if level == 'warning':
        assert imu.errors(imu.run(**findings['gyro_bias'].fix)).max() < 0.5


def test_a_steady_turn_after_a_rest_is_no_bias():
    imu = resting(30)
    imu.gyro[500:, 2] += 0.3
    assert not imu.run().findings


def test_a_large_bias_across_gravity_is_learnt_and_not_taken_for_degrees():
    imu = resting()
    imu.gyro += (0.4, -0.2, 0.1)
    run = imu.run()
    assert not run.findings
    assert_allclose(run.health.gyro_bias, (0.4, -0.2, 0.1), atol=1e-3)


@pytest.mark.parametrize('per_g', [256, 1000, 16384])
def test_raw_counts_are_an_error_with_a_cure(per_g):
    imu = in_hand()
    imu.accel, imu.gyro = np.rint(imu.accel / 9.81 * per_g), np.rint(np.degrees(imu.gyro) * 131.072)
    run = imu.run()
    assert run.findings.keys() == {'raw_counts'}
    assert not run.health.tilt_valid
    cured = imu.run(**run.findings['raw_counts'].fix)
    assert not cured.findings
    assert imu.errors(cured).max() < 1


@pytest.mark.parametrize('factor', [0.5, 4, 100])
def test_an_accelerometer_with_a_wrong_range_or_unit_gets_its_matrix(factor):
    imu = resting(5)
    imu.accel *= factor
    assert not imu.run(**imu.run().findings['gravity_size'].fix).findings


@pytest.mark.parametrize('accel', [np.nan, 0.0])
def test_a_gyro_alone_is_named_as_that(accel):
    assert Run(times(2), (0, 0, 0.1), accel).findings.keys() == {'no_accelerometer'}


@pytest.mark.parametrize('rate', [10, 100, 1000])
@pytest.mark.parametrize('counts', [False, True])
@pytest.mark.parametrize('names', [('gyro',), ('accel',), ('gyro', 'accel')])
def test_a_stuck_sensor_is_left_out_until_it_comes_back(names, counts, rate):
    imu = rover(rate)
    if counts:
        imu.gyro, imu.accel = np.rint(imu.gyro / 0.00106) * 0.00106, np.rint(imu.accel / 0.0048) * 0.0048
    for name in names:
        getattr(imu, name)[6 * rate : 18 * rate] = getattr(imu, name)[6 * rate]
    run = Run(imu.t[: 17 * rate], imu.gyro[: 17 * rate], imu.accel[: 17 * rate])
    assert {code: finding.level for code, finding in run.findings.items()} == {'stuck': 'error'}
    assert np.isnan(run.out.angular_velocity[-1]).all() == ('gyro' in names) == (not run.health.tilt_valid)
    assert np.isnan(run.out.linear_acceleration[-1]).all() == ('accel' in names)
    run = imu.run()
    assert (run.findings['stuck'].level, run.findings['stuck'].count) == ('warning', 1)
    assert run.health.tilt_valid
    assert imu.errors(run)[-1] < 3 * np.degrees(np.linalg.norm(run.health.stddev))


@pytest.mark.parametrize(('name', 'axis'), [('gyro', 2), ('gyro', 0), ('accel', 1), ('field', 0)])
def test_one_stuck_axis_is_enough(name, axis):
    imu = rover()
    getattr(imu, name)[100:, axis] = getattr(imu, name)[100, axis]
    assert 'stuck' in imu.run(mag=True).findings


def test_a_stuck_magnetometer_does_not_hold_the_heading():
    imu = rover()
    imu.field[150:] = imu.field[150]
    run = imu.run(mag=True)
    assert (run.findings.keys(), run.health.aids[MAG]) == ({'stuck'}, 'silent')
    assert imu.errors(run)[-1] < 2


def test_a_gyro_that_reads_zero_while_gravity_turns_is_stuck():
    imu = in_hand()
    imu.gyro[:] = 0
    assert imu.run().findings['stuck'].level == 'error'


@pytest.mark.parametrize('seed', range(4))
@pytest.mark.parametrize('kind', ['coarse', 'held', 'dead band', 'simulator'])
def test_sound_sensors_that_repeat_themselves_are_not_stuck(kind, seed):
    imu, random = rover(100, seed), np.random.default_rng(seed)
    moving = np.abs(imu.gyro[:, 2:]) > 0.02
    imu.gyro += random.normal(0, 0.01, imu.gyro.shape) * moving
    imu.accel += random.normal(0, 0.2, imu.gyro.shape) * moving
    if kind == 'coarse':
        imu.gyro, imu.accel = np.rint(imu.gyro / 0.017) * 0.017, np.rint(imu.accel / 0.15) * 0.15
    elif kind == 'held':
        index = np.arange(len(imu.t))
        imu.accel, imu.field = imu.accel[index // 12 * 12], imu.field[index // 100 * 100]
    else:
        imu.gyro *= moving
        imu.accel = np.where(moving | (kind == 'dead band'), imu.accel, rows(UP, len(imu.t)))
    assert 'stuck' not in imu.run(mag=True).findings


@pytest.mark.parametrize('rate', [50, 1000])
@pytest.mark.parametrize(
    ('gyro', 'accel'),
    [((0, 0, -34.9), 0), ((4.36, 0, 0), 0), (0, (0, -39.2, 0)), ((21, -30, 8), (70, -120, 33))],
)
def test_lone_spikes_are_counted_and_change_nothing(gyro, accel, rate):
    imu = in_hand(rate)
    clean = imu.run()
    for second in (2, 11, 12, 25):
        imu.gyro[second * rate] += gyro
        imu.accel[second * rate] += accel
    run = imu.run()
    assert {code: finding.count for code, finding in run.findings.items()} == {'spikes': 4}
    assert np.degrees(quaternion.angle_between(run.out.orientation, clean.out.orientation)).max() < 0.1
    assert_allclose(run.out.angular_velocity, clean.out.angular_velocity, atol=0.05)


@pytest.mark.parametrize('shape', [[1], [0.6, 1, 0.4], [1, -0.6, 0.3, -0.1]])
@pytest.mark.parametrize('force', [0, 40])
def test_a_real_knock_is_kept(shape, force):
    imu, knock = resting(5), slice(300, 300 + len(shape))
    imu.gyro[knock, 2] += 5 * np.array(shape)
    imu.accel[knock, 0] += force * np.array(shape)
    run = imu.run(filter='classic', tilt_time_constant=np.inf)
    is_spike = len(shape) == 1 and not force
    assert ('spikes' in run.findings) == is_spike
    assert run.yaws[-1] == pytest.approx(0 if is_spike else np.degrees(0.05 * sum(shape)), abs=0.1)


@pytest.mark.parametrize(('noise', 'late'), [(0.002, [101]), (0, [])])
def test_a_sudden_start_loses_nothing_and_is_at_most_one_sample_late(noise, late):
    t = times(2)
    gyro = np.outer(np.random.default_rng(0).normal(3.0 * (t > 101), noise) * (t > 100), (0, 0, 1))
    wrong = np.abs(Run(t, gyro, filter='classic').yaws - np.degrees(np.cumsum(gyro[:, 2]) / 100)) > 1e-6
    assert_array_equal(np.flatnonzero(wrong), late)


@pytest.mark.parametrize('limit', [2 * 9.80665, 24.0])
@pytest.mark.parametrize('matrix', [np.eye(3), [[1.02, 0.01, 0], [0.01, 0.98, 0.02], [0, 0.02, 1]]])
def test_vibration_that_clips_single_samples_is_found_with_or_without_a_calibration(limit, matrix):
    imu = resting(5, 200)
    imu.accel += np.outer(np.sin(2 * np.pi * 77.7 * imu.t), (3, 3, 22))
    clipped = np.count_nonzero(np.abs(imu.accel) >= limit)
    imu.accel = imu.accel.clip(-limit, limit)
    assert clipped - 10 < imu.run(accel_matrix=matrix).findings['clipping'].count <= clipped


@pytest.mark.parametrize('sign', [1, -1])
@pytest.mark.parametrize(('corrupt', 'start'), [([], 10), ([30], 2.5), ([4.4], 2.5), ([30, 200, 31], 2.5)])
def test_corrupt_samples_do_not_hide_a_clipped_turn(corrupt, start, sign):
    t = times(start + 10)
    roll = sign * np.cumsum(9 * (ease(t, start, start + 0.1) - ease(t, start + 0.4, start + 0.5))) / 100
    imu = Imu(t, roll=roll)
    imu.gyro = imu.gyro.clip(-4.363, 4.363)
    imu.gyro[200 : 200 + len(corrupt), 0] = sign * np.array(corrupt)
    run = imu.run()
    assert run.findings['clipping'].count > 25
    assert np.cos(np.radians(run.angles[0]) - roll[-1]) > np.cos(np.radians(1))


def test_a_corrupt_sample_does_not_hide_clipped_vibration_for_good():
    imu = resting(40, 200)
    imu.accel = (imu.accel + np.outer(np.sin(2 * np.pi * 77.7 * imu.t), (3, 3, 22))).clip(-24, 24)
    imu.accel[1, 2] = 300
    assert imu.run().findings['clipping'].count > 0.9 * np.count_nonzero(imu.accel[5100:] == 24)


def test_a_corrupt_field_does_not_hide_an_offset_in_the_wrong_unit():
    field = rows(EAST, 3001)
    field[100] *= 200
    assert Run(times(30), field=field, mag_bias_x=0.05).pipeline.magnetometer.bias_too_large


@pytest.mark.parametrize(
    ('rate', 'force', 'seconds', 'is_named'),
    [
        (0.5, 0.5, 10, True),
        (0.01, 15, 10, True),
        (0.1, 4, 10, False),
        (0.5, 15, 0.5, False),
        (5, 15, 2, False),
    ],
)
def test_vibration_is_named_if_it_is_hard_and_lasts(rate, force, seconds, is_named):
    imu, random = resting(30), np.random.default_rng(1)
    shaken = slice(500, 500 + round(100 * seconds))
    imu.gyro[shaken] = random.normal(imu.gyro[shaken], rate)
    imu.accel[shaken] = random.normal(imu.accel[shaken], force)
    assert ('vibration' in imu.run().findings) == is_named
