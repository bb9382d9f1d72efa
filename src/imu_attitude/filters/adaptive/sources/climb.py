"""Nothing climbs ever faster, so the mean vertical force is gravity's.

In a flight, nothing else holds the accelerometer's bias along up, which then collects the model's errors.
"""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import status
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source

GRAVITY = STANDARD_GRAVITY


class Climb(Source):
    def __init__(self, parameters: Parameters, strapdown: Strapdown) -> None:
        super().__init__(strapdown.kalman)
        self.tuning = parameters.climb
        self.strapdown = strapdown
        # Over a block of intervals: its seconds, and the integrals of the vertical force and of up.
        self.seconds = self.force_sum = 0.0
        self.up_sum = [0.0, 0.0, 0.0]

    def update_status(self, is_needed: bool) -> None:
        self.status = status.FUSING if is_needed else status.STANDBY
        if not is_needed:
            self.clear()

    def clear(self) -> None:
        self.seconds = self.force_sum = self.up_sum[0] = self.up_sum[1] = self.up_sum[2] = 0.0

    def model(self, out: Measurement) -> None:
        """The block's mean vertical force. A tilt error lessens it, which the linear model leaves out."""
        change, lost = self.tuning.rate_change / self.seconds, GRAVITY * self.strapdown.tilt_variance
        out.clear()
        out.begin_residual(GRAVITY - self.force_sum / self.seconds, change * change + lost * lost)
        out.add_vector(states.ACCEL_BIAS, -1.0 / self.seconds, self.up_sum)

    def fuse(self) -> None:
        strapdown = self.strapdown
        self.seconds += strapdown.seconds
        self.force_sum += strapdown.force_sum[2]
        for i in range(3):
            self.up_sum[i] += strapdown.rotation_sum[2][i]
        if self.seconds >= self.tuning.block_time:
            self.model(self.measurement)
            self.kalman.update_within(self.measurement, self.tuning.gate)
            self.clear()
