"""`imu-attitude run`: filter a recording and write the estimate."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from imu_attitude._text import printable
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.cli import options, reports, smoothing, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.output import Output, is_stream
from imu_attitude.health.finding import Finding
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording, sample_times
from imu_attitude.recordings.writers.estimates import Estimates, estimates

_FORMATS = ('csv', 'tum', 'mcap', 'db3')
_BAG_FORMATS = ('mcap', 'db3')
_SUFFIXES = {'.csv': 'csv', '.tum': 'tum', '.txt': 'tum', '.mcap': 'mcap', '.db3': 'db3'}
_STANDARD_OUTPUT = Path('-')
_EXAMPLE = """
    imu-attitude run my_bag -o attitude.csv --plot attitude.png
    imu-attitude run imu.csv -o filtered.mcap --params imu.yaml --set use_mag=false
"""


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(subparsers, 'run', 'filter a recording and write the estimate', _EXAMPLE)
    options.add_input(parser)
    parser.add_argument(
        '-o',
        '--output',
        type=Path,
        required=True,
        help='a .csv, .tum (or .txt), .mcap or .db3 file; a name with no suffix for a bag folder; '
        '- for standard output',
    )
    parser.add_argument(
        '--format',
        choices=_FORMATS,
        help='the format, where the name does not give it (a folder: mcap; -: csv)',
    )
    parser.add_argument(
        '--dead-reckon', action='store_true', help='add velocity and position, which drift fast'
    )
    smoothing.add_option(parser)
    options.add_plot(parser)
    options.add_force(parser)
    options.add_settings(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    kind, folder = _format_of(args.output, args.format)
    reports.refuse_plot_over_output(args)
    with options.open_input(args, options.settings(args)) as recording:
        to_file = args.output != _STANDARD_OUTPUT
        target = options.output(args, args.output, recording, folder=folder) if to_file else None
        plot = reports.plot_output(args, recording)
        pipeline, first_findings = smoothing.pipeline(args, recording)
        monitor, timeline = HealthMonitor(pipeline), Timeline()
        findings: dict[str, Finding] = {}

        def watched() -> Iterator[Estimates]:
            segments = terminal.progress(recording.segments(), recording)
            for found in estimates(segments, pipeline, args.dead_reckon):
                # A condition, such as a silent magnetometer, is listed only while it holds.
                findings.update((finding.code, finding) for finding in monitor.report().findings)
                if plot:
                    timeline.add(sample_times(found.segment.batch), found.outputs)
                yield found

        _write(target, kind, folder, watched(), recording, pipeline)
        for finding in (findings | first_findings).values():
            terminal.report_finding(finding)
        reports.write_timeline(plot, timeline, recording)
    if target and not target.is_stream:
        terminal.say(printable(f'{pipeline.samples} samples written to {args.output}'))
    return 0


def _format_of(path: Path, wanted: str | None) -> tuple[str, bool]:
    """The format, and whether the output is a bag's folder."""
    if path == _STANDARD_OUTPUT or is_stream(path):
        if wanted in _BAG_FORMATS:
            raise CommandError(
                f'a bag cannot be written to a pipe or a device: give -o a name such as out.{wanted}'
            )
        return wanted or 'csv', False
    named = _SUFFIXES.get(path.suffix.lower())
    if wanted and named and wanted != named and path.suffix.lower() != '.txt':
        raise CommandError(f'--format {wanted} does not fit the name {path}. Change one of them')
    if path.suffix and not (wanted or named):
        raise CommandError(
            f'cannot tell a format from {path}. End it in {", ".join(_SUFFIXES)}, or add --format'
        )
    kind = wanted or named or 'mcap'
    return kind, kind in _BAG_FORMATS and named != kind


def _write(
    target: Output | None,
    kind: str,
    folder: bool,
    stream: Iterable[Estimates],
    recording: Recording,
    pipeline: Pipeline,
) -> None:
    from imu_attitude.recordings.writers import text

    write_text = text.write_tum if kind == 'tum' else text.write_csv
    if target is None:
        write_text(sys.stdout.buffer, stream)
        return
    with target.writing() as draft:
        if kind in _BAG_FORMATS:
            from imu_attitude.recordings.writers.bag import write_bag

            write_bag(draft, kind, folder, stream, recording, pipeline)
        else:
            with draft.open('wb') as file:
                write_text(file, stream)
