"""Readings go to the filter where a bag would have them, whatever the middleware and the clocks."""

import contextlib
import os
import signal

import numpy as np
import pytest

from imu_attitude.aids import MAG
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.inputs.line_up import LineUp, Reading, SenderClock
from imu_attitude.settings import Settings

from .rig import EAST, START, G, field, imu, stamp_of, wxyz, xyz

MS = 10**6
NOW = 1_700_000_000_000 * MS

# SIGUSR1 holds the node's own thread up until a pipe is closed. DDS goes on receiving.
STALLS = """
import pathlib, signal
signal.signal(signal.SIGUSR1, lambda *_: pathlib.Path({pipe!r}).read_bytes())
"""
# Our own queues tell no more of a message than Cyclone DDS does.
AS_ON_CYCLONE = """
import time
from imu_attitude.ros.attitude.wait import OwnWaitSet

def subscribe(*arguments, whole=OwnWaitSet.subscribe):
    queue = whole(*arguments)

    def take():
        if message := queue.take():
            message[1].update(received_timestamp=time.time_ns(), publication_sequence_number=None)
        return message

    return queue._replace(take=take)

OwnWaitSet.subscribe = subscribe
"""


@contextlib.contextmanager
def stalled(rig, pipe):
    os.kill(rig.process.pid, signal.SIGUSR1)
    with pipe.open('wb'):  # Opens once the node has opened it.
        yield


def turn(start, field_stamp):
    """1.3 s at 0.5 rad/s, with a reading on each side of a sample: more than the pipeline queues."""
    messages = []
    for seconds in start + np.arange(130) / 100:
        before, after = (
            field(field_stamp(seconds), (EAST[1] * np.sin(yaw), EAST[1] * np.cos(yaw), EAST[2]))
            for yaw in (0.5 * (seconds - START) + error for error in (0.0, 0.02))
        )
        messages += [before, imu(seconds, gyro=(0, 0, 0.5)), after]
    return messages


def offline(messages):
    places = np.arange(len(messages))
    is_sample = places % 3 == 1
    stamps = np.array([stamp_of(message) for message in messages])
    fields = np.array([xyz(messages[place].magnetic_field) for place in places[~is_sample]])
    readings = Readings(np.cumsum(is_sample)[~is_sample], stamps[~is_sample], fields)
    gyro, accel = (np.tile(vector, (is_sample.sum(), 1)) for vector in ((0, 0, 0.5), (0, 0, G)))
    batch = Batch(stamps[is_sample], gyro, accel, aids={MAG: readings})
    return Pipeline(Settings(filter='classic')).run(batch).orientation


@pytest.mark.parametrize('middleware', ['', AS_ON_CYCLONE], ids=['as it is', 'no time of receipt'])
def test_a_backlog_gives_the_offline_numbers(attitude, tmp_path, middleware):
    os.mkfifo(pipe := tmp_path / 'pipe')
    rig = attitude(prelude=STALLS.format(pipe=str(pipe)) + middleware, filter='classic', record_tf=False)
    publishers = [rig.field_input, rig.input, rig.field_input]
    backlogs = [
        turn(START, lambda seconds: seconds),
        turn(START + 1.3, lambda seconds: seconds - 1),
        turn(START + 2.6, lambda seconds: seconds + 12),
        turn(START + 3.9, lambda _seconds: 0),
        turn(START + 5.2, lambda seconds: seconds)[:195]
        + turn(START, lambda seconds: seconds)[:195],  # A loop.
    ]
    for backlog in backlogs:
        first = len(rig.outputs)
        with stalled(rig, pipe):
            for place, message in enumerate(backlog):
                publishers[place % 3].publish(message)
        rig.collect(first, 130)
    expected = offline([message for backlog in backlogs for message in backlog])
    np.testing.assert_allclose([wxyz(out.orientation) for out in rig.outputs], expected, atol=1e-12)


def line_up(aid_behind=0, imu_behind=0):
    """After a steady second, with the publishers' system clocks so far behind ours."""
    imu_clock = SenderClock()
    readings = LineUp(imu_clock, 100, 3000 * MS)
    for now in range(NOW - 1000 * MS, NOW, 50 * MS):
        imu_clock.note(now - imu_behind, now + MS)
        readings.clock.note(now - aid_behind, now + 5 * MS)
    return readings


def stamps_before(readings, stamp, sent, caught_up=NOW):
    return [reading.stamp for reading in readings.before(stamp, sent, caught_up)]


@pytest.mark.parametrize('aid_behind', [0, 700 * MS, -700 * MS, 10**9 * MS])
@pytest.mark.parametrize('imu_behind', [0, 2000 * MS, -(10**9) * MS])
def test_publishers_on_computers_with_other_clocks_are_lined_up(aid_behind, imu_behind):
    readings = line_up(aid_behind, imu_behind)
    for n in range(15):
        readings.waiting.append(Reading(n, None, NOW + (100 * n - 50) * MS - aid_behind, NOW + 1500 * MS))
    handed = [stamps_before(readings, 0, NOW + 100 * n * MS - imu_behind) for n in range(15)]
    assert handed == [[n] for n in range(15)]


def test_a_delay_is_not_taken_for_a_clock_and_a_clock_that_is_set_is_followed():
    clock = SenderClock()
    for taken in (1500, 1, *[1500] * 18):
        clock.note(NOW, NOW + taken * MS)
        assert clock.offset <= MS
    for _ in range(20):
        clock.note(NOW, NOW + 900 * MS)
    assert clock.offset == 900 * MS
    clock.note(NOW, NOW - 300 * MS)
    assert clock.offset == -300 * MS


def test_a_past_reading_that_came_first_does_not_wait_and_a_future_one_that_overtook_does():
    readings = line_up()
    for stamp in (4000 * MS, 6000 * MS):
        readings.waiting.append(Reading(stamp, None, NOW + 1000 * MS, NOW - MS))
    assert stamps_before(readings, 5000 * MS, NOW) == [4000 * MS]
    assert stamps_before(readings, 5010 * MS, NOW - 3600_000 * MS) == [6000 * MS]  # The clock was set back.


def test_without_times_of_sending_stamps_order_a_backlog_and_nothing_waits_beyond_it():
    readings = line_up()
    readings.waiting.extend(Reading(stamp, None, 0, NOW + MS) for stamp in (1, 2, 3, 10**12))
    assert stamps_before(readings, 2, 0) == [1, 2]
    assert stamps_before(readings, 3, 0, caught_up=NOW + 2 * MS) == [3, 10**12]
