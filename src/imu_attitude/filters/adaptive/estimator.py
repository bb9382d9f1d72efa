"""The adaptive estimator: integrate at every sample, and correct at the end of every interval."""

import math
from collections.abc import Sequence

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import alignment, fitted, free_motion, mems, states, steering
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.alignment import Alignment
from imu_attitude.filters.adaptive.calibration import Calibration
from imu_attitude.filters.adaptive.channel import Channel
from imu_attitude.filters.adaptive.free_motion import FreeMotion
from imu_attitude.filters.adaptive.ground import Ground
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.hindsight import Hindsight
from imu_attitude.filters.adaptive.journal import Journal
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.low_pass import LowPass
from imu_attitude.filters.adaptive.priors import Priors
from imu_attitude.filters.adaptive.process_noise import ProcessNoise
from imu_attitude.filters.adaptive.record import Record
from imu_attitude.filters.adaptive.rest import Rest
from imu_attitude.filters.adaptive.smoothing import Smoothing
from imu_attitude.filters.adaptive.steadiness import Steadiness
from imu_attitude.filters.adaptive.steering import Steering
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.velocity_aid import VelocityAid
from imu_attitude.filters.estimator import Estimator
from imu_attitude.settings import Settings

INTERVAL = 0.197  # s. A little short of 0.2, so that rounding in the stamps cannot add a sample.
CLIPPED_SHARE = 0.3  # What a clipped sample lacks, as a share of what it shows.
REPORTED_SHARE = fitted.REPORTED_SHARE  # A copy that compiles to a C number.
TIMING_ERROR = 0.0012  # s: how far a stamp is from the time of its sample. It is reported, not corrected.


