"""`imu-attitude play`: publish a recording as the node's inputs."""

import argparse
import contextlib
import math

from imu_attitude.bootstrap import SetupError, ensure_ros
from imu_attitude.cli import options, terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.recordings import Recording
from imu_attitude.ros import lifecycle
from imu_attitude.ros.player.schedule import schedule

NAME = 'imu_player'


def add_parser(subparsers: 'argparse._SubParsersAction[argparse.ArgumentParser]') -> argparse.ArgumentParser:
    parser = options.add_command(
        subparsers,
        'play',
        "publish a recording's IMU, other sensors and static TF as the node's inputs, with /clock",
        'imu-attitude play walk.mcap --rate 2 --loop',
    )
    options.add_input(parser)
    options.add_settings(parser)
    add_timing(parser, 'stop after this many seconds of the recording')
    parser.add_argument('--loop', action='store_true', help='start again at the end, until Ctrl-C')
    parser.add_argument('--no-wait', action='store_true', help='start at once, even if no filter listens')
    parser.add_argument(
        '--ros-args', nargs=argparse.REMAINDER, default=[], help='remappings and the like, last of all'
    )
    return parser


def add_timing(parser: argparse.ArgumentParser, duration_help: str) -> None:
    parser.add_argument(
        '--rate', type=_positive, default=1.0, help='speed of a recording, as a multiple of real time'
    )
    parser.add_argument('--duration', type=_positive, metavar='SECONDS', help=duration_help)


def require_ros() -> None:
    try:
        ensure_ros()
    except SetupError as error:
        raise CommandError(str(error)) from error


def run(args: argparse.Namespace) -> int:
    require_ros()
    with options.open_input(args, options.settings(args)) as recording:
        ros_args = [NAME, '--ros-args', *args.ros_args]
        return lifecycle.run(NAME, lambda running: _play(recording, args, running), ros_args)


def _play(recording: Recording, args: argparse.Namespace, running: lifecycle.Running) -> None:
    from imu_attitude.ros.player.publisher import Player

    with contextlib.closing(Player(NAME, recording, running)) as player:
        for aid, topic in recording.unnamed_topics.items():
            remedy = f'start the node with -p {aid.topic_setting}:={topic}'
            terminal.report('note', f'The {aid.sensor} is played on a topic of its own: {remedy}')
        if not args.no_wait:
            terminal.report(
                'note', f'Waiting for a filter to subscribe to {player.topic} (or use --no-wait).'
            )
            player.wait_for_filter()
        while running():
            player.play(schedule(recording.events(), args.duration or math.inf), args.rate)
            if not args.loop:
                break
        player.finish()
        terminal.say(f'Played {player.played:,} IMU messages on {player.topic}.')


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f'must be a number above 0, not {text!r}')
    return value
