"""At rest the gyro reads its bias. There and on a steady straight, the horizontal specific force is zero."""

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
        self.knew_bias = False  # About up, as the rest began. If not, even a slow turn is the better guess.

    def update_status(self) -> None:
        self.status = status.FUSING if self.detector.feels_gravity_alone() else status.STANDBY

    def zero_rate_model(self, out: Measurement) -> None:
        """About the world's axes. The wait for a rest was rest too, so its first interval has all of it.

        A turn about up may pass for rest. So that row's noise is such that a doubtful rest moves the
        estimate only by about its probability.
        """
        steadiness, strapdown, kalman = self.steadiness, self.strapdown, self.kalman
        is_first = self.detector.has_just_stopped()
        excess = [0.0, 0.0, 0.0]
        for i in range(3):
            rate = steadiness.rate[i] if is_first else steadiness.gyro.mean[i]
            excess[i] = rate - kalman.nominal[states.GYRO_BIAS + i]
        out.clear()
        for axis in range(3):
            variance = steadiness.rate_variance if is_first else steadiness.interval_variance
            if axis == 2:
                variance += self.doubt_variance()
            out.begin_residual(algebra.dot(strapdown.rotation[axis], excess), variance)
            out.add_vector(states.GYRO_BIAS, 1.0, strapdown.rotation[axis])

    def doubt_variance(self) -> float:
        """(rad/s)², for the slow turn that this rest may be. All of its intervals share that one doubt."""
        probability = self.detector.stillness.probability
        known = self.kalman.variance_along(states.GYRO_BIAS, self.strapdown.up)
        intervals = (
            1.0
            if self.detector.has_just_stopped()
            else self.steadiness.stretch_seconds / self.strapdown.seconds
        )
        return (1.0 - probability) / probability * known * intervals if self.knew_bias else 0.0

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
        if self.detector.has_just_stopped():
            known = self.kalman.variance_along(states.GYRO_BIAS, self.strapdown.up)
            self.knew_bias = known < self.tuning.doubted_turn * self.tuning.doubted_turn
        if self.detector.is_at_rest():
            if self.steadiness.stretch_seconds > self.tuning.bias_step_time:
                for axis in range(3):
                    self.allow_for_bias_step(axis)
            self.zero_rate_model(self.measurement)
            self.kalman.update(self.measurement)
        self.gravity_model(self.measurement)
        self.kalman.add_noise(states.TILT, 2, self.unexplained_tilt_square(self.measurement.variances[0]))
        self.kalman.update(self.measurement)

    def allow_for_bias_step(self, axis: int) -> None:
        """A steady rate far from the estimate shows that the bias has stepped, or was learnt wrongly."""
        kalman, steadiness, state = self.kalman, self.steadiness, states.GYRO_BIAS + axis
        step = steadiness.rate[axis] - kalman.estimate(state)
        if step * step > self.tuning.bias_step_gate * (kalman.variance(state) + steadiness.rate_variance):
            kalman.add_noise(state, 1, step * step)
            self.knew_bias = self.knew_bias and abs(step) < self.tuning.doubted_turn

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
