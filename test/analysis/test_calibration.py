"""Poses and driving, through the command, against the errors that were put in."""

import dataclasses
import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.rigs import EDGES, SIX_FACES, SPIN, TOUR, driven, held
from imu_attitude import estimate, quaternion
from imu_attitude.analysis.calibration.inertial import calibrate_inertial
from imu_attitude.analysis.calibration.track import read_track
from imu_attitude.analysis.summary import summarize
from imu_attitude.settings import IDENTITY, Settings
from recordings.made import imu_messages, opened, static_message, write_bag
from support.commands import command, report
from support.oracle import angles_between, tilts_between

G = 9.80665
OFFSET = np.array([0.4, -0.7, 2.5])
BIAS = np.array([0.05, -0.12, 0.3])
SCALES = np.diag([1.03, 0.96, 1.01])
ACCEL_GAIN = SCALES + np.array([[0, 0.01, -0.006], [0.01, 0, 0.008], [-0.006, 0.008, 0]])
GYRO_GAIN = np.array([[1.06, 0.01, -0.02], [0.015, 0.93, 0.0], [-0.01, 0.02, 1.1]])
CHEAP = {'offset': OFFSET, 'accel_gain': ACCEL_GAIN, 'bias': BIAS, 'gyro_gain': GYRO_GAIN}
GROUND = {'platform': 'ground'}


def written(folder, data, extra=None):
    columns = {'t': data.t + 100, 'gx,gy,gz': data.gyro, 'ax,ay,az': data.accel, **(extra or {})}
    table = np.column_stack(list(columns.values()))
    np.savetxt(folder / 'imu.csv', table, '%.9g', ',', header=','.join(columns), comments='')
    return folder / 'imu.csv'


def calibrate(folder, data, extra=None, **settings):
    options = [word for name, value in settings.items() for word in ('--set', f'{name}={json.dumps(value)}')]
    options += ['--columns', 'speed=speed'] * ('speed' in (extra or {}))
    return report('calibrate', written(folder, data, extra), '-o', folder / 'out.yaml', '--force', *options)


def matrix(parameters, name):
    return np.reshape(parameters.get(name, IDENTITY), (3, 3))


def mounting_error(parameters, degrees):
    found, true = quaternion.from_roll_pitch_yaw([parameters['mounting_rpy'], np.radians(degrees)])
    return np.degrees(angles_between([found], [true])[0])


def assert_changes_nothing(folder, data, parameters):
    again = calibrate(folder, data, **parameters)['parameters']
    assert_allclose(again['gyro_bias'], parameters['gyro_bias'], atol=2e-4)
    assert {**again, 'gyro_bias': None} == {**parameters, 'gyro_bias': None}


@pytest.mark.parametrize(('options', 'error'), [({}, 0.001), ({'slop': 8, 'tremor': 1, 'rate': 200}, 0.003)])
def test_faces_and_edges_give_both_matrices(tmp_path, options, error):
    data = held(SIX_FACES + EDGES, **CHEAP, **options)
    found = calibrate(tmp_path, data)
    parameters = found['parameters']
    assert_allclose(parameters['accel_bias'], OFFSET, atol=error * G)
    assert_allclose(matrix(parameters, 'accel_matrix') @ ACCEL_GAIN, np.eye(3), atol=error)
    assert_allclose(matrix(parameters, 'gyro_matrix') @ GYRO_GAIN, np.eye(3), atol=error)
    assert_allclose(parameters['gyro_bias'], np.linalg.solve(GYRO_GAIN, BIAS), atol=error / 3)
    assert not found['findings']
    assert_changes_nothing(tmp_path, data, parameters)


@pytest.mark.parametrize('seed', range(3))
def test_six_sloppy_faces_in_any_order_mend_the_tilt(tmp_path, seed):
    errors = {'offset': OFFSET, 'accel_gain': SCALES, 'bias': BIAS}
    faces = np.random.default_rng(seed).permutation(SIX_FACES)
    parameters = calibrate(tmp_path, held(faces, slop=6, seed=seed, **errors))['parameters']
    other, true = held(EDGES[:3], **errors), {'accel_matrix': np.linalg.inv(SCALES), 'accel_bias': OFFSET}
    found = estimate(other.t, other.gyro, other.accel, **parameters).orientation
    best = estimate(other.t, other.gyro, other.accel, gyro_bias=BIAS, **true).orientation
    assert np.degrees(np.sqrt(np.mean(tilts_between(found[100::10], best[100::10]) ** 2))) < 0.1


