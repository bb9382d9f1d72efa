"""Tilt in simulated flights, from the IMU alone and with a late receiver's velocity.

python benchmarks/accuracy_flights.py --seeds 100 10
"""

import argparse
import logging

import numpy as np

from accuracy import print_table, tilt_error
from accuracy_peers import FILTERS
from accuracy_trials import Trial
from imu_attitude import estimate
from imu_attitude.simulation import SensorErrors, SimulatedImu
from simulated_flight import FLIGHTS

RATE, RECEIVER_RATE = 100, 5  # Hz
SHAKEN = SensorErrors(gyro_noise=0.01, accel_noise=0.3)
RECEIVER_LAG, RECEIVER_NOISE = 0.15, 0.1  # s, m/s


def fly(name, seconds, seed):
    motion = FLIGHTS[name](seconds, seed)
    read = SimulatedImu(motion, RATE, SHAKEN, seed).read(round(seconds * RATE))
    velocity = np.random.default_rng(seed).normal(motion(read.t - RECEIVER_LAG)[1], RECEIVER_NOISE)
    velocity[np.arange(len(read.t)) % (RATE // RECEIVER_RATE) > 0] = np.nan
    return Trial(
        name, 'flight', read.t, read.gyro, read.accel, read.orientation, read.t > 5, velocity=velocity
    )


def ours(trial, **inputs):
    return tilt_error(estimate(trial.t, trial.gyr, trial.acc, **inputs).orientation, trial)


def measure(trial):
    peers = [FILTERS[name](trial.t, trial.gyr, trial.acc) for name in ('vqf', 'vqf, wide bias')]
    return [ours(trial), ours(trial, velocity=trial.velocity), *(tilt_error(each, trial) for each in peers)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--seeds', type=int, nargs=2, default=(100, 10), metavar=('FIRST', 'COUNT'))
    parser.add_argument('--minutes', type=float, default=10.0)
    options = parser.parse_args()
    rows = []
    for name in FLIGHTS:
        seeds = range(options.seeds[0], sum(options.seeds))
        each = np.array([measure(fly(name, 60 * options.minutes, seed)) for seed in seeds])
        alone, aided, *peers = each.mean(axis=0).tolist()
        rows.append([name, alone, float(each[:, 0].max()), aided, min(peers)])
    print_table(['Mean RMS tilt error, °', 'IMU alone', 'Its worst run', 'With velocity', 'VQF'], rows)


if __name__ == '__main__':
    logging.disable(logging.WARNING)
    main()
