"""An option's value may start with a dash."""

import pytest

from imu_attitude.cli.main import build_parser

REQUIRED = {'calibrate': ['-o', '-'], 'run': ['-o', '-'], 'eval': ['--reference', 'truth.csv']}


def parsed(*words):
    return build_parser().parse_args(words)


@pytest.mark.parametrize('command', ['run', 'eval', 'check', 'calibrate', 'noise', 'play', 'demo'])
@pytest.mark.parametrize('columns', ['-,t,gx', '-,-,ax:g', '-, t', '-'])
def test_a_list_of_columns_may_start_with_one_to_skip(command, columns):
    args = parsed(command, '--columns', columns, 'in.csv', *REQUIRED.get(command, []))
    assert (args.columns, args.input.name) == (columns, 'in.csv')


def test_any_option_with_a_value_takes_one_with_a_dash():
    assert parsed('noise', 'in.csv', '--skip', '-1e-3').skip == -0.001
    assert parsed('noise', 'in.csv', '-o', '-1.yaml').output.name == '-1.yaml'
    args = parsed('eval', 'in.csv', '--reference', '-a.csv', '--reference-columns', '-,t')
    assert (args.reference, args.reference_columns) == ('-a.csv', '-,t')


@pytest.mark.parametrize('option', ['--json', '-o', '--jsno'])
def test_a_forgotten_value_does_not_swallow_the_next_option(option, capsys):
    with pytest.raises(SystemExit):
        parsed('noise', 'in.csv', '--columns', option)
    assert '--columns: expected one argument' in capsys.readouterr().err


def test_the_arguments_for_ros_are_passed_on_unchanged():
    words = ['--topic', '-x', '-r', 'a:=b']
    assert parsed('play', 'in.csv', '--ros-args', *words).ros_args == words
