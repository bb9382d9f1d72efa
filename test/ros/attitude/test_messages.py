"""What comes out on each topic."""

import math

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from rclpy.serialization import serialize_message
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

from imu_attitude import estimate, quaternion

from .rig import IN_FLIGHT, LATCHED, START, G, degrees, field, imu, samples, stamped, transform, wxyz, xyz


def test_defaults_give_the_api_numbers_a_real_covariance_and_healthy_diagnostics(attitude_either_way):
    rig = attitude_either_way()
    rng = np.random.default_rng(1)
    t = START + np.arange(300) / 100
    gyro, accel = rng.normal((0.002, 0, 0.001), 0.001, (300, 3)), rng.normal((0, 0, G), 0.01, (300, 3))
    inputs = [imu(*sample) for sample in zip(t, gyro, accel, strict=True)]
    for message in inputs:
        message.orientation.w = 0.0
        message.orientation_covariance[0] = -1.0
        message.angular_velocity_covariance = np.arange(1.0, 10.0)
        message.linear_acceleration_covariance = np.arange(11.0, 20.0)
    outputs = rig.send(inputs)

    expected = estimate(t, gyro, accel)
    assert [message.header for message in outputs] == [message.header for message in inputs]
    np.testing.assert_allclose([wxyz(out.orientation) for out in outputs], expected.orientation, atol=1e-9)
    np.testing.assert_allclose(
        [xyz(out.angular_velocity) for out in outputs], gyro - expected.gyro_bias, atol=1e-9
    )
    np.testing.assert_array_equal([xyz(out.linear_acceleration) for out in outputs], accel)
    np.testing.assert_array_equal(outputs[-1].angular_velocity_covariance, np.arange(1.0, 10.0))
    np.testing.assert_array_equal(outputs[-1].linear_acceleration_covariance, np.arange(11.0, 20.0))
    covariance = outputs[-1].orientation_covariance.reshape(3, 3)
    np.testing.assert_allclose(covariance, expected.covariance[-1], rtol=1e-6, atol=1e-15)
    assert np.linalg.eigvalsh(covariance).min() > 0
    assert covariance.diagonal().argmax() == 2

    links = rig.transforms(300)
    assert {(link.header.frame_id, link.child_frame_id) for link in links} == {('odom', 'imu_link')}
    assert [(link.header.stamp, link.transform.rotation) for link in links] == [
        (out.header.stamp, out.orientation) for out in outputs
    ]

    assert rig.set('orientation_stddev', 0.1).successful
    np.testing.assert_allclose(rig.send([imu(START + 3)])[0].orientation_covariance, 0.01 * np.eye(3).ravel())


def test_diagnostics_follow_health_faults_and_silence(attitude):
    rig = attitude()
    with rig.streaming():
        status = rig.status(lambda values: values['at rest'] == 'True' and float(values['rate (Hz)']) > 0)
        assert (status['level'], status['message']) == (DiagnosticStatus.OK, 'OK')
        assert (status['rate by stamps (Hz)'], status['magnetometer']) == ('100.0', 'absent')
        assert (status['stamp faults'], status['rejected samples']) == ('0', '0')
        assert len(status['gyro bias (rad/s)'].split()) == len(status['uncertainty (deg)'].split()) == 3
        assert 'WARN' not in rig.process.output
    with rig.streaming(gyro=(math.nan, 0, 0)):
        assert rig.status(lambda values: values['rejected samples'] != '0')['level'] == DiagnosticStatus.WARN
    assert 'has stopped' in rig.status(lambda values: values['level'] == DiagnosticStatus.ERROR)['message']
    assert 'test_probe sends nothing' in rig.wait_for_log('has stopped')


def test_bad_values_and_bad_bytes_are_counted_and_never_published(attitude):
    rig = attitude()
    inputs = samples(6)
    inputs[1].angular_velocity.x = math.nan
    inputs[2].linear_acceleration.z = math.inf
    inputs[3].angular_velocity.z, inputs[3].angular_velocity_covariance[0] = 100.0, -1.0
    inputs[4].linear_acceleration.x, inputs[4].linear_acceleration_covariance[0] = 50.0, -1.0
    inputs[5].angular_velocity_covariance = np.full(9, math.nan)
    whole = serialize_message(imu(START))
    for data in (whole[:100], whole[:8], whole + bytes(64)):
        rig.input.publish(data)
    rig.field_input.publish(serialize_message(field(START))[:40])
    outputs = rig.send(inputs)

    assert [out.angular_velocity_covariance[0] for out in outputs] == [0, -1, 0, -1, 0, 0]
    assert [out.linear_acceleration_covariance[0] for out in outputs] == [0, 0, -1, 0, -1, 0]
    for out in outputs:
        np.testing.assert_allclose(degrees(out.orientation), 0, atol=0.01)
        np.testing.assert_allclose(xyz(out.angular_velocity), 0, atol=1e-3)
        assert xyz(out.linear_acceleration).tolist() == [
            0,
            0,
            G * (out.linear_acceleration_covariance[0] + 1),
        ]
        assert np.isfinite([out.orientation_covariance, out.angular_velocity_covariance]).all()
    status = rig.status(lambda values: values['samples'] == '6')
    assert (status['malformed messages'], status['rejected samples']) == ('4', '4')
    rig.wait_for_log('malformed messages skipped')


