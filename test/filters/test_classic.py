"""The classic filter against its textbook definition, written with transforms3d."""

import numpy as np
import pytest
from transforms3d import euler, quaternions

from imu_attitude import estimate
from support.oracle import angles_between, integrate_gyro
from support.streams import EAST, UP, Run, rows, times


@pytest.fixture
def samples():
    random = np.random.default_rng(6)
    t = np.round(np.cumsum(random.uniform(0.005, 0.02, 300)), 6)
    return (
        t,
        random.normal(0, 2, (300, 3)),
        random.normal((2, -3, 9), 1, (300, 3)),
        random.normal(EAST, 5e-6, (300, 3)),
    )


def level(accel):
    return euler.euler2quat(np.arctan2(accel[1], accel[2]), np.arctan2(-accel[0], np.hypot(*accel[1:])), 0)


def test_with_no_correction_it_integrates_exactly(samples):
    t, gyro, accel, _ = samples
    found = estimate(t, gyro, accel, filter='classic', tilt_time_constant=np.inf).orientation
    assert angles_between(found, integrate_gyro(level(accel[0]), t, gyro)).max() < 1e-12


def test_it_equals_the_textbook_filter(samples):
    q, expected = level(samples[2][0]), []
    for dt, rate, accel, field in zip(np.diff(samples[0], prepend=samples[0][0]), *samples[1:], strict=True):
        q = quaternions.qmult(q, quaternions.axangle2quat(rate, np.linalg.norm(rate) * dt))
        if expected:
            up = quaternions.rotate_vector(accel / np.linalg.norm(accel), q)
            arc = quaternions.axangle2quat(
                np.cross(up, (0, 0, 1)), (1 - np.exp(-dt / 0.7)) * np.arccos(up[2])
            )
            q = quaternions.qmult(arc, q)
        east, north, _ = quaternions.rotate_vector(field, q)
        share = 1 - np.exp(-dt / 2) if expected else 1
        q = quaternions.qmult(quaternions.axangle2quat((0, 0, 1), share * np.arctan2(east, north)), q)
        expected.append(q)
    found = estimate(*samples, filter='classic', tilt_time_constant=0.7, heading_time_constant=2).orientation
    assert angles_between(found, expected).max() < 1e-9


def test_it_comes_back_from_exactly_upside_down():
    accel = rows(UP, 1001)
    accel[0] *= -1
    run = Run(times(10), accel=accel, filter='classic', tilt_time_constant=1)
    assert np.abs(run.angles[:2]).max() < 0.1


def test_stateless_ignores_the_gyro():
    run = Run(times(1), gyro=(np.nan, 3, 3), accel=(0, 4.905, 8.496), stateless=True)
    assert run.angles == pytest.approx((30, 0, 0), abs=0.01)
    assert not run.findings
