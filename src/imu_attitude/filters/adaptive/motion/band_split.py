"""Splits the horizontal specific force at a fixed frequency, from which the filter's noises are estimated.

Above it is real motion, whatever the tilt's error. Below it is the tilt's error, or a slow acceleration. A
filter that judged its noises by its own innovations alone would take a tilt error for violent motion, trust
the accelerometer less, and keep the error. This split has fixed gains, so it cannot be misled in that way.
"""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.motion.activity import Activity
from imu_attitude.filters.adaptive.motion.butterworth import Butterworth
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY


class BandSplit:
    def __init__(self, parameters: Parameters, strapdown: Strapdown, activity: Activity) -> None:
        self.tuning = parameters.band_split
        self.strapdown = strapdown
        self.activity = activity
        self.quick_memory = 0.0  # s. It grows to that of the tuning, as in `Channel`.
        self.drag = [0.0, 0.0, 0.0]  # m/s², in the world: minus the specific force across the thrust.
        # The drag is filtered as the velocity is, so that any multiple of it can be removed.
        self.velocity_filter = Butterworth(self.tuning.bandwidth)
        self.drag_filter = Butterworth(self.tuning.bandwidth)
        self.velocity_times_drag = 0.0  # Mean products of their quick parts.
        self.drag_square = 0.0
        self.slow_force = [0.0, 0.0]  # m/s²: what is below the split.
        self.quick_velocity_square = 0.0  # (m/s)²: the mean square above the split, less drag's part.
        self.slow_tilt_square = 0.0  # rad²: the slow force's square, as a tilt, beyond what that leaks.

    def reset(self) -> None:
        """The filter has been levelled afresh."""
        self.quick_memory = self.slow_tilt_square = 0.0
        self.velocity_filter.reset()
        self.slow_force[0] = self.slow_force[1] = 0.0

    def update(self, accel: list[float]) -> None:
        """Take a finished interval, with its mean raw acceleration."""
        strapdown = self.strapdown
        seconds = min(strapdown.seconds, self.velocity_filter.longest_step())
        across_thrust = [accel[0], accel[1], accel[2]]
        self.activity.remove_vertical(across_thrust)
        for axis in range(2):
            drag = -algebra.dot(strapdown.mean_rotation[axis], across_thrust)
            self.velocity_filter.step(axis, strapdown.mean_force[axis] * seconds, seconds)
            self.drag_filter.step(axis, drag - self.drag[axis], seconds)
            self.drag[axis] = drag
        self.velocity_filter.step(2, (strapdown.mean_force[2] - GRAVITY) * seconds, seconds)  # For `Headway`.
        self.split(self.fit_drag(seconds), seconds)

    def fit_drag(self, seconds: float) -> float:
        """The drag coefficient, by least squares of the quick velocity on the quick drag."""
        product = square = 0.0
        for axis in range(2):
            product += self.velocity_filter.quick[axis] * self.drag_filter.quick[axis]
            square += self.drag_filter.quick[axis] * self.drag_filter.quick[axis]
        memory, least = self.tuning.drag_memory, self.tuning.least_drag
        self.velocity_times_drag = averages.moving_average(self.velocity_times_drag, product, seconds, memory)
        self.drag_square = averages.moving_average(self.drag_square, square, seconds, memory)
        return max(0.0, self.velocity_times_drag / (self.drag_square + least * least))

    def split(self, drag_coefficient: float, seconds: float) -> None:
        tuning = self.tuning
        quick_square = slow_square = 0.0
        for axis in range(2):
            velocity = self.velocity_filter.quick[axis] - drag_coefficient * self.drag_filter.quick[axis]
            force = self.velocity_filter.slow_rate[axis] - drag_coefficient * self.drag_filter.slow_rate[axis]
            force = averages.moving_average(self.slow_force[axis], force, seconds, tuning.slow_memory)
            self.slow_force[axis] = force
            quick_square += velocity * velocity
            slow_square += force * force
        self.quick_memory = min(self.quick_memory + seconds, tuning.quick_memory)
        self.quick_velocity_square = averages.moving_average(
            self.quick_velocity_square, quick_square, seconds, self.quick_memory
        )
        unexplained = max(0.0, slow_square - tuning.leakage * self.quick_velocity_square)
        self.slow_tilt_square = unexplained / (GRAVITY * GRAVITY)

    def correct(self, x: float, y: float) -> None:
        """The filter has turned its frame by these rad about x and y."""
        self.velocity_filter.slow_rate[0] += GRAVITY * y
        self.velocity_filter.slow_rate[1] -= GRAVITY * x
        self.slow_force[0] += GRAVITY * y
        self.slow_force[1] -= GRAVITY * x
