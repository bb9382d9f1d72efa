"""For how long the raw readings have not changed, and their means since then."""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.motion.channel import Channel
from imu_attitude.filters.adaptive.motion.shaking import Shaking
from imu_attitude.filters.adaptive.parameters import Parameters


class Steadiness:
    def __init__(self, parameters: Parameters, gyro: Channel, accel: Channel) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.steadiness
        self.gyro = gyro
        self.accel = accel
        self.shaking = Shaking(parameters, gyro, accel)
        self.seconds = 0.0  # Since the last change.
        self.stretch_seconds = 0.0  # Since the last change, however small. `rate` is of this *stretch*.
        self.memory = 0.0  # s, of `rate`. It leaves out an interval that held the change.
        self.rate = [0.0, 0.0, 0.0]
        self.creeping_rate = [0.0, 0.0, 0.0]  # It follows `rate` only as fast as a bias can change.
        self.force = [0.0, 0.0, 0.0]
        self.scatter = 0.0  # (rad/s)²: the mean square of the rate's departure from `rate`.
        self.mean_variance = 0.0  # (rad/s)², on each axis: of `rate`, by that scatter or by the white noise.
        # (rad/s)², on each axis: of the last interval's mean rate as a measure of the bias, and of `rate`.
        self.interval_variance = 0.0
        self.rate_variance = 0.0

    def update(self, seconds: float, at_standstill: bool, is_driving: bool) -> None:
        """Take a finished interval, and what odometry or a receiver says, if anything."""
        gyro, accel, tuning = self.gyro, self.accel, self.tuning
        self.shaking.measure()
        if is_driving or self.has_changed(tuning.standstill_factor if at_standstill else 1.0):
            self.seconds = self.stretch_seconds = 0.0
        elif self.has_changed_a_little():
            self.stretch_seconds = 0.0
        is_second = self.stretch_seconds > 0.0 and self.memory == 0.0
        if (
            is_second
            and algebra.distance_square(gyro.mean, self.rate) < tuning.noise_gate * gyro.mean_variance
        ):
            self.memory = self.stretch_seconds  # The change was over before the first interval.
        self.memory = min(self.memory + seconds, tuning.memory) if self.stretch_seconds > 0.0 else 0.0
        self.shaking.add(seconds, max(seconds, min(self.stretch_seconds, tuning.memory)))
        self.seconds += seconds
        self.stretch_seconds += seconds
        memory, force_memory = max(seconds, self.memory), min(self.seconds, tuning.memory)
        departure = algebra.distance_square(gyro.mean, self.rate) if memory > seconds else 0.0
        scatter_memory = min(memory, tuning.scatter_memory)
        self.scatter = averages.moving_average(self.scatter, departure, seconds, scatter_memory)
        creep = tuning.fastest_creep * seconds if self.stretch_seconds > tuning.steady_time else 1e9
        for i in range(3):
            self.rate[i] = averages.moving_average(self.rate[i], gyro.mean[i], seconds, memory)
            self.force[i] = averages.moving_average(self.force[i], accel.mean[i], seconds, force_memory)
            self.creeping_rate[i] += max(-creep, min(creep, self.rate[i] - self.creeping_rate[i]))
        noise = max(self.scatter, gyro.mean_variance)
        self.mean_variance = noise * seconds / (3.0 * memory)
        # More scatter than the samples' own shaking explains is slow motion, which does not average out.
        sway = max(0.0, self.scatter - max(gyro.mean_variance, gyro.change_square / max(1, gyro.samples)))
        psd = self.sensor.gyro_noise * self.sensor.gyro_noise + tuning.sway_time * sway
        self.interval_variance = noise / 3.0 + psd / seconds
        self.rate_variance = self.interval_variance * seconds / memory

    def has_changed(self, factor: float) -> bool:
        """`factor` widens the least changes that count."""
        gyro, accel, tuning = self.gyro, self.accel, self.tuning
        rate_square = algebra.distance_square(gyro.mean, self.rate)
        if self.is_change(rate_square, gyro.mean_variance, factor * tuning.rate_change, tuning.rate_widening):
            return True
        force_square = algebra.distance_square(accel.mean, self.force)
        least = factor * tuning.force_change
        return self.is_change(force_square, accel.mean_variance, least, tuning.force_widening)

    def has_changed_a_little(self) -> bool:
        """Whether the shaking has changed, or the rate by more than its scatter, or faster than a bias."""
        if self.memory > 0.0 and self.shaking.has_changed():
            return True
        least, noise = self.tuning.fine_rate_change, max(self.scatter, self.gyro.mean_variance)
        allowed = least * least + self.tuning.scatter_gate * noise
        is_known = self.stretch_seconds > self.tuning.steady_time
        lead = least * least + self.tuning.noise_gate * 3.0 * self.mean_variance
        has_outrun = algebra.distance_square(self.rate, self.creeping_rate) > lead
        return is_known and (has_outrun or algebra.distance_square(self.gyro.mean, self.rate) > allowed)

    def is_change(self, square: float, noise_variance: float, least: float, widening: float) -> bool:
        """The first two are summed over three axes. Vibration widens the test only so far."""
        return square > least * least + self.tuning.noise_gate * min(noise_variance, widening * least * least)

    def is_steady(self) -> bool:
        return self.seconds > self.tuning.steady_time

    def is_settled(self) -> bool:
        """Steady for longer than a smooth stretch of motion lasts."""
        return self.seconds > self.tuning.settled_time

    def is_quiet(self) -> bool:
        """Whether the rate has varied by no more than its white noise, and not as in a smooth cruise."""
        return self.scatter < self.tuning.quiet_scatter * self.gyro.mean_variance
