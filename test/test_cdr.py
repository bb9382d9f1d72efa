"""The codec against rclpy's serialiser."""

import numpy as np
import pytest
from geometry_msgs.msg import Point, PoseStamped, Vector3Stamped
from hypothesis import given, settings
from hypothesis import strategies as st
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import Imu, MagneticField, NavSatFix
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr
from imu_attitude.message_types import INTEGERS, TYPE_NAMES, WIDTHS, WITH_CHILD_FRAME
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.ros.message_classes import message_class
from imu_attitude.settings import Settings
from support.messages import vector
from support.serialised import (
    COUNTING,
    doubles,
    frames,
    header,
    imu_message,
    link_message,
    nanosecs,
    paddings,
    rotation,
    secs,
    serialise,
)


@pytest.mark.parametrize('big_endian', [False, True])
def test_every_frame_length_is_read_and_written(big_endian):
    reader = cdr.imu_reader()
    for length in [*range(300), 70_000]:
        message = imu_message(header(5, 6, 'f' * length), COUNTING)
        assert reader.read(serialise(message, big_endian)) == (5, 6, tuple(COUNTING[13:]))
        assert reader.frame_id == 'f' * length
        assert deserialize_message(cdr.imu_writer(reader.frame_id).write(5, 6, COUNTING), Imu) == message


@settings(max_examples=40)
@given(st.lists(st.tuples(secs, nanosecs, frames, doubles(37), st.booleans(), paddings), max_size=4))
def test_one_reader_follows_a_stream_of_changing_layouts(stream):
    reader = cdr.imu_reader()
    for sec, nanosec, frame, numbers, big_endian, padding in stream:
        message = imu_message(header(sec, nanosec, frame), numbers)
        assert reader.read(serialise(message, big_endian) + padding) == (sec, nanosec, tuple(numbers[13:]))
        assert reader.frame_id == frame
        assert deserialize_message(cdr.imu_writer(frame).write(sec, nanosec, numbers), Imu) == message


def test_a_change_that_keeps_the_size_is_noticed():
    reader, relay = cdr.imu_reader(), ImuRelay(Pipeline(Settings()))
    for frame, big_endian in [('imu_a', False), ('imu_b', False), ('imu_b', True), ('imu_bc', True)]:
        data = serialise(imu_message(header(1, 2, frame), COUNTING), big_endian)
        relay.read(data)
        assert reader.read(data)[:2] == (relay.sec, relay.nanosec) == (1, 2)
        assert reader.frame_id == relay.frame_id == frame


def fill(message, numbers):
    """Set a real message's numbers in the order of its fields, from an iterator."""
    for name, kind in message.get_fields_and_field_types().items():
        if name in ('header', 'child_frame_id'):
            continue
        if '/' in kind:
            fill(getattr(message, name), numbers)
        elif '[' in kind:
            setattr(message, name, [next(numbers) for _ in getattr(message, name)])
        else:
            setattr(message, name, next(numbers))


@pytest.mark.parametrize('kind', TYPE_NAMES)
@settings(max_examples=20)
@given(secs, st.integers(0, 10**9 - 1), frames, frames, st.booleans(), paddings, st.data())
def test_every_kind_is_read_and_written(kind, sec, nanosec, frame, child, big_endian, padding, data):
    limits = {'b': (-128, 127), 'H': (0, 2**16 - 1), 'B': (0, 255)}
    values = {
        name: (data.draw(st.integers(*limits[INTEGERS[name]])),)
        if name in INTEGERS
        else tuple(data.draw(doubles(width)))
        for name, width in WIDTHS[kind].items()
    }
    message = message_class(kind)(header=header(sec, nanosec, frame))
    fill(message, (number for value in values.values() for number in value))
    if kind in WITH_CHILD_FRAME:
        message.child_frame_id = child
    if xyzw := values.get('orientation'):
        values['orientation'] = (xyzw[3], *xyzw[:3])
    stamp, named = sec * 10**9 + nanosec, child * (kind in WITH_CHILD_FRAME)
    read = cdr.MessageReader(kind).read(serialise(message, big_endian) + padding)
    assert read == (kind, stamp, frame, named, values)
    written = cdr.MessageWriter(kind, frame, child).write(stamp, values)
    assert deserialize_message(written, type(message)) == message


