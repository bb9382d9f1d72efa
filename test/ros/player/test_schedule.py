"""The player's timing, on recordings whose clocks misbehave."""

import pytest

from imu_attitude.recordings import Event
from imu_attitude.ros.player.schedule import LONGEST_PAUSE, schedule


def cues(arrivals, stamps=None, **options):
    pairs = zip(arrivals, stamps or arrivals, strict=True)
    events = [
        Event('imu', '/imu', round(a * 1e9), round(s * 1e9), 'imu_link', '', {}, True) for a, s in pairs
    ]
    return list(schedule(events, **options))


@pytest.mark.parametrize(
    ('arrivals', 'seconds'),
    [
        ([7, 7.1, 7.3], [0, 0.1, 0.3]),
        ([7, 7.2, 7.1, 7.3], [0, 0.2, 0.2, 0.3]),
        ([7, 7.1, 2, 2.1], [0, 0.1, 0.1, 0.2]),
        ([7, 2e8, 2e8 + 1], [0, LONGEST_PAUSE, LONGEST_PAUSE + 1]),
    ],
    ids=['steady', 'jitter', 'set back', 'set forward'],
)
def test_messages_keep_their_spacing(arrivals, seconds):
    assert [cue.seconds for cue in cues(arrivals)] == pytest.approx(seconds)


@pytest.mark.parametrize(
    ('stamps', 'clock'),
    [([1, 2, 3], [1, 2, 3]), ([0, 0, 0], [50, 51, 52]), ([1, 0.9, 2], [1, 1, 2]), ([9, 1, 2], [9, 1, 2])],
    ids=['simulated time', 'no stamps', 'jitter', 'restart'],
)
def test_the_clock_follows_the_stamps_where_there_are_any(stamps, clock):
    assert [cue.clock / 1e9 for cue in cues([50, 51, 52], stamps)] == clock


def test_a_duration_leaves_out_what_comes_at_its_end():
    assert len(cues([5, 6, 7, 8], duration=2)) == 2
