"""A small Kalman filter for the turn from the gyro's frame to true north. It never touches the tilt."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Transition
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.heading import heading_states
from imu_attitude.filters.adaptive.heading.remaining_drift import RemainingDrift
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE

UNKNOWN_ANGLE = math.sqrt(UNKNOWN_VARIANCE)


class HeadingFilter:
    """`propagate` it in each interval once it `is_known`. A heading updates it, or it is given an angle."""

    def __init__(self, parameters: Parameters, bias: GyroBias) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.heading
        self.strapdown = bias.strapdown
        self.kalman = Kalman(heading_states.COUNT)
        self.transition = Transition()
        self.remaining = RemainingDrift(parameters, bias)
        self.nose = [1.0, 0.0, 0.0]  # The vehicle's x axis, in the sensor's frame.
        self.time = 0.0  # To which the filter has been propagated.
        self.azimuth = 0.0  # Of the nose at that time, in the gyro's frame.
        self.kalman.reset(heading_states.LAG, 1, 0.0, parameters.true_heading.lag_prior)
        self.lessons = [
            0.0,
            0.0,
        ]  # What readings that are not yet settled have added to the angle and the drift.
        self.is_known = False
        self.is_new = False  # Whether the angle has just been found, so that the output may jump to it.

    def angle(self) -> float:
        return self.kalman.nominal[heading_states.ANGLE]

    def drift(self) -> float:
        return self.kalman.nominal[heading_states.DRIFT]

    def variance(self) -> float:
        return self.kalman.variance(heading_states.ANGLE)

    def change(self, seconds: float, turn: float) -> float:
        """By how much the angle changes while these seconds pass and the gyro turns by these rad about up."""
        return -self.drift() * seconds - self.kalman.nominal[heading_states.SCALE] * turn

    def rate(self) -> float:
        """rad/s at which the angle changes now."""
        return self.change(1.0, algebra.dot(self.strapdown.rate, self.strapdown.up))

    def transition_model(self, seconds: float, turn: float, out: Transition) -> None:
        out.clear()
        out.begin_change(heading_states.ANGLE)
        out.add(heading_states.DRIFT, -seconds)
        out.add(heading_states.SCALE, -turn)

    def propagate(self, now: float, gyro_psd: float) -> None:
        kalman, sensor, tuning = self.kalman, self.sensor, self.tuning
        seconds, rate = now - self.time, self.strapdown.mean_rate[2]
        self.set_time(now)
        self.remaining.propagate(kalman, heading_states.DRIFT, seconds)
        kalman.nominal[heading_states.ANGLE] += self.change(seconds, rate * seconds)
        self.lessons[heading_states.ANGLE] -= self.lessons[heading_states.DRIFT] * seconds
        self.transition_model(seconds, rate * seconds, self.transition)
        kalman.propagate(self.transition)
        self.add_missed_turn((gyro_psd + sensor.turn_noise * sensor.turn_noise * rate * rate) * seconds)
        kalman.add_noise(heading_states.DRIFT, 1, sensor.gyro_bias_walk * sensor.gyro_bias_walk * seconds)
        scale_variance = tuning.scale_walk * tuning.scale_walk * seconds
        kalman.add_bounded_noise(heading_states.SCALE, 1, scale_variance, tuning.scale_prior)

    def set_time(self, now: float) -> None:
        x = algebra.dot(self.strapdown.rotation[0], self.nose)
        y = algebra.dot(self.strapdown.rotation[1], self.nose)
        self.time, self.azimuth = now, math.atan2(y, x)

    def add_missed_turn(self, variance: float) -> None:
        self.kalman.add_noise(heading_states.ANGLE, 1, variance)
        self.kalman.limit(heading_states.ANGLE, 1, UNKNOWN_ANGLE)

    def set_angle(self, angle: float, variance: float) -> None:
        self.kalman.reset(heading_states.ANGLE, 1, angle, math.sqrt(variance))

    def seed(self, now: float, angle: float, variance: float) -> None:
        """Start from an angle that already allows for the gyro's errors so far."""
        self.is_new = self.is_new or not self.is_known
        self.is_known = True
        self.set_time(now)
        self.remaining.start()
        self.keep_lessons()
        self.set_angle(angle, variance)
        self.kalman.reset(heading_states.DRIFT, 1, 0.0, math.sqrt(self.remaining.variance()))
        self.kalman.reset(heading_states.SCALE, 1, 0.0, self.tuning.scale_prior)

    def inject(self) -> None:
        """After a reading's update."""
        for state in range(2):
            self.lessons[state] += self.kalman.error[state]
        self.kalman.inject(self.kalman.error)

    def jump(self, step: float, variance: float) -> None:
        self.lessons[heading_states.ANGLE] += step
        self.set_angle(self.angle() + step, variance)

    def keep_lessons(self) -> None:
        self.lessons[heading_states.ANGLE] = self.lessons[heading_states.DRIFT] = 0.0

    def undo_lessons(self) -> None:
        """The readings were faulty. The gyro has led since they were last settled."""
        kalman, tuning = self.kalman, self.tuning
        drift = self.drift() - self.lessons[heading_states.DRIFT]
        self.remaining.allow(0.0)
        kalman.nominal[heading_states.ANGLE] -= self.lessons[heading_states.ANGLE]
        kalman.add_noise(heading_states.ANGLE, 1, tuning.undone_error * tuning.undone_error)
        kalman.reset(heading_states.DRIFT, 1, drift, math.sqrt(self.remaining.variance()))
        kalman.reset(heading_states.SCALE, 1, 0.0, tuning.scale_prior)
        self.keep_lessons()

    def follow_compass(self, angle: float, drift: float, variance: float, share: float) -> None:
        """Take its angle and drift, and move this share of the way to the variance of its lasting error."""
        self.set_angle(angle, self.variance() + share * (variance - self.variance()))
        self.kalman.nominal[heading_states.DRIFT] = drift

    def allow_drift(self, error: float, seconds: float) -> None:
        """An error of these rad has built up in these seconds, beyond the model."""
        self.remaining.allow(self.remaining.shown + abs(error) / seconds)
        self.add_missed_turn(error * error)
        self.kalman.add_noise(heading_states.DRIFT, 1, self.remaining.shown * self.remaining.shown)
