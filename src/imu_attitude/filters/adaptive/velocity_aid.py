"""Measures the main filter's velocity by a receiver's, each reading against the moment of its stamp.

Unless wheels hold it, the filter's velocity counts from an origin in the world that keeps up with it. An
error of the heading then acts on accelerations alone. On the whole velocity it would be far from linear.
"""

import math
from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.north import North
from imu_attitude.filters.adaptive.scatter import Scatter
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.trail import Trail

GRAVITY = STANDARD_GRAVITY
MOST_PENDING = 16  # Readings in one interval. Each is a time, a velocity and two variances.
SHORTEST_STEP = 0.045  # s. Readings closer than this share their errors, and add nothing.
SLOPE_SPAN = 0.1  # s to each side, over which the acceleration at a reading is taken.
GATE = 17.0  # Variances, over two axes: chance passes it once in 5000.
SEED_SPEED = 3.0  # m/s: how far off the velocity may be when it has been set from one reading.
UNSEEN_FORCE = 2.0  # m/s², which a tilt error may hide.
# Wild readings that go on for so many, and these seconds, show that the filter is wrong. By this many rad.
LASTING_READINGS = 3
LASTING_SECONDS = 3.0
WRONG_TILT = 0.1
LEAN_MEMORY = 10.0  # Readings. Their mean innovation then has a standard deviation of 0.23 on each axis.
MOST_LEAN = 1.3
DOUBT = 0.01  # rad of tilt that each such lean calls into question.
# Through a silence the IMU goes on alone: for the first of these seconds, and then up to the second while
# the tilt is known to these rad. That is better than the assumptions which hold without an aid.
TIMEOUT = 2.5
LONGEST_COAST = 60.0
COASTING_TILT = 0.025
CLIMB_DENSITY = 3.0  # m/s·√s. Without a vertical part, the climb rate is only taken to be bounded.
MOVING = 25.0  # Variances of the speed, past which it is not rest.


