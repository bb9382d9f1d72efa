"""Our transform among a robot's others."""

import math

import numpy as np
import pytest
from rclpy.serialization import serialize_message
from tf2_msgs.msg import TFMessage
from transforms3d.quaternions import qconjugate

from .rig import LATCHED, START, G, degrees, imu, samples, stamp_of, transform, wxyz


def publish_static(rig, *link, **pose):
    rig.publisher(TFMessage, '/tf_static', LATCHED).publish(transform(*link, **pose))


def edges(links):
    return {(link.header.frame_id, link.child_frame_id) for link in links}


def has_transform(name):
    return lambda values: values['transform'] == name


def test_static_tf_that_comes_after_the_first_samples_still_takes_the_mounting_out(attitude):
    rig = attitude()
    static = rig.publisher(TFMessage, '/tf_static', LATCHED)
    inputs = samples(201, gyro=(0, -0.5, 0), accel=(0, -G, 0), frame='optical')
    rig.send(inputs[:10])
    static.publish(transform('camera_link', 'optical', (-math.pi / 2, 0, -math.pi / 2), (0.1, 0, 0)))
    outputs = rig.send(inputs[10:])
    links = rig.transforms(201)
    assert edges(links) == {('odom', 'camera_link')}
    assert degrees(outputs[-1].orientation)[0] == pytest.approx(-90, abs=0.1)
    np.testing.assert_allclose(degrees(links[0].transform.rotation), 0, atol=0.1)
    np.testing.assert_allclose(degrees(links[-1].transform.rotation), (0, 0, 57.3), atol=0.5)


def test_we_yield_to_a_publisher_that_comes_later_and_resume_when_it_goes(attitude_either_way):
    rig = attitude_either_way()
    publish_static(rig, 'base_link', 'imu_link', rpy=(math.pi, 0, 0))
    with rig.streaming(accel=(0, 0, -G)):
        links = rig.transforms(5)
        assert edges(links) == {('odom', 'base_link')}
        np.testing.assert_allclose(degrees(links[-1].transform.rotation), 0, atol=0.1)

        rival = rig.graph.publisher(TFMessage, '/tf')
        with rig.every(0.05, lambda: rival.publish(transform('odom', 'base_link', position=(1, 0, 0)))):
            assert 'test_probe' in rig.wait_for_log('already publishes odom -> base_link')
            silent_from = round(rig.stream_time * 1e9)
            rig.graph.wait_until(lambda: stamp_of(rig.outputs[-1]) > silent_from + 0.5e9, 'more outputs')
            assert max(map(stamp_of, rig.transforms())) < silent_from

        rig.graph.node.destroy_publisher(rival)
        rig.graph.wait_until(lambda: stamp_of(rig.transforms()[-1]) > silent_from, 'our transform again')
    assert rig.process.output.count('already publishes') == 1


def test_a_publisher_that_was_there_first_never_meets_our_transform_until_it_falls_silent(attitude):
    rig = attitude()
    rival = rig.graph.publisher(TFMessage, '/tf')
    with rig.streaming():
        with rig.every(0.1, lambda: rival.publish(transform('map', '/imu_link'))):
            rig.wait_for_log('already publishes map -> imu_link')
            rig.status(has_transform('none'))
        assert edges(rig.transforms()) == {('map', '/imu_link')}
        rig.graph.wait_until(lambda: ('odom', 'imu_link') in edges(rig.transforms()[-1:]), 'our transform')


def test_busy_tf_is_heard_only_in_spells_and_a_rival_in_it_is_still_found(attitude):
    rig = attitude(record_tf=False)
    robot = rig.graph.node.create_publisher(TFMessage, '/tf', 100)
    traffic = [serialize_message(transform('base', f'wheel_{index}')) for index in range(20)]
    subscribed = []

    def flood():
        subscribed.append(robot.get_subscription_count())
        for data in traffic:
            robot.publish(data)

    with rig.streaming(), rig.every(0.01, flood):
        rig.graph.wait_until(lambda: 1 in subscribed and subscribed[-1] == 0, 'the end of the first look')
        assert rig.status()['transform'] == 'odom -> imu_link'
        subscribed.clear()
        traffic.append(serialize_message(transform('odom', 'imu_link')))
        rig.wait_for_log('already publishes odom -> imu_link')
    assert np.mean(subscribed) < 0.5


def test_alone_on_tf_we_do_not_listen_and_the_rate_and_switch_are_live(attitude):
    rig = attitude(tf_rate=10, reverse_tf=True, fixed_frame='world')
    outputs = rig.send(samples(200, gyro=(0, 0, 0.5)))
    links = rig.transforms(20)
    assert edges(links) == {('imu_link', 'world')}
    assert [stamp_of(link) for link in links] == [stamp_of(out) for out in outputs[::10]]
    np.testing.assert_allclose(wxyz(links[-1].transform.rotation), qconjugate(wxyz(outputs[-10].orientation)))
    assert rig.graph.node.count_subscribers('/tf') == 1

    assert rig.set('publish_tf', False).successful
    rig.send(samples(100, START + 2))
    assert rig.set('publish_tf', True).successful
    (last,) = rig.send([imu(START + 3)])
    assert [stamp_of(link) for link in rig.transforms(21)[20:]] == [stamp_of(last)]


def test_a_reversed_transform_never_closes_a_loop_even_when_switched_on_late(attitude):
    rig = attitude(reverse_tf=True, publish_tf=False)
    publish_static(rig, 'base_link', 'imu_link')
    rival = rig.graph.publisher(TFMessage, '/tf')
    with rig.streaming(), rig.every(0.05, lambda: rival.publish(transform('odom', 'base_link'))):
        rig.collect(0, 120)
        assert rig.set('publish_tf', True).successful
        rig.wait_for_log('no loop')
        rig.status(has_transform('none'))
    assert edges(rig.transforms()) == {('odom', 'base_link')}


def test_frames_that_allow_no_transform_are_explained_and_data_flows(attitude):
    cases = {
        'rigidly joined': ('base_link', 'imu_link'),
        'the IMU frame itself': ('imu_link', 'imu_link'),
        'empty frame_id': ('odom', ''),
    }
    rigs = {}
    for index, (cause, (fixed_frame, frame)) in enumerate(cases.items()):
        rig = rigs[cause] = attitude(namespace=f'/case_{index}', fixed_frame=fixed_frame)
        publish_static(rig, 'base_link', 'imu_link')
        rig.send(samples(10, frame=frame))
    for cause, rig in rigs.items():
        rig.wait_for_log(cause)
    rig.wait_for_log('has stopped')  # By then the last node would have sent what it held.
    assert not next(iter(rigs.values())).transforms()
