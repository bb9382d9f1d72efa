"""`imu-attitude noise`: the noise figures of a gyro and an accelerometer at rest."""

import argparse
import dataclasses
import math
from pathlib import Path
from typing import Any

import numpy as np

from imu_attitude._text import printable
from imu_attitude.analysis.noise.advice import duration
from imu_attitude.analysis.noise.errors import NoiseError
from imu_attitude.analysis.noise.figures import Figure
from imu_attitude.analysis.noise.kalibr import kalibr_file
from imu_attitude.analysis.noise.measurement import ImuNoise, measure_noise
from imu_attitude.analysis.noise.sensor import AXES, SensorNoise
from imu_attitude.cli import options, reports, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.output import Output
from imu_attitude.health.finding import Finding
from imu_attitude.recordings import Recording

CONVERTED = (
    "The figures are in SI units, after the given settings. Kalibr takes a bag's values as they are, so "
    'give it one in rad/s and m/s^2.'
)
APART = (
    "Kalibr takes both sensors from one topic at one rate. The file has the gyro's: merge the acceleration "
    'into that topic, or correct rostopic.'
)


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'noise',
        'find the noise density, bias instability and random walk from a long recording at rest',
        """
        imu-attitude noise still_bag --plot allan.png
        imu-attitude noise still_bag --skip 1800 -o imu.yaml
        """,
    )
    options.add_input(parser)
    parser.add_argument('-o', '--output', type=Path, help="write Kalibr's imu.yaml; - for standard output")
    parser.add_argument(
        '--skip', type=float, default=0.0, metavar='S', help='leave out the first seconds, such as a warm-up'
    )
    reports.add_options(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    settings, is_piped = options.settings(args), str(args.output) == '-'
    if not 0 <= args.skip < math.inf:
        raise CommandError(f'--skip must be 0 or more seconds, not {args.skip:g}')
    if is_piped and args.json:
        raise CommandError('-o - and --json both print: give -o the name of a file')
    reports.refuse_plot_over_output(args)
    with options.open_input(args, settings) as recording:
        target = options.output(args, args.output, recording) if args.output and not is_piped else None
        plot = reports.plot_output(args, recording)
        batches = terminal.progress(recording.batches(), recording)
        try:
            noise = measure_noise(batches, settings, args.skip, 'gyro_unit' in options.setting_values(args))
        except NoiseError as error:
            raise CommandError(str(error)) from None
    findings = noise.findings + (_kalibr_findings(noise, recording) if args.output else [])
    for finding in findings:
        terminal.report_finding(finding)
    if plot:
        from imu_attitude.plots.allan import draw_allan

        with plot.writing() as path:
            draw_allan(noise.sensors, reports.title(recording), path)
    # The report comes first: hours of reading are not lost for want of one figure in the file.
    parameters = {each.sensor.setting: float(f'{each.stddev:.3g}') for each in noise.sensors if each.stddev}
    if args.json:
        sensors = {each.sensor.name: _as_json(each) for each in noise.sensors}
        remarks = reports.as_json([*recording.notes, *findings])
        terminal.print_json({**sensors, 'parameters': parameters, 'findings': remarks})
    elif not (is_piped or (target and target.is_stream)):
        _say(noise, parameters, reports.title(recording))
    if args.output:
        _write_kalibr(noise, recording.topic, target, is_quiet=args.json)
    return 0


def _kalibr_findings(noise: ImuNoise, recording: Recording) -> list[Finding]:
    findings = []
    if any(each.is_rescaled for each in noise.sensors):
        findings.append(Finding('kalibr_units', 'warning', CONVERTED))
    if recording.accel_topic or not math.isclose(*(each.rate for each in noise.sensors), rel_tol=0.05):
        findings.append(Finding('kalibr_topic', 'warning', APART))
    return findings


def _write_kalibr(noise: ImuNoise, topic: str, target: Output | None, is_quiet: bool) -> None:
    try:
        text = kalibr_file(noise, topic)
    except NoiseError as error:
        raise CommandError(f'{target.path if target else "the file"} is not written. {error}') from None
    if target is None:
        terminal.say(text.rstrip())
        return
    with target.writing() as path:
        path.write_text(text, 'utf-8')
    if not (is_quiet or target.is_stream):
        terminal.say(f'\nwrote {printable(str(target.path))}')


def _as_json(noise: SensorNoise) -> dict[str, object]:
    figures = {
        name: {'unit': unit, **{column: dataclasses.asdict(each) for column, each in noise.row(name).items()}}
        for name, unit in noise.sensor.units.items()
    }
    curve = {'tau': noise.curves.tau, **dict(zip(AXES, np.sqrt(noise.curves.allan.T), strict=True))}
    return {'rate': noise.rate, 'seconds': noise.curves.seconds, **figures, 'allan_deviation': curve}


def _say(noise: ImuNoise, parameters: dict[str, float], title: str) -> None:
    terminal.say(title)
    for each in noise.sensors:
        terminal.say(f'\n{each.sensor.name}: {duration(each.curves.seconds)} at rest, {each.rate:.4g} Hz')
        terminal.say(_line('', list(each.columns), ''))
        for name, unit in each.sensor.units.items():
            terminal.say(_line(name.replace('_', ' '), list(map(_cell, each.row(name).values())), unit))
    terminal.say('\nErrors and upper limits (<) hold at 95%. -: the recording does not give it.')
    if parameters:
        terminal.say(
            f'\nFor the node, by the noisiest axis:\n\n{reports.parameter_file(parameters).rstrip()}'
        )


def _line(label: str, cells: list[str], unit: str) -> str:
    return f'  {label:<18}{"".join(f"{cell:<17}" for cell in cells)}{unit}'.rstrip()


def _cell(figure: Figure) -> str:
    if figure.value is None:
        return f'< {figure.upper_limit:.1e}' if figure.upper_limit else '-'
    return f'{figure.value:.2e}' + (f' +/-{math.ceil(100 * figure.error)}%' if figure.error else '')
