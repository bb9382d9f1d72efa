"""The attitude node on a recording. It also takes the arguments of attitude.launch.py.

ros2 launch imu_attitude replay.launch.py bag:=walk.mcap loop:=true rviz:=true
"""

import shlex
from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from imu_attitude.bootstrap.launching import report_failure


def generate_launch_description() -> LaunchDescription:
    attitude = PythonLaunchDescriptionSource(str(Path(__file__).with_name('attitude.launch.py')))
    return LaunchDescription(
        [
            DeclareLaunchArgument('bag', description='A ROS 2 or ROS 1 bag, or a CSV file.'),
            DeclareLaunchArgument('topic', default_value='', description='Its IMU topic. Empty: find it.'),
            DeclareLaunchArgument(
                'rate', default_value='1', description='Speed, as a multiple of real time.'
            ),
            DeclareLaunchArgument('loop', default_value='false', description='Start again at the end.'),
            DeclareLaunchArgument('options', default_value='', description='More for `imu-attitude play`.'),
            IncludeLaunchDescription(
                attitude, launch_arguments=[('use_sim_time', 'true'), ('stop_on_crash', 'true')]
            ),
            OpaqueFunction(function=player),
        ]
    )


def player(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    bag, params_file = (str(Path(given[name]).expanduser().absolute()) for name in ('bag', 'params_file'))
    arguments = [
        'play',
        bag,
        '--rate',
        given['rate'],
        '--params',
        params_file,
        *shlex.split(given['options']),
    ]
    aid_topics = ('odom_topic', 'heading_topic', 'velocity_topic')
    arguments += [f'--set={name}={given[name]}' for name in aid_topics if given[name]]
    if given['topic']:
        arguments += ['--topic', given['topic']]
    if IfCondition(LaunchConfiguration('loop')).evaluate(context):
        arguments.append('--loop')
    return [
        Node(
            package='imu_attitude',
            executable='imu-attitude',
            namespace=given['namespace'] or None,
            arguments=arguments,
            remappings=[('imu/data_raw', given['imu_topic']), ('imu/mag', given['mag_topic'])],
            output='screen',
            on_exit=shut_down_on_failure,
        )
    ]


def shut_down_on_failure(event: ProcessExited, context: LaunchContext) -> list[Shutdown]:
    """The node would otherwise wait for ever, and its warnings would bury the player's error."""
    return [Shutdown(reason='the player failed')] if report_failure(event, context) else []
