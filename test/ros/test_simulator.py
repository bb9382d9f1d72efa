"""The `imu_simulator` executable."""

import signal

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TwistWithCovarianceStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, MagneticField
from transforms3d.euler import quat2euler

from drive_bag import stamp_of, wxyz
from imu_attitude.simulation import MOTIONS, SensorErrors, SimulatedImu
from support.processes import ros_args


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def test_it_publishes_the_seeded_samples_and_their_truth(graph, start):
    imus, fields = graph.record(Imu, 'imu/data_raw'), graph.record(MagneticField, 'imu/mag')
    truths = graph.record(PoseStamped, 'imu/truth')
    simulator = start('imu_simulator', *ros_args(motion='coning', seed=5, gyro_noise=0.1, frame_id='head'))
    graph.wait_until(lambda: min(map(len, (imus, fields, truths))) > 20, 'samples')
    assert simulator.stop(signal.SIGTERM) == 0

    expected = SimulatedImu(MOTIONS['coning'], errors=SensorErrors(gyro_noise=0.1), seed=5).read(6000)
    imu = imus[15]
    (index,) = np.flatnonzero(np.isclose(expected.gyro, xyz(imu.angular_velocity), atol=1e-12).all(axis=1))
    field, truth = (next(m for m in each if stamp_of(m) == stamp_of(imu)) for each in (fields, truths))
    assert xyz(imu.linear_acceleration) == pytest.approx(expected.accel[index])
    assert xyz(field.magnetic_field) == pytest.approx(expected.field[index])
    assert wxyz(truth.pose.orientation) == pytest.approx(expected.orientation[index])
    assert (imu.header.frame_id, truth.header.frame_id) == ('head', 'odom')
    assert (imu.orientation_covariance[0], imu.angular_velocity_covariance[4]) == pytest.approx((-1, 0.01))
    assert set(np.diff([stamp_of(each) for each in imus])) == {10**7}


def test_the_receiver_speaks_at_10_hz_with_its_variances(graph, start):
    poses, twists = (
        graph.record(PoseWithCovarianceStamped, 'h'),
        graph.record(TwistWithCovarianceStamped, 'v'),
    )
    start('imu_simulator', *ros_args(motion='rest', heading_topic='h', velocity_topic='v', start_yaw=-2))
    graph.wait_until(lambda: min(len(poses), len(twists)) > 3, 'readings')
    assert quat2euler(wxyz(poses[0].pose.pose.orientation)) == pytest.approx((0, 0, -2), abs=0.05)
    velocities = SimulatedImu(MOTIONS['rest']).read(6000).velocity[::10]
    assert xyz(twists[0].twist.twist.linear) in velocities.tolist()
    assert (poses[0].pose.covariance[35], twists[0].twist.covariance[7]) == pytest.approx((1e-4, 0.0025))
    assert {*np.diff([stamp_of(each) for each in poses]), *np.diff([stamp_of(each) for each in twists])} == {
        10**8
    }


def test_the_wheels_give_the_true_speed_and_yaw_rate(graph, start):
    messages = graph.record(Odometry, 'wheels')
    start('imu_simulator', *ros_args(motion='drive', odom_topic='wheels'))
    graph.wait_until(lambda: messages and messages[-1].twist.twist.linear.x > 0.1, 'the drive to begin')
    twist, expected = messages[-1].twist.twist, SimulatedImu(MOTIONS['drive']).read(6000)
    (index,) = np.flatnonzero(np.abs(expected.speed - twist.linear.x) < 1e-12)
    assert twist.angular.z == pytest.approx(expected.yaw_rate[index]) != 0


def test_the_magnetometer_is_optional_and_a_misspelt_name_is_pointed_out(graph, start):
    imus = graph.record(Imu, 'imu/data_raw')
    simulator = start('imu_simulator', *ros_args(publish_mag=False, moton='rest'))
    graph.wait_until(lambda: imus, 'a sample')
    assert graph.node.count_publishers('/imu/mag') == 0
    simulator.wait_for("did you mean 'motion'")


@pytest.mark.parametrize(
    'parameter', [{'motion': 'dance'}, {'rate': 0}, {'seed': 1.5}, {'velocity_topic': 'a b'}], ids=str
)
def test_a_bad_value_is_refused_by_name(start, parameter):
    simulator = start('imu_simulator', *ros_args(**parameter))
    assert simulator.wait() == 2
    assert f'{next(iter(parameter))} must be' in simulator.output
