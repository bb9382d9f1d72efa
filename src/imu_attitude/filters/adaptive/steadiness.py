"""For how long the raw readings have not changed, and their means since then."""

from imu_attitude.filters.adaptive import averages, mems
from imu_attitude.filters.adaptive.channel import Channel

STEADY_SECONDS = 0.95  # Without a change, before it can be rest.
# A change is a departure past these, the tremor of a standing robot, and past the sensor's noise.
RATE_CHANGE = 0.008  # rad/s
FORCE_CHANGE = 0.08  # m/s²
NOISE_ALLOWANCE = 6.0  # Times the noise's variance over three axes: chance passes it once in thousands.
STANDSTILL_FACTOR = 5.0  # A change is this much larger while odometry shows a standstill: an engine may idle.


class Steadiness:
    def __init__(self, gyro: Channel, accel: Channel) -> None:
        self.gyro = gyro
        self.accel = accel
        self.seconds = 0.0  # Since the last change.
        self.rate = [0.0, 0.0, 0.0]
        self.force = [0.0, 0.0, 0.0]
        self.scatter = 0.0  # The mean square of the rate's departure.
        # (rad/s)², on each axis: of the last interval's mean rate as a measure of the bias, and of `rate`.
        self.interval_variance = 0.0
        self.rate_variance = 0.0

    def update(self, seconds: float, standstill: bool, driving: bool) -> None:
        """Take a finished interval, and what odometry says if anything."""
        gyro, accel = self.gyro, self.accel
        widening = STANDSTILL_FACTOR if standstill else 1.0
        departure = distance_square(gyro.mean, self.rate)
        has_turned = is_change(departure, gyro.noise, widening * RATE_CHANGE)
        has_moved = is_change(distance_square(accel.mean, self.force), accel.noise, widening * FORCE_CHANGE)
        if driving or has_turned or has_moved:
            self.seconds = departure = 0.0
        self.seconds += seconds
        self.scatter = averages.follow(self.scatter, departure, seconds, min(self.seconds, STEADY_SECONDS))
        memory = min(self.seconds, averages.MEDIUM)
        for i in range(3):
            self.rate[i] = averages.follow(self.rate[i], gyro.mean[i], seconds, memory)
            self.force[i] = averages.follow(self.force[i], accel.mean[i], seconds, memory)
        slow_motion = max(0.0, self.scatter - gyro.noise)
        density = mems.GYRO_NOISE * mems.GYRO_NOISE + slow_motion
        self.interval_variance = gyro.noise / 3.0 + density / seconds
        self.rate_variance = self.interval_variance * seconds / memory

    def is_steady(self) -> bool:
        return self.seconds > STEADY_SECONDS

    def is_settled(self) -> bool:
        """Steady for longer than a smooth stretch of motion lasts."""
        return self.seconds > averages.MEDIUM

    def is_still(self) -> bool:
        """Whether the rate has varied by no more than its white noise, and not as in a smooth cruise."""
        return self.scatter < 2.0 * self.gyro.noise

    def force_tolerance(self) -> float:
        """(m/s²)²: the horizontal force that rest may show."""
        return 4.0 * FORCE_CHANGE * FORCE_CHANGE + NOISE_ALLOWANCE * self.accel.noise


def distance_square(a: list[float], b: list[float]) -> float:
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2])


def is_change(square: float, noise: float, least: float) -> bool:
    """`square` and `noise` are summed over three axes. Vibration widens the test only so far."""
    return square > least * least + NOISE_ALLOWANCE * min(noise, least * least)
