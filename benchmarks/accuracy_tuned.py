"""Our tilt error with one setting, beside Mahony's and Madgwick's filters with the best gains for each set.

python benchmarks/accuracy_tuned.py TRIALS ROBOTS VEHICLES

The gains are chosen with hindsight, on the same trials that are scored. No user can do that.
"""

import argparse
import itertools
import logging
import sys

import numpy as np

from accuracy import print_table, tilt_error
from accuracy_extras import means
from accuracy_peers import run_ours
from accuracy_trials import TrialError, read_trials
from imu_attitude import quaternion

# A column for each filter: Mahony's proportional and integral gains, and Madgwick's β and ζ.
MAHONY = [(kp, share * kp * kp, 0, 0) for kp in np.geomspace(0.003, 10, 15) for share in (0, 0.03, 0.1, 0.3)]
MADGWICK = [(0, 0, beta, share * beta) for beta in np.geomspace(1e-4, 1, 17) for share in (0, 0.01, 0.05)]
GAINS = np.transpose(MAHONY + MADGWICK)


def tracked_up(trial):
    """Up in the sensor's frame, for each sample and each column of GAINS.

    Both filters turn up toward the force: Mahony's by the sine of the angle between them, and Madgwick's at
    a fixed rate. Their heading has no effect on that, so it is left out.
    """
    kp, ki, beta, zeta = GAINS
    forces = trial.acc / np.maximum(np.linalg.norm(trial.acc, axis=1, keepdims=True), 1e-9)
    up, bias = np.tile(forces[0][:, None], len(kp)), np.zeros((3, len(kp)))
    found = np.empty((len(trial.t), *up.shape), np.float32)
    for n, dt in enumerate(np.diff(trial.t, prepend=trial.t[0])):
        turn = (trial.gyr[n][:, None] - bias) * dt
        first = _cross(up, turn)
        up = up + first + 0.5 * _cross(first, turn)
        error = _cross(forces[n], up)
        direction = 2 * error / np.sqrt(np.sum(error * error, axis=0) + 1e-18)
        up += _cross(up, (kp * error + beta * direction) * dt)
        bias -= (ki * error + zeta * direction) * dt
        found[n] = up = up / np.sqrt(np.sum(up * up, axis=0))
    return found


def _cross(a, b):
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def measure(trial):
    tilts = (
        quaternion.shortest_arc(up.astype(float), (0, 0, 1)) for up in tracked_up(trial).transpose(2, 0, 1)
    )
    ours = run_ours(trial.t, trial.gyr, trial.acc)
    return {trial.group: [tilt_error(each, trial) for each in itertools.chain([ours], tilts)]}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('folders', nargs='+', help='as for accuracy.py')
    try:
        table = means(measure, itertools.chain.from_iterable(map(read_trials, parser.parse_args().folders)))
    except TrialError as error:
        sys.exit(str(error))
    rows = [
        [group, ours, min(peers[: len(MAHONY)]), min(peers[len(MAHONY) :])]
        for group, (ours, *peers) in table.items()
    ]
    print_table(['Mean RMS tilt error, °', 'imu_attitude', 'Mahony, tuned', 'Madgwick, tuned'], rows)


if __name__ == '__main__':
    logging.disable(logging.WARNING)  # The trials' gaps and clipping are known.
    main()
