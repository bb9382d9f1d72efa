"""`--smooth`: a first pass over the recording, so that the second gives what all of it says."""

import argparse

from imu_attitude.cli import terminal
from imu_attitude.filters.smoother.smoother import Smoother
from imu_attitude.health.finding import Finding
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording


def add_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        '--smooth', action='store_true', help='use later samples too: the best orientation, not the live one'
    )


def pipeline(args: argparse.Namespace, recording: Recording) -> tuple[Pipeline, dict[str, Finding]]:
    """The one to run the recording through, and by code what a first pass has found."""
    if not args.smooth:
        return recording.pipeline(recording.settings), {}
    smoother = Smoother()
    for make in smoother.passes():
        first = recording.pipeline(recording.settings, make)
        for batch in terminal.progress(recording.batches(), recording):
            first.consume(batch)
    findings = {finding.code: finding for finding in HealthMonitor(first).report().findings}
    return recording.pipeline(recording.settings, smoother.replay), findings
