"""The scenarios, on processes that the test starts itself. This needs no launch package."""

import pytest
import yaml

from scenarios import SCENARIOS
from support import unavailable
from support.processes import ros_args


def commands(scenario):
    """What the scenario's launch file would start."""
    given = scenario.arguments
    topics = {'imu_topic': 'imu/data_raw', 'output_topic': 'imu/data'}
    remaps = {topic: given[name] for name, topic in topics.items() if name in given}
    aids = {name: given[name] for name in ('odom_topic', 'heading_topic', 'velocity_topic') if name in given}
    overrides = {name: given[name] for name in ('accel_topic', 'fixed_frame') if name in given} | aids
    if scenario.launch_file == 'demo':
        names = ('motion', 'rate', 'seed', 'publish_mag', 'start_yaw')
        values = {name: yaml.safe_load(given[name]) for name in names if name in given}
        yield 'imu_simulator', *ros_args(**values, **aids, wait_for_filter=True)
    if scenario.launch_file == 'replay':
        settings = [f'--set={name}={topic}' for name, topic in aids.items()]
        yield 'imu-attitude', 'play', given['bag'], '--rate', given['rate'], '--loop', *settings
        overrides['use_sim_time'] = True
    node = ros_args(given.get('namespace'), remaps, **overrides)
    yield 'attitude_node', *node, '--params-file', given['params_file']


@pytest.mark.parametrize('kind', SCENARIOS)
def test_scenario(kind, tmp_path, graph, start):
    if missing := kind.missing():
        unavailable(f'pip install {" ".join(missing)}')
    scenario = kind(tmp_path)
    processes = [start(*command) for command in commands(scenario)]
    scenario.check(graph)
    for process in processes:
        assert process.stop() == 0
        assert 'Traceback' not in process.output
