"""Units, calibration and degenerate values. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.oracle import angles_between
from support.streams import EAST, UP, Run, rows, times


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
