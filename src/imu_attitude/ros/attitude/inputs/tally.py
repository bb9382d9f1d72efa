"""What has come on the IMU's topic, and how well the node keeps up with it. Imports nothing from ROS."""

import time

from imu_attitude.ros.attitude.inputs.line_up import SenderClock

# ns that a sample may wait in its queue. Past the first it is filtered but not published, which saves most
# of its cost and leaves the estimate whole; past the second it is dropped.
LATE = 2_000_000_000
TOO_LATE = 3_000_000_000


class Tally:
    """The counts run from the node's start. Times are in ns of the system clock."""

    def __init__(self) -> None:
        self.received = 0  # IMU samples that could be read.
        self.dropped = 0  # Those of them that came too late to be published.
        self.accelerations = 0  # Messages on the IMU's topic that had nothing else.
        self.lost = 0  # Messages that were published and never came.
        self.malformed = 0  # On any input.
        self.last_malformed = ''
        self.frame_changes = 0
        self.late, self.too_late = LATE, TOO_LATE
        self.lag = 0  # For which the last message taken had waited, at the most.
        self.caught_up = time.time_ns()  # When the queue was last found empty.
        self.clock = SenderClock()
        self.transit = 2**62  # From the publisher's clock to ours, at the least.
        self.was_empty = True
        self.sequence = 0
        self.missed = 0  # Not yet counted as lost: a second publisher's numbers look the same.

    def note_empty(self, now: int) -> None:
        self.caught_up, self.was_empty = now, True

    def note_message(self, now: int, sent: int, sequence: int) -> None:
        """Sets `lag`. The last two are 0 if the middleware does not give them."""
        if sequence > self.sequence + 1 and self.sequence:
            self.missed += sequence - self.sequence - 1
        self.sequence = sequence
        self.lag = now - self.caught_up
        if self.was_empty or self.lag > self.late:
            self.bound_lag(now, sent)

    def bound_lag(self, now: int, sent: int) -> None:
        """Age alone would blame us for a retransmission or a clock that was set, so it only lowers `lag`."""
        if self.was_empty:
            self.clock.note(sent, now)
        self.was_empty = False
        if sent:
            self.transit = min(self.transit, now - sent)
            self.lag = min(self.lag, now - sent - self.transit)
