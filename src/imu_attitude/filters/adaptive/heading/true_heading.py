"""A heading from a receiver, SLAM or motion capture, each reading against the moment of its stamp."""

import math
from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.trail import Trail
from imu_attitude.filters.adaptive.cross_checks.heading import HeadingCheck
from imu_attitude.filters.adaptive.cross_checks.repeats import Repeats
from imu_attitude.filters.adaptive.heading import heading_states
from imu_attitude.filters.adaptive.heading.heading_filter import HeadingFilter
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.reading_noise import ReadingNoise
from imu_attitude.filters.adaptive.sources.source import Source

NEVER = -1e9  # s: the time of what has not happened.
LEAST_SQUARE = 1e-6  # Of the nose's horizontal part. A nose that points up has no heading.
NOSE_X, NOSE_Y, YAW_RATE = 0, 1, 2  # The numbers of the trail. The first two are in the gyro's frame.


class TrueHeading(Source):
    """`track` each sample once it `is_heard`, and `fuse` each reading."""

    def __init__(self, parameters: Parameters, heading_filter: HeadingFilter) -> None:
        super().__init__(heading_filter.kalman)
        self.tuning = parameters.true_heading
        self.filter = heading_filter
        self.strapdown = self.filter.strapdown
        self.noise = ReadingNoise(parameters, self.tuning.least_noise)
        self.repeats = Repeats(parameters)
        self.check = HeadingCheck(parameters)
        self.top = [0.0, 0.0, 1.0]  # The vehicle's z axis, in the sensor's frame.
        self.trail = Trail()
        self.taken_time = NEVER  # That of the newest reading.
        self.accepted = 0  # Readings, and the time of the last.
        self.accepted_time = NEVER
        self.last_innovation = 0.0
        self.mean_innovation = 0.0  # In standard deviations.
        self.wild_run = 0  # Wild readings in a row that agree with each other, and the time of the first.
        self.wild_since = 0.0

    def reset(self) -> None:
        """Forget where the nose has pointed, as for a new mounting."""
        self.trail.clear()

    def mount(self, rotation: Sequence[float]) -> None:
        nose = quaternion.rotate_frame(rotation, (1.0, 0.0, 0.0)).tolist()
        self.top = quaternion.rotate_frame(rotation, (0.0, 0.0, 1.0)).tolist()
        if nose != self.filter.nose:
            self.filter.nose = nose
            self.reset()

    def is_heard(self) -> bool:
        return self.status is not status.ABSENT

    def track(self, now: float) -> None:
        strapdown = self.strapdown
        entry = [0.0, 0.0, 0.0]
        entry[NOSE_X] = algebra.dot(strapdown.rotation[0], self.filter.nose)
        entry[NOSE_Y] = algebra.dot(strapdown.rotation[1], self.filter.nose)
        entry[YAW_RATE] = algebra.dot(strapdown.rate, strapdown.up)
        self.trail.add(now, entry)

    def azimuth_at(self, time: float) -> float:
        entry = [0.0, 0.0, 0.0]
        self.trail.read(time, entry)
        lead = max(0.0, time - self.trail.times[self.trail.newest])
        return math.atan2(entry[NOSE_Y], entry[NOSE_X]) + lead * entry[YAW_RATE]

    def yaw_rate_at(self, time: float) -> float:
        """The mean over a short time around it, since one sample's is noisy."""
        span = self.tuning.rate_span
        return algebra.wrap(self.azimuth_at(time + 0.5 * span) - self.azimuth_at(time - 0.5 * span)) / span

    def variance_at(self, time: float, claimed: float) -> float:
        """Of a reading that claims this variance."""
        entry = [0.0, 0.0, 0.0]
        self.trail.read(time, entry)
        timing = self.tuning.timing_error * entry[YAW_RATE]
        square = entry[NOSE_X] * entry[NOSE_X] + entry[NOSE_Y] * entry[NOSE_Y]
        return (self.noise.variance(claimed) + timing * timing) / max(LEAST_SQUARE, square)

    def model(self, heading: float, claimed: float, time: float, out: Measurement) -> None:
        """The vehicle's ENU yaw, stamped `time`."""
        time -= self.kalman.nominal[heading_states.LAG]
        azimuth = self.azimuth_at(time)
        seconds, turn = time - self.filter.time, algebra.wrap(azimuth - self.filter.azimuth)
        angle = self.filter.angle() + self.filter.change(seconds, turn)
        out.clear()
        out.begin_residual(algebra.wrap(heading - azimuth - angle), self.variance_at(time, claimed))
        out.add(heading_states.ANGLE, 1.0)
        out.add(heading_states.DRIFT, -seconds)
        out.add(heading_states.SCALE, -turn)
        yaw_rate = self.yaw_rate_at(time)
        out.add(heading_states.LAG, -yaw_rate - self.filter.change(1.0, yaw_rate))

    def fuse(self, heading: float, claimed: float, tilt: float, time: float, now: float) -> bool:
        """Take a heading as it was at `time`, and the variance that it claims. False if it is wild."""
        if not self.is_heard():
            self.status = status.STARTING
            self.track(now)
        if 0.0 <= time - self.taken_time < self.tuning.shortest_step or not self.trail.reaches(time):
            return True
        self.taken_time = time
        self.check_tilt(tilt, time, now)
        if not self.passes_check(heading, claimed, time):
            return True
        if not self.filter.is_known:
            drift_variance = self.filter.remaining.variance() * (now - time) * (now - time)
            self.filter.seed(
                now, heading - self.azimuth_at(time), self.variance_at(time, claimed) + drift_variance
            )
        elif not self.update_filter(heading, claimed, time):
            self.status = status.REJECTED
            return False
        self.status = status.FUSING
        self.accepted += 1
        self.accepted_time = time
        self.wild_run = 0
        return True

    def check_tilt(self, tilt: float, time: float, now: float) -> None:
        """The reading may be late, so a vehicle that is tilting is allowed more."""
        if math.isnan(tilt):
            return
        strapdown, tuning = self.strapdown, self.check.tuning
        own = math.acos(max(-1.0, min(1.0, algebra.dot(strapdown.rotation[2], self.top))))
        about_up = algebra.dot(strapdown.rate, strapdown.rotation[2])
        tilt_rate = math.sqrt(max(0.0, algebra.dot(strapdown.rate, strapdown.rate) - about_up * about_up))
        allowed = tuning.sigmas * math.sqrt(strapdown.tilt_variance) + tilt_rate * (now - time + tuning.delay)
        self.check.take_tilt(abs(tilt - own), allowed, time)

    def passes_check(self, heading: float, claimed: float, time: float) -> bool:
        """Compare a reading with the gyro. If that shows a fault, undo what the source has taught."""
        check, is_usable = self.check, self.repeats.counts(heading, 0.0, time)
        if is_usable:
            azimuth, stddev = self.azimuth_at(time), math.sqrt(self.variance_at(time, claimed))
            drift = self.filter.remaining.bias.possible_drift()
            is_usable = check.allows_repeat(self.repeats.seconds, azimuth, stddev, drift)
            if self.repeats.seconds == 0.0:
                check.take(heading, azimuth, self.yaw_rate_at(time), time, stddev, drift)
        if check.trusts():
            if check.is_settled:
                self.filter.keep_lessons()
            return is_usable
        self.status = status.REJECTED
        if check.is_news:
            self.kalman.reset(heading_states.LAG, 1, 0.0, self.tuning.lag_prior)
        if check.was_never_right() and self.accepted > 0:
            self.filter.is_known, self.accepted, self.accepted_time = False, 0, NEVER
        elif check.is_news and self.accepted > 0:
            self.filter.undo_lessons()
        check.is_news = False
        return False

    def update_filter(self, heading: float, claimed: float, time: float) -> bool:
        kalman, tuning = self.kalman, self.tuning
        self.model(heading, claimed, time, self.measurement)
        innovation, variance = kalman.innovation(self.measurement, 0), self.measurement.variances[0]
        predicted = kalman.predicted_variance(self.measurement, 0)
        difference = algebra.wrap(innovation - self.last_innovation)
        self.last_innovation = innovation
        self.noise.learn(difference * difference, predicted, claimed)
        if self.wild_run and kalman.chi_square(self.measurement) > tuning.gate:
            self.allow_for_lag(time)
        if not kalman.update_within(self.measurement, tuning.gate):
            agrees = difference * difference < tuning.agreement_gate * (predicted + 2.0 * variance)
            return self.adopt_jump(agrees, variance, time)
        self.filter.inject()
        self.watch_mean_innovation(innovation / math.sqrt(predicted + variance), time)
        return True

    def allow_for_lag(self, time: float) -> None:
        """Most sources are on time, so a lag is looked for only once the innovations ask for one."""
        yaw_rate, longest = self.yaw_rate_at(time), self.tuning.longest_lag
        if abs(self.last_innovation) < longest * abs(yaw_rate):
            lag = self.last_innovation / yaw_rate
            self.kalman.add_bounded_noise(heading_states.LAG, 1, lag * lag, longest)

    def watch_mean_innovation(self, normalised: float, time: float) -> None:
        """Innovations that keep their sign show a drift beyond the model."""
        tuning = self.tuning
        self.mean_innovation = averages.moving_average(
            self.mean_innovation, normalised, 1.0, tuning.innovation_memory
        )
        if abs(self.mean_innovation) > tuning.largest_mean_innovation:
            self.mean_innovation = 0.0
            self.allow_for_lag(time)
            seconds = max(tuning.shortest_drift_time, tuning.innovation_memory * (time - self.accepted_time))
            self.filter.allow_drift(self.last_innovation, seconds)

    def adopt_jump(self, agrees: bool, variance: float, time: float) -> bool:
        """Count a wild reading, and adopt it if it has lasted. It `agrees` if it is like the last."""
        tuning = self.tuning
        if not (agrees and self.wild_run):
            self.wild_run, self.wild_since = 0, time
        self.wild_run += 1
        is_unconfirmed = self.accepted < tuning.confirming_readings
        has_lasted = self.wild_run >= tuning.jump_readings and time - self.wild_since >= tuning.jump_time
        if not (has_lasted or (is_unconfirmed and self.wild_run > self.accepted)):
            return False
        self.filter.allow_drift(self.last_innovation, time - self.accepted_time + tuning.shortest_drift_time)
        self.filter.jump(self.last_innovation, variance)
        self.filter.is_new = is_unconfirmed
        self.last_innovation = self.mean_innovation = 0.0
        return True
