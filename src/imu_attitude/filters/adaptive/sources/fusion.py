"""Which sources are fused in an interval, and in which order."""

import math
from collections.abc import Sequence

from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.cross_checks.wheels import WheelCheck
from imu_attitude.filters.adaptive.motion.motion import Motion
from imu_attitude.filters.adaptive.motion.vehicle import Vehicle
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.climb import Climb
from imu_attitude.filters.adaptive.sources.cruise import Cruise
from imu_attitude.filters.adaptive.sources.free_velocity import FreeVelocity
from imu_attitude.filters.adaptive.sources.odometry import Odometry
from imu_attitude.filters.adaptive.sources.rest import Rest
from imu_attitude.filters.adaptive.sources.tilt_rate import TiltRate
from imu_attitude.filters.adaptive.sources.velocity import Velocity
from imu_attitude.filters.adaptive.sources.wheel_readings import WheelReadings
from imu_attitude.filters.adaptive.sources.wheels import Wheels


class Fusion:
    def __init__(
        self, parameters: Parameters, inertial: InertialFilter, motion: Motion, is_on_wheels: bool
    ) -> None:
        self.parameters = parameters
        self.inertial = inertial
        self.motion = motion
        self.is_on_wheels = is_on_wheels
        self.vehicle = Vehicle(inertial.strapdown)
        self.rest = Rest(parameters, motion.rest)
        self.tilt_rate = TiltRate(parameters, inertial.strapdown, motion.activity)
        self.free_velocity = FreeVelocity(parameters, inertial, motion)
        self.climb = Climb(parameters, inertial.strapdown)
        self.wheels = Wheels(parameters, self.vehicle, inertial.bias)
        self.wheel_readings = WheelReadings(parameters)
        self.wheel_check = WheelCheck(parameters)
        self.odometry = Odometry(parameters, self.vehicle, self.wheel_readings)
        self.cruise = Cruise(parameters, self.vehicle)
        self.velocity = Velocity(parameters, inertial.bias)

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        if self.is_on_wheels:
            self.vehicle.mount(rotation, position)
            self.wheels.reset()
            self.odometry.reset()

    def take_odometry(self, speed: float, yaw_rate: float) -> None:
        self.wheel_check.take(speed, yaw_rate)
        if not self.wheel_check.trusts():
            return
        self.wheel_readings.take(speed, yaw_rate)
        if self.is_on_wheels and not math.isnan(speed):
            self.odometry.take(speed)

    def finish_odometry(self, seconds: float) -> None:
        """Wheels that fail their check count as silent."""
        velocity, yaw_rate = self.velocity, self.inertial.strapdown.mean_rate[2]
        self.wheel_check.update(seconds, yaw_rate, velocity.true_speed(), velocity.speed_stddev)
        self.wheel_readings.finish_interval(seconds)

    def is_travelling(self) -> bool:
        """Whether the filter's velocity is the true one."""
        return self.wheels.is_fusing() or self.velocity.is_travelling()

    def is_driving(self) -> bool:
        """Whether odometry or a receiver rules out rest."""
        return self.wheel_readings.is_driving() or self.velocity.shows_motion

    def measures_motion(self) -> bool:
        """Whether odometry or a receiver accounts for the accelerations."""
        return (self.wheels.is_fusing() and self.wheel_readings.is_driving()) or self.velocity.shows_heading()

    def judge_wheels(self) -> None:
        """Before the motion is judged, since a standstill counts only while the wheels are on the ground."""
        if not self.is_on_wheels:
            return
        was_rolling, has_odometry = self.wheels.is_fusing(), not self.wheel_readings.lacks_speed()
        # While a receiver seeks north, wheels without odometry would only mislead it.
        must_pause = self.velocity.is_seeking_north() and not has_odometry
        self.wheels.update_status(must_pause, self.velocity.carries_origin(), has_odometry)
        if self.wheels.is_fusing() and not was_rolling:
            self.odometry.start()
            self.cruise.reset()
            if has_odometry and not self.velocity.carries_origin():
                self.odometry.seed()
        self.odometry.update_status(self.wheels)

    def fuse(self) -> None:
        """For an interval that had a force throughout, once its motion has been judged."""
        kalman = self.inertial.kalman
        self.free_velocity.watch_motion()
        self.rest.update_status()
        if self.rest.is_fusing() and self.rest.contradicts_calibration():
            self.inertial.calibration.reset()
            self.rest.reset()
        holds_accel_bias = not self.shows_accel_bias()
        if holds_accel_bias:
            kalman.begin_considering(states.ACCEL_BIAS)
        if self.rest.is_fusing():
            self.rest.fuse()
        self.tilt_rate.update_status(self.rest.is_fusing() or self.velocity.is_active())
        if self.tilt_rate.is_fusing():
            self.tilt_rate.fuse()
        if self.velocity.is_heard():
            self.fuse_receiver()
        if self.is_on_wheels:
            self.fuse_wheels()
        self.free_velocity.update_status(self.wheels.is_fusing() or self.velocity.is_active())
        if self.free_velocity.is_fusing():
            self.free_velocity.fuse()
            if self.free_velocity.has_run_away():
                self.restart_free_velocity()
        self.climb.update_status(self.free_velocity.is_fusing() and not holds_accel_bias)
        if self.climb.is_fusing():
            self.climb.fuse()
        if holds_accel_bias:
            kalman.end_considering(states.ACCEL_BIAS)

    def shows_accel_bias(self) -> bool:
        """Only turning, by a sound gyro, tells that bias from a tilt. Wheels show it along up."""
        motion = self.motion
        if not motion.rest.has_turned and (motion.steadiness.is_steady() or not self.is_travelling()):
            return False
        if self.velocity.is_active():
            return not self.velocity.north.is_rough()
        largest = self.parameters.calibration.largest_fault
        return self.inertial.noise.fault_variance <= largest * largest

    def fuse_receiver(self) -> None:
        was_active = self.velocity.is_active()
        self.velocity.fuse(self.wheels.is_fusing())
        self.velocity.update_status()
        if self.velocity.shows_heading():
            self.inertial.bias.reveal()
        if was_active and not (self.velocity.is_active() or self.wheels.is_fusing()):
            self.restart_free_velocity()

    def restart_free_velocity(self) -> None:
        self.inertial.strapdown.reset_velocity(self.parameters.alignment.velocity_prior)
        self.free_velocity.reset()

    def fuse_wheels(self) -> None:
        is_rolling, has_receiver = self.wheels.is_fusing(), self.velocity.is_fresh()
        self.cruise.update_status(is_rolling and self.wheel_readings.lacks_speed() and not has_receiver)
        if is_rolling:
            if has_receiver:  # Which may have moved the velocity's origin.
                self.vehicle.update()
            self.wheels.add_walks()
            self.odometry.add_walks()
            if self.odometry.readings:
                self.odometry.fuse()
                self.cruise.reset_to(self.wheel_readings.last_speed)
            self.cruise.watch_speed(self.motion.rest.is_at_rest())
            if self.cruise.is_fusing():
                self.cruise.fuse()
            self.wheels.fuse()
        self.odometry.finish_interval()
