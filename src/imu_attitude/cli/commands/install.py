"""`imu-attitude install`: get the libraries that rosdep lacks."""

import argparse

from imu_attitude.bootstrap import SetupError, libraries
from imu_attitude.cli import options, terminal
from imu_attitude.cli.errors import CommandError


def add_parser(subparsers: 'argparse._SubParsersAction[argparse.ArgumentParser]') -> argparse.ArgumentParser:
    return options.add_command(
        subparsers,
        'install',
        "download the libraries for bags, which rosdep lacks, and leave the system's Python as it is",
        'imu-attitude install',
    )


def run(_: argparse.Namespace) -> int:
    try:
        terminal.say(f'The libraries are in {libraries.install()}')
    except SetupError as error:
        raise CommandError(str(error)) from error
    return 0
