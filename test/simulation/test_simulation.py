"""The simulator's readings agree with its truth, judged by transforms3d and by closed forms."""

import dataclasses

import numpy as np
import pytest
from transforms3d import euler, quaternions

from imu_attitude.simulation import MOTIONS, PERFECT, SensorErrors, SimulatedImu, motions
from support.oracle import angles_between, integrate_gyro

RATE = 200.0
every_motion = pytest.mark.parametrize('name', MOTIONS)


def perfect(name, seconds=10):
    return SimulatedImu(MOTIONS[name], RATE, PERFECT).read(int(seconds * RATE))


@every_motion
def test_a_perfect_gyro_integrates_to_the_truth(name):
    run = perfect(name)
    integrated = integrate_gyro(run.orientation[0], run.t, run.gyro)
    assert angles_between(integrated, run.orientation).max() < 1e-9


@every_motion
def test_a_perfect_accelerometer_integrates_to_the_true_velocity(name):
    run = perfect(name)
    middle, _ = MOTIONS[name](run.t - 0.5 / RATE)
    force = np.array([quaternions.rotate_vector(*pair) for pair in zip(run.accel, middle, strict=True)])
    velocity = np.cumsum(force - [0, 0, 9.80665], axis=0) / RATE
    assert velocity == pytest.approx(MOTIONS[name](run.t)[1], abs=1e-3)


@every_motion
def test_the_field_points_north_and_down(name):
    run = perfect(name)
    assert quaternions.rotate_vector(run.field[-1], run.orientation[-1]) == pytest.approx([0, 20e-6, -40e-6])


@every_motion
def test_a_motion_starts_still_at_yaw_zero(name):
    run = perfect(name, seconds=motions.STILL_TIME)
    assert np.abs(run.gyro).max() < 1e-12
    assert euler.quat2euler(run.orientation[0])[2] == pytest.approx(0)


def test_tumbling_turns_about_every_axis_and_goes_upside_down():
    run = perfect('tumble')
    assert np.abs(run.gyro).max(axis=0).min() > 0.5
    assert run.accel[:, 2].min() < -5


def test_coning_has_the_textbook_rate_about_z():
    expected = -2 * motions.CONE_RATE * np.sin(motions.CONE_ANGLE / 2) ** 2
    assert perfect('coning').gyro[-1, 2] == pytest.approx(expected, rel=1e-3)


def test_the_vehicle_moves_only_forward():
    run = perfect('drive', seconds=30)
    assert run.speed == pytest.approx(np.linalg.norm(MOTIONS['drive'](run.t)[1], axis=1))
    assert run.speed.max() == pytest.approx(3, abs=0.01)


def test_the_start_yaw_turns_the_world_and_leaves_the_inertial_readings():
    run, turned = perfect('drive'), SimulatedImu(MOTIONS['drive'], RATE, PERFECT, start_yaw=-1.0)
    turned = turned.read(len(run.t))
    assert np.hstack([turned.gyro, turned.accel]) == pytest.approx(np.hstack([run.gyro, run.accel]), abs=1e-9)
    assert turned.heading == pytest.approx([euler.quat2euler(q)[2] - 1 for q in run.orientation])
    assert turned.velocity[-1] == pytest.approx(euler.euler2mat(0, 0, -1) @ MOTIONS['drive'](run.t)[1][-1])


def test_errors_have_the_stated_bias_and_spread():
    errors = SensorErrors()
    run, clean = SimulatedImu(MOTIONS['rest'], RATE, errors).read(20000), perfect('rest', seconds=100)
    for name, bias, noise in (
        ('gyro', errors.gyro_bias, errors.gyro_noise),
        ('accel', errors.accel_bias, errors.accel_noise),
        ('field', (0, 0, 0), errors.mag_noise),
        ('heading', 0, errors.heading_noise),
        ('velocity', (0, 0, 0), errors.velocity_noise),
    ):
        error = getattr(run, name) - getattr(clean, name)
        assert error.mean(axis=0) == pytest.approx(bias, abs=noise / 30)
        assert error.std(axis=0) == pytest.approx(noise, rel=0.03)


def test_a_seed_fixes_the_samples_however_they_are_read():
    whole = SimulatedImu(MOTIONS['tumble'], seed=3).read(500)
    imu = SimulatedImu(MOTIONS['tumble'], seed=3)
    imu.read(333)
    for name, values in dataclasses.asdict(imu.read(167)).items():
        assert values == pytest.approx(getattr(whole, name)[333:], rel=1e-12, abs=1e-15)
    assert not np.allclose(SimulatedImu(MOTIONS['tumble'], seed=4).read(500).gyro, whole.gyro)
