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
        self.rejected_count = 0  # Readings that were no number.
        self.unsure_count = 0  # Those whose variance said that they knew nothing.
        self.wild_count = 0  # Those that the filter did not believe.
        self.last_stamp = 0
        self.stale_run = 0  # Readings in a row that came with that stamp again.
        self.moved_at = 0.0  # The estimator's `moving_seconds` at the last reading.

    def put(self, stamp: int) -> None:
        """Some drivers go on without a fix, under the stamp of their last one."""
        if stamp == self.last_stamp and stamp != 0:
            self.stale_run += self.accepts()
        elif self.accepts():
            self.last_stamp, self.stale_run = stamp, 0
            AidInput.put(self, stamp)

    def is_usable(self, is_number: bool, is_sure: bool, estimator: Estimator) -> bool:
        """Count a reading that is not."""
        if not is_number:
            self.rejected_count += 1
        elif not is_sure:
            self.unsure_count += 1
        else:
            self.moved_at = estimator.moving_seconds
        return is_number and is_sure


class HeadingInput(Reference):
    def configure(self, settings: Settings) -> None:
        super().configure(settings)
        self.variance = settings.heading_stddev**2

    def accepts(self) -> bool:
        return not math.isnan(self.reading[0])

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        yaw, variance, tilt = self.reading[0], self.reading[1], self.reading[2]
        if not self.is_usable(abs(yaw) < LARGEST_ANGLE, not variance >= USELESS_HEADING, estimator):
            return False
        if not self.is_enu:
            yaw = QUARTER_TURN - yaw if self.is_ned else QUARTER_TURN + yaw
        tilt = NO_VALUE if tilt == 0.0 else 2.0 * QUARTER_TURN - tilt if self.is_ned else tilt
        variance = variance if variance > 0.0 else self.variance
        self.wild_count += estimator.observe_heading(yaw, variance, tilt, self.age)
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
        if not self.is_usable(abs(x) + abs(y) < FASTEST, not variance >= USELESS_VELOCITY, estimator):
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
