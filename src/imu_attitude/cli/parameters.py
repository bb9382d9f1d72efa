"""Settings from --params and --set, as the node would end up with them."""

import re
from collections.abc import Sequence
from pathlib import Path

from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.parameter_file import Sections, read_sections
from imu_attitude.health.finding import Finding
from imu_attitude.parameter_values import chosen_gains, scalar, with_numbers
from imu_attitude.recordings.recording import Listener
from imu_attitude.recordings.topics import listing
from imu_attitude.settings import (
    DECLARATIONS,
    UNUSED_GAINS,
    SettingError,
    Settings,
    describe_unknown,
    describe_unused_gains,
)

OWN_NODE = 'attitude_node'
# The names under which the imu_tools filters run, and so the keys of their users' files.
_IMU_TOOLS_NODES = (
    'imu_filter',
    'imu_filter_madgwick',
    'ComplementaryFilterROS',
    'complementary_filter_gain_node',
)
_ROS_ONLY = re.compile(r'use_sim_time|start_type_description_service|(qos_overrides|diagnostic_updater)\..*')


def gather(
    files: Sequence[Path], node: str, assignments: Sequence[str], listener: Listener
) -> dict[str, object]:
    """Checked values by name. An unknown name is an error in --set, and only a warning in a file."""

    def warn(message: str) -> None:
        listener(Finding('parameter_file', 'warning', message))

    if node and not files:
        raise CommandError('--node chooses within a parameter file: add --params FILE')
    given: dict[str, tuple[object, str]] = {}
    for path in files:
        for name, value in _values_for(node, path, read_sections(path, warn), listener).items():
            if _is_known(name):
                given[name] = (value, str(path))
            else:
                warn(f'{path}: {describe_unknown(name)}')
    given.update((name, (value, '--set')) for name, value in map(_assignment, assignments))
    values: dict[str, object] = {}
    for name, (value, source) in given.items():
        if declaration := DECLARATIONS.get(name):
            try:
                values[name] = declaration.convert(name, with_numbers(declaration, value))
            except SettingError as error:
                raise CommandError(f'{source}: {error}') from None
    gains = chosen_gains({name: value for name, (value, _) in given.items()})
    if unused := describe_unused_gains(gains, Settings().updated(values)):
        listener(Finding('unused_gains', 'note', unused))
    return values


def _is_known(name: str) -> bool:
    return name in DECLARATIONS or name in UNUSED_GAINS or bool(_ROS_ONLY.fullmatch(name))


def _assignment(text: str) -> tuple[str, object]:
    name, equals, value = (part.strip() for part in text.partition('='))
    name = name.removesuffix(':')  # As in ROS's -p name:=value.
    if not equals or not name:
        raise CommandError(f'--set {text}: expected NAME=VALUE, such as use_mag=false')
    if not _is_known(name):
        raise CommandError(f'--set: {describe_unknown(name)}')
    default = DECLARATIONS[name].default if name in DECLARATIONS else None
    if isinstance(default, str):
        return name, value[1:-1] if re.fullmatch(r'".*"|\'.*\'', value) else value
    return name, scalar(value)


def _values_for(node: str, path: Path, sections: Sections, listener: Listener) -> dict[str, object]:
    """The sections that apply to one node, merged in the order of the file as rcl merges them."""
    nodes = _candidates(node, sections)
    if len(nodes) != 1:
        raise CommandError(
            f'{path} has parameters for {listing(nodes or sections)}. Say whose to use with --node NAME'
        )
    applying = [name for name in sections if _matches(name, nodes[0])]
    if not applying:
        raise CommandError(f'{path} has no parameters for --node {node}, only for {listing(sections)}')
    if not node and len(applying) < len(sections):
        message = f'{path}: using the parameters of {listing(applying)}; --node chooses'
        listener(Finding('node_chosen', 'note', message))
    return {name: value for section in applying for name, value in sections[section].items()}


def _candidates(wanted: str, sections: Sections) -> list[str]:
    """The node's possible full names. Without `wanted`: ours, imu_tools', or any with our parameters."""
    nodes = {_example_of(section): values for section, values in sections.items()}
    if wanted:
        full = f'/{wanted.lstrip("/")}'
        ending = [node for node in nodes if node.endswith(full)]
        return [full] if wanted.startswith('/') or full in ending or not ending else ending
    if len(nodes) == 1:
        return list(nodes)
    named = list(dict.fromkeys(_example_of(section) for section in sections if section not in ('/**', '/*')))
    for found in (
        [node for node in named if node.rpartition('/')[2] == OWN_NODE],
        [node for node in named if node.rpartition('/')[2] in _IMU_TOOLS_NODES],
        [node for node in named if _are_mostly_ours(nodes[node])],
    ):
        if found:
            return found
    general = nodes.get(f'/{OWN_NODE}', {})
    return [f'/{OWN_NODE}'] if any(name in DECLARATIONS for name in general) else []


def _are_mostly_ours(values: dict[str, object]) -> bool:
    names = [name for name in values if not _ROS_ONLY.fullmatch(name)]
    return sum(map(_is_known, names)) > len(names) / 2


def _example_of(section: str) -> str:
    """A node name that a section's name matches."""
    return re.sub(r'/\*\*?$', f'/{OWN_NODE}', section).replace('/**', '').replace('/*', '/any')


def _matches(section: str, node: str) -> bool:
    wildcards = {'**': r'(/[^/]+)*', '*': r'/[^/]+'}
    pattern = ''.join(wildcards.get(part, re.escape(f'/{part}')) for part in section.split('/')[1:])
    return bool(re.fullmatch(pattern, node))
