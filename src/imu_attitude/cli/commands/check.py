"""`imu-attitude check`: what is wrong with an IMU's data, and the parameters that fix it."""

import argparse
import dataclasses
from typing import Any

from imu_attitude.analysis.checks import all_findings
from imu_attitude.analysis.summary import Summary, summarize
from imu_attitude.cli import options, reports, terminal
from imu_attitude.frames.edge import Refusal, choose_edge
from imu_attitude.health.finding import Finding
from imu_attitude.health.frames import refusal_finding
from imu_attitude.recordings import Recording


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'check',
        "say what is wrong with an IMU's data, and which parameters fix it",
        """
        imu-attitude check my_bag
        imu-attitude check imu.csv --params robot.yaml --plot check.png
        """,
    )
    options.add_input(parser)
    reports.add_options(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    settings = options.settings(args)
    with options.open_input(args, settings) as recording:
        plot = reports.plot_output(args, recording)
        found = summarize(recording, settings, terminal.progress)
        findings = all_findings(found)
        # Only a bag says what frames the node will see.
        if recording.count is not None and settings.publish_tf:
            edge = choose_edge(settings, recording.frame_id, recording.tree)
            findings += [refusal_finding(edge)] if isinstance(edge, Refusal) else []
        reports.write_timeline(plot, found.timeline, recording)
    parameters = {name: value for finding in findings for name, value in finding.fix.items()}
    if args.json:
        problems = [*recording.notes, *findings]
        terminal.print_json(
            {
                'samples': found.health.samples,
                'seconds': found.seconds,
                'rate': found.health.rate,
                'rest': found.rest and dataclasses.asdict(found.rest),
                'healthy': all(finding.level == 'note' for finding in problems),
                'findings': reports.as_json(problems),
                'parameters': parameters,
            }
        )
    else:
        _say(recording, found, findings, parameters)
    return 0


def _say(
    recording: Recording, found: Summary, findings: list[Finding], parameters: dict[str, object]
) -> None:
    terminal.say(
        f'{reports.title(recording)}: {found.health.samples} samples, {found.seconds:.1f} s at '
        f'{found.health.rate:.4g} Hz, {"with" if len(found.fields) else "no"} magnetometer, '
        + (f'{found.rest.seconds:.1f} s still' if found.rest else 'never still')
    )
    for finding in findings:
        terminal.say()
        reports.say_finding(finding)
    if not findings:
        damaged = any(note.level != 'note' for note in recording.notes)
        terminal.say('Nothing else is wrong in what could be read.' if damaged else 'No problems found.')
    if parameters:
        terminal.say(f'\nParameters that fix this:\n\n{reports.parameter_file(parameters).rstrip()}')
