"""Chooses the published heading: a true one if there is any, or else the compass's, or else the gyro's."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.compass import Compass
from imu_attitude.filters.adaptive.drift import Drift
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.smoothing import Heading
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.true_heading import TrueHeading
from imu_attitude.filters.adaptive.velocity_aid import VelocityAid
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE

STARTING = 3.0  # s, in which the heading may jump.
UNKNOWN = UNKNOWN_VARIANCE
OUTAGE = 3.0  # s without a heading, after which the next best source takes over.
# A compass's deviation from the true heading varies with place and heading by these rad, for these seconds.
DEVIATION = 0.035
DEVIATION_TIME = 10.0


class Steering:
    def __init__(self, strapdown: Strapdown, bias: GyroBias, velocity: VelocityAid, heading: Heading) -> None:
        self.strapdown = strapdown
        self.bias = bias
        self.velocity = velocity
        self.heading = heading
        self.compass = Compass(strapdown, bias)
        self.drift = Drift(strapdown, bias)
        self.truth = TrueHeading(strapdown, bias)
        self.is_awaited = False  # Whether a true heading is to come, so that the gyro's own is none.
        self.missed_variance = 0.0  # rad², of the turns about up that the gyro did not see.
        self.compass_variance = 0.0
        self.deviation = 0.0  # rad from the true heading to the compass's, as seen over these seconds.
        self.deviation_seconds = 0.0

    def has_north(self) -> bool:
        return self.compass.has_north or self.truth.is_known

    def lose(self, variance: float) -> None:
        """The gyro has missed a turn with this variance, in rad²."""
        self.missed_variance += variance
        self.compass_variance += variance
        self.compass.lose_heading(variance)
        self.truth.lose(variance)
        self.velocity.lose_heading(variance)

    def start_compass(self, age: float) -> bool:
        """Take north from the fields so far. Gives whether the heading has jumped there."""
        self.compass.start()
        self.compass_variance = self.compass.model.heading_variance() if age < STARTING else UNKNOWN
        if self.truth.is_known or age >= STARTING or not self.compass.has_north:
            return False
        self.heading.snap(self.compass.model.heading())
        return True

    def update(
        self, age: float, seconds: float, gyro_density: float, at_rest: bool, false_turn: float
    ) -> None:
        """Take a corrected interval, and the part of its turn that is owed to a doubtful calibration."""
        heading, model = self.heading, self.compass.model
        has_moved_on = self.compass.has_north and self.compass.update(seconds, gyro_density, at_rest)
        if has_moved_on:
            self.compass_variance = model.heading_variance()
        if self.is_awaited:
            self.find_truth(age, seconds, gyro_density)
        if self.truth.is_known:
            self.follow_truth()
        elif has_moved_on:
            if age < STARTING:
                heading.snap(model.heading())
            heading.aim(model.heading(), -model.drift())
        elif not self.compass.has_north:
            if at_rest and self.bias.learning:
                false_turn = self.drift.take_back()
            heading.aim(heading.target - false_turn, 0.0)
            if age < STARTING:
                heading.snap(heading.target)

    def find_truth(self, age: float, seconds: float, gyro_density: float) -> None:
        truth, north, kalman = self.truth, self.velocity.north, self.strapdown.kalman
        if truth.is_known:
            truth.propagate(age, gyro_density)
        is_told = age - truth.accepted_at < OUTAGE
        has_compass = (
            self.compass.has_north and not self.compass.disturbed and self.compass.silent_seconds < OUTAGE
        )
        is_measured = north.is_aligned and self.velocity.is_fresh()
        if is_measured and not is_told:
            truth.adopt(age, kalman.value[north.angle], north.variance())
        if has_compass and truth.is_known:
            self.use_compass(seconds, is_told or is_measured)

    def use_compass(self, seconds: float, has_truth: bool) -> None:
        """Learn its deviation while the true heading is measured, and steer by it while that is not."""
        angle = self.compass.model.heading() - self.deviation
        if has_truth or self.deviation_seconds == 0.0:
            self.deviation_seconds = min(self.deviation_seconds + seconds, DEVIATION_TIME)
            error = algebra.wrap(angle - self.truth.angle())
            self.deviation = averages.follow(
                self.deviation, self.deviation + error, seconds, self.deviation_seconds
            )
        else:
            lasting = self.compass_variance + DEVIATION * DEVIATION
            self.truth.lean_on(angle, self.compass.model.drift(), lasting, min(1.0, seconds / DEVIATION_TIME))

    def follow_truth(self) -> None:
        if self.truth.has_snapped:
            self.truth.has_snapped = False
            self.heading.snap(self.truth.angle())
        self.heading.aim(self.truth.angle(), self.truth.rate())

    def find_drift(self, out: list[float]) -> None:
        """The bias about up that the heading's source has shown, beyond the main filter's."""
        drift = self.truth.drift() if self.truth.is_known else self.compass.model.drift()
        for i in range(3):
            up = self.truth.remaining.up[i] if self.truth.is_known else self.compass.remaining.up[i]
            out[i] = drift * up if self.bias.learning else 0.0

    def variance(self, extra: float, tilt: float) -> float:
        """rad². `extra` is that of the output's timing and smoothing; `tilt` the most about a level axis."""
        left = self.heading.error()
        if self.truth.is_known:
            variance = self.truth.variance() + extra
        elif self.compass.has_north:
            variance = self.compass_variance + extra
        else:  # Never the smallest of the three.
            variance = self.unaided_variance() + tilt
        return min(UNKNOWN, variance + left * left)

    def unaided_variance(self) -> float:
        return UNKNOWN if self.is_awaited else self.drift.total_variance() + self.missed_variance
