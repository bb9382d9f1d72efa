"""Coarse alignment: at the start, and whenever the tilt is too far wrong for a linear filter."""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems, states
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
SECONDS = 0.3  # For which the mean specific force is taken for up.
TILT_PRIOR = 0.64  # rad, and m/s: how wrong that can be in motion. Fitted.
VELOCITY_PRIOR = 2.0
SETTLING_TIME = 5.6  # s, fitted: in which the motion is seen, and the output passes to the filter's estimate.
LOST_ANGLE = 0.26  # rad: 15°, past which the filter's linear model is poor.


class Alignment:
    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.total = [0.0, 0.0, 0.0]  # The specific force in the world, summed since the beginning.
        self.force = [0.0, 0.0, 0.0]  # Its recent mean.
        self.lean = [0.0, 0.0]
        self.begin()

    def begin(self) -> None:
        self.seconds_left = SECONDS
        self.seconds_since = 0.0
        self.lost_seconds = 0.0
        self.is_handing_over = True
        for i in range(3):
            self.total[i] = 0.0
            self.force[i] = GRAVITY if i == 2 else 0.0

    def add(self, dt: float) -> None:
        """Level by all the specific force since `begin`, that of the sample just integrated included."""
        strapdown = self.strapdown
        for i in range(3):
            self.total[i] += strapdown.force[i]
        strapdown.level(self.total)
        strapdown.restart_velocity(VELOCITY_PRIOR * VELOCITY_PRIOR)
        strapdown.kalman.forget(states.TILT, 2, TILT_PRIOR * TILT_PRIOR)
        strapdown.tilt_variance = 2.0 * TILT_PRIOR * TILT_PRIOR
        self.seconds_left -= dt
        if self.seconds_left <= 0.0:
            self.total[2] = GRAVITY * SECONDS

    def update(self) -> None:
        """Take a finished interval."""
        strapdown = self.strapdown
        self.seconds_since += strapdown.seconds
        for i in range(3):
            self.total[i] += strapdown.force_sum[i]
            self.force[i] = averages.follow(
                self.force[i], strapdown.mean_force[i], strapdown.seconds, averages.SHORT
            )

    def hand_over(self, is_measured: bool) -> None:
        """After a correction, set `lean`: the turn from the filter's tilt toward that of the mean force.

        For the first seconds the plain mean is the better of the two, as the motion is not yet white noise.
        That ends when the motion `is_measured`, by rest or by odometry.
        """
        age = self.seconds_since / SETTLING_TIME
        self.lean[0] = self.lean[1] = 0.0
        self.is_handing_over = self.is_handing_over and age < 3.0 and not is_measured
        if self.is_handing_over:
            algebra.rotate(self.strapdown.turn, self.total, self.total)
            across = math.sqrt(self.total[0] * self.total[0] + self.total[1] * self.total[1])
            if across > 0.0:
                share = math.exp(-age * age) * math.atan2(across, self.total[2]) / across
                self.lean[0], self.lean[1] = share * self.total[1], -share * self.total[0]

    def sustained_square(self) -> float:
        """(m/s²)²: the acceleration that the mean force's size proves, whatever the tilt's error."""
        most = GRAVITY + mems.RAW_ACCEL_BIAS
        return max(0.0, algebra.dot(self.force, self.force) - most * most)

    def is_lost(self, quick_square: float) -> bool:
        """Whether the force has leant too far for too long, and not as motion makes it lean."""
        size = algebra.length(self.force)
        lean = 2.0 * size * (size - self.force[2])  # The square of its distance from the vertical.
        allowed = GRAVITY * GRAVITY * min(1.0, LOST_ANGLE * LOST_ANGLE + self.strapdown.tilt_variance)
        # A tilt error keeps the force's size, and a horizontal acceleration keeps its vertical part.
        is_tilted = 2.0 * abs(size - GRAVITY) < GRAVITY - self.force[2]
        is_astray = is_tilted and lean > allowed + 3.0 * quick_square
        self.lost_seconds = self.lost_seconds + self.strapdown.seconds if is_astray else 0.0
        return self.lost_seconds > 0.5 * averages.SHORT
