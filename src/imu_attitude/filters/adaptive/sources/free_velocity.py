"""Nothing gains speed for ever: the horizontal velocity is what drag and the body's own course explain.

The noise is the platform's real motion, which is estimated as it goes.
"""

import math

from imu_attitude.filters import status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import error_model, states
from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.motion.motion import Motion
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source


class FreeVelocity(Source):
    def __init__(self, parameters: Parameters, inertial: InertialFilter, motion: Motion) -> None:
        super().__init__(inertial.kalman)
        self.tuning = parameters.free_velocity
        self.strapdown = inertial.strapdown
        self.noise = inertial.noise
        self.motion = motion
        self.residual_square = 0.0  # (m/s)², on each axis, of late.
        self.peak_quick_square = 0.0  # (m/s)², of the velocity above the band split.
        self.reset()

    def reset(self) -> None:
        self.status = status.STARTING
        self.unseen = 1.0  # Falls to 0 as the motion is seen.
        self.kalman.reset(states.DRAG, 1, 0.0, self.tuning.drag_prior)
        self.kalman.reset(states.BODY_VELOCITY, 3, 0.0, self.tuning.body_velocity_prior)

    def watch_motion(self) -> None:
        """Take a finished interval, whether or not this source is fused in it."""
        motion, tuning, seconds = self.motion, self.tuning, self.strapdown.seconds
        memory = tuning.seeing_time + tuning.vehicle_seeing_time * (1.0 - motion.activity.agility)
        is_seen = motion.rest.feels_gravity_alone()
        self.unseen = 0.0 if is_seen else averages.moving_average(self.unseen, 0.0, seconds, memory)
        self.peak_quick_square = averages.rise_and_fall(
            self.peak_quick_square,
            motion.band_split.quick_velocity_square,
            seconds,
            seconds,
            tuning.peak_memory,
        )

    def update_status(self, is_outranked: bool) -> None:
        """Wheels and a receiver outrank it, as they measure the velocity."""
        self.status = status.STANDBY if is_outranked else status.FUSING

    def model(self, out: Measurement) -> None:
        """Along the world's x and y. The residual is the interval's mean, and the state is at its end."""
        strapdown, variance = self.strapdown, self.psd() / self.strapdown.seconds
        out.clear()
        for axis in range(2):
            out.begin_residual(self.residual(axis), variance)
            out.add(states.VELOCITY + axis, 1.0)
            error_model.add_leaked_gravity(axis, -0.5 * strapdown.seconds, out)
            out.add(states.ACCEL_LAG, 0.5 * strapdown.sweep_sum[axis])
            out.add(states.DRAG, -self.drag(axis))
            out.add_vector(states.BODY_VELOCITY, -1.0, strapdown.mean_rotation[axis])

    def drag(self, axis: int) -> float:
        """m/s²: the drag along a world axis, as far as the platform may be a multirotor."""
        return self.motion.activity.agility * self.motion.band_split.drag[axis]

    def residual(self, axis: int) -> float:
        expected = self.drag(axis) * self.kalman.nominal[states.DRAG]
        for i in range(3):
            expected += self.strapdown.mean_rotation[axis][i] * self.kalman.nominal[states.BODY_VELOCITY + i]
        return expected - self.strapdown.mean_velocity[axis]

    def psd(self) -> float:
        """(m/s)²·s: the velocity's mean square times its correlation time.

        A residual past the platform's speed is put down to the tilt, which then cannot hide in the noise.
        """
        tuning, speed = self.tuning, self.platform_speed()
        quick = self.motion.band_split.quick_velocity_square
        slow = tuning.slow_time_per_speed * speed * averages.saturate(self.residual_square, speed * speed)
        slow *= quick / (quick + tuning.least_quick_velocity * tuning.least_quick_velocity)
        slow /= 1.0 + self.noise.fault_variance / (tuning.halving_fault * tuning.halving_fault)
        unseen = tuning.unseen_noise * speed * self.unseen
        return tuning.quick_time * quick + slow + unseen * unseen

    def platform_speed(self) -> float:
        """m/s: between a hand's and a vehicle's, and more under an acceleration that is known to last."""
        motion, least = self.motion, self.tuning.least_speed
        speed = least * math.pow(1.0 + self.vehicle_speed() / least, 1.0 - motion.activity.agility)
        square = max(motion.alignment.sustained_acceleration_square(), motion.rest.acceleration_square)
        return speed + self.tuning.acceleration_time * math.sqrt(square)

    def vehicle_speed(self) -> float:
        """m/s: how fast the platform may go if it is a vehicle."""
        tuning = self.tuning
        square = tuning.speed_factor * tuning.speed_factor * self.peak_quick_square
        square += tuning.unseen_speed * tuning.unseen_speed * self.unseen
        return math.sqrt(averages.saturate(square, tuning.most_speed * tuning.most_speed))

    def has_run_away(self) -> bool:
        """Only turning shows the velocity that turns with the body. Without it, errors add up there."""
        square = 0.0
        for state in range(states.BODY_VELOCITY, states.BODY_VELOCITY + 3):
            square += self.kalman.nominal[state] * self.kalman.nominal[state]
        return square > self.tuning.absurd_speed * self.tuning.absurd_speed

    def fuse(self) -> None:
        self.add_walks()
        x, y, tuning = self.residual(0), self.residual(1), self.tuning
        self.residual_square = averages.rise_and_fall(
            self.residual_square,
            0.5 * (x * x + y * y),
            self.strapdown.seconds,
            tuning.residual_rise_memory,
            tuning.residual_fall_memory,
        )
        self.model(self.measurement)
        self.kalman.update(self.measurement)

    def add_walks(self) -> None:
        kalman, tuning, seconds = self.kalman, self.tuning, self.strapdown.seconds
        vehicle_share = 1.0 - self.motion.activity.agility
        walk = tuning.body_velocity_walk
        kalman.add_bounded_noise(states.BODY_VELOCITY, 3, walk * walk * seconds, tuning.largest_body_velocity)
        walk = tuning.vehicle_walk * self.vehicle_speed() * vehicle_share
        kalman.add_bounded_noise(states.BODY_VELOCITY, 3, walk * walk * seconds, tuning.most_speed)
        speed = self.motion.headway.speed
        walk = tuning.headway_walk * speed
        kalman.add_bounded_noise(states.BODY_VELOCITY, 3, walk * walk * seconds, speed)
        walk = tuning.unseen_walk * self.unseen * vehicle_share
        kalman.add_noise(states.VELOCITY, 2, walk * walk * seconds)
