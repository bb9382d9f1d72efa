"""Write the input of offline.py: an IMU that turns to and fro, and a magnetometer at a tenth of its rate.

python benchmarks/offline_bag.py PATH db3|mcap|bag SAMPLES RATE
"""

import struct
import sys
from pathlib import Path

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from imu_attitude import cdr

START = 1_700_000_000  # s
FRAME = 'imu_link'
BLOCK = 10_000  # Samples made at a time.


def serialiser(ros1: bool, doubles: int):
    if not ros1:
        return cdr.Writer(FRAME, doubles).write
    layout = struct.Struct(f'<4xIII{len(FRAME)}s{doubles}d')
    return lambda sec, nanosec, numbers: layout.pack(sec, nanosec, len(FRAME), FRAME.encode(), *numbers)


def sensors(t: np.ndarray, random: np.random.Generator) -> tuple[list, list]:
    """The numbers of an Imu and of a MagneticField at each time."""
    imu, field = np.zeros((len(t), 37)), np.zeros((len(t), 12))
    imu[:, 13:16] = random.normal(0.0, 0.002, (len(t), 3))
    imu[:, 15] += 0.5 * np.cos(0.5 * t)
    imu[:, 25:28] = random.normal([0.0, 0.0, 9.81], 0.02, (len(t), 3))
    yaw = np.sin(0.5 * t)
    field[:, :3] = random.normal([0.0, 0.0, -40e-6], 1e-7, (len(t), 3))
    field[:, :2] += 20e-6 * np.column_stack([np.sin(yaw), np.cos(yaw)])
    return imu.tolist(), field.tolist()


def main(path: Path, container: str, samples: int, rate: int) -> None:
    path.parent.mkdir(exist_ok=True)
    ros1 = container == 'bag'
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    plugin = rosbag2.StoragePlugin.MCAP if container == 'mcap' else rosbag2.StoragePlugin.SQLITE3
    write_imu, write_field = serialiser(ros1, 37), serialiser(ros1, 12)
    random = np.random.default_rng(0)
    with rosbag1.Writer(path) if ros1 else rosbag2.Writer(path, version=9, storage_plugin=plugin) as writer:
        imu_topic = writer.add_connection('/imu/data_raw', 'sensor_msgs/msg/Imu', typestore=store)
        field_topic = writer.add_connection('/imu/mag', 'sensor_msgs/msg/MagneticField', typestore=store)
        for first in range(0, samples, BLOCK):
            numbers = range(first, min(first + BLOCK, samples))
            for number, imu, field in zip(numbers, *sensors(np.array(numbers) / rate, random), strict=True):
                stamp = START * 10**9 + number * 10**9 // rate
                if number % 10 == 0:
                    writer.write(field_topic, stamp, write_field(*divmod(stamp, 10**9), field))
                writer.write(imu_topic, stamp, write_imu(*divmod(stamp, 10**9), imu))


if __name__ == '__main__':
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
