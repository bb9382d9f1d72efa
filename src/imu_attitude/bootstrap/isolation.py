"""A ROS graph of one's own, so that the demo, tests and benchmarks never reach a robot."""

import contextlib
import os
import random
import socket
import sys
from collections.abc import Iterator
from pathlib import Path

from .prerequisites import SetupError

_DOMAINS = range(1, 102)  # 0 is everyone's default, and above 101 DDS meets Linux's ephemeral ports.
# RTPS gives a domain the ports from 7400 + 250 * domain: multicast at +0, its first participants from +10.
_PORT_BASE, _PORTS_A_DOMAIN, _PORT_OFFSETS = 7400, 250, (0, *range(10, 30))
# Each of these can name peers or interfaces beyond this machine.
_NETWORK_VARIABLES = (
    'CYCLONEDDS_URI',
    'FASTDDS_BUILTIN_TRANSPORTS',
    'FASTDDS_DEFAULT_PROFILES_FILE',
    'FASTRTPS_DEFAULT_PROFILES_FILE',
    'ROS2_EASY_MODE',
    'ROS_DISCOVERY_SERVER',
    'ROS_LOCALHOST_ONLY',
    'ROS_STATIC_PEERS',
)
# These obey ROS's discovery variables, and need no other process. rmw_zenoh does neither. Best first.
_DDS_MIDDLEWARES = ('rmw_fastrtps_cpp', 'rmw_cyclonedds_cpp', 'rmw_fastrtps_dynamic_cpp', 'rmw_connextdds')
_WHY_DDS = 'the demo and the tests need a DDS middleware, as they can keep no other off the network'


@contextlib.contextmanager
def private_domain() -> Iterator[int]:
    """Within this block, ROS started by this process or its children stays on loopback, in a free domain.

    Enter it before importing rclpy, which loads a middleware for good. Raises SetupError.
    """
    middleware = _choose_middleware()
    with _claim_domain() as domain:
        changes: dict[str, str | None] = dict.fromkeys(_NETWORK_VARIABLES)
        changes[_profile_variable()] = str(Path(__file__).with_name('quick_discovery.xml'))
        changes.update(ROS_DOMAIN_ID=str(domain), ROS_AUTOMATIC_DISCOVERY_RANGE='LOCALHOST')
        changes['RMW_IMPLEMENTATION'] = middleware
        if os.environ.get('ROS_DISTRO') == 'humble':  # Later distributions warn of this older spelling.
            changes['ROS_LOCALHOST_ONLY'] = '1'
        before = {name: os.environ.get(name) for name in changes}
        _apply(changes)
        try:
            yield domain
        finally:
            _apply(before)


def _choose_middleware() -> str:
    """The user's own, if that is a DDS. It is always named, since ROS's default need not be one."""
    in_force: str = os.environ.get('RMW_IMPLEMENTATION', '')
    if rclpy := sys.modules.get('rclpy'):
        in_force = rclpy.get_rmw_implementation_identifier()
    if in_force in _DDS_MIDDLEWARES:
        return in_force
    index = 'share/ament_index/resource_index/rmw_typesupport'
    installed = {path.name for prefix in _prefixes() for path in Path(prefix, index).glob('*')}
    choice = next((name for name in _DDS_MIDDLEWARES if name in installed), _DDS_MIDDLEWARES[0])
    if installed and choice not in installed:  # With no ROS at all, there is nothing to keep apart.
        raise SetupError(
            f'{_WHY_DDS}, and this ROS 2 has none: sudo apt install ros-$ROS_DISTRO-rmw-fastrtps-cpp'
        )
    if rclpy:  # A plugin of pytest, for example, may have imported it.
        raise SetupError(
            f'{_WHY_DDS}, and {in_force} is already loaded. Run this again with RMW_IMPLEMENTATION={choice}'
        )
    return choice


@contextlib.contextmanager
def _claim_domain() -> Iterator[int]:
    for domain in random.SystemRandom().sample(_DOMAINS, len(_DOMAINS)):
        port = _PORT_BASE + _PORTS_A_DOMAIN * domain
        if str(domain) == os.environ.get('ROS_DOMAIN_ID'):
            continue
        with socket.socket() as claim:  # DDS uses UDP, so the TCP port is free to tell others "taken".
            try:
                claim.bind(('127.0.0.1', port))
                for offset in _PORT_OFFSETS:
                    with socket.socket(type=socket.SOCK_DGRAM) as probe:
                        probe.bind(('127.0.0.1', port + offset))
            except OSError:
                continue
            yield domain
            return
    raise SetupError('no ROS domain is free on the loopback interface. Is it up (ip link set lo up)?')


def _profile_variable() -> str:
    """Fast DDS 2 knows only the older name, and with Fast DDS 3 that name draws a warning."""
    older = any(Path(prefix, 'share', 'fastrtps').is_dir() for prefix in _prefixes())
    return f'{"FASTRTPS" if older else "FASTDDS"}_DEFAULT_PROFILES_FILE'


def _prefixes() -> list[str]:
    return os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep)


def _apply(variables: dict[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
