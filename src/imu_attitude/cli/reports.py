"""What the commands that report have in common."""

import argparse
import shutil
import textwrap
from collections.abc import Iterable, Mapping

from imu_attitude._text import printable
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.cli import options, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.output import Output
from imu_attitude.health.finding import Finding
from imu_attitude.recordings import Recording


def add_options(parser: argparse.ArgumentParser) -> None:
    for add in (options.add_settings, options.add_json, options.add_plot, options.add_force):
        add(parser)


def refuse_plot_over_output(args: argparse.Namespace) -> None:
    if args.plot and args.output and args.plot.resolve() == args.output.resolve():
        raise CommandError(f'-o and --plot both name {args.plot}: choose two names')


def plot_output(args: argparse.Namespace, recording: Recording) -> Output | None:
    return options.output(args, args.plot, recording) if args.plot else None


def title(recording: Recording) -> str:
    return printable(f'{recording.path.resolve().name}  {recording.topic}'.strip())


def write_timeline(target: Output | None, timeline: Timeline, recording: Recording) -> None:
    if target:
        from imu_attitude.plots.timeline import draw_timeline

        with target.writing() as path:
            draw_timeline(timeline, title(recording), path)


def as_json(findings: Iterable[Finding]) -> list[dict[str, object]]:
    return [
        {'code': finding.code, 'level': finding.level, 'message': finding.message, 'fix': dict(finding.fix)}
        for finding in findings
    ]


def say_finding(finding: Finding) -> None:
    width = min(shutil.get_terminal_size((10_000, 0)).columns, 10_000)
    text = printable(f'{finding.level}: {finding.message}')
    terminal.say(textwrap.fill(text, max(width, 40), subsequent_indent='  ', break_on_hyphens=False))


def parameter_file(values: Mapping[str, object]) -> str:
    """YAML that the node loads under any name."""
    import yaml

    lines = ['/**:', '  ros__parameters:']
    for name, value in values.items():
        # In brackets, so that PyYAML writes any value on one line; text is quoted, so that it stays text.
        style = '"' if isinstance(value, str) else None
        plain = list(value) if isinstance(value, tuple) else value
        text = yaml.safe_dump([plain], default_flow_style=True, default_style=style, width=10_000)
        lines.append(f'    {name}: {text.strip()[1:-1]}')
    return '\n'.join(lines) + '\n'
