"""`ros2 launch` as a user runs it, under launch_testing: what it passes on, and when it ends."""

import tempfile
import unittest
from pathlib import Path

import pytest

pytest.importorskip('launch_testing', reason='launch_testing comes with a ROS 2 install, and has no wheel')

import launch_testing
import launch_testing.actions
import launch_testing.markers
import launch_testing.tools
from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import ExecuteProcess
from rcl_interfaces.srv import GetParameters

from support import TIMEOUT
from support.graph import Graph

ROBOT = """
/**: {ros__parameters: {use_mag: false}}
/robot/attitude_node: {ros__parameters: {fixed_frame: world, world_frame: ned, use_sim_time: false}}
"""


@pytest.mark.launch_test
@launch_testing.markers.keep_alive
def generate_test_description():
    return LaunchDescription([launch_testing.actions.ReadyToTest()])


class TestCommand(unittest.TestCase):
    @classmethod
    def setUpClass(cls, launch_service, proc_info, proc_output):
        cls.service, cls.proc_info, cls.proc_output = launch_service, proc_info, proc_output

    def launch(self, name, parameters, *arguments):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, 'robot.yaml')
        path.write_text(parameters)
        command = ['ros2', 'launch', 'imu_attitude', f'{name}.launch.py', f'params_file:={path}', *arguments]
        action = ExecuteProcess(
            cmd=command,
            output='screen',
            additional_env={'PYTHONUNBUFFERED': '1', 'OVERRIDE_LAUNCH_PROCESS_OUTPUT': 'screen'},
        )
        return launch_testing.tools.launch_process(self.service, action, self.proc_info, self.proc_output)

    def test_a_refused_parameter_ends_the_launch(self):
        cases = [
            ('/**: {ros__parameters: {world_frame: up}}', [], 'world_frame must be one of'),
            (ROBOT, ['rate:=0'], 'rate must be'),
        ]
        for parameters, arguments, words in cases:
            with self.launch('demo', parameters, *arguments) as launch:
                self.assertTrue(launch.wait_for_shutdown(TIMEOUT))
                self.assertIn(words, launch.output)
                self.assertNotIn('Traceback', launch.output)

    def test_arguments_win_over_a_section_with_the_nodes_name(self):
        arguments = ('namespace:=robot', 'fixed_frame:=map', 'use_sim_time:=true')
        request = GetParameters.Request(names=['fixed_frame', 'world_frame', 'use_sim_time'])
        with self.launch('attitude', ROBOT, *arguments), Graph() as graph:
            frame, world, clock = graph.call(
                GetParameters, '/robot/attitude_node/get_parameters', request
            ).values
        self.assertEqual((frame.string_value, world.string_value, clock.bool_value), ('map', 'ned', True))

    @unittest.skipUnless('rviz2' in get_packages_with_prefixes(), 'RViz 2 is not installed')
    def test_rviz_gets_the_frames_of_the_parameter_file(self):
        no_window = ('--launch-prefix', 'echo', '--launch-prefix-filter', 'rviz2')
        with self.launch('attitude', ROBOT, 'namespace:=robot', 'rviz:=true', *no_window) as launch:
            words = 'attitude_ned.rviz -f world --ros-args -r __ns:=/robot'
            self.assertTrue(launch.wait_for_output(lambda text: words in text, TIMEOUT), launch.output)
