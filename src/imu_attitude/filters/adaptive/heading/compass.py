"""Finds north from the magnetometer, and decides when not to believe it. It never touches the tilt."""

import math

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.heading import field_states
from imu_attitude.filters.adaptive.heading.field_filter import FieldFilter, FieldReadings
from imu_attitude.filters.adaptive.heading.remaining_drift import RemainingDrift
from imu_attitude.filters.adaptive.heading.unevenness import Unevenness
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source


class Compass(Source):
    """`take` each field, and `update` at the end of each interval. `filter` has the model and the heading."""

    def __init__(self, parameters: Parameters, bias: GyroBias) -> None:
        self.filter = FieldFilter(parameters)
        super().__init__(self.filter.kalman)
        self.rival = FieldFilter(parameters)  # Fitted to a disturbance, in case that lasts.
        self.former = FieldFilter(parameters)  # The one before a new field was adopted, in case it returns.
        self.sensor = parameters.sensor
        self.tuning = parameters.compass
        self.strapdown = bias.strapdown
        self.remaining = RemainingDrift(parameters, bias)
        self.readings = FieldReadings()
        self.unevenness = Unevenness(parameters)
        self.reset()

    def reset(self) -> None:
        """Forget the field and all that it has taught, as for a new calibration."""
        self.status = status.ABSENT
        self.filter.reset()
        self.remaining.allow(0.0)
        self.forget_unevenness()
        self.readings.clear()
        self.unit = 1.0  # The size of the first field.
        self.seconds = 0.0  # Since the last update, and the rad² that the gyro's heading has gained in them.
        self.turn_variance = 0.0
        self.silent_seconds = 0.0
        self.residual_square = 0.0  # Of late.
        self.fitting_seconds = self.tuning.over_time  # For which the readings have fitted the filter.
        self.turned_seconds = 0.0  # For which only their direction has not.
        self.pose = algebra.identity()  # The sensor's rotation when it last turned, and the seconds since.
        self.pose_seconds = 0.0
        self.has_rival = self.has_former = False
        self.former_seconds = 0.0  # For which the readings have fitted the former field, and not this one.
        self.rival_seconds = 0.0  # In motion, for which they have fitted the rival.

    def forget_unevenness(self) -> None:
        self.unevenness.reset()
        self.known_unevenness = 0.0  # The largest variance of that for which the field's own has allowed.

    def has_north(self) -> bool:
        return self.status is status.FUSING or self.status is status.REJECTED

    def take(self, field: list[float]) -> None:
        self.readings.add(field, self.strapdown.rotation, self.strapdown.rate)

    def start(self) -> None:
        """Take north from the readings so far, whatever was known before, unless the field is vertical."""
        readings, tuning = self.readings, self.tuning
        size = algebra.length(readings.field)
        across = math.sqrt(readings.field[0] * readings.field[0] + readings.field[1] * readings.field[1])
        if across > tuning.least_horizontal * size:
            self.unit = size / readings.count
            readings.finish(self.unit)
            self.filter.seed(readings, tuning.iron_prior)
            variance = tuning.noise * tuning.noise / tuning.first_reading_time
            self.filter.fuse(readings, variance + self.strapdown.tilt_variance, False)
            self.kalman.reset_error(field_states.DRIFT, 1, self.remaining.variance())
            self.remaining.start()
            self.status = status.FUSING
        elif not self.has_north():
            self.status = status.STARTING
        readings.clear()

    def update(self, seconds: float, gyro_psd: float, at_rest: bool) -> bool:
        """Take an interval that the main filter has finished, with the gyro's noise in rad²/s.

        Gives whether the filter has moved on, which it does once in a few intervals.
        """
        rate_square = algebra.dot(self.strapdown.mean_rate, self.strapdown.mean_rate)
        self.turn_variance += (
            gyro_psd + self.sensor.turn_noise * self.sensor.turn_noise * rate_square
        ) * seconds
        self.seconds += seconds
        if self.seconds < self.tuning.interval:
            return False
        self.follow_main_filter()
        self.filter.propagate(self.seconds, self.turn_variance)
        if self.has_rival:
            self.rival.propagate(self.seconds, self.turn_variance)
        if self.has_former:
            self.former.propagate(self.seconds, self.turn_variance)
        self.silent_seconds += self.seconds
        self.seconds = self.turn_variance = 0.0
        if self.readings.count:
            self.readings.finish(self.unit)
            self.fuse(min(self.silent_seconds, self.tuning.longest_reading_time), at_rest)
            self.readings.clear()
            self.silent_seconds = 0.0
        return True

    def follow_main_filter(self) -> None:
        if self.holds_iron():
            self.kalman.begin_considering(field_states.IRON)
        self.remaining.propagate(self.kalman, field_states.DRIFT, self.seconds)
        if self.holds_iron():
            self.kalman.end_considering(field_states.IRON)

    def add_missed_turn(self, variance: float) -> None:
        """The gyro has missed a turn with this variance, in rad²."""
        across = self.filter.horizontal()  # In both directions, since a large turn is no straight line.
        self.kalman.add_noise(field_states.FIELD, 2, across * across * variance)
        self.has_rival = self.has_former = False

    def limit(self) -> float:
        """How far a reading may be from the filter's field."""
        tilt_error = self.tuning.tilt_sigmas * math.sqrt(self.strapdown.tilt_variance)
        return self.tuning.disturbance + tilt_error

    def place_error(self) -> float:
        """How much further it may be because of the place. A rival gets no such allowance."""
        tuning = self.unevenness.tuning
        return tuning.sigmas * min(math.sqrt(self.unevenness.variance), tuning.largest)

    def bending(self) -> float:
        """rad by which the field's direction usually differs from place to place."""
        if self.unevenness.variance == 0.0:
            return 0.0
        across = max(self.tuning.least_horizontal, self.filter.horizontal())
        return math.sqrt(self.unevenness.variance) / across

    def heading_variance(self) -> float:
        """rad². A robot comes back to the same places, so a part of the bending never averages out."""
        lasting = self.unevenness.tuning.lasting_share * self.bending()
        return self.filter.heading_variance() + lasting * lasting

    def watch_unevenness(self, residual: list[float], seconds: float) -> None:
        """What was taken for the Earth's field before that was known is as doubtful as any one place's."""
        x, y = self.filter.field(0) + residual[0], self.filter.field(1) + residual[1]
        shape = [math.sqrt(x * x + y * y), self.filter.field(2) + residual[2]]
        self.unevenness.update(shape, seconds)
        variance = self.unevenness.variance
        if variance > self.tuning.news_factor * self.known_unevenness:
            self.kalman.add_noise(field_states.FIELD, 3, variance - self.known_unevenness)
            self.known_unevenness = variance

    def update_status(self, residual: list[float], seconds: float, at_rest: bool) -> None:
        """A reading that does not fit is disturbed, and so are those that soon follow it."""
        tuning, limit, across = self.tuning, self.limit() + self.place_error(), self.filter.horizontal()
        size, shape_error = algebra.length(residual), self.filter.shape_error(residual)
        heading_fits = size < limit + tuning.heading_sigmas * across * math.sqrt(
            self.filter.heading_variance()
        )
        self.fitting_seconds = self.fitting_seconds + seconds if shape_error < limit and heading_fits else 0.0
        self.status = status.REJECTED if self.fitting_seconds < tuning.resume_time else status.FUSING
        # In motion the filter follows a small turn by itself. At rest it is too sure of the gyro for that.
        is_off = size > tuning.turned_angle * across + self.place_error() if at_rest else not heading_fits
        is_turned = is_off and shape_error < min(limit, tuning.shape_share * size)
        self.turned_seconds = self.turned_seconds + seconds if is_turned else 0.5 * self.turned_seconds

    def fuse(self, seconds: float, at_rest: bool) -> None:
        """The mean readings, which count for these seconds."""
        tuning = self.tuning
        residual = [0.0, 0.0, 0.0]
        self.filter.find_residual(self.readings, residual)
        if not at_rest:
            self.watch_unevenness(residual, seconds)
        is_uneven = self.unevenness.variance > 0.0  # That would pass for an offset, and a stop adds nothing.
        self.update_status(residual, seconds, at_rest)
        self.watch_pose(seconds)
        if self.holds_iron():  # The sweep is then the gyro's noise, which in days would teach a false lag.
            for axis in range(3):
                self.readings.sweep[axis] = 0.0
        square = min(algebra.dot(residual, residual), tuning.largest_residual * tuning.largest_residual)
        self.residual_square = averages.moving_average(
            self.residual_square, square, seconds, tuning.residual_memory
        )
        if self.turned_seconds > tuning.turned_time:
            self.adopt_direction(algebra.length(residual))
        elif self.is_fusing() and not (at_rest and is_uneven):
            unexplained_psd = tuning.residual_time * (self.residual_square + self.strapdown.tilt_variance)
            variance = (tuning.noise * tuning.noise + unexplained_psd + self.unevenness.psd()) / seconds
            self.filter.fuse(self.readings, variance, self.holds_iron() or is_uneven)
        if self.has_former:
            self.watch_former(seconds)
        if self.fitting_seconds > tuning.over_time and not is_uneven:
            self.has_rival = False
        elif self.has_rival or is_uneven or not self.is_fusing():  # An offset makes a field seem uneven.
            self.fit_rival(seconds, at_rest)

    def watch_pose(self, seconds: float) -> None:
        square = 0.0  # Twice the squared angle from `pose`.
        for axis in range(3):
            square += algebra.distance_square(self.strapdown.rotation[axis], self.pose[axis])
        self.pose_seconds = min(self.pose_seconds + seconds, self.tuning.pose_time)
        if square > 2.0 * self.tuning.new_pose_angle * self.tuning.new_pose_angle:
            self.pose_seconds = 0.0
            for axis in range(3):
                algebra.copy(self.strapdown.rotation[axis], self.pose[axis], 3)

    def holds_iron(self) -> bool:
        """Only turning tells the offset from the field, so one pose has only so much to teach.

        After that, the noise of the drift would pass for turning, and in hours make all the field an offset.
        """
        return self.pose_seconds >= self.tuning.pose_time

    def adopt_direction(self, residual_size: float) -> None:
        """Take the heading afresh, and allow that the gyro drifts more than the main filter thinks."""
        tuning = self.tuning
        angle = residual_size / max(tuning.least_horizontal, self.filter.horizontal())
        self.remaining.allow(angle / tuning.turned_time)
        self.kalman.reset_error(field_states.DRIFT, 1, self.remaining.shown * self.remaining.shown)
        self.kalman.reset_error(field_states.FIELD, 2, tuning.direction_prior * tuning.direction_prior)
        self.fuse_adopted()
        self.turned_seconds = 0.0

    def fuse_adopted(self) -> None:
        variance = self.tuning.noise * self.tuning.noise / self.tuning.adopted_reading_time
        self.filter.fuse(self.readings, variance, False)

    def fit_rival(self, seconds: float, at_rest: bool) -> None:
        rival, tuning = self.rival, self.tuning
        if not self.has_rival:
            rival.kalman.copy_from(self.kalman)
            rival.seed(self.readings, tuning.new_iron_prior)
            self.rival_seconds = 0.0
        rival.fuse(self.readings, tuning.noise * tuning.noise / seconds, self.holds_iron())
        residual = [0.0, 0.0, 0.0]
        rival.find_residual(self.readings, residual)
        if not at_rest:
            self.rival_seconds += seconds
        # In an uneven field, a rival that fits only roughly has found one more place.
        limit = tuning.close_fit if self.unevenness.variance > 0.0 else self.limit()
        self.has_rival = algebra.length(residual) <= limit and not self.adopt_rival()

    def adopt_rival(self) -> bool:
        """Take what the rival has shown for long enough. Gives whether there was any such thing."""
        rival, tuning, limit = self.rival, self.tuning, self.limit()
        across, along = rival.horizontal() - self.filter.horizontal(), rival.field(2) - self.filter.field(2)
        is_same_field = across * across + along * along < limit * limit
        tells_field_from_iron = rival.heading_variance() < tuning.known_heading * tuning.known_heading
        if self.unevenness.variance > 0.0:
            if not (tells_field_from_iron and self.rival_seconds > tuning.close_fit_time):
                return False
            self.keep_former()
            self.kalman.copy_from(rival.kalman)
            self.forget_unevenness()
        elif tells_field_from_iron and is_same_field and self.rival_seconds > tuning.new_iron_time:
            self.filter.take_iron(rival)
            self.unevenness.count_afresh()
        elif tells_field_from_iron and self.rival_seconds > tuning.new_field_time:
            self.keep_former()
            self.kalman.copy_from(rival.kalman)
        elif not tells_field_from_iron and self.rival_seconds > tuning.unturned_field_time:
            self.keep_former()
            self.filter.seed(self.readings, tuning.iron_prior)
            self.fuse_adopted()
        else:
            return False
        return True

    def keep_former(self) -> None:
        """Of several fields in a row, the first is the likeliest to be the Earth's."""
        if not self.has_former:
            self.former.kalman.copy_from(self.kalman)
        self.has_former, self.former_seconds = True, 0.0

    def watch_former(self, seconds: float) -> None:
        """Go back to the former field once its strength and dip return, also at rest."""
        residual = [0.0, 0.0, 0.0]
        self.former.find_residual(self.readings, residual)
        fits = not self.is_fusing() and self.former.shape_error(residual) < self.limit()
        self.former_seconds = self.former_seconds + seconds if fits else 0.0
        if self.former_seconds > self.tuning.returning_time:
            self.kalman.copy_from(self.former.kalman)
            self.has_rival = self.has_former = False
