"""The shipped files for a wheeled robot: ours, and robot_localization's."""

from pathlib import Path

import pytest
import yaml
from ament_index_python.packages import get_package_share_directory
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python
from sensor_msgs.msg import Imu

from imu_attitude.settings import Settings

CONFIG = Path(get_package_share_directory('imu_attitude'), 'config')
OURS, EKF = CONFIG / 'wheeled_robot.yaml', CONFIG / 'wheeled_robot_ekf.yaml'
STATES = ('x', 'y', 'z', 'roll', 'pitch', 'yaw')
STATES = (*STATES, *(f'v{name}' for name in STATES), 'ax', 'ay', 'az')  # The order of a _config.


def parameters(path, node='/**'):
    return yaml.safe_load(path.read_text())[node]['ros__parameters']


@pytest.fixture
def ekf():
    return parameters(EKF, 'ekf_filter_node')


def test_the_node_loads_our_file_and_uses_the_ekfs_topics(graph, start, ekf):
    node = start('attitude_node', '--ros-args', '--params-file', OURS)
    ours = parameters(OURS)
    request = GetParameters.Request(names=list(ours))
    values = graph.call(GetParameters, '/attitude_node/get_parameters', request).values
    assert list(map(parameter_value_to_python, values)) == list(ours.values())

    graph.publisher(Odometry, ekf['odom0'])
    outputs = graph.record(Imu, ekf['imu0'])
    start('imu_simulator')
    graph.wait_until(lambda: outputs, "the EKF's IMU input")
    assert node.running


def test_the_two_files_share_out_the_work(ekf):
    ours = Settings().updated(parameters(OURS))
    assert (ours.platform, ours.world_frame, ours.odom_topic) == ('ground', 'enu', ekf['odom0'])
    assert ekf['publish_tf'] and not ours.publish_tf
    assert ours.fixed_frame == ekf['odom_frame'] == ekf['world_frame']

    wheels, imu = (
        {state for state, is_fused in zip(STATES, ekf[f'{sensor}_config'], strict=True) if is_fused}
        for sensor in ('odom0', 'imu0')
    )
    assert wheels == {'vx', 'vy', 'vz'}  # Their yaw rate is already in ours.
    assert imu >= {'roll', 'pitch', 'vyaw'}
    assert ours.remove_gyro_bias  # The EKF has no state for it.


def test_calibrate_keeps_our_settings(drive, start, tmp_path):
    output = tmp_path / 'robot.yaml'
    options = ['--params', OURS, '--set', 'odom_topic=/wheel/odom', '--gyro-only', '-o', output]
    assert start('imu-attitude', 'calibrate', drive.path, *options).wait() == 0
    written = parameters(output)
    assert 'gyro_bias' in written
    assert written.items() >= {**parameters(OURS), 'odom_topic': '/wheel/odom'}.items()
