"""The nominal velocity of a receiver's antenna over the last seconds, and the origin from which it counts.

Unless wheels hold it, the filter's velocity counts from an origin in the world that keeps up with it. An
error of the heading then acts on accelerations alone. On the whole velocity it would be far from linear.
"""

from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import error_model, states
from imu_attitude.filters.adaptive.core.jacobian import Transition
from imu_attitude.filters.adaptive.core.trail import Trail
from imu_attitude.filters.adaptive.sources.north import North


class Antenna:
    def __init__(self, north: North) -> None:
        self.north = north
        self.strapdown = self.north.strapdown
        self.kalman = self.strapdown.kalman
        self.transition = Transition()
        self.trail = Trail()
        self.now = 0.0  # The time of its newest entry.
        self.arm = [0.0, 0.0, 0.0]  # From the IMU to the antenna, in the sensor's frame.
        self.origin = [0.0, 0.0, 0.0]  # m/s, in the receiver's world.

    def mount(self, rotation: Sequence[float], arm: Sequence[float]) -> None:
        self.arm = quaternion.rotate_frame(rotation, arm).tolist()

    def track(self, now: float) -> None:
        """Take the sample just integrated."""
        velocity = [0.0, 0.0, 0.0]
        self.find_arm_velocity(velocity)
        for axis in range(3):
            velocity[axis] += self.strapdown.velocity[axis]
        self.now = now
        self.trail.add(now, velocity)

    def find_arm_velocity(self, out: list[float]) -> None:
        """The antenna's velocity about the IMU."""
        algebra.cross(self.strapdown.rate, self.arm, out)
        algebra.transform(self.strapdown.rotation, out, out)

    def acceleration_at(self, time: float, span: float, out: list[float]) -> None:
        """The mean over `span` seconds to each side, or over as long a time that ends now."""
        late = min(self.now, time + span)
        earlier = [0.0, 0.0, 0.0]
        self.trail.read(late, out)
        self.trail.read(late - 2.0 * span, earlier)
        for axis in range(3):
            out[axis] = (out[axis] - earlier[axis]) / (2.0 * span)

    def shift(self, axis: int, step: float) -> None:
        """Add to the nominal velocity, now and in the past."""
        self.strapdown.velocity[axis] += step
        self.trail.shift(axis, self.now, step, 0.0, 0.0)

    def seed(self, axis: int, time: float, reading: float, stddev: float) -> None:
        """Count one axis from a reading that held at `time`."""
        velocity = [0.0, 0.0, 0.0]
        self.trail.read(time, velocity)
        self.origin[axis] = reading
        self.shift(axis, -velocity[axis])
        self.kalman.reset_error(states.VELOCITY + axis, 1, stddev * stddev)

    def move_origin(self, reading: list[float]) -> None:
        """Until north is known, count from the last reading, so that the frame's drift acts on little."""
        step = [self.origin[0] - reading[0], self.origin[1] - reading[1], 0.0]
        self.north.add_to_velocity(1.0, step)
        self.north.to_frame(step, step)
        for axis in range(2):
            self.origin[axis] = reading[axis]
            self.shift(axis, step[axis])

    def carry_origin(self) -> None:
        """Once north is known, move the whole nominal velocity into the origin."""
        step = [0.0, 0.0, 0.0]
        self.north.to_world(self.strapdown.velocity, step)
        for axis in range(3):
            self.origin[axis] += step[axis]
            self.shift(axis, -self.strapdown.velocity[axis])

    def drop_origin(self) -> None:
        """Hand the whole velocity to the wheels, whose constraints are in the vehicle's axes."""
        step = [0.0, 0.0, 0.0]
        self.north.to_frame(self.origin, step)
        for axis in range(3):
            self.shift(axis, step[axis])
            self.origin[axis] = 0.0
        self.turn_error_with(-1.0, step)
        # What the linear model leaves out of a turn is half its square.
        self.kalman.add_noise_along(states.VELOCITY, 3, step, self.north.variance() * self.north.variance())

    def turn_error_with(self, factor: float, velocity: list[float]) -> None:
        """The velocity's error gains `factor` times the attitude's error crossed with `velocity`."""
        self.transition.clear()
        for axis in range(3):
            self.transition.begin_change(states.VELOCITY + axis)
            self.north.add_attitude_cross(axis, factor, velocity, self.transition)
        self.kalman.propagate(self.transition)

    def correct(self, correction: list[float], is_travelling: bool) -> None:
        """Before the strapdown takes in a correction of all states, apply it to the past velocities too."""
        strapdown = self.strapdown
        tilt = [correction[states.TILT], correction[states.TILT + 1], 0.0]
        accel_bias, gyro_bias, turned = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        for i in range(3):
            accel_bias[i], gyro_bias[i] = correction[states.ACCEL_BIAS + i], correction[states.GYRO_BIAS + i]
        if is_travelling:
            algebra.cross(tilt, strapdown.velocity, turned)
        for axis in range(3):
            slope, curve = algebra.dot(strapdown.mean_rotation[axis], accel_bias), 0.0
            if axis < 2:
                leak, other = error_model.leaked_gravity(axis), 1 - axis
                slope -= leak * tilt[other]
                curve = -0.5 * leak * algebra.dot(strapdown.mean_rotation[other], gyro_bias)
            self.trail.shift(axis, self.now, correction[states.VELOCITY + axis] + turned[axis], slope, curve)
