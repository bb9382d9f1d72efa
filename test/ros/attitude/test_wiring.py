"""QoS, silence, overload, namespaces and signals."""

import os
import signal

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger

from support.processes import ros_args

from .rig import BEST_EFFORT, START, G, degrees, imu, samples, stamp_of


def stamps(messages):
    return [stamp_of(message) for message in messages]


def test_best_effort_and_reliable_publishers_are_heard_once_alone_and_together(attitude_either_way):
    rig = attitude_either_way(record_tf=False)
    graph = rig.graph
    casual_reader = rig.record(Imu, 'imu/data', qos=BEST_EFFORT)
    inputs = samples(200)

    def send_one_by_one(publishers, messages):
        for index, message in enumerate(messages):
            rig.send([message], publishers[index % len(publishers)])

    casual = graph.publisher(Imu, 'imu/data_raw', BEST_EFFORT)
    rig.meet()
    send_one_by_one([casual], inputs[:50])
    graph.node.destroy_publisher(casual)
    reliable = graph.publisher(Imu, 'imu/data_raw')
    send_one_by_one([reliable], inputs[50:100])
    graph.wait_until(lambda: reliable.get_subscription_count() == 1, 'the needless subscription to close')
    casual = graph.publisher(Imu, 'imu/data_raw', BEST_EFFORT)
    graph.wait_until(lambda: reliable.get_subscription_count() == 2)
    rig.meet()
    send_one_by_one([casual, reliable], inputs[100:])

    status = rig.status(lambda values: int(values['samples']) >= 200)
    assert (status['samples'], status['dropped messages']) == ('200', '0')
    assert stamps(rig.outputs) == stamps(casual_reader) == stamps(inputs)
    assert 'incompatible' not in rig.process.output


def test_a_reliable_burst_from_the_first_moment_loses_nothing(attitude):
    rig = attitude(record_tf=False)
    inputs = samples(1000, rate=1000)
    burst = [serialize_message(message) for message in inputs]
    publisher = rig.graph.publisher(Imu, 'imu/data_raw')  # The node may not know of it yet.
    for data in burst:
        publisher.publish(data)
    assert stamps(rig.collect(0, 1000)) == stamps(inputs)


SLOW_COMPUTER = """
import time, imu_attitude.ros.attitude.node as node
def slow_loop(relay, tally, tf, publish, owner, loop=node.SampleLoop):
    return loop(relay, tally, tf, lambda data: (publish(data), time.sleep(0.2)), owner)
node.SampleLoop = slow_loop
"""


def test_overload_drops_reports_and_bounds_the_lag_and_the_turn_is_kept(attitude_either_way):
    rig = attitude_either_way(prelude=SLOW_COMPUTER)
    with rig.streaming(gyro=(0, 0, 0.5)):
        status = rig.status(lambda values: values['dropped messages'] != '0')
        last = rig.collect(len(rig.outputs), 3)[-1]
    assert status['level'] == DiagnosticStatus.WARN
    rig.wait_for_log('Overload')
    seconds = stamp_of(last) * 1e-9
    assert rig.stream_time - seconds < 3
    assert len(rig.outputs) < (seconds - START) * 100 / 2
    turn = np.degrees(0.5 * (seconds - START))
    assert (degrees(last.orientation)[2] - turn + 180) % 360 == pytest.approx(180, abs=1)


def test_what_a_shallow_queue_loses_is_counted(attitude, graph):
    if not graph.has_sequence_numbers():
        pytest.skip('this middleware gives no sequence numbers')
    rig = attitude('-p', 'qos_overrides./imu/data_raw.subscription.depth:=1', record_tf=False)
    inputs = samples(1001)
    rig.send(inputs[:1])
    with rig.process.stalled():
        for message in inputs[1:]:
            rig.input.publish(serialize_message(message))
    rig.graph.wait_until(lambda: stamp_of(rig.outputs[-1]) == stamp_of(inputs[-1]))
    status = rig.status(lambda values: int(values['samples']) + int(values['dropped messages']) == 1001)
    assert int(status['dropped messages']) > 0
    rig.wait_for_log('were lost')


def test_each_kind_of_silence_is_explained(attitude, graph):
    node = graph.node
    node.create_publisher(Imu, '/imu', 1)
    node.create_publisher(Imu, '/b/imu/data_raw', BEST_EFFORT)
    node.create_publisher(Imu, '/b/imu/data', 1)
    elsewhere = attitude(namespace='/a')
    mismatched = attitude(
        '-p', 'qos_overrides./b/imu/data_raw.subscription.reliability:=reliable', namespace='/b'
    )
    looped = attitude(namespace='/c', remaps={'imu/data_raw': 'imu/data'})

    line = elsewhere.wait_for_log(', /imu. ')
    assert 'WARN' in line
    assert '/a/imu/data,' not in line
    assert elsewhere.status()['level'] == DiagnosticStatus.ERROR
    assert 'qos_overrides./b/imu/data_raw.subscription.reliability' in mismatched.wait_for_log('QoS mismatch')
    mismatched.wait_for_log('/b/imu/data is also published by /test_probe')
    assert '/c/imu/data' in looped.wait_for_log('its own output')
    assert looped.status()['level'] == DiagnosticStatus.ERROR
    assert node.count_subscribers('/c/imu/data') == 1


def test_two_namespaces_do_not_disturb_each_other(attitude):
    left, right = attitude(namespace='/left'), attitude(namespace='/right')
    left.send(samples(101, gyro=(0, 0, 0.5), frame='left'))
    right.send(samples(101, accel=(0, G, 0), frame='right'))
    assert right.set('yaw_offset', 1.0).successful
    assert right.call(Trigger, 'reset').success
    (kept,) = left.send([imu(START + 1.01, frame='left')])
    (changed,) = right.send([imu(START + 1.01, frame='right')])
    np.testing.assert_allclose(degrees(kept.orientation), (0, 0, 28.6), atol=0.5)
    np.testing.assert_allclose(degrees(changed.orientation), (0, 0, 57.3), atol=0.1)
    children = [link.child_frame_id for link in left.transforms(204)]
    assert children.count('left') == children.count('right') == 102
    assert 'already publishes' not in left.process.output + right.process.output


def test_sigterm_ends_a_busy_node_cleanly_even_when_repeated(attitude_either_way):
    rig = attitude_either_way()
    with rig.streaming():
        rig.collect(0, 10)
    for message in samples(500, START + 1):
        rig.input.publish(message)
    os.kill(rig.process.pid, signal.SIGTERM)
    assert rig.process.stop(signal.SIGTERM) == 0


def test_a_bad_start_is_refused_with_its_cause(start):
    cases = [
        (ros_args(world_frame='up'), 'world_frame must be one of enu, ned, nwu'),
        (ros_args(gyro_bias=[]), 'gyro_bias must be a list of 3 numbers'),
        (ros_args(odom_topic='imu/data'), 'odom_topic and imu/data are both /imu/data'),
        (ros_args(use_sim_time='soon'), 'use_sim_time must be true or false'),
        (ros_args(odom_topic='not a topic'), 'odom_topic must be a topic name'),
        (ros_args(gyro_bias=[0, 0.1, 0]), 'a list has one type'),
        (
            ros_args(**{'qos_overrides./imu/mag.subscription.reliability': 'sure'}),
            'reliability must be one of',
        ),
        (['--ros-args', '--params-file', 'absent.yaml'], 'absent.yaml'),
    ]
    for process, words in [(start('attitude_node', *arguments), words) for arguments, words in cases]:
        assert process.wait() == 2
        assert words in process.output
        assert 'Traceback' not in process.output
