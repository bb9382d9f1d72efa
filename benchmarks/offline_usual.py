"""The script that people write for this job: rosbags' deserialiser, vqf and numpy.savetxt.

    python benchmarks/offline_usual.py BAG OUTPUT.csv

It does less than `imu-attitude run`: no magnetometer, and five columns for fourteen.
"""

import sys
from pathlib import Path

import numpy as np
from rosbags.highlevel import AnyReader
from vqf import VQF


def main(bag: str, output: str) -> None:
    times, rates, accelerations = [], [], []
    with AnyReader([Path(bag)]) as reader:
        for connection, _, data in reader.messages(reader.topics['/imu/data_raw'].connections):
            message = reader.deserialize(data, connection.msgtype)
            rate, acceleration = message.angular_velocity, message.linear_acceleration
            times.append(message.header.stamp.sec + message.header.stamp.nanosec * 1e-9)
            rates.append((rate.x, rate.y, rate.z))
            accelerations.append((acceleration.x, acceleration.y, acceleration.z))
    result = VQF(float(np.median(np.diff(times)))).updateBatch(np.array(rates), np.array(accelerations))
    np.savetxt(output, np.column_stack([times, result['quat6D']]), delimiter=',', header='t,qw,qx,qy,qz')


if __name__ == '__main__':
    main(*sys.argv[1:])
