"""Parse the command line, run one command, and turn whatever stops it into a line and an exit code."""

import argparse
import importlib
import os
import re
import signal
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from imu_attitude._text import printable
from imu_attitude.bootstrap import libraries
from imu_attitude.cli import terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.recordings.recording import RecordingError
from imu_attitude.settings import SettingError

# The modules of commands/, in the order of --help.
COMMANDS = ('run', 'evaluate', 'check', 'calibrate', 'noise', 'play', 'demo', 'install')

FAILED = 2  # As argparse. 1 is for a command's verdict, such as a limit that was exceeded.
_BY_SIGNAL = 128  # Plus the signal's number, as a shell reports it.
_CLOSED_PIPE = 141


class _Stopped(KeyboardInterrupt):
    """Any signal to end unwinds the stack as Ctrl-C does, so that scratch files are removed."""

    def __init__(self, number: int) -> None:
        self.number = number


class _Version(argparse.Action):
    """Looks the version up only when asked, since that takes as long as a short run."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib import metadata

        terminal.say(f'{parser.prog} {metadata.version("imu_attitude")}')
        parser.exit()


class _Parser(argparse.ArgumentParser):
    """Takes a value that starts with a dash, such as `-,t,gx` or `-1e-3`. argparse sees an option in it."""

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        words, options = list(sys.argv[1:] if args is None else args), self._option_string_actions
        place = 0
        while place < len(words) - 1 and words[place] != '--':
            action, value = options.get(words[place]), words[place + 1]
            if action and action.nargs == argparse.REMAINDER:
                break
            is_value = re.match(r'-(?!-[a-z]|-$)', value) and value not in options
            if action and action.nargs is None and is_value:
                words[place : place + 2] = [f'{words[place]}={value}']
            place += 1
        return super().parse_known_args(words, namespace)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog='imu-attitude',
        description='Estimate attitude from recorded IMU data with the pipeline of the ROS 2 node.',
        epilog='Each command has a --help with an example.',
        allow_abbrev=False,
    )
    parser.add_argument('--version', action=_Version, nargs=0, help='show the version and exit')
    subparsers = parser.add_subparsers(title='commands', metavar='COMMAND', required=True)
    for name in COMMANDS:
        command = importlib.import_module(f'{__package__}.commands.{name}')
        command.add_parser(subparsers).set_defaults(run=command.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    terminal.tolerate_any_text()
    stopping = [getattr(signal, name) for name in ('SIGTERM', 'SIGHUP') if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    handlers = {
        number: signal.signal(number, _stop)
        for number in stopping
        if signal.getsignal(number) == signal.SIG_DFL
    }
    try:
        return _run(sys.argv[1:] if arguments is None else list(arguments))
    except KeyboardInterrupt as stop:
        return _BY_SIGNAL + (stop.number if isinstance(stop, _Stopped) else signal.SIGINT)
    except BrokenPipeError:
        return _CLOSED_PIPE
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        _drop_unwritable_output()


def _run(arguments: list[str]) -> int:
    try:
        args = build_parser().parse_args(arguments or ['--help'])
        code = int(args.run(args))
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except (CommandError, RecordingError, SettingError) as error:
        terminal.report('error', printable(str(error)))
    except OSError as error:
        cause = error.strerror or str(error)
        terminal.report('error', printable(f'{error.filename}: {cause}' if error.filename else cause))
    except MemoryError:
        terminal.report('error', 'out of memory')
    except ImportError as error:
        library = (error.name or '').partition('.')[0]
        if library not in libraries.MODULES:
            raise
        terminal.report(
            'error', f'this needs {library}, which is missing or too old. Run: imu-attitude install'
        )
    else:
        return code
    return FAILED


def _stop(number: int, _: object) -> None:
    raise _Stopped(number)


def _drop_unwritable_output() -> None:
    """Or Python would try again as it exits, and print the failure."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