@settings(max_examples=50)
@given(st.lists(st.tuples(frames, frames, doubles(7)), max_size=4), st.booleans(), paddings)
def test_transforms_are_read(links, big_endian, padding):
    message = TFMessage(transforms=[link_message(header(1, 2, a), b, numbers) for a, b, numbers in links])
    expected = [(a, b, (numbers[6], *numbers[3:6]), tuple(numbers[:3])) for a, b, numbers in links]
    assert cdr.read_transforms(serialise(message, big_endian) + padding) == expected


@given(secs, nanosecs, frames, frames, doubles(7))
def test_transform_vector_and_pose_are_written(sec, nanosec, frame, child, numbers):
    head = header(sec, nanosec, frame)
    data = cdr.TransformWriter(frame, child).write(sec, nanosec, (numbers[6], *numbers[3:6]))
    expected = TFMessage(transforms=[link_message(head, child, [0.0, 0.0, 0.0, *numbers[3:]])])
    assert deserialize_message(data, TFMessage) == expected
    assert len(data) == len(serialize_message(expected))
    data = cdr.vector_writer(frame).write(sec, nanosec, numbers[:3])
    assert deserialize_message(data, Vector3Stamped) == Vector3Stamped(
        header=head, vector=vector(numbers[:3])
    )
    pose = PoseStamped(header=head)
    pose.pose.position = Point(x=numbers[0], y=numbers[1], z=numbers[2])
    pose.pose.orientation = rotation(numbers[3:])
    assert deserialize_message(cdr.pose_writer(frame).write(sec, nanosec, numbers), PoseStamped) == pose


def test_values_that_are_not_finite_come_through():
    data = cdr.imu_writer('imu').write(1, 2, [np.nan, np.inf, -np.inf] * 12 + [0.0])
    np.testing.assert_array_equal(cdr.imu_reader().read(data)[2][:3], [np.inf, -np.inf, np.nan])


@pytest.mark.parametrize(
    ('read', 'message'),
    [
        (cdr.imu_reader().read, Imu(header=header(1, 2, 'imu_link'))),
        (ImuRelay(Pipeline(Settings())).read, Imu(header=header(1, 2, 'imu_link'))),
        (cdr.MessageReader('field').read, MagneticField(header=header(1, 2, 'imu_link'))),
        (cdr.MessageReader('fix').read, NavSatFix(header=header(1, 2, 'gps'))),
        (cdr.MessageReader('odometry').read, Odometry(header=header(1, 2, 'odom'), child_frame_id='base')),
        (cdr.read_transforms, TFMessage(transforms=[link_message(header(1, 2, 'a'), 'b', COUNTING[:7])] * 2)),
    ],
)
def test_truncated_and_oversized_messages_are_refused(read, message):
    data = serialize_message(message)
    expected = read(data)
    for size in range(len(data)):
        with pytest.raises(cdr.MalformedError):
            read(data[:size])
    with pytest.raises(cdr.MalformedError, match='oversized'):
        read(data + bytes(8))
    with pytest.raises(cdr.MalformedError, match='not plain CDR'):
        read(b'\0\3' + data[2:])
    assert read(data) == expected


@given(st.integers(0, 39), st.binary(min_size=1, max_size=4))
def test_damaged_bytes_are_read_or_refused_and_nothing_else(position, damage):
    for read, message in (
        (cdr.imu_reader().read, Imu(header=header(1, 2, 'imu_link'))),
        (cdr.read_transforms, TFMessage(transforms=[link_message(header(1, 2, 'a'), 'b', COUNTING[:7])])),
    ):
        data = serialize_message(message)
        try:
            result = read(data[:position] + damage + data[position + len(damage) :])
        except cdr.MalformedError:
            continue
        assert len(result) == len(read(data))
