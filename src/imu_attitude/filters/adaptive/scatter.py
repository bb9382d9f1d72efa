"""The white noise of an aid's readings, for when it is more than they claim."""

MEMORY = 30.0  # Readings.
WILDEST = 6.0  # Variances, for which one reading counts at the most.
# So many readings in a row under this share of the variance show that a noisy spell has ended.
QUIET_READINGS = 4.0
QUIET_SHARE = 0.1


class Scatter:
    """From the differences of successive innovations, in which the filter's own slow errors cancel."""

    def __init__(self) -> None:
        self.variance = 0.0
        self.count = 0.0
        self.quiet = 0.0

    def noise(self, claimed: float) -> float:
        return max(claimed, self.variance)

    def follow(self, difference_square: float, spread: float, claimed: float) -> None:
        """`spread` is the part of an innovation's variance that the filter's states explain."""
        noise = self.noise(claimed)
        if spread < noise or self.count > 0.0:
            self.count = min(self.count + 1.0, MEMORY)
            seen = min(max(0.0, 0.5 * difference_square - spread), WILDEST * noise)
            self.variance += (seen - self.variance) / max(self.count, 0.2 * MEMORY)
            self.quiet = self.quiet + 1.0 if seen < QUIET_SHARE * self.variance else 0.0
            if self.quiet > QUIET_READINGS:
                self.variance *= 0.5
