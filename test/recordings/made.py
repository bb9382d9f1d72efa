"""Recordings with known contents. The bags are written by rosbags, which shares no code with our readers."""

import contextlib
import dataclasses
import functools
import types

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from imu_attitude.aids import ACCEL, MAG, SPEED
from imu_attitude.recordings import Selection, open_recording
from imu_attitude.settings import Settings
from support import START

STEP = 10_000_000  # ns
FLAG = [-1.0] + [0.0] * 8  # The covariance of what is not reported.
IMU, FIELD = 'sensor_msgs/msg/Imu', 'sensor_msgs/msg/MagneticField'
ODOMETRY, TRANSFORMS = 'nav_msgs/msg/Odometry', 'tf2_msgs/msg/TFMessage'


@functools.cache
def store(ros1=False):
    result = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    if ros1:
        result.register(get_types_from_msg('geometry_msgs/TransformStamped[] transforms', TRANSFORMS))
    return result


def motion(count, seed=0):
    """Stamps, rates, accelerations and fields of a sensor that sways."""
    random = np.random.default_rng(seed)
    t = np.arange(count)[:, None] * STEP / 1e9
    return types.SimpleNamespace(
        stamps=START + np.arange(count) * STEP,
        gyro=0.05 * np.sin(t * [1.0, 2.0, 3.0]) + random.normal(0, 0.002, (count, 3)),
        accel=random.normal([0.0, 0.0, 9.81], 0.02, (count, 3)),
        field=random.normal([0.0, 20e-6, -40e-6], 1e-7, (count, 3)),
    )


def build(typestore, name, values):
    """A message that is zero but for `values`, given as nested dicts; a vector may be a sequence."""
    fields = typestore.fielddefs[name][1]
    if not isinstance(values, dict):
        values = dict(zip([field for field, _ in fields], values, strict=True))
    arguments = {}
    for field, (kind, detail) in fields:
        if kind.name == 'NAME':
            arguments[field] = build(typestore, detail, values.get(field, {}))
        elif kind.name == 'BASE':
            arguments[field] = values.get(field, '' if detail[0] == 'string' else 0)
        elif detail[0][0].name == 'NAME':
            arguments[field] = [build(typestore, detail[0][1], item) for item in values.get(field, [])]
        else:
            arguments[field] = np.array(values.get(field, [0] * detail[1]), detail[0][1][0])
    return typestore.types[name](**arguments)


@dataclasses.dataclass
class Message:
    topic: str
    type: str
    time: int
    values: dict | bytes


def header(stamp, frame='imu_link'):
    return {'stamp': divmod(int(stamp), 10**9), 'frame_id': frame}


def imu_messages(data, topic='/imu/data_raw', frame='imu_link', type=IMU, **more):
    return [
        Message(
            topic,
            type,
            int(t),
            {'header': header(t, frame), 'angular_velocity': w, 'linear_acceleration': a, **more},
        )
        for t, w, a in zip(data.stamps, data.gyro, data.accel, strict=True)
    ]


def half_messages(data, half, topic, flagged=False, **more):
    """Those of the gyro or the accel alone, with the other half zero. An acceleration arrives first."""
    lacks = 'linear_acceleration' if half == 'gyro' else 'angular_velocity'
    messages = imu_messages(data, topic, f'{half}_frame', **more)
    for message in messages:
        message.time -= half == 'accel'
        message.values |= {lacks: (0, 0, 0), f'{lacks}_covariance': FLAG if flagged else [0.0] * 9}
    return messages


def field_messages(data, topic='/imu/mag', type=FIELD):
    return [
        Message(topic, type, int(t) - 1000, {'header': header(t), 'magnetic_field': m, 'vector': m})
        for t, m in zip(data.stamps, data.field, strict=True)
    ]


def odometry_messages(data, speed, topic='/odom'):
    values = {'child_frame_id': 'base_link', 'twist': {'twist': {'linear': (speed, 0.5, 0.25)}}}
    values['pose'] = {'pose': {'orientation': (0.0, 0.6, 0.0, 0.8)}}
    return [
        Message(topic, ODOMETRY, int(t) + 1000, {'header': header(t, 'odom'), **values})
        for t in data.stamps[::4]
    ]


def static_message(parent, child, xyzw, position=(0.0, 0.0, 0.0), time=START, topic='/tf_static'):
    transform = {'translation': position, 'rotation': xyzw}
    link = {'header': header(0, parent), 'child_frame_id': child, 'transform': transform}
    return Message(topic, TRANSFORMS, time, {'transforms': [link]})


def serialize(typestore, message, ros1=False, little_endian=True):
    if isinstance(message.values, bytes):
        return message.values
    built = build(typestore, message.type, message.values)
    if ros1:
        return bytes(typestore.serialize_ros1(built, message.type))
    return bytes(typestore.serialize_cdr(built, message.type, little_endian=little_endian))


def write_bag(path, container, messages, compression=None, typestore=None, sort=True, little_endian=True):
    """`container` is db3, mcap or bag. Returns the folder, or the file for ROS 1."""
    ros1 = container == 'bag'
    typestore = typestore or store(ros1)
    if ros1:
        path = path.with_name(f'{path.name}.bag')
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = 20_000
        if compression:
            writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    else:
        plugin = rosbag2.StoragePlugin.MCAP if container == 'mcap' else rosbag2.StoragePlugin.SQLITE3
        writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
        if compression:
            writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    with writer:
        pairs = dict.fromkeys((message.topic, message.type) for message in messages)
        connections = {pair: writer.add_connection(*pair, typestore=typestore) for pair in pairs}
        for message in sorted(messages, key=lambda message: message.time) if sort else messages:
            data = serialize(typestore, message, ros1, little_endian)
            writer.write(connections[message.topic, message.type], message.time, data)
    return path


def storage_file(path):
    return path if path.is_file() else next(file for file in path.iterdir() if file.name != 'metadata.yaml')


def write_csv(path, data, names='t,gx,gy,gz,ax,ay,az,mx,my,mz'):
    rows = np.hstack([data.gyro, data.accel, data.field])[:, : names.count(',')].tolist()
    lines = [
        f'{t // 10**9}.{t % 10**9:09d},{",".join(map(repr, row))}'
        for t, row in zip(data.stamps.tolist(), rows, strict=True)
    ]
    path.write_text('\n'.join([names, *lines, '']))
    return path


@contextlib.contextmanager
def opened(path, settings=None, **selection):
    with open_recording(path, Selection(**selection), Settings().updated(settings or {})) as recording:
        yield recording


def read(path, settings=None, **selection):
    """All of a recording as arrays, with its notes as one text."""
    with opened(path, settings, **selection) as recording:
        batches = list(recording.batches())
    result = types.SimpleNamespace(
        recording=recording, notes='\n'.join(note.message for note in recording.notes)
    )
    for name in ('stamps', 'gyro', 'accel'):
        setattr(result, name, np.concatenate([getattr(batch, name) for batch in batches]))
    for name, aid in (('forces', ACCEL), ('field', MAG), ('speed', SPEED)):
        columns = slice(1 if aid is SPEED else None)
        parts = [batch.aids[aid].values[:, columns] for batch in batches if aid in batch.aids]
        setattr(result, name, np.concatenate(parts) if parts else None)
    return result


def assert_same(found, data, rows=slice(None)):
    np.testing.assert_array_equal(found.stamps, data.stamps[rows])
    np.testing.assert_array_equal(found.gyro, data.gyro[rows])
    np.testing.assert_array_equal(found.accel, data.accel[rows])
