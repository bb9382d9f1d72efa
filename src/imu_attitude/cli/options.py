"""The options that the commands share, and the objects that they stand for."""

import argparse
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from imu_attitude.cli import terminal
from imu_attitude.cli.output import Output
from imu_attitude.pipeline import COMPILED, UNCOMPILED_NOTICE
from imu_attitude.recordings import Recording, Selection, open_recording
from imu_attitude.settings import Settings

if TYPE_CHECKING:
    from imu_attitude.recordings.reference import Reference

_PLOT_SUFFIXES = ('.png', '.svg', '.pdf')


def add_command(subparsers: Any, name: str, summary: str, example: str) -> argparse.ArgumentParser:
    """`example` is one or more command lines."""
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=textwrap.fill(summary[0].upper() + summary[1:].removesuffix('.') + '.', 78),
        epilog='example:\n' + textwrap.indent(textwrap.dedent(example).strip(), '  '),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    return parser


def add_input(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        'input',
        type=Path,
        nargs='?' if optional else None,
        metavar='INPUT',
        help='a ROS 2 bag (folder, .db3, .mcap), a ROS 1 .bag, a CSV file or text log, or a folder with a '
        'CSV file for each sensor',
    )
    group = parser.add_argument_group('input, where it cannot tell by itself')
    group.add_argument(
        '--topic', default='', help="the IMU's topic or type of sentence, or the gyro's topic or file"
    )
    group.add_argument('--mag-topic', default='', metavar='TOPIC', help="the magnetometer's topic or file")
    group.add_argument(
        '--columns',
        default='',
        metavar='LIST',
        help='CSV columns, in order (t,gx,gy,gz,ax,ay,az,mx,my,mz; - skips one) or by name or number '
        '(gx=wx,gy=wy,gz=wz); :UNIT after one gives its unit',
    )
    group.add_argument('--time-unit', choices=('s', 'ms', 'us', 'ns'), help="the unit of a CSV file's times")


def add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings, with the names of the node's parameters")
    group.add_argument(
        '--params',
        type=Path,
        action='append',
        default=[],
        metavar='FILE',
        help="the node's YAML file; may be repeated",
    )
    group.add_argument(
        '--node', default='', metavar='NAME', help='whose parameters, if the file has several nodes'
    )
    group.add_argument(
        '--set',
        action='append',
        default=[],
        metavar='NAME=VALUE',
        help='one setting, over --params; may be repeated',
    )


def add_reference(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        '--reference',
        required=True,
        metavar='REF',
        help='a topic of the input (Imu, PoseStamped, Odometry), a CSV or TUM file, or BAG:TOPIC',
    )
    parser.add_argument(
        '--reference-columns',
        default='',
        metavar='LIST',
        help='as --columns, for t, qw, qx, qy and qz of the reference',
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument('--json', action='store_true', help='print the report as JSON')


def add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument('--plot', type=_plot_path, metavar='FILE', help='draw a .png, .svg or .pdf')


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument('--force', action='store_true', help='replace an output that exists')


def setting_values(args: argparse.Namespace) -> dict[str, object]:
    """The settings that the user gave, checked. The files are read, and remarked on, once."""
    if 'setting_values' not in args:
        from imu_attitude.cli.parameters import gather

        args.setting_values = gather(args.params, args.node, args.set, terminal.report_finding)
    return dict(args.setting_values)


def settings(args: argparse.Namespace) -> Settings:
    return Settings().updated(setting_values(args))


def open_input(args: argparse.Namespace, settings: Settings) -> Recording:
    if not COMPILED:
        terminal.report('note', UNCOMPILED_NOTICE)
    selection = Selection(args.topic, args.mag_topic, args.columns, args.time_unit or '')
    return open_recording(args.input, selection, settings, terminal.report_finding)


def read_reference(args: argparse.Namespace, recording: Recording) -> 'Reference':
    from imu_attitude.recordings import reference

    return reference.read_reference(args.reference, recording, args.reference_columns)


def output(args: argparse.Namespace, path: Path, recording: Recording, *, folder: bool = False) -> Output:
    """A checked place to write. Ask before the work, so that a refusal comes at once."""
    inputs = [*recording.files, *getattr(args, 'params', [])]
    if reference := getattr(args, 'reference', ''):
        inputs += [Path(reference), Path(reference.rpartition(':')[0] or reference)]
    return Output(path, args.force, inputs, folder=folder)


def _plot_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _PLOT_SUFFIXES:
        raise argparse.ArgumentTypeError(f'{text!r} must end in .png, .svg or .pdf')
    return Path(text)
