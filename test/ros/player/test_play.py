"""`imu-attitude play` on a live graph."""

import signal

import pytest
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, MagneticField
from tf2_msgs.msg import TFMessage

from drive_bag import COUNT, MOUNTING, stamp_of, wxyz
from recordings import made

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def test_a_node_that_starts_late_misses_nothing_and_only_inputs_are_played(drive, graph, start):
    """Field case 7. The test's own subscriptions, like a recorder's, must not set the player off."""
    inputs, outputs = graph.record(Imu, 'imu/data_raw'), graph.record(Imu, 'imu/data')
    fields, odometry = graph.record(MagneticField, 'imu/mag'), graph.record(Odometry, '/wheel/odom')
    moving, static = graph.record(TFMessage, '/tf'), graph.record(TFMessage, '/tf_static', LATCHED)
    clock = graph.record(Clock, '/clock')
    player = start('imu-attitude', 'play', drive.path, '--rate', 6)
    player.wait_for('Waiting for a filter')
    graph.wait_until(lambda: static, 'the static transforms')
    assert not graph.node.count_publishers('/imu/data') + graph.node.count_publishers('/tf')

    with player.stalled():  # It waits for the node, and not for the node to find this test.
        node = start('attitude_node')
        graph.wait_for_diagnostics()
    for messages, count in ((inputs, COUNT), (fields, COUNT // 2), (odometry, COUNT // 5), (outputs, COUNT)):
        graph.wait_until(lambda got=messages, count=count: len(got) == count, f'{count} messages')
    graph.wait_until(lambda: len(moving) == COUNT, 'every transform')
    assert player.wait() == 0
    assert f'Played {COUNT} IMU messages' in player.output
    node.wait_for(r'INFO.*The replay has ended')

    assert list(map(stamp_of, inputs)) == list(map(stamp_of, outputs)) == drive.stamps.tolist()
    assert [wxyz(each.orientation) for each in inputs] == drive.orientation.tolist()
    assert [each.magnetic_field.y for each in fields] == drive.field[::2, 1].tolist()
    assert [each.twist.twist.linear.x for each in odometry] == drive.speed[::5].tolist()
    assert {each.transforms[0].child_frame_id for each in moving} == {'base_link'}
    assert wxyz(static[0].transforms[0].transform.rotation) == pytest.approx(MOUNTING)
    times = [each.clock.sec * 10**9 + each.clock.nanosec for each in clock]
    assert times == sorted(times)
    assert times
    assert set(times) <= set(drive.stamps.tolist())


def test_a_separate_accelerometer_is_played_on_its_own_topic(tmp_path, graph, start):
    data = made.motion(60)
    halves = (
        made.half_messages(data, 'gyro', '/cam/gyro') + made.half_messages(data, 'accel', '/cam/accel')[::3]
    )
    gyro, accel = graph.record(Imu, 'imu/data_raw'), graph.record(Imu, '/cam/accel')
    player = start('imu-attitude', 'play', made.write_bag(tmp_path / 'bag', 'mcap', halves))
    player.wait_for('Waiting for a filter')
    graph.wait_until(lambda: graph.node.count_publishers('/cam/accel'), 'the player')
    start('attitude_node')
    graph.wait_until(lambda: (len(gyro), len(accel)) == (60, 20), 'both halves')
    assert player.wait() == 0
    assert '-p accel_topic:=/cam/accel' in player.output
    assert 'Played 60 IMU messages' in player.output
    assert [each.angular_velocity.z for each in gyro] == data.gyro[:, 2].tolist()
    assert [each.linear_acceleration.z for each in accel] == data.accel[::3, 2].tolist()
    assert {each.linear_acceleration_covariance[0] for each in gyro} == {-1}
    assert {each.angular_velocity_covariance[0] for each in accel} == {-1}


def test_it_can_go_without_a_filter_in_a_namespace_and_for_a_while_only(drive, start):
    options = ['--no-wait', '--duration', 0.99, '--rate', 100, '--ros-args', '-r', '__ns:=/robot']
    player = start('imu-attitude', 'play', drive.path, *options)
    assert player.wait() == 0
    assert 'Played 50 IMU messages on /robot/imu/data_raw' in player.output


def test_sigterm_ends_the_wait_cleanly(drive, start):
    player = start('imu-attitude', 'play', drive.path)
    player.wait_for('Waiting for a filter')
    assert player.stop(signal.SIGTERM) == 0
    assert 'Played 0 IMU messages' in player.output


@pytest.mark.parametrize(
    ('options', 'named'), [(['--rate', '0'], '--rate'), (['--topic', '/nowhere'], '/imu/data_raw')]
)
def test_a_bad_option_is_refused(drive, start, options, named):
    player = start('imu-attitude', 'play', drive.path, *options)
    assert player.wait() == 2
    assert named in player.output.splitlines()[-1]
