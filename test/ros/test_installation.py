"""What an install gives to ROS's tools."""

from pathlib import Path

import pytest
import rclpy
import yaml
from ament_index_python.packages import get_package_prefix, get_package_share_directory
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from imu_attitude.bootstrap import SetupError, isolation
from imu_attitude.settings import Settings
from support.processes import ros_args

TF_MESSAGE_HASH = 'RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087'


@pytest.mark.parametrize(
    ('name', 'arguments', 'says'),
    [
        ('attitude_node', ros_args(filter='none'), 'filter must be'),
        ('imu_simulator', ros_args(motion='none'), 'motion must be'),
        ('imu-attitude', ['none'], 'invalid choice'),
    ],
)
def test_each_executable_is_where_ros2_run_looks(start, name, arguments, says):
    process = start(Path(get_package_prefix('imu_attitude'), 'lib', 'imu_attitude', name), *arguments)
    assert process.wait() == 2
    assert says in process.output


def test_tf_messages_have_the_standard_type(graph):
    graph.node.create_publisher(TFMessage, '/tf', 1)
    (endpoint,) = graph.wait_until(lambda: graph.node.get_publishers_info_by_topic('/tf'))
    if not hasattr(endpoint, 'topic_type_hash'):
        pytest.skip('this distribution has no type hashes')
    assert str(endpoint.topic_type_hash) == TF_MESSAGE_HASH


def test_a_loaded_middleware_that_cannot_be_kept_private_is_refused(monkeypatch, tmp_path):
    loaded = rclpy.get_rmw_implementation_identifier()
    others = tuple(name for name in isolation._DDS_MIDDLEWARES if name != loaded)
    monkeypatch.setattr(isolation, '_DDS_MIDDLEWARES', others)
    monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path))
    remedy = f'{loaded} is already loaded.*RMW_IMPLEMENTATION={others[0]}'
    with pytest.raises(SetupError, match=remedy), isolation.private_domain():
        pass


def test_the_rviz_view_shows_what_the_node_publishes(graph, start):
    path = Path(get_package_share_directory('imu_attitude'), 'config', 'attitude.rviz')
    view = yaml.safe_load(path.read_text())['Visualization Manager']
    displays = {
        display['Class'].removeprefix('rviz_default_plugins/'): display for display in view['Displays']
    }
    assert set(displays) == {'Grid', 'TF', 'MarkerArray'}

    arrays = graph.record(MarkerArray, displays['MarkerArray']['Topic']['Value'])
    start('attitude_node')
    start('imu_simulator')
    graph.wait_until(lambda: arrays, 'markers')
    frames = {marker.header.frame_id for marker in arrays[0].markers}
    assert frames == {view['Global Options']['Fixed Frame']} == {Settings().fixed_frame}
