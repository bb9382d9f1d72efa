"""`ros2 launch` as a user runs it, under launch_testing: what it passes on, and when it ends."""

import re
import signal
import tempfile
import unittest
from pathlib import Path

import psutil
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
from sensor_msgs.msg import Imu

from support import TIMEOUT
from support.graph import Graph

ROBOT = """
/**: {ros__parameters: {use_mag: false}}
/robot/attitude_node: {ros__parameters: {fixed_frame: world, world_frame: ned, use_sim_time: false}}
"""
ROBOT_LAUNCH = """<launch>
  <include file="$(find-pkg-share imu_attitude)/launch/attitude.launch.py"/>
  <node pkg="imu_attitude" exec="imu_simulator"/>
</launch>
"""
RECORDING = 't,gx,gy,gz,ax,ay,az\n' + ''.join(f'{1 + i / 100},0,0,0,0,0,9.81\n' for i in range(50))
HAS_RVIZ = 'rviz2' in get_packages_with_prefixes()

# A shell starts a background job with Ctrl-C ignored, and `ros2 launch` would inherit that.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.mark.launch_test
@launch_testing.markers.keep_alive
def generate_test_description():
    return LaunchDescription([launch_testing.actions.ReadyToTest()])


class TestCommand(unittest.TestCase):
    @classmethod
    def setUpClass(cls, launch_service, proc_info, proc_output):
        cls.service, cls.proc_info, cls.proc_output = launch_service, proc_info, proc_output

    def write(self, name, text):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, name)
        path.write_text(text)
        return path

    def launch(self, name, parameters, *arguments):
        path = self.write('robot.yaml', parameters)
        return self.ros2_launch('imu_attitude', f'{name}.launch.py', f'params_file:={path}', *arguments)

    def ros2_launch(self, *arguments):
        action = ExecuteProcess(
            cmd=['ros2', 'launch', *arguments],
            output='screen',
            additional_env={'PYTHONUNBUFFERED': '1', 'OVERRIDE_LAUNCH_PROCESS_OUTPUT': 'screen'},
        )
        return launch_testing.tools.launch_process(self.service, action, self.proc_info, self.proc_output)

    def wait_for(self, launch, pattern):
        appeared = launch.wait_for_output(lambda text: bool(re.search(pattern, text)), TIMEOUT)
        self.assertTrue(appeared, launch.output)
        return re.search(pattern, launch.output)

    def child(self, launch, name):
        pid = self.wait_for(launch, rf'\[{name}-\d\]: process started with pid \[(\d+)\]')[1]
        return psutil.Process(int(pid))

    def assert_exits_with(self, launch, code):
        self.assertTrue(launch.wait_for_shutdown(TIMEOUT), launch.output)
        self.assertEqual(launch.exit_code, code, launch.output)

    def interrupt(self, launch):
        psutil.Process(launch.target_process_action.process_details['pid']).send_signal(signal.SIGINT)

    def test_a_refused_parameter_ends_the_launch(self):
        cases = [
            ('/**: {ros__parameters: {world_frame: up}}', [], 'world_frame must be one of'),
            (ROBOT, ['rate:=0'], 'rate must be'),
        ]
        for parameters, arguments, words in cases:
            with self.launch('demo', parameters, *arguments) as launch:
                self.assert_exits_with(launch, 1)
                self.assertIn(words, launch.output)
                self.assertNotIn('Traceback', launch.output)

    def test_a_bad_file_fails_the_launch(self):
        cases = [
            ('attitude', '/**: {ros__parameters: {world_frame: up}}', [], 'world_frame must be one of'),
            ('attitude', '/**: {ros__parameters: [', [], 'ROS could not start'),
            ('attitude', ROBOT, ['params_file:=absent.yaml'], 'absent.yaml does not exist'),
            ('replay', ROBOT, ['bag:=absent.mcap'], 'imu-attitude-2 failed'),
        ]
        for name, parameters, arguments, words in cases:
            with self.launch(name, parameters, *arguments) as launch:
                self.assert_exits_with(launch, 1)
                self.assertIn(words, launch.output)

    def test_a_crash_of_the_node_fails_the_launch(self):
        recording = self.write('still.csv', RECORDING)
        for name, *arguments in (['attitude'], ['demo'], ['replay', f'bag:={recording}', 'loop:=true']):
            with self.launch(name, ROBOT, *arguments) as launch, Graph() as graph:
                graph.wait_for_diagnostics()
                self.child(launch, 'attitude_node').kill()
                self.assert_exits_with(launch, 1)

    def test_a_crash_leaves_the_rest_of_a_robot_running(self):
        with self.ros2_launch(str(self.write('robot.launch.xml', ROBOT_LAUNCH))) as launch, Graph() as graph:
            graph.wait_for_diagnostics()
            self.child(launch, 'attitude_node').kill()
            self.wait_for(launch, 'attitude_node-1 failed')
            samples = graph.record(Imu, 'imu/data_raw')
            graph.wait_until(lambda: len(samples) > 200, 'two more seconds of the IMU')
            self.interrupt(launch)
            self.assert_exits_with(launch, 1)

    def test_ctrl_c_is_no_failure(self):
        recording = self.write('still.csv', RECORDING)
        cases = [
            ('attitude', [], 'process started'),  # While the node is still importing.
            ('demo', [], r'\[attitude_node\]'),
            ('replay', [f'bag:={recording}'], r'imu-attitude-2\]: process has finished cleanly'),
        ]
        for name, arguments, moment in cases:
            with self.launch(name, ROBOT, *arguments) as launch:
                self.wait_for(launch, moment)
                self.interrupt(launch)
                self.assert_exits_with(launch, 0)

    def test_arguments_win_over_a_section_with_the_nodes_name(self):
        arguments = ('namespace:=robot', 'fixed_frame:=map', 'use_sim_time:=true')
        request = GetParameters.Request(names=['fixed_frame', 'world_frame', 'use_sim_time'])
        with self.launch('attitude', ROBOT, *arguments), Graph() as graph:
            frame, world, clock = graph.call(
                GetParameters, '/robot/attitude_node/get_parameters', request
            ).values
        self.assertEqual((frame.string_value, world.string_value, clock.bool_value), ('map', 'ned', True))

    @unittest.skipIf(HAS_RVIZ, 'RViz 2 is installed')
    def test_without_rviz_the_node_starts_and_the_remedy_is_named(self):
        with self.launch('attitude', ROBOT, 'rviz:=true') as launch, Graph() as graph:
            graph.wait_for_diagnostics()
            self.wait_for(launch, r'RViz 2 is not installed.*apt install ros-\S+-rviz2')

    @unittest.skipUnless(HAS_RVIZ, 'RViz 2 is not installed')
    def test_rviz_gets_the_frames_of_the_parameter_file(self):
        no_window = ('--launch-prefix', 'echo', '--launch-prefix-filter', 'rviz2')
        with self.launch('attitude', ROBOT, 'namespace:=robot', 'rviz:=true', *no_window) as launch:
            words = 'attitude_ned.rviz -f world --ros-args -r __ns:=/robot'
            self.assertTrue(launch.wait_for_output(lambda text: words in text, TIMEOUT), launch.output)
