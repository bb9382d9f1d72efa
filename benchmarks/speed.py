"""CPU time of `estimate` beside vqf and imufusion, and how its time and memory grow.

    python benchmarks/speed.py

The filters take turns, so that a change in the machine's load meets them all. The exit code is 1 if a target
is missed.
"""

import argparse
import statistics
import sys
import time
import tracemalloc

import numpy as np

from accuracy import print_table
from accuracy_peers import run_fusion, run_ours, run_vqf
from imu_attitude.simulation import MOTIONS, SimulatedImu

SAMPLES = 1_000_000
LAP = 100_000  # Samples simulated. Longer inputs repeat them.
FUSION_SAMPLES = 20_000  # It has no batch call, so its time is mostly Python's.
RATES = (100, 1000)  # Hz. The lower the rate, the more Kalman steps for each sample.
MOST_RATIO = 1.0  # To vqf's time.
MOST_GROWTH = 1.5  # Of the time and the memory a sample, on ten times as many.


def make_input(rate, size):
    lap = SimulatedImu(MOTIONS['tumble'], rate).read(LAP)
    return 1 + np.arange(size) / rate, *(
        np.resize(part, (size, 3)) for part in (lap.gyro, lap.accel, lap.field)
    )


def nanoseconds_each(run, inputs):
    start = time.process_time()
    run(*inputs)
    return 1e9 * (time.process_time() - start) / len(inputs[0])


def race(inputs, rounds):
    """The median ns a sample of ours, vqf and imufusion, and the median ratio of the first two."""
    times = [[nanoseconds_each(run, inputs) for run in (run_ours, run_vqf)] for _ in range(rounds)]
    fusion = nanoseconds_each(run_fusion, [part[:FUSION_SAMPLES] for part in inputs])
    medians = [round(value) for value in (*np.median(times, axis=0), fusion)]
    return *medians, statistics.median(ours / peer for ours, peer in times)


def cost_at(size):
    """ns and peak bytes, for each sample."""
    inputs = make_input(RATES[0], size)
    tracemalloc.start()
    nanoseconds = nanoseconds_each(run_ours, inputs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return round(nanoseconds), round(peak / size)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--rounds', type=int, default=5)
    options = parser.parse_args()

    rows = []
    for rate in RATES:
        inputs = make_input(rate, SAMPLES)
        rows.append([f'{rate} Hz', *race(inputs[:3], options.rounds)])
        rows.append([f'{rate} Hz, magnetometer', *race(inputs, options.rounds)])
    print_table(['ns a sample', 'imu_attitude', 'vqf', 'imufusion', 'Share of vqf'], rows)
    missed = [f'{row[0]}: {row[-1]:.2f} of vqf' for row in rows if row[-1] > MOST_RATIO]

    short, long = cost_at(SAMPLES), cost_at(10 * SAMPLES)
    print_table(['Samples', 'ns a sample', 'Bytes a sample'], [[SAMPLES, *short], [10 * SAMPLES, *long]])
    if any(later > MOST_GROWTH * first for first, later in zip(short, long, strict=True)):
        missed.append('time or memory grows faster than the input')
    print('missed: ' + '; '.join(missed) if missed else 'all targets hold')
    return 1 if missed else 0


if __name__ == '__main__':
    sys.exit(main())
