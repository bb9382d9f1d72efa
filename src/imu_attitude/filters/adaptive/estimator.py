"""The adaptive estimator: integrate at every sample, and correct at the end of every interval.

This file holds the order of the calls. `filter_interval` reads as the algorithm.
"""

import math
from collections.abc import Sequence

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY, Aid
from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.heading.choice import HeadingChoice
from imu_attitude.filters.adaptive.heading.gyro_heading import GyroHeading
from imu_attitude.filters.adaptive.heading.yaw_rate import YawRate
from imu_attitude.filters.adaptive.motion.motion import Motion
from imu_attitude.filters.adaptive.output.covariance import PublishedCovariance
from imu_attitude.filters.adaptive.output.slew import Slew
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.fusion import Fusion
from imu_attitude.filters.diagnosis import Diagnosis
from imu_attitude.filters.estimator import Estimator
from imu_attitude.filters.status import Status
from imu_attitude.settings import Settings


class AdaptiveEstimator(Estimator):
    """What it publishes is always sound. If a part fails, all are made anew, and go on from that."""

    def __init__(self, settings: Settings, parameters: Parameters) -> None:
        super().__init__(settings)
        self.settings = settings
        self.parameters = parameters
        self.interval = parameters.interval
        self.age = 0.0  # The filter's clock: the sum of its steps.
        self.has_failed = False
        self.mounting: tuple[Sequence[float], Sequence[float]] = (1.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
        self.aid_placing: tuple[Sequence[float], Sequence[float]] = self.mounting
        self.assemble(self.gyro_bias)

    def assemble(self, bias: list[float]) -> None:
        """Make every part anew, with this guess of the gyro's bias."""
        settings, parameters = self.settings, self.parameters
        is_on_wheels = settings.platform == 'ground'
        self.inertial = InertialFilter(parameters, is_on_wheels, float(np.linalg.norm(settings.gyro_bias)))
        self.inertial.bias.is_learning = settings.do_bias_estimation
        self.inertial.bias.start(bias)
        self.strapdown = self.inertial.strapdown
        self.motion = Motion(parameters, self.inertial, [bias[0], bias[1], bias[2]])
        self.fusion = Fusion(parameters, self.inertial, self.motion, is_on_wheels)
        self.slew = Slew(parameters)
        self.yaw_rate = YawRate(parameters, self.inertial.bias, self.fusion.wheel_readings)
        gyro_heading = GyroHeading(parameters, self.inertial.bias, self.motion.steadiness, self.yaw_rate)
        self.heading = HeadingChoice(parameters, gyro_heading, self.fusion.velocity, self.slew.heading)
        self.heading.awaits_truth = bool(settings.heading_topic or settings.velocity_topic)
        self.heading.deviation.expected = settings.declination
        self.published_covariance = PublishedCovariance(parameters, self.inertial, self.motion, self.slew)
        self.accel_age = self.interval.accel_hold
        self.had_force = False  # Throughout the last interval.
        self.mount(*self.mounting)
        self.place_aids(*self.aid_placing)

    def configure(self, settings: Settings) -> None:
        self.settings = settings
        self.heading.deviation.expected = settings.declination
        bias = self.inertial.bias
        was_learning, bias.is_learning = bias.is_learning, settings.do_bias_estimation
        if bias.is_learning and not was_learning:  # The estimate has gone on all the while, for the tilt.
            bias.reset_to(bias.estimate, False)

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        self.mounting = rotation, position
        self.fusion.mount(rotation, position)

    def place_aids(self, rotation: Sequence[float], arm: Sequence[float]) -> None:
        self.aid_placing = rotation, arm
        self.heading.true_heading.mount(rotation)
        self.fusion.velocity.antenna.mount(rotation, arm)

    def status_of(self, aid: Aid) -> Status:
        if aid is MAG:
            return self.heading.compass_status(self.age)
        if aid is HEADING:
            return self.heading.true_heading.status
        if aid is SPEED and not self.fusion.wheel_check.trusts():
            return status.REJECTED
        if aid is SPEED and self.fusion.odometry.status is status.ABSENT:  # It is not fused as a speed.
            return self.yaw_rate.status if self.yaw_rate.is_heard() else status.STANDBY
        found = self.fusion.odometry.status if aid is SPEED else self.fusion.velocity.status
        return status.STANDBY if found is status.FUSING and not self.had_force else found

    def diagnose(self, aid: Aid) -> Diagnosis:
        velocity, wheels = self.fusion.velocity, self.fusion.wheel_check
        heading = self.heading.true_heading.check
        if aid is VELOCITY:
            lateness = velocity.pending.lateness() if velocity.check.is_clock_off else 0.0
            return Diagnosis(velocity.check.fault, velocity.check.last_fault, lateness)
        if aid is SPEED:
            return Diagnosis(wheels.fault, wheels.last_fault)
        return Diagnosis(heading.fault, heading.last_fault) if aid is HEADING else Diagnosis()

    # Each sample.

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        self.age += dt
        self.integrate_rate(dt, gyro)
        self.integrate_force(dt, accel, has_accel)
        if self.clipped_gyro_axis >= 0 or self.inertial.noise.clipped_angle > 0.0:
            self.allow_for_clipped_rate(dt, gyro)
        if has_accel and self.clipped_accel_axis >= 0:
            self.inertial.noise.add_clipped_force(dt, self.clipped_accel_axis, accel[self.clipped_accel_axis])
        if has_accel and self.motion.alignment.is_levelling():
            self.level(dt, accel)
        if self.fusion.velocity.status is not status.ABSENT:
            self.fusion.velocity.track(self.age)
        if self.heading.true_heading.status is not status.ABSENT:
            self.heading.true_heading.track(self.age)
        self.slew.advance(dt)
        if self.strapdown.seconds >= self.interval.length:
            self.finish_interval()
        self.publish_orientation()

    def integrate_rate(self, dt: float, gyro: list[float]) -> None:
        self.motion.gyro.add(dt, gyro)
        self.strapdown.integrate_rate(dt, gyro)

    def integrate_force(self, dt: float, accel: list[float], has_accel: bool) -> None:
        if has_accel:
            self.accel_age = 0.0
            self.motion.accel.add(dt, accel)
            self.strapdown.integrate_force(dt, accel)
        else:
            self.accel_age = min(self.accel_age + dt, self.interval.accel_hold)
            if self.accel_age < self.interval.accel_hold:
                self.motion.accel.hold(dt)
                self.strapdown.integrate_force(dt, self.motion.accel.last)

    def allow_for_clipped_rate(self, dt: float, gyro: list[float]) -> None:
        """Call it through a run of clipped rates, and once more at its end."""
        inertial, axis = self.inertial, self.clipped_gyro_axis
        if axis >= 0:
            self.heading.add_missed_turn(inertial.noise.add_clipped_rate(dt, axis, gyro[axis]))
            return
        inertial.noise.clipped_angle = 0.0
        variance = inertial.kalman.variance(states.TILT) + inertial.kalman.variance(states.TILT + 1)
        if self.motion.alignment.is_too_uncertain(variance):
            self.lose_tilt()

    def level(self, dt: float, accel: list[float]) -> None:
        if not self.levelled:
            self.motion.alignment.level_first(accel)
            self.levelled = True
        self.motion.alignment.level(dt)
        self.slew.clear_tilt()
        self.publish_state()

    def interrupt(self, seconds: float) -> None:
        jolt_square = self.motion.activity.jolt_square
        angle = self.inertial.noise.add_hole(seconds, jolt_square, self.fusion.is_travelling())
        self.heading.add_missed_turn(angle * angle)
        if self.motion.alignment.is_too_uncertain(angle * angle):
            self.lose_tilt()
        if self.levelled:
            self.publish_state()

    # Each interval.

    def finish_interval(self) -> None:
        try:
            self.filter_interval()
        except (ArithmeticError, ValueError):  # Uncompiled, Python raises where the compiled code gives NaN.
            self.has_failed = True

    def filter_interval(self) -> None:
        inertial, motion, fusion, seconds = self.inertial, self.motion, self.fusion, self.strapdown.seconds
        self.had_force = motion.accel.seconds == seconds and not motion.alignment.is_levelling()
        motion.finish_interval(seconds)
        self.predict()
        fusion.finish_odometry(seconds)
        if self.had_force:
            fusion.judge_wheels()
            rest_ratio = fusion.wheel_readings.rest_ratio(self.yaw_rate.is_fusing())
            motion.judge(seconds, fusion.odometry.is_at_standstill, fusion.is_driving(), rest_ratio)
            inertial.noise.track_fault(motion.gyro_fault_square())
            fusion.fuse()
        if not (inertial.kalman.check() and self.heading.check()):
            self.has_failed = True
            return
        self.at_rest = self.had_force and motion.rest.is_at_rest()
        self.has_rested = self.has_rested or self.at_rest
        self.moving_seconds += 0.0 if self.at_rest else seconds
        self.recover()
        is_quiet, tilt_rate_square = motion.steadiness.is_quiet(), motion.activity.tilt_rate_square
        surely_rests = self.at_rest and motion.stillness.is_sure()
        inertial.find_correction(surely_rests, is_quiet, tilt_rate_square, fusion.velocity.is_active())
        has_yaw_rate = self.yaw_rate.is_heard() or not fusion.wheel_readings.lacks_yaw_rate()
        if has_yaw_rate:
            self.yaw_rate.update(self.at_rest, motion.steadiness.interval_variance)
        gyro_psd = inertial.noise.gyro_psd
        is_steady = self.had_force and motion.steadiness.stretch_seconds > seconds
        self.heading.gyro.update(gyro_psd, is_steady, surely_rests)
        doubtful_turn = inertial.calibration.doubtful_turn(self.strapdown.turn_sum[2])
        self.correct()
        if has_yaw_rate:
            self.yaw_rate.follow_main_filter()
        self.heading.update(self.age, seconds, gyro_psd, self.at_rest, doubtful_turn)
        self.publish_state()

    def predict(self) -> None:
        inertial, motion, velocity = self.inertial, self.motion, self.fusion.velocity
        is_travelling = self.fusion.is_travelling()
        inertial.propagate(is_travelling)
        inertial.noise.add_interval(motion.gyro.psd, motion.accel.psd, is_travelling, velocity.is_active())
        if velocity.is_heard():
            velocity.propagate(inertial.noise.gyro_psd, is_travelling)
            if not self.had_force:
                velocity.check.interrupt()
        inertial.add_walks(motion.steadiness.is_steady())

    def correct(self) -> None:
        inertial, alignment, velocity = self.inertial, self.motion.alignment, self.fusion.velocity
        x, y = inertial.correction[states.TILT], inertial.correction[states.TILT + 1]
        seconds, is_travelling = self.strapdown.seconds, self.fusion.is_travelling()
        if velocity.is_heard():
            velocity.antenna.correct(inertial.correction, is_travelling)
            velocity.check.correct(x, y)
        inertial.correct(is_travelling)
        if velocity.carries_origin():
            velocity.antenna.carry_origin()
        self.motion.band_split.correct(x, y)
        if not alignment.is_levelling():
            alignment.hand_over(self.at_rest or self.fusion.measures_motion())
            self.slew.hide_tilt(x, y, alignment.output_tilt, seconds)
            if alignment.seconds_since_levelling < self.parameters.output.tilt_jump_time:
                self.slew.jump_tilt()

    # Starting again, from the least to the most.

    def recover(self) -> None:
        """Forget what a wrong tilt, or readings that were then refused, have taught since the last rest."""
        inertial, motion, velocity = self.inertial, self.motion, self.fusion.velocity
        if self.had_force and (motion.is_tilt_lost() or inertial.is_absurd()):
            if motion.rest.is_misaligned():
                inertial.bias.reset_to(motion.steadiness.rate, False)
            else:
                inertial.bias.reset_to(inertial.bias.anchor, velocity.is_active())
            self.fusion.free_velocity.reset()
            self.lose_tilt()
            self.heading.add_missed_turn(motion.alignment.lost_heading_variance())
        elif velocity.has_misled:
            velocity.has_misled = False
            inertial.calibration.reset()
            inertial.bias.reset_to(inertial.bias.anchor, True)

    def lose_tilt(self) -> None:
        self.motion.reset()
        self.fusion.wheels.pause()
        self.inertial.calibration.reset()
        self.inertial.noise.fault_variance = 0.0

    def forget_field(self) -> None:
        self.heading.reset_compass()
        self.publish_state()

    def recalibrate(self, gyro_change: Floats, step_change: float) -> None:
        bias = [0.0, 0.0, 0.0]
        self.find_known_bias(bias)
        if self.has_rested and self.inertial.bias.is_learning:  # A measured bias changes as the rates do.
            bias = (gyro_change @ np.array(bias)).tolist()
        # The old calibration has misjudged the turn so far by up to this.
        share = float(np.abs(step_change * gyro_change - np.eye(3)).max())
        missed_turn = share * self.heading.gyro.total_turn
        self.restart(bias, missed_turn * missed_turn)

    def rebuild(self) -> None:
        """After a number that is not finite, or a covariance that is not positive."""
        bias = [0.0, 0.0, 0.0]
        self.find_known_bias(bias)
        self.rebuild_count += 1
        self.restart(bias, self.motion.alignment.lost_heading_variance())

    def find_known_bias(self, out: list[float]) -> None:
        """The gyro's bias as the last rest showed it, or as it was held or given."""
        bias = self.inertial.bias
        algebra.copy(bias.anchor, out, 3)
        if not (bias.is_learning and algebra.within(out, bias.absurd_size)):
            algebra.copy(self.gyro_bias, out, 3)

    def restart(self, bias: list[float], missed_variance: float) -> None:
        """Level afresh with new parts. Only the heading goes on, and has gained these rad²."""
        angle = self.slew.heading.angle if math.isfinite(self.slew.heading.angle) else 0.0
        awaits_truth = self.heading.awaits_truth
        self.has_failed = self.at_rest = False
        self.assemble(bias)
        orientation = [1.0, 0.0, 0.0, 0.0]
        algebra.copy(self.orientation, orientation, 4)
        algebra.turn_about_z(orientation, -angle)
        self.strapdown.set_orientation(orientation)
        self.heading.awaits_truth = awaits_truth
        if self.levelled:
            self.heading.resume(self.age, angle, self.covariance[8] + missed_variance, self.has_true_heading)
            self.motion.alignment.forget_tilt()
        self.publish_state()

    # The aids.

    def observe_odometry(self, speed: float, yaw_rate: float) -> None:
        self.fusion.take_odometry(speed, yaw_rate)

    def observe_field(self, field: list[float]) -> None:
        heading, is_levelling = self.heading, self.motion.alignment.is_levelling()
        if not self.levelled or (is_levelling and not heading.may_jump(self.age)):
            return
        heading.compass.take(field)
        if is_levelling or not heading.compass.has_north():
            heading.start_compass(self.age)
            self.publish_state()
            self.publish_orientation()

    def observe_heading(self, heading: float, variance: float, tilt: float, age: float) -> int:
        if not self.levelled:
            return 0
        self.heading.awaits_truth = True
        is_wild = not self.heading.true_heading.fuse(heading, variance, tilt, self.age - age, self.age)
        if self.heading.filter.is_new:
            self.heading.steer_by_filter()
            self.publish_state()
            self.publish_orientation()
        return int(is_wild)

    def observe_velocity(
        self, reading: list[float], variance: float, climb_variance: float, age: float
    ) -> int:
        velocity = self.fusion.velocity
        velocity.take(reading, variance, climb_variance, self.age - age, self.age)
        if not self.heading.awaits_truth:
            self.heading.awaits_truth = True
            self.publish_state()
        wild, velocity.wild_count = velocity.wild_count, 0
        return wild

    # The output.

    def publish_orientation(self) -> None:
        if self.has_failed or not self.slew.apply(self.strapdown.orientation, self.orientation):
            self.rebuild()

    def publish_state(self) -> None:
        """The flags, the bias and the covariance."""
        heading = self.heading
        self.has_north, self.has_true_heading = heading.has_north(), heading.filter.is_known
        self.disagreement, self.field_bending = heading.disagreement, heading.compass.bending()
        self.field_disturbed = heading.compass.status is status.REJECTED
        bias = [0.0, 0.0, 0.0]
        heading.find_remaining_bias(bias)
        for i in range(3):
            bias[i] += self.strapdown.gyro_bias[i]
        if not math.isfinite(bias[0] + bias[1] + bias[2]):
            self.has_failed = True
            return
        algebra.copy(bias, self.gyro_bias, 3)
        if self.levelled and not self.published_covariance.update(
            self.fusion.is_travelling(), heading.variance(), self.has_north, self.covariance
        ):
            self.has_failed = True