class VelocityAid:
    """`take` readings and `track` samples. In each interval: `propagate`, `observe`, `follow_correction`."""

    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.north = North(strapdown)
        self.scatter = Scatter()
        self.trail = Trail()  # Of the antenna's velocity.
        self.arm = [0.0, 0.0, 0.0]  # From the IMU to the antenna, in the sensor's frame.
        self.pending = [0.0] * 96
        self.pending_count = 0
        self.is_heard = False
        self.is_active = False  # Whether the readings rule the filter's velocity,
        self.is_absolute = False  # and whether that is the true one, or counts from the world's `origin`.
        self.is_moving = self.needs_seed = self.was_misled = False
        self.origin = [0.0, 0.0, 0.0]
        self.latest = [0.0, 0.0]  # The last reading that was accepted.
        self.failed_at = -1e9
        self.heard_at = self.accepted_at = self.latest_at = self.climb_at = self.now = -1e9
        self.restarts = 0  # Those of the strapdown's velocity that are allowed for.
        self.wild_count = self.wild_run = 0
        self.wild_since = 0.0
        self.innovations = [0.0, 0.0]
        self.normalised = [0.0, 0.0]  # The same in standard deviations,
        self.lean = [0.0, 0.0]  # and their mean.
        # At the reading in hand, in the filter's frame.
        self.age = 0.0
        self.expected = [0.0, 0.0, 0.0]
        self.slope = [0.0, 0.0, 0.0]
        self.residual = [0.0, 0.0, 0.0]

    def mount(self, rotation: Sequence[float], arm: Sequence[float]) -> None:
        self.arm = quaternion.rotate_frame(rotation, arm).tolist()

    def is_travelling(self) -> bool:
        return self.is_active and (self.is_absolute or self.north.is_aligned)

    def is_carried(self) -> bool:
        """Whether the origin follows the filter's velocity, and not the readings."""
        return self.is_active and self.north.is_aligned and not self.is_absolute

    def is_seeking(self) -> bool:
        return self.is_active and not self.north.is_aligned

    def is_fresh(self) -> bool:
        return self.is_active and self.now - self.accepted_at < TIMEOUT

    def take(self, reading: list[float], then: float, now: float) -> None:
        """ENU m/s as they were at `then`, and the variances across and along up. The climb may be NaN."""
        if not self.is_heard:
            self.is_heard = True
            self.north.begin()
            self.track(now)
        if self.pending_count < MOST_PENDING and not 0.0 <= then - self.heard_at < SHORTEST_STEP:
            self.heard_at = self.pending[6 * self.pending_count] = then
            for i in range(5):
                self.pending[6 * self.pending_count + 1 + i] = reading[i]
            self.pending_count += 1

    def track(self, now: float) -> None:
        strapdown = self.strapdown
        self.now = now
        self.notice_restart()
        algebra.cross(strapdown.rate, self.arm, self.expected)
        algebra.transform(strapdown.rotation, self.expected, self.expected)
        for i in range(3):
            self.expected[i] += strapdown.velocity[i]
        self.trail.add(now, self.expected)

    def notice_restart(self) -> None:
        if self.restarts != self.strapdown.restarts:
            self.restarts = self.strapdown.restarts
            self.trail.count = 0
            self.is_active = False

    def propagate(self, gyro_density: float, travelling: bool) -> None:
        share = 1.0 if self.is_absolute else 0.0
        self.north.propagate(gyro_density, travelling, share * self.latest[0], share * self.latest[1])
        if self.is_carried():
            for i in range(3):
                self.sense_turn_of(i, self.strapdown.velocity)
                self.kalman.add_to(states.VELOCITY + i)
            self.carry_origin()
        if self.north.is_lost():
            self.north.forget()
            self.needs_seed = True

    def carry_origin(self) -> None:
        self.north.to_world(self.strapdown.velocity, self.residual)
        for i in range(3):
            self.origin[i] += self.residual[i]
            self.shift(i, -self.strapdown.velocity[i])

    def lose_heading(self, variance: float) -> None:
        if self.north.is_aligned:
            self.kalman.widen(self.north.angle, 1, variance)

    def make_absolute(self) -> None:
        """Hand the whole velocity to the wheels, whose constraints are in the vehicle's axes."""
        self.north.to_frame(self.origin[0], self.origin[1], self.residual)
        self.residual[2] = self.origin[2]
        for i in range(3):
            self.shift(i, self.residual[i])
            self.origin[i] = 0.0
            self.residual[i] = -self.residual[i]
        for i in range(3):
            self.sense_turn_of(i, self.residual)
            self.kalman.add_to(states.VELOCITY + i)
        # What the linear model leaves out of a turn is half its square.
        self.kalman.widen_along(
            states.VELOCITY, 3, self.residual, self.north.variance() * self.north.variance()
        )
        self.is_absolute = True

    def has_ended(self) -> bool:
        """Whether a silence has gone on for too long. The filter's velocity is then free again."""
        silence = self.now - self.accepted_at
        is_sure = self.strapdown.tilt_variance < COASTING_TILT * COASTING_TILT and self.is_travelling()
        if not self.is_active or silence < (LONGEST_COAST if is_sure else 2.0 * TIMEOUT):
            return False
        self.is_active = False
        return True

    def observe(self, rolling: bool) -> None:
        """Give the filter a finished interval's readings. `rolling`: the wheels hold the true velocity."""
        self.notice_restart()
        if rolling and self.is_carried():
            self.make_absolute()
        for n in range(self.pending_count):
            if self.trail.reaches(self.pending[6 * n]):
                self.observe_reading(6 * n, rolling)
        self.pending_count = 0
        self.is_moving = self.is_moving and self.is_fresh()
        if self.is_travelling() and not rolling and self.now - self.climb_at > TIMEOUT:
            self.kalman.sense_one(states.VELOCITY + 2, 1.0)
            self.kalman.observe(-self.origin[2], CLIMB_DENSITY * CLIMB_DENSITY / self.strapdown.seconds)

    def observe_reading(self, first: int, rolling: bool) -> None:
        kalman = self.kalman
        then, x, y = self.pending[first], self.pending[first + 1], self.pending[first + 2]
        if not self.is_active or self.is_absolute != rolling or self.needs_seed:
            self.seed(first, rolling)
        self.compare(first)
        claimed = self.pending[first + 4]
        noise = self.scatter.noise(claimed)
        surprise = change = spread = 0.0
        for i in range(2):
            self.sense(i, x - self.origin[0], y - self.origin[1])
            innovation = kalman.innovation(self.residual[i])
            surprise += innovation * innovation / (kalman.spread() + noise)
            change += 0.5 * (innovation - self.innovations[i]) * (innovation - self.innovations[i])
            spread += 0.5 * kalman.spread()
            self.innovations[i] = innovation
            self.normalised[i] = innovation / math.sqrt(kalman.spread() + noise)
            kalman.discard()
        self.scatter.follow(change, spread, claimed)
        if surprise > GATE if self.north.is_aligned else self.is_leap(x, y, then, noise):
            self.reject(then)
            return
        for i in range(2):
            self.sense(i, x - self.origin[0], y - self.origin[1])
            kalman.observe_pair(i, self.residual[i], noise)
        if self.is_travelling() and not math.isnan(self.residual[2]):
            self.observe_climb(max(noise, self.pending[first + 5]))
        self.accepted_at, self.wild_run = self.now, 0
        if self.north.is_aligned:
            self.watch_lean()
        self.is_moving = x * x + y * y > MOVING * noise
        self.latest[0], self.latest[1], self.latest_at = x, y, then
        if not self.is_travelling():
            self.move_origin(x, y)
        if not self.north.is_aligned:
            self.north.try_to_align()
            if self.is_carried():
                self.seed_axis(2, first)

    def watch_lean(self) -> None:
        """Innovations that keep their sign show that the filter is too sure of something wrong."""
        for i in range(2):
            self.lean[i] = averages.follow(self.lean[i], self.normalised[i], 1.0, LEAN_MEMORY)
        if self.lean[0] * self.lean[0] + self.lean[1] * self.lean[1] > MOST_LEAN * MOST_LEAN:
            self.lean[0] = self.lean[1] = 0.0
            self.kalman.widen(states.TILT, 2, DOUBT * DOUBT)
            self.kalman.widen(states.GYRO_BIAS, 3, DOUBT * DOUBT / LEAN_MEMORY)
            self.lose_heading(WRONG_TILT * WRONG_TILT)

    def is_leap(self, x: float, y: float, then: float, noise: float) -> bool:
        """Whether a reading has changed by more than the IMU allows, whichever way that faces."""
        force = math.sqrt(self.slope[0] * self.slope[0] + self.slope[1] * self.slope[1])
        allowed = (force + UNSEEN_FORCE) * abs(then - self.latest_at) + math.sqrt(2.0 * GATE * noise)
        x, y = x - self.latest[0], y - self.latest[1]
        return x * x + y * y > allowed * allowed

    def observe_climb(self, noise: float) -> None:
        self.sense(2, 0.0, 0.0)
        innovation = self.kalman.innovation(self.residual[2])
        if innovation * innovation > GATE * (self.kalman.spread() + noise):
            self.kalman.discard()
        else:
            self.kalman.observe(self.residual[2], noise)
            self.climb_at = self.now

    def compare(self, first: int) -> None:
        """Set `residual`: a pending reading, less what the filter expects."""
        then = self.pending[first] - self.kalman.value[self.north.lag]
        self.age = max(0.0, self.now - then)
        late = min(self.now, then + SLOPE_SPAN)
        self.trail.read(late, self.slope)
        self.trail.read(late - 2.0 * SLOPE_SPAN, self.expected)
        for i in range(3):
            self.slope[i] = (self.slope[i] - self.expected[i]) / (2.0 * SLOPE_SPAN)
        self.trail.read(then, self.expected)
        x, y = self.pending[first + 1] - self.origin[0], self.pending[first + 2] - self.origin[1]
        self.north.to_frame(x, y, self.residual)
        self.residual[2] = self.pending[first + 3] - self.origin[2]
        for i in range(3):
            self.residual[i] -= self.expected[i] + max(0.0, then - self.now) * self.slope[i]

    def sense(self, axis: int, x: float, y: float) -> None:
        """Build one axis of the antenna's velocity `age` ago, against a reading of x and y."""
        kalman, strapdown, north = self.kalman, self.strapdown, self.north
        kalman.sense_one(states.VELOCITY + axis, 1.0)
        strapdown.sense_in_world(states.ACCEL_BIAS, axis, self.age)
        if self.is_travelling():
            self.sense_turn_of(axis, self.expected)
        if axis == 2:
            return
        sign = 1.0 if axis else -1.0
        kalman.sense_one(states.TILT + 1 - axis, sign * GRAVITY * self.age)
        strapdown.sense_in_world(states.GYRO_BIAS, 1 - axis, 0.5 * sign * GRAVITY * self.age * self.age)
        if north.is_aligned:
            kalman.sense_one(north.lag, -self.slope[axis])
        else:
            north.sense_turned(axis, -x, -y)

    def sense_turn_of(self, axis: int, velocity: list[float]) -> None:
        """The measurement grows by one axis of the attitude's error crossed with a velocity."""
        if axis == 2:
            self.kalman.sense(states.TILT, velocity[1], -velocity[0], 0.0)
            return
        sign = -1.0 if axis else 1.0
        self.kalman.sense_one(states.TILT + 1 - axis, sign * velocity[2])
        if self.north.is_aligned:
            self.kalman.sense_one(self.north.angle, -sign * velocity[1 - axis])

    def seed(self, first: int, rolling: bool) -> None:
        """Take up the readings afresh."""
        self.is_active, self.is_absolute, self.needs_seed = True, rolling, False
        self.accepted_at, self.latest_at = self.now, self.pending[first]
        for i in range(3):
            self.origin[i] = 0.0
            if i < 2:
                self.latest[i] = self.pending[first + 1 + i]
            if self.north.is_aligned or not rolling:
                self.seed_axis(i, first)
        if rolling and self.north.is_aligned:
            self.make_absolute()

    def seed_axis(self, axis: int, first: int) -> None:
        reading = self.pending[first + 1 + axis]
        self.origin[axis] = 0.0 if math.isnan(reading) else reading
        self.trail.read(self.pending[first], self.expected)
        self.shift(axis, -self.expected[axis])
        self.kalman.forget(states.VELOCITY + axis, 1, SEED_SPEED * SEED_SPEED)

    def move_origin(self, x: float, y: float) -> None:
        """Count the velocity from the last reading, so that the frame's drift acts on little of it."""
        self.north.to_frame(self.origin[0] - x, self.origin[1] - y, self.residual)
        self.north.add_to_velocity(self.origin[0] - x, self.origin[1] - y)
        self.origin[0], self.origin[1] = x, y
        for i in range(2):
            self.shift(i, self.residual[i])

    def shift(self, axis: int, step: float) -> None:
        self.strapdown.velocity[axis] += step
        self.trail.shift(axis, self.now, step, 0.0, 0.0)

    def reject(self, then: float) -> None:
        self.wild_count += 1
        if self.wild_run == 0:
            self.wild_since = then
        self.wild_run += 1
        if self.wild_run >= LASTING_READINGS and then - self.wild_since >= LASTING_SECONDS:
            self.north.forget()
            self.is_active, self.wild_run = False, 0
            # The first time, the source's world may only have been turned.
            self.was_misled, self.failed_at = self.now - self.failed_at < LONGEST_COAST, self.now
            if self.was_misled:
                self.kalman.widen(states.TILT, 2, WRONG_TILT * WRONG_TILT)

    def follow_correction(self, travelling: bool) -> None:
        """Before the strapdown takes in the pending correction, apply it to the past velocities too."""
        kalman, strapdown = self.kalman, self.strapdown
        for i in range(3):
            self.slope[i] = kalman.correction[states.ACCEL_BIAS + i]
            self.expected[i] = kalman.correction[states.GYRO_BIAS + i]
            self.residual[i] = kalman.correction[states.TILT + i] if i < 2 else 0.0
        algebra.transform(strapdown.mean_rotation, self.slope, self.slope)
        algebra.transform(strapdown.mean_rotation, self.expected, self.expected)
        self.slope[0] -= GRAVITY * self.residual[1]
        self.slope[1] += GRAVITY * self.residual[0]
        algebra.cross(self.residual, strapdown.velocity, self.residual)
        for i in range(3):
            step = kalman.correction[states.VELOCITY + i] + (self.residual[i] if travelling else 0.0)
            bend = (0.5 if i else -0.5) * GRAVITY * self.expected[1 - i] if i < 2 else 0.0
            self.trail.shift(i, self.now, step, self.slope[i], bend)
