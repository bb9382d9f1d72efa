"""Nothing tilts for ever, so the gyro's mean rate about the horizontal axes is its bias."""

import math

from imu_attitude.filters import status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.motion.activity import Activity
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source


class TiltRate(Source):
    def __init__(self, parameters: Parameters, strapdown: Strapdown, activity: Activity) -> None:
        super().__init__(strapdown.kalman)
        self.tuning = parameters.tilt_rate
        self.strapdown = strapdown
        self.activity = activity

    def update_status(self, is_outranked: bool) -> None:
        """Rest and a measured velocity outrank it, as they show the bias better."""
        if is_outranked:
            self.status = status.STANDBY
        else:
            self.status = status.REJECTED if self.activity.is_tumbling() else status.FUSING

    def model(self, out: Measurement) -> None:
        """The interval's mean rate about the world's x and y. The platform's real tilting is the noise."""
        strapdown, tuning = self.strapdown, self.tuning
        yaw_rate = strapdown.mean_rate[2]
        psd = tuning.correlation_time * self.activity.tilt_rate_square
        # A turn on a slope tilts at the product of the two, until it has turned by about a radian.
        psd += tuning.slope * tuning.slope * math.fabs(yaw_rate)
        psd += tuning.tilt_error_time * strapdown.tilt_variance * yaw_rate * yaw_rate
        psd += tuning.noise * tuning.noise
        # A tilt error lets a turn about up pass for tilting. That holds for a vehicle, which turns about up.
        steering = yaw_rate * (1.0 - self.activity.agility)
        steering *= averages.smooth_step(abs(yaw_rate), tuning.least_yaw_rate)
        out.clear()
        for axis in range(2):
            out.begin_residual(-strapdown.mean_rate[axis], psd / strapdown.seconds)
            out.add_vector(states.GYRO_BIAS, -1.0, strapdown.mean_rotation[axis])
            out.add(states.TILT + 1 - axis, -steering if axis else steering)

    def fuse(self) -> None:
        self.model(self.measurement)
        self.kalman.update(self.measurement)
