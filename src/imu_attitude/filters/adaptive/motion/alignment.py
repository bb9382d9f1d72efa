"""Coarse alignment: at the start, and whenever the tilt is too far wrong for a linear filter."""

import enum
import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY
HAND_OVER_TIMES = 3.0  # After so many, the mean force's share of the output is under 0.0002.


class Phase(enum.Enum):
    LEVELLING = enum.auto()  # The mean specific force is taken for up.
    HANDING_OVER = enum.auto()  # The filter runs, and the output passes from that mean to its estimate.
    ALIGNED = enum.auto()


LEVELLING, HANDING_OVER, ALIGNED = Phase.LEVELLING, Phase.HANDING_OVER, Phase.ALIGNED


class Alignment:
    def __init__(self, parameters: Parameters, inertial: InertialFilter) -> None:
        self.tuning = parameters.alignment
        self.inertial = inertial
        self.strapdown = self.inertial.strapdown
        self.force_sum = [0.0, 0.0, 0.0]  # The specific force in the world, summed since `reset`.
        self.recent_force = [0.0, 0.0, 0.0]  # Its moving average.
        self.output_tilt = [0.0, 0.0]  # rad about x and y, from the filter's tilt to the one to publish.
        self.reset()

    def reset(self) -> None:
        self.phase = LEVELLING
        self.levelling_seconds_left = self.tuning.levelling_time
        self.seconds_since_levelling = 0.0
        self.astray_seconds = self.astray_square = 0.0  # For how long it has leant, and by how many rad².
        for i in range(3):
            self.force_sum[i] = 0.0
            self.recent_force[i] = GRAVITY if i == 2 else 0.0

    def is_levelling(self) -> bool:
        return self.phase is LEVELLING

    def level_first(self, accel: list[float]) -> None:
        """Set the tilt from the very first acceleration, and keep the yaw."""
        strapdown = self.strapdown
        orientation = [1.0, 0.0, 0.0, 0.0]
        algebra.from_up(accel, algebra.yaw(strapdown.orientation), orientation)
        strapdown.set_orientation(orientation)
        algebra.transform(strapdown.rotation, accel, strapdown.force)

    def level(self, dt: float) -> None:
        """Level by all the specific force since `reset`, that of the sample just integrated included."""
        for i in range(3):
            self.force_sum[i] += self.strapdown.force[i]
        self.strapdown.level(self.force_sum)
        self.forget_tilt()
        self.levelling_seconds_left -= dt
        if self.levelling_seconds_left <= 0.0:
            self.phase = HANDING_OVER
            self.force_sum[2] = GRAVITY * self.tuning.levelling_time  # From here on it is a sum over time.

    def forget_tilt(self) -> None:
        self.inertial.reset_tilt(self.tuning.tilt_prior, self.tuning.velocity_prior)

    def update(self) -> None:
        """Take a finished interval."""
        strapdown = self.strapdown
        self.seconds_since_levelling += strapdown.seconds
        for i in range(3):
            if self.phase is HANDING_OVER:
                self.force_sum[i] += strapdown.force_sum[i]
            self.recent_force[i] = averages.moving_average(
                self.recent_force[i], strapdown.mean_force[i], strapdown.seconds, self.tuning.force_memory
            )

    def hand_over(self, is_measured: bool) -> None:
        """After a correction, set `output_tilt`: a share of the way to the tilt of the mean force.

        For the first seconds the plain mean is the better of the two, as the motion is not yet white noise.
        That ends when the motion `is_measured`, by rest, odometry or a receiver.
        """
        times = self.seconds_since_levelling / self.tuning.hand_over_time
        if is_measured or times >= HAND_OVER_TIMES:
            self.phase = ALIGNED
        self.output_tilt[0] = self.output_tilt[1] = 0.0
        if self.phase is HANDING_OVER:
            algebra.rotate(self.strapdown.tilt_correction, self.force_sum, self.force_sum)
            x, y = self.force_sum[0], self.force_sum[1]
            across = math.sqrt(x * x + y * y)
            if across > 0.0:
                share = math.exp(-times * times) * math.atan2(across, self.force_sum[2]) / across
                self.output_tilt[0], self.output_tilt[1] = share * y, -share * x

    def sustained_acceleration_square(self) -> float:
        """(m/s²)²: the acceleration that the mean force's size proves, whatever the tilt's error."""
        most = GRAVITY + self.tuning.force_size_error
        return max(0.0, algebra.dot(self.recent_force, self.recent_force) - most * most)

    def judge_tilt(self, quick_velocity_square: float) -> None:
        """Time for how long the force has leant too far, and not as motion makes it lean."""
        tuning, size, vertical = self.tuning, algebra.length(self.recent_force), self.recent_force[2]
        distance_square = 2.0 * size * (size - vertical)  # From the vertical force of the same size.
        allowed = (
            GRAVITY * GRAVITY * min(1.0, tuning.lost_tilt * tuning.lost_tilt + self.strapdown.tilt_variance)
        )
        # A tilt error keeps the force's size, and a horizontal acceleration keeps its vertical part.
        is_tilted = 2.0 * abs(size - GRAVITY) < GRAVITY - vertical
        is_astray = is_tilted and distance_square > allowed + tuning.leakage * quick_velocity_square
        self.astray_seconds = self.astray_seconds + self.strapdown.seconds if is_astray else 0.0
        self.astray_square = distance_square / (GRAVITY * GRAVITY) if is_astray else 0.0

    def is_lost(self, size_error: float) -> bool:
        """Take the m/s² by which the force's size has differed from gravity's of late.

        Once aligned, the gyro has earned trust. So if that size has changed, a lean must outlast a manoeuvre.
        """
        tuning = self.tuning
        kept_size = size_error < tuning.kept_size_share * (GRAVITY - self.recent_force[2])
        is_trusted = self.phase is ALIGNED and not kept_size
        return self.astray_seconds > (tuning.longest_manoeuvre if is_trusted else tuning.lost_time)

    def doubted_tilt_square(self) -> float:
        """rad². Until a lean has been judged, it is the likelier a tilt error the longer it has lasted."""
        return self.astray_square * self.astray_seconds / self.tuning.longest_manoeuvre

    def is_too_uncertain(self, tilt_variance: float) -> bool:
        return tilt_variance > self.tuning.lost_tilt * self.tuning.lost_tilt

    def lost_heading_variance(self) -> float:
        """rad² that the heading may have gained while the filter was lost."""
        return self.tuning.lost_heading * self.tuning.lost_heading
