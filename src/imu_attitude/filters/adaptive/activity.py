"""How the sensor has been turning of late. That tells a car from a hand or a drone.

All comes from the raw readings, less their own means, so that no error of the filter can feed back into it.
"""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems

# rad/s, RMS, fitted. What tilts more slowly than this rides on wheels or a hull, and may gain a lot of speed.
AGILE_TILT_RATE = 0.047
# rad/s², RMS, fitted. In jolts harder than this, a filtered or undersampled gyro may lose angle.
ROUGH_JOLT = 1.7


class Activity:
    def __init__(self) -> None:
        self.age = 0.0
        self.last_rate = [0.0, 0.0, 0.0]
        self.mean_rate = [0.0, 0.0, 0.0]
        self.mean_force = [0.0, 0.0, 0.0]  # In the sensor's frame: a vehicle's up, or a multirotor's thrust.
        self.scratch = [0.0, 0.0, 0.0]
        self.tilt_rate_square = 0.0  # (rad/s)², about each axis across that.
        self.jolt_square = 0.0  # (rad/s²)²
        self.is_tumbling = False
        self.agility = 0.0  # From 0 on a vehicle that barely tilts, to 1.
        self.roughness = 0.0  # From 0 in smooth motion, to 1.

    def update(self, seconds: float, gyro: list[float], accel: list[float]) -> None:
        """Take a finished interval's mean raw readings."""
        is_first = self.age == 0.0
        self.age += seconds
        memory = min(self.age, averages.LONG)
        change = 0.0
        for i in range(3):
            if not is_first:
                change += (gyro[i] - self.last_rate[i]) * (gyro[i] - self.last_rate[i])
            self.last_rate[i] = gyro[i]
            self.mean_force[i] = averages.follow(self.mean_force[i], accel[i], seconds, memory)
            # It starts from zero, since the first rates may be a turn as well as a bias.
            self.mean_rate[i] = averages.follow(self.mean_rate[i], gyro[i], seconds, memory + averages.MEDIUM)
            self.scratch[i] = gyro[i] - self.mean_rate[i]
        self.remove_vertical(self.scratch)
        square = 0.5 * algebra.dot(self.scratch, self.scratch)
        self.tilt_rate_square = averages.follow(self.tilt_rate_square, square, seconds, memory)
        for i in range(3):  # The mean rate, without its pull toward zero.
            self.scratch[i] = self.mean_rate[i] * (self.age + averages.MEDIUM) / self.age
        self.remove_vertical(self.scratch)
        square = algebra.dot(self.scratch, self.scratch) + 0.25 * self.tilt_rate_square
        # No bias on two axes is this large, and twice as much to and fro hides any.
        self.is_tumbling = square > 2.0 * mems.LARGEST_GYRO_BIAS * mems.LARGEST_GYRO_BIAS
        self.jolt_square = averages.follow(
            self.jolt_square, change / (seconds * seconds), seconds, min(self.age, averages.MEDIUM)
        )
        self.agility = averages.share_above(self.tilt_rate_square, AGILE_TILT_RATE * AGILE_TILT_RATE)
        self.roughness = averages.share_above(self.jolt_square, ROUGH_JOLT * ROUGH_JOLT)

    def remove_vertical(self, out: list[float]) -> None:
        """Take the part along the mean force out of a vector in the sensor's frame."""
        square = algebra.dot(self.mean_force, self.mean_force) + averages.NOT_DENORMAL
        share = algebra.dot(out, self.mean_force) / square
        for i in range(3):
            out[i] -= share * self.mean_force[i]
