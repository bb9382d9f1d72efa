"""Heading drift over a simulated hour of a wheeled robot's work, with no magnetometer.

python benchmarks/accuracy_shifts.py --seeds 100 10

The yardstick is a plain gyro that is told the true stops, and takes the last one's mean rate for its bias.
"""

import argparse
import logging

import numpy as np

from accuracy import print_table
from accuracy_peers import run_vqf
from imu_attitude import estimate, quaternion
from imu_attitude.analysis.errors import rms
from imu_attitude.analysis.stillness import runs
from simulated_shift import SHIFTS, simulate

SHORTEST_STOP = 2.0  # s, for the yardstick.
SETTLING = 10.0  # s from the start of the first stop to the first sample that is scored.


def scored(shift):
    return shift.t > shift.t[shift.is_still.argmax()] + SETTLING


def drift(orientation, shift):
    """The RMS change of the heading's error, in degrees."""
    turn = quaternion.multiply(orientation, quaternion.conjugate(shift.truth))[scored(shift)]
    error = np.unwrap(2 * np.arctan2(turn[:, 3], turn[:, 0]))
    return np.degrees(rms(error - error[0]))


def yardstick(shift):
    up, step = quaternion.rotate_frame(shift.truth[0], (0, 0, 1)), shift.t[1] - shift.t[0]
    rate, bias = shift.gyro @ up, np.zeros(len(shift.t))
    for stop in runs(shift.is_still):
        if (stop.stop - stop.start) * step > SHORTEST_STOP:
            bias[stop.start :] = rate[stop].mean()
    yaw = np.cumsum(np.where(shift.is_still, 0.0, rate - bias)) * step
    return quaternion.multiply(quaternion.from_axis_angle((0, 0, 1), yaw), shift.truth[0])


def ours(shift, with_wheels=False, function=estimate, **settings):
    """The drift, and the RMS of the σ that is published with it."""
    wheels = {'speed': shift.speed, 'yaw_rate': shift.yaw_rate} if with_wheels else {}
    result = function(shift.t, shift.gyro, shift.accel, **wheels, **settings)
    sigma = np.degrees(np.sqrt(result.covariance[scored(shift), 2, 2].mean()))
    return drift(result.orientation, shift), sigma


def measure(shift):
    peers = [run_vqf(shift.t, shift.gyro, shift.accel, **each) for each in ({}, {'biasClip': 6})]
    return [
        *ours(shift),
        *ours(shift, with_wheels=True),
        drift(yardstick(shift), shift),
        *(drift(peer, shift) for peer in peers),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--seeds', type=int, nargs=2, default=(100, 10), metavar=('FIRST', 'COUNT'))
    parser.add_argument('--minutes', type=float, default=60.0)
    options = parser.parse_args()
    rows = []
    for name, plan in SHIFTS.items():
        seeds = range(options.seeds[0], sum(options.seeds))
        each = np.array([measure(simulate(plan, options.minutes, seed)) for seed in seeds])
        alone, _, wheels, _, stick, *peers = each.mean(axis=0).tolist()
        worst = float((each[:, [0, 2]] / each[:, [1, 3]]).max())
        rows.append([name, alone, wheels, stick, min(peers), worst])
    print_table(
        ['Mean RMS drift, °', 'IMU alone', 'With wheels', 'Yardstick', 'VQF', 'Worst drift / σ'], rows
    )


if __name__ == '__main__':
    logging.disable(logging.WARNING)
    main()
