"""Faulty stamps and simulated time, as far as they concern ROS."""

import time

import numpy as np
import pytest
from rosgraph_msgs.msg import Clock

from imu_attitude import estimate

from .rig import BEST_EFFORT, START, G, degrees, field, imu, samples, stamp_of, wxyz


def clock(seconds):
    return Clock(clock=imu(seconds).header.stamp)


@pytest.mark.parametrize('use_sim_time', [False, True])
def test_a_looped_turn_comes_out_the_same_with_its_transforms(attitude, use_sim_time):
    rig = attitude(use_sim_time=use_sim_time)
    ticks = rig.publisher(Clock, '/clock') if use_sim_time else None
    passes = []
    for _ in range(2):
        first = len(rig.outputs)
        for index, message in enumerate(samples(250, rate=25, gyro=(0, 0, 0.3))):
            if ticks:
                ticks.publish(clock(START + index / 25))
            rig.input.publish(message)
        passes.append(rig.collect(first, 250))
    assert passes[0] == passes[1]
    assert [stamp_of(link) for link in rig.transforms(500)] == [stamp_of(out) for out in rig.outputs]


def test_zero_stamps_take_the_arrival_time_or_constant_dt(attitude):
    rig = attitude(constant_dt=0.01)
    last = rig.send([imu(0, gyro=(0, 0, 1))] * 100)[-1]
    assert degrees(last.orientation)[2] == pytest.approx(57, abs=0.6)
    assert stamp_of(last) == 0

    assert rig.set('constant_dt', 0).successful
    sent = []

    def publish():
        sent.append(time.monotonic())
        rig.input.publish(imu(0, gyro=(0, 0, 1)))

    with rig.every(0.01, publish):
        rig.graph.wait_until(lambda: len(sent) >= 100)
    outputs = rig.collect(100, len(sent))
    turn = np.unwrap([np.radians(degrees(out.orientation)[2]) for out in outputs])
    assert np.median(np.diff(turn)) == pytest.approx(np.median(np.diff(sent)), rel=0.3)
    assert 'WARN' in rig.wait_for_log('arrival')


def test_zero_stamps_keep_their_pace_through_a_stall(attitude):
    rig = attitude(filter='classic')
    publisher, sent = rig.input, []

    def publish():
        publisher.publish(imu(0, gyro=(0, 0, 0.5)))
        sent.append(time.monotonic())

    with rig.process.stalled(), rig.every(0.01, publish):
        rig.graph.wait_until(lambda: len(sent) >= 50)
    yaw = np.radians([degrees(out.orientation)[2] for out in rig.collect(0, len(sent))])
    assert np.median(np.diff(yaw)) == pytest.approx(0.5 * np.median(np.diff(sent)), rel=0.3)


def test_zero_stamps_in_a_simulation_take_its_time(attitude):
    rig = attitude(use_sim_time=True, filter='classic')
    ticks = rig.publisher(Clock, '/clock')
    for index in range(41):
        ticks.publish(clock(START + index / 20))
        rig.send([imu(0, gyro=(0, 0, 0.5))])
    assert degrees(rig.outputs[-1].orientation)[2] == pytest.approx(57.3, abs=3)


def test_stamps_that_step_back_are_counted_and_kept_off_tf(attitude):
    rig = attitude()
    seconds = START + np.arange(301) / 100
    seconds[25::50] -= 0.012
    outputs = rig.send([imu(stamp, gyro=(0, 0, 0.5)) for stamp in seconds])
    assert degrees(outputs[-1].orientation)[2] == pytest.approx(85.9, rel=0.01)
    expected = [stamp_of(out) for index, out in enumerate(outputs) if index % 50 != 25]
    assert [stamp_of(link) for link in rig.transforms(len(expected))] == expected
    assert rig.status(lambda values: values['samples'] == '301')['stamp faults'] == '6'


def test_a_field_with_stamps_far_off_is_reported_and_output_goes_on(attitude):
    rig = attitude()
    inputs = [item for index in range(400) for item in (field(112 + index / 100), imu(START + index / 100))]
    assert len(rig.send(inputs)) == 400
    assert '12 s' in rig.wait_for_log('Magnetometer stamps')


def test_a_fast_clock_changes_no_number_and_loses_no_sample(attitude_either_way):
    rig = attitude_either_way(use_sim_time=True, record_tf=False)
    ticks = rig.publisher(Clock, '/clock', BEST_EFFORT)
    count, tick = 600, iter(range(1500))
    t = START + np.arange(count) / 400
    gyro, accel = np.tile((0.1, 0.0, 0.4), (count, 1)), np.tile((0, 0, G), (count, 1))
    pending = [imu(*sample) for sample in zip(t, gyro, accel, strict=True)]

    def advance():
        if (index := next(tick, None)) is not None:
            ticks.publish(clock(START + index / 1000))
            if index % 5 in (0, 3):
                rig.input.publish(pending.pop(0))

    assert rig.input
    with rig.every(0.001, advance):
        outputs = rig.collect(0, count)
    expected = estimate(t, gyro, accel).orientation
    np.testing.assert_allclose([wxyz(out.orientation) for out in outputs], expected, atol=1e-9)
    assert rig.status(lambda values: values['samples'] == str(count))['dropped messages'] == '0'
