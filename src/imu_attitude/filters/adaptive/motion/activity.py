"""How the sensor has been turning of late. That tells a car from a hand or a drone.

All comes from the raw readings, less their own means, so that no error of the filter can feed back into it.
"""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters


class Activity:
    def __init__(self, parameters: Parameters) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.activity
        self.age = 0.0
        self.last_rate = [0.0, 0.0, 0.0]
        self.mean_rate = [0.0, 0.0, 0.0]
        self.mean_force = [0.0, 0.0, 0.0]  # In the sensor's frame: a vehicle's up, or a multirotor's thrust.
        self.tilt_rate_square = 0.0  # (rad/s)², about each axis across that.
        self.jolt_square = 0.0  # (rad/s²)²: the mean square of the angular acceleration.
        self.agility = 0.0  # From 0 on a vehicle that barely tilts, to 1.
        self.roughness = 0.0  # From 0 in smooth motion, to 1.

    def update(self, seconds: float, gyro: list[float], accel: list[float]) -> None:
        """Take a finished interval's mean raw readings."""
        tuning = self.tuning
        change_square = algebra.distance_square(gyro, self.last_rate) if self.age > 0.0 else 0.0
        algebra.copy(gyro, self.last_rate, 3)
        self.age += seconds
        memory = min(self.age, tuning.memory)
        tilt_rate = [0.0, 0.0, 0.0]
        for i in range(3):
            self.mean_force[i] = averages.moving_average(self.mean_force[i], accel[i], seconds, memory)
            self.mean_rate[i] = averages.moving_average(
                self.mean_rate[i], gyro[i], seconds, memory + tuning.zero_rate_time
            )
            tilt_rate[i] = gyro[i] - self.mean_rate[i]
        self.remove_vertical(tilt_rate)
        self.tilt_rate_square = averages.moving_average(
            self.tilt_rate_square, 0.5 * algebra.dot(tilt_rate, tilt_rate), seconds, memory
        )
        self.jolt_square = averages.moving_average(
            self.jolt_square, change_square / (seconds * seconds), seconds, min(self.age, tuning.jolt_memory)
        )
        agile = tuning.agile_tilt_rate
        self.agility = averages.smooth_step(self.tilt_rate_square, agile * agile)
        self.roughness = averages.smooth_step(self.jolt_square, tuning.rough_jolt * tuning.rough_jolt)

    def is_tumbling(self) -> bool:
        """Whether the mean tilt rate is more than any bias on two axes, or tilting to and fro hides that."""
        mean_tilt_rate = [0.0, 0.0, 0.0]
        for i in range(3):  # Without the pull toward zero with which the mean starts.
            mean_tilt_rate[i] = self.mean_rate[i] * (self.age + self.tuning.zero_rate_time) / self.age
        self.remove_vertical(mean_tilt_rate)
        share, largest = self.tuning.hidden_bias_share, self.sensor.largest_gyro_bias
        square = algebra.dot(mean_tilt_rate, mean_tilt_rate) + share * share * self.tilt_rate_square
        return square > 2.0 * largest * largest

    def remove_vertical(self, out: list[float]) -> None:
        """Take the part along the mean force out of a vector in the sensor's frame."""
        square = algebra.dot(self.mean_force, self.mean_force) + averages.NOT_DENORMAL
        share = algebra.dot(out, self.mean_force) / square
        for i in range(3):
            out[i] -= share * self.mean_force[i]
