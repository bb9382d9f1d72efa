"""How fast the platform surely travels along its own axes, as a fixed wing or a drone on a lap does.

The velocity of such a platform turns with it. So the quick part of the velocity, which a tilt error does not
reach, is fitted to the quick part of the sensor's turning. Nothing here comes from the Kalman filter's own
velocity, so a filter that has taken a turn for a tilt is still put right.
"""

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.motion.butterworth import Butterworth
from imu_attitude.filters.adaptive.parameters import Parameters


class Headway:
    def __init__(self, parameters: Parameters, strapdown: Strapdown, velocity_filter: Butterworth) -> None:
        self.tuning = parameters.headway
        self.strapdown = strapdown
        self.velocity_filter = velocity_filter
        # Each of the sensor's axes, in the world, is filtered as the velocity is.
        self.x_filter = Butterworth(self.velocity_filter.bandwidth)
        self.y_filter = Butterworth(self.velocity_filter.bandwidth)
        self.z_filter = Butterworth(self.velocity_filter.bandwidth)
        # Mean products of the quick parts: of two axes, of an axis and the velocity, and of the velocity.
        self.axis_products = algebra.zeros(3, 3)
        self.velocity_products = [0.0, 0.0, 0.0]
        self.velocity_square = 0.0
        self.memory = 0.0  # s. It grows to that of the tuning.
        self.inverse = algebra.zeros(3, 3)
        self.speed = 0.0  # m/s: the fitted speed, times the share of the quick velocity that it explains.

    def update(self) -> None:
        """Take a finished interval, once the velocity's filter has."""
        seconds = min(self.strapdown.seconds, self.velocity_filter.longest_step())
        self.follow_axis(self.x_filter, 0, seconds)
        self.follow_axis(self.y_filter, 1, seconds)
        self.follow_axis(self.z_filter, 2, seconds)
        self.memory = min(self.memory + seconds, self.tuning.memory)
        self.add_products(self.x_filter, 0, seconds)
        self.add_products(self.y_filter, 1, seconds)
        self.add_products(self.z_filter, 2, seconds)
        square = algebra.dot(self.velocity_filter.quick, self.velocity_filter.quick)
        self.velocity_square = averages.moving_average(self.velocity_square, square, seconds, self.memory)
        self.fit()

    def follow_axis(self, axis_filter: Butterworth, i: int, seconds: float) -> None:
        """Only the gyro turns it. A correction of the tilt is no motion."""
        direction, rate = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        for axis in range(3):
            direction[axis] = self.strapdown.mean_rotation[axis][i]
        algebra.cross(self.strapdown.mean_rate, direction, rate)
        for axis in range(3):
            axis_filter.step(axis, rate[axis] * seconds, seconds)

    def add_products(self, axis_filter: Butterworth, i: int, seconds: float) -> None:
        products = [0.0, 0.0, 0.0]
        products[0] = algebra.dot(axis_filter.quick, self.x_filter.quick)
        products[1] = algebra.dot(axis_filter.quick, self.y_filter.quick)
        products[2] = algebra.dot(axis_filter.quick, self.z_filter.quick)
        for j in range(3):
            mean = averages.moving_average(self.axis_products[i][j], products[j], seconds, self.memory)
            self.axis_products[i][j] = mean
        product = algebra.dot(axis_filter.quick, self.velocity_filter.quick)
        mean = averages.moving_average(self.velocity_products[i], product, seconds, self.memory)
        self.velocity_products[i] = mean

    def fit(self) -> None:
        """By least squares. With little turning, the fitted velocity shrinks to zero."""
        tuning = self.tuning
        for i in range(3):
            algebra.copy(self.axis_products[i], self.inverse[i], 3)
            self.inverse[i][i] += tuning.least_turn * tuning.least_turn
        algebra.invert_symmetric(self.inverse)
        velocity = [0.0, 0.0, 0.0]
        algebra.transform(self.inverse, self.velocity_products, velocity)
        explained = algebra.dot(velocity, self.velocity_products)
        whole = self.velocity_square + tuning.least_velocity * tuning.least_velocity
        self.speed = algebra.length(velocity) * explained / whole

    def slowness(self) -> float:
        """From 1 for a platform that stays about one place, to 0 for one that makes headway."""
        slow = self.tuning.slow_speed
        return 1.0 - averages.smooth_step(self.speed * self.speed, slow * slow)
