"""`imu-attitude demo`: the node on a simulated IMU or a recording, watched live in the terminal."""

import argparse
import contextlib
import dataclasses
import math
import signal
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from imu_attitude.bootstrap import SetupError
from imu_attitude.bootstrap.isolation import private_domain
from imu_attitude.cli import options, terminal
from imu_attitude.cli.commands import play
from imu_attitude.cli.errors import CommandError
from imu_attitude.recordings import Selection
from imu_attitude.ros import lifecycle

if TYPE_CHECKING:
    from imu_attitude.ros.demo.sources import Source

SIMULATED_SECONDS = 10.0
INTERRUPTED = 128 + signal.SIGINT  # The exit code, as a shell reports Ctrl-C.


def add_parser(subparsers: 'argparse._SubParsersAction[argparse.ArgumentParser]') -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'demo',
        'run the node on a simulated IMU, or on a recording, and show its estimate and its error live',
        'imu-attitude demo walk.mcap --rate 4',
    )
    options.add_input(parser, optional=True)
    options.add_settings(parser)
    play.add_timing(parser, f'default: {SIMULATED_SECONDS:g} when simulating, or all of a recording')
    parser.add_argument('--motion', help='what to simulate: rest, tumble (the default), coning or drive')
    return parser


def run(args: argparse.Namespace) -> int:
    play.require_ros()
    try:
        with private_domain():
            return _run(args)
    except (SetupError, ChildProcessError) as error:
        raise CommandError(str(error)) from error


def _run(args: argparse.Namespace) -> int:
    from imu_attitude.ros.demo.session import Session

    verdict = INTERRUPTED

    def watch(running: lifecycle.Running) -> None:
        nonlocal verdict
        with contextlib.closing(Session(source, parameters, running)) as session:
            finished = session.run()
        terminal.say(session.view.summary(finished))
        if finished:
            verdict = int(session.monitor.outputs < source.count)

    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        source, topics = _replay(args, folder, stack) if args.input else (_simulation(args), {})
        parameters = _write_parameters(args, folder / 'node.yaml', topics)
        return lifecycle.run('imu-attitude demo', watch, []) or verdict


def _write_parameters(args: argparse.Namespace, path: Path, topics: dict[str, str]) -> Path:
    import yaml

    settings = options.settings(args)
    values = {
        name: getattr(settings, name) for name in options.setting_values(args) if hasattr(settings, name)
    }
    path.write_text(
        yaml.safe_dump({'/**': {'ros__parameters': {**values, **topics, 'use_sim_time': bool(args.input)}}})
    )
    return path


def _simulation(args: argparse.Namespace) -> 'Source':
    from imu_attitude.ros.demo.sources import Simulation
    from imu_attitude.ros.simulator import PARAMETERS

    if args.rate != 1 or args.topic or args.mag_topic or args.columns or args.time_unit:
        raise CommandError('--rate and the options for an input need a recording: imu-attitude demo BAG')
    motion = str(PARAMETERS['motion'].convert('--motion', args.motion or 'tumble'))
    settings = options.settings(args)
    if settings.world_frame != 'enu' and (settings.heading_topic or settings.velocity_topic):
        raise CommandError('the simulator gives heading and velocity in ENU only: set world_frame to enu')
    return Simulation(motion, args.duration or SIMULATED_SECONDS, settings)


def _replay(
    args: argparse.Namespace, folder: Path, stack: contextlib.ExitStack
) -> tuple['Source', dict[str, str]]:
    """The source, and the topics that the node must be told of beyond the user's settings."""
    from imu_attitude.ros.demo.sources import Replay

    if args.motion:
        raise CommandError('--motion is for the simulator: give it or a recording, not both')
    recording = stack.enter_context(options.open_input(args, options.settings(args)))
    passed_on = ['rate', 'duration', *(field.name for field in dataclasses.fields(Selection))]
    arguments = [
        f'--{name.replace("_", "-")}={value}' for name in passed_on if (value := getattr(args, name))
    ]
    parameters = _write_parameters(args, folder / 'player.yaml', {})
    arguments += [f'--params={parameters}', str(args.input.absolute())]
    topics = {aid.topic_setting: topic for aid, topic in recording.unnamed_topics.items()}
    return Replay(recording, args.duration or math.inf, arguments), topics
