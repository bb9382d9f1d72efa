"""The heading's and the velocity's topics: their types, their frames, and their silence."""

import sys

import numpy as np
from geometry_msgs.msg import PoseStamped, QuaternionStamped, TwistStamped
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64
from tf2_msgs.msg import TFMessage
from transforms3d.euler import euler2quat

from drive_bag import rotation
from imu_attitude.aids import HEADING
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from support.processes import ros_args

from .rig import BEST_EFFORT, LATCHED, START, G, degrees, samples, stamp_of, stamped, transform, wxyz

IDLE_PUBLISHER = """
from imu_attitude.bootstrap import ensure_ros
ensure_ros()
import rclpy, geometry_msgs.msg
rclpy.init()
node = rclpy.create_node('hung')
node.create_publisher(geometry_msgs.msg.PoseStamped, 'heading', 1)
rclpy.spin(node)
"""


def heading(seconds, yaw, frame='map'):
    return stamped(QuaternionStamped(quaternion=rotation(euler2quat(0, 0, np.radians(yaw)))), seconds, frame)


def pose(seconds, yaw):
    message = stamped(PoseStamped(), seconds, 'map')
    message.pose.orientation = heading(seconds, yaw).quaternion
    return message


def wait_for_yaw(rig, publisher, make, yaw):
    with rig.streaming(), rig.every(0.05, lambda: publisher.publish(make(rig.stream_time))):
        rig.graph.wait_until(
            lambda: rig.outputs and abs(degrees(rig.outputs[-1].orientation)[2] - yaw) < 1, f'yaw {yaw}'
        )
        return rig.status(lambda values: values['heading'] == 'in use')


def test_the_type_follows_a_publisher_that_comes_late_and_its_successor(attitude_either_way, graph):
    rig = attitude_either_way(heading_topic='heading', record_tf=False)
    rig.send(samples(5, START - 0.05))
    first = graph.publisher(PoseStamped, 'heading')
    wait_for_yaw(rig, first, lambda seconds: pose(seconds, 20), 20)
    graph.node.destroy_publisher(first)
    second = graph.publisher(QuaternionStamped, 'heading', BEST_EFFORT)
    status = wait_for_yaw(rig, second, lambda seconds: heading(seconds, 35), 35)
    assert status['malformed messages'] == '0'


def test_a_latched_pose_gives_the_heading_of_a_parked_robot(attitude, graph):
    latched = graph.node.create_publisher(PoseStamped, 'heading', LATCHED)
    latched.publish(pose(START - 50, 70))
    rig = attitude(heading_topic='heading', record_tf=False)
    with rig.streaming():
        graph.wait_until(
            lambda: rig.outputs and abs(degrees(rig.outputs[-1].orientation)[2] - 70) < 1, 'the latched yaw'
        )
    graph.node.destroy_publisher(latched)
    wait_for_yaw(rig, graph.publisher(PoseStamped, 'heading'), lambda seconds: pose(seconds, 75), 75)


def test_a_publisher_that_lingers_does_not_hide_its_successor(attitude, graph, start):
    rig = attitude(heading_topic='heading', record_tf=False)
    start(sys.executable, '-c', IDLE_PUBLISHER)
    graph.wait_until(lambda: graph.node.count_subscribers('/heading'), 'the first type to be taken')
    successor = graph.publisher(QuaternionStamped, 'heading')
    assert wait_for_yaw(rig, successor, lambda seconds: heading(seconds, 20), 20)['malformed messages'] == '0'


def test_a_late_reading_counts_from_the_very_next_sample(attitude):
    rig = attitude(heading_topic='heading', record_tf=False)
    publisher = rig.publisher(QuaternionStamped, 'heading')
    offline, expected = Pipeline(Settings()), []
    for index, message in enumerate(samples(200, gyro=(0, 0, 0.5))):
        if index in (50, 150):
            seconds, yaw = START + index / 100 - 0.9, index / 4
            publisher.publish(heading(seconds, yaw))
            assert publisher.wait_for_all_acked()
            offline.add(HEADING, round(seconds * 1e9), (np.radians(yaw), 0, 0))
        rig.send([message])
        offline.step(stamp_of(message), 0, 0, 0, 0.5, 0, 0, G)
        expected.append(list(offline.output.orientation))
    np.testing.assert_allclose([wxyz(each.orientation) for each in rig.outputs], expected, atol=1e-9)
    assert abs(degrees(rig.outputs[-1].orientation)[2] - np.degrees(0.5 * 1.99)) > 5


def test_static_tf_that_comes_late_turns_the_heading_and_ends_the_finding(attitude):
    rig = attitude(heading_topic='heading', record_tf=False)
    publisher = rig.publisher(QuaternionStamped, 'heading')
    status = wait_for_yaw(rig, publisher, lambda seconds: heading(seconds, 50, 'gps'), 50)
    assert "'gps' is taken as the vehicle's frame" in status['finding: heading_frame']
    links = transform('base_link', 'imu_link').transforms
    links += transform('base_link', 'gps', (0, 0, np.radians(15))).transforms
    rig.publisher(TFMessage, '/tf_static', LATCHED).publish(TFMessage(transforms=links))
    status = wait_for_yaw(rig, publisher, lambda seconds: heading(seconds, 50, 'gps'), 35)
    assert 'finding: heading_frame' not in status


def test_neither_is_waited_for_and_each_silence_is_explained(attitude, graph):
    graph.node.create_publisher(Float64, '/compass', 1)
    graph.node.create_publisher(TwistStamped, '/cmd_vel', 1)
    graph.node.create_publisher(NavSatFix, '/gnss/fix', 1)
    rig = attitude(heading_topic='/compass', velocity_topic='/gps/fix', publish_debug_topics=True)
    assert len(rig.send(samples(1, START - 0.01))) == 1
    with rig.streaming():
        status = rig.status(lambda values: 'finding: no_velocity_elsewhere' in values)
    assert (status['heading'], status['velocity']) == ('absent', 'absent')
    assert 'exist: /gnss/fix, /cmd_vel. ' in status['finding: no_velocity_elsewhere']
    assert '-p velocity_topic:=/gnss/fix.' in status['finding: no_velocity_elsewhere']
    for name in (
        'Float64, not',
        'QuaternionStamped',
        'PoseWithCovarianceStamped',
        'Odometry or sensor_msgs/msg/Imu',
    ):
        assert name in status['finding: no_heading_mismatch']


def test_our_own_outputs_are_refused_and_one_odometry_may_serve_twice(start, attitude):
    cases = [
        (ros_args(heading_topic='imu/data'), 'its own estimate'),
        (ros_args(heading_topic='imu/orientation_filtered', publish_debug_topics=True), 'its own estimate'),
        (ros_args(heading_topic='gnss', velocity_topic='/gnss'), 'give each its own topic'),
    ]
    for process, words in [(start('attitude_node', *arguments), words) for arguments, words in cases]:
        assert process.wait() == 2
        assert words in process.output
    assert len(attitude(heading_topic='odom', odom_topic='odom', platform='ground').send(samples(2))) == 2
