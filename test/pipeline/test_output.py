"""World frames, offsets and mounting. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from transforms3d import euler, quaternions

from support.oracle import assert_angles
from support.streams import EAST, UP, Run, times

NORTH = (20e-6, 0, -40e-6)
WORLDS = ['enu', 'ned', 'nwu']
ESTIMATORS = [{}, {'filter': 'classic'}, {'stateless': True}]


@pytest.mark.parametrize('settings', ESTIMATORS)
@pytest.mark.parametrize(
    ('accel', 'field', 'world', 'degrees'),
    [
        (UP, NORTH, 'enu', (0, 0, 90)),
        (UP, NORTH, 'nwu', (0, 0, 0)),
        ((0, 0, -9.81), (20e-6, 0, 40e-6), 'ned', (0, 0, 0)),
        ((0, 0, -9.81), (20e-6, 0, 40e-6), 'enu', (180, 0, 90)),
    ],
)
def test_08_09_world_axes(accel, field, world, degrees, settings):
    run = Run(times(1), accel=accel, field=field, world_frame=world, **settings)
    for orientation in (*run.out.orientation[[0, -1]], run.pipeline.raw_orientation()):
        assert_angles(orientation, degrees)


@pytest.mark.parametrize(
    ('settings', 'yaw'),
    [
        ({}, 10),
        ({'declination': 0.17453}, 0),
        ({'yaw_offset': 0.17453}, 20),
        ({'world_frame': 'ned'}, 80),
        ({'world_frame': 'ned', 'declination': 0.17453}, 90),
        ({'world_frame': 'ned', 'yaw_offset': 0.17453}, 90),
    ],
)
def test_11_declination_and_yaw_offset(settings, yaw):
    run = Run(times(1), field=(3.473e-6, 19.696e-6, -40e-6), **settings)
    assert run.angles[2] == pytest.approx(yaw, abs=0.05)


@pytest.mark.parametrize('name', ['adaptive', 'classic'])
@pytest.mark.parametrize('world', WORLDS)
def test_declination_waits_for_a_magnetometer_and_then_comes_without_a_step(world, name):
    run = Run(times(5), declination=0.3, world_frame=world, filter=name)
    assert_allclose(run.yaws, 0, atol=1e-9)
    without = Run(times(5), world_frame=world, filter=name)
    for each in (run, without):
        each.feed(times(15, start=105.01), field=EAST)
    turn = (run.yaws - without.yaws) * (1 if world == 'ned' else -1)
    assert np.abs(np.diff(turn, prepend=0)).max() < 0.25
    assert turn[-1] == pytest.approx(np.degrees(0.3), abs=0.01)


@pytest.mark.parametrize('world', WORLDS)
@pytest.mark.parametrize('pose', [*np.eye(3), *-np.eye(3)])
def test_12_gravity_is_removed_in_every_pose(pose, world):
    run = Run(times(1), accel=9.81 * pose, world_frame=world, remove_gravity_vector=True)
    assert np.abs(run.out.linear_acceleration).max() < 0.05
    assert_allclose(run.out.specific_force[-1], 9.81 * pose)


@pytest.mark.parametrize('world', WORLDS)
@pytest.mark.parametrize('lean', [(0.11, 0), (-0.11, 0), (0, 0.11), (0, -0.11)])
def test_27_28_yaw_starts_at_0(lean, world):
    assert Run(times(0), accel=(*lean, 9.81), world_frame=world).angles[2] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize('world', WORLDS)
def test_a_magnetometer_that_starts_late_adds_no_step_from_the_world_frame(world):
    run = Run(times(10), world_frame=world).feed(times(12, start=110.01), field=EAST)
    assert np.abs(np.diff(np.r_[0, run.yaws])).max() < 0.2
    assert run.yaws[-1] == pytest.approx({'enu': 0, 'ned': 90, 'nwu': -90}[world], abs=0.1)


@pytest.mark.parametrize('world', WORLDS)
@pytest.mark.parametrize('field', [None, NORTH])
def test_zero_heading_zeroes_the_vehicles_yaw_and_keeps_the_tilt(world, field):
    mounting = euler.euler2quat(0, 0, 0.7)
    run = Run(times(1), accel=(1, 2, 9.5), field=field, mounting=mounting, world_frame=world, yaw_offset=1)
    before = run.angles
    run.pipeline.zero_heading()
    run.feed(times(1, start=101.01), accel=(1, 2, 9.5), field=field)
    vehicle = quaternions.qmult(run.out.orientation[-1], quaternions.qconjugate(mounting))
    assert euler.quat2euler(vehicle)[2] == pytest.approx(0, abs=1e-3)
    assert_allclose(run.angles[:2], before[:2], atol=0.01)


def test_the_covariance_turns_with_the_world():
    motion = times(3), (0.3, 0.1, 0.2), (3, 1, 9), EAST
    enu, ned = (Run(*motion, world_frame=world).out.covariance[-1] for world in ('enu', 'ned'))
    swap = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
    assert_allclose(ned, swap @ enu @ swap.T, atol=1e-15)


def test_39_orientation_stddev_overrides_the_covariance():
    assert_allclose(Run(times(1), orientation_stddev=0.1).out.covariance[-1], 0.01 * np.eye(3))


def test_latency_predicts_ahead():
    assert Run(times(1), (0, 0, 1), latency=0.1).angles[2] == pytest.approx(np.degrees(1.1), abs=0.01)


@pytest.mark.parametrize('settings', ESTIMATORS)
def test_the_stream_never_flips_sign(settings):
    t = times(8)
    accel = 9.81 * np.c_[0 * t, np.sin(2 * (t - 100)), np.cos(2 * (t - 100))]
    q = Run(t, (2, 0, 0), accel, **settings).out.orientation
    assert np.sum(q[1:] * q[:-1], axis=1).min() > 0.99
    assert q[:, 0].min() < -0.9
