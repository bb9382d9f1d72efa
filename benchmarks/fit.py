"""Fits tuning values of the adaptive filter to recordings, and judges them on a part that it keeps aside.

    python benchmarks/fit.py TRIALS ROBOTS --names 'tilt_rate.*' process_noise.rate_noise
    python benchmarks/fit.py TRIALS ROBOTS --smoother --names process_noise.fault_rate

It only prints. Copy a value to parameters.py if the error on the part kept aside has fallen too.
"""

import argparse
import collections
import dataclasses
import fnmatch
import itertools
import sys

import numpy as np
from scipy.optimize import minimize

from accuracy import heading_drift, print_table, tilt_error, total_error
from accuracy_extras import simulated_heading
from accuracy_trials import WHEELED, TrialError, read_trials
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY
from imu_attitude.filters.adaptive.estimator import AdaptiveEstimator
from imu_attitude.filters.adaptive.parameters import SMOOTHING_CHANGES, Parameters
from imu_attitude.filters.smoother.smoother import Smoother
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings

ASIDE_EVERY = 3  # Of each data set's trials, in the order of their names.
TRUTH_ERROR = 0.1  # Degrees, added to each error. Below that, a fit would only follow the truth's own errors.
PULL = 0.002  # A value must lower the error by this share to move by a factor of e.


def values_of(parameters):
    """{'group.name': value}"""
    groups = {name: getattr(parameters, name) for name in dir(parameters) if not name.startswith('_')}
    return {
        f'{group}.{name}': getattr(values, name)
        for group, values in groups.items()
        for name in dir(values)
        if not name.startswith('_')
    }


def split(trials):
    """The trials to fit, and those to keep aside. A set's second trial is the first that is kept aside."""
    fitted, aside, seen = [], [], collections.Counter()
    for trial in trials:
        (aside if seen[trial.group] % ASIDE_EVERY == 1 else fitted).append(trial)
        seen[trial.group] += 1
    return fitted, aside


def uses_of(trial):
    """Each way in which a trial is run: its name, the platform, the aids, and the errors that count."""
    yield 'alone', 'any', {}, (tilt_error, heading_drift)
    if trial.knows_north:
        yield 'magnetometer', 'any', {MAG: trial.mag}, (total_error,)
    if trial.group in WHEELED:
        yield 'ground', 'ground', {}, (tilt_error, heading_drift)
        yield 'heading', 'any', {HEADING: simulated_heading(trial)}, (total_error,)
    if trial.speed is not None:
        yield 'speed', 'ground', {SPEED: trial.speed}, (tilt_error,)
    if trial.velocity is not None:
        yield 'velocity', 'any', {VELOCITY: trial.velocity}, (tilt_error,)


def run(trial, platform, aids, parameters, smooths):
    stamps, settings = np.rint(trial.t * 1e9).astype(np.int64), Settings(platform=platform)
    readings = {
        aid: Readings(np.arange(len(stamps)), stamps, np.c_[values, np.zeros((len(stamps), aid.extras))])
        for aid, values in aids.items()
    }
    batch = Batch(stamps, trial.gyr, trial.acc, aids=readings)
    if not smooths:
        return Pipeline(settings, lambda each: AdaptiveEstimator(each, parameters)).run(batch, motion=False)
    smoother = Smoother(parameters)
    for make in smoother.passes():
        Pipeline(settings, make).consume(batch)
    return Pipeline(settings, smoother.replay).run(dataclasses.replace(batch, aids={}), motion=False)


def mean_error(trials, changes, smooths):
    """Degrees: the geometric mean over each data set's rows, so that no large set or large error rules."""
    parameters, rows = Parameters(changes), collections.defaultdict(list)
    for trial in trials:
        for use, platform, aids, errors in uses_of(trial):
            orientation = run(trial, platform, aids, parameters, smooths).orientation
            for error in errors:
                rows[trial.group, use, error].append(np.log(error(orientation, trial) + TRUTH_ERROR))
    return float(np.exp(np.mean([np.mean(row) for row in rows.values()])))


def fit(trials, start, names, smooths, evaluations):
    """All the values, with those of `names` moved by factors, so that each stays positive."""

    def moved(logarithms):
        return start | {
            name: start[name] * np.exp(step) for name, step in zip(names, logarithms, strict=True)
        }

    def cost(logarithms):
        return np.log(mean_error(trials, moved(logarithms), smooths)) + PULL * np.sum(logarithms**2)

    simplex = np.vstack([np.zeros(len(names)), 0.4 * np.eye(len(names))])
    options = {'initial_simplex': simplex, 'maxfev': evaluations, 'xatol': 0.02, 'fatol': 1e-4}
    return moved(minimize(cost, simplex[0], method='Nelder-Mead', options=options).x)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('folders', nargs='+', help='as for accuracy.py')
    parser.add_argument(
        '--names', nargs='+', required=True, help='of the values to fit, with * as a wildcard'
    )
    parser.add_argument('--smoother', action='store_true', help="fit the smoother's values")
    parser.add_argument('--evaluations', type=int, default=100, help='the most runs over the trials')
    options = parser.parse_args(arguments)
    start = values_of(Parameters(SMOOTHING_CHANGES if options.smoother else {}))
    for pattern in options.names:
        if not fnmatch.filter(start, pattern):
            sys.exit(
                f'no value is called {pattern}: the names are like rest.force_noise, as in parameters.py'
            )
    names = [name for name in start if any(fnmatch.fnmatch(name, pattern) for pattern in options.names)]
    try:
        fitted, aside = split(itertools.chain.from_iterable(map(read_trials, options.folders)))
    except TrialError as error:
        sys.exit(str(error))
    if not aside:
        sys.exit('no trial can be kept aside: give at least two trials of one data set')

    found = fit(fitted, start, names, options.smoother, options.evaluations)
    print_table(
        ['Value', 'Now', 'Fitted'], [[name, f'{start[name]:.3g}', f'{found[name]:.3g}'] for name in names]
    )
    rows = [
        [
            label,
            len(part),
            *(f'{mean_error(part, values, options.smoother):.4f}' for values in (start, found)),
        ]
        for label, part in (('Fitted', fitted), ('Kept aside', aside))
    ]
    print_table(['Mean error, °', 'Trials', 'Now', 'With the fitted values'], rows)


if __name__ == '__main__':
    main()
