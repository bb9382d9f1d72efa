"""Which samples get a transform. Imports nothing from ROS, so that a written bag follows the same rules."""

NEW_TIMELINE = 1_000_000_000  # ns. Stamps that run on this far behind our last are not waited for.
NEVER = -(2**62)  # Before any stamp.
LONGEST_PERIOD = 1e18  # ns. A stamp plus this still fits 64 bits.


class TfGate:
    """Keeps stamps from going back, unless time itself has, and holds them to `tf_rate`."""

    def __init__(self) -> None:
        self.latest = self.previous = NEVER  # Stamps: the last one admitted, and the last one seen.
        self.due = NEVER

    def admits(self, stamp: int, arrival: int, restarted: bool, rate: float) -> bool:
        """Times are in ns. `rate` is in Hz, and 0 for no limit."""
        previous, self.previous = self.previous, stamp
        if stamp < self.latest:
            if not (restarted or previous < stamp < self.latest - NEW_TIMELINE):
                return False
            self.due = NEVER
        if rate and not self.is_due(stamp or arrival, int(min(1e9 / rate, LONGEST_PERIOD) + 0.5)):
            return False
        self.latest = stamp
        return True

    def is_due(self, time: int, period: int) -> bool:
        early = self.due - time
        if 0 < early < 2 * period:
            return False
        # Stay on the beat, so that jitter does not lower the rate; after a jump, start a new one.
        self.due = (self.due if -period < early < period else time) + period
        return True
