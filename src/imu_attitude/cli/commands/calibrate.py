"""`imu-attitude calibrate`: the sensors' errors and the mounting, as a parameter file."""

import argparse
import contextlib
import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from imu_attitude._text import printable
from imu_attitude.analysis import iron
from imu_attitude.analysis.calibration.advice import advice
from imu_attitude.analysis.calibration.faults import fault_findings, uncured
from imu_attitude.analysis.calibration.inertial import InertialCalibration, calibrate_bias, calibrate_inertial
from imu_attitude.analysis.calibration.measurement import Measurement
from imu_attitude.analysis.calibration.track import LONGEST, read_track
from imu_attitude.analysis.calibration.turn_scale import TurnsError
from imu_attitude.analysis.remedies import BASIC_FAULTS, mend
from imu_attitude.analysis.stillness import Rest
from imu_attitude.analysis.summary import Summary, summarize
from imu_attitude.cli import options, reports, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.output import Output
from imu_attitude.health.finding import Finding
from imu_attitude.recordings import Recording
from imu_attitude.settings import SettingError, Settings

NEVER_STILL = (
    'The sensor was never still, or read like a steady turn, so the gyro bias was not found. '
    'Leave it untouched for a few seconds, on two different faces if the bias is large.'
)
NOTHING_TO_CALIBRATE = f'{NEVER_STILL} There is no magnetometer sweep either: nothing to calibrate'
BIAS_OR_TURN = (
    'The gyro bias is large and about the vertical, as a steady turn would be. '
    'If the sensor was turning, do not use this gyro_bias: record it standing still.'
)
AXES_MAPPED = (
    "The magnetometer's axes are not the gyro's, and mag_soft_iron now maps them. "
    'In the southern magnetic hemisphere, negate that matrix.'
)
PERCENT = (100.0, '%')  # How a correction is printed, unless it is one of these:
UNITS = {
    **dict.fromkeys(('accel_offset', 'horizontal_offset'), (1.0, 'm/s^2')),
    **dict.fromkeys(('mounting_tilt', 'mounting_yaw'), (180 / np.pi, 'deg')),
}
KINDS = {
    'full': 'hard and soft iron',
    'offset': 'hard iron only: soft iron needs a sweep over more directions',
    'horizontal': 'horizontal hard and soft iron, from a flat sweep: right while the vehicle is near level',
}


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'calibrate',
        "find the sensors' offsets and scales, a ground robot's mounting, and hard and soft iron",
        """
        imu-attitude calibrate poses_bag -o params.yaml --plot field.png
        imu-attitude calibrate drive_bag -o params.yaml --set platform=ground
        imu-attitude calibrate turns_bag -o params.yaml --turns 5
        ros2 launch imu_attitude attitude.launch.py params_file:=params.yaml
        """,
    )
    options.add_input(parser)
    parser.add_argument(
        '-o', '--output', type=Path, required=True, help='the parameter file to write; - for standard output'
    )
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument('--gyro-only', action='store_true', help="find only the gyro's bias")
    scope.add_argument(
        '--turns',
        type=_turns,
        default=0,
        metavar='N',
        help="find the gyro's scale about up: between its first and its last stop, the robot made "
        'exactly N whole turns to the left, or to the right if N is negative',
    )
    reports.add_options(parser)
    return parser


def _turns(text: str) -> int:
    with contextlib.suppress(ValueError):
        if turns := int(text):
            return turns
    raise argparse.ArgumentTypeError(f'must be a whole number of turns other than 0, not {text!r}')


def run(args: argparse.Namespace) -> int:
    settings = options.settings(args)
    reports.refuse_plot_over_output(args)
    with options.open_input(args, settings) as recording:
        target = None if str(args.output) == '-' else options.output(args, args.output, recording)
        plot = reports.plot_output(args, recording)
        mended = mend(recording, settings, terminal.progress, only=BASIC_FAULTS)
        found = mended.summary
        rest, field = found.rest, None
        findings: list[Finding] = []
        imu = (
            calibrate_bias(rest) if args.gyro_only else _calibrate_imu(recording, found, args.turns, findings)
        )
        calibrated = _with_calibration(found.settings, imu)
        has_field = len(found.fields) > 0 and not args.gyro_only
        if imu.parameters and (has_field or uncured(mended)):
            # The calibration may cure a fault. A sweep is judged by the orientation, which needs it too.
            found = summarize(recording, calibrated, terminal.progress)
        if has_field:
            field = _calibrate_field(recording, found, imu, findings)
        if not (imu.found_bias or imu.is_informative or field):
            causes = [finding.message for finding in uncured(mended) if finding.level == 'error']
            raise CommandError(causes[0] if causes else NOTHING_TO_CALIBRATE)
        if not imu.found_bias:
            findings.append(Finding('never_still', 'warning', NEVER_STILL))
        elif rest and rest.may_be_turn:
            findings.append(Finding('bias_or_turn', 'warning', BIAS_OR_TURN))
        parameters = {**options.setting_values(args), **mended.parameters, **imu.parameters}
        parameters.update(field.parameters() if field else {})
        findings = [*fault_findings(mended, imu, found, parameters), *findings]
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
                'rest': rest and dataclasses.asdict(rest),
                'corrections': {name: _as_json(each) for name, each in imu.corrections().items()},
                'magnetometer': field and _figures(field, found.tesla_per_unit),
                'parameters': parameters,
                'findings': reports.as_json([*recording.notes, *findings]),
            }
        )
    elif not target:
        terminal.say(text.rstrip())
    elif not target.is_stream:
        _say_imu(imu, rest)
        if field:
            _say_field(field, found.tesla_per_unit)
        terminal.say(f'wrote {printable(str(args.output))}')
    return 0


