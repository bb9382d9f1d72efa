"""CPU time of `estimate` and `smooth` beside vqf and imufusion, and how its time and memory grow.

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
from accuracy_peers import run_fusion, run_offline_vqf, run_ours, run_smoother, run_vqf
from imu_attitude.simulation import MOTIONS, SimulatedImu

SAMPLES = 1_000_000
LAP = 100_000  # Samples simulated. Longer inputs repeat them.
FUSION_SAMPLES = 20_000  # It has no batch call, so its time is mostly Python's.
# By rate in Hz, the most of vqf's time. The lower the rate, the more Kalman steps for each sample.
MOST_RATIO = {100: 1.0, 1000: 0.6}
MOST_SMOOTHING_RATIO = 2.0  # To the time of vqf's offline filter.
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


def race(runs, inputs, rounds):
    """The median ns a sample of ours and a peer, and the median of their ratio."""
    times = [[nanoseconds_each(run, inputs) for run in runs] for _ in range(rounds)]
    return *(round(value) for value in np.median(times, axis=0)), statistics.median(a / b for a, b in times)


def cost_at(run, size):
    """ns and peak bytes, for each sample."""
    inputs = make_input(100, size)
    tracemalloc.start()
    nanoseconds = nanoseconds_each(run, inputs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return round(nanoseconds), round(peak / size)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--rounds', type=int, default=5)
    options = parser.parse_args()

    rows, missed = [], []
    for rate, most in MOST_RATIO.items():
        whole = make_input(rate, SAMPLES)
        for label, inputs in ((f'{rate} Hz', whole[:3]), (f'{rate} Hz, magnetometer', whole)):
            live = race((run_ours, run_vqf), inputs, options.rounds)
            offline = race((run_smoother, run_offline_vqf), inputs, options.rounds)
            fusion = round(nanoseconds_each(run_fusion, [part[:FUSION_SAMPLES] for part in inputs]))
            rows.append([label, *live, fusion, *offline])
            for name, ratio, limit in (
                ('estimate', live[-1], most),
                ('smooth', offline[-1], MOST_SMOOTHING_RATIO),
            ):
                missed += [f'{name} at {label}: {ratio:.2f} of vqf, over {limit}'] * (ratio > limit)
    print_table(
        ['ns a sample', 'estimate', 'vqf', 'Share', 'imufusion', 'smooth', 'vqf, offline', 'Share'], rows
    )

    rows = []
    for name, run in (('estimate', run_ours), ('smooth', run_smoother)):
        short, long = cost_at(run, SAMPLES), cost_at(run, 10 * SAMPLES)
        rows += [[name, SAMPLES, *short], [name, 10 * SAMPLES, *long]]
        if any(later > MOST_GROWTH * first for first, later in zip(short, long, strict=True)):
            missed.append(f"{name}'s time or memory grows faster than the input")
    print_table(['', 'Samples', 'ns a sample', 'Bytes a sample'], rows)
    print('missed: ' + '; '.join(missed) if missed else 'all targets hold')
    return 1 if missed else 0


if __name__ == '__main__':
    sys.exit(main())
