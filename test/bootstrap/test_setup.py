"""Set-up names what is missing, recovers from an interruption, and keeps graphs apart."""

import os
import platform
import socket
import sys

import pytest

from imu_attitude.bootstrap import SetupError, checkout, ensure_ros, prerequisites, tf2_msgs
from imu_attitude.bootstrap.isolation import private_domain
from imu_attitude.bootstrap.steps import run_step


def test_a_missing_compiler_is_named_with_its_package(monkeypatch):
    monkeypatch.setenv('CXX', 'no-such-compiler -O2')
    with pytest.raises(SetupError, match=r'C\+\+ compiler \(no-such-compiler\).*build-essential'):
        prerequisites.require_build_tools()


def test_a_platform_without_wheels_is_named(monkeypatch):
    monkeypatch.setattr(platform, 'machine', lambda: 'aarch64')
    with pytest.raises(SetupError, match=r'aarch64.*source its setup\.bash'):
        prerequisites.require_wheel_platform()


def test_missing_ros_names_both_remedies(monkeypatch):
    monkeypatch.setitem(sys.modules, 'rclpy', None)
    with pytest.raises(SetupError, match=r'setup\.bash.*\[ros\]'):
        ensure_ros()


@pytest.mark.parametrize(
    ('modules', 'generated'),
    [([], True), (['msg/_tf_message.py'], True), (['msg/_tf_message.py', 'srv/_frame_graph.py'], False)],
    ids=['cut off', 'ours, for other wheels', 'fuller'],
)
def test_tf2_msgs_is_not_generated_over_a_fuller_one(tmp_path, monkeypatch, modules, generated):
    for name in ['rclpy/__init__.py', 'ros_rclpy-1.dist-info/METADATA', 'tf2_msgs/msg/__init__.py']:
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    for name in ['__init__.py', *modules]:
        (tmp_path / 'tf2_msgs' / name).parent.mkdir(exist_ok=True)
        (tmp_path / 'tf2_msgs' / name).touch()
    for name in ('rclpy', 'tf2_msgs'):
        monkeypatch.delitem(sys.modules, name, raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, 'prefix', str(tmp_path))
    monkeypatch.setattr(os, 'environ', {})
    asked = []
    monkeypatch.setattr(tf2_msgs, 'generate', asked.append)
    ensure_ros()
    assert bool(asked) == generated


def test_a_failed_step_shows_the_end_of_its_output():
    with pytest.raises(SetupError, match=r'(?s)Counting failed.*\n98\n99\n$'):
        run_step('Counting', [sys.executable, '-c', 'print(*range(100), sep="\\n"); exit(3)'])


class Steps(list):
    """Stands where set-up runs venv and pip, which take minutes, and records what it was asked."""

    fault = None

    def __call__(self, title, command, **_):
        self.append(title.split()[0])
        if title.startswith('Creating'):
            (command[-1] / 'bin').mkdir(parents=True, exist_ok=True)
            (command[-1] / 'bin/python').touch()
        elif self.fault:
            raise self.fault


@pytest.fixture
def install(tmp_path, monkeypatch):
    """`install(*extras)` gives the kinds of step that were run."""
    monkeypatch.delenv('ROS_DISTRO', raising=False)
    monkeypatch.setattr(checkout, 'require_wheel_platform', lambda: None)
    monkeypatch.setattr(checkout, 'require_build_tools', lambda: None)
    (tmp_path / 'setup.py').write_text('first')

    def run(*extras, fault=None):
        steps = Steps()
        steps.fault = fault
        monkeypatch.setattr(checkout, 'run_step', steps)
        checkout._install(tmp_path, list(extras))
        return set(steps)

    return run


def test_set_up_is_repeated_only_for_a_change(install, tmp_path):
    assert install() == {'Creating', 'Installing'}
    assert install() == set()
    assert install('test') == {'Installing'}
    assert install() == install('test') == set()
    (tmp_path / 'setup.py').write_text('second')
    assert install() == {'Installing'}


