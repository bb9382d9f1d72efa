"""Keeps a heading filter's drift to what the main filter leaves unknown of the gyro's bias about up."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.parameters import Parameters


class RemainingDrift:
    def __init__(self, parameters: Parameters, bias: GyroBias) -> None:
        self.tuning = parameters.heading
        self.bias = bias
        self.strapdown = self.bias.strapdown
        self.measurement = Measurement()
        # At the last `propagate`: up in the sensor's frame, and the main filter's nominal bias.
        self.up = [0.0, 0.0, 1.0]
        self.last_bias = [0.0, 0.0, 0.0]
        self.shown = 0.0  # rad/s: the drift that evidence has shown, beyond what the main filter allows for.

    def start(self) -> None:
        algebra.copy(self.strapdown.gyro_bias, self.last_bias, 3)
        algebra.up_in_body(self.strapdown.orientation, self.up)

    def variance(self) -> float:
        drift = self.bias.possible_drift()
        return drift * drift + self.shown * self.shown

    def allow(self, drift: float) -> None:
        """Evidence shows that the gyro drifts by these rad/s more than the main filter thinks."""
        self.shown = min(drift, self.tuning.largest_shown_drift)

    def model(self, kalman: Kalman, state: int, out: Measurement) -> None:
        """No drift is left. The noise is such that the state's variance comes down to the main filter's."""
        own, variance = kalman.variance(state), self.variance()
        out.clear()
        out.begin_residual(-kalman.nominal[state], own * variance / (own - variance))
        out.add(state, 1.0)

    def propagate(self, kalman: Kalman, state: int, seconds: float) -> None:
        """Allow for what the main filter has added to its bias, and for up's move in the sensor's frame."""
        strapdown, tuning = self.strapdown, self.tuning
        lasting = min(self.shown, tuning.shown_drift_factor * abs(kalman.nominal[state]))
        self.shown = averages.moving_average(self.shown, lasting, seconds, tuning.shown_drift_memory)
        kept = algebra.dot(self.up, strapdown.up)
        learnt = 0.0
        for i in range(3):
            self.up[i] = strapdown.up[i]
            learnt += self.up[i] * (strapdown.gyro_bias[i] - self.last_bias[i])
            self.last_bias[i] = strapdown.gyro_bias[i]
        variance = self.variance()
        kalman.nominal[state] = kept * kalman.nominal[state] - learnt
        kalman.scale(state, kept)
        kalman.add_noise(state, 1, max(0.0, 1.0 - kept * kept) * variance)
        if kalman.variance(state) > tuning.better_known_ratio * variance:
            self.model(kalman, state, self.measurement)
            kalman.update(self.measurement)
            kalman.inject(kalman.error)
