"""At rest the gyro reads its bias, and the horizontal specific force is zero."""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive.core import error_model, states
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.motion.rest_detector import RestDetector
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source

GRAVITY = STANDARD_GRAVITY


class Rest(Source):
    def __init__(self, parameters: Parameters, detector: RestDetector) -> None:
        super().__init__(detector.strapdown.kalman)
        self.tuning = parameters.rest
        self.detector = detector
        self.strapdown = self.detector.strapdown
        self.steadiness = self.detector.steadiness

    def update_status(self) -> None:
        self.status = status.FUSING if self.detector.is_at_rest() else status.STANDBY

    def zero_rate_model(self, axis: int, out: Measurement) -> None:
        """About one sensor axis. The wait for a rest was rest too, so its first interval has all of it."""
        steadiness, state = self.steadiness, states.GYRO_BIAS + axis
        out.clear()
        if self.detector.has_just_begun():
            out.begin_residual(steadiness.rate[axis] - self.kalman.nominal[state], steadiness.rate_variance)
        else:
            residual = steadiness.gyro.mean[axis] - self.kalman.nominal[state]
            out.begin_residual(residual, steadiness.interval_variance)
        out.add(state, 1.0)

    def gravity_model(self, out: Measurement) -> None:
        """The interval's mean force along the world's x and y."""
        strapdown, steadiness = self.strapdown, self.steadiness
        tremor_psd = self.tuning.force_noise * self.tuning.force_noise
        variance = steadiness.accel.mean_variance / 3.0 + tremor_psd / strapdown.seconds
        if self.detector.has_just_begun():
            variance *= strapdown.seconds / steadiness.tuning.steady_time
        out.clear()
        for axis in range(2):
            out.begin_residual(-strapdown.mean_force[axis], variance)
            error_model.add_leaked_gravity(axis, 1.0, out)
            out.add_vector(states.ACCEL_BIAS, -1.0, strapdown.mean_rotation[axis])

    def fuse(self) -> None:
        for axis in range(3):
            self.allow_for_bias_step(axis)
            self.zero_rate_model(axis, self.measurement)
            self.kalman.update(self.measurement)
        self.gravity_model(self.measurement)
        self.kalman.add_noise(states.TILT, 2, self.unexplained_tilt_square(self.measurement.variances[0]))
        self.kalman.update(self.measurement)

    def allow_for_bias_step(self, axis: int) -> None:
        """A steady rate far from the estimate shows that the bias has stepped, or was learnt wrongly."""
        kalman, steadiness, state = self.kalman, self.steadiness, states.GYRO_BIAS + axis
        step = steadiness.rate[axis] - kalman.estimate(state)
        is_far = step * step > self.tuning.bias_step_gate * (
            kalman.variance(state) + steadiness.rate_variance
        )
        if is_far and (steadiness.is_settled() or self.detector.turn_has_ended()):
            kalman.add_noise(state, 1, step * step)

    def unexplained_tilt_square(self, force_variance: float) -> float:
        """rad². Whatever steady rate the bias leaves is all error of the tilt."""
        detector = self.detector
        rate_square = algebra.dot(detector.excess_rate, detector.excess_rate)
        square = rate_square * self.tuning.rate_error_time * self.strapdown.seconds
        if not detector.has_just_begun():  # The accelerometer's bias is held, so a lasting force is too.
            square += max(0.0, detector.horizontal_force_square() - force_variance) / (GRAVITY * GRAVITY)
        return square

    def contradicts_calibration(self) -> bool:
        """Whether the force at rest is not what the tilt and the accelerometer's bias predict together."""
        detector, kalman = self.detector, self.kalman
        if detector.has_given_way():
            return True
        if detector.has_just_begun() and (detector.is_adrift() or self.bias_spoils_gravity()):
            return True
        self.gravity_model(self.measurement)
        excess = -detector.level_force_square()
        for row in range(2):
            innovation = kalman.innovation(self.measurement, row)
            predicted = kalman.predicted_variance(self.measurement, row)
            excess += innovation * innovation - self.tuning.force_gate * predicted
        return excess > 0.0

    def bias_spoils_gravity(self) -> bool:
        """Whether taking the accelerometer's bias off leaves the force's size further from gravity's."""
        before = abs(algebra.length(self.steadiness.force) - GRAVITY)
        after = abs(algebra.length(self.strapdown.mean_force) - GRAVITY)
        return after > before + self.tuning.spoilt_gravity

    def reset(self) -> None:
        """The calibration was wrong and has been reset, so this rest must find the tilt afresh."""
        self.kalman.reset_error(states.TILT, 2, self.tuning.tilt_prior * self.tuning.tilt_prior)
        self.detector.has_turned = False
