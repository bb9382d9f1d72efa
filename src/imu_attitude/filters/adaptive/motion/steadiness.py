"""For how long the raw readings have not changed, and their means since then."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.motion.channel import Channel
from imu_attitude.filters.adaptive.parameters import Parameters


class Steadiness:
    def __init__(self, parameters: Parameters, gyro: Channel, accel: Channel) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.steadiness
        self.gyro = gyro
        self.accel = accel
        self.seconds = 0.0  # Since the last change.
        self.rate = [0.0, 0.0, 0.0]
        self.force = [0.0, 0.0, 0.0]
        self.scatter = 0.0  # (rad/s)²: the mean square of the rate's departure from `rate`.
        # (rad/s)², on each axis: of the last interval's mean rate as a measure of the bias, and of `rate`.
        self.interval_variance = 0.0
        self.rate_variance = 0.0

    def update(self, seconds: float, at_standstill: bool, is_driving: bool) -> None:
        """Take a finished interval, and what odometry or a receiver says, if anything."""
        gyro, accel, tuning = self.gyro, self.accel, self.tuning
        factor = tuning.standstill_factor if at_standstill else 1.0
        rate_square = algebra.distance_square(gyro.mean, self.rate)
        force_square = algebra.distance_square(accel.mean, self.force)
        if (
            is_driving
            or self.is_change(rate_square, gyro.mean_variance, factor * tuning.rate_change)
            or self.is_change(force_square, accel.mean_variance, factor * tuning.force_change)
        ):
            self.seconds = rate_square = 0.0
        self.seconds += seconds
        self.scatter = averages.moving_average(
            self.scatter, rate_square, seconds, min(self.seconds, tuning.scatter_memory)
        )
        memory = min(self.seconds, tuning.memory)
        for i in range(3):
            self.rate[i] = averages.moving_average(self.rate[i], gyro.mean[i], seconds, memory)
            self.force[i] = averages.moving_average(self.force[i], accel.mean[i], seconds, memory)
        slow_motion = max(0.0, self.scatter - gyro.mean_variance)
        psd = self.sensor.gyro_noise * self.sensor.gyro_noise + slow_motion
        self.interval_variance = gyro.mean_variance / 3.0 + psd / seconds
        self.rate_variance = self.interval_variance * seconds / memory

    def is_change(self, square: float, noise_variance: float, least: float) -> bool:
        """The first two are summed over three axes. Vibration widens the test only so far."""
        return square > least * least + self.tuning.noise_gate * min(noise_variance, least * least)

    def is_steady(self) -> bool:
        return self.seconds > self.tuning.steady_time

    def is_settled(self) -> bool:
        """Steady for longer than a smooth stretch of motion lasts."""
        return self.seconds > self.tuning.settled_time

    def is_quiet(self) -> bool:
        """Whether the rate has varied by no more than its white noise, and not as in a smooth cruise."""
        return self.scatter < self.tuning.quiet_scatter * self.gyro.mean_variance
