"""Puts an aid's readings back among the IMU's samples, in the order that a bag has. Imports nothing from ROS.

Each topic has its own queue, so a backlog loses that order. Stamps cannot restore it: they may be missing, on
another clock, or of a bag's next loop. Nor can `received_timestamp`, which on Cyclone DDS is the time of the
take, or 0. Every middleware tells when a message was sent, by its publisher's system clock. Times are in ns.
"""

import collections
from collections.abc import Iterator
from typing import NamedTuple

from imu_attitude.message_types import Message

_NOTES = 20  # Messages, of which at least one is expected to have come without delay.
_NEVER = 1 << 63
# Clocks that seem closer than this are taken to be one. A reading may wait half of it to be taken.
_LEAST_SKEW = 100_000_000


class Reading(NamedTuple):
    stamp: int
    message: Message
    sent: int  # 0 if rclpy does not tell.
    taken: int  # By our system clock.


class SenderClock:
    """`offset` takes a publisher's system clock to ours."""

    def __init__(self) -> None:
        self.offset = 0
        self._least = _NEVER
        self._notes = 0

    def note(self, sent: int, taken: int) -> None:
        """One message proves that a clock is ahead. One that is behind looks like a delay, until it lasts."""
        if not sent:
            return
        self._least = min(self._least, taken - sent)
        self.offset = min(self.offset, self._least)
        self._notes += 1
        if self._notes == _NOTES:
            self.offset, self._least, self._notes = self._least, _NEVER, 0


class LineUp:
    """One aid's readings that the pipeline has not had yet. None waits for longer than `longest_wait`."""

    def __init__(self, imu_clock: SenderClock, depth: int, longest_wait: int) -> None:
        self._imu_clock = imu_clock
        self._longest_wait = longest_wait
        self.clock = SenderClock()
        self.waiting: collections.deque[Reading] = collections.deque(maxlen=depth)

    def before(self, stamp: int, sent: int, caught_up: int) -> Iterator[Reading]:
        """Those that go before an IMU sample. `caught_up` is when the IMU's queue was last found empty."""
        while self.waiting and not self._is_after(self.waiting[0], stamp, sent, caught_up):
            yield self.waiting.popleft()

    def _is_after(self, reading: Reading, stamp: int, sent: int, caught_up: int) -> bool:
        is_stamped_later = reading.stamp > stamp
        may_have_come_later = reading.taken > caught_up
        if not (reading.sent and sent):
            return is_stamped_later and may_have_come_later
        skew = self.clock.offset - self._imu_clock.offset
        lead = reading.sent - sent + (skew if abs(skew) > _LEAST_SKEW else 0)
        # A reading that came first waits only if it has overtaken a sample that is older on both counts.
        return 0 < lead < self._longest_wait and (may_have_come_later or is_stamped_later)
