"""Units, axes and degenerate values. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from imu_attitude.aids import MAG
from imu_attitude.health.finding import Finding
from imu_attitude.health.log import FindingLog
from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.oracle import angles_between
from support.streams import EAST, UP, Run, readings, rows, times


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


def test_17_acceleration_in_g_is_converted_from_the_first_sample():
    run = Run(times(1), accel=(0, 0.5, 0.866))
    assert run.angles[0] == pytest.approx(30, abs=0.1)
    assert_allclose(np.linalg.norm(run.out.linear_acceleration, axis=1), 9.80665, rtol=1e-3)
    assert 'accel_unit' in run.findings['accel_unit'].message
    assert not Run(times(2), accel=(0, 0.5, 0.866), **run.findings['accel_unit'].fix).findings


@pytest.mark.parametrize('first', [(0, 0, 0), (0, 0.01, 0.1), (0, 0, 1), (0, 0, 9.81)])
@pytest.mark.parametrize('gravity', [1, 9.81])
def test_a_strange_first_sample_does_not_fix_the_unit(first, gravity):
    accel = rows(gravity * np.array([0, 0.5, 0.866]), 301)
    accel[0] = first
    run = Run(times(3), accel=accel)
    assert np.linalg.norm(run.out.linear_acceleration[-1]) == pytest.approx(9.81, abs=0.01)
    assert run.angles[0] == pytest.approx(30, abs=1)


def test_a_fall_does_not_change_the_unit():
    run = Run(times(2)).feed(times(0.8, start=102.01), accel=(0, 0, 1))
    assert_allclose(run.out.linear_acceleration[:, 2], 1)
    assert not run.findings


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


@pytest.mark.parametrize(
    ('scale', 'name'), [(1, None), (1e4, 'gauss'), (1e6, 'microtesla'), (1e9, 'nanotesla')]
)
def test_19_the_fields_unit_does_not_change_the_heading(scale, name):
    run = Run(times(1), field=scale * np.array([10e-6, 10e-6, -40e-6]))
    assert run.angles[2] == pytest.approx(45, abs=0.01)
    assert_allclose(run.pipeline.magnetometer.value, (10e-6, 10e-6, -40e-6))
    assert name in run.findings['mag_unit'].message if name else not run.findings


@pytest.mark.parametrize('scale', [1, 1e6])
def test_20_hard_iron_is_in_the_fields_unit(scale):
    field = scale * (EAST + np.array([15e-6, 0, 0]))
    right = Run(times(1), field=field, mag_bias_x=1.5e-5 * scale)
    assert right.angles[2] == pytest.approx(0, abs=0.01)
    assert 'mag_bias_unit' not in right.findings
    assert 'mag_bias_unit' in Run(times(1), field=field, mag_bias_x=15 / scale).findings


def test_soft_iron_follows_the_offset():
    matrix = np.array([[1.2, 0.1, 0], [0, 0.9, 0.05], [0.1, 0, 1]])
    field = np.linalg.solve(matrix, EAST) + np.array([0, 5e-6, 0])
    assert Run(times(1), field=field, mag_bias_y=5e-6, mag_soft_iron=matrix).angles[2] == pytest.approx(
        0, abs=0.01
    )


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


@pytest.mark.parametrize('motion', MOTIONS)
def test_healthy_data_draws_no_finding(motion):
    samples = SimulatedImu(MOTIONS[motion]).read(3000)
    run = Run(samples.t, samples.gyro, samples.accel, samples.field)
    assert not run.findings
    assert (run.health.aids[MAG], run.health.tilt_valid, run.health.stamp_faults) == ('in use', True, 0)


def test_real_sensors_are_never_accused_of_wrong_units_or_axes(shared):
    for path in sorted((shared / 'trials').glob('*.npz')):
        trial, run = dict(np.load(path)), Run([])
        for start in range(0, len(trial['t']), 2000):
            part = {name: values[start : start + 2000] for name, values in trial.items()}
            run.feed(part['t'], part['gyr'], part['acc'], part.get('mag'))
            assert set(run.findings) <= {'gaps', 'clipping', 'mag_calibration'}, path.name


def test_a_field_that_stops_is_reported():
    run = Run(times(1), field=EAST).feed(times(3, start=101.01))
    assert run.health.aids[MAG] == 'silent'
    assert 'mag_silent' in run.findings


@pytest.mark.parametrize('name', ['adaptive', 'classic'])
@pytest.mark.parametrize('field', [None, (0, 0, 0), (0, 0, -40e-6), (np.nan, 1e-5, 1e-5)])
def test_34_zero_acceleration_and_useless_fields_leave_the_gyro(field, name):
    for accel in ((0, 0, 0), np.r_[[UP], np.zeros((50, 3))]):
        run = Run(times(0.5), (0, 0, 1), accel, field, filter=name)
        assert_allclose(run.angles, (0, 0, 28.65), atol=0.05)
        assert np.isfinite(run.out.covariance).all()


@pytest.mark.parametrize('noise', [0.01, 0.1, 0.6, 1.0])
def test_35_without_gravity_no_tilt_is_claimed(noise):
    run = Run(times(5), accel=np.random.default_rng(5).normal(0, noise, (501, 3)))
    assert np.isfinite(run.out.orientation).all()
    assert not run.health.tilt_valid
    assert run.out.covariance[50:, 0, 0].min() > 1
    assert 'removes gravity' in run.findings['no_gravity'].message


@pytest.mark.parametrize('name', ['adaptive', 'classic'])
@pytest.mark.parametrize('bad', [np.nan, np.inf, -np.inf, 1e300])
@pytest.mark.parametrize('row', [0, 300])
def test_36_one_bad_value_is_counted_and_leaves_no_trace(tumble, bad, row, name):
    clean = np.hstack([tumble.gyro, tumble.accel, tumble.field])[:600]
    expected = Run(tumble.t[:600], *np.hsplit(clean, 3), filter=name).out.orientation[-100:]
    for column in range(9):
        spoilt = clean.copy()
        spoilt[row, column] = bad
        run = Run(tumble.t[:600], *np.hsplit(spoilt, 3), filter=name)
        assert np.isfinite(run.out.orientation).all() and np.isfinite(run.out.covariance).all()
        assert [finding.count for finding in run.health.findings] == [1]
        if row:  # A bad first sample moves the start, with its own noise, to the second.
            assert np.degrees(angles_between(run.out.orientation[-100:], expected)).max() < 0.1


def test_a_gyro_that_stays_bad_withdraws_the_estimate():
    run = Run(times(2)).feed(times(2, start=102.01), gyro=(np.nan, 0, 0))
    assert run.out.covariance[-1, 0, 0] > 1
    assert run.feed(times(3, start=104.02), accel=(0, 4.905, 8.496)).angles[0] == pytest.approx(30, abs=1)


def test_findings_are_said_once_and_growing_counts_ever_more_rarely():
    said = []
    log = FindingLog(lambda finding: said.append((finding.code, finding.count)))
    for second in range(100):
        events = [Finding('once', 'warning', '', 1), Finding('often', 'warning', '', second + 1)]
        log.update([Finding('condition', 'warning', ''), *events], second)
    assert said == [('condition', 0), ('once', 1), *[('often', count) for count in (1, 11, 31, 71)]]
