"""The wheels' yaw rate holds the gyro's bias about up between stops. It never touches the tilt.

Wheels slip in every turn, so they cannot replace the gyro. But their error has no bias once their gain and
their veer are known, and over minutes that outweighs the slip.
"""

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.heading import drift_states
from imu_attitude.filters.adaptive.heading.drift_filter import DriftFilter
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.wheel_readings import WheelReadings


class YawRate(DriftFilter):
    """`update` it at the end of each interval, once the wheels have given a yaw rate."""

    def __init__(self, parameters: Parameters, bias: GyroBias, readings: WheelReadings) -> None:
        super().__init__(parameters, bias, drift_states.WHEELS_COUNT)
        self.tuning = parameters.yaw_rate
        self.readings = readings
        self.last_bias = [0.0, 0.0, 0.0]  # The main filter's nominal one, in the last interval.
        self.noise_factor = 1.0  # By which the variance of these wheels exceeds the usual one.
        self.is_sound = False  # Whether they have shown a gain that working wheels may have.
        # Over a block of intervals: its seconds, the turns by the gyro and by the wheels, and the way driven.
        self.seconds = self.turn = self.wheel_turn = self.distance = 0.0
        self.first_rate = 0.0  # The gyro's, as it began.

    def reset(self) -> None:
        kalman, tuning = self.kalman, self.tuning
        self.status = status.STARTING
        algebra.copy(self.strapdown.gyro_bias, self.last_bias, 3)
        self.reset_drift(self.bias.possible_drift())
        kalman.reset(drift_states.GAIN, 1, 1.0, tuning.gain_prior)
        kalman.reset(drift_states.VEER, 1, 0.0, tuning.veer_prior)

    def is_heard(self) -> bool:
        return self.status is not status.ABSENT

    def drift(self) -> float:
        """rad/s to take off the gyro's rate about up. Wheels that are not sound have no say."""
        return self.kalman.nominal[drift_states.DRIFT] if self.is_sound and self.bias.is_learning else 0.0

    def model(self, out: Measurement) -> None:
        """The wheels' mean yaw rate over the block."""
        kalman, tuning, seconds = self.kalman, self.tuning, self.seconds
        rate, speed = self.turn / seconds - kalman.nominal[drift_states.DRIFT], self.distance / seconds
        gain = kalman.nominal[drift_states.GAIN]
        expected = gain * rate + kalman.nominal[drift_states.VEER] * speed
        slip = tuning.noise + tuning.speed_slip * abs(speed) + tuning.turn_slip * abs(rate)
        late = tuning.delay * (self.strapdown.mean_rate[2] - self.first_rate) / seconds
        variance = self.noise_factor * (slip * slip / seconds + late * late)
        out.clear()
        out.begin_residual(self.wheel_turn / seconds - expected, variance)
        out.add(drift_states.DRIFT, -gain)
        out.add(drift_states.GAIN, rate)
        out.add(drift_states.VEER, speed)

    def rest_model(self, variance: float, out: Measurement) -> None:
        """At rest, what is left of the gyro's rate about up is the drift."""
        out.clear()
        out.begin_residual(self.strapdown.mean_rate[2] - self.kalman.nominal[drift_states.DRIFT], variance)
        out.add(drift_states.DRIFT, 1.0)

    def update(self, at_rest: bool, rest_variance: float) -> None:
        """Take an interval that the main filter has yet to correct, with its rate's variance if `at_rest`."""
        if not self.is_heard():
            self.reset()
        self.propagate(self.strapdown.seconds)
        self.add_walks(self.strapdown.seconds)
        if at_rest:
            self.fuse_rest(rest_variance)
        if at_rest or self.readings.lacks_yaw_rate():
            self.seconds = 0.0
        else:
            self.add_to_block()
            if self.seconds >= self.tuning.block_time:
                self.fuse()
                self.seconds = 0.0
        self.kalman.inject(self.kalman.error)
        self.update_status()

    def follow_main_filter(self) -> None:
        """What that has just added to its bias about up is no longer drift."""
        strapdown = self.strapdown
        learnt = algebra.dot(strapdown.gyro_bias, strapdown.up) - algebra.dot(self.last_bias, strapdown.up)
        algebra.copy(strapdown.gyro_bias, self.last_bias, 3)
        self.kalman.nominal[drift_states.DRIFT] -= learnt
        self.turn -= learnt * self.seconds

    def add_walks(self, seconds: float) -> None:
        kalman, tuning = self.kalman, self.tuning
        variance = tuning.gain_walk * tuning.gain_walk * abs(self.strapdown.mean_rate[2]) * seconds
        kalman.add_bounded_noise(drift_states.GAIN, 1, variance, tuning.gain_prior)
        variance = tuning.veer_walk * tuning.veer_walk * abs(self.readings.speed) * seconds
        kalman.add_bounded_noise(drift_states.VEER, 1, variance, tuning.veer_prior)

    def add_to_block(self) -> None:
        rate, seconds = self.strapdown.mean_rate[2], self.strapdown.seconds
        if self.seconds == 0.0:
            self.turn = self.wheel_turn = self.distance = 0.0
            self.first_rate = rate
        self.seconds += seconds
        self.turn += rate * seconds
        self.wheel_turn += self.readings.yaw_rate * seconds
        self.distance += self.readings.speed * seconds

    def fuse_rest(self, variance: float) -> None:
        """A rest outranks all that the wheels have taught."""
        kalman = self.kalman
        self.rest_model(variance, self.measurement)
        step = self.bias.estimate_about_up() - kalman.nominal[drift_states.DRIFT]
        self.allow_for_step(step, self.bias.wide_variance())
        kalman.update(self.measurement)

    def fuse(self) -> None:
        kalman, tuning = self.kalman, self.tuning
        self.model(self.measurement)
        chi_square = kalman.update_softly(self.measurement, tuning.soft_gate)
        shown = self.noise_factor * min(chi_square, tuning.soft_gate)
        factor = averages.moving_average(self.noise_factor, shown, self.seconds, tuning.noise_memory)
        self.noise_factor = max(tuning.least_noise_factor, min(factor, tuning.largest_noise_factor))
        if chi_square > tuning.soft_gate:  # The gain may be wrong, as on another floor.
            variance = tuning.gain_step * tuning.gain_step * abs(self.turn)
            kalman.add_bounded_noise(drift_states.GAIN, 1, variance, tuning.gain_prior)

    def update_status(self) -> None:
        """A yaw rate that is always zero, or reversed, is left out. Its gain is still watched."""
        tuning, gain = self.tuning, self.kalman.nominal[drift_states.GAIN]
        is_known = self.kalman.variance(drift_states.GAIN) < tuning.known_gain * tuning.known_gain
        if is_known:
            self.is_sound = tuning.least_gain < gain < tuning.largest_gain
            self.status = status.FUSING if self.is_sound else status.REJECTED
        if self.is_sound and self.readings.lacks_yaw_rate():
            self.status = status.STANDBY
