"""A vehicle on wheels moves along its own x axis at the speed that its odometry gives."""

from imu_attitude.filters import algebra, status
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.motion.vehicle import Vehicle
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source
from imu_attitude.filters.adaptive.sources.wheel_readings import WheelReadings


class Odometry(Source):
    def __init__(self, parameters: Parameters, vehicle: Vehicle, wheel_readings: WheelReadings) -> None:
        super().__init__(vehicle.strapdown.kalman)
        self.tuning = parameters.odometry
        self.vehicle = vehicle
        self.strapdown = self.vehicle.strapdown
        self.wheel_readings = wheel_readings
        self.is_at_standstill = False  # Whether wheels that hold the ground stand.
        self.slip_seconds = 0.0
        self.readings = 0  # In this interval, and the sum of their residuals.
        self.residual_sum = 0.0

    def reset(self) -> None:
        """Forget the scale, as for a new mounting."""
        self.kalman.reset(states.SPEED_SCALE, 1, 0.0, self.tuning.scale_prior)

    def start(self) -> None:
        """The wheels have taken up the velocity afresh, so comparisons with the old one are void."""
        self.slip_seconds = self.residual_sum = 0.0
        self.readings = 0

    def seed(self) -> None:
        """Take the nominal velocity from the wheels. A car's is too far from zero for a linear filter."""
        for i in range(3):
            self.strapdown.velocity[i] = self.vehicle.axes[0][i] * self.wheel_readings.last_speed
        self.vehicle.update()

    def take(self, speed: float) -> None:
        """Compare a forward speed, in m/s, with the nominal one at the sample just integrated."""
        self.vehicle.update()
        self.residual_sum += (
            speed * (1.0 + self.kalman.nominal[states.SPEED_SCALE]) - self.vehicle.velocity[0]
        )
        self.readings += 1

    def update_status(self, wheels: Source) -> None:
        """It is fused only together with the `wheels`, and `fuse` then judges the reading."""
        if self.wheel_readings.lacks_speed():
            self.status = status.ABSENT if self.status is status.ABSENT else status.STANDBY
        elif not wheels.is_fusing():
            self.status = wheels.status
        holds = wheels.is_fusing() and self.slip_seconds == 0.0
        self.is_at_standstill = holds and self.wheel_readings.is_parked()

    def model(self, out: Measurement) -> None:
        """The mean of the interval's readings."""
        tuning = self.tuning
        delay = tuning.delay_noise * algebra.dot(self.vehicle.axes[0], self.strapdown.mean_force)
        psd = tuning.noise * tuning.noise + delay * delay
        out.clear()
        out.begin_residual(self.residual_sum / self.readings, psd / self.strapdown.seconds)
        out.add_vector(states.VELOCITY, 1.0, self.vehicle.axes[0])
        out.add(states.SPEED_SCALE, -self.wheel_readings.last_speed)

    def add_walks(self) -> None:
        share = self.strapdown.seconds / self.tuning.change_time
        self.kalman.add_slow_change(states.SPEED_SCALE, 1, self.tuning.scale_change, share)

    def fuse(self) -> None:
        kalman, tuning = self.kalman, self.tuning
        self.model(self.measurement)
        if self.slip_seconds > tuning.longest_slip:
            variance = tuning.velocity_error_after_slip * tuning.velocity_error_after_slip
            kalman.add_noise_along(states.VELOCITY, 3, self.vehicle.axes[0], variance)
            kalman.update(self.measurement)
        elif not kalman.update_within(self.measurement, tuning.slip_gate):
            self.status = status.REJECTED
            self.slip_seconds += self.strapdown.seconds
            return
        self.status = status.FUSING
        self.slip_seconds = 0.0

    def finish_interval(self) -> None:
        self.residual_sum = 0.0
        self.readings = 0
