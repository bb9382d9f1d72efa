"""Where nothing measures a vehicle's speed, it is only taken to vary about a cruising speed."""

from imu_attitude.filters import status
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.motion.vehicle import Vehicle
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.adaptive.sources.source import Source


class Cruise(Source):
    def __init__(self, parameters: Parameters, vehicle: Vehicle) -> None:
        super().__init__(vehicle.strapdown.kalman)
        self.tuning = parameters.cruise
        self.vehicle = vehicle
        self.peak_residual_square = 0.0  # (m/s)²
        self.unseen = 1.0  # Falls to 0 as the speed is seen.

    def reset(self) -> None:
        self.unseen = 1.0
        self.reset_to(0.0)

    def reset_to(self, speed: float) -> None:
        """Take a guess of the cruising speed, in m/s."""
        self.kalman.reset(states.CRUISING_SPEED, 1, speed, self.tuning.prior)

    def update_status(self, is_needed: bool) -> None:
        self.status = status.FUSING if is_needed else status.STANDBY

    def watch_speed(self, at_rest: bool) -> None:
        """Rest or another source shows the speed at once, a tight bend soon, and an open road slowly."""
        tuning, yaw_rate = self.tuning, self.vehicle.rate[2]
        memory = tuning.seeing_time / (1.0 + yaw_rate * yaw_rate / (tuning.tight_bend * tuning.tight_bend))
        faded = averages.moving_average(self.unseen, 0.0, self.vehicle.strapdown.seconds, memory)
        self.unseen = faded if self.is_fusing() and not at_rest else 0.0

    def add_walk(self) -> None:
        """A body that rocks on its springs seems to show a speed of zero. So keep an unseen speed open."""
        variance = (
            self.tuning.unseen_walk * self.tuning.unseen_walk * self.unseen * self.vehicle.strapdown.seconds
        )
        self.kalman.add_noise_along(states.VELOCITY, 3, self.vehicle.axes[0], variance)

    def model(self, out: Measurement) -> None:
        tuning = self.tuning
        square = averages.saturate(
            self.peak_residual_square, tuning.largest_departure * tuning.largest_departure
        )
        psd = tuning.noise * tuning.noise + tuning.correlation_time * square
        out.clear()
        out.begin_residual(self.residual(), psd / self.vehicle.strapdown.seconds)
        out.add_vector(states.VELOCITY, 1.0, self.vehicle.axes[0])
        out.add(states.CRUISING_SPEED, -1.0)

    def residual(self) -> float:
        return self.kalman.nominal[states.CRUISING_SPEED] - self.vehicle.velocity[0]

    def fuse(self) -> None:
        self.add_walk()
        residual, seconds = self.residual(), self.vehicle.strapdown.seconds
        self.peak_residual_square = averages.rise_and_fall(
            self.peak_residual_square, residual * residual, seconds, seconds, self.tuning.peak_memory
        )
        self.model(self.measurement)
        self.kalman.update(self.measurement)
