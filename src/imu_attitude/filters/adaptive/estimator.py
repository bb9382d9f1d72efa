"""The adaptive estimator: integrate at every sample, and correct at the end of every interval."""

from collections.abc import Sequence

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import states
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.channel import Channel
from imu_attitude.filters.adaptive.compass import Compass
from imu_attitude.filters.adaptive.free_motion import FreeMotion
from imu_attitude.filters.adaptive.ground import Ground
from imu_attitude.filters.adaptive.heading import Heading
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.levelling import Levelling
from imu_attitude.filters.adaptive.rest import Rest
from imu_attitude.filters.adaptive.sensor_noise import SensorNoise
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.witness import Witness
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE, Estimator
from imu_attitude.settings import Settings

UNKNOWN = UNKNOWN_VARIANCE
# An interval has this many samples, so that its cost is spread, but lasts from 0.1 to 0.2 s. The limits are a
# little short, so that rounding in the stamps cannot add a sample at round rates.
INTERVAL_SAMPLES = 20
SHORTEST_INTERVAL = 0.0987
LONGEST_INTERVAL = 0.197
LONGEST_HOLD = 0.15  # s, for which the last acceleration stands in for missing ones.
STARTING = 3.0  # s, in which the heading may snap.
LEAST_GYRO_RANGE = 2.1817  # rad/s: 125 deg/s.
LEAST_ACCEL_RANGE = 2.0 * STANDARD_GRAVITY
CLIPPED_SHARE = 0.3  # What a clipped sample lacks, as a share of what it shows.
ACCEL_CLIP_TIME = 0.02  # s: how long a clipped peak of the acceleration lasts.
LOST_ANGLE = 0.3  # rad. After missing a turn that may be this large, the tilt is found afresh.
# Real velocity has less slow content than the white noise that stands for it, so the filter overrates its
# error. This share of its tilt variance fits the errors on recordings with good truth.
REPORTED_SHARE = 0.5
DISPUTE_SHARE = 0.25  # On each axis: half of a dispute is the witness's error.
TIMING_ERROR = 0.0015  # s: how far a stamp is from the time of its sample. It is reported, not corrected.


