"""Turns header stamps, as drivers and bag players really send them, into time steps."""

from imu_attitude.pipeline import batch
from imu_attitude.pipeline.cadence import Cadence
from imu_attitude.settings import Settings

NO_STAMP = batch.NO_STAMP  # A copy that compiles to a C integer.
BACKWARD_JUMP = 0.5  # s. Jitter and clock slews are smaller; a looped bag or a restarted simulation is not.
LONGEST_HOLE = 1.0  # s. Beyond this, one rate says nothing about the turn, and the clock may have been set.
SLOWEST_STEP = 60.0  # s. Jumps shorter than this, one after another, are a slow sensor's ordinary steps.
FROZEN_SECONDS = 0.25  # A stamp that stays put for longer, and for this many samples, is no bunch.
FROZEN_REPEATS = 8
LONGEST_BUNCH = 64  # In their place, without arrival times: nothing else tells a bunch from a frozen stamp.
SETTLE_SAMPLES = 3  # Samples after which a stamp that left the timeline is no stray but a new timeline.


class SampleClock:
    """After `advance`: `dt` to integrate, `unseen` seconds of motion, and whether time began anew."""

    def __init__(self, settings: Settings) -> None:
        self.cadence = Cadence()
        self.parked_cadence = self.cadence
        self.dt = 0.0
        self.unseen = 0.0
        self.restarted = False  # Time went back: the filter must start again.
        self.resumed = False  # That was one stray stamp: the filter from before can go on.
        self.faulty = False
        self.stampless = False  # Whether this sample's stamp was of no use.

        self.started = False
        self.first = 0  # The ns at which this timeline began.
        self.latest = 0  # The furthest that it has reached.
        self.previous = 0
        self.abandoned = 0  # Where it stood before its last jump or hole.
        self.jump = 0.0  # The seconds of that one.
        self.since_jump = SETTLE_SAMPLES
        self.run_behind = 0  # Samples in a row that moved forward and were still behind `latest`.
        self.last_stamp = 0
        self.last_arrival = 0
        self.repeats = 0  # Of the present stamp; and of the one before it.
        self.earlier_repeats = 0
        self.stamp_arrival = 0  # When the present stamp first came, and the seconds handed out since.
        self.stamp_spent = 0.0

        self.missing_count = 0
        self.repeated_count = 0
        self.backward_count = 0
        self.hole_count = 0
        self.jump_count = 0
        self.restart_count = 0
        self.stray_count = 0
        self.longest_hole = 0.0
        self.last_jump = 0.0
        self.last_restart = 0.0
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.constant_dt = settings.constant_dt
        self.threshold = settings.time_jump_threshold
        self.regular_within = 0.0  # A step this near to the period would change nothing but the time.

    def advance(self, stamp: int, arrival: int) -> None:
        """Take a sample's stamp and its time of arrival (0 if unknown), both in ns."""
        step = (stamp - self.latest) * 1e-9
        if stamp != 0 and abs(step - self.cadence.period) < self.regular_within:
            self.dt = step
            self.latest = self.previous = self.last_stamp = stamp
            self.last_arrival = self.stamp_arrival = arrival
        else:
            self.advance_with_care(stamp, arrival)

    def advance_with_care(self, stamp: int, arrival: int) -> None:
        self.dt = 0.0
        self.unseen = 0.0
        self.restarted = False
        self.resumed = False
        self.faulty = False
        was_stampless = self.stampless
        self.stampless = self.is_useless(stamp, arrival)
        time = arrival if self.stampless else stamp
        if self.stampless:
            self.missing_count += 1
        first = not self.started
        if first:
            self.begin(time)
        elif self.stampless != was_stampless or (self.stampless and arrival == 0):
            self.change_source(time, arrival)
        else:
            self.follow(time)
        if self.constant_dt > 0.0 and not (first or self.restarted):
            self.dt = self.constant_dt
        self.stamp_spent = self.stamp_spent + self.dt if self.repeats else 0.0
        self.previous = time
        self.last_stamp = stamp
        self.last_arrival = arrival
        is_odd = self.stampless or self.faulty or self.constant_dt > 0.0 or self.latest != stamp
        is_past = self.since_jump == SETTLE_SAMPLES and self.repeats == 0 and self.earlier_repeats == 0
        self.regular_within = self.cadence.tolerance() if is_past and not is_odd else 0.0

    def is_useless(self, stamp: int, arrival: int) -> bool:
        if stamp == NO_STAMP:
            return True
        if not self.started or stamp != self.last_stamp:
            self.earlier_repeats = self.repeats
            self.repeats = 0
            self.stamp_arrival = arrival
            # Zero is a real time where a stream starts at it, loops back to it or counts up through it.
            loops = self.first == 0 and not self.stampless
            return stamp == 0 and self.started and self.last_stamp > 0 and not loops
        self.repeats += 1
        if self.stampless or (stamp == 0 and arrival != 0):
            return True
        frozen = max(FROZEN_SECONDS, 2.0 * self.cadence.advance, 2.0 * self.cadence.long_step)
        unusual = self.repeats >= max(
            FROZEN_REPEATS if arrival else LONGEST_BUNCH, 2 * self.earlier_repeats + 1
        )
        return unusual and self.seconds_on_stamp(arrival) > frozen

    def seconds_on_stamp(self, arrival: int) -> float:
        if arrival == 0:
            return self.repeats * self.cadence.period
        return (arrival - self.stamp_arrival) * 1e-9

    def begin(self, time: int) -> None:
        self.started = True
        self.first = time
        self.latest = time

    def change_source(self, time: int, arrival: int) -> None:
        """Go from stamps to arrival times or back. The two clocks cannot be subtracted from each other."""
        step = (time - self.last_stamp) * 1e-9
        was_frozen = not self.stampless and self.earlier_repeats > 0 and self.last_stamp != 0
        if was_frozen and 1.5 * self.cadence.period < step <= self.stamp_spent + LONGEST_HOLE:
            self.dt = self.cadence.settle(step, self.stamp_spent)  # It was a long bunch after all.
        elif self.stampless and self.repeats:
            self.dt = min(max(0.0, self.seconds_on_stamp(arrival) - self.stamp_spent), LONGEST_HOLE)
        else:
            self.dt = self.cadence.period
        if self.first == 0 and self.cadence.period == 0.0:
            self.first = time
        self.latest = time
        self.since_jump = SETTLE_SAMPLES

    def follow(self, time: int) -> None:
        step = (time - self.latest) * 1e-9
        longest = max(LONGEST_HOLE, 5.0 * self.cadence.advance)
        if 0.0 < step <= longest:
            self.step_forward(time, step)
        elif self.since_jump < SETTLE_SAMPLES and 0.0 <= (time - self.abandoned) * 1e-9 <= longest:
            self.return_from_stray(time, longest)
        elif step > 0.0:
            self.jump_forward(time, step)
        elif self.is_new_timeline(time, -step):
            self.restart(time, step)
        else:
            self.lag_behind(time)

    def step_forward(self, time: int, step: float) -> None:
        self.run_behind = 0
        if not self.cadence.is_hole(step):
            self.dt = self.cadence.spread(step)
            self.latest = time
            self.since_jump = min(self.since_jump + 1, SETTLE_SAMPLES)
            return
        self.unseen = step - self.cadence.period
        self.dt = self.cadence.bridge(step)
        self.hole_count += 1
        self.longest_hole = max(self.longest_hole, step)
        self.leave_timeline(time, step)

    def jump_forward(self, time: int, step: float) -> None:
        if self.cadence.period == 0.0 and self.jump > 0.0 and step < SLOWEST_STEP:
            self.dt = self.cadence.spread(step)
            self.latest = time
            return
        self.unseen = step
        if step < SLOWEST_STEP and self.since_jump == 0 and self.cadence.period > 0.0:
            self.cadence.learn_from_hole()
        self.dt = self.cadence.skip(step)
        self.jump_count += 1
        self.last_jump = step
        self.leave_timeline(time, step)

    def is_new_timeline(self, time: int, back: float) -> bool:
        if self.threshold > 0.0:
            return back > self.threshold
        loops = time == self.first and back > 10.0 * self.cadence.advance > 0.0
        return loops or back > max(BACKWARD_JUMP, 2.0 * self.cadence.advance)

    def restart(self, time: int, step: float) -> None:
        self.restarted = True
        self.restart_count += 1
        self.last_restart = -step
        self.parked_cadence = self.cadence
        self.cadence = Cadence()
        self.leave_timeline(time, step)
        self.begin(time)

    def leave_timeline(self, time: int, step: float) -> None:
        self.faulty = True
        self.abandoned = self.latest
        self.latest = time
        self.jump = step
        self.since_jump = 0
        self.run_behind = 0

    def return_from_stray(self, time: int, longest: float) -> None:
        """The stamps are back where they were just before the last jump or hole."""
        if 0.0 < self.jump <= longest:  # That hole has been integrated, so these samples' time is spent.
            self.run_behind = 0
            self.lag_behind(time)
            return
        if self.jump < 0.0:
            self.resumed = True
            self.restart_count -= 1
            self.cadence = self.parked_cadence
            self.dt = (time - self.abandoned) * 1e-9
        else:
            self.jump_count -= 1
            self.dt = self.cadence.period
        self.faulty = True
        self.stray_count += 1
        self.latest = time
        self.since_jump = SETTLE_SAMPLES

    def lag_behind(self, time: int) -> None:
        """A stamp at or a little before the latest: repeated, jittered, or on a clock that was set back."""
        self.dt = self.cadence.spread(0.0)
        if self.stampless:
            return
        if time == self.previous:
            self.repeated_count += 1
        elif time < self.previous:
            self.faulty = True
            self.backward_count += 1
            self.run_behind = 0
        else:
            self.run_behind += 1
            if self.run_behind >= SETTLE_SAMPLES and not self.cadence.bunched:
                self.dt += (SETTLE_SAMPLES + 1) * self.cadence.period
                self.latest = time
                self.run_behind = 0
