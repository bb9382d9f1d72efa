"""Fixtures for all tests. No test can reach a robot: each graph has its own domain, on loopback."""

import contextlib
import importlib.util
import logging
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from imu_attitude.bootstrap import SetupError, ensure_ros
from imu_attitude.bootstrap.isolation import private_domain
from support import IN_CI, unavailable
from support.processes import Process

settings.register_profile(
    'seeded', derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile('seeded')

# rosdep does not install these libraries, and these tests cannot be imported without them.
RECORDING_LIBRARIES = ('lz4', 'mcap', 'mcap_ros2', 'orjson', 'rosbags', 'zstandard')
BENCHMARK_LIBRARIES = ('h5py', 'imufusion', 'scipy', 'vqf')
NEEDS = {
    (
        'cli',
        'plots',
        'recordings',
        'released',
        'analysis/test_calibration.py',
        'analysis/test_turn_scale.py',
        'analysis/test_calibration_trust.py',
        'analysis/test_remedies.py',
    ): RECORDING_LIBRARIES,
    ('ros/attitude/test_bag_equals_node.py', 'ros/player/test_play.py'): RECORDING_LIBRARIES,
    ('ros/attitude/test_imu_relay.py', 'test_cdr.py'): ('rosbags',),
    ('ros/attitude/test_other_vendor.py',): ('cyclonedds',),
    (
        'filters/test_accuracy.py',
        'filters/test_fit.py',
        'filters/test_flight.py',
        'filters/test_parameters.py',
        'filters/test_shifts.py',
    ): BENCHMARK_LIBRARIES,
    ('analysis/test_allan_curve.py',): ('allantools',),
}
NEED_ROS = ('ros', 'test_cdr.py')


def _left_out():
    """The tests that cannot be collected here, and why."""
    try:
        ensure_ros()
    except SetupError as error:
        yield NEED_ROS, str(error)
    for paths, libraries in NEEDS.items():
        if missing := [name for name in libraries if not importlib.util.find_spec(name)]:
            yield paths, f'they need {", ".join(missing)}, which scripts/test installs'


LEFT_OUT = dict(_left_out())
assert not (IN_CI and LEFT_OUT), LEFT_OUT
collect_ignore = [path for paths in LEFT_OUT for path in paths]


def pytest_terminal_summary(terminalreporter):
    for paths, reason in LEFT_OUT.items():
        terminalreporter.write_line(f'Tests left out ({", ".join(paths)}): {reason}', yellow=True)


def pytest_configure(config):
    """Not a fixture, which launch_testing's tests would go without."""
    session = contextlib.ExitStack()
    try:
        session.enter_context(private_domain())
    except SetupError as error:
        raise pytest.UsageError(str(error)) from None
    config.add_cleanup(session.close)


@pytest.fixture(scope='session')
def shared():
    """The folder of real recordings and trials beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / 'shared'
    if not (folder / 'recordings').is_dir():
        unavailable(f'the real recordings are not in {folder}')
    return folder


@pytest.fixture
def caplog(caplog, monkeypatch):
    """Once `launch` has been imported, as launch_testing's plugin does, no new logger propagates."""
    monkeypatch.setattr(logging.getLogger('imu_attitude'), 'propagate', True)
    return caplog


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
