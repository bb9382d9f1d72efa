"""Which samples get a transform. Imports nothing from ROS, so that a written bag follows the same rules."""

import math

_NEW_TIMELINE = 1_000_000_000  # ns. Stamps that run on this far behind our last are not waited for.


class TfGate:
    """Keeps stamps from going back, unless time itself has, and holds them to `tf_rate`."""

    def __init__(self) -> None:
        self._latest = self._previous = -math.inf  # Stamps: the last one admitted, and the last one seen.
        self._due = -math.inf

    def admits(self, stamp: int, arrival: int, restarted: bool, rate: float) -> bool:
        """Times are in ns. `rate` is in Hz, and 0 for no limit."""
        previous, self._previous = self._previous, stamp
        if stamp < self._latest:
            if not (restarted or previous < stamp < self._latest - _NEW_TIMELINE):
                return False
            self._due = -math.inf
        if rate and not self._is_due(stamp or arrival, 1e9 / rate):
            return False
        self._latest = stamp
        return True

    def _is_due(self, time: int, period: float) -> bool:
        if 0 < self._due - time < 2 * period:
            return False
        # Stay on the beat, so that jitter does not lower the rate; after a jump, start a new one.
        self._due = (self._due if abs(time - self._due) < period else time) + round(min(period, 2.0**62))
        return True
