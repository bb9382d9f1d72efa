"""The main filter as a whole: it predicts, and corrects by the priors that the data favours."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import error_model, sizes, states
from imu_attitude.filters.adaptive.core.calibration import Calibration
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.core.jacobian import Transition
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.core.process_noise import ProcessNoise
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.parameters import Parameters


class InertialFilter:
    """In each interval: `propagate`, let the sources update `kalman`, `find_correction`, and `correct`."""

    def __init__(self, parameters: Parameters, is_on_wheels: bool, given_bias_size: float) -> None:
        self.kalman = Kalman(states.GROUND_COUNT if is_on_wheels else states.FREE_COUNT)
        self.strapdown = Strapdown(self.kalman)
        self.noise = ProcessNoise(parameters, self.strapdown)
        self.bias = GyroBias(parameters, self.strapdown, given_bias_size)
        self.calibration = Calibration(parameters, self.kalman)
        self.transition = Transition()
        self.correction = [0.0 for _ in range(sizes.MOST_STATES)]  # What is to be injected.
        self.grades_accelerometer = False  # Whether that allows for a calibrated accelerometer.
        self.tilt_shrinkage = algebra.zeros(2, 2)  # The filter's covariance of the tilt, less the mixture's.

    def propagate(self, is_travelling: bool) -> None:
        """Carry the error and its covariance over the interval that has just ended."""
        self.strapdown.find_means()
        self.strapdown.ignore_noisy_turn(self.calibration.tuning.least_rate)
        error_model.transition(self.strapdown, is_travelling, self.transition)
        self.kalman.propagate(self.transition)

    def add_walks(self, is_steady: bool) -> None:
        self.bias.add_walk(is_steady)
        self.calibration.add_walk(self.strapdown.seconds)

    def is_absurd(self) -> bool:
        return self.calibration.is_absurd() or self.bias.is_absurd()

    def find_correction(self, at_rest: bool, is_quiet: bool, tilt_rate_square: float, is_aided: bool) -> None:
        """Turn the estimate, made with wide priors, into that of the mixture of the grades of sensor."""
        algebra.copy(self.kalman.error, self.correction, self.kalman.size)
        self.bias.track_estimate(tilt_rate_square)
        if at_rest:
            self.bias.move_anchor(is_quiet)
        self.bias.weigh_grades(self.correction)
        self.grades_accelerometer = not is_aided  # A measured velocity shows offsets between the grades.
        if self.grades_accelerometer:
            self.calibration.weigh_grades(self.correction)
        self.bias.withhold_vertical(self.correction)
        if at_rest:
            self.calibration.allow_for_raw_gyro(self.bias.rawness())
        # The accelerometer's grade narrows no variance: until it has turned, a raw one looks the same.
        for i in range(2):
            for j in range(i + 1):
                shrinkage = self.bias.grades.shrinkage(states.TILT + i, states.TILT + j)
                self.tilt_shrinkage[i][j] = self.tilt_shrinkage[j][i] = shrinkage
        self.strapdown.tilt_variance = self.tilt_covariance(0, 0) + self.tilt_covariance(1, 1)

    def correct(self, is_travelling: bool) -> None:
        memory, seconds = self.noise.tuning.climb_memory, self.strapdown.seconds
        self.strapdown.correct(self.correction, is_travelling)
        if not is_travelling:  # Nothing then observes the vertical velocity.
            self.strapdown.fade_climb(memory / (memory + seconds))

    def reset_tilt(self, tilt_prior: float, velocity_prior: float) -> None:
        """The orientation has been levelled to within these rad, and the velocity is within these m/s."""
        self.strapdown.reset_velocity(velocity_prior)
        self.kalman.reset_error(states.TILT, 2, tilt_prior * tilt_prior)
        self.strapdown.tilt_variance = 2.0 * tilt_prior * tilt_prior
        for i in range(2):
            for j in range(2):
                self.tilt_shrinkage[i][j] = 0.0

    def tilt_covariance(self, i: int, j: int) -> float:
        """rad², of the mixture's tilt about two of the horizontal axes."""
        return self.kalman.covariance[states.TILT + i][states.TILT + j] - self.tilt_shrinkage[i][j]
