"""Turns the filter's estimate, made with wide priors, into that of the priors which the data favours."""

from imu_attitude.filters.adaptive import states
from imu_attitude.filters.adaptive.calibration import Calibration
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.strapdown import Strapdown


class Priors:
    def __init__(self, strapdown: Strapdown, bias: GyroBias, calibration: Calibration) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.bias = bias
        self.calibration = calibration
        self.shrinkage = [0.0, 0.0, 0.0]  # The filter's xx, xy and yy of the tilt, less the mixture's.

    def choose(self, at_rest: bool, tilt_rate_square: float, is_aided: bool) -> None:
        """Set the filter's pending correction, and the variance of the tilt that it gives."""
        kalman = self.kalman
        kalman.propose()
        self.bias.reduce(at_rest, tilt_rate_square)
        if not is_aided:  # A measured velocity needs no such help, and shows offsets between the two grades.
            self.calibration.reduce()
        self.bias.withhold_vertical()
        if at_rest:
            self.calibration.allow_for_raw_gyro(self.bias.rawness())
        # The accelerometer's grade narrows no variance: until it has turned, a raw one looks the same.
        for i in range(2):
            for j in range(i + 1):
                self.shrinkage[i + j] = self.bias.grades.shrinkage(states.TILT + i, states.TILT + j)
        self.strapdown.tilt_variance = self.tilt_covariance(0, 0) + self.tilt_covariance(1, 1)

    def forget_tilt(self) -> None:
        for i in range(3):
            self.shrinkage[i] = 0.0

    def tilt_covariance(self, i: int, j: int) -> float:
        """rad², of the mixture's tilt about two of the horizontal axes."""
        whole = self.kalman.covariance[(states.TILT + i) * self.kalman.size + states.TILT + j]
        return whole - self.shrinkage[i + j]
