"""How the sensor has been moving of late. That tells a car from a hand or a drone.

All comes from the raw readings, less their own means, so that no error of the filter can feed back into it.
"""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY


class Activity:
    def __init__(self, parameters: Parameters) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.activity
        self.age = 0.0
        self.last_rate = [0.0, 0.0, 0.0]
        self.mean_rate = [0.0, 0.0, 0.0]
        self.mean_force = [0.0, 0.0, 0.0]  # In the sensor's frame: a vehicle's up, or a multirotor's thrust.
        self.force_departure = [0.0, 0.0, 0.0]  # m/s²: the slow part of the force's departure from that,
        self.peak_departure_square = 0.0  # and the recent peak of its square.
        self.size_error = self.peak_size_error = 0.0  # m/s²: likewise for the force's size, less gravity.
        self.yaw_rate = 0.0  # rad/s: the slow part of the rate about the mean force.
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
        self.watch_manoeuvre(seconds, gyro, accel)
        agile = tuning.agile_tilt_rate
        self.agility = averages.smooth_step(self.tilt_rate_square, agile * agile)
        self.roughness = averages.smooth_step(self.jolt_square, tuning.rough_jolt * tuning.rough_jolt)

    def watch_manoeuvre(self, seconds: float, gyro: list[float], accel: list[float]) -> None:
        tuning = self.tuning
        for i in range(3):
            self.force_departure[i] = averages.moving_average(
                self.force_departure[i], accel[i] - self.mean_force[i], seconds, tuning.departure_memory
            )
        error = algebra.length(accel) - GRAVITY
        self.size_error = averages.moving_average(self.size_error, error, seconds, tuning.departure_memory)
        self.peak_size_error = averages.rise_and_fall(
            self.peak_size_error, abs(self.size_error), seconds, seconds, tuning.peak_memory
        )
        rate = algebra.dot(gyro, self.mean_force) / (algebra.length(self.mean_force) + averages.NOT_DENORMAL)
        self.yaw_rate = averages.moving_average(self.yaw_rate, rate, seconds, tuning.departure_memory)
        square = algebra.dot(self.force_departure, self.force_departure)
        self.peak_departure_square = averages.rise_and_fall(
            self.peak_departure_square, square, seconds, seconds, tuning.peak_memory
        )

    def manoeuvre_lean_square(self) -> float:
        """rad² by which a manoeuvre may lean the force in the world.

        A fault of the gyro leaves the raw force as it is. A real lean makes it larger, by half the lean's
        square. It also shows as a push in the raw force, or else it is a banked turn and has a yaw rate.
        All that holds for a vehicle. A sensor that is turned over and over has no mean force, and is none.
        """
        tuning = self.tuning
        push_square = tuning.manoeuvre_factor * self.peak_departure_square / (GRAVITY * GRAVITY)
        turn = tuning.fastest_turn_speed * self.yaw_rate / GRAVITY
        uprightness = min(1.0, algebra.dot(self.mean_force, self.mean_force) / (GRAVITY * GRAVITY))
        return uprightness * min(2.0 * self.peak_size_error / GRAVITY, push_square + turn * turn)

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
