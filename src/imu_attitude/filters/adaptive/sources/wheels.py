"""A vehicle on wheels neither slides nor bounces. While this is fused, the filter is travelling."""

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.motion.vehicle import Vehicle
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source

FORWARD, SIDEWAYS, UPWARD = 0, 1, 2  # The vehicle's axes.


class Wheels(Source):
    def __init__(self, parameters: Parameters, vehicle: Vehicle, bias: GyroBias) -> None:
        super().__init__(vehicle.strapdown.kalman)
        self.tuning = parameters.wheels
        self.vehicle = vehicle
        self.strapdown = self.vehicle.strapdown
        self.bias = bias
        self.last_velocity = [0.0, 0.0, 0.0]  # The vehicle's, at the end of the last interval.
        self.mean_chi_square = 0.0  # Of the worse of sliding and bouncing.
        # The seconds for which the vehicle has been upright and calm, and those that it must be.
        self.settled_seconds = self.wait = self.tuning.shortest_wait

    def reset(self) -> None:
        """Forget the vehicle's geometry and its failures, as for a new mounting."""
        self.status = status.STARTING
        self.settled_seconds = self.wait = self.tuning.shortest_wait
        self.kalman.reset(states.SLANT, 2, 0.0, self.tuning.slant_prior)
        self.kalman.reset(states.AXLE_OFFSET, 1, 0.0, self.tuning.axle_offset_prior)

    def pause(self) -> None:
        """Let go of the velocity. The wheels have done no wrong, so they may start again at once."""
        if self.is_fusing():
            self.status = status.STARTING
            self.settled_seconds = self.wait

    def update_status(self, must_pause: bool, knows_velocity: bool, has_odometry: bool) -> None:
        """Decide whether the wheels are on the ground. The filter `knows_velocity` from a receiver.

        It must be calm only if nothing measures its speed.
        """
        vehicle, tuning = self.vehicle, self.tuning
        vehicle.update()
        is_upright = abs(vehicle.axes[UPWARD][2]) > tuning.upright_cosine
        if must_pause:
            self.pause()
        elif self.is_fusing():
            if self.mean_chi_square > tuning.lifted_gate or not is_upright:
                self.stop()
        else:
            is_settled = is_upright and (knows_velocity or has_odometry or not self.is_shaken())
            self.settled_seconds = self.settled_seconds + self.strapdown.seconds if is_settled else 0.0
            if self.settled_seconds >= self.wait:
                self.start(knows_velocity)
        algebra.copy(vehicle.velocity, self.last_velocity, 3)

    def is_shaken(self) -> bool:
        """Whether it accelerates sideways or upward by more than a bend explains."""
        sideways = self.vehicle.velocity[SIDEWAYS] - self.last_velocity[SIDEWAYS]
        upward = self.vehicle.velocity[UPWARD] - self.last_velocity[UPWARD]
        bend = self.tuning.bend_speed * abs(self.vehicle.rate[UPWARD])
        most = (self.tuning.settled_acceleration + bend) * self.strapdown.seconds
        return sideways * sideways + upward * upward > most * most

    def start(self, knows_velocity: bool) -> None:
        self.status = status.FUSING
        self.mean_chi_square = 0.0
        if not knows_velocity:
            self.strapdown.reset_velocity(self.tuning.velocity_prior)
            self.vehicle.update()

    def stop(self) -> None:
        self.status = status.REJECTED
        self.settled_seconds = 0.0
        self.wait = min(self.wait * self.tuning.wait_factor, self.tuning.longest_wait)
        self.strapdown.reset_velocity(self.tuning.lifted_velocity_prior)

    def model(self, axis: int, out: Measurement) -> None:
        """The velocity SIDEWAYS or UPWARD is what the mounting's slant and the axle's offset explain."""
        kalman, vehicle, tuning = self.kalman, self.vehicle, self.tuning
        slant, speed = states.SLANT + axis - SIDEWAYS, vehicle.velocity[FORWARD]
        yaw_rate = vehicle.rate[UPWARD] if axis == SIDEWAYS else 0.0
        expected = kalman.nominal[slant] * speed + kalman.nominal[states.AXLE_OFFSET] * yaw_rate
        psd = tuning.noise * tuning.noise + tuning.speed_noise * tuning.speed_noise * speed * speed
        psd += tuning.skid_noise * tuning.skid_noise * yaw_rate * yaw_rate
        # The linear model leaves out the product of the tilt's error and the velocity's.
        velocity_variance = self.horizontal_velocity_variance() + kalman.variance(states.VELOCITY + 2)
        psd += tuning.tilt_product_time * self.strapdown.tilt_variance * velocity_variance
        out.clear()
        out.begin_residual(expected - vehicle.velocity[axis], psd / self.strapdown.seconds)
        out.add_vector(states.VELOCITY, 1.0, vehicle.axes[axis])
        out.add(slant, -speed)
        out.add(states.AXLE_OFFSET, -yaw_rate)

    def horizontal_velocity_variance(self) -> float:
        return self.kalman.variance(states.VELOCITY) + self.kalman.variance(states.VELOCITY + 1)

    def add_walks(self) -> None:
        kalman, tuning, seconds = self.kalman, self.tuning, self.strapdown.seconds
        kalman.add_slow_change(states.SLANT, 2, tuning.slant_change, seconds / tuning.change_time)
        kalman.add_slow_change(states.AXLE_OFFSET, 1, tuning.axle_offset_change, seconds / tuning.change_time)
        # The linear model leaves out the product of the bias's error and the velocity's.
        psd = tuning.bias_product_time * self.bias.total_variance() * self.horizontal_velocity_variance()
        kalman.add_noise(states.VELOCITY, 3, psd * seconds)

    def fuse(self) -> None:
        tuning, seconds, worst = self.tuning, self.strapdown.seconds, 0.0
        for axis in range(SIDEWAYS, UPWARD + 1):
            self.model(axis, self.measurement)
            worst = max(worst, self.kalman.update_softly(self.measurement, tuning.soft_gate))
        self.mean_chi_square = averages.moving_average(
            self.mean_chi_square, min(worst, tuning.largest_chi_square), seconds, tuning.chi_square_memory
        )
        self.wait = averages.moving_average(self.wait, tuning.shortest_wait, seconds, tuning.wait_memory)
