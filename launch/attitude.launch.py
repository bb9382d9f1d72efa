"""The attitude node on a real IMU.

ros2 launch imu_attitude attitude.launch.py imu_topic:=/imu rviz:=true
"""

import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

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
    ('rviz', 'false', 'Open RViz 2.'),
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
    wants_rviz = IfCondition(LaunchConfiguration('rviz')).evaluate(context)
    if wants_rviz:
        get_package_share_directory('rviz2')  # If it is not installed, fail before anything has started.
    # What is not asked for is not set, so that the parameter file keeps its say.
    sim_time = IfCondition(LaunchConfiguration('use_sim_time')).evaluate(context)
    clock = {'use_sim_time': True} if sim_time else {}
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
        on_exit=shut_down_on_refusal,
    )
    return [node, OpaqueFunction(function=rviz, args=[node, clock])] if wants_rviz else [node]


def overriding_file(values: dict[str, object]) -> Path:
    """Sections apply in the order of their first mention, so a second /** would lose to a node's own name."""
    with tempfile.NamedTemporaryFile('w', prefix='launch_params_', delete=False) as file:
        yaml.safe_dump({'/**/*': {'ros__parameters': values}}, file)
    return Path(file.name)


def rviz(context: LaunchContext, node: Node, clock: dict[str, bool]) -> list[Node]:
    return [
        Node(
            package='rviz2',
            executable='rviz2',
            namespace=context.launch_configurations['namespace'] or None,
            arguments=rviz_arguments(node.process_details['cmd'], CONFIG),
            parameters=[clock] if clock else [],
        )
    ]


def shut_down_on_refusal(event: ProcessExited, context: LaunchContext) -> list[Shutdown]:
    """Only for a bad parameter: a later crash must not stop a robot whose launch includes this file."""
    is_refused = event.returncode == REFUSED and not context.is_shutdown
    return [Shutdown(reason='the attitude node refused its parameters')] if is_refused else []
