"""Turns the filter's estimate, made with wide priors, into that of the priors which the data favours."""

from imu_attitude.filters.adaptive import states, tape
from imu_attitude.filters.adaptive.calibration import Calibration
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.model_reduction import ModelReduction
from imu_attitude.filters.adaptive.strapdown import Strapdown


class Priors:
    def __init__(self, strapdown: Strapdown, bias: GyroBias, calibration: Calibration) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.bias = bias
        self.calibration = calibration
        self.grades_accelerometer = False
        self.shrinkage = [0.0, 0.0, 0.0]  # The filter's xx, xy and yy of the tilt, less the mixture's.

    def choose(self, at_rest: bool, tilt_rate_square: float, is_aided: bool) -> None:
        """Set the filter's pending correction, and the variance of the tilt that it gives."""
        kalman = self.kalman
        kalman.propose()
        self.bias.reduce(at_rest, tilt_rate_square)
        self.grades_accelerometer = not is_aided  # A measured velocity shows offsets between the grades.
        if self.grades_accelerometer:
            self.calibration.reduce()
        self.bias.withhold_vertical()
        if at_rest:
            self.calibration.allow_for_raw_gyro(self.bias.rawness())
        # The accelerometer's grade narrows no variance: until it has turned, a raw one looks the same.
        for i in range(2):
            for j in range(i + 1):
                self.shrinkage[i + j] = self.bias.grades.shrinkage(states.TILT + i, states.TILT + j)
        self.strapdown.tilt_variance = self.tilt_covariance(0, 0) + self.tilt_covariance(1, 1)

    def record_pulls(self) -> None:
        """Let a smoother start from the mixture that the data favours in the end."""
        self.record_pull(self.bias.grades)
        if self.grades_accelerometer:
            self.record_pull(self.calibration.grades)

    def record_pull(self, grades: ModelReduction) -> None:
        self.kalman.record_one(tape.PULL, grades.first, grades.pull[0], grades.pull[1], grades.pull[2])

    def forget_tilt(self) -> None:
        for i in range(3):
            self.shrinkage[i] = 0.0

    def tilt_covariance(self, i: int, j: int) -> float:
        """rad², of the mixture's tilt about two of the horizontal axes."""
        whole = self.kalman.covariance[(states.TILT + i) * self.kalman.size + states.TILT + j]
        return whole - self.shrinkage[i + j]
