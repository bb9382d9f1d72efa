"""The attitude node on a real IMU.

ros2 launch imu_attitude attitude.launch.py imu_topic:=/imu rviz:=true
"""

import functools
import os
import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, EmitEvent, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.events.process import ProcessExited, ShutdownProcess
from launch.logging import get_logger
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from imu_attitude.bootstrap.launching import report_failure
from imu_attitude.ros.attitude.outputs.view import rviz_arguments

CONFIG = Path(get_package_share_directory('imu_attitude'), 'config')
REFUSED = 2  # The node's exit code for a bad parameter.
ARGUMENTS = (
    ('imu_topic', 'imu/data_raw', 'The sensor_msgs/Imu topic to filter.'),
    ('accel_topic', '', 'The sensor_msgs/Imu topic of a separate accelerometer. Empty: as in params_file.'),
    ('mag_topic', 'imu/mag', 'The sensor_msgs/MagneticField topic, used if it ever arrives.'),
    ('odom_topic', '', 'The nav_msgs/Odometry topic of the wheels. Empty: as in params_file.'),
    ('heading_topic', '', 'The topic of a true heading. Empty: as in params_file.'),
    ('velocity_topic', '', 'The topic of a velocity in the world, or of fixes. Empty: as in params_file.'),
    ('output_topic', 'imu/data', 'The sensor_msgs/Imu topic to publish.'),
    ('namespace', '', 'The namespace of the nodes and of relative topics.'),
    ('params_file', str(CONFIG / 'attitude.yaml'), "The attitude node's parameter file."),
    ('fixed_frame', '', 'The world frame of the node and of RViz. Empty: as in params_file.'),
    ('use_sim_time', 'false', 'Follow /clock.'),
    ('rviz', 'false', 'Open RViz 2, if it is installed.'),
    ('stop_on_crash', 'false', 'End the whole launch if the attitude node crashes.'),
)


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])


def nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    params_file = Path(given['params_file']).expanduser()
    if not params_file.is_file():  # launch_ros would only warn, and run the node on its defaults.
        raise FileNotFoundError(f'params_file {params_file} does not exist. Give the path of a YAML file.')
    opens_rviz = is_true('rviz', context) and find_rviz()
    viewers: list[Node] = []
    # What is not asked for is not set, so that the parameter file keeps its say.
    clock = {'use_sim_time': True} if is_true('use_sim_time', context) else {}
    names = ('accel_topic', 'odom_topic', 'heading_topic', 'velocity_topic', 'fixed_frame')
    overrides = clock | {name: given[name] for name in names if given[name]}
    node = Node(
        package='imu_attitude',
        executable='attitude_node',
        namespace=given['namespace'] or None,
        parameters=[params_file, *([overriding_file(overrides)] if overrides else [])],
        remappings=[
            ('imu/data_raw', given['imu_topic']),
            ('imu/mag', given['mag_topic']),
            ('imu/data', given['output_topic']),
        ],
        output='screen',
        on_exit=functools.partial(after_exit, is_true('stop_on_crash', context), viewers),
    )
    return [node, OpaqueFunction(function=rviz, args=[node, clock, viewers])] if opens_rviz else [node]


def is_true(argument: str, context: LaunchContext) -> bool:
    return IfCondition(LaunchConfiguration(argument)).evaluate(context)


def find_rviz() -> bool:
    if 'rviz2' in get_packages_with_prefixes():
        return True
    distro = os.environ.get('ROS_DISTRO', '$ROS_DISTRO')
    get_logger('imu_attitude').warning(
        'RViz 2 is not installed, so the node starts without it. '
        f'To get it: sudo apt install ros-{distro}-rviz2'
    )
    return False


def overriding_file(values: dict[str, object]) -> Path:
    """Sections apply in the order of their first mention, so a second /** would lose to a node's own name."""
    with tempfile.NamedTemporaryFile('w', prefix='launch_params_', delete=False) as file:
        yaml.safe_dump({'/**/*': {'ros__parameters': values}}, file)
    return Path(file.name)


def rviz(context: LaunchContext, node: Node, clock: dict[str, bool], viewers: list[Node]) -> list[Node]:
    """Its arguments follow from the node's command, which is known only once the node has started."""
    viewers.append(
        Node(
            package='rviz2',
            executable='rviz2',
            namespace=context.launch_configurations['namespace'] or None,
            arguments=rviz_arguments(node.process_details['cmd'], CONFIG),
            parameters=[clock] if clock else [],
        )
    )
    return viewers


def after_exit(
    stop_on_crash: bool, viewers: list[Node], event: ProcessExited, context: LaunchContext
) -> list[Action]:
    """Unless asked to, a crash must not stop a robot whose launch includes this file."""
    if not report_failure(event, context):
        return []
    if event.returncode == REFUSED or stop_on_crash:
        return [Shutdown(reason='the attitude node failed')]
    # A launch of this file alone then has nothing left to run, and ends.
    return [EmitEvent(event=ShutdownProcess(process_matcher=lambda action: action in viewers))]
