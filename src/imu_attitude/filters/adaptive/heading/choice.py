"""Chooses the published heading: a true one if there is any, or else the compass's, or else the gyro's."""

import math

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive.heading.compass import Compass
from imu_attitude.filters.adaptive.heading.deviation import Deviation
from imu_attitude.filters.adaptive.heading.gyro_heading import GyroHeading
from imu_attitude.filters.adaptive.heading.heading_filter import HeadingFilter
from imu_attitude.filters.adaptive.heading.true_heading import TrueHeading
from imu_attitude.filters.adaptive.output.slew import HeadingSlew
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.velocity import Velocity
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.filters.status import Status

UNKNOWN = UNKNOWN_VARIANCE


class HeadingChoice:
    """It steers `slew`, the turn about up from the filter's frame to the published one."""

    def __init__(
        self, parameters: Parameters, gyro: GyroHeading, velocity: Velocity, slew: HeadingSlew
    ) -> None:
        self.tuning = parameters.heading
        self.jump_time = parameters.output.heading_jump_time
        self.gyro = gyro
        self.bias = self.gyro.bias
        self.velocity = velocity
        self.slew = slew
        self.yaw_rate = self.gyro.yaw_rate
        self.compass = Compass(parameters, self.bias)
        self.filter = HeadingFilter(parameters, self.bias)
        self.true_heading = TrueHeading(parameters, self.filter)
        self.awaits_truth = False  # Whether a true heading is to come, so that the gyro's own is none.
        self.compass_variance = 0.0  # rad², of the compass's heading.
        self.deviation = Deviation(parameters)
        self.compass_share = 0.0  # Its weight in a true heading.
        self.disagreement = 0.0  # rad between the heading's north and the velocity's, once that has lasted.
        self.disagreeing_seconds = 0.0

    def has_north(self) -> bool:
        return self.compass.has_north() or self.filter.is_known

    def may_jump(self, now: float) -> bool:
        return now < self.jump_time

    def is_told(self, now: float) -> bool:
        """Whether a heading has been accepted of late."""
        return now - self.true_heading.accepted_time < self.tuning.outage_time

    def compass_status(self, now: float) -> Status:
        """A compass that is outranked goes on learning the field, but does not correct the heading."""
        is_outranked = self.is_told(now) or (self.velocity.shows_heading() and self.compass_share < 0.5)
        return status.STANDBY if self.compass.is_fusing() and is_outranked else self.compass.status

    def add_missed_turn(self, variance: float) -> None:
        """The gyro has missed a turn about up with this variance, in rad²."""
        self.compass_variance += variance
        self.gyro.add_missed_turn(variance)
        self.compass.add_missed_turn(variance)
        self.filter.add_missed_turn(variance)
        self.velocity.north.add_noise(variance)

    def start_compass(self, now: float) -> None:
        """Take north from the fields so far."""
        self.compass.start()
        self.compass_variance = self.compass.filter.heading_variance() if self.may_jump(now) else UNKNOWN
        if self.may_jump(now) and self.compass.has_north() and not self.filter.is_known:
            self.slew.jump(self.compass.filter.heading())

    def reset_compass(self) -> None:
        """If the compass led, the gyro goes on from the heading that is published now."""
        if self.compass.has_north() and not self.filter.is_known:
            self.gyro.reset(self.compass_variance + self.slew.backlog() * self.slew.backlog())
            self.slew.jump(self.slew.angle)
        self.compass.reset()
        self.deviation.reset()

    def resume(self, now: float, angle: float, variance: float, is_true: bool) -> None:
        """Go on from the angle of parts that have been replaced."""
        self.slew.jump(angle)
        self.gyro.reset(variance)
        if is_true:
            self.filter.seed(now, angle, variance)

    def update(
        self, now: float, seconds: float, gyro_psd: float, at_rest: bool, doubtful_turn: float
    ) -> None:
        """Take a corrected interval, and the part of its turn that is owed to a doubtful calibration."""
        compass, slew = self.compass, self.slew
        has_moved_on = compass.has_north() and compass.update(seconds, gyro_psd, at_rest)
        if has_moved_on:
            self.compass_variance = compass.heading_variance()
        if self.awaits_truth:
            self.update_filter(now, seconds, gyro_psd)
        if self.filter.is_known:
            self.steer_by_filter()
        elif has_moved_on:
            if self.may_jump(now):
                slew.jump(compass.filter.heading())
            slew.aim(compass.filter.heading(), -compass.filter.drift())
        elif not compass.has_north():
            if at_rest and self.bias.is_learning:
                slew.aim(
                    slew.target - self.gyro.take_back() - self.gyro.drift_turn, -self.gyro.rate_at_rest()
                )
            else:
                slew.aim(slew.target - doubtful_turn - self.gyro.drift_turn, -self.gyro.drift())
            if self.may_jump(now):
                slew.jump(slew.target)

    def update_filter(self, now: float, seconds: float, gyro_psd: float) -> None:
        """Without a heading, the filter takes the velocity's angle, or else the compass's."""
        is_told, is_measured = self.is_told(now), self.velocity.shows_heading()
        if self.filter.is_known:
            self.filter.propagate(now, gyro_psd)
        if self.velocity.was_never_right and self.true_heading.accepted == 0:
            self.filter.is_known = False
        self.velocity.was_never_right = False
        if not self.filter.is_known:
            self.deviation.reset()
        self.compare_aids(seconds, self.norths_apart() if is_told and is_measured else 0.0)
        has_compass = self.compass.is_fusing() and self.compass.silent_seconds < self.tuning.outage_time
        self.compass_share = 0.0
        if is_measured and not is_told:
            self.filter.seed(now, self.velocity.north.angle(), self.velocity.north.variance())
        if has_compass and self.filter.is_known:
            apart = self.compass.filter.heading() - self.filter.angle()
            self.deviation.learn(apart, self.filter.variance(), seconds, is_told, is_measured)
            if not is_told:
                self.follow_compass(seconds, is_measured)

    def norths_apart(self) -> float:
        """rad between the heading's north and the velocity's, or 0 if their errors explain that."""
        tuning, north = self.tuning, self.velocity.north
        apart = abs(algebra.wrap(self.filter.angle() - north.angle()))
        stddev = math.sqrt(north.variance() + self.filter.variance())
        return apart if apart > tuning.least_disagreement + tuning.disagreement_sigmas * stddev else 0.0

    def compare_aids(self, seconds: float, apart: float) -> None:
        """Both may agree with the IMU and still have another north. Nothing says which one is right."""
        tuning, change = self.tuning, seconds if apart > 0.0 else -seconds
        self.disagreeing_seconds = max(0.0, min(self.disagreeing_seconds + change, tuning.disagreement_time))
        if self.disagreeing_seconds == tuning.disagreement_time:
            self.disagreement = apart
        elif self.disagreeing_seconds == 0.0:
            self.disagreement = 0.0

    def follow_compass(self, seconds: float, is_measured: bool) -> None:
        """Beside a velocity, each counts by its uncertainty. On a long straight the compass then leads.

        The weights are squared, since a large uncertainty is also a rough guess.
        """
        compass, own = self.compass.filter, self.filter.variance()
        variance = self.compass_variance + self.deviation.variance
        self.compass_share = own * own / (own * own + variance * variance) if is_measured else 1.0
        step = self.compass_share * algebra.wrap(
            compass.heading() - self.deviation.angle - self.filter.angle()
        )
        share = self.compass_share if is_measured else min(1.0, seconds / self.deviation.tuning.memory)
        self.filter.follow_compass(
            self.filter.angle() + step, self.compass_share * compass.drift(), variance, share
        )

    def steer_by_filter(self) -> None:
        if self.filter.is_new:
            self.filter.is_new = False
            self.slew.jump(self.filter.angle())
        self.slew.aim(self.filter.angle(), self.filter.rate())

    def find_remaining_bias(self, out: list[float]) -> None:
        """The gyro's bias about up that the heading's source has shown, beyond the main filter's."""
        if not self.has_north():
            for i in range(3):
                out[i] = self.gyro.drift() * self.bias.strapdown.up[i]
            return
        remaining = self.filter.remaining if self.filter.is_known else self.compass.remaining
        drift = self.filter.drift() if self.filter.is_known else self.compass.filter.drift()
        for i in range(3):
            out[i] = drift * remaining.up[i] if self.bias.is_learning else 0.0

    def variance(self) -> float:
        """rad², of the heading that `slew` aims at."""
        if self.filter.is_known:
            return min(self.filter.variance() + 0.5 * self.disagreement * self.disagreement, UNKNOWN)
        return self.compass_variance if self.compass.has_north() else self.unaided_variance()

    def unaided_variance(self) -> float:
        return UNKNOWN if self.awaits_truth else self.gyro.variance()

    def check(self) -> bool:
        """Whether the Kalman filters that are running are sound."""
        if self.compass.has_north() and not self.compass.kalman.check():
            return False
        if self.gyro.warm_up.is_fusing() and not self.gyro.warm_up.kalman.check():
            return False
        if self.yaw_rate.is_heard() and not self.yaw_rate.kalman.check():
            return False
        return not self.filter.is_known or self.filter.kalman.check()