@pytest.mark.parametrize(
    ('fault', 'then'), [(KeyboardInterrupt, {'Creating', 'Installing'}), (SetupError, {'Installing'})]
)
def test_an_interrupted_pip_is_not_trusted_and_one_that_gave_up_is(install, fault, then):
    with pytest.raises(fault):
        install(fault=fault)
    assert install() == then


def test_a_private_domain_is_on_loopback_and_leaves_no_trace(monkeypatch):
    monkeypatch.setenv('ROS_STATIC_PEERS', 'localhost')
    monkeypatch.setenv('ROS_AUTOMATIC_DISCOVERY_RANGE', 'OFF')
    before = dict(os.environ)
    with private_domain() as domain:
        assert os.environ['ROS_DOMAIN_ID'] == str(domain) != before['ROS_DOMAIN_ID']
        assert os.environ['ROS_AUTOMATIC_DISCOVERY_RANGE'] == 'LOCALHOST'
        assert 'ROS_STATIC_PEERS' not in os.environ
    assert dict(os.environ) == before


@pytest.fixture
def middlewares(tmp_path, monkeypatch):
    """`middlewares(asked, *installed)` is a process that has not loaded ROS yet, with such an ament index."""

    def arrange(asked, *installed):
        index = tmp_path / 'share/ament_index/resource_index/rmw_typesupport'
        index.mkdir(parents=True)
        for name in installed:
            (index / name).touch()
        monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path))
        monkeypatch.setenv('RMW_IMPLEMENTATION', asked)
        monkeypatch.delitem(sys.modules, 'rclpy', raising=False)

    return arrange


@pytest.mark.parametrize(
    ('asked', 'installed', 'used'),
    [
        ('rmw_zenoh_cpp', ['rmw_zenoh_cpp', 'rmw_cyclonedds_cpp', 'rmw_fastrtps_cpp'], 'rmw_fastrtps_cpp'),
        ('', ['rmw_zenoh_cpp', 'rmw_cyclonedds_cpp'], 'rmw_cyclonedds_cpp'),
        ('rmw_cyclonedds_cpp', ['rmw_cyclonedds_cpp', 'rmw_fastrtps_cpp'], 'rmw_cyclonedds_cpp'),
        ('rmw_zenoh_cpp', [], 'rmw_fastrtps_cpp'),
    ],
    ids=['zenoh asked for', 'zenoh perhaps the default', 'a DDS asked for', 'no ROS'],
)
def test_a_private_domain_uses_dds(middlewares, asked, installed, used):
    middlewares(asked, *installed)
    with private_domain():
        assert os.environ['RMW_IMPLEMENTATION'] == used
    assert os.environ['RMW_IMPLEMENTATION'] == asked


def test_a_ros_without_dds_is_refused(middlewares):
    middlewares('', 'rmw_implementation', 'rmw_zenoh_cpp')
    with (
        pytest.raises(SetupError, match=r'off the network.*apt install .*rmw-fastrtps-cpp'),
        private_domain(),
    ):
        pass


@pytest.fixture
def only_port(domain, monkeypatch):
    """Leaves one domain to choose, and gives its first port: a spare one of ours, safe from other tests."""
    port = 7400 + 250 * domain + 200
    monkeypatch.setattr('imu_attitude.bootstrap.isolation._PORT_BASE', port)
    monkeypatch.setattr('imu_attitude.bootstrap.isolation._DOMAINS', [0])
    return port


def test_a_domain_in_use_is_not_taken(only_port):
    with private_domain():
        pass
    with socket.socket(type=socket.SOCK_DGRAM) as participant:
        participant.bind(('127.0.0.1', only_port + 10))
        with pytest.raises(SetupError, match='no ROS domain is free'), private_domain():
            pass


@pytest.mark.usefixtures('only_port')
def test_a_domain_is_held_before_anything_runs_in_it():
    with private_domain():
        del os.environ['ROS_DOMAIN_ID']  # As another worker sees it.
        with pytest.raises(SetupError, match='no ROS domain is free'), private_domain():
            pass
