"""--params and --set. test/cli/test_parameter_file_against_rcl.py holds the values equal to rcl's."""

import math
from pathlib import Path

import pytest

from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.parameters import gather


@pytest.fixture
def load(tmp_path):
    def read(*texts, node='', assignments=(), encoding='utf-8'):
        files = [tmp_path / f'{number}.yaml' for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding)
        heard = []
        return gather(files, node, assignments, heard.append), '\n'.join(note.message for note in heard)

    return read


def section(node, values):
    return f'{node}:\n  ros__parameters: {{{values}}}\n'


@pytest.mark.parametrize(
    'node', ['/**', '/*', 'attitude_node', 'my_filter', '/robot/imu_filter', '/**/mine', '/*/x']
)
@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
def test_a_single_node_may_have_any_name(load, node, encoding):
    text = '# Größe\n' + section(node, 'mag_bias_x: 1e-5, yaw_offset: 1, use_mag: no')
    assert load(text, encoding=encoding) == ({'mag_bias_x': 1e-5, 'yaw_offset': 1.0, 'use_mag': False}, '')


def test_an_imu_tools_file_loads_with_remarks(load):
    values, said = load("""
        robot:
          imu_filter:
            ros__parameters:
              gain: 0.1
              use_magnetic_field_msg: true
              world_frame: "nwu"
              use_sim_time: true
              qos_overrides:
                /imu/data_raw:
                  subscription: {depth: 10}
        """)
    assert values == {'world_frame': 'nwu'}
    unknown, gains = said.split('\n')
    assert "did you mean 'use_mag'" in unknown
    assert gains.startswith('gain: accepted and not used')


def test_quoted_numbers_are_taken_as_the_node_takes_them(load):
    values, _ = load(section('a', 'latency: "1e-2", gyro_bias: "[0, 0.5, 1e-3]", fixed_frame: "1"'))
    assert values == {'latency': 0.01, 'gyro_bias': (0, 0.5, 0.001), 'fixed_frame': '1'}


def test_a_gain_of_zero_is_remarked_on_unless_a_dump_put_it_there(load):
    assert load(section('a', 'gain: 0.0'))[1].startswith('gain: accepted')
    dumped = 'gain: 0.0, zeta: 0.1, gain_acc: 0.0, gain_mag: 0.0, do_adaptive_gain: false, bias_alpha: 0.0'
    assert load(section('a', dumped))[1].startswith('zeta: accepted')


EKF = section('ekf_node', 'frequency: 30.0, two_d_mode: true, world_frame: odom, publish_tf: true, imu0: imu')


@pytest.mark.parametrize('ours', ['attitude_node', '/ns/ComplementaryFilterROS', 'my_filter', '/**'])
def test_other_nodes_of_a_robot_are_passed_over(load, ours):
    values, said = load(EKF + section(ours, 'yaw_offset: 0.5'))
    assert values == {'yaw_offset': 0.5}
    assert ours.lstrip('/') in said


def test_two_filters_need_a_choice(load):
    text = section('/**', 'use_mag: false, latency: 0.1') + section('/left/attitude_node', 'latency: 0.2')
    text += section('/right/attitude_node', 'latency: 0.3')
    with pytest.raises(CommandError, match=r'/left/attitude_node, /right/attitude_node.*--node'):
        load(text)
    assert load(text, node='right/attitude_node')[0] == {'use_mag': False, 'latency': 0.3}
    with pytest.raises(CommandError, match='no parameters for --node typo'):
        load(EKF, node='typo')


def test_later_files_and_then_set_win(load):
    files = section('a', 'latency: 0.1, tf_rate: 1, yaw_offset: 1'), section('b', 'latency: 0.2, tf_rate: 2')
    assert load(*files, assignments=['tf_rate=3'])[0] == {'latency': 0.2, 'tf_rate': 3.0, 'yaw_offset': 1.0}


@pytest.mark.parametrize(
    ('text', 'value'),
    [
        ('gyro_bias=[0, 1e-3, -0.5]', (0, 0.001, -0.5)),
        ('gyro_bias=0,0,1', (0, 0, 1)),
        ('use_mag:=False', False),
        ('fixed_frame=1', '1'),
        ("odom_topic=''", ''),
        ('gyro_unit = deg/s', 'deg/s'),
        ('tilt_time_constant=inf', math.inf),
    ],
)
def test_set(load, text, value):
    assert list(load(assignments=[text])[0].values()) == [value]


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('use_mag', 'NAME=VALUE'),
        ('usemag=true', "did you mean 'use_mag'"),
        ('latency=0,1', 'must be a number'),
    ],
)
def test_a_bad_set(load, text, cause):
    with pytest.raises(CommandError, match=cause):
        load(assignments=[text])


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('', 'no parameters'),
        ('- a', 'line 1: expected a node name'),
        ('a:\n  ros_parameters:\n    use_mag: true', 'line 3: use_mag is not below'),
        ('ros__parameters:\n  use_mag: true', 'needs a node name'),
        ('a:\n  ros__parameters:\n    fixed_frame:', 'line 3: fixed_frame has no value'),
        ('a:\n\tros__parameters: {}', 'line 2.*not tabs'),
        ('```yaml\na:\n  ros__parameters: {}\n```', 'line 1.*Remove the lines that start with ```'),
        ('a:\n  ros__parameters:\n    a:\xa01\n    b: 2', 'line 4.*no-break spaces'),
        (section('a', 'latency: &x 0.1, tf_rate: *x'), 'no aliases'),
        (section('a', 'mag_soft_iron: [[1.0], [2.0]]'), 'flat list'),
        (section('a', 'use_mag: "false"'), r'0\.yaml: use_mag must be true or false'),
        (section('a', 'latency: 0,1'), 'has no value'),
        ('[' * 5000, 'not a YAML parameter file|nesting'),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file(load, text, cause):
    with pytest.raises(CommandError, match=cause):
        load(text)


@pytest.mark.parametrize('text', ['gyro_bias: [0.0, 0.0, 0.5]', section('a', 'gyro_bias: [0, 0, 0.5]')])
def test_what_is_clear_but_would_stop_the_node_is_used_with_a_warning(load, text):
    values, said = load(text)
    assert values == {'gyro_bias': (0.0, 0.0, 0.5)}
    assert 'The node would refuse it' in said


def test_so_is_a_legacy_code_page(load):
    values, said = load('# Größe\n' + section('a', 'latency: 0.5'), encoding='cp1252')
    assert values == {'latency': 0.5}
    assert 'save it as UTF-8' in said


def test_the_shipped_files_load_without_remark():
    shipped = (Path(__file__).parents[2] / 'config').glob('*.yaml')
    files = sorted(file for file in shipped if not file.stem.endswith('_ekf'))  # Not robot_localization's.
    assert files
    for file in files:
        heard = []
        assert gather([file], '', [], heard.append)
        assert heard == []
