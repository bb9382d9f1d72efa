"""The node's path from an input's bytes to an output's, against rclpy's serialiser."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import Imu

from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.settings import Settings
from support.serialised import (
    COUNTING,
    frames,
    header,
    imu_message,
    nanosecs,
    paddings,
    secs,
    serialise,
)

from .rig import START, accel_alone, gyro_alone, imu


@settings(max_examples=40)
@given(st.lists(st.tuples(secs, nanosecs, frames, st.booleans(), paddings), max_size=4))
def test_the_relay_keeps_the_header_and_covariances_and_replaces_the_rest(stream):
    pipeline = Pipeline(Settings(accel_unit='m/s^2'))
    relay = ImuRelay(pipeline)
    for sec, nanosec, frame, big_endian, padding in stream:
        for shift in (0.0, 0.5):  # The second message has the layout of the first.
            numbers = [number + shift for number in COUNTING]
            relay.read(serialise(imu_message(header(sec, nanosec, frame), numbers), big_endian) + padding)
            assert (relay.stamp, relay.frame_id) == (sec * 10**9 + nanosec, frame)
            relay.step(0)
            output = pipeline.output
            assert output.specific_force == numbers[25:28]
            w, x, y, z = output.orientation
            numbers[:16] = [x, y, z, w, *output.covariance, *output.angular_velocity]
            assert deserialize_message(relay.write(), Imu) == imu_message(
                header(sec, nanosec, frame), numbers
            )


@pytest.mark.parametrize(
    ('kinds', 'stateless', 'samples'),
    [
        ('agaag', False, [False, True, False, False, True]),
        ('waaw', False, [True] * 4),
        ('wnaga', False, [True, True, True, True, False]),
        ('aga', True, [True] * 3),
    ],
)
def test_an_acceleration_alone_is_no_sample_unless_the_gyro_has_failed_or_is_not_needed(
    kinds, stateless, samples
):
    neither = accel_alone(START)
    neither.linear_acceleration_covariance[0] = -1.0
    messages = {'a': accel_alone(START), 'g': gyro_alone(START), 'w': imu(START), 'n': neither}
    relay = ImuRelay(Pipeline(Settings(stateless=stateless)))
    assert [relay.read(serialize_message(messages[kind])) for kind in kinds] == samples


def test_a_covariance_follows_each_change_of_itself_of_the_calibration_and_of_the_unit():
    pipeline = Pipeline(Settings(gyro_unit='deg/s'))
    relay = ImuRelay(pipeline)
    steps = [
        (1.0, 1.0),
        (1.0, 1.0),
        (3.0, 1.0),
        (3.0, 1.0),
        (3.0, 2.0),
        (3.0, 2.0),
        (np.nan, 2.0),
        (3.0, 2.0),
    ]
    for index, (variance, gain) in enumerate(steps):
        matrix = (gain * np.eye(3)).ravel().tolist()
        if tuple(matrix) != pipeline.settings.gyro_matrix:
            pipeline.configure(pipeline.settings.updated({'gyro_matrix': matrix}))
        message = imu(START + index * 10**7)
        message.linear_acceleration.z = 1.0  # In g.
        message.angular_velocity_covariance[::4] = message.linear_acceleration_covariance[::4] = variance
        relay.read(serialize_message(message))
        relay.step(0)
        output, given = deserialize_message(relay.write(), Imu), np.nan_to_num(variance) * np.eye(3).ravel()
        assert_allclose(output.angular_velocity_covariance, given * np.radians(gain) ** 2)
        assert_allclose(output.linear_acceleration_covariance, given * 9.80665**2)


def test_the_codec_does_not_import_ros():
    code = "import sys, imu_attitude.ros.attitude.imu_relay; sys.exit('rclpy' in sys.modules)"
    assert subprocess.run([sys.executable, '-c', code], check=False).returncode == 0
