"""`imu-attitude eval`: the estimate's error against a reference."""

import argparse
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from imu_attitude import quaternion
from imu_attitude._text import printable
from imu_attitude._types import Floats, Integers
from imu_attitude.analysis import errors
from imu_attitude.analysis.offsets import find_offsets
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.cli import options, reports, smoothing, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.frames.static_tree import frame_name
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording, sample_times

if TYPE_CHECKING:
    from imu_attitude.recordings.reference import Reference

OVER_LIMIT = 1


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'eval',
        'measure the error against a reference orientation',
        """
        imu-attitude eval my_bag --reference /mocap/pose --max-tilt 1.5
        imu-attitude eval imu.csv --reference truth.tum --skip 5 --plot errors.png
        """,
    )
    options.add_input(parser)
    options.add_reference(parser)
    parser.add_argument(
        '--max-tilt', type=_amount, metavar='DEG', help='exit with 1 if the RMS tilt error is larger'
    )
    parser.add_argument('--skip', type=_amount, default=0.0, metavar='S', help='leave out the first seconds')
    parser.add_argument(
        '--time-offset',
        type=_number,
        default=0.0,
        metavar='S',
        help="seconds to add to the reference's stamps",
    )
    parser.add_argument(
        '--keep-heading-offset', action='store_true', help='do not remove the mean heading error'
    )
    smoothing.add_option(parser)
    reports.add_options(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    with options.open_input(args, options.settings(args)) as recording:
        plot = reports.plot_output(args, recording)
        reference = options.read_reference(args, recording)
        source = errors.Interpolator(reference.stamps + round(args.time_offset * 1e9), reference.orientation)
        (pipeline, first_findings), timeline = smoothing.pipeline(args, recording), Timeline()
        mounting = _mounting(recording, reference)
        stamps, estimate, truth = _compare(recording, pipeline, source, mounting, args.skip, timeline)
        if not len(stamps):
            raise CommandError(_describe_no_overlap(recording, reference, args))

        offset = 0.0 if args.keep_heading_offset else errors.heading_offset(estimate, truth)
        found = errors.errors_between(estimate, errors.turned_about_z(truth, offset))
        summary = {name: errors.summary_in_degrees(angles) for name, angles in found._asdict().items()}
        findings = [
            *(first_findings.values() if args.smooth else HealthMonitor(pipeline).report().findings),
            *find_offsets(stamps, estimate, source, mounting, args.time_offset),
        ]
        timeline.rows['reference'] = errors.turned_about_z(timeline.rows['reference'], offset)
        reports.write_timeline(plot, timeline, recording)

    passed = args.max_tilt is None or summary['tilt']['rms'] <= args.max_tilt
    for finding in findings:
        terminal.report_finding(finding)
    report = {
        'samples': pipeline.samples,
        'compared': len(stamps),
        **{f'{name}_deg': figures for name, figures in summary.items()},
        'heading_offset_deg': math.degrees(offset),
        'passed': passed,
        'findings': reports.as_json([*recording.notes, *findings]),
    }
    if args.json:
        terminal.print_json(report)
    else:
        _say(report, reference.name, args)
    return 0 if passed else OVER_LIMIT


def _mounting(recording: Recording, reference: 'Reference') -> Floats:
    """The IMU's rotation in the body whose orientation the reference gives."""
    if any(recording.settings.mounting_rpy):
        return quaternion.from_roll_pitch_yaw(recording.settings.mounting_rpy)
    tree = recording.tree
    if frame_name(reference.body_frame) not in tree.frames_with(recording.frame_id):
        return np.array([1.0, 0.0, 0.0, 0.0])
    body, imu = (tree.root_of(frame)[1] for frame in (reference.body_frame, recording.frame_id))
    return quaternion.multiply(quaternion.conjugate(body), imu)


def _compare(
    recording: Recording,
    pipeline: Pipeline,
    source: errors.Interpolator,
    mounting: Floats,
    skip: float,
    timeline: Timeline,
) -> tuple[Integers, Floats, Floats]:
    """The stamps, the estimates and the reference, for the samples that count."""
    parts = [(np.empty(0, np.int64), np.empty((0, 4)), np.empty((0, 4)))]
    elapsed = 0.0
    for batch in terminal.progress(recording.batches(), recording):
        outputs, stamps = pipeline.run(batch), sample_times(batch)
        outputs.orientation[:] = quaternion.multiply(outputs.orientation, quaternion.conjugate(mounting))
        seconds = elapsed + np.cumsum(outputs.dt)
        elapsed = seconds[-1]
        truth = np.where(seconds[:, None] >= skip, source.at(stamps), np.nan)
        timeline.add(stamps, outputs, truth)
        known = ~np.isnan(truth[:, 0])
        parts.append((stamps[known], outputs.orientation[known], truth[known]))
    all_stamps, estimates, truths = zip(*parts, strict=True)
    return np.concatenate(all_stamps), np.concatenate(estimates), np.concatenate(truths)


def _describe_no_overlap(recording: Recording, reference: 'Reference', args: argparse.Namespace) -> str:
    start = next((sample_times(batch)[0] * 1e-9 for batch in recording.batches()), math.nan)
    first, last = reference.stamps[[0, -1]] * 1e-9
    return (
        f'no sample can be compared: the IMU starts at {start:.3f} s, and {reference.name} runs from '
        f'{first:.3f} to {last:.3f} s. If both start together, add --time-offset {start - first:.3f}'
        + ('; or lower --skip' if args.skip else '')
    )


def _say(report: dict[str, Any], name: str, args: argparse.Namespace) -> None:
    terminal.say(f'{report["compared"]} of {report["samples"]} samples compared with {printable(name)}')
    terminal.say(f'\n{"error, deg":10}{"RMS":>9}{"95th pct":>10}{"worst":>9}')
    for kind in errors.Errors._fields:
        figures = report[f'{kind}_deg']
        terminal.say(f'{kind:10}{figures["rms"]:9.3f}{figures["p95"]:10.3f}{figures["worst"]:9.3f}')
    if not args.keep_heading_offset:
        terminal.say(f'\nA constant heading offset of {report["heading_offset_deg"]:.2f} deg was removed.')
    if args.max_tilt is not None:
        verdict = (
            'PASS: the RMS tilt error is within' if report['passed'] else 'FAIL: the RMS tilt error exceeds'
        )
        terminal.say(f'{verdict} {args.max_tilt:g} deg.')


def _number(text: str) -> float:
    try:
        if abs(float(text)) < 4e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f'{text!r} is not a number of a usable size')


def _amount(text: str) -> float:
    if _number(text) < 0:
        raise argparse.ArgumentTypeError(f'{text!r} is negative')
    return float(text)
