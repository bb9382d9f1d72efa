"""The attitude node on a simulated IMU. It also takes the arguments of attitude.launch.py.

ros2 launch imu_attitude demo.launch.py motion:=drive rviz:=true
"""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from imu_attitude.simulation import MOTIONS

SIMULATOR = (
    DeclareLaunchArgument('motion', default_value='tumble', choices=list(MOTIONS), description='The motion.'),
    DeclareLaunchArgument('rate', default_value='100.0', description='Samples a second.'),
    DeclareLaunchArgument('seed', default_value='0', description='Seed of the noise.'),
    DeclareLaunchArgument('publish_mag', default_value='true', description='Simulate a magnetometer.'),
)


def generate_launch_description() -> LaunchDescription:
    attitude = PythonLaunchDescriptionSource(str(Path(__file__).with_name('attitude.launch.py')))
    simulator = Node(
        package='imu_attitude',
        executable='imu_simulator',
        namespace=LaunchConfiguration('namespace'),
        parameters=[
            {argument.name: LaunchConfiguration(argument.name) for argument in SIMULATOR},
            {'wait_for_filter': True},
        ],
        remappings=[
            ('imu/data_raw', LaunchConfiguration('imu_topic')),
            ('imu/mag', LaunchConfiguration('mag_topic')),
        ],
        output='screen',
    )
    return LaunchDescription([*SIMULATOR, IncludeLaunchDescription(attitude), simulator])