def test_a_sound_sensor_is_left_as_it_is(tmp_path):
    found = calibrate(tmp_path, held(SIX_FACES + EDGES))
    assert list(found['parameters']) == ['gyro_bias']
    assert_allclose(found['corrections']['accel_offset']['value'], 0, atol=0.01)


def test_units_and_a_given_calibration_compose(tmp_path):
    data, swap = held(SIX_FACES + EDGES, **CHEAP), np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    data.accel, data.gyro = data.accel @ swap / G * 16384, np.degrees(data.gyro) @ swap * 131
    given = {'accel_matrix': (swap.ravel() / 16384).tolist(), 'gyro_matrix': (swap.ravel() / 131).tolist()}
    given.update(accel_bias=[300, 0, -200], gyro_bias=[0.1, 0, 0], gyro_unit='deg/s', accel_unit='g')
    parameters = calibrate(tmp_path, data, **given)['parameters']
    assert_allclose(parameters['accel_bias'], OFFSET @ swap / G * 16384, atol=16)
    assert_allclose(matrix(parameters, 'accel_matrix') @ swap.T @ ACCEL_GAIN * 16384, np.eye(3), atol=1e-3)
    assert_allclose(matrix(parameters, 'gyro_matrix') @ swap.T @ GYRO_GAIN * 131, np.eye(3), atol=1e-3)


def test_poses_about_one_axis_leave_that_axis_and_the_scales_as_given(tmp_path):
    found = calibrate(
        tmp_path, held(SIX_FACES[:4], offset=OFFSET, accel_gain=SCALES, gyro_gain=np.eye(3) * 1.05)
    )
    parameters = found['parameters']
    assert_allclose(parameters['accel_bias'], [0, *OFFSET[1:]], atol=0.02)
    assert 'accel_matrix' not in parameters
    assert_allclose(matrix(parameters, 'gyro_matrix'), np.diag([1 / 1.05, 1, 1]), atol=0.003)
    assert found['corrections']['accel_offset']['value'][0] is None
    assert 'offset on x, or its scale' in found['findings']['accel_undetermined']['message']
    assert 'on y and z' in found['findings']['gyro_scale_undetermined']['message']


def test_one_pose_does_not_tell_offset_from_scale(tmp_path):
    found = calibrate(tmp_path, held(SIX_FACES[:1] * 3, offset=OFFSET))
    assert list(found['parameters']) == ['gyro_bias']
    assert 'six faces' in found['findings']['no_poses']['message']


@pytest.mark.parametrize('accel', [0.0, 0.001, np.nan])
def test_without_gravity_nothing_is_claimed_of_the_accelerometer(tmp_path, accel):
    data = held(SIX_FACES)
    data.accel *= accel
    done = command('calibrate', written(tmp_path, data), '-o', '-', '--set', 'platform=ground')
    assert 'accel_' not in done.out and 'mounting_rpy' not in done.out
    assert 'gyro_bias' in done.out or 'never still' in done.err


def test_a_gyro_with_swapped_axes_is_mended_and_does_not_spoil_the_accelerometer(tmp_path):
    data = held(SIX_FACES + EDGES, offset=OFFSET, gyro_gain=np.eye(3)[[1, 0, 2]])
    found = calibrate(tmp_path, data)
    assert_allclose(found['parameters'].pop('accel_bias'), OFFSET, atol=0.02)
    assert_allclose(np.reshape(found['parameters']['gyro_matrix'], (3, 3)), np.eye(3)[[1, 0, 2]], atol=0.005)
    assert 'gyro_axes' in found['findings']


