"""How the sensor has been turning of late. That tells a car from a hand or a drone."""

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.strapdown import Strapdown

SMOOTHING = 0.15  # s: keeps vibration out of the tilt rate.
TILT_RATE_MEMORY = 22.0  # s
# rad/s, RMS. What tilts more slowly than this rides on wheels or a hull: it may gain a lot of speed.
AGILE_TILT_RATE = 0.029
JOLT_MEMORY = 4.8  # s
# rad/s, RMS, from one interval's mean to the next. In such jolts, filtered or undersampled gyros lose angle.
ROUGH_CHANGE = 0.34


class Activity:
    def __init__(self) -> None:
        self.age = 0.0
        self.last_rate = [0.0, 0.0, 0.0]
        self.tilt_rate = [0.0, 0.0]
        self.rate_square = 0.0  # (rad/s)², in this interval.
        self.jolt_square = 0.0  # (rad/s²)², in this interval.
        self.mean_tilt_rate_square = 0.0  # About each horizontal axis.
        self.mean_jolt_square = 0.0
        self.mean_change_square = 0.0  # (rad/s)²
        self.agility = 0.0  # From 0 on a vehicle that barely tilts, to 1.
        self.roughness = 0.0  # From 0 in smooth motion, to 1.

    def update(self, strapdown: Strapdown, gyro: list[float]) -> None:
        """Take a finished interval, with its mean raw rate."""
        seconds = strapdown.seconds
        change = 0.0
        self.rate_square = 0.0
        for i in range(3):
            self.rate_square += strapdown.rate[i] * strapdown.rate[i]
            if self.age > 0.0:
                change += (gyro[i] - self.last_rate[i]) * (gyro[i] - self.last_rate[i])
            self.last_rate[i] = gyro[i]
        self.jolt_square = change / (seconds * seconds)
        self.age += seconds

        for i in range(2):
            self.tilt_rate[i] = averages.follow(self.tilt_rate[i], strapdown.mean_rate[i], seconds, SMOOTHING)
        x, y = self.tilt_rate[0], self.tilt_rate[1]
        self.mean_tilt_rate_square = averages.follow(
            self.mean_tilt_rate_square, 0.5 * (x * x + y * y), seconds, min(self.age, TILT_RATE_MEMORY)
        )
        memory = min(self.age, JOLT_MEMORY)
        self.mean_change_square = averages.follow(self.mean_change_square, change, seconds, memory)
        self.mean_jolt_square = averages.follow(self.mean_jolt_square, self.jolt_square, seconds, memory)
        ratio = self.mean_tilt_rate_square / (AGILE_TILT_RATE * AGILE_TILT_RATE)
        self.agility = averages.saturate(ratio * ratio, 1.0)
        ratio = self.mean_change_square / (ROUGH_CHANGE * ROUGH_CHANGE)
        self.roughness = averages.saturate(ratio * ratio, 1.0)
