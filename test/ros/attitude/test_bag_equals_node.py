"""The bag writer against the node, on IMUs whose accelerations come apart and on one with a receiver."""

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message
from rosbags.rosbag2 import Reader
from sensor_msgs.msg import Imu

from imu_attitude import cdr
from imu_attitude.aids import ACCEL
from imu_attitude.message_types import WIDTHS
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings.messages import Segment, Series
from imu_attitude.recordings.writers.estimates import estimates
from imu_attitude.recordings.writers.published import Published
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.settings import Settings
from recordings import aided, made
from support.commands import command

from .rig import START, G, accel_alone, degrees, gyro_alone, stamp_of

SETTINGS = Settings(gyro_matrix=(0, 2, 0, -1, 0, 0, 0, 0, 3), accel_matrix=(1, 0, 0, 0, 2, 0, 0, 0, 1))


def series(numbered):
    order, messages = zip(*numbered, strict=True)
    numbers = np.array([(0,) * 13 + cdr.imu_reader().read(serialize_message(each))[2] for each in messages])
    parts = np.split(numbers, np.cumsum(list(WIDTHS['imu'].values()))[:-1], axis=1)
    stamps = np.array([stamp_of(each) for each in messages])
    frames = [each.header.frame_id for each in messages]
    values = dict(zip(WIDTHS['imu'], parts, strict=True))
    return Series('imu', '/imu', np.array(order), stamps, stamps, frames, frames, values)


def segment(messages):
    gyro, accel = (
        [pair for pair in enumerate(messages) if pair[1].header.frame_id == frame]
        for frame in ('gyro_frame', 'accel_frame')
    )
    return Segment(series(gyro), {ACCEL: series(accel)} if accel else {})


@pytest.mark.parametrize('lead', [0.0, 0.025, -0.2, 0.5, 0.51], ids='stamped {} s ahead'.format)
def test_the_bag_holds_what_the_node_publishes(tmp_path, lead):
    messages = [accel_alone(START, (0, 0.001, G), variance=1)]
    for n in range(120):
        messages.append(gyro_alone(START + n / 100, (0.1, 0.2, 0.3)))
        if n % 3 == 2:  # Each tells its variance by its y.
            messages.append(accel_alone(START + (n + 1) / 100 + lead, (0, n / 1000, G), variance=n))
    relay, live = ImuRelay(Pipeline(SETTINGS)), []
    for message in messages:
        if relay.read(serialize_message(message)):
            relay.step(0)
            live.append(relay.write())

    pipeline = Pipeline(SETTINGS)
    segments = [segment(part) for part in (messages[:41], messages[41:43], messages[43:])]
    with made.opened(made.write_csv(tmp_path / 'in.csv', made.motion(5))) as recording:
        published = Published(recording, pipeline)
        written = [row for each in estimates(segments, pipeline, False) for row in published.messages(each)]
    assert [data for topic, _, data in written if topic == '/imu/data'] == live

    outputs = [deserialize_message(data, Imu) for data in live]
    outputs = [out for out in outputs if out.linear_acceleration.z]  # A long lead outlasts the first reading.
    variances = [out.linear_acceleration.y / 2 * 1000 for out in outputs]
    assert len(set(variances)) > 20
    np.testing.assert_allclose(
        [out.linear_acceleration_covariance for out in outputs], np.outer(variances, np.diag([1, 4, 1]))
    )
    np.testing.assert_array_equal(outputs[-1].angular_velocity_covariance, np.diag([4, 1, 9]).ravel())


def live_and_written(attitude, start, path, folder, played, **settings):
    """imu/data from the node under `play`, and from `run`. `played` are the node's own further settings."""
    options = [f'--set={name}={value}' for name, value in settings.items()]
    assert command('run', path, '-o', folder / 'out', *options).code == 0
    with Reader(folder / 'out') as bag:
        written = [
            deserialize_message(bytes(data), Imu)
            for about, _, data in bag.messages()
            if about.topic == '/imu/data'
        ]
    rig = attitude(record_tf=False, **played, **settings)
    player = start('imu-attitude', 'play', path, '--rate', 3)
    live = rig.collect(0, len(written))
    assert player.wait() == 0
    return live, written


def test_a_bag_of_two_streams_gives_the_nodes_messages_with_the_stated_noise(
    attitude, start, shared, tmp_path
):
    path = shared / 'field/split_topics.bag'
    with made.opened(path) as recording:
        played = {'accel_topic': recording.accel_topic}
    noise = {'angular_velocity_stddev': 0.5, 'linear_acceleration_stddev': 0.25}
    live, written = live_and_written(attitude, start, path, tmp_path, played, **noise)
    assert live == written
    assert len(live) > 1000
    for message in live[10:]:
        assert message.angular_velocity_covariance.tolist() == [0.25, 0, 0, 0, 0.25, 0, 0, 0, 0.25]
        assert message.linear_acceleration_covariance.tolist() == [0.0625, 0, 0, 0, 0.0625, 0, 0, 0, 0.0625]


def test_a_receiver_is_played_unasked_and_its_first_reading_is_not_lost(attitude, start, tmp_path):
    data = aided.drive(6)
    messages = made.imu_messages(data) + aided.headings(data) + aided.twists(data)
    path = made.write_bag(tmp_path / 'in', 'db3', messages)
    topics = {'heading_topic': '/gnss/heading', 'velocity_topic': '/gnss/vel'}
    live, written = live_and_written(attitude, start, path, tmp_path, {}, **topics)
    assert live == written
    assert degrees(live[10].orientation)[2] == pytest.approx(np.degrees(2.4), abs=2)
