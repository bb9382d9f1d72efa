"""The covariance that is published: the filter's, with what it does not model and what is still to slew."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.motion.motion import Motion
from imu_attitude.filters.adaptive.output.slew import Slew
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE

UNKNOWN = UNKNOWN_VARIANCE


class PublishedCovariance:
    def __init__(self, parameters: Parameters, inertial: InertialFilter, motion: Motion, slew: Slew) -> None:
        self.tuning = parameters.output
        self.inertial = inertial
        self.motion = motion
        self.slew = slew
        self.unmodelled_variance = 0.0  # rad², about each level axis.

    def update(self, is_travelling: bool, heading_variance: float, has_north: bool, out: list[float]) -> bool:
        """Write it row by row, about the published axes. If it is not sound, only give False."""
        inertial, heading, share = self.inertial, self.slew.heading, self.tuning.variance_share
        self.unmodelled_variance = self.find_unmodelled_variance(is_travelling)
        extra = self.unmodelled_variance + 0.5 * self.slew.tilt_backlog_square
        xx, yy = share * inertial.tilt_covariance(0, 0), share * inertial.tilt_covariance(1, 1)
        xy = share * inertial.tilt_covariance(0, 1)
        mean, unequal = extra + 0.5 * (xx + yy), 0.5 * (xx - yy)
        # The gyro's own heading is never the best known of the three angles.
        zz = heading_variance + (extra if has_north else mean + math.fabs(unequal) + math.fabs(xy))
        zz += heading.backlog() * heading.backlog()
        is_positive = mean > 0.0 and mean * mean > unequal * unequal + xy * xy and zz > 0.0
        if not (is_positive and math.isfinite(mean + zz)):
            return False
        # Turning the horizontal block by an angle turns its unequal part by twice that.
        w, z = heading.half_cosine, heading.half_sine
        cosine, sine = 1.0 - 8.0 * w * w * z * z, 4.0 * w * z * (w * w - z * z)
        out[0], out[4] = mean + cosine * unequal - sine * xy, mean - cosine * unequal + sine * xy
        out[1] = out[3] = sine * unequal + cosine * xy
        out[8] = min(UNKNOWN, zz)
        return True

    def find_unmodelled_variance(self, is_travelling: bool) -> float:
        motion, tuning, rate = self.motion, self.tuning, self.inertial.strapdown.rate
        slow_tilt = 0.0 if is_travelling else self.find_slow_tilt_square()
        timing = tuning.timing_error * tuning.timing_error * algebra.dot(rate, rate)
        astray = motion.alignment.doubted_tilt_square()
        return motion.rest.disputed_tilt_square + 0.5 * (tuning.variance_share * slow_tilt + astray + timing)

    def find_slow_tilt_square(self) -> float:
        """rad². A slow lean may be a tilt error. With headway it is a turn, which only widens σ."""
        motion, slowness = self.motion, self.motion.headway.slowness()
        square = motion.activity.agility * motion.band_split.slow_tilt_square
        in_a_turn = min(square, self.tuning.turn_factor * self.inertial.strapdown.tilt_variance)
        return slowness * square + (1.0 - slowness) * in_a_turn
