"""The attitude node on a simulated IMU. It also takes the arguments of attitude.launch.py.

ros2 launch imu_attitude demo.launch.py motion:=drive rviz:=true
"""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, Shutdown
from launch.events.process import ProcessExited
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from imu_attitude.bootstrap.launching import report_failure
from imu_attitude.simulation import MOTIONS

# The simulator publishes those that the node is given.
AID_TOPICS = ('odom_topic', 'heading_topic', 'velocity_topic')
SIMULATOR = (
    DeclareLaunchArgument('motion', default_value='tumble', choices=list(MOTIONS), description='The motion.'),
    DeclareLaunchArgument('rate', default_value='100.0', description='Samples a second.'),
    DeclareLaunchArgument('seed', default_value='0', description='Seed of the noise.'),
    DeclareLaunchArgument('publish_mag', default_value='true', description='Simulate a magnetometer.'),
    DeclareLaunchArgument('start_yaw', default_value='0.0', description='Yaw at the start, in rad.'),
)


def generate_launch_description() -> LaunchDescription:
    attitude = PythonLaunchDescriptionSource(str(Path(__file__).with_name('attitude.launch.py')))
    simulator = Node(
        package='imu_attitude',
        executable='imu_simulator',
        namespace=LaunchConfiguration('namespace'),
        parameters=[
            {argument.name: LaunchConfiguration(argument.name) for argument in SIMULATOR},
            {name: ParameterValue(LaunchConfiguration(name), value_type=str) for name in AID_TOPICS},
            {'wait_for_filter': True},
        ],
        remappings=[
            ('imu/data_raw', LaunchConfiguration('imu_topic')),
            ('imu/mag', LaunchConfiguration('mag_topic')),
        ],
        output='screen',
        on_exit=shut_down,
    )
    node = IncludeLaunchDescription(attitude, launch_arguments=[('stop_on_crash', 'true')])
    return LaunchDescription([*SIMULATOR, node, simulator])


def shut_down(event: ProcessExited, context: LaunchContext) -> list[Shutdown]:
    report_failure(event, context)
    return [] if context.is_shutdown else [Shutdown(reason='no simulator')]
