"""The static tree, and the choice of transform. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from transforms3d import euler, quaternions

from imu_attitude.frames.edge import choose_edge
from imu_attitude.frames.static_tree import StaticTree
from imu_attitude.health.frames import refusal_finding
from imu_attitude.settings import Settings
from support.oracle import assert_angles
from support.streams import Run, times

OPTICAL = euler.euler2quat(-np.pi / 2, 0, -np.pi / 2)


@pytest.mark.parametrize('late', [False, True])
def test_10_the_vehicle_starts_at_yaw_0_whenever_the_mounting_arrives(late):
    tree = StaticTree()
    tree.add('camera_link', 'optical', OPTICAL, (0, 0, 0))
    motion = (0, -0.5, 0), (0, -9.81, 0)
    run = Run(times(0.5), *motion, mounting=None if late else OPTICAL)
    run.pipeline.mount(OPTICAL, (0, 0, 0))
    run.feed(times(1.49, start=100.51), *motion)
    assert run.angles[0] == pytest.approx(-90, abs=0.1)
    edge = choose_edge(Settings(), 'optical', tree)
    assert (edge.parent, edge.child) == ('odom', 'camera_link')
    assert_angles(edge.rotation(run.out.orientation[-1]), (0, 0, 57.3))


@pytest.fixture
def robot():
    tree = StaticTree()
    tree.add('base_link', '/mast', euler.euler2quat(0, 0, np.pi / 2), (1, 0, 0))
    tree.add('mast', 'imu_link', euler.euler2quat(np.pi, 0, 0), (0.5, 0, 2))
    tree.add('base_link', 'laser', (1, 0, 0, 0), (0, 0, 0))
    tree.add('map', 'odom', (1, 0, 0, 0), (0, 0, 0))
    return tree


def test_21_the_edge_goes_to_the_root_with_the_mounting_removed(robot):
    root, mounting, position = robot.root_of('imu_link')
    assert root == 'base_link'
    assert_angles(mounting, (180, 0, 90))
    assert_allclose(position, (1, 0.5, 2))
    edge = choose_edge(Settings(), 'imu_link', robot)
    base = euler.euler2quat(0.1, 0.2, 0.3)
    assert (edge.parent, edge.child) == ('odom', 'base_link')
    assert_allclose(edge.rotation(quaternions.qmult(base, mounting)), base, atol=1e-12)


def test_reverse_tf_inverts_the_rotation(robot):
    edge = choose_edge(Settings(reverse_tf=True, fixed_frame='level'), 'imu_link', robot)
    assert (edge.parent, edge.child) == ('imu_link', 'level')
    assert_allclose(edge.rotation((0.5, 0.5, 0.5, 0.5)), (0.5, -0.5, -0.5, -0.5))


@pytest.mark.parametrize(
    ('frame', 'settings', 'cause'),
    [
        ('', {}, 'empty frame_id'),
        ('imu_link', {'fixed_frame': ''}, 'fixed_frame is empty'),
        ('imu_link', {'fixed_frame': 'imu_link'}, 'the IMU frame itself'),
        ('imu_link', {'fixed_frame': 'base_link'}, 'rigidly joined'),
        ('imu_link', {'fixed_frame': 'laser'}, 'rigidly joined'),
        ('imu_link', {'reverse_tf': True}, 'second parent'),
    ],
)
def test_22_no_bad_transform(robot, frame, settings, cause):
    assert cause in refusal_finding(choose_edge(Settings(**settings), frame, robot)).message


def test_a_loop_of_static_transforms_is_refused(robot):
    robot.add('imu_link', 'base_link', (1, 0, 0, 0), (0, 0, 0))
    assert 'loop' in refusal_finding(choose_edge(Settings(), 'imu_link', robot)).message