def _calibrate_imu(
    recording: Recording, found: Summary, turns: int, findings: list[Finding]
) -> InertialCalibration:
    reading = read_track(recording, found, terminal.progress)
    if reading.is_cut_short and turns:
        raise CommandError(
            f'--turns needs a recording of under {LONGEST / 60:.0f} minutes. Record only the turns'
        )
    if reading.is_cut_short:
        message = f'Poses and driving are taken from the first {LONGEST / 60:.0f} minutes only.'
        findings.append(Finding('long_recording', 'note', message))
    try:
        imu = calibrate_inertial(reading, found.settings, found.rest, turns)
    except TurnsError as error:
        raise CommandError(str(error)) from None
    findings.extend(advice(imu, found.settings.platform))
    return imu


def _with_calibration(settings: Settings, imu: InertialCalibration) -> Settings:
    try:
        return settings.updated(imu.parameters)
    except SettingError as error:
        raise CommandError(
            f'The result is beyond any working sensor: {error}. If the gyro reads deg/s, add '
            '--set gyro_unit=deg/s; `imu-attitude check` names other faults.'
        ) from None


def _calibrate_field(
    recording: Recording, found: Summary, imu: InertialCalibration, findings: list[Finding]
) -> iron.IronCalibration | None:
    try:
        field = iron.calibrate_iron(found)
    except iron.SweepError as error:
        # A recording that served another purpose need not have been meant as a sweep.
        if imu.is_informative or (imu.found_bias and not iron.was_swept(found)):
            findings.append(Finding('no_sweep', 'warning', str(error)))
            return None
        remedy = ' For the gyro bias alone, add --gyro-only.' * bool(found.rest)
        raise CommandError(f'{error}{remedy}') from None
    # Only a calibrated field shows clearly whether its axes are the gyro's.
    verified = summarize(recording, found.settings.updated(field.parameters()), terminal.progress)
    if axes := verified.findings.get('mag_axes'):
        if axes.fix:
            findings.append(Finding(axes.code, 'warning', AXES_MAPPED))
            return field.remapped(np.array(axes.fix['mag_soft_iron']).reshape(3, 3))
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


def _as_json(measurement: Measurement) -> dict[str, object]:
    return {
        'value': np.where(measurement.supported, measurement.value, np.nan),
        'stddev': measurement.stddev,
        'needed': measurement.correction != 0,
    }


def _say_imu(imu: InertialCalibration, rest: Rest | None) -> None:
    if bias := imu.parameters.get('gyro_bias'):
        source = f', from {rest.seconds:.1f} s at rest' if rest else ''
        terminal.say(f'gyro bias     {_numbers(bias, ".5f")} rad/s{source}')
    corrections = imu.corrections()
    if corrections:
        sources = [f'{imu.poses.poses} poses'] if imu.poses else []
        sources += [imu.turn_scale.source] if imu.turn_scale else []
        terminal.say(f'corrections   from {" and ".join(sources + ["driving"] * bool(imu.ground))}')
    for name, measurement in corrections.items():
        terminal.say(f'  {name.replace("_", " "):<18} {_describe(measurement, *UNITS.get(name, PERCENT))}')
    if mounting := imu.parameters.get('mounting_rpy'):
        angles = np.degrees(np.array(mounting)).round(1) + 0.0  # No -0.0.
        terminal.say(f'mounting      {_numbers(angles, ".1f")} deg of roll, pitch and yaw')


def _describe(measurement: Measurement, factor: float, unit: str) -> str:
    supported = measurement.supported
    if not supported.any():
        return 'not determined'
    values = [
        f'{factor * value:+.2f}' if ok else '?'
        for value, ok in zip(measurement.value, supported, strict=True)
    ]
    verdict = '' if measurement.is_needed else ': none needed'
    return f'{", ".join(values)} {unit} (+/- {factor * measurement.stddev[supported].max():.2g}){verdict}'


def _say_field(field: iron.IronCalibration, tesla_per_unit: float) -> None:
    microtesla = tesla_per_unit * 1e6
    terminal.say(f'magnetometer  {KINDS[field.kind]}')
    terminal.say(f'  offset      {_numbers(field.offset * microtesla, ".2f")} microtesla')
    terminal.say(f'  fit         {field.radius * microtesla:.1f} microtesla, varying by {field.misfit:.1%}')
    terminal.say(f'  coverage    {field.coverage:.0%} of the {"sphere" if field.plane is None else "circle"}')


def _numbers(values: Any, style: str) -> str:
    return ', '.join(format(value, style) for value in values)
