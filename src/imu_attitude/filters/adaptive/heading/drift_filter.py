"""A small Kalman filter for how the gyro's bias about up changes between rests: by a trend and a walk."""

import math

from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Transition
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.heading import drift_states
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source


class DriftFilter(Source):
    """A subclass adds the measurements."""

    def __init__(self, parameters: Parameters, bias: GyroBias, size: int) -> None:
        super().__init__(Kalman(size))
        self.drift_tuning = parameters.drift
        self.bias = bias
        self.strapdown = self.bias.strapdown
        self.transition = Transition()

    def reset_drift(self, stddev: float) -> None:
        self.kalman.reset(drift_states.DRIFT, 1, 0.0, stddev)
        self.kalman.reset(drift_states.TREND, 1, 0.0, self.drift_tuning.trend_prior)

    def drift_stddev(self) -> float:
        return math.sqrt(self.kalman.variance(drift_states.DRIFT))

    def transition_model(self, seconds: float, out: Transition) -> None:
        out.clear()
        out.begin_change(drift_states.DRIFT)
        out.add(drift_states.TREND, seconds)
        out.begin_change(drift_states.TREND)
        out.add(drift_states.TREND, -min(1.0, seconds / self.drift_tuning.trend_memory))

    def propagate(self, seconds: float) -> None:
        kalman, tuning = self.kalman, self.drift_tuning
        self.transition_model(seconds, self.transition)
        kalman.propagate(self.transition)
        trend, share = kalman.nominal[drift_states.TREND], min(1.0, seconds / tuning.trend_memory)
        kalman.nominal[drift_states.DRIFT] += trend * seconds
        kalman.nominal[drift_states.TREND] -= trend * share
        kalman.add_noise(drift_states.DRIFT, 1, tuning.bias_walk * tuning.bias_walk * seconds)
        kalman.limit(drift_states.DRIFT, 1, tuning.unknown_drift)
        kalman.add_noise(drift_states.TREND, 1, 2.0 * share * tuning.trend_prior * tuning.trend_prior)

    def allow_for_step(self, step: float, variance: float) -> None:
        """A rest has shown a bias this far from the expected one. If that is too far, it is no trend."""
        if step * step > self.drift_tuning.step_gate * (self.kalman.variance(drift_states.DRIFT) + variance):
            self.kalman.add_noise(drift_states.DRIFT, 1, step * step)
