"""Our reader and the node's own, rcl, give the same values for the same file."""

import importlib.util

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.cli.parameter_file import read_sections
from imu_attitude.cli.parameters import gather
from support import unavailable

SCALARS = [
    'y',
    'Y',
    'n',
    'N',
    'yes',
    'Yes',
    'YES',
    'yEs',
    'no',
    'on',
    'On',
    'ON',
    'off',
    'OFF',
    'true',
    'True',
    'TRUE',
    'tRUE',
    'false',
    'null',
    '~',
    '0',
    '-0',
    '+7',
    '010',
    '08',
    '0x1F',
    '-0x10',
    '0o7',
    '0b1',
    '1_000',
    '1:30',
    '9223372036854775807',
    '9223372036854775808',
    '1.',
    '.5',
    '-.5e1',
    '1e-5',
    '1E+3',
    '1e',
    '1e999',
    '1e-999',
    '0e999',
    '0x1.8p1',
    '0x1p-2',
    '.inf',
    '-.Inf',
    '+.INF',
    '.iNf',
    '.nan',
    '.NaN',
    '-.nan',
    'inf',
    '-Infinity',
    'NAN',
    '1,5',
    '1.2.3',
    '2024-01-01',
    "'1.5'",
    '"true"',
    "''",
    'deg/s',
]


@pytest.fixture
def rcl_values(tmp_path, domain):
    if not importlib.util.find_spec('rclpy'):
        unavailable('rclpy is not installed')
    import rclpy

    context = rclpy.Context()
    rclpy.init(context=context, args=[])

    def values(text, namespace='/'):
        (tmp_path / 'file.yaml').write_text(text)
        node = rclpy.create_node(
            'attitude_node',
            namespace=namespace,
            context=context,
            cli_args=['--ros-args', '--params-file', str(tmp_path / 'file.yaml')],
            automatically_declare_parameters_from_overrides=True,
            start_parameter_services=False,
            enable_rosout=False,
        )
        found = {name: parameter.value for name, parameter in node.get_parameters_by_prefix('').items()}
        node.destroy_node()
        return found

    yield values
    context.shutdown()


def test_values_have_the_same_types(rcl_values, tmp_path):
    @settings(max_examples=5)
    @given(
        st.lists(st.from_regex(r'[-+]?[0-9.][0-9.eExX+-]{0,6}', fullmatch=True), min_size=100, max_size=100)
    )
    def check(more):
        texts = [*SCALARS, '!!str 5', '!!float 5', '\t2\t# tabs', *more]
        lines = [f'      p{number}: {text}\n' for number, text in enumerate(texts)]
        theirs = rcl_values('/**:\n  ros__parameters:\n    nested:\n' + ''.join(lines))
        ours = read_sections(tmp_path / 'file.yaml', pytest.fail)['/**']
        assert len(ours) == len(texts)
        assert [(text, repr(ours[name])) for text, name in zip(texts, ours, strict=True)] == [
            (text, repr(theirs[name])) for text, name in zip(texts, ours, strict=True)
        ]

    check()


@pytest.mark.parametrize('namespace', ['/', '/a', '/a/b'])
def test_the_same_sections_apply_in_the_same_order(rcl_values, tmp_path, namespace):
    text = """
        /a: {attitude_node: {ros__parameters: {latency: 0.1, tf_rate: 1.0}}}
        /**: {ros__parameters: {latency: 0.2, yaw_offset: 0.2}}
        /*/attitude_node: {ros__parameters: {declination: 0.3}}
        /a/**: {ros__parameters: {yaw_offset: 0.4}}
        attitude_node: {ros__parameters: {marker_rate: 5.0, marker_rate: 6.0}}
        other: {ros__parameters: {latency: 0.5}}
        """
    theirs = rcl_values(text, namespace)
    ours = gather([tmp_path / 'file.yaml'], f'{namespace.rstrip("/")}/attitude_node', [], pytest.fail)
    assert ours == {name: value for name, value in theirs.items() if isinstance(value, float)}
