"""A gyro's bias keeps changing while it warms up. Successive rests show that trend, and it is carried on.

Otherwise the bias is always that of the last rest, and each leg between two stops adds an error of the same
sign to the heading.
"""

import math

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.heading import drift_states
from imu_attitude.filters.adaptive.heading.drift_filter import DriftFilter
from imu_attitude.filters.adaptive.parameters import Parameters


class WarmUp(DriftFilter):
    """`update` it at the end of each interval. Its drift counts from the bias of the last rest."""

    def __init__(self, parameters: Parameters, bias: GyroBias) -> None:
        super().__init__(parameters, bias, drift_states.GYRO_COUNT)
        self.tuning = parameters.warm_up
        self.up = [0.0, 0.0, 1.0]  # In the sensor's frame, at the first rest. The trend is about this axis.
        self.last_bias = 0.0  # rad/s about it, at the last rest that was fused.
        self.seconds = 0.0  # Since the filter was last propagated.
        # Of the rest in hand: its seconds, the bias that it shows, and that value's variance.
        self.rest_seconds = self.rest_bias = self.rest_variance = 0.0

    def drift(self) -> float:
        """rad/s to take off the gyro's rate about up. At rest, the main filter has the bias itself."""
        is_used = self.is_fusing() and self.bias.is_learning and self.rest_seconds == 0.0
        return self.kalman.nominal[drift_states.DRIFT] if is_used else 0.0

    def possible_drift(self) -> float:
        """rad/s by which the bias may have moved unseen since the last rest.

        The axes share their faults, so that may be as much as gravity has shown it to move across up.
        """
        if not self.is_fusing() or self.rest_seconds > 0.0:
            return 0.0
        bias = self.bias
        about_up = algebra.dot(bias.estimate, self.up) - algebra.dot(bias.anchor, self.up)
        across_square = algebra.distance_square(bias.estimate, bias.anchor) - about_up * about_up
        variance = min(self.kalman.variance(drift_states.DRIFT), bias.wide_variance())
        return math.sqrt(variance + 0.5 * max(0.0, across_square))

    def model(self, out: Measurement) -> None:
        """The change of the bias from the last rest to this one."""
        expected = self.kalman.nominal[drift_states.DRIFT]
        out.clear()
        out.begin_residual(self.rest_bias - self.last_bias - expected, self.rest_variance)
        out.add(drift_states.DRIFT, 1.0)

    def update(self, surely_rests: bool) -> None:
        """A rest is fused as it ends, when the main filter knows the bias best."""
        tuning, strapdown = self.tuning, self.strapdown
        if self.is_fusing() and algebra.dot(self.up, strapdown.up) < tuning.upright_cosine:
            self.status, self.rest_seconds = status.STANDBY, 0.0
        self.seconds = self.seconds + strapdown.seconds if self.is_fusing() else 0.0
        if self.seconds > tuning.interval:
            self.propagate(self.seconds)
            self.seconds = 0.0
        if surely_rests:
            if not self.is_fusing():
                algebra.copy(strapdown.up, self.up, 3)
            self.rest_seconds += strapdown.seconds
            self.rest_bias = algebra.dot(self.bias.estimate, self.up)
            self.rest_variance = self.bias.wide_variance()
        if self.rest_seconds > (tuning.longest_rest if surely_rests else 0.0):
            self.fuse()
            self.rest_seconds = strapdown.seconds if surely_rests else 0.0

    def fuse(self) -> None:
        kalman = self.kalman
        if self.is_fusing():
            self.model(self.measurement)
            self.allow_for_step(self.measurement.residuals[0], self.rest_variance)
            kalman.update(self.measurement)
            kalman.inject(kalman.error)
            kalman.nominal[drift_states.DRIFT] -= self.rest_bias - self.last_bias
        else:
            self.status = status.FUSING
            self.reset_drift(math.sqrt(self.rest_variance))
        self.last_bias = self.rest_bias
