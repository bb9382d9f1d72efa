"""The scenarios, through the shipped launch files, under launch_testing."""

import tempfile
import unittest
from pathlib import Path

import pytest

pytest.importorskip('launch_testing', reason='launch_testing comes with a ROS 2 install, and has no wheel')

import launch_testing
import launch_testing.actions
import launch_testing.asserts
from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

from scenarios import SCENARIOS
from support.graph import Graph

PROCESSES = {'attitude': 1, 'demo': 2, 'replay': 2}


@pytest.mark.launch_test
@launch_testing.parametrize('kind', SCENARIOS)
def generate_test_description(kind):
    folder = tempfile.TemporaryDirectory()
    scenario = None if kind.missing() else kind(Path(folder.name))
    # launch_testing needs a process to be started even for a scenario that will be skipped.
    name, arguments = (scenario.launch_file, scenario.arguments) if scenario else ('attitude', {})
    path = Path(get_package_share_directory('imu_attitude'), 'launch', f'{name}.launch.py')
    shipped = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(path)), launch_arguments=arguments.items()
    )
    description = LaunchDescription([shipped, launch_testing.actions.ReadyToTest()])
    return description, {'scenario': scenario, 'folder': folder}


class TestWhileRunning(unittest.TestCase):
    def test_scenario(self, kind, scenario):
        if not scenario:
            self.skipTest(f'pip install {" ".join(kind.missing())}')
        with Graph() as graph:
            scenario.check(graph)


@launch_testing.post_shutdown_test()
class TestAfterShutdown(unittest.TestCase):
    def test_every_process_exits_with_code_0(self, scenario, folder, proc_info):
        folder.cleanup()
        if not scenario:
            self.skipTest('the scenario was skipped')
        self.assertEqual(len(proc_info.processes()), PROCESSES[scenario.launch_file])
        launch_testing.asserts.assertExitCodes(proc_info)
