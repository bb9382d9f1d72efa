"""Errors against ground truth, beside vqf and imufusion, as Markdown tables. See docs/accuracy.md.

python benchmarks/accuracy.py TRIALS ROBOTS VEHICLES --plot accuracy.png
python benchmarks/accuracy.py broad/data_mat --each
"""

import argparse
import itertools
import logging
import sys

import numpy as np

from accuracy_peers import FILTERS, OURS
from accuracy_trials import FLAT_FLOOR, TILT_ONLY, WHEELED, TrialError, read_trials
from imu_attitude import estimate, quaternion
from imu_attitude.analysis.errors import errors_between, rms


def tilt_error(orientation, trial):
    """In degrees RMS, as are the next two."""
    ours, true = (quaternion.rotate_frame(q[trial.mask], (0, 0, 1)) for q in (orientation, trial.ref))
    chord = ours - true
    if trial.group in FLAT_FLOOR:
        chord -= chord.mean(axis=0)
    return np.degrees(rms(2 * np.arcsin(np.minimum(1, np.linalg.norm(chord, axis=1) / 2))))


def total_error(orientation, trial):
    return np.degrees(rms(errors_between(orientation[trial.mask], trial.ref[trial.mask]).total))


def heading_drift(orientation, trial):
    """How the heading's error has changed since the first scored samples."""
    turn = quaternion.multiply(orientation[trial.mask], quaternion.conjugate(trial.ref[trial.mask]))
    error = np.unwrap(2 * np.arctan2(turn[:, 3], turn[:, 0]))
    return np.degrees(rms(error - error[:50].mean()))


def reported_sigma(trial):
    covariance = estimate(trial.t, trial.gyr, trial.acc).covariance[trial.mask]
    return np.degrees(np.sqrt(np.mean(covariance[:, 0, 0] + covariance[:, 1, 1])))


def held(readings):
    """Each reading repeated until the next, since the peers want one for each sample."""
    is_known = np.isfinite(readings[:, 0])
    return readings[np.maximum.accumulate(np.where(is_known, np.arange(len(readings)), is_known.argmax()))]


def measure(trial, filters):
    """{row of the table: {filter: error in degrees}}"""
    inputs = trial.t, trial.gyr, trial.acc
    results = {name: run(*inputs) for name, run in filters.items()}
    rows = {
        kind: {name: error(result, trial) for name, result in results.items()}
        for kind, error in (('tilt', tilt_error), ('drift', heading_drift))
    }
    if trial.group in TILT_ONLY:
        del rows['drift']
    if trial.knows_north:
        totals = {name: total_error(run(*inputs, trial.mag), trial) for name, run in filters.items()}
        rows['total, with magnetometer'] = totals
    elif trial.mag is not None:
        drifts = {name: heading_drift(run(*inputs, held(trial.mag)), trial) for name, run in filters.items()}
        rows['drift, with magnetometer'] = drifts
    if trial.group in WHEELED or trial.speed is not None:
        ours = estimate(*inputs, platform='ground').orientation
        rows['tilt, ground'] = {**rows['tilt'], OURS: tilt_error(ours, trial)}
        rows['drift, ground'] = {**rows['drift'], OURS: heading_drift(ours, trial)}
    if trial.speed is not None:
        ours = estimate(*inputs, speed=trial.speed, platform='ground').orientation
        rows['tilt, ground + speed'] = {**rows['tilt'], OURS: tilt_error(ours, trial)}
    return {f'{trial.group} {kind}': row for kind, row in rows.items()}


def mean(results, name):
    return np.mean([result[name] for result in results])


def share_of_vqf(results):
    """Our mean error over that of VQF's best setting."""
    return f'{mean(results, OURS) / min(mean(results, name) for name in FILTERS if "vqf" in name):.2f}'


def print_table(header, rows):
    for cells in (header, ['---'] * len(header), *rows):
        print(
            '| '
            + ' | '.join(f'{cell:.2f}' if isinstance(cell, float) else str(cell) for cell in cells)
            + ' |'
        )
    print()


def print_summary(table):
    header = ['Mean RMS error, °', 'Trials', *FILTERS, 'Share of VQF', 'Error / σ']
    rows = []
    for label, results in table.items():
        honesty = mean(results, OURS) / mean(results, 'sigma') if label.endswith('tilt') else '-'
        errors = [mean(results, name) for name in FILTERS]
        rows.append([label, len(results), *errors, share_of_vqf(results), honesty])
    print_table(header, rows)


def print_trials(table, each):
    rows = [
        [result['trial'], label.split(' ', 1)[1], *(result[name] for name in FILTERS)]
        for label, results in table.items()
        for result in results
        if each or min(result[name] for name in FILTERS) < result[OURS]
    ]
    print_table(['Trial' if each else 'Trials where a peer is better', 'Error, °', *FILTERS], rows)


def plot(table, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 9.5), layout='constrained')
    for axes, kind in zip(figure.subplots(1, 2), ('tilt', 'drift'), strict=True):
        sets = {label.split()[0]: results for label, results in table.items() if label.endswith(kind)}
        for column, name in enumerate(FILTERS):
            for row, results in enumerate(sets.values()):
                y, colour = row + 0.16 * (column - (len(FILTERS) - 1) / 2), f'C{column}'
                axes.plot(
                    [result[name] for result in results], [y] * len(results), '.', color=colour, alpha=0.45
                )
                label = name if row == 0 and kind == 'tilt' else None
                axes.plot(mean(results, name), y, 'D', color=colour, mec='black', label=label)
        for row in range(0, len(sets), 2):
            axes.axhspan(row - 0.5, row + 0.5, color='0.94', zorder=0)
        title = 'Tilt' if kind == 'tilt' else 'Heading drift, without a magnetometer'
        axes.set(xscale='log', ylim=(len(sets) - 0.5, -0.5), title=title)
        axes.set_yticks(range(len(sets)), list(sets))
        axes.xaxis.set_major_formatter('{x:g}')
        axes.grid(axis='x', which='both', color='0.85')
    figure.supxlabel('RMS error in degrees. A dot is a trial, a diamond their mean.')
    figure.legend(loc='outside upper center', ncols=len(FILTERS), frameon=False)
    figure.savefig(path, dpi=100)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        'folders', nargs='+', help="each a folder of .npz trials, or BROAD's data_mat or data_hdf5"
    )
    parser.add_argument('--each', action='store_true', help='list every trial, not only those that we lose')
    parser.add_argument('--plot', metavar='FILE', help='draw the errors')
    options = parser.parse_args(arguments)

    table = {}
    try:
        for trial in itertools.chain.from_iterable(map(read_trials, options.folders)):
            facts = {'trial': trial.name, 'sigma': reported_sigma(trial)}
            for label, errors in measure(trial, FILTERS).items():
                table.setdefault(label, []).append({**errors, **facts})
    except TrialError as error:
        sys.exit(str(error))
    table = dict(sorted(table.items(), key=lambda item: ('drift' in item[0], item[0])))
    print_summary(table)
    print_trials(table, options.each)
    if options.plot:
        plot(table, options.plot)


if __name__ == '__main__':
    logging.disable(logging.WARNING)  # The trials' gaps and clipping are known.
    main()
