"""`imu-attitude demo`, as a user runs it."""

import os
import re
from pathlib import Path

import numpy as np
import psutil
import pytest

from drive_bag import COUNT
from imu_attitude import estimate
from support.oracle import tilts_between


def tilt_error(demo):
    return float(re.search(r'Tilt against .*: ([\d.]+)° RMS', demo.output)[1])


def test_the_simulation_ends_by_itself_with_a_summary(start):
    demo = start('imu-attitude', 'demo', '--duration', 1.5, '--motion', 'coning', '--set', 'world_frame=ned')
    assert demo.wait() == 0
    assert '150 IMU messages gave 150 outputs and 150 transforms' in demo.output
    assert re.search(r'roll +-1(69|70)\.\d\d°', demo.output)  # The cone's 10°, seen from a world with z down.
    assert tilt_error(demo) < 0.5


def test_the_demo_uses_dds_when_the_shell_asks_for_zenoh(start):
    shell = dict(os.environ, RMW_IMPLEMENTATION='rmw_zenoh_cpp')
    demo = start('imu-attitude', 'demo', '--duration', 600, env=shell)
    demo.wait_for('roll')
    parent = psutil.Process(demo.pid)
    for process in (parent, *parent.children()):
        libraries = ' '.join(Path(mapped.path).name for mapped in process.memory_maps())
        assert re.search('librmw_(fastrtps|cyclonedds|connextdds)', libraries)
        assert 'librmw_zenoh' not in libraries


def test_the_reported_tilt_error_is_the_real_one(drive, start):
    demo = start('imu-attitude', 'demo', drive.path, '--rate', 6, '--set', 'filter=classic')
    assert demo.wait() == 0
    assert f'{COUNT} IMU messages gave {COUNT} outputs and {COUNT} transforms' in demo.output
    t = 1 + (drive.stamps - drive.stamps[0]) / 1e9
    ours = estimate(t, drive.gyro, drive.accel, drive.field, filter='classic').orientation
    errors = np.degrees(tilts_between(ours, drive.orientation))
    assert tilt_error(demo) == pytest.approx(np.sqrt(np.mean(errors**2)), abs=0.006)


@pytest.mark.usefixtures('drive')  # Which makes sure of the bag reader.
def test_a_real_recording_gets_an_output_and_a_transform_for_each_message(shared, start):
    demo = start('imu-attitude', 'demo', shared / 'recordings/ros2_microstrain_walk', '--rate', 5)
    assert demo.wait() == 0
    assert '4,250 IMU messages gave 4,250 outputs and 4,250 transforms' in demo.output
    assert tilt_error(demo) < 2


@pytest.mark.usefixtures('drive')
def test_the_node_is_told_of_a_separate_accelerometer(tmp_path, start):
    from recordings import made

    data = made.motion(100)
    data.accel[:, 1] += 9.81
    halves = made.half_messages(data, 'gyro', '/cam/gyro') + made.half_messages(data, 'accel', '/cam/accel')
    demo = start('imu-attitude', 'demo', made.write_bag(tmp_path / 'bag', 'mcap', halves), '--rate', 2)
    assert demo.wait() == 0
    assert '100 IMU messages gave 100 outputs' in demo.output
    assert re.search(r'roll +\+?4[4-7]\.\d\d°', demo.output)


@pytest.mark.parametrize('victim', ['demo', 'attitude_node', 'imu_simulator'])
def test_no_process_is_left_behind(start, victim):
    demo = start('imu-attitude', 'demo', '--duration', 600)
    demo.wait_for('roll')
    parent = psutil.Process(demo.pid)
    children = parent.children()
    assert len(children) == 2
    if victim == 'demo':
        parent.terminate()
        assert demo.wait() == 130
        assert 'Stopped after' in demo.output
    else:
        next(child for child in children if victim in ' '.join(child.cmdline())).kill()
        assert demo.wait() == 2
        assert f'{victim} ended with exit code -9' in demo.output
    assert not [child for child in children if child.is_running()]
    assert 'Traceback' not in demo.output
