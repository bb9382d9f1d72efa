"""`imu-attitude check`: what is wrong with an IMU's data, and the parameters that fix it."""

import argparse
import dataclasses
from typing import Any

from imu_attitude.analysis.remedies import Mended, mend
from imu_attitude.cli import options, reports, terminal
from imu_attitude.frames.edge import Refusal, choose_edge
from imu_attitude.health.finding import LEVELS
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
        mended = mend(recording, settings, terminal.progress)
        found = mended.summary
        # Only a bag says what frames the node will see.
        if recording.count is not None and settings.publish_tf:
            edge = choose_edge(settings, recording.frame_id, recording.tree)
            if isinstance(edge, Refusal):
                mended.left.append(refusal_finding(edge))
        reports.write_timeline(plot, found.timeline, recording)
    if args.json:
        findings = sorted(mended.cured + mended.left, key=lambda finding: LEVELS.index(finding.level))
        problems = [*recording.notes, *findings]
        terminal.print_json(
            {
                'samples': found.health.samples,
                'seconds': found.seconds,
                'rate': found.health.rate,
                'rest': found.rest and dataclasses.asdict(found.rest),
                'healthy': all(finding.level == 'note' for finding in problems),
                'findings': reports.as_json(problems),
                'parameters': mended.parameters,
            }
        )
    else:
        _say(recording, mended)
    return 0


def _say(recording: Recording, mended: Mended) -> None:
    found = mended.summary
    terminal.say(
        f'{reports.title(recording)}: {found.health.samples} samples, {found.seconds:.1f} s at '
        f'{found.health.rate:.4g} Hz, {"with" if len(found.fields) else "no"} magnetometer, '
        + (f'{found.rest.seconds:.1f} s still' if found.rest else 'never still')
    )
    if mended.cured and mended.left:
        terminal.say('\nThis is left, even with the parameters below.')
    for finding in mended.left:
        terminal.say()
        reports.say_finding(finding)
    if mended.cured:
        outcome = 'They cure the following.' if mended.left else 'They cure all that was found.'
        terminal.say(f'\nThe parameters below were tried on this recording. {outcome}')
        for finding in mended.cured:
            terminal.say()
            reports.say_finding(finding)
        terminal.say(f'\nParameters that fix this:\n\n{reports.parameter_file(mended.parameters).rstrip()}')
    elif not mended.left:
        damaged = any(note.level != 'note' for note in recording.notes)
        terminal.say('Nothing else is wrong in what could be read.' if damaged else 'No problems found.')
