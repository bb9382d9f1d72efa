"""The rhythm of a stream's stamps, and an even time step for stamps that jitter or come in bunches."""

from imu_attitude.pipeline.steady_rate import SteadyRate

# A step under this share of the period is too short to be a real sampling interval,
SHORT_STEP = 0.1
# unless such steps add up to this share of the long one before them. Then they are no bunch, but a new rate.
LONGEST_BUNCH = 0.25
# Stamps count as bunched once this share of the steps is short, and until it falls to half of that.
BUNCHED_SHARE = 0.3
SHARE_WEIGHT = 1.0 / 32.0  # That share is a mean over about 32 samples.
MEMORY = 0.98  # The period is a mean over about 50 advances of the stamp.
# While bunched, each step pays this share of the difference between stamp time and integrated time.
CATCH_UP = 0.05
FORGETTING = 0.003  # The longest step is forgotten over some 300 advances.
SAME_STEP = 1e-3  # A share of the period.
TINY = 1e-30  # In place of 0, which a mean would approach through slow denormal numbers.
# A hole is a step of this many usual advances, and of at least these seconds: a busy driver jitters by less.
HOLE_FACTOR = 4.0
SHORTEST_HOLE = 0.03


class Cadence:
    """Real steps, however uneven, pass unchanged. Jittered or bunched ones are evened out.

    What has been handed out never differs from the stamps by more than their longest recent step.
    """

    def __init__(self) -> None:
        self.steady = SteadyRate()
        self.period = 0.0  # Seconds a sample; 0 until known.
        self.advance = 0.0  # Seconds that the stamp moves when it moves: the period, or a whole bunch.
        self.bunched = False
        self.is_settled = False  # Whether a step of one period would teach nothing.
        self.short_share = 0.0
        self.owed = 0.0  # Stamp time not yet handed out.
        self.backlog = 0.0  # Seconds of a pause that were not integrated, while its samples may yet come.
        self.total_seconds = 0.0
        self.total_samples = 0.0
        self.total_advances = 0.0
        self.total_bunches = 0.0  # Those of the advances that had short steps.
        self.longest = 0.0
        self.long_step = 0.0  # The last, and the short ones since.
        self.bunch_seconds = 0.0
        self.bunch_samples = 0.0

    def is_hole(self, step: float) -> bool:
        known = self.total_advances > 3.0 and self.total_seconds > SHORTEST_HOLE
        usual = max(self.advance, self.bunch_samples * self.period)
        return known and step > SHORTEST_HOLE and step > HOLE_FACTOR * usual

    def bridge(self, hole: float) -> float:
        """The seconds that the sample after a hole covers."""
        self.learn_from_hole()
        self.long_step = hole
        dt = max(0.0, self.owed + hole)
        self.owed += hole - dt
        self.steady.lead = 0.0
        return dt

    def settle(self, step: float, spent: float) -> float:
        """The seconds that a sample covers whose stamp moved `step`, of which `spent` have been guessed."""
        self.is_settled = False
        self.owed -= spent
        return self.bridge(step)

    def skip(self, pause: float) -> float:
        """The seconds that the sample after a pause too long to bridge covers."""
        self.is_settled = False
        self.long_step = pause
        self.backlog = pause - self.period
        return self.period

    def spread(self, step: float) -> float:
        """The seconds that a sample covers, given that its stamp moved `step` seconds forward."""
        if abs(step - self.period) < self.tolerance():
            return step
        if self.backlog > 0.0 and step <= SHORT_STEP * self.period and not self.bunched:
            self.backlog -= self.period - step  # A driver that stalled sends what it has held back.
            return self.period
        self.backlog = 0.0
        self.learn(step)
        self.owed += step
        self.steady.follow(step)
        dt = self.owed
        if self.steady.is_jitter:
            dt -= self.steady.lead
        elif self.bunched:
            dt = min(self.period + CATCH_UP * (self.owed - self.period), self.owed + self.allowed_lead())
        dt = max(0.0, self.owed - self.longest, min(dt, self.owed + self.longest))
        self.owed -= dt
        self.is_settled = self.owed == 0.0 and self.short_share < SAME_STEP and self.total_advances > 10.0
        return dt

    def allowed_lead(self) -> float:
        """Seconds by which a bunch may run ahead of its stamps, since a long step is due to pay for that.

        Even steps are ahead for half of each bunch. Once that step is overdue, the lead is given back.
        """
        overdue = max(0.0, self.bunch_samples * self.period - max(self.long_step, self.advance))
        return max(0.0, 0.5 * self.advance - overdue)

    def tolerance(self) -> float:
        """A step within these seconds of the period teaches nothing."""
        return SAME_STEP * self.period if self.is_settled else 0.0

    def learn(self, step: float) -> None:
        self.is_settled = False
        short_step = step <= SHORT_STEP * self.period
        self.short_share += SHARE_WEIGHT * ((1.0 if short_step else TINY) - self.short_share)
        self.bunch_seconds += step
        self.bunch_samples += 1.0
        if not short_step:
            if self.total_seconds < SHORT_STEP * step:  # All the steps so far lay within one bunch.
                self.total_advances = 0.0
            self.long_step = step
            self.longest = max(step, self.longest + (self.advance - self.longest) * FORGETTING)
            self.close_bunch(MEMORY, 1.0)
        elif self.bunch_seconds > LONGEST_BUNCH * max(self.long_step, self.advance):
            self.short_share = TINY
            self.longest = 0.0
            self.close_bunch(0.0, self.bunch_samples)
        least = 0.5 * BUNCHED_SHARE if self.bunched else BUNCHED_SHARE
        # One long step does not show a rhythm, and must not set the pace.
        self.bunched = self.short_share > least and self.total_bunches > 1.0

    def close_bunch(self, memory: float, advances: float) -> None:
        self.total_seconds = memory * self.total_seconds + self.bunch_seconds
        self.total_samples = memory * self.total_samples + self.bunch_samples
        self.total_advances = memory * self.total_advances + advances
        self.total_bunches = memory * self.total_bunches + (1.0 if self.bunch_samples > advances else TINY)
        self.period = self.total_seconds / self.total_samples
        self.advance = self.total_seconds / self.total_advances
        self.bunch_seconds = 0.0
        self.bunch_samples = 0.0

    def learn_from_hole(self) -> None:
        """A hole counts as a step just too long, so that a lasting fall in rate is learnt in the end."""
        longest = self.longest
        self.learn(HOLE_FACTOR * self.advance)
        self.longest = longest