def test_acceleration_in_g_and_rates_in_degrees_come_out_in_si(attitude):
    rig = attitude(gyro_unit='deg/s')
    inputs = samples(100, accel=(0, 0.5, 0.866))
    inputs[-1].angular_velocity.x = 1.0
    inputs[-1].angular_velocity_covariance[0] = inputs[-1].linear_acceleration_covariance[0] = 1.0
    last = rig.send(inputs)[-1]
    assert degrees(last.orientation)[0] == pytest.approx(30, abs=0.1)
    np.testing.assert_allclose(xyz(last.linear_acceleration), (0, 4.903, 8.493), atol=0.01)
    assert last.angular_velocity.x == pytest.approx(math.radians(1), rel=0.02)
    assert last.linear_acceleration_covariance[0] == pytest.approx(9.80665**2)
    assert last.angular_velocity_covariance[0] == pytest.approx(math.radians(1) ** 2)
    assert 'WARN' in rig.wait_for_log('accel_unit')


def test_a_slower_field_gives_one_output_a_sample_and_declination_reaches_every_topic(attitude):
    rig = attitude(publish_debug_topics=True, declination=0.17453)
    filtered = rig.graph.record(Vector3Stamped, 'imu/rpy/filtered')
    raw = rig.graph.record(Vector3Stamped, 'imu/rpy/raw')
    poses = rig.graph.record(PoseStamped, 'imu/orientation_filtered')
    steady = rig.record(Bool, 'imu/steady_state')
    inputs = []
    for index, message in enumerate(samples(600, rate=200)):
        inputs += (
            [message] if index % 2 else [field(START + index / 200, (3.473e-6, 19.696e-6, -40e-6)), message]
        )
    outputs = rig.send(inputs)
    rig.graph.wait_until(lambda: len(filtered) == len(poses) == len(steady) == 600 and raw)

    assert len(outputs) == 600
    np.testing.assert_allclose(degrees(outputs[-1].orientation), 0, atol=0.05)
    assert rig.transforms(600)[-1].transform.rotation == poses[-1].pose.orientation == outputs[-1].orientation
    np.testing.assert_allclose(
        np.degrees(xyz(filtered[-1].vector)), degrees(outputs[-1].orientation), atol=1e-9
    )
    np.testing.assert_allclose(np.degrees(xyz(raw[-1].vector)), (0, 0, 10), atol=0.01)
    assert (filtered[-1].header, poses[-1].header.frame_id) == (outputs[-1].header, 'odom')
    assert (steady[0].data, steady[-1].data) == (False, True)


def test_the_debug_pose_takes_its_position_from_tf(attitude):
    rig = attitude(publish_debug_topics=True, publish_tf=False)
    poses = rig.record(PoseStamped, 'imu/orientation_filtered')
    rig.publisher(TFMessage, '/tf_static', LATCHED).publish(
        transform('base_link', 'imu_link', position=(1, 0, 0))
    )
    odometry = transform('odom', 'base_link', (0, 0, math.pi / 2), (5, 6, 7))
    wheels = rig.graph.node.create_publisher(TFMessage, '/tf', 1)
    with rig.streaming(), rig.every(0.05, lambda: wheels.publish(odometry)):
        rig.graph.wait_until(lambda: poses and poses[-1].pose.position.x)
    np.testing.assert_allclose(xyz(poses[-1].pose.position), (5, 7, 7), atol=1e-9)


def test_odometry_and_the_static_mounting_reach_the_filter(attitude):
    rig = attitude(platform='ground', odom_topic='/wheels')
    mounting = (math.pi, 0.0, math.pi / 2)
    rig.publisher(TFMessage, '/tf_static', LATCHED).publish(transform('base_link', 'imu_link', mounting))
    assert rig.publisher(TFMessage, '/tf_static').wait_for_all_acked()
    wheels = rig.publisher(Odometry, '/wheels')
    t = START + np.arange(600) / 100
    speed = np.clip(t - START - 2, 0, None)
    force = quaternion.rotate_frame(
        quaternion.from_roll_pitch_yaw(mounting), [(1.1 * (v > 0), 0, G) for v in speed]
    )
    for index, (seconds, forward, accel) in enumerate(zip(t, speed, force, strict=True)):
        rig.collect(0, index - IN_FLIGHT)
        odometry = stamped(Odometry(), seconds, 'odom')
        odometry.twist.twist.linear.x = forward
        wheels.publish(odometry)
        rig.input.publish(imu(seconds, accel=accel))
    live = [wxyz(out.orientation) for out in rig.collect(0, 600)]

    arguments, settings = (t, np.zeros((600, 3)), force), {'platform': 'ground', 'mounting_rpy': mounting}
    with_speed = estimate(*arguments, speed=speed, **settings).orientation
    assert quaternion.angle_between(live, with_speed).max() < 1e-6
    assert quaternion.angle_between(live, estimate(*arguments, **settings).orientation).max() > 1e-4
    with rig.streaming(accel=force[0]):
        rig.wait_for_log('runs without /wheels')


def test_services_zero_the_heading_and_reset(attitude_either_way):
    rig = attitude_either_way()
    assert not rig.call(Trigger, 'zero_heading').success
    assert degrees(rig.send(samples(101, gyro=(0, 0, 0.5)))[-1].orientation)[2] == pytest.approx(
        28.6, abs=0.5
    )
    assert rig.call(Trigger, 'zero_heading').success
    turned = rig.send(samples(50, START + 1.01, gyro=(0, 0, 0.5)))[-1]
    assert degrees(turned.orientation)[2] == pytest.approx(14.3, abs=0.5)
    assert rig.call(Trigger, 'reset').success
    (fresh,) = rig.send([imu(START + 1.51, accel=(0, G, 0))])
    np.testing.assert_allclose(degrees(fresh.orientation), (90, 0, 0), atol=0.01)
