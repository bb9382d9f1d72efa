"""From each type of message to the vehicle's yaw."""

import numpy as np
import pytest
from transforms3d.euler import euler2quat
from transforms3d.quaternions import qmult

from imu_attitude.aids import HEADING
from imu_attitude.frames.static_tree import StaticTree
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.readings.choice import make_converter
from imu_attitude.settings import Settings

from .messages import BARE, OPTICAL, diagonal, findings, message, robot

YAW = 2.5
BODY = euler2quat(0.3, -0.4, YAW)
TILT = np.arccos(np.cos(0.3) * np.cos(-0.4))
ROBOT = robot()


def convert(given, vehicle=ROBOT):
    converter = make_converter(HEADING)
    stamp, reading = converter.convert(given, vehicle, Settings())
    assert stamp == given.stamp
    return reading, findings(converter)


@pytest.mark.parametrize(
    ('kind', 'frames', 'mounting'),
    [
        ('imu', ('camera_optical', ''), OPTICAL),
        ('imu', ('/imu_link', ''), euler2quat(np.pi, 0, 0)),
        ('odometry', ('gps', 'camera_optical'), OPTICAL),
        ('odometry', ('map', ''), (1, 0, 0, 0)),
        ('quaternion', ('gps', ''), euler2quat(0, 0, np.pi / 2)),
        ('quaternion', ('robot/map', ''), (1, 0, 0, 0)),
        ('pose', ('optitrack', ''), (1, 0, 0, 0)),
        ('pose_with_covariance', ('gps', ''), euler2quat(0, 0, np.pi / 2)),
    ],
)
@pytest.mark.parametrize('scale', [1, -1.02])
def test_the_mounting_of_the_source_is_taken_off(kind, frames, mounting, scale):
    given = message(kind, 1.0, *frames, orientation=scale * qmult(BODY, mounting))
    assert convert(given) == (pytest.approx((YAW, 0, TILT)), {})


def test_the_variance_is_that_of_yaw():
    imu = message('imu', orientation=BODY, orientation_covariance=diagonal(1000, 1000, 0.03))
    pose = message('odometry', orientation=BODY, pose_covariance=diagonal(-1, -1, -1, 4, 5, 0.06))
    assert (convert(imu)[0][1], convert(pose)[0][1]) == (0.03, 0.06)


@pytest.mark.parametrize(
    'given',
    [
        message('quaternion'),
        message('quaternion', orientation=(np.nan, 0, 0, 1)),
        message('quaternion', orientation=(1e200, 0, 0, np.inf)),
        message('quaternion', orientation=(1, 0, 0, 1)),
        message('pose', orientation=euler2quat(0, np.pi / 2, 1)),
        message('imu', orientation=BODY, orientation_covariance=diagonal(-1, 0, 0)),
        message('pose_with_covariance', orientation=BODY, pose_covariance=diagonal(1, 1, 1, -1, -1, -1)),
    ],
)
def test_a_bad_message_gives_what_the_pipeline_counts(given):
    assert convert(given)[0] == (np.inf, 0, 0)


@pytest.mark.parametrize(
    ('given', 'vehicle', 'level'),
    [
        (message('imu', frame='gnss', orientation=BODY), ROBOT, 'warning'),
        (message('quaternion', frame='gnss', orientation=BODY), BARE, 'note'),
        (message('odometry', frame='map', child='base_link', orientation=BODY), BARE, 'note'),
        (message('pose', frame='left_optical_frame', orientation=BODY), BARE, 'warning'),
    ],
)
def test_a_frame_outside_the_tree_is_taken_as_the_vehicle_and_named(given, vehicle, level):
    assert convert(given, vehicle) == (pytest.approx((YAW, 0, TILT)), {'heading_frame': level})


def test_a_camera_with_a_tree_of_its_own_is_read_as_its_body():
    tree = StaticTree()
    tree.add('camera_link', 'camera_optical', OPTICAL, (0, 0, 0))
    given = message('odometry', child='camera_optical', orientation=qmult(BODY, OPTICAL))
    found = convert(given, Vehicle(tree, 'imu_link', (0, 0, 0)))
    assert found == (pytest.approx((YAW, 0, TILT)), {'heading_frame': 'note'})


@pytest.mark.parametrize(('frame', 'rpy'), [('imu_link', (0.2, 0, 1)), ('gps', (0, 0, np.pi / 2))])
def test_mounting_rpy_outranks_the_tree_for_the_imu_alone(frame, rpy):
    given = message('imu', frame=frame, orientation=qmult(BODY, euler2quat(*rpy)))
    assert convert(given, robot((0.2, 0, 1)))[0] == pytest.approx((YAW, 0, TILT))


def test_a_source_that_gives_only_a_yaw_has_no_tilt():
    given = message('imu', frame='imu_link', orientation=euler2quat(0, 0, YAW))
    assert convert(given, robot((0.2, 0, 0)))[0] == pytest.approx((YAW, 0, 0))
