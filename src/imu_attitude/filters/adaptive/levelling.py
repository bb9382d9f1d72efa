"""Finds the tilt from nothing: at the start, and whenever it is too far wrong for a linear filter."""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
SECONDS = 0.3  # For which the mean specific force is taken for up.
TILT_PRIOR = 0.33  # rad: how wrong that can be in motion.
VELOCITY_PRIOR = 0.52  # m/s
# The tilt is lost when the specific force, averaged over FORCE_MEMORY, has leant by over 15° for as long,
# and a tilt error explains that better than an acceleration does.
FORCE_MEMORY = 1.2  # s
LOST_COSINE = 0.966
SWING_ALLOWANCE = 3.0  # 1/s², times the swing: the square of what quick motion leaves in that average.
PLAIN_COSINE = 0.87  # A lean of less than 30° must last longer.
# For these seconds after levelling only 60° counts: the filter is converging, and a new start is no better.
SETTLING_SECONDS = 10.0
SETTLING_COSINE = 0.5


class Levelling:
    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.total = [0.0, 0.0, 0.0]
        self.force = [0.0, 0.0, GRAVITY]
        self.seconds_left = SECONDS
        self.lost_seconds = 0.0
        self.seconds_since = 0.0

    def begin(self) -> None:
        self.seconds_since = 0.0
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

    def is_lost(self, swing: float) -> bool:
        """Take a finished interval with the witness's swing, and say whether to `begin` again."""
        seconds = self.strapdown.seconds
        for i in range(3):
            self.force[i] = averages.follow(
                self.force[i], self.strapdown.mean_force[i], seconds, FORCE_MEMORY
            )
        size = algebra.length(self.force)
        self.seconds_since += seconds
        cosine = LOST_COSINE if self.seconds_since > SETTLING_SECONDS else SETTLING_COSINE
        # A tilt error keeps the force's size, and a horizontal acceleration keeps its vertical part.
        astray = self.force[2] < cosine * size and 2.0 * abs(size - GRAVITY) < GRAVITY - self.force[2]
        if astray and 2.0 * size * (size - self.force[2]) > SWING_ALLOWANCE * swing:
            self.lost_seconds += seconds * min(1.0, (1.0 - self.force[2] / size) / (1.0 - PLAIN_COSINE))
        else:
            self.lost_seconds = 0.0
        return self.lost_seconds > FORCE_MEMORY
