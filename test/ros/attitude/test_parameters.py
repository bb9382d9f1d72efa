"""The parameters of a live node, the shipped parameter files and the reference page."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from rclpy.qos import ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import Imu

from imu_attitude.cli.parameters import gather
from imu_attitude.ros.attitude.default_name import default_name
from imu_attitude.settings import DECLARATIONS, Settings
from support.processes import ros_args

from .rig import START, G, degrees, field, imu, samples, xyz

ROOT = Path(__file__).resolve().parents[3]


def test_parameters_are_described_converted_and_guarded(attitude):
    rig = attitude(yaw_offset=1, gyro_bias=[0, 0, 0], world_frame='ENU')
    request = DescribeParameters.Request(names=list(DECLARATIONS))
    descriptors = rig.call(DescribeParameters, 'describe_parameters', request).descriptors
    for descriptor, (name, declaration) in zip(descriptors, DECLARATIONS.items(), strict=True):
        assert (descriptor.name, descriptor.description) == (name, declaration.description)
        assert descriptor.read_only != declaration.live
        if isinstance(declaration.default, float):
            (limits,) = descriptor.floating_point_range
            assert (limits.from_value, limits.to_value) == declaration.limits
    assert (rig.get('yaw_offset').double_value, rig.get('world_frame').string_value) == (1.0, 'enu')
    assert rig.get('gyro_bias').type == ParameterType.PARAMETER_DOUBLE_ARRAY

    for name, value, reason in [
        ('orientation_stddev', -1.0, 'orientation_stddev must be between 0 and 100'),
        ('use_mag', 'yes', 'use_mag must be true or false'),
        ('yaw_offset', None, 'yaw_offset must be a number'),
        ('mag_soft_iron', [0] * 9, 'mag_soft_iron must not be singular'),
        ('world_frame', 'ned', 'world_frame is read-only'),
        ('declinaton', 0.1, "did you mean 'declination'"),
    ]:
        result = rig.set(name, value)
        assert not result.successful
        assert reason in result.reason
    assert degrees(rig.send([imu(START)])[0].orientation)[2] == pytest.approx(57.3, abs=0.01)

    for name, value in [
        ('yaw_offset', 0),
        ('mag_soft_iron', [1, 0, 0, 0, -1, 0, 0, 0, 1]),
        ('remove_gravity_vector', True),
        ('use_mag', False),
        ('gain', 1),
    ]:
        assert rig.set(name, value).successful
    assert rig.get('yaw_offset').type == ParameterType.PARAMETER_DOUBLE
    (output,) = rig.send([imu(START + 0.01)])
    np.testing.assert_allclose([*degrees(output.orientation), *xyz(output.linear_acceleration)], 0, atol=0.01)
    rig.graph.wait_until(lambda: rig.graph.node.count_subscribers('/imu/mag') == 0)


def test_numbers_that_the_ros2_tools_send_as_text_are_taken(attitude):
    rig = attitude(latency='1e-2', gyro_bias=['1e-3', '0', '-2e-3'], fixed_frame='1e3')
    for name, sent in [
        ('mag_bias_x', '1e-6'),
        ('tilt_time_constant', 'inf'),
        ('accel_bias', '[0, 0.5, 1e-06]'),
        ('gyro_matrix', ['2e0', '0', '0', '0', '2e0', '0', '0', '0', '2e0']),
    ]:
        assert rig.set(name, sent).successful
    expected = {
        'latency': 0.01,
        'gyro_bias': [0.001, 0, -0.002],
        'fixed_frame': '1e3',
        'mag_bias_x': 1e-6,
        'tilt_time_constant': np.inf,
        'accel_bias': [0, 0.5, 1e-6],
        'gyro_matrix': [2, 0, 0, 0, 2, 0, 0, 0, 2],
    }
    assert expected.items() <= dump(rig).items()
    for name, sent, reason in [
        ('mag_bias_x', 'nan', 'must be between'),
        ('mag_bias_x', '1,5', "must be a number, not '1,5'"),
        ('accel_bias', '[0, on, 0]', "must be a number, not ' on'"),
        ('accel_bias', '[0, 0.5]', 'must be a list of 3 numbers'),
    ]:
        assert reason in rig.set(name, sent).reason


def dump(rig):
    names = rig.call(ListParameters, 'list_parameters').result.names
    values = rig.call(GetParameters, 'get_parameters', GetParameters.Request(names=names)).values
    return dict(zip(names, map(parameter_value_to_python, values), strict=True))


def test_a_dump_loads_and_starts_a_node_that_behaves_the_same(attitude, graph, tmp_path):
    first = attitude(yaw_offset=1, tilt_time_constant=np.inf)
    values = dump(first)
    assert [name for name, value in values.items() if not first.set(name, value).successful] == []
    assert 'read-only' in first.set('qos_overrides./imu/data.publisher.depth', 7).reason
    first.process.stop()
    graph.wait_until(lambda: not graph.node.count_subscribers('/imu/data_raw'))

    file, remarks = tmp_path / 'dump.yaml', []
    file.write_text(yaml.safe_dump({'/attitude_node': {'ros__parameters': values}}))
    second = attitude('--params-file', file)
    assert dump(second) == values
    second.publisher(Imu, '/imu/data_raw', qos_profile_sensor_data)
    with second.streaming():
        assert degrees(second.collect(0, 1)[0].orientation)[2] == pytest.approx(57.3, abs=0.01)
    for remark in ('unknown', 'not used'):
        assert remark not in first.process.output + second.process.output
    offline = Settings().updated(gather([file], '', [], remarks.append))
    assert (offline, remarks) == (Settings(yaw_offset=1.0, tilt_time_constant=np.inf), [])


def test_an_imu_tools_set_up_loads_and_unknown_names_get_the_nearest(attitude):
    overrides = {
        'qos_overrides./imu/data_raw.subscription.reliability': 'best_effort',
        'qos_overrides./imu/data.publisher.depth': 7,
        'qos_overrides./imu/data_raw.subscription.dept': 3,
    }
    rig = attitude(gain=0.1, zeta=0, do_adaptive_gain=True, _use_mag=False, **overrides)
    assert len(rig.send([imu(START)])) == 1
    assert "did you mean 'use_mag'" in rig.wait_for_log("'_use_mag'")
    assert "subscription.depth'" in rig.wait_for_log("subscription.dept'")
    assert rig.process.output.count('does not need gains') == 1
    assert rig.process.output.count('unknown parameter') == 2
    (subscription,) = rig.graph.node.get_subscriptions_info_by_topic('/imu/data_raw')
    assert subscription.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT
    assert rig.get('qos_overrides./imu/data.publisher.depth').integer_value == 7


def test_the_shipped_files_load_and_one_gives_the_complementary_conventions(attitude):
    files = [ROOT / 'config/attitude.yaml', ROOT / 'config/complementary.yaml']
    rig = attitude('--params-file', files[0], '--params-file', files[1], namespace='/robot')
    assert not rig.get('use_mag').bool_value
    assert not rig.get('publish_tf').bool_value
    np.testing.assert_allclose(degrees(rig.send([imu(START)])[0].orientation), 0, atol=1e-6)
    assert rig.set('use_mag', True).successful
    north = (20e-6, 0, -40e-6)
    inputs = [
        item
        for n, sample in enumerate(samples(100, START + 0.01))
        for item in (field(START + n / 100, north), sample)
    ]
    np.testing.assert_allclose(degrees(rig.send(inputs)[-1].orientation), 0, atol=0.1)
    assert 'unknown' not in rig.process.output


def test_a_file_written_for_an_imu_tools_node_applies_or_is_said_not_to(start, graph, tmp_path):
    file = tmp_path / 'madgwick.yaml'
    file.write_text('imu_filter_madgwick:  # Ours\n  ros__parameters:\n    fixed_frame: world\n')
    adopted = start('attitude_node', *ros_args(), '--params-file', file)
    renamed = start('attitude_node', *ros_args(remaps={'__node': 'other'}), '--params-file', file)
    request = GetParameters.Request(names=['fixed_frame'])
    (value,) = graph.call(GetParameters, '/imu_filter_madgwick/get_parameters', request).values
    assert value.string_value == 'world'
    adopted.wait_for('Running as imu_filter_madgwick')
    renamed.wait_for('WARN.*is for imu_filter_madgwick and this node is other')


@pytest.mark.parametrize(
    ('sections', 'name'),
    [
        (['/**'], 'attitude_node'),
        (['ekf', '/robot/imu_filter'], 'imu_filter'),
        (['"/**/ComplementaryFilterROS"'], 'ComplementaryFilterROS'),
        (['imu_filter', 'attitude_node'], 'attitude_node'),
        (['my_imu_filter'], 'attitude_node'),
    ],
)
def test_the_default_name_follows_the_parameter_files(tmp_path, sections, name):
    file = tmp_path / 'robot.yaml'
    file.write_text(''.join(f'{key}:\n  ros__parameters:\n    imu_filter: 1\n' for key in sections))
    assert default_name(['--ros-args', '--params-file', str(file)]) == name


def test_a_calibration_set_live_reaches_the_vectors_and_their_covariances(attitude):
    rig = attitude(gyro_unit='deg/s', remove_gyro_bias=False)
    inputs = samples(4, gyro=(1, 2, 3), accel=(1, 2, G))
    given = np.array([[4, 1, 0], [1, 5, 2], [0, 2, 6]], float)
    for message in inputs:
        message.angular_velocity_covariance = message.linear_acceleration_covariance = given.ravel()
    degree, gyro_covariance = np.radians(1), [20, -2, 12, -2, 4, 0, 12, 0, 54]
    steps = [
        ('accel_bias', [1, 0, 0], (1, 2, 3), given, (0, 2, G), given),
        ('gyro_matrix', [0, 2, 0, -1, 0, 0, 0, 0, 3], (4, -1, 9), gyro_covariance, (0, 2, G), given),
        (
            'accel_matrix',
            [1, 2, 0, 0, 2, 0, 0, 0, 1],
            (4, -1, 9),
            gyro_covariance,
            (4, 4, G),
            [28, 22, 4, 22, 20, 4, 4, 4, 6],
        ),
    ]
    rig.send(inputs[:1])
    for message, (name, value, *expected) in zip(inputs[1:], steps, strict=True):
        assert rig.set(name, value).successful
        (out,) = rig.send([message])
        rate = xyz(out.angular_velocity) / degree, out.angular_velocity_covariance / degree**2
        force = xyz(out.linear_acceleration), out.linear_acceleration_covariance
        for published, right in zip((*rate, *force), expected, strict=True):
            np.testing.assert_allclose(published, np.ravel(right), atol=1e-12)


def test_the_parameter_file_lists_every_setting_at_its_default():
    values = yaml.safe_load((ROOT / 'config/attitude.yaml').read_text())['/**']['ros__parameters']
    assert list(values) == list(DECLARATIONS)
    assert Settings().updated(values) == Settings()


def table_row(name, declaration):
    default = list(declaration.default) if isinstance(declaration.default, tuple) else declaration.default
    shown = yaml.safe_dump(default, default_flow_style=True).splitlines()[0]
    accepted = ', '.join(f'`{choice}`' for choice in declaration.choices)
    if declaration.limits:
        accepted = '{:.3g} to {:.3g}'.format(*declaration.limits)
    cells = [f'`{name}`', f'`{shown}`', accepted, 'yes' if declaration.live else '', declaration.description]
    return f'| {" | ".join(cells)} |'


def test_the_reference_table_is_that_of_the_declarations():
    page = (ROOT / 'docs/reference.md').read_text()
    table = page.partition('| Parameter | Default |')[2].partition('\n\n')[0]
    assert table.splitlines()[2:] == [table_row(*item) for item in DECLARATIONS.items()]
