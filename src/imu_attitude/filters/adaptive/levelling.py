"""Finds the tilt from nothing: at the start, and whenever it is too far wrong for a linear filter."""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
SECONDS = 0.3  # For which the mean specific force is taken for up.
TILT_PRIOR = 0.27  # rad: how wrong that can be in motion.
VELOCITY_PRIOR = 0.5  # m/s
# The tilt is lost when the specific force, averaged over these seconds, stays this far from up as long.
FORCE_MEMORY = 1.0
LOST_COSINE = 0.6


class Levelling:
    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.total = [0.0, 0.0, 0.0]
        self.force = [0.0, 0.0, GRAVITY]
        self.seconds_left = SECONDS
        self.lost_seconds = 0.0

    def begin(self) -> None:
        self.seconds_left = SECONDS
        self.lost_seconds = 0.0
        for i in range(3):
            self.total[i] = 0.0
            self.force[i] = GRAVITY if i == 2 else 0.0

    def add(self, dt: float) -> None:
        """Level by all the specific force since `begin`, that of the sample just integrated included."""
        for i in range(3):
            self.total[i] += self.strapdown.force[i]
        self.strapdown.level(self.total)
        self.strapdown.restart_velocity(VELOCITY_PRIOR * VELOCITY_PRIOR)
        self.strapdown.kalman.forget(states.ATTITUDE, 2, TILT_PRIOR * TILT_PRIOR)
        self.seconds_left -= dt

    def is_lost(self) -> bool:
        """Take a finished interval, and say whether to `begin` again."""
        seconds = self.strapdown.seconds
        for i in range(3):
            self.force[i] = averages.follow(
                self.force[i], self.strapdown.mean_force[i], seconds, FORCE_MEMORY
            )
        size = algebra.length(self.force)
        astray = size > 0.5 * GRAVITY and self.force[2] < LOST_COSINE * size
        self.lost_seconds = self.lost_seconds + seconds if astray else 0.0
        return self.lost_seconds > FORCE_MEMORY
