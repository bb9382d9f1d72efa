"""The gyro and the accelerometer as separate streams, and an input that has only one of them."""

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import Imu

from imu_attitude import estimate

from .rig import IN_FLIGHT, START, G, accel_alone, gyro_alone, wxyz, xyz

GYRO, ACCEL = '/camera/gyro/sample', '/camera/accel/sample'


@pytest.mark.parametrize('accel_topic', [ACCEL, ''], ids=['two topics', 'one topic'])
def test_each_gyro_sample_goes_out_with_the_acceleration_used_and_its_covariance(attitude, accel_topic):
    rig = attitude(**({'accel_topic': accel_topic} if accel_topic else {}))
    accelerometer = rig.publisher(Imu, accel_topic) if accel_topic else rig.input
    rng = np.random.default_rng(2)
    t = START + np.arange(300) / 200
    gyro, accel = rng.normal((0, 0, 0.3), 0.01, (300, 3)), rng.normal((0, 1, G), 0.01, (101, 3))
    inputs = [gyro_alone(*sample) for sample in zip(t, gyro, strict=True)]
    accelerometer.publish(accel_alone(START, accel[0], variance=1))
    for n, message in enumerate(inputs):
        rig.collect(0, n - IN_FLIGHT)
        if n % 3 == 1:  # Two samples early: the newest reading is not the one in use.
            accelerometer.publish(accel_alone(START + (n + 2) / 200, accel[n // 3 + 1], variance=n // 3 + 2))
        rig.input.publish(message)
    outputs = rig.collect(0, 300)

    used = np.arange(300) // 3
    assert [out.header for out in outputs] == [message.header for message in inputs]
    np.testing.assert_array_equal([xyz(out.linear_acceleration) for out in outputs], accel[used])
    np.testing.assert_array_equal(
        [out.linear_acceleration_covariance for out in outputs], np.outer(used + 1, np.eye(3))
    )
    expected = estimate(t, gyro, accel[used]).orientation
    np.testing.assert_allclose([wxyz(out.orientation) for out in outputs], expected, atol=1e-9)
    assert {link.child_frame_id for link in rig.transforms(300)} == {'gyro_frame'}
    status = rig.status(lambda values: values['samples'] == '300')
    assert (status['dropped messages'], status['rejected samples']) == ('0', '0')
    assert 'finding: frame_changes' not in status


def test_accelerations_alone_are_named_with_the_remedy(attitude, graph):
    graph.node.create_publisher(Imu, GYRO, 1)
    rig = attitude(remaps={'imu/data_raw': ACCEL})
    publisher = rig.publisher(Imu, ACCEL)
    with rig.every(0.02, lambda: publisher.publish(accel_alone(START))):
        status = rig.status(lambda values: 'finding: no_gyro' in values)
    assert (status['level'], status['samples'], rig.outputs) == (DiagnosticStatus.ERROR, '0', [])
    assert f'-r imu/data_raw:={GYRO} -p accel_topic:={ACCEL}' in status['message']


def test_the_other_half_is_found_in_the_graph_for_as_long_as_it_is_missing(attitude, graph):
    for topic in ('/arm/accel', '/imu/accel', '/imu/gyro'):
        graph.node.create_publisher(Imu, topic, 1)
    rig = attitude()
    with rig.streaming(accel=(0, 0, 0)):
        status = rig.status(lambda values: 'finding: accel_elsewhere' in values)
    assert '-p accel_topic:=/imu/accel.' in status['finding: accel_elsewhere']
    with rig.streaming():
        status = rig.status(lambda values: 'finding: accel_elsewhere' not in values)
    assert '-r imu/data_raw:=/imu/gyro -p accel_topic:=/imu/data_raw' in status['finding: gyro_elsewhere']
    with rig.streaming(gyro=(0, 0, 0.01)):
        status = rig.status(lambda values: 'finding: gyro_elsewhere' not in values)
    assert float(status['rate (Hz)']) > 0


def test_a_silent_topic_is_named_with_the_half_that_fits_it(attitude, graph):
    for topic in ('/a/imu', GYRO, ACCEL):
        graph.node.create_publisher(Imu, topic, 1)
    rig = attitude(accel_topic='/misspelt')
    unwired = attitude(namespace='/b')
    with rig.streaming(accel=(0, 0, 0)):
        status = rig.status(lambda values: 'finding: no_accel_elsewhere' in values)
    assert status['accelerometer'] == 'absent'
    assert f'-p accel_topic:={ACCEL}.' in status['finding: no_accel_elsewhere']
    assert '/imu/data_raw' not in status['finding: no_accel_elsewhere']
    unwired.wait_for_log(f', {ACCEL}. Remap')
