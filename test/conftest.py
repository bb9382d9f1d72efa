"""Fixtures for all tests. No test can reach a robot: each graph has its own domain, on loopback."""

import contextlib
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from imu_attitude.bootstrap import SetupError, ensure_ros
from imu_attitude.bootstrap.isolation import private_domain
from support import unavailable
from support.processes import Process

settings.register_profile(
    'seeded', derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile('seeded')

try:
    ensure_ros()
except SetupError as error:
    if os.environ.get('CI'):
        raise
    collect_ignore = ['ros']
    _NO_ROS = f'test/ros is left out: {error}'
else:
    _NO_ROS = ''


def pytest_terminal_summary(terminalreporter):
    if _NO_ROS:
        terminalreporter.write_line(_NO_ROS, yellow=True)


def pytest_configure(config):
    """Not a fixture, which launch_testing's tests would go without."""
    session = contextlib.ExitStack()
    session.enter_context(private_domain())
    config.add_cleanup(session.close)


@pytest.fixture(scope='session')
def shared():
    """The folder of real recordings and trials beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / 'shared'
    if not (folder / 'recordings').is_dir():
        unavailable(f'the real recordings are not in {folder}')
    return folder


@pytest.fixture
def domain():
    """A ROS domain for this test alone, set in the environment."""
    with private_domain() as number:
        yield number


@pytest.fixture
def start(domain):
    """`start(*command)` gives a Process in the test's domain, which ends with the test at the latest."""
    with contextlib.ExitStack() as processes:
        yield lambda *command, **options: processes.enter_context(Process(*command, **options))


@pytest.fixture
def graph(domain):
    """The test's own node, in the test's domain."""
    from support.graph import Graph

    with Graph() as probe:
        yield probe
