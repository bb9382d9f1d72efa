"""How RViz is started for a node."""

from pathlib import Path

import pytest
import yaml

from imu_attitude.ros.attitude.outputs.view import rviz_arguments

CONFIG = Path(__file__).parents[3] / 'config'
NED = '{ros__parameters: {fixed_frame: world, world_frame: NED}}'


@pytest.mark.parametrize(
    ('text', 'view', 'frame'),
    [
        (f'/**: {NED}', 'attitude_ned.rviz', 'world'),
        (f'/robot/attitude_node: {NED}', 'attitude_ned.rviz', 'world'),
        (f'robot: {{attitude_node: {NED}}}', 'attitude_ned.rviz', 'world'),
        ('/robot/imu_filter:\n  ros__parameters: {fixed_frame: map}', 'attitude.rviz', 'map'),
        (f'/other/attitude_node: {NED}', 'attitude.rviz', 'odom'),
        ('/**: {ros__parameters: {world_frame: up}}', 'attitude.rviz', 'odom'),
        ('/**: {ros__parameters: {fixed_frame: 5}}', 'attitude.rviz', 'odom'),
        ('/**: {ros__parameters: {fixed_frame: []}}', 'attitude.rviz', 'odom'),
        ('not parameters', 'attitude.rviz', 'odom'),
    ],
)
def test_rviz_gets_the_frames_that_the_node_gets(domain, tmp_path, text, view, frame):
    path = tmp_path / 'robot.yaml'
    path.write_text(text)
    command = ['attitude_node', '--ros-args', '-r', '__ns:=/robot', '--params-file', str(path)]
    assert rviz_arguments(command, CONFIG) == ['-d', str(CONFIG / view), '-f', frame]


def test_the_ned_view_is_the_other_turned_over():
    enu, ned = (
        yaml.safe_load((CONFIG / f'{name}.rviz').read_text()) for name in ('attitude', 'attitude_ned')
    )
    camera = enu['Visualization Manager']['Views']['Current']
    camera['Invert Z Axis'] = True
    camera['Focal Point']['Z'] *= -1
    assert ned == enu
