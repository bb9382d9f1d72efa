"""What holds for a wheeled vehicle: it moves along its own x axis, at the speed that its odometry gives."""

from collections.abc import Sequence

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, free_motion, mems, states, steadiness
from imu_attitude.filters.adaptive.calibration import Calibration
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.strapdown import Strapdown

SLANT_PRIOR = 0.038  # rad: a mounting done by eye.
AXLE_OFFSET_PRIOR = 0.3  # m
SPEED_SCALE_PRIOR = 0.02  # A tyre's wear and load.
# Densities, fitted. Sliding, bouncing and the odometry's error have a floor in m/s·√s,
WHEEL_NOISE = 0.023
SPEED_SHARE = 0.003  # √s. The first two grow by this times the speed,
SKID = 0.035  # m·√s, sliding by this times the yaw rate, as the pivot of a skid-steered robot wanders,
SPEED_DELAY = 0.065  # s·√s, and the last by this times the acceleration, as odometry is filtered and late.
TILT_PRODUCT_TIME = 0.048  # s, fitted: for how long the product of two errors stays alike.
# Without odometry the speed varies about a cruising speed, as noise with this correlation time. Fitted.
SPEED_TIME = 45.0  # s
LEAST_SPEED_DENSITY = 0.66  # m/s·√s
LONGEST_SLIP = 5.0  # s. After this the speed is believed again, and the tilt is left as it is.
SPEED_TIMEOUT = 0.5  # s, after which the odometry is silent.
STANDSTILL = 0.005  # m/s. Ten times this is driving.
STEEPEST_COSINE = 0.7  # Past 45° the wheels have left the ground.
# m/s². They are back once it is shaken by less for as long as rest takes, times 4 for each recent failure.
SETTLED_ACCELERATION = 0.5