class AdaptiveEstimator(Estimator):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.on_wheels = settings.platform == 'ground'
        self.kalman = Kalman(
            states.GROUND_STATES if self.on_wheels else states.FREE_STATES, states.MOVING_STATES
        )
        self.strapdown = Strapdown(self.kalman)
        self.gyro = Channel()
        self.accel = Channel()
        self.steady = Steadiness(self.gyro, self.accel)
        self.bias = GyroBias(self.strapdown, self.steady)
        self.calibration = Calibration(self.kalman)
        self.priors = Priors(self.strapdown, self.bias, self.calibration)
        self.activity = Activity()
        self.low_pass = LowPass(self.strapdown, self.activity)
        self.noise = ProcessNoise(self.strapdown, self.activity, self.gyro, self.accel)
        self.alignment = Alignment(self.strapdown)
        self.rest = Rest(self.strapdown, self.bias, self.steady)
        self.free_motion = FreeMotion(self.strapdown, self.activity, self.low_pass)
        self.ground = Ground(self.strapdown, self.calibration, self.bias)
        self.velocity = VelocityAid(self.strapdown)
        self.smoothing = Smoothing()
        self.steering = Steering(self.strapdown, self.bias, self.velocity, self.smoothing.heading)
        self.steering.is_awaited = bool(settings.heading_topic or settings.velocity_topic)
        self.hears_heading = False
        self.journal: Journal | None = None
        self.unmodelled_variance = 0.0  # rad², about each level axis.
        self.age = 0.0
        self.accel_age = INTERVAL
        self.missed_angle = 0.0  # rad, in the present run of clipped rates.
        self.axis = [0.0, 0.0, 0.0]
        self.largest_bias = mems.ABSURD_SIGMAS * mems.RAW_GYRO_BIAS + algebra.length(self.gyro_bias)
        for i in range(3):
            self.kalman.value[states.GYRO_BIAS + i] = self.strapdown.gyro_bias[i] = self.gyro_bias[i]
        self.bias.restart(False)
        self.configure(settings)
        self.mount((1.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0))

    def configure(self, settings: Settings) -> None:
        if settings.do_bias_estimation and not self.bias.learning:
            self.bias.restart(False)
        self.bias.learning = settings.do_bias_estimation

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        if self.on_wheels:
            self.ground.mount(rotation, position)

    def place_aids(self, rotation: Sequence[float], arm: Sequence[float]) -> None:
        self.steering.truth.mount(rotation)
        self.velocity.mount(rotation, arm)

    def keep_journal(self, faults: Floats) -> None:
        """From here on, keep what a smoother needs. See `Hindsight` for `faults`."""
        hindsight = Hindsight(self.noise, self.free_motion, self.steering.compass, faults)
        self.journal = Journal(self.priors, self.calibration, self.steering, hindsight)

    def close_journal(self) -> Record:
        assert self.journal is not None
        self.cut_journal()
        return self.journal.close()

    def cut_journal(self) -> None:
        if self.journal is not None:
            self.journal.note_motion(0.0)
            self.journal.finish(False, True, self.at_rest, self.gyro_bias, self.unmodelled_variance)

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        self.age += dt
        self.gyro.add(dt, gyro)
        self.strapdown.integrate_rate(dt, gyro)
        if self.journal is not None:
            self.journal.add_step(dt)
        self.integrate_force(dt, accel, has_accel)
        if self.clipped_gyro_axis >= 0 or self.clipped_accel_axis >= 0 or self.missed_angle > 0.0:
            self.allow_for_clipping(dt, has_accel)
        if has_accel and self.alignment.seconds_left > 0.0:
            self.align(dt, accel)
        if self.velocity.is_heard:
            self.velocity.track(self.age)
        if self.hears_heading:
            self.steering.truth.track(self.age)
        self.smoothing.advance(dt)
        if self.strapdown.seconds >= INTERVAL:
            self.finish_interval()
        self.smoothing.apply(self.strapdown.orientation, self.orientation)

    def integrate_force(self, dt: float, accel: list[float], has_accel: bool) -> None:
        if has_accel:
            self.accel_age = 0.0
            self.accel.add(dt, accel)
            self.strapdown.integrate_force(dt, accel)
        else:
            self.accel_age += dt
            if self.accel_age < INTERVAL:
                self.accel.hold(dt)
                self.strapdown.integrate_force(dt, self.accel.last)

    def finish_interval(self) -> None:
        seconds = self.strapdown.seconds
        has_force = self.accel.seconds == seconds and self.alignment.seconds_left <= 0.0
        if self.journal is not None:
            self.journal.hindsight.begin_interval()
        self.gyro.finish()
        self.accel.finish()
        self.predict()
        if has_force:
            self.judge_motion()
            self.observe()
        self.at_rest = has_force and self.rest.at_rest
        self.has_rested = self.rest.has_rested
        if has_force and self.is_lost():
            self.start_afresh()
        elif self.velocity.was_misled:
            self.recover_from_aid()
        self.priors.choose(self.at_rest, self.activity.tilt_rate_square, self.velocity.is_active)
        self.steering.drift.update(self.noise.gyro_density, has_force and self.steady.seconds > seconds)
        false_turn = self.calibration.doubtful_turn(self.strapdown.turn_sum)
        if self.journal is not None:
            self.journal.note_motion(1.0)
        self.correct()
        self.steering.update(self.age, seconds, self.noise.gyro_density, self.at_rest, false_turn)
        self.report()
        if self.journal is not None:
            is_level = self.alignment.seconds_left <= 0.0
            self.journal.finish(is_level, False, self.at_rest, self.gyro_bias, self.unmodelled_variance)

    def is_travelling(self) -> bool:
        """Whether the filter's velocity is the true one."""
        return self.ground.rolling or self.velocity.is_travelling()

    def predict(self) -> None:
        travelling = self.is_travelling()
        self.strapdown.propagate(travelling)
        self.activity.update(self.strapdown.seconds, self.gyro.mean, self.accel.mean)
        self.noise.add(travelling, self.velocity.is_active)
        if self.velocity.is_heard:
            self.velocity.propagate(self.noise.gyro_density, travelling)
        self.bias.wander()
        self.calibration.wander(self.strapdown.seconds)

    def judge_motion(self) -> None:
        self.alignment.update()
        self.low_pass.update(self.accel.mean)
        self.noise.follow_faults(self.low_pass.excess)
        if self.on_wheels:
            self.ground.update(self.velocity.is_seeking(), self.velocity.is_carried())
        self.steady.update(
            self.strapdown.seconds, self.ground.standstill, self.ground.driving or self.velocity.is_moving
        )
        self.rest.update(self.ground.standstill)
        self.free_motion.update(self.rest.at_rest)

    def observe(self) -> None:
        rest = self.rest
        if rest.at_rest and rest.contradicts_calibration():
            self.calibration.restart()
            self.kalman.forget(states.TILT, 2, alignment.LOST_ANGLE * alignment.LOST_ANGLE)
            rest.has_turned = False
        # Only turning, by a sound gyro, tells the accelerometer's bias from a tilt. Wheels show it along up.
        is_held = not rest.has_turned and (self.steady.is_steady() or not self.is_travelling())
        is_faulty = self.noise.fault_variance > free_motion.FAULT_SCALE * free_motion.FAULT_SCALE
        is_held = is_held or (self.velocity.north.is_rough() if self.velocity.is_active else is_faulty)
        if is_held:
            self.kalman.hold(states.ACCEL_BIAS)
        if rest.at_rest:
            rest.observe()
        elif not self.velocity.is_active:
            self.free_motion.observe_tilt_rate()
        self.constrain_velocity()
        if is_held:
            self.kalman.release(states.ACCEL_BIAS)

    def constrain_velocity(self) -> None:
        if self.velocity.is_heard:
            self.observe_receiver()
        if self.on_wheels:
            self.ground.observe(self.velocity.is_fresh())
        if not (self.ground.rolling or self.velocity.is_active):
            sustained = math.sqrt(max(self.alignment.sustained_square(), self.rest.acceleration))
            self.free_motion.observe_velocity(sustained, self.noise.fault_variance)

    def observe_receiver(self) -> None:
        was_active = self.velocity.is_active
        self.velocity.observe(self.ground.rolling)
        if self.velocity.is_fresh() and self.velocity.north.is_aligned:
            self.bias.reveal()
            self.alignment.is_handing_over = False
        if (
            was_active
            and (self.velocity.has_ended() or not self.velocity.is_active)
            and not self.ground.rolling
        ):
            self.strapdown.restart_velocity(alignment.VELOCITY_PRIOR * alignment.VELOCITY_PRIOR)
            self.free_motion.restart()

    def recover_from_aid(self) -> None:
        """What readings taught before they were refused is doubtful too."""
        self.velocity.was_misled = False
        self.calibration.restart()
        self.bias.go_back()

    def is_lost(self) -> bool:
        return (
            self.alignment.is_lost(self.low_pass.quick_square)
            or self.rest.tilt_is_wrong
            or self.calibration.is_absurd()
            or not algebra.within(self.bias.estimate, self.largest_bias)
        )

    def start_afresh(self) -> None:
        """The tilt is wrong, and so is what it has taught since the last rest."""
        for i in range(3):
            known = self.steady.rate[i] if self.rest.tilt_is_wrong else self.bias.anchor[i]
            if self.bias.learning:
                self.kalman.value[states.GYRO_BIAS + i] = known if abs(known) < self.largest_bias else 0.0
        self.bias.restart(self.velocity.is_active and not self.rest.tilt_is_wrong)
        self.free_motion.restart()
        self.lose_tilt()
        self.steering.lose(alignment.LOST_ANGLE * alignment.LOST_ANGLE)

    def correct(self) -> None:
        x, y = self.kalman.correction[states.TILT], self.kalman.correction[states.TILT + 1]
        seconds = self.strapdown.seconds
        if self.velocity.is_heard:
            self.velocity.follow_correction(self.is_travelling())
        self.strapdown.correct(self.is_travelling())
        if self.velocity.is_heard and self.velocity.is_carried():
            self.velocity.carry_origin()
        self.low_pass.follow_correction(x, y)
        if self.alignment.seconds_left <= 0.0:
            self.alignment.hand_over(self.at_rest or (self.ground.rolling and self.ground.driving))
            self.smoothing.hide(x, y, self.alignment.lean, seconds)
            if self.alignment.seconds_since < steering.STARTING:
                self.smoothing.snap()

    def align(self, dt: float, accel: list[float]) -> None:
        if not self.levelled:
            algebra.from_up(accel, algebra.yaw(self.strapdown.orientation), self.strapdown.orientation)
            algebra.to_matrix(self.strapdown.orientation, self.strapdown.rotation)
            algebra.transform(self.strapdown.rotation, accel, self.strapdown.force)
            self.levelled = True
        self.alignment.add(dt)
        self.smoothing.clear()
        self.priors.forget_tilt()
        self.report()

    def lose_tilt(self) -> None:
        self.cut_journal()
        self.alignment.begin()
        self.calibration.restart()
        self.low_pass.restart()
        self.ground.restart()
        self.rest.restart()
        self.noise.fault_variance = 0.0

    def allow_for_clipping(self, dt: float, has_accel: bool) -> None:
        axis = self.clipped_gyro_axis
        if axis >= 0:
            before = self.missed_angle
            self.missed_angle = min(before + CLIPPED_SHARE * abs(self.gyro.last[axis]) * dt, 2.0)
            variance = self.missed_angle * self.missed_angle - before * before
            self.widen_along_sensor_axis(states.TILT, 2, axis, variance)
            self.steering.lose(variance * self.axis[2] * self.axis[2])
        else:
            variance = self.kalman.variance(states.TILT) + self.kalman.variance(states.TILT + 1)
            if self.missed_angle > 0.0 and variance > alignment.LOST_ANGLE * alignment.LOST_ANGLE:
                self.lose_tilt()
            self.missed_angle = 0.0
        axis = self.clipped_accel_axis
        if has_accel and axis >= 0:
            missed = CLIPPED_SHARE * self.accel.last[axis]
            self.widen_along_sensor_axis(states.VELOCITY, 3, axis, missed * missed * dt * mems.LAG)

    def widen_along_sensor_axis(self, first: int, count: int, axis: int, variance: float) -> None:
        for i in range(3):
            self.axis[i] = self.strapdown.rotation[3 * i + axis]
        self.kalman.widen_along(first, count, self.axis, variance)

    def interrupt(self, seconds: float) -> None:
        angle = self.noise.add_hole(seconds, self.is_travelling())
        self.steering.lose(angle * angle)
        if angle > alignment.LOST_ANGLE:
            self.lose_tilt()
        if self.levelled:
            self.report()

    def observe_speed(self, speed: float) -> None:
        if self.on_wheels:
            self.ground.take_speed(speed)

    def observe_field(self, field: list[float]) -> None:
        aligning = self.alignment.seconds_left > 0.0
        if not self.levelled or (aligning and self.age >= steering.STARTING):
            return
        self.steering.compass.add(field)
        if aligning or not self.steering.compass.has_north:
            if self.steering.start_compass(self.age):
                self.show_jump()
            self.has_north = self.steering.has_north()

    def observe_heading(self, heading: float, variance: float, age: float) -> int:
        truth = self.steering.truth
        if not self.levelled:
            return 0
        if not self.hears_heading:
            self.hears_heading = self.steering.is_awaited = True
            truth.track(self.age)
        is_wild = not truth.observe(heading, variance, self.age - age, self.age)
        if truth.has_snapped:
            self.steering.follow_truth()
            self.show_jump()
        return int(is_wild)

    def observe_velocity(self, reading: list[float], age: float) -> int:
        self.velocity.take(reading, self.age - age, self.age)
        if not self.steering.is_awaited:
            self.steering.is_awaited = True
            self.report()
        wild, self.velocity.wild_count = self.velocity.wild_count, 0
        return wild

    def show_jump(self) -> None:
        self.smoothing.apply(self.strapdown.orientation, self.orientation)
        self.report()

    def report(self) -> None:
        """Set the published state, bias and covariance."""
        heading, rate = self.smoothing.heading, self.strapdown.rate
        self.has_north, self.has_true_heading = self.steering.has_north(), self.steering.truth.is_known
        self.field_disturbed = self.steering.compass.disturbed
        self.steering.find_drift(self.gyro_bias)
        for i in range(3):
            self.gyro_bias[i] += self.strapdown.gyro_bias[i]
        if not self.levelled:
            return
        unmodelled = 0.0 if self.is_travelling() else self.activity.agility * self.low_pass.excess
        timing = TIMING_ERROR * TIMING_ERROR * algebra.dot(rate, rate)
        self.unmodelled_variance = self.rest.conflict + 0.5 * (REPORTED_SHARE * unmodelled + timing)
        extra = self.unmodelled_variance + 0.5 * self.smoothing.backlog
        xx = REPORTED_SHARE * self.priors.tilt_covariance(0, 0)
        xy = REPORTED_SHARE * self.priors.tilt_covariance(0, 1)
        yy = REPORTED_SHARE * self.priors.tilt_covariance(1, 1)
        mean, unequal = extra + 0.5 * (xx + yy), 0.5 * (xx - yy)
        # Turning the horizontal block by an angle turns its unequal part by twice that.
        w, z = heading.cosine, heading.sine
        cosine, sine = 1.0 - 8.0 * w * w * z * z, 4.0 * w * z * (w * w - z * z)
        self.covariance[0] = mean + cosine * unequal - sine * xy
        self.covariance[4] = mean - cosine * unequal + sine * xy
        self.covariance[1] = self.covariance[3] = sine * unequal + cosine * xy
        self.covariance[8] = self.steering.variance(extra, mean + abs(unequal) + abs(xy))
