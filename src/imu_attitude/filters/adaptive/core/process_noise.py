"""Q of the main filter: how fast the tilt and the velocity become uncertain between measurements.

A `psd` is the power spectral density of a white noise: the variance that it adds in each second.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import error_model, sizes, states
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY


class ProcessNoise:
    def __init__(self, parameters: Parameters, strapdown: Strapdown) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.process_noise
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.fault_variance = 0.0  # rad²: the mean square of the tilt errors that the gyro has made of late.
        self.gyro_psd = 0.0  # rad²/s, in the last interval.
        self.clipped_angle = 0.0  # rad that may have been missed in the present run of clipped rates.
        self.gyro_noise_direction = [0.0 for _ in range(sizes.MOST_ROWS)]

    def track_fault(self, square: float) -> None:
        """Take the square of a tilt error, in rad², that is likely the gyro's fault."""
        tuning = self.tuning
        self.fault_variance = averages.rise_and_fall(
            self.fault_variance,
            averages.saturate(square, tuning.largest_fault * tuning.largest_fault),
            self.strapdown.seconds,
            tuning.fault_rise_memory,
            tuning.fault_fall_memory,
        )

    def add_interval(self, gyro_psd: float, accel_psd: float, is_travelling: bool, is_aided: bool) -> None:
        """Add a finished interval's noise, given what was measured in each sensor's samples."""
        strapdown, sensor, tuning = self.strapdown, self.sensor, self.tuning
        aliased = tuning.aided_aliased_share if is_aided else tuning.aliased_share
        self.gyro_psd = (
            sensor.gyro_noise * sensor.gyro_noise
            + tuning.rate_noise * tuning.rate_noise * algebra.dot(strapdown.rate, strapdown.rate)
            + aliased * aliased * gyro_psd
            + (0.0 if is_travelling else tuning.fault_rate * self.fault_variance)
        )
        self.add_gyro_noise(self.gyro_psd * strapdown.seconds, is_travelling)
        velocity_psd = sensor.accel_noise * sensor.accel_noise + aliased * aliased * accel_psd
        if is_aided:
            velocity_psd += self.acceleration_psd()
        self.kalman.add_noise(states.VELOCITY, 3, velocity_psd * strapdown.seconds)
        self.kalman.limit(states.TILT, 2, tuning.unknown_tilt)
        self.kalman.limit(states.VELOCITY, 3, tuning.unknown_velocity)

    def acceleration_psd(self) -> float:
        """(m/s)²/s. Without this, what a receiver and the IMU disagree on in a turn becomes a false bias.

        They differ by a share of the acceleration. And the linear model turns only gravity by the tilt's
        error, while that really turns the whole force.
        """
        tuning, strapdown = self.tuning, self.strapdown
        x, y, z = strapdown.mean_force[0], strapdown.mean_force[1], strapdown.mean_force[2] - GRAVITY
        psd = tuning.acceleration_noise * tuning.acceleration_noise * (x * x + y * y)
        return psd + tuning.tilt_product_time * strapdown.tilt_variance * (x * x + y * y + z * z)

    def add_gyro_noise(self, variance: float, is_travelling: bool) -> None:
        """Add these rad² about each axis."""
        if not is_travelling:
            self.kalman.add_noise(states.TILT, 2, variance)
            return
        for axis in range(3):
            error_model.gyro_noise_direction(self.strapdown, axis, self.gyro_noise_direction)
            self.kalman.add_noise_along(states.TILT, states.VELOCITY + 3, self.gyro_noise_direction, variance)

    def add_hole(self, seconds: float, jolt_square: float, is_travelling: bool) -> float:
        """Allow for unseen motion, given the recent (rad/s²)². Gives the rad that may have been missed."""
        tuning = self.tuning
        jolt = tuning.hole_jolt + math.sqrt(jolt_square)
        angle = min(tuning.largest_missed_angle, 0.5 * jolt * seconds * seconds)
        speed = tuning.hole_acceleration * min(seconds, tuning.hole_acceleration_time)
        self.add_gyro_noise(angle * angle, is_travelling)
        self.kalman.add_noise(states.VELOCITY, 3, speed * speed)
        return angle

    def add_clipped_rate(self, dt: float, axis: int, rate: float) -> float:
        """Allow for a rate that is clipped on a sensor axis. Gives the rad² that this adds to the heading."""
        before = self.clipped_angle
        missed = before + self.tuning.clipped_share * abs(rate) * dt
        self.clipped_angle = min(missed, self.tuning.largest_missed_angle)
        variance = self.clipped_angle * self.clipped_angle - before * before
        self.add_along_sensor_axis(states.TILT, 2, axis, variance)
        upward = self.strapdown.rotation[2][axis]
        return variance * upward * upward

    def add_clipped_force(self, dt: float, axis: int, force: float) -> None:
        missed = self.tuning.clipped_share * force
        variance = missed * missed * dt * self.tuning.clipped_peak_time
        self.add_along_sensor_axis(states.VELOCITY, 3, axis, variance)

    def add_along_sensor_axis(self, first: int, count: int, axis: int, variance: float) -> None:
        direction = [0.0, 0.0, 0.0]
        for i in range(3):
            direction[i] = self.strapdown.rotation[i][axis]
        self.kalman.add_noise_along(first, count, direction, variance)
