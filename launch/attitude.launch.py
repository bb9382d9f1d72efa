"""The attitude node on a real IMU.

ros2 launch imu_attitude attitude.launch.py imu_topic:=/imu rviz:=true
"""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

CONFIG = Path(get_package_share_directory('imu_attitude'), 'config')
ARGUMENTS = (
    ('imu_topic', 'imu/data_raw', 'The sensor_msgs/Imu topic to filter.'),
    ('accel_topic', '', 'The sensor_msgs/Imu topic of a separate accelerometer. Empty: as in params_file.'),
    ('mag_topic', 'imu/mag', 'The sensor_msgs/MagneticField topic, used if it ever arrives.'),
    ('heading_topic', '', 'The topic of a true heading. Empty: as in params_file.'),
    ('velocity_topic', '', 'The topic of a velocity in the world, or of fixes. Empty: as in params_file.'),
    ('output_topic', 'imu/data', 'The sensor_msgs/Imu topic to publish.'),
    ('namespace', '', 'The namespace of the nodes and of relative topics.'),
    ('params_file', str(CONFIG / 'attitude.yaml'), "The attitude node's parameter file."),
    ('fixed_frame', '', 'The world frame of the node and of RViz. Empty: as in params_file and the view.'),
    ('use_sim_time', 'false', 'Follow /clock.'),
    ('rviz', 'false', 'Open RViz 2.'),
)


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])


def nodes(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    params_file = Path(given['params_file']).expanduser()
    if not params_file.is_file():  # launch_ros would only warn, and run the node on its defaults.
        raise FileNotFoundError(f'params_file {params_file} does not exist. Give the path of a YAML file.')
    # What is not asked for is not set, so that the parameter file keeps its say.
    sim_time = IfCondition(LaunchConfiguration('use_sim_time')).evaluate(context)
    clock = [{'use_sim_time': True}] if sim_time else []
    names = ('accel_topic', 'heading_topic', 'velocity_topic', 'fixed_frame')
    named = [{name: given[name]} for name in names if given[name]]
    frame = given['fixed_frame']
    return [
        # First, so that if it is not installed nothing has been started.
        Node(
            package='rviz2',
            executable='rviz2',
            namespace=given['namespace'] or None,
            arguments=['-d', str(CONFIG / 'attitude.rviz'), *(['-f', frame] if frame else [])],
            parameters=clock,
            condition=IfCondition(LaunchConfiguration('rviz')),
        ),
        Node(
            package='imu_attitude',
            executable='attitude_node',
            namespace=given['namespace'] or None,
            parameters=[params_file, *clock, *named],
            remappings=[
                ('imu/data_raw', given['imu_topic']),
                ('imu/mag', given['mag_topic']),
                ('imu/data', given['output_topic']),
            ],
            output='screen',
        ),
    ]
