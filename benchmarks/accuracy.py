"""Errors against ground truth, beside vqf and imufusion, as Markdown tables. See docs/accuracy.md.

python benchmarks/accuracy.py TRIALS --plot accuracy.png
python benchmarks/accuracy.py broad/data_mat --each
"""

import argparse
import logging
import sys

import numpy as np

from accuracy_peers import FILTERS, OURS
from accuracy_trials import TrialError, read_trials
from imu_attitude import estimate
from imu_attitude.analysis.errors import errors_between, rms


def error_of(orientation, trial, kind='tilt'):
    """The RMS error in degrees."""
    return np.degrees(rms(getattr(errors_between(orientation[trial.mask], trial.ref[trial.mask]), kind)))


def reported_sigma(trial):
    covariance = estimate(trial.t, trial.gyr, trial.acc).covariance[trial.mask]
    return np.degrees(np.sqrt(np.mean(covariance[:, 0, 0] + covariance[:, 1, 1])))


def measure(trial, filters):
    """{row of the table: {filter: error in degrees}}"""
    inputs = trial.t, trial.gyr, trial.acc
    rows = {f'{trial.group} tilt': {name: error_of(run(*inputs), trial) for name, run in filters.items()}}
    if trial.knows_north:
        totals = {name: error_of(run(*inputs, trial.mag), trial, 'total') for name, run in filters.items()}
        rows[f'{trial.group} total, with magnetometer'] = totals
    if trial.speed is not None:
        for label, speed in (('ground', None), ('ground + speed', trial.speed)):
            ours = error_of(estimate(*inputs, speed=speed, platform='ground').orientation, trial)
            rows[f'{trial.group} tilt, {label}'] = {**rows[f'{trial.group} tilt'], OURS: ours}
    return rows


def mean(results, name):
    return np.mean([result[name] for result in results])


def share_of_vqf(results):
    """Our mean error over that of VQF's better setting."""
    if not results:
        return '-'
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
    header = ['Mean RMS error, °', 'Trials', *FILTERS, 'Share of VQF', 'Tuned on', 'Held aside', 'Error / σ']
    rows = []
    for label, results in table.items():
        parts = [[result for result in results if result['held aside'] == held] for held in (False, True)]
        honesty = mean(results, OURS) / mean(results, 'sigma') if label.endswith('tilt') else '-'
        errors = [mean(results, name) for name in FILTERS]
        rows.append([label, len(results), *errors, *map(share_of_vqf, (results, *parts)), honesty])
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

    figure = Figure(figsize=(8, 0.55 * len(table) + 1.2), layout='constrained')
    axes = figure.subplots()
    for column, name in enumerate(FILTERS):
        for row, results in enumerate(table.values()):
            y, colour = row + 0.19 * (column - 1.5), f'C{column}'
            axes.plot([result[name] for result in results], [y] * len(results), '.', color=colour, alpha=0.45)
            axes.plot(mean(results, name), y, 'D', color=colour, mec='black', label=None if row else name)
    for row in range(0, len(table), 2):
        axes.axhspan(row - 0.5, row + 0.5, color='0.94', zorder=0)
    axes.set(xscale='log', ylim=(len(table) - 0.5, -0.5))
    axes.set_xlabel('RMS error in degrees. A dot is a trial, a diamond their mean.')
    axes.set_yticks(range(len(table)), list(table))
    axes.xaxis.set_major_formatter('{x:g}')
    axes.grid(axis='x', which='both', color='0.85')
    figure.legend(loc='outside upper center', ncols=len(FILTERS), frameon=False)
    figure.savefig(path, dpi=110)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('folder', help="a folder of .npz trials, or BROAD's data_mat or data_hdf5")
    parser.add_argument('--each', action='store_true', help='list every trial, not only those that we lose')
    parser.add_argument('--plot', metavar='FILE', help='draw the errors')
    options = parser.parse_args(arguments)

    table = {}
    try:
        for trial in read_trials(options.folder):
            facts = {'trial': trial.name, 'held aside': trial.held_aside, 'sigma': reported_sigma(trial)}
            for label, errors in measure(trial, FILTERS).items():
                table.setdefault(label, []).append({**errors, **facts})
    except TrialError as error:
        sys.exit(str(error))
    print_summary(table)
    print_trials(table, options.each)
    if options.plot:
        plot(table, options.plot)


if __name__ == '__main__':
    logging.disable(logging.WARNING)  # The trials' gaps and clipping are known.
    main()
