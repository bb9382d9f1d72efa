"""The public interface: its names, its errors, and that streaming equals the batch."""

import gc
import logging
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import imu_attitude
from imu_attitude import AttitudeFilter, estimate
from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.streams import UP, rows, times


def test_the_public_names():
    assert imu_attitude.__all__ == [
        'AttitudeFilter',
        'Estimate',
        'Track',
        'dead_reckon',
        'estimate',
        'quaternion',
        'smooth',
    ]


def test_importing_it_brings_neither_ros_nor_the_command_lines_libraries():
    code = 'import sys; from imu_attitude import *; print(*sys.modules)'
    loaded = subprocess.run([sys.executable, '-c', code], capture_output=True, text=True, check=True).stdout
    assert not {'rclpy', 'rosbags', 'matplotlib', 'yaml', 'rich', 'transforms3d'} & set(loaded.split())


@pytest.mark.parametrize(
    'settings', [{}, {'filter': 'classic'}, {'platform': 'ground', 'world_frame': 'ned'}]
)
def test_one_sample_at_a_time_gives_the_same_numbers(settings):
    samples = SimulatedImu(MOTIONS['drive']).read(800)
    samples.field[::3] = samples.speed[1::2] = samples.t[400] = samples.gyro[500, 1] = np.nan
    inputs = samples.t, samples.gyro, samples.accel, samples.field, samples.speed
    whole, live = estimate(*inputs, **settings), AttitudeFilter(**settings)
    singles = [live.update(*sample) for sample in zip(*inputs, strict=True)]
    for name in ('orientation', 'covariance', 'gyro_bias'):
        assert_array_equal([getattr(single, name) for single in singles], getattr(whole, name))


def test_any_array_like_serves_and_is_left_unchanged():
    t, gyro, accel = np.arange(20), np.asfortranarray(rows((0, 0, 0.25), 20), np.float32), rows(UP, 20)
    accel.flags.writeable = False
    expected = estimate((t / 10).tolist(), gyro.tolist(), accel.tolist()).orientation
    assert_array_equal(estimate(t / 10, gyro, accel).orientation, expected)
    assert estimate([], [], []).covariance.shape == (0, 3, 3)


def test_a_filters_memory_does_not_grow():
    live = AttitudeFilter()

    def run(start):
        for t in times(20, start=start):
            live.update(t, (0.1, 0.2, 0.3), UP, (0, 2e-5, -4e-5))
        gc.collect()  # This also empties Python's own caches of freed objects.
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        used = [run(100 + 20.01 * lap) for lap in range(8)]  # Older numpy fills caches for five laps.
    finally:
        tracemalloc.stop()
    assert used[-1] - used[-2] < 8000  # Bytes: less than half a pointer a sample.


def test_configure_reset_and_zero_heading():
    live = AttitudeFilter()
    for t in times(1):
        turned = live.update(t, (0, 0, 1), UP)
    assert turned.orientation[3] == pytest.approx(np.sin(0.5), abs=1e-3)
    live.zero_heading()
    assert_allclose(live.update(101.01, (0, 0, 0), UP).orientation, (1, 0, 0, 0), atol=0.01)
    live.configure(yaw_offset=1)
    live.reset()
    assert_allclose(live.update(101.02, (0, 0, 0), UP).orientation, turned.orientation, atol=1e-3)
    with pytest.raises(ValueError, match='world_frame is read-only while the filter runs'):
        live.configure(world_frame='ned')


def test_findings_go_to_the_log(caplog):
    with caplog.at_level(logging.WARNING, 'imu_attitude'):
        estimate(times(1), rows(0, 101), rows((0, 0, 1), 101))
        live = AttitudeFilter()
        for t in times(30):
            live.update(t, (0, 0, 0), (0, 0, 1))
    assert sum('accel_unit' in message for message in caplog.messages) == 2


@pytest.mark.parametrize(
    ('changes', 'message'),
    [
        ({'gyr': np.zeros((3, 5))}, r'gyr must have shape \(5, 3\).*transpose'),
        ({'acc': np.zeros((4, 3))}, r'acc must have shape \(5, 3\)'),
        ({'mag': [['a'] * 3] * 5}, 'mag must hold numbers'),
        ({'speed': np.zeros((5, 3))}, r'speed must have shape \(5,\)'),
        ({'t': np.arange(5) + 1.7e18}, 't must be in seconds'),
        ({'t': np.arange(5).astype('datetime64[s]')}, 'not dates'),
        ({'_use_mag': False}, "did you mean 'use_mag'"),
        ({'use_magnetic_field_msg': True}, "did you mean 'use_mag'"),
        ({'world_frame': 'end'}, 'world_frame must be one of enu, ned, nwu'),
        ({'use_mag': 'false'}, 'use_mag must be true or false'),
        ({'constant_dt': -1}, 'constant_dt must be between 0 and 10'),
        ({'yaw_offset': np.nan}, 'yaw_offset must be between'),
        ({'declination': 12}, 'declination must be between'),
        ({'gyro_bias': (0, 0)}, 'gyro_bias must be a list of 3'),
        ({'mag_soft_iron': np.zeros(9)}, 'singular'),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        estimate(**{'t': np.arange(5), 'gyr': np.zeros((5, 3)), 'acc': rows(UP, 5), **changes})
