"""The true heading and the velocity in the world, as aids. A reading may come long after its stamp."""

import math

from imu_attitude.aids import Aid
from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
QUARTER_TURN = 1.5707963267948966
LATEST = 2.0  # s. A second of delay, and half the step between two fixes, with room to spare.
LARGEST_ANGLE = 1e6  # rad. A heading need not be wrapped.
FASTEST = 1000.0  # m/s
USELESS_HEADING = 1.0  # rad², and (m/s)²: variances by which a source says that it does not know.
USELESS_VELOCITY = 100.0


class Reference(AidInput):
    """A reading is its value and then its variances, which are 0 where the source gives none."""

    def __init__(self, aid: Aid, settings: Settings) -> None:
        super().__init__(aid, settings)
        self.latest = LATEST
        self.uses_all = True
        self.is_ned = settings.world_frame == 'ned'
        self.is_enu = settings.world_frame == 'enu'
        self.rejected_count = 0  # Readings that were no number, or said that they knew nothing.
        self.wild_count = 0  # Those that the filter did not believe.


class HeadingInput(Reference):
    def configure(self, settings: Settings) -> None:
        super().configure(settings)
        self.variance = settings.heading_stddev**2

    def accepts(self) -> bool:
        return not math.isnan(self.reading[0])

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        yaw, variance = self.reading[0], self.reading[1]
        if not abs(yaw) < LARGEST_ANGLE or variance >= USELESS_HEADING:
            self.rejected_count += 1
            return False
        if not self.is_enu:
            yaw = QUARTER_TURN - yaw if self.is_ned else QUARTER_TURN + yaw
        self.wild_count += estimator.observe_heading(
            yaw, variance if variance > 0.0 else self.variance, self.age
        )
        return True


class VelocityInput(Reference):
    def configure(self, settings: Settings) -> None:
        super().configure(settings)
        self.variance = settings.velocity_stddev**2

    def accepts(self) -> bool:
        return not (
            math.isnan(self.reading[0]) and math.isnan(self.reading[1]) and math.isnan(self.reading[2])
        )

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        x, y, z = self.reading[0], self.reading[1], self.reading[2]
        variance, climb_variance = self.reading[3], self.reading[4]
        if not abs(x) + abs(y) < FASTEST or variance >= USELESS_VELOCITY:
            self.rejected_count += 1
            return False
        if not abs(z) < FASTEST or climb_variance >= USELESS_VELOCITY:
            z = NO_VALUE
        if not self.is_enu:
            self.reading[0], self.reading[1] = y if self.is_ned else -y, x
        self.reading[2] = -z if self.is_ned else z
        variance = variance if variance > 0.0 else self.variance
        climb_variance = climb_variance if climb_variance > 0.0 else self.variance
        self.wild_count += estimator.observe_velocity(self.reading, variance, climb_variance, self.age)
        return True
