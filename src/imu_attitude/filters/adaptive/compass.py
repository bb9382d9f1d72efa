"""Finds north from the magnetometer, and decides when not to believe it. It never touches the tilt."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, field_model, mems, remaining_drift
from imu_attitude.filters.adaptive.field_model import FieldModel, Readings
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.remaining_drift import RemainingDrift
from imu_attitude.filters.adaptive.strapdown import Strapdown

INTERVAL = 0.25  # s. Heading is corrected over seconds, so a shorter one would only cost time.
# Fields are in units of the Earth's.
IRON_PRIOR = 0.014  # The offset that a calibration leaves. A smaller horizontal field shows no north.
NEW_IRON_PRIOR = 1.0  # That of a magnet or a payload.
NOISE = 0.02  # ·√s. Mostly the field's own unevenness, and not the sensor's noise.
DISTURBED = 0.08  # A reading this far from the model is disturbed, and so is the next.
# s of motion after which another field is believed. A disturbance has ended after as many s of quiet, since
# an offset seems to vanish at some headings.
NEW_FIELD_SECONDS = 20.0
SHAPE_SHARE = 0.2  # Only the direction is new if strength and dip make less than this share of the change.


class Compass:
    """`add` each field, and `update` at the end of each interval. `model` then gives the heading."""

    def __init__(self, strapdown: Strapdown, gyro_bias: GyroBias) -> None:
        self.remaining = RemainingDrift(strapdown, gyro_bias)
        self.strapdown = strapdown
        self.readings = Readings()
        self.model = FieldModel()
        self.candidate = FieldModel()  # Fitted to a disturbance, in case that lasts.
        self.has_north = False
        self.disturbed = False
        self.iron_prior = IRON_PRIOR
        self.unit = 1.0
        self.seconds = 0.0  # Since the model last moved on, as is the next.
        self.turn_variance = 0.0
        self.silent_seconds = 0.0
        self.misfit = 0.0
        self.quiet_seconds = NEW_FIELD_SECONDS
        self.turned_seconds = 0.0
        self.candidate_seconds = 0.0  # For which the candidate has fitted; 0 if there is none.
        self.candidate_moving_seconds = 0.0

    def add(self, field: list[float]) -> None:
        self.readings.add(field, self.strapdown.rotation, self.strapdown.rate)

    def start(self) -> None:
        """Take north from the readings so far, whatever was known before."""
        readings = self.readings
        self.unit = algebra.length(readings.field) / readings.count
        across = math.sqrt(readings.field[0] * readings.field[0] + readings.field[1] * readings.field[1])
        if across > IRON_PRIOR * self.unit * readings.count:
            readings.finish(self.unit)
            self.model.restart(readings, self.iron_prior)
            self.model.observe(readings, NOISE * NOISE * 10.0 + self.strapdown.tilt_variance)
            self.model.kalman.forget(field_model.DRIFT, 1, self.remaining.variance())
            self.remaining.start()
            self.has_north = True
        readings.clear()

    def update(self, seconds: float, gyro_density: float, at_rest: bool) -> bool:
        """Take an interval that the main filter has finished, with the gyro's noise in rad²/s.

        Gives whether the model has moved on, which it does once in a few intervals.
        """
        rate_square = algebra.dot(self.strapdown.mean_rate, self.strapdown.mean_rate)
        self.turn_variance += (gyro_density + mems.TURN_NOISE * mems.TURN_NOISE * rate_square) * seconds
        self.seconds += seconds
        if self.seconds < INTERVAL:
            return False
        self.remaining.follow(self.model.kalman, field_model.DRIFT, self.seconds)
        self.model.propagate(self.seconds, self.turn_variance)
        if self.candidate_seconds > 0.0:
            self.candidate.propagate(self.seconds, self.turn_variance)
        self.silent_seconds += self.seconds
        self.seconds = self.turn_variance = 0.0
        if self.readings.count:
            self.readings.finish(self.unit)
            self.judge(min(self.silent_seconds, averages.SHORT), at_rest)
            self.readings.clear()
            self.silent_seconds = 0.0
        return True

    def lose_heading(self, variance: float) -> None:
        """The gyro has missed a turn with this variance, in rad²."""
        across = self.model.horizontal()  # In both directions, since a large turn is no straight line.
        self.model.kalman.widen(field_model.FIELD, 2, across * across * variance)
        self.candidate_seconds = 0.0

    def judge(self, seconds: float, at_rest: bool) -> None:
        model = self.model
        model.compare(self.readings)
        size = algebra.length(model.residual)
        tilt_variance = self.strapdown.tilt_variance
        limit = DISTURBED + 2.0 * math.sqrt(tilt_variance)
        shape_error = model.shape_error()
        same_shape = shape_error < limit
        same_heading = size < limit + 3.0 * model.horizontal() * math.sqrt(model.heading_variance())
        self.quiet_seconds = self.quiet_seconds + seconds if same_shape and same_heading else 0.0
        # In motion the model follows a small turn by itself. At rest it is too sure of the gyro for that.
        has_turned = size > 0.5 * DISTURBED * model.horizontal() if at_rest else not same_heading
        turned = has_turned and shape_error < min(limit, SHAPE_SHARE * size)
        self.turned_seconds = self.turned_seconds + seconds if turned else 0.5 * self.turned_seconds
        self.disturbed = self.quiet_seconds < 2.0 * INTERVAL
        self.misfit = averages.follow(
            self.misfit, min(size * size, DISTURBED * DISTURBED), seconds, averages.SHORT
        )
        variance = (NOISE * NOISE + averages.MEDIUM * (self.misfit + tilt_variance)) / seconds

        if self.turned_seconds > remaining_drift.DOUBT_SECONDS:
            self.realign()
        elif not self.disturbed:
            model.observe(self.readings, variance)
        if self.quiet_seconds > NEW_FIELD_SECONDS:
            self.candidate_seconds = 0.0
        elif self.disturbed or self.candidate_seconds > 0.0:
            self.fit_candidate(seconds, limit, at_rest)

    def realign(self) -> None:
        """Take the heading afresh, and allow that the gyro drifts more than the main filter thinks."""
        angle = algebra.length(self.model.residual) / max(IRON_PRIOR, self.model.horizontal())
        self.remaining.allow(angle / remaining_drift.DOUBT_SECONDS)
        self.model.kalman.forget(field_model.DRIFT, 1, self.remaining.least * self.remaining.least)
        self.model.kalman.forget(field_model.FIELD, 2, 1.0)
        self.model.observe(self.readings, NOISE * NOISE)
        self.turned_seconds = 0.0

    def fit_candidate(self, seconds: float, limit: float, at_rest: bool) -> None:
        candidate = self.candidate
        if self.candidate_seconds == 0.0:
            candidate.copy(self.model)
            candidate.restart(self.readings, NEW_IRON_PRIOR)
            self.candidate_moving_seconds = 0.0
        candidate.observe(self.readings, NOISE * NOISE / seconds)
        candidate.compare(self.readings)
        if algebra.length(candidate.residual) > limit:
            self.candidate_seconds = 0.0
            return
        self.candidate_seconds += seconds
        if not at_rest:
            self.candidate_moving_seconds += seconds

        across = candidate.horizontal() - self.model.horizontal()
        along = candidate.vertical() - self.model.vertical()
        same_field = across * across + along * along < limit * limit
        if candidate.heading_variance() < DISTURBED * DISTURBED:  # It has told a field from an offset.
            if same_field and self.candidate_moving_seconds > averages.SHORT:
                self.model.take_iron(candidate, DISTURBED)
                self.candidate_seconds = 0.0
            elif self.candidate_moving_seconds > NEW_FIELD_SECONDS:
                self.model.copy(candidate)
                self.candidate_seconds = 0.0
        elif self.candidate_moving_seconds > averages.LONGEST:
            self.model.restart(self.readings, self.iron_prior)
            self.model.observe(self.readings, NOISE * NOISE)
            self.candidate_seconds = 0.0
