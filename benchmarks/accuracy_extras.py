"""Errors of `smooth` beside vqf's offline filter, and of `estimate` with a heading or a velocity.

python benchmarks/accuracy_extras.py TRIALS ROBOTS VEHICLES
"""

import argparse
import collections
import dataclasses
import itertools
import logging
import sys

import numpy as np

from accuracy import print_table, tilt_error, total_error
from accuracy_peers import run_offline_vqf, run_ours, run_smoother
from accuracy_trials import WHEELED, TrialError, read_trials
from imu_attitude import estimate, quaternion
from imu_attitude.analysis.errors import errors_between, rms

WIDE_BIAS = {'biasClip': 6, 'biasSigmaInit': 2}


def smoothing(trial, peers=True):
    """{row: the errors of smooth, estimate, and offline vqf at its two settings}"""
    rows = {'tilt': (tilt_error, ())} | ({'total': (total_error, (trial.mag,))} if trial.knows_north else {})
    found = {}
    for kind, (error, mag) in rows.items():
        inputs = trial.t, trial.gyr, trial.acc, *mag
        results = [run_smoother(*inputs)]
        if peers:
            results += [run_ours(*inputs), run_offline_vqf(*inputs), run_offline_vqf(*inputs, **WIDE_BIAS)]
        found[f'{trial.group} {kind}'] = [error(result, trial) for result in results]
    return found


def simulated_heading(trial):
    """The true yaw at 2 Hz, with 1° of noise and 2% of wild readings."""
    random, size = np.random.default_rng(7), len(trial.t)
    known = np.isfinite(trial.ref).all(axis=1)
    yaw = quaternion.to_roll_pitch_yaw(np.where(known[:, None], trial.ref, 1.0))[:, 2]
    yaw = np.where(
        random.random(size) < 0.02, random.uniform(-np.pi, np.pi, size), random.normal(yaw, np.radians(1))
    )
    return np.where(known & (np.diff(np.floor(2 * trial.t), prepend=0) > 0), yaw, np.nan)


def under_way(trial):
    """30 s after the vehicle first gathers speed. No receiver shows heading before that."""
    speed = np.hypot(*trial.velocity[:, :2].T)
    return trial.t[np.argmax(speed > np.nanpercentile(speed, 99) / 3)] + 30


def aiding(trial):
    """{row: the errors of tilt and of true heading}"""
    aids = {} if trial.velocity is None else {'velocity': (trial.velocity, under_way(trial))}
    if trial.group in WHEELED:
        aids['heading'] = (simulated_heading(trial), 15)
    found = {}
    for name, (readings, start) in aids.items():
        late = dataclasses.replace(trial, mask=trial.mask & (trial.t >= start))
        if not late.mask.any():
            continue
        ours = estimate(trial.t, trial.gyr, trial.acc, **{name: readings}).orientation
        heading = errors_between(ours[late.mask], trial.ref[late.mask]).heading
        found[f'{name}, {trial.group}'] = [tilt_error(ours, late), np.degrees(rms(heading))]
    return found


def means(measure, trials):
    table = collections.defaultdict(list)
    for trial in trials:
        for label, errors in measure(trial).items():
            table[label].append(errors)
    return {label: np.mean(table[label], axis=0).tolist() for label in sorted(table)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('folders', nargs='+', help='as for accuracy.py')
    try:
        trials = list(itertools.chain.from_iterable(map(read_trials, parser.parse_args().folders)))
    except TrialError as error:
        sys.exit(str(error))
    rows = [
        [label, ours, live, min(peers)] for label, (ours, live, *peers) in means(smoothing, trials).items()
    ]
    print_table(['Mean RMS error, °', 'smooth', 'estimate', 'vqf, offline'], rows)
    print_table(
        ['Aid', 'Tilt, °', 'True heading, °'], [[label, *row] for label, row in means(aiding, trials).items()]
    )


if __name__ == '__main__':
    logging.disable(logging.WARNING)  # The trials' gaps and clipping are known.
    main()