class AdaptiveEstimator(Estimator):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.on_wheels = settings.platform == 'ground'
        self.kalman = Kalman(
            states.GROUND_STATES if self.on_wheels else states.FREE_STATES, states.MOVING_STATES
        )
        self.strapdown = Strapdown(self.kalman)
        self.gyro = Channel(LEAST_GYRO_RANGE)
        self.accel = Channel(LEAST_ACCEL_RANGE)
        self.activity = Activity()
        self.witness = Witness()
        self.noise = SensorNoise(self.strapdown, self.activity, self.gyro, self.accel)
        self.levelling = Levelling(self.strapdown)
        self.rest = Rest(self.strapdown, self.gyro, self.accel)
        self.free_motion = FreeMotion(self.strapdown, self.activity, self.witness)
        self.ground = Ground(self.strapdown)
        self.compass = Compass(self.strapdown)
        self.heading = Heading()
        self.age = 0.0
        self.accel_age = LONGEST_HOLD
        self.yaw_variance = 0.0  # Of the gyro's own heading.
        self.north_variance = 0.0  # Of the compass's.
        self.missed_angle = 0.0  # rad, in the present run of clipped rates.
        self.axis = [0.0, 0.0, 0.0]
        for i in range(3):
            self.kalman.value[states.GYRO_BIAS + i] = self.strapdown.gyro_bias[i] = self.gyro_bias[i]
        self.configure(settings)
        self.mount((1.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0))

    def configure(self, settings: Settings) -> None:
        self.noise.set_learning(settings.do_bias_estimation)

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        if self.on_wheels:
            self.ground.mount(rotation, position)

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        self.age += dt
        self.gyro.add(dt, gyro)
        self.strapdown.integrate_rate(dt, gyro)
        self.integrate_force(dt, accel, has_accel)
        self.clipped = self.gyro.clipped_axis >= 0 or (has_accel and self.accel.clipped_axis >= 0)
        if self.clipped or self.missed_angle > 0.0:
            self.allow_for_clipping(dt, has_accel)
        if has_accel and self.levelling.seconds_left > 0.0:
            self.level(dt, accel)
        if self.has_north:
            self.heading.advance(dt)
        if self.interval_is_over():
            self.finish_interval()
        self.heading.apply(self.strapdown.orientation, self.orientation)

    def integrate_force(self, dt: float, accel: list[float], has_accel: bool) -> None:
        if has_accel:
            self.accel_age = 0.0
            self.accel.add(dt, accel)
            self.strapdown.integrate_force(dt, accel)
        else:
            self.accel_age += dt
            if self.accel_age < LONGEST_HOLD:
                self.accel.hold(dt)
                self.strapdown.integrate_force(dt, self.accel.last)

    def interval_is_over(self) -> bool:
        is_full = self.gyro.count >= INTERVAL_SAMPLES
        return self.strapdown.seconds >= (SHORTEST_INTERVAL if is_full else LONGEST_INTERVAL)

    def finish_interval(self) -> None:
        seconds = self.strapdown.seconds
        has_force = self.accel.seconds == seconds and self.levelling.seconds_left <= 0.0
        self.gyro.finish()
        self.accel.finish()
        self.predict()
        self.at_rest = False
        if has_force:
            self.observe_motion()
        yaw_correction = self.kalman.error[states.ATTITUDE + 2]
        self.correct(has_force and (self.levelling.is_lost(self.witness.swing) or self.rest.tilt_is_wrong))
        self.steer_heading(seconds, yaw_correction)
        self.report()

    def correct(self, lost: bool) -> None:
        x, y = self.kalman.error[states.ATTITUDE], self.kalman.error[states.ATTITUDE + 1]
        self.witness.follow_correction(x, y)
        alarmed = self.witness.is_alarmed() and not self.ground.rolling
        if lost or alarmed or self.strapdown.calibration_is_absurd():
            self.strapdown.forget_calibration()  # What a wrong tilt has taught is wrong too.
            self.free_motion.forget_habits()
        self.strapdown.correct(self.ground.rolling)
        if lost:
            self.lose_tilt()
            self.lose_heading(LOST_ANGLE * LOST_ANGLE)

    def predict(self) -> None:
        before = self.kalman.variance(states.ATTITUDE + 2)
        self.strapdown.propagate(self.ground.rolling)
        self.activity.update(self.strapdown, self.gyro.mean)
        self.noise.add(0.0 if self.ground.rolling else self.witness.doubt, self.ground.rolling)
        # No correction of the heading is taken in, so its variance only grows.
        after = self.kalman.variance(states.ATTITUDE + 2)
        self.yaw_variance += max(after - before, self.noise.gyro_density * self.strapdown.seconds)
        if after > UNKNOWN:
            self.kalman.scale(states.ATTITUDE + 2, 0.5)

    def observe_motion(self) -> None:
        self.witness.update(self.strapdown, self.accel.mean, self.activity, self.rest.has_rested)
        if self.on_wheels:
            self.ground.update()
        self.rest.update(self.ground.standstill, self.ground.driving, self.noise.learning)
        self.at_rest = self.rest.at_rest
        if not self.rest.has_rested and self.witness.is_content():
            self.noise.revise_bias_prior()
        bias_variance = self.strapdown.vertical_bias_variance()
        if self.rest.holds_tilt:
            self.rest.observe(self.noise.learning)
        else:
            self.free_motion.observe_tilt_rate()
        if self.on_wheels:
            self.ground.observe()
        if not self.ground.rolling:
            if self.rest.began:
                self.strapdown.restart_velocity(self.kalman.variance(states.BODY_VELOCITY))
            self.free_motion.observe_velocity()
            self.free_motion.keep_calibration()
        if not (self.at_rest or self.ground.driving):
            self.free_motion.keep_vertical_bias(bias_variance)

    def level(self, dt: float, accel: list[float]) -> None:
        if not self.levelled:
            algebra.from_up(accel, algebra.yaw(self.strapdown.orientation), self.strapdown.orientation)
            algebra.to_matrix(self.strapdown.orientation, self.strapdown.rotation)
            algebra.transform(self.strapdown.rotation, accel, self.strapdown.force)
            self.levelled = True
        self.levelling.add(dt)
        self.report()

    def lose_tilt(self) -> None:
        self.levelling.begin()
        self.witness.restart()
        self.ground.restart()

    def lose_heading(self, variance: float) -> None:
        self.yaw_variance += variance
        self.north_variance += variance
        self.compass.lose_heading(variance)

    def allow_for_clipping(self, dt: float, has_accel: bool) -> None:
        axis = self.gyro.clipped_axis
        if axis >= 0:
            before = self.missed_angle
            self.missed_angle = min(before + CLIPPED_SHARE * abs(self.gyro.last[axis]) * dt, 2.0)
            variance = self.missed_angle * self.missed_angle - before * before
            self.widen_along_sensor_axis(states.ATTITUDE, axis, variance)
            self.lose_heading(variance * self.axis[2] * self.axis[2])
        else:
            if self.missed_angle > 0.0 and self.strapdown.tilt_variance() > LOST_ANGLE * LOST_ANGLE:
                self.lose_tilt()
            self.missed_angle = 0.0
        axis = self.accel.clipped_axis
        if has_accel and axis >= 0:
            missed = CLIPPED_SHARE * self.accel.last[axis]
            self.widen_along_sensor_axis(states.VELOCITY, axis, missed * missed * dt * ACCEL_CLIP_TIME)

    def widen_along_sensor_axis(self, first: int, axis: int, variance: float) -> None:
        for i in range(3):
            self.axis[i] = self.strapdown.rotation[3 * i + axis]
        self.kalman.widen_along(first, 3, self.axis, variance)

    def interrupt(self, seconds: float) -> None:
        angle = self.noise.add_hole(seconds, self.ground.rolling)
        self.lose_heading(angle * angle)
        if angle > LOST_ANGLE:
            self.lose_tilt()
        if self.levelled:
            self.report()

    def observe_speed(self, speed: float) -> None:
        if self.on_wheels:
            self.ground.take_speed(speed)

    def observe_field(self, field: list[float]) -> None:
        levelling = self.levelling.seconds_left > 0.0
        if not self.levelled or (levelling and self.age >= STARTING):
            return
        self.compass.add(field)
        if levelling or not self.has_north:
            self.compass.start()
            self.has_north = self.compass.has_north
            self.north_variance = self.compass.model.heading_variance() if self.age < STARTING else UNKNOWN
            if self.has_north and self.age < STARTING:
                self.heading.snap(self.compass.model.heading())
                self.heading.apply(self.strapdown.orientation, self.orientation)
                self.report()

    def steer_heading(self, seconds: float, yaw_correction: float) -> None:
        if self.has_north:
            if self.compass.update(seconds, self.noise.gyro_density, self.at_rest):
                self.field_disturbed = self.compass.disturbed
                self.north_variance = self.compass.model.heading_variance()
                if self.age < STARTING:
                    self.heading.snap(self.compass.model.heading())
                self.heading.aim(self.compass.model.heading(), -self.compass.model.drift())
        elif self.age < STARTING and self.at_rest:  # Take back what the unknown bias added until now.
            self.heading.snap(self.heading.angle + yaw_correction)

    def report(self) -> None:
        """Set the published bias and covariance."""
        kalman = self.kalman
        drift = self.compass.model.drift() if self.noise.learning else 0.0
        for i in range(3):
            self.gyro_bias[i] = self.strapdown.gyro_bias[i] + drift * self.compass.up[i]
        if not self.levelled:
            return
        extra = self.rest.conflict + TIMING_ERROR * TIMING_ERROR * self.activity.rate_square / 3.0
        if not self.ground.rolling:
            extra += DISPUTE_SHARE * self.activity.agility * self.witness.dispute
        mean = 0.5 * self.strapdown.tilt_variance()
        # Turning the horizontal block by an angle turns its unequal part by twice that.
        unequal = kalman.variance(states.ATTITUDE) - mean
        shared = kalman.covariance[states.ATTITUDE * kalman.size + states.ATTITUDE + 1]
        w, z = self.heading.cosine, self.heading.sine
        cosine, sine = 1.0 - 8.0 * w * w * z * z, 4.0 * w * z * (w * w - z * z)
        self.covariance[0] = extra + REPORTED_SHARE * (mean + cosine * unequal - sine * shared)
        self.covariance[4] = extra + REPORTED_SHARE * (mean - cosine * unequal + sine * shared)
        self.covariance[1] = self.covariance[3] = REPORTED_SHARE * (sine * unequal + cosine * shared)
        if self.has_north:
            left = self.heading.error()
            self.covariance[8] = min(UNKNOWN, self.north_variance + left * left + extra)
        else:
            self.covariance[8] = max(min(UNKNOWN, self.yaw_variance), 2.0 * (mean + extra))