def test_an_offset_that_wanders_is_not_written(tmp_path):
    data = held(SIX_FACES + EDGES)
    data.accel += np.sin(data.t[:, None] // 5 * [3, 5, 7])
    found = calibrate(tmp_path, data)
    assert list(found['parameters']) == ['gyro_bias']
    assert 'one size' in found['findings']['poses_disagree']['message']


def test_a_lost_turn_and_rejected_samples_are_survived(tmp_path):
    data = held(SIX_FACES + EDGES, **CHEAP)
    data.gyro[700:720], data.accel[1300:1310] = np.nan, np.nan
    kept = (data.t < 33.2) | (data.t > 34.8)
    data.t, data.gyro, data.accel = data.t[kept], data.gyro[kept], data.accel[kept]
    parameters = calibrate(tmp_path, data)['parameters']
    assert_allclose(parameters['accel_bias'], OFFSET, atol=0.01)
    assert_allclose(np.diag(matrix(parameters, 'gyro_matrix') @ GYRO_GAIN), 1, atol=0.003)


def test_the_magnetometer_is_fitted_with_the_calibrated_imu(tmp_path):
    data, iron = held(SIX_FACES + EDGES, **CHEAP), np.array([25e-6, -12e-6, 8e-6])
    found = calibrate(tmp_path, data, {'mx,my,mz': data.field + iron})
    assert_allclose([found['parameters'][f'mag_bias_{axis}'] for axis in 'xyz'], iron, atol=2e-7)
    assert not found['findings']


def test_too_small_a_sweep_does_not_cost_the_poses_their_result(tmp_path):
    data = held(SIX_FACES[:4], offset=OFFSET)
    found = calibrate(tmp_path, data, {'mx,my,mz': data.field})
    assert set(found['parameters']) == {'gyro_bias', 'accel_bias'}
    assert 'no_sweep' in found['findings']


@pytest.mark.parametrize('mounting', [(2, -3, 5), (180, 0, 90), (90, 0, -140), (20, -88, 0), (0, 0, 180)])
def test_driving_gives_the_mounting_and_the_horizontal_offset(tmp_path, mounting):
    data = driven(TOUR, mounting=mounting, slope=4, offset=OFFSET / 3, bias=BIAS / 2, shake=0.05)
    parameters = calibrate(tmp_path, data, **GROUND)['parameters']
    assert mounting_error(parameters, mounting) < 1
    turn = quaternion.from_roll_pitch_yaw(np.radians(mounting))
    horizontal = quaternion.rotate_vector(turn, OFFSET / 3) * [1, 1, 0]
    assert_allclose(quaternion.rotate_vector(turn, parameters['accel_bias']), horizontal, atol=0.03)
    assert_changes_nothing(tmp_path, data, parameters)


def test_a_slope_is_not_taken_for_an_offset_or_a_mounting(tmp_path):
    found = calibrate(tmp_path, driven(TOUR, slope=5), **GROUND)
    assert set(found['parameters']) == {'platform', 'gyro_bias'}
    assert set(found['findings']) == {'no_poses'}


def test_only_odometry_or_a_declared_mounting_shows_that_it_reversed(tmp_path):
    data = driven([(seconds, -speed, rate) for seconds, speed, rate in TOUR], mounting=(0, 0, 100))
    assumed = calibrate(tmp_path, data, **GROUND)
    assert mounting_error(assumed['parameters'], (0, 0, -80)) < 1
    assert 'front_assumed' in assumed['findings']
    measured = calibrate(tmp_path, data, {'speed': data.speed}, **GROUND)
    assert mounting_error(measured['parameters'], (0, 0, 100)) < 1
    assert 'front_assumed' not in measured['findings']
    declared = calibrate(tmp_path, data, mounting_rpy=[0, 0, 1.6], **GROUND)
    assert mounting_error(declared['parameters'], (0, 0, 100)) < 1
    assert declared['findings']['front_assumed']['level'] == 'warning'


def test_turning_on_the_spot_gives_up_and_the_offset_but_not_forward(tmp_path):
    found = calibrate(tmp_path, driven(SPIN, mounting=(3, -2, 40), offset=(0.3, 0, 0), slope=2), **GROUND)
    assert 'mounting_rpy' not in found['parameters']
    remark = found['findings']['mounting_incomplete']['message']
    assert_allclose(np.degrees(np.array(re.findall(r'(\S+) rad', remark), float)), (3, -2), atol=0.1)
    assert_allclose(found['parameters']['accel_bias'], (0.3, 0, 0), atol=0.03)
    assert 'forward direction' in found['findings']['mounting_undetermined']['message']
    sideways = calibrate(tmp_path, driven(SPIN, mounting=(90, 0, 40)), **GROUND)
    assert 'mounting_rpy' not in sideways['parameters']


def with_static_tf(folder, data, degrees):
    rotation = np.roll(quaternion.from_roll_pitch_yaw(np.radians(degrees)), -1)
    messages = [static_message('base_link', 'imu_link', rotation), *imu_messages(data)]
    bag = write_bag(folder / 'bag', 'mcap', messages)
    return report('calibrate', bag, '-o', folder / 'out.yaml', '--set', 'platform=ground')


@pytest.mark.parametrize('declared', [(0, 0, 0), (0, 0, 90), (180, 0, -135)])
def test_a_measured_tilt_is_written_with_the_yaw_of_static_tf(tmp_path, declared):
    true = np.add(declared, (3, -2, 0))
    found = with_static_tf(tmp_path, driven(SPIN, mounting=true), declared)
    # A tilt about two axes leaves the yaw open by their product, which is 0.1 degrees.
    assert mounting_error(found['parameters'], true) < 0.15


@pytest.mark.parametrize(
    ('true', 'declared'), [((3, -2, 90), (3, -2, 90)), ((180, 0, 90), (0, 0, 0)), ((90, 0, 40), (0, 0, 40))]
)
def test_static_tf_stays_if_it_is_right_or_its_yaw_means_nothing(tmp_path, true, declared):
    found = with_static_tf(tmp_path, driven(SPIN, mounting=true), declared)
    assert 'mounting_rpy' not in found['parameters']
    assert ('mounting_incomplete' in found['findings']) == (true != declared)


def test_driving_as_far_back_as_forward_does_not_show_the_front(tmp_path):
    legs = [*SPIN, (4, 0.5, 0), (2, 0, 0), (4, -0.5, 0), (2, 0, 0)]
    found = calibrate(tmp_path, driven(legs, mounting=(3, 0, 175)), **GROUND)
    assert 'mounting_rpy' not in found['parameters']
    assert 'mounting_incomplete' in found['findings']


def test_a_real_drive_that_hides_the_front_gives_no_mounting(shared, tmp_path):
    bag = shared / 'recordings/ros2_turtlebot3_real_mcap'
    found = report('calibrate', bag, '-o', tmp_path / 'out.yaml', '--set', 'platform=ground')
    assert 'mounting_rpy' not in found['parameters']
    assert '(-1.0 deg)' in found['findings']['mounting_incomplete']['message']


def test_driving_without_a_turn_gives_no_mounting(tmp_path):
    found = calibrate(tmp_path, driven(TOUR[:3], mounting=(3, 0, 40), offset=OFFSET), **GROUND)
    assert set(found['parameters']) == {'platform', 'gyro_bias'}
    assert 'full circle' in found['findings']['mounting_undetermined']['message']


def test_a_ned_vehicle_has_z_down(tmp_path):
    found = calibrate(tmp_path, driven(TOUR, mounting=(0, 0, 30)), world_frame='ned', **GROUND)
    assert mounting_error(found['parameters'], (180, 0, -30)) < 1


def test_a_wrong_static_transform_is_overruled_even_by_a_level_mounting(tmp_path):
    with opened(written(tmp_path, driven(TOUR))) as recording:
        summary = summarize(recording, Settings().updated(GROUND), lambda batches, _: batches)
        reading = read_track(recording, summary, lambda batches, _: batches)
    upside_down = dataclasses.replace(reading, mounting=np.diag([1.0, -1.0, -1.0]))
    parameters = calibrate_inertial(upside_down, summary.settings, summary.rest).parameters
    assert any(parameters['mounting_rpy'])
    assert mounting_error(parameters, (0, 0, 0)) < 0.1


def test_a_drive_without_the_platform_says_how_to_get_the_mounting(tmp_path):
    source = written(tmp_path, driven(TOUR, mounting=(0, 0, 90)))
    done = command('calibrate', source, '-o', '-')
    assert '--set platform=ground' in done.err and 'mounting_rpy' not in done.out
    done = command('calibrate', source, '-o', tmp_path / 'out.yaml', '--set', 'platform=ground')
    assert 'deg of roll, pitch and yaw' in done.out and 'none needed' in done.out


def test_a_bias_beyond_the_setting_is_an_error_that_suggests_the_unit(tmp_path):
    data = driven([(5, 0, 0)], bias=(0.1, 0.1, 4))
    done = command('calibrate', written(tmp_path, data, {'mx,my,mz': data.field}), '-o', '-')
    assert done.code == 2 and 'gyro_unit=deg/s' in done.err
