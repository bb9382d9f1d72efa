"""A bag of a simulated drive, with everything that a robot records around its IMU."""

import dataclasses
from pathlib import Path

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Quaternion, Transform, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu, MagneticField
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage
from transforms3d import euler, quaternions

from imu_attitude.simulation import MOTIONS, SimulatedImu

COUNT = 300
RATE = 50.0
FIRST_STAMP = 1_500_000_000 * 10**9  # Years ago: outputs must keep it.
MOUNTING = euler.euler2quat(np.pi, 0.2, np.pi / 2)  # The IMU in base_link: upside down and askew.


@dataclasses.dataclass(frozen=True)
class Drive:
    """What is in the bag. NaN where a slower sensor has no reading."""

    path: Path
    stamps: np.ndarray
    gyro: np.ndarray
    accel: np.ndarray
    field: np.ndarray
    speed: np.ndarray
    orientation: np.ndarray  # Of the IMU; also its own estimate in the messages.


def header(stamp, frame_id='imu_link'):
    return Header(stamp=Time(sec=int(stamp) // 10**9, nanosec=int(stamp) % 10**9), frame_id=frame_id)


def stamp_of(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def vector(values):
    return Vector3(**dict(zip('xyz', map(float, values), strict=True)))


def rotation(values):
    return Quaternion(**dict(zip('wxyz', map(float, values), strict=True)))


def wxyz(quaternion):
    return [quaternion.w, quaternion.x, quaternion.y, quaternion.z]


def imu_message(stamp, gyro, accel):
    return Imu(header=header(stamp), angular_velocity=vector(gyro), linear_acceleration=vector(accel))


def write_drive(folder, mounted=True):
    """Write the bag into `folder`. Unless `mounted`, it has no static TF."""
    run = SimulatedImu(MOTIONS['drive'], RATE, seed=1).read(COUNT)
    to_imu, index = quaternions.quat2mat(MOUNTING), np.arange(COUNT)
    drive = Drive(
        path=folder / 'drive',
        stamps=FIRST_STAMP + np.round(run.t * 1e9).astype(np.int64),
        gyro=run.gyro @ to_imu,
        accel=run.accel @ to_imu,
        field=np.where(index[:, None] % 2 == 0, run.field @ to_imu, np.nan),
        speed=np.where(index % 5 == 0, run.speed, np.nan),
        orientation=np.array([quaternions.qmult(q, MOUNTING) for q in run.orientation]),
    )
    static = [('/tf_static', _transform(FIRST_STAMP, 'base_link', 'imu_link', MOUNTING))] if mounted else []
    _write(drive.path, static + [message for i in index for message in _messages_at(drive, i)])
    return drive


def _messages_at(drive, i):
    stamp = drive.stamps[i]
    if not np.isnan(drive.field[i, 0]):
        yield '/sensor/mag', MagneticField(header=header(stamp), magnetic_field=vector(drive.field[i]))
    if not np.isnan(drive.speed[i]):
        odometry = Odometry(header=header(stamp, 'odom'), child_frame_id='base_link')
        odometry.twist.twist.linear.x = float(drive.speed[i])
        yield '/wheel/odom', odometry
    raw = imu_message(stamp, drive.gyro[i], drive.accel[i])
    raw.orientation = rotation(drive.orientation[i])
    yield '/imu/data_raw', raw
    # An earlier filter's outputs, which a player must leave out.
    yield '/imu/data', Imu(header=header(stamp, 'stale'), orientation=rotation([0, 1, 0, 0]))
    yield '/tf', _transform(stamp, 'odom', 'stale', [0, 1, 0, 0])


def _transform(stamp, parent, child, quaternion):
    pose = Transform(translation=vector([0.2, 0.0, 0.1]), rotation=rotation(quaternion))
    stamped = TransformStamped(header=header(stamp, parent), child_frame_id=child, transform=pose)
    return TFMessage(transforms=[stamped])


def _write(path, messages):
    from rosbags.rosbag2 import Writer
    from rosbags.typesys import Stores, get_typestore

    types, connections = get_typestore(Stores.ROS2_JAZZY), {}
    with Writer(path, version=9) as bag:
        for order, (topic, message) in enumerate(messages):
            if topic not in connections:
                name = f'{type(message).__module__.partition(".")[0]}/msg/{type(message).__name__}'
                connections[topic] = bag.add_connection(topic, name, typestore=types)
            stamp = stamp_of(message.transforms[0] if isinstance(message, TFMessage) else message)
            bag.write(connections[topic], stamp + order, serialize_message(message))
