"""`imu-attitude calibrate`: the gyro's bias and the magnetometer's correction, as a parameter file."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from imu_attitude._text import printable
from imu_attitude.analysis import iron
from imu_attitude.analysis.stillness import Rest
from imu_attitude.analysis.summary import BASIC_FAULTS, Summary, summarize
from imu_attitude.cli import options, reports, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.output import Output
from imu_attitude.health.finding import Finding
from imu_attitude.recordings import Recording

NEVER_STILL = (
    'The sensor was never still, so the gyro bias was not found. Leave it untouched for a few seconds.'
)
AXES_MAPPED = (
    "The magnetometer's axes are not the gyro's, and mag_soft_iron now maps them. "
    'In the southern magnetic hemisphere, negate that matrix.'
)
KINDS = {
    'full': 'hard and soft iron',
    'offset': 'hard iron only: soft iron needs a sweep over more directions',
    'horizontal': 'horizontal hard and soft iron, from a flat sweep: right while the vehicle is near level',
}


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'calibrate',
        "find the gyro's bias from still periods, and hard and soft iron from a sweep",
        """
        imu-attitude calibrate sweep_bag -o params.yaml --plot field.png
        ros2 launch imu_attitude attitude.launch.py params_file:=params.yaml
        """,
    )
    options.add_input(parser)
    parser.add_argument(
        '-o', '--output', type=Path, required=True, help='the parameter file to write; - for standard output'
    )
    parser.add_argument('--gyro-only', action='store_true', help='leave the magnetometer out')
    reports.add_options(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    settings = options.settings(args)
    if args.plot and args.plot.resolve() == args.output.resolve():
        raise CommandError('--plot and --output name the same file: choose two names')
    with options.open_input(args, settings) as recording:
        target = None if str(args.output) == '-' else options.output(args, args.output, recording)
        plot = reports.plot_output(args, recording)
        found = summarize(recording, settings, terminal.progress)
        findings = [finding for code, finding in found.findings.items() if code in BASIC_FAULTS]
        field = None if args.gyro_only else _calibrate_field(recording, found, findings)
        if not found.rest:
            if not field:
                raise CommandError(
                    f'{NEVER_STILL} There is no magnetometer sweep either: nothing to calibrate'
                )
            findings.append(Finding('never_still', 'warning', NEVER_STILL))
        parameters = options.setting_values(args)
        parameters.update({name: value for finding in findings for name, value in finding.fix.items()})
        parameters.update({'gyro_bias': (found.rest.gyro_bias.round(6) + 0.0).tolist()} if found.rest else {})
        parameters.update(field.parameters() if field else {})
        _write_plot(plot, recording, found, field)
        text = f'# From imu-attitude calibrate.\n{reports.parameter_file(parameters)}'
        if target:
            with target.writing() as path:
                path.write_text(text, 'utf-8')

    for finding in findings:
        terminal.report_finding(finding)
    if args.json:
        terminal.print_json(
            {
                'rest': found.rest and dataclasses.asdict(found.rest),
                'magnetometer': field and _figures(field, found.tesla_per_unit),
                'parameters': parameters,
                'findings': reports.as_json([*recording.notes, *findings]),
            }
        )
    elif not target:
        terminal.say(text.rstrip())
    elif not target.is_stream:
        _say(found.rest, field, found.tesla_per_unit, args.output)
    return 0


def _calibrate_field(
    recording: Recording, found: Summary, findings: list[Finding]
) -> iron.IronCalibration | None:
    if not len(found.fields):
        return None
    try:
        field = iron.calibrate_iron(found)
    except iron.SweepError as error:
        if found.rest and not iron.was_swept(found):
            findings.append(Finding('no_sweep', 'warning', str(error)))
            return None
        raise CommandError(
            f'{error}{" For the gyro bias alone, add --gyro-only." * bool(found.rest)}'
        ) from None
    # Only a calibrated field shows clearly whether its axes are the gyro's.
    verified = summarize(recording, found.settings.updated(field.parameters()), terminal.progress)
    if axes := verified.findings.get('mag_axes'):
        if axes.fix:
            findings.append(Finding(axes.code, 'warning', AXES_MAPPED))
            return dataclasses.replace(field, matrix=np.array(axes.fix['mag_soft_iron']).reshape(3, 3))
        findings.append(axes)
    return field


def _write_plot(
    target: Output | None, recording: Recording, found: Summary, field: iron.IronCalibration | None
) -> None:
    if not (target and field):
        reports.write_timeline(target, found.timeline, recording)
        return
    from imu_attitude.plots.field import draw_field

    with target.writing() as path:
        draw_field(found.fields, field, found.tesla_per_unit, reports.title(recording), path)


def _figures(field: iron.IronCalibration, tesla_per_unit: float) -> dict[str, object]:
    size = field.radius * tesla_per_unit
    return {'kind': field.kind, 'field_tesla': size, 'misfit': field.misfit, 'coverage': field.coverage}


def _say(rest: Rest | None, field: iron.IronCalibration | None, tesla_per_unit: float, output: Path) -> None:
    if rest:
        terminal.say(
            f'gyro bias     {_numbers(rest.gyro_bias, ".5f")} rad/s, from {rest.seconds:.1f} s at rest'
        )
    if field:
        microtesla = tesla_per_unit * 1e6
        terminal.say(f'magnetometer  {KINDS[field.kind]}')
        terminal.say(f'  offset      {_numbers(field.offset * microtesla, ".2f")} microtesla')
        terminal.say(
            f'  fit         {field.radius * microtesla:.1f} microtesla, varying by {field.misfit:.1%}'
        )
        terminal.say(
            f'  coverage    {field.coverage:.0%} of the {"sphere" if field.plane is None else "circle"}'
        )
    terminal.say(f'wrote {printable(str(output))}')


def _numbers(values: Any, style: str) -> str:
    return ', '.join(format(value, style) for value in values)