class Ground:
    """While `rolling`, the filter's velocity is the vehicle's true one, and this constrains it."""

    def __init__(self, strapdown: Strapdown, calibration: Calibration, bias: GyroBias) -> None:
        self.calibration = calibration
        self.bias = bias
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.mounting = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]  # Sensor to vehicle.
        self.position = [0.0, 0.0, 0.0]
        self.axes = [0.0] * 9  # World to vehicle.
        self.velocity = [0.0, 0.0, 0.0]  # Of the vehicle's origin. This and the next are in its frame.
        self.rate = [0.0, 0.0, 0.0]
        self.scratch = [0.0, 0.0, 0.0]
        self.last_velocity = [0.0, 0.0, 0.0]
        self.rolling = False
        self.misfit = 0.0  # The mean squared innovation of sliding and bouncing, in variances.
        self.settled_seconds = steadiness.STEADY_SECONDS
        self.wait = steadiness.STEADY_SECONDS
        self.speed = 0.0
        self.speed_age = SPEED_TIMEOUT
        self.speed_residual = 0.0  # Summed over the interval's readings.
        self.speed_count = 0
        self.slip_seconds = 0.0
        self.speed_change_square = 0.0
        self.standstill = False
        self.driving = False

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        self.strapdown.turn = list(rotation)
        algebra.to_matrix(self.strapdown.turn, self.mounting)
        self.position = list(position)
        self.kalman.reset(states.SLANT, 2, SLANT_PRIOR)
        self.kalman.reset(states.AXLE_OFFSET, 1, AXLE_OFFSET_PRIOR)
        self.kalman.reset(states.SPEED_SCALE, 1, SPEED_SCALE_PRIOR)
        self.rolling = False
        self.settled_seconds = self.wait = steadiness.STEADY_SECONDS

    def restart(self) -> None:
        """The velocity is lost: take up the constraint afresh at the next interval."""
        if self.rolling:
            self.rolling = False
            self.settled_seconds = self.wait

    def take_speed(self, speed: float) -> None:
        """Compare a forward speed, in m/s, with the estimate at the sample just integrated."""
        self.find_velocity()
        self.speed = speed
        self.speed_age = 0.0
        self.speed_residual += speed * (1.0 + self.kalman.value[states.SPEED_SCALE]) - self.velocity[0]
        self.speed_count += 1

    def update(self, is_seeking: bool, is_known: bool) -> None:
        """Take a finished interval, and decide whether the wheels are on the ground.

        An aid `is_seeking` north, for which wheels without odometry only mislead; or the velocity `is_known`.
        """
        seconds = self.strapdown.seconds
        heard = self.speed_age < SPEED_TIMEOUT
        algebra.copy(self.velocity, self.last_velocity, 3)
        self.find_velocity()
        upright = abs(self.axes[8]) > STEEPEST_COSINE
        if is_seeking and not heard:
            self.restart()
        elif self.rolling and (self.misfit > 2.0 / 3.0 * mems.GATE or not upright):
            self.rolling = False
            self.settled_seconds = 0.0
            self.wait *= 4.0
            self.strapdown.restart_velocity(1.0)
        elif not self.rolling:
            shaken = not is_known and self.is_shaken(seconds)
            self.settled_seconds = self.settled_seconds + seconds if upright and not shaken else 0.0
            if self.settled_seconds >= self.wait:
                self.touch_down(is_known)
        self.standstill = self.rolling and heard and abs(self.speed) < STANDSTILL and self.slip_seconds == 0.0
        self.driving = heard and abs(self.speed) > 10.0 * STANDSTILL

    def is_shaken(self, seconds: float) -> bool:
        sideways = self.velocity[1] - self.last_velocity[1]
        upward = self.velocity[2] - self.last_velocity[2]
        most = SETTLED_ACCELERATION * seconds
        return sideways * sideways + upward * upward > most * most

    def touch_down(self, is_known: bool) -> None:
        self.rolling = True
        self.misfit = 0.0
        self.slip_seconds = 0.0
        self.speed_count = 0
        self.speed_residual = 0.0
        if not is_known:
            self.strapdown.restart_velocity(free_motion.MOST_SPEED * free_motion.MOST_SPEED)
        self.kalman.reset(states.CRUISE, 1, free_motion.MOST_SPEED)
        self.find_velocity()

    def find_velocity(self) -> None:
        strapdown = self.strapdown
        for i in range(3):
            for j in range(3):
                self.axes[3 * i + j] = 0.0
                for k in range(3):
                    self.axes[3 * i + j] += self.mounting[3 * i + k] * strapdown.rotation[3 * j + k]
        algebra.transform(self.axes, strapdown.velocity, self.velocity)
        algebra.transform(self.mounting, strapdown.rate, self.rate)
        algebra.cross(self.rate, self.position, self.scratch)
        for i in range(3):
            self.velocity[i] -= self.scratch[i]

    def observe(self, is_aided: bool) -> None:
        """Give the filter what the wheels say about a finished interval. An aid may be giving the speed."""
        seconds = self.strapdown.seconds
        if self.rolling:
            if is_aided:  # Which may have moved the velocity's origin.
                self.find_velocity()
            self.calibration.drift(states.SLANT, 4, SLANT_PRIOR, seconds)
            # The linear model leaves out the product of the bias's error and the velocity's.
            bias_variance = self.bias.covariance[0] + self.bias.covariance[4] + self.bias.covariance[8]
            product = averages.MEDIUM * max(0.0, bias_variance) * self.velocity_variance()
            self.kalman.widen(states.VELOCITY, 3, product * seconds)
            self.wait = averages.follow(self.wait, steadiness.STEADY_SECONDS, seconds, averages.LONG)
            if self.speed_count:
                self.observe_speed(seconds)
            elif self.speed_age >= SPEED_TIMEOUT and not is_aided:
                self.observe_cruise(seconds)
            sideways = self.observe_no_slide(1, seconds)
            misfit = max(sideways, self.observe_no_slide(2, seconds))
            most = 3.0 * mems.GATE
            self.misfit = averages.follow(self.misfit, min(misfit, most), seconds, 0.5 * averages.SHORT)
        self.speed_age += seconds
        self.speed_residual = 0.0
        self.speed_count = 0

    def velocity_variance(self) -> float:
        return self.kalman.variance(states.VELOCITY) + self.kalman.variance(states.VELOCITY + 1)

    def sense_velocity(self, axis: int) -> None:
        self.kalman.sense(
            states.VELOCITY, self.axes[3 * axis], self.axes[3 * axis + 1], self.axes[3 * axis + 2]
        )

    def observe_no_slide(self, axis: int, seconds: float) -> float:
        """The velocity along the vehicle's y or z is zero. Gives the squared innovation, in variances."""
        kalman = self.kalman
        forward = self.velocity[0]
        residual = kalman.value[states.SLANT + axis - 1] * forward - self.velocity[axis]
        density = WHEEL_NOISE * WHEEL_NOISE + SPEED_SHARE * SPEED_SHARE * forward * forward
        self.sense_velocity(axis)
        kalman.sense_one(states.SLANT + axis - 1, -forward)
        if axis == 1:
            residual += kalman.value[states.AXLE_OFFSET] * self.rate[2]
            kalman.sense_one(states.AXLE_OFFSET, -self.rate[2])
            density += SKID * SKID * self.rate[2] * self.rate[2]
        # The linear model leaves out the product of the tilt's error and the velocity's.
        variance = self.velocity_variance() + kalman.variance(states.VELOCITY + 2)
        density += TILT_PRODUCT_TIME * self.strapdown.tilt_variance * variance
        surprise = self.surprise(residual, density / seconds)
        excess = max(1.0, 2.0 * surprise / mems.GATE)
        kalman.observe(residual, excess * excess * density / seconds)
        return surprise

    def observe_speed(self, seconds: float) -> None:
        residual = self.speed_residual / self.speed_count
        algebra.transform(self.axes, self.strapdown.mean_force, self.scratch)
        delay = SPEED_DELAY * self.scratch[0]
        variance = (WHEEL_NOISE * WHEEL_NOISE + delay * delay) / seconds
        if self.slip_seconds > LONGEST_SLIP:
            algebra.copy(self.axes, self.scratch, 3)
            unknown = free_motion.MOST_SPEED * free_motion.MOST_SPEED
            self.kalman.widen_along(states.VELOCITY, 3, self.scratch, unknown)
        self.sense_velocity(0)
        self.kalman.sense_one(states.SPEED_SCALE, -self.speed)
        if self.surprise(residual, variance) > mems.GATE and self.slip_seconds <= LONGEST_SLIP:
            self.slip_seconds += seconds
            self.kalman.discard()
        else:
            self.slip_seconds = 0.0
            self.kalman.observe(residual, variance)
        self.kalman.reset(states.CRUISE, 1, free_motion.MOST_SPEED)
        self.kalman.value[states.CRUISE] = self.speed

    def observe_cruise(self, seconds: float) -> None:
        residual = self.kalman.value[states.CRUISE] - self.velocity[0]
        self.speed_change_square = averages.rise_and_fall(
            self.speed_change_square, residual * residual, seconds, seconds, averages.LONG / 3.0
        )
        change = averages.saturate(self.speed_change_square, free_motion.MOST_SPEED * free_motion.MOST_SPEED)
        self.sense_velocity(0)
        self.kalman.sense_one(states.CRUISE, -1.0)
        self.kalman.observe(
            residual, (LEAST_SPEED_DENSITY * LEAST_SPEED_DENSITY + SPEED_TIME * change) / seconds
        )

    def surprise(self, residual: float, variance: float) -> float:
        innovation = self.kalman.innovation(residual)
        return innovation * innovation / (self.kalman.spread() + variance)
