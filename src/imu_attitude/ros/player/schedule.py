"""When each message of a recording is played, and what /clock then reads. Imports nothing from ROS."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from imu_attitude.recordings import Event

LONGEST_PAUSE = 5.0  # s. A longer one is a stopped recorder or a clock that was set, and is cut to this.
_JITTER = 0.5  # s. A longer step back is a clock that was set, or a simulation that began anew.


class Cue(NamedTuple):
    event: Event
    seconds: float  # From the start of the recording.
    clock: int | None  # ns to publish on /clock before the event.


def schedule(events: Iterable[Event], duration: float = math.inf) -> Iterator[Cue]:
    """The events of the first `duration` seconds, spaced as they arrived.

    The clock follows the IMU's stamps and not the recorder's, which a simulator's bag has on another
    timeline: TF then has its data at the time that its users ask for. Zero stamps leave it to the recorder's.
    """
    elapsed = 0
    latest: int | None = None
    clock: int | None = None
    for event in events:
        step = 0 if latest is None else event.arrival - latest
        elapsed += min(max(step, 0), round(LONGEST_PAUSE * 1e9))
        if elapsed >= duration * 1e9:
            return
        latest = _onward(latest, event.arrival)
        if event.is_sample:
            clock = _onward(clock, event.stamp or event.arrival)
        yield Cue(event, elapsed / 1e9, clock if event.is_sample else None)


def _onward(before: int | None, now: int) -> int:
    """`now`, but for jitter: every step back of a ROS clock makes its followers drop their TF buffers."""
    return now if before is None or now < before - _JITTER * 1e9 else max(before, now)
