"""Splits the horizontal specific force at a fixed frequency, from which the filter's noises are estimated.

Above it is real motion, whatever the tilt's error. Below it is the tilt's error, or a slow acceleration. A
filter that judged its noises by its own innovations alone would take a tilt error for violent motion, trust
the accelerometer less, and keep the error. This split has fixed gains, so it cannot be misled in that way.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
BANDWIDTH = 1.0  # rad/s, of a second-order Butterworth filter. Fitted.
LEAKAGE = 3.5  # 1/s², fitted: the mean square that quick motion leaves below the split, for each (m/s)².


class LowPass:
    def __init__(self, strapdown: Strapdown, activity: Activity) -> None:
        self.strapdown = strapdown
        self.activity = activity
        self.age = 0.0
        self.drag = [0.0, 0.0, 0.0]  # m/s², in the world: minus the specific force across the thrust.
        # The filter runs on the velocity's x and y, then on the drag's, so that any multiple can be removed.
        self.level = [0.0] * 4
        self.slope = [0.0] * 4
        self.residual = [0.0] * 4
        self.drag_product = 0.0
        self.drag_square = 0.0
        self.slow_force = [0.0, 0.0]  # m/s²: what is below the split.
        self.quick_square = 0.0  # (m/s)²: the mean square of the velocity above it, less drag's part.
        self.excess = 0.0  # rad²: the slow force's square, as a tilt, beyond what that leaks.

    def update(self, accel: list[float]) -> None:
        """Take a finished interval, with its mean raw acceleration."""
        strapdown = self.strapdown
        seconds = min(strapdown.seconds, math.sqrt(0.5) / BANDWIDTH)  # A longer step would overshoot.
        self.age += seconds
        for i in range(3):
            self.drag[i] = -accel[i]
        self.activity.remove_vertical(self.drag)
        algebra.transform(strapdown.mean_rotation, self.drag, self.drag)
        for i in range(2):
            self.level[i] += strapdown.mean_force[i] * seconds
            self.track(i, 0.0, seconds)
            self.track(2 + i, self.drag[i], seconds)
        self.split(self.drag_coefficient(seconds), seconds)

    def track(self, i: int, signal: float, seconds: float) -> None:
        self.level[i] -= self.slope[i] * seconds
        self.residual[i] = self.level[i] + signal
        self.level[i] -= math.sqrt(2.0) * BANDWIDTH * seconds * self.residual[i]
        self.slope[i] += BANDWIDTH * BANDWIDTH * seconds * self.residual[i] + averages.NOT_DENORMAL

    def drag_coefficient(self, seconds: float) -> float:
        """By least squares, of the quick velocity on the quick drag."""
        product = self.residual[0] * self.residual[2] + self.residual[1] * self.residual[3]
        square = self.residual[2] * self.residual[2] + self.residual[3] * self.residual[3]
        self.drag_product = averages.follow(self.drag_product, product, seconds, averages.LONG)
        self.drag_square = averages.follow(self.drag_square, square, seconds, averages.LONG)
        # Less across the thrust than a good accelerometer's error says nothing of drag.
        least = mems.CALIBRATED_ACCEL_BIAS * mems.CALIBRATED_ACCEL_BIAS
        return max(0.0, self.drag_product / (self.drag_square + least))

    def split(self, coefficient: float, seconds: float) -> None:
        quick = 0.0
        slow = 0.0
        for i in range(2):
            velocity = self.residual[i] - coefficient * self.residual[2 + i]
            force = self.slope[i] - coefficient * self.slope[2 + i]
            self.slow_force[i] = averages.follow(self.slow_force[i], force, seconds, averages.SHORT)
            quick += velocity * velocity
            slow += self.slow_force[i] * self.slow_force[i]
        self.quick_square = averages.follow(self.quick_square, quick, seconds, min(self.age, averages.MEDIUM))
        self.excess = max(0.0, slow - LEAKAGE * self.quick_square) / (GRAVITY * GRAVITY)

    def follow_correction(self, x: float, y: float) -> None:
        """The filter has turned its frame by these rad about x and y."""
        self.slope[0] += GRAVITY * y
        self.slope[1] -= GRAVITY * x
        self.slow_force[0] += GRAVITY * y
        self.slow_force[1] -= GRAVITY * x

    def restart(self) -> None:
        """The filter has been aligned afresh."""
        self.age = self.excess = 0.0
        for i in range(2):
            self.level[i] = 0.0
            self.slope[i] = 0.0
            self.slow_force[i] = 0.0
