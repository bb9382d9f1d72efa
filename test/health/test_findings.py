"""Wrong units and axes are named, and healthy data is not accused. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from imu_attitude.aids import MAG
from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.streams import EAST, Run, readings, times


def rolling(degrees_a_second=30, seconds=2):
    t = times(seconds)
    roll = np.radians(degrees_a_second) * (t - 100)
    return t, 9.81 * np.c_[0 * t, np.sin(roll), np.cos(roll)]


def turning_field(t, rate):
    yaw = rate * (t - 100)
    return np.c_[20e-6 * np.sin(yaw), 20e-6 * np.cos(yaw), np.full(len(t), -40e-6)]


@pytest.fixture(scope='module')
def tumble():
    return SimulatedImu(MOTIONS['tumble']).read(2000)


@pytest.mark.parametrize(('size', 'unit', 'right'), [(1, 'm/s^2', 'g'), (9.81, 'g', 'm/s^2')])
def test_a_wrong_accel_unit_is_contradicted(size, unit, right):
    assert Run(times(1), accel=(0, 0, size), accel_unit=unit).findings['accel_unit'].fix == {
        'accel_unit': right
    }


@pytest.mark.parametrize(('size', 'level'), [(10.15, 'note'), (19.6, 'warning'), (1000, 'warning')])
def test_gravity_of_the_wrong_size(size, level):
    assert Run(times(2), accel=(0, 0, size)).findings['gravity_size'].level == level


@pytest.mark.parametrize('speed', [10, 30, 120])
def test_18_a_gyro_in_degrees_is_named(speed):
    t, accel = rolling(speed)
    finding = Run(t, (speed, 0, 0), accel).findings['gyro_unit']
    assert 'gyro_unit' in finding.message
    run = Run(t, (speed, 0, 0), accel, **finding.fix)
    assert run.angles[0] % 360 == pytest.approx(2 * speed, abs=0.5)
    assert run.out.angular_velocity[-1, 0] == pytest.approx(np.radians(speed), abs=0.01)
    assert not run.findings


@pytest.mark.parametrize('gyro', [(0, 0, 20), (0.6, -0.4, 0.2)])
def test_degrees_are_suspected_on_a_level_robot_too(gyro):
    assert Run(times(3), gyro).findings['gyro_unit'].fix == {'gyro_unit': 'deg/s'}


def test_a_gyro_in_radians_that_is_declared_in_degrees():
    t, accel = rolling()
    run = Run(t, (np.radians(30), 0, 0), accel, gyro_unit='deg/s')
    assert run.findings['gyro_unit'].fix == {'gyro_unit': 'rad/s'}


def test_a_gyro_with_reversed_sign():
    t, accel = rolling()
    assert 'gyro_axes' in Run(t, (-np.radians(30), 0, 0), accel).findings


@pytest.mark.parametrize('rate', [0.3, 1, 2])
def test_31_a_mirrored_field_is_named_and_spares_the_tilt(rate):
    t, field_t = times(2 * np.pi / rate, 200), times(2 * np.pi / rate, 100)
    field = turning_field(field_t, rate)
    assert not Run(t, (0, 0, rate), field=readings(field, field_t, t)).findings
    run = Run(t, (0, 0, rate), field=readings(field * [1, -1, 1], field_t, t))
    assert 'axes' in run.findings['mag_axes'].message
    assert not run.findings['mag_axes'].fix  # A turn about one axis cannot tell which is negated.
    assert_allclose(run.angles[:2], 0, atol=0.1)


@pytest.mark.parametrize(
    'wiring', [np.diag([1, -1, 1]), np.diag([1, -1, -1]), [[0, 1, 0], [0, 0, 1], [1, 0, 0]]]
)
def test_tumbling_gives_the_matrix_that_mends_the_fields_axes(tumble, wiring):
    run = Run(tumble.t, tumble.gyro, tumble.accel, tumble.field @ np.transpose(wiring))
    assert_allclose(np.reshape(run.findings['mag_axes'].fix['mag_soft_iron'], (3, 3)) @ wiring, np.eye(3))


def test_an_uncalibrated_field_is_named(tumble):
    run = Run(tumble.t, tumble.gyro, tumble.accel, tumble.field + np.array([25e-6, 0, 10e-6]))
    assert set(run.findings) == {'mag_calibration'}


def test_a_field_that_swings_fast_keeps_its_size():
    t = times(30)
    swing = np.where(t > 115, 1.5, 0.05) * np.sin(8 * np.pi * t)
    field = 45e-6 * np.c_[np.sin(swing), np.cos(swing), 0 * t]
    assert (
        'mag_calibration'
        not in Run(t, np.outer(np.gradient(swing, t) + 0.2, (0, 0, 1)), field=field).findings
    )


@pytest.mark.parametrize('motion', MOTIONS)
def test_healthy_data_draws_no_finding(motion):
    samples = SimulatedImu(MOTIONS[motion]).read(3000)
    run = Run(samples.t, samples.gyro, samples.accel, samples.field)
    assert not run.findings
    assert (run.health.aids[MAG], run.health.tilt_valid, run.health.stamp_faults) == ('in use', True, 0)


def test_real_sensors_are_never_accused_of_wrong_units_or_axes(shared):
    for path in sorted([*shared.glob('trials/*.npz'), *shared.glob('robots/*.npz')]):
        trial, run = dict(np.load(path)), Run([])
        # These walk through a building, or have a magnet near the sensor.
        is_uneven = path.name.startswith('tyrex') or 'magnet' in path.name
        indoors = {'mag_uneven'} if is_uneven else set()
        for start in range(0, len(trial['t']), 2000):
            part = {name: values[start : start + 2000] for name, values in trial.items()}
            run.feed(part['t'], part['gyr'], part['acc'], part.get('mag'))
            assert set(run.findings) <= {'gaps', 'clipping', 'mag_calibration', *indoors}, path.name


def test_a_field_that_stops_is_reported():
    run = Run(times(1), field=EAST).feed(times(3, start=101.01))
    assert run.health.aids[MAG] == 'silent'
    assert 'mag_silent' in run.findings
