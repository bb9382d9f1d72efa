"""A receiver's velocity measures the filter's own, each reading against the moment of its stamp."""

import enum
import math

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import error_model, states
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.cross_checks.velocity import VelocityCheck
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.antenna import Antenna
from imu_attitude.filters.adaptive.sources.north import North
from imu_attitude.filters.adaptive.sources.source import Source
from imu_attitude.filters.adaptive.sources.velocity_noise import VelocityNoise
from imu_attitude.filters.adaptive.sources.velocity_readings import VelocityReadings

NO_VALUE = float('nan')
NEVER = -1e9  # s: the time of what has not happened.


class Hold(enum.Enum):
    """What the readings make of the filter's velocity."""

    NONE = enum.auto()  # Nothing: the next reading seeds it.
    RELATIVE = enum.auto()  # It counts from the antenna's origin.
    ABSOLUTE = enum.auto()  # It is the true one, as the wheels need.


NONE, RELATIVE, ABSOLUTE = Hold.NONE, Hold.RELATIVE, Hold.ABSOLUTE


class Velocity(Source):
    """`take` readings and `track` samples. In each interval, `propagate` and `fuse`."""

    def __init__(self, parameters: Parameters, bias: GyroBias) -> None:
        super().__init__(bias.strapdown.kalman)
        self.tuning = parameters.velocity
        self.bias = bias
        self.strapdown = self.bias.strapdown
        self.north = North(parameters, self.strapdown)
        self.pending = VelocityReadings(parameters)
        self.check = VelocityCheck(parameters, self.strapdown)
        self.antenna = Antenna(self.north)
        self.noise = VelocityNoise(parameters)
        self.lag_state = 0  # Its place, once the filter has it.
        self.hold = NONE
        self.needs_seed = False
        self.velocity_resets = 0  # Those of the strapdown that have been allowed for.
        # The last reading that was accepted, its time, and whether it shows motion.
        self.last_reading = [0.0, 0.0, 0.0]
        self.last_time = NEVER
        self.shows_motion = False
        self.accepted_at = self.climb_accepted_at = self.failed_at = NEVER  # When the filter did so.
        self.mean_innovation = [0.0, 0.0]  # In standard deviations.
        self.wild_count = 0  # Since it was last asked for.
        self.wild_run = 0  # In a row, and the time of the first.
        self.wild_since = 0.0
        self.has_misled = False  # Whether what the readings have taught is in doubt,
        self.was_never_right = False  # and whether the heading that they gave is false.
        self.speed = self.speed_stddev = 0.0  # Of the newest reading.

    def reset(self) -> None:
        """Let go of the velocity, and seek north afresh."""
        self.status = status.STARTING
        self.hold = NONE
        self.wild_run = 0
        self.north.reset()

    def is_heard(self) -> bool:
        return self.status is not status.ABSENT

    def is_active(self) -> bool:
        """Whether the readings rule the filter's velocity."""
        return self.hold is not NONE

    def is_fresh(self) -> bool:
        return self.is_active() and self.antenna.now - self.accepted_at < self.tuning.fresh_time

    def is_seeking_north(self) -> bool:
        return self.is_active() and not self.north.is_aligned

    def carries_origin(self) -> bool:
        """Whether the origin follows the filter's velocity, and not the readings."""
        return self.hold is RELATIVE and self.north.is_aligned

    def is_travelling(self) -> bool:
        return self.hold is ABSOLUTE or self.carries_origin()

    def shows_heading(self) -> bool:
        return self.north.is_aligned and self.is_fresh()

    def take(
        self, reading: list[float], variance: float, climb_variance: float, time: float, now: float
    ) -> None:
        """ENU m/s as they were at `time`, and their variances across and along up. The climb may be NaN."""
        if not self.is_heard():
            first = self.kalman.augment(states.RECEIVER_COUNT)
            self.lag_state = first + states.RECEIVER_LAG
            self.kalman.reset(self.lag_state, 1, 0.0, self.tuning.lag_prior)
            self.north.place_states(first)
            self.reset()
            self.track(now)
        self.pending.add(reading, variance, climb_variance, time, now)

    def track(self, now: float) -> None:
        self.notice_velocity_reset()
        self.antenna.track(now)

    def notice_velocity_reset(self) -> None:
        if self.velocity_resets != self.strapdown.velocity_resets:
            self.velocity_resets = self.strapdown.velocity_resets
            self.antenna.trail.clear()
            self.hold = NONE

    def propagate(self, gyro_psd: float, is_travelling: bool) -> None:
        held_velocity, arm_velocity = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        self.antenna.find_arm_velocity(arm_velocity)
        self.check.track(self.antenna.now, arm_velocity)
        if self.hold is ABSOLUTE:
            algebra.copy(self.last_reading, held_velocity, 2)
        self.north.propagate(gyro_psd, is_travelling, held_velocity)
        if self.carries_origin():
            self.antenna.turn_error_with(self.real_share(), self.strapdown.velocity)
            self.antenna.carry_origin()
        if self.north.is_lost():
            self.north.reset()
            self.needs_seed = True

    def real_share(self) -> float:
        """Of the interval's change of velocity. The rest is noise, which would only seem to show north."""
        noise = self.tuning.least_acceleration * self.strapdown.seconds
        square = algebra.dot(self.strapdown.velocity, self.strapdown.velocity)
        return 1.0 - noise * noise / square if square > noise * noise else 0.0

    def update_status(self) -> None:
        """Through a silence the IMU goes on alone. After a long one, the filter's velocity is free again."""
        tuning, silence = self.tuning, self.antenna.now - self.accepted_at
        is_sure = self.strapdown.tilt_variance < tuning.coasting_tilt * tuning.coasting_tilt
        if silence >= (tuning.longest_coast if is_sure and self.is_travelling() else tuning.shortest_coast):
            self.hold = NONE
        if self.wild_run or not self.check.trusts():
            self.status = status.REJECTED
        elif not self.north.is_aligned:
            self.status = status.STARTING
        else:
            self.status = (
                status.FUSING if self.is_active() and silence < tuning.shortest_coast else status.STANDBY
            )

    def model(self, index: int, first_axis: int, end_axis: int, variance: float, out: Measurement) -> None:
        """Some axes of a pending reading, in the filter's frame, against the antenna's velocity back then."""
        antenna, north, strapdown = self.antenna, self.north, self.strapdown
        time = self.true_time(index)
        age, lead = max(0.0, antenna.now - time), max(0.0, time - antenna.now)
        relative, measured = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        expected, acceleration = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        for axis in range(3):
            relative[axis] = self.pending.values[index][axis] - antenna.origin[axis]
        north.to_frame(relative, measured)
        antenna.trail.read(time, expected)
        antenna.acceleration_at(time, self.tuning.acceleration_span, acceleration)
        out.clear()
        for axis in range(first_axis, end_axis):
            out.begin_residual(measured[axis] - (expected[axis] + lead * acceleration[axis]), variance)
            out.add(states.VELOCITY + axis, 1.0)
            out.add_vector(states.ACCEL_BIAS, age, strapdown.mean_rotation[axis])
            if self.is_travelling():
                north.add_attitude_cross(axis, 1.0, expected, out)
            if axis == 2:
                continue
            error_model.add_leaked_gravity(axis, -age, out)
            curve = -0.5 * error_model.leaked_gravity(axis) * age * age
            out.add_vector(states.GYRO_BIAS, curve, strapdown.mean_rotation[1 - axis])
            if north.is_aligned:
                out.add(self.lag_state, -acceleration[axis])
            else:
                north.add_number_times(axis, -1.0, relative, out)

    def true_time(self, index: int) -> float:
        """At which a pending reading held."""
        return self.pending.times[index] - self.kalman.nominal[self.lag_state]

    def free_climb_model(self, out: Measurement) -> None:
        """Where the readings have no vertical part, the climb rate is only taken to be bounded."""
        psd = self.tuning.free_climb_noise * self.tuning.free_climb_noise
        out.clear()
        out.begin_residual(-self.antenna.origin[2], psd / self.strapdown.seconds)
        out.add(states.VELOCITY + 2, 1.0)

    def fuse(self, is_rolling: bool) -> None:
        """A finished interval's readings. While the vehicle `is_rolling`, the wheels hold the velocity."""
        self.notice_velocity_reset()
        if is_rolling and self.carries_origin():
            self.antenna.drop_origin()
            self.hold = ABSOLUTE
        hold = ABSOLUTE if is_rolling else RELATIVE
        for index in range(self.pending.count):
            if self.passes_check(index) and self.antenna.trail.reaches(self.pending.times[index]):
                if self.hold is not hold or self.needs_seed:
                    self.hold = hold
                    self.seed(index)
                self.fuse_reading(index)
        self.pending.count = 0
        self.shows_motion = self.shows_motion and self.is_fresh()
        has_climb = self.antenna.now - self.climb_accepted_at <= self.tuning.fresh_time
        if self.is_travelling() and not (is_rolling or has_climb):
            self.free_climb_model(self.measurement)
            self.kalman.update(self.measurement)

    def passes_check(self, index: int) -> bool:
        """Compare a reading with the IMU. If that shows a fault, undo what the source has taught."""
        check, pending, drift = self.check, self.pending, self.bias.possible_drift()
        variance, time, arrival = pending.variances[index], pending.times[index], pending.arrivals[index]
        check.take(pending.values[index], variance, time, arrival, pending.are_repeats[index], drift)
        self.speed = math.hypot(pending.values[index][0], pending.values[index][1])
        self.speed_stddev = math.sqrt(max(variance, check.noise_variance))
        if check.is_clock_off:
            pending.times[index] = arrival
        if check.is_news or (self.north.is_aligned and check.refutes(self.north.angle())):
            check.is_news = False
            self.was_never_right = check.was_never_right() or check.trusts()
            if self.was_never_right:
                self.admit_being_misled()
            elif not self.wild_run:
                self.kalman.add_noise(states.TILT, 2, self.tuning.faulty_tilt * self.tuning.faulty_tilt)
            self.reset()
        return check.trusts()

    def admit_being_misled(self) -> None:
        self.has_misled = True
        self.kalman.add_noise(states.TILT, 2, self.tuning.misled_tilt * self.tuning.misled_tilt)
        self.kalman.reset(self.lag_state, 1, 0.0, self.tuning.lag_prior)

    def true_speed(self) -> float:
        """For the check of the wheels. NaN unless the readings are fresh, sound and changing."""
        is_fresh = self.antenna.now - self.pending.newest_arrival < self.tuning.fresh_time
        return (
            self.speed if is_fresh and self.check.trusts() and not self.pending.is_repeating() else NO_VALUE
        )

    def seed(self, index: int) -> None:
        """Take up the readings afresh."""
        self.needs_seed = False
        self.remember(index)
        for axis in range(3):
            self.antenna.origin[axis] = 0.0
            if self.north.is_aligned or self.hold is RELATIVE:
                self.seed_axis(index, axis)
        if self.hold is ABSOLUTE and self.north.is_aligned:
            self.antenna.drop_origin()

    def seed_axis(self, index: int, axis: int) -> None:
        reading = 0.0 if math.isnan(self.pending.values[index][axis]) else self.pending.values[index][axis]
        self.antenna.seed(axis, self.pending.times[index], reading, self.tuning.seed_prior)

    def remember(self, index: int) -> None:
        self.accepted_at, self.last_time = self.antenna.now, self.pending.times[index]
        algebra.copy(self.pending.values[index], self.last_reading, 2)

    def fuse_reading(self, index: int) -> None:
        kalman, tuning = self.kalman, self.tuning
        step = max(tuning.shortest_step, self.pending.times[index] - self.last_time)
        acceleration = self.acceleration_size(index, self.noise.tuning.smoothing_span)
        # While north is rough, the lag is not learnt, and the filter's own errors are slow too.
        claimed, is_settled = self.pending.variances[index], not self.north.is_rough()
        variance = self.noise.variance(claimed, acceleration, step, is_settled)
        self.model(index, 0, 2, variance, self.measurement)
        self.noise.learn(kalman, self.measurement, claimed, is_settled)
        if self.north.is_aligned:
            is_accepted = kalman.update_within(self.measurement, tuning.gate)
        else:
            is_accepted = not self.is_leap(index, variance)
            if is_accepted:
                kalman.update(self.measurement)
        if not is_accepted:
            self.reject(self.pending.times[index], self.pending.are_repeats[index])
            return
        if self.is_travelling() and not math.isnan(self.pending.values[index][2]):
            self.model(index, 2, 3, max(variance, self.pending.climb_variances[index]), self.measurement)
            if kalman.update_within(self.measurement, tuning.climb_gate):
                self.climb_accepted_at = self.antenna.now
        self.wild_run = 0
        self.remember(index)
        self.shows_motion = algebra.dot(self.last_reading, self.last_reading) > tuning.moving_gate * variance
        if self.north.is_aligned:
            self.watch_mean_innovation()
        else:
            self.seek_north(index)

    def acceleration_size(self, index: int, span: float) -> float:
        """m/s², horizontal, over `span` seconds to each side of a pending reading."""
        acceleration = [0.0, 0.0, 0.0]
        self.antenna.acceleration_at(self.true_time(index), span, acceleration)
        return math.sqrt(acceleration[0] * acceleration[0] + acceleration[1] * acceleration[1])

    def is_leap(self, index: int, variance: float) -> bool:
        """Whether a reading has changed by more than the IMU allows, whichever way that faces."""
        tuning = self.tuning
        most = self.acceleration_size(index, tuning.acceleration_span)
        allowed = (most + tuning.hidden_acceleration) * abs(self.pending.times[index] - self.last_time)
        allowed += math.sqrt(2.0 * tuning.leap_gate * variance)
        x = self.pending.values[index][0] - self.last_reading[0]
        y = self.pending.values[index][1] - self.last_reading[1]
        return x * x + y * y > allowed * allowed

    def seek_north(self, index: int) -> None:
        if self.hold is RELATIVE:
            self.antenna.move_origin(self.pending.values[index])
        self.north.try_to_align()
        if self.carries_origin():
            self.seed_axis(index, 2)

    def watch_mean_innovation(self) -> None:
        """Innovations that keep their sign show that the filter is too sure of something wrong."""
        tuning, square = self.tuning, 0.0
        for axis in range(2):
            mean = averages.moving_average(
                self.mean_innovation[axis], self.noise.sigmas[axis], 1.0, tuning.innovation_memory
            )
            self.mean_innovation[axis] = mean
            square += mean * mean
        if square > tuning.largest_mean_innovation * tuning.largest_mean_innovation:
            self.mean_innovation[0] = self.mean_innovation[1] = 0.0
            self.kalman.add_noise(states.TILT, 2, tuning.doubted_tilt * tuning.doubted_tilt)
            self.kalman.add_noise(states.GYRO_BIAS, 3, tuning.doubted_bias_variance)
            self.north.add_noise(tuning.doubted_heading * tuning.doubted_heading)

    def reject(self, time: float, is_repeat: bool) -> None:
        """Wild readings that last show that the filter is wrong, unless they are all one value."""
        tuning, now = self.tuning, self.antenna.now
        self.wild_count += 1
        if self.wild_run == 0:
            self.wild_since = time
        self.wild_run += 1
        has_lasted = (
            self.wild_run >= tuning.lasting_readings and time - self.wild_since >= tuning.lasting_time
        )
        if has_lasted and not is_repeat:
            self.reset()
            # The first time, the source's world may only have been turned.
            if now - self.failed_at < tuning.relapse_time:
                self.admit_being_misled()
            self.failed_at = now
