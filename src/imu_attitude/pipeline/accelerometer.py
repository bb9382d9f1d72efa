"""Checks and calibrates each acceleration, finds its unit, and notices when gravity is not in it."""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.pipeline.clipping import Clipping
from imu_attitude.pipeline.correction import Correction
from imu_attitude.pipeline.history import History
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
GRAVITY = STANDARD_GRAVITY
LARGEST = 4000.0  # m/s², 400 g: past the range of any accelerometer in an IMU.
LARGEST_COUNT = 2.0**31  # What is kept of a rejected reading, to tell whether it is in raw counts.
LEAST_RANGE = 2.0 * STANDARD_GRAVITY
FINE_STEP = 0.012  # m/s²: just over one count of 14 bits at 8 g, or two decimals.
NO_TURN = 1e-5  # rad/s. A gyro that reads less, beside a frozen accelerometer, is a simulator's at rest.
# Unit and size change slowly, so after the first samples one is examined every so many seconds.
FIRST_SAMPLES = 100
EXAMINE_EVERY = 0.045
SMOOTHING = 0.1  # s. Noise around zero averages out in this time; gravity, even turning, does not.
UNIT_MEMORY = 10.0  # s. A fall or a hard landing is outvoted by the samples around it.
# The smoothed size that speaks for each unit. Between the two bands a sample abstains.
SMALLEST_IN_G = 0.7
LARGEST_IN_G = 3.0
SMALLEST_IN_SI = 5.0
# A mean size under this many m/s² over about this many seconds lasts too long to be a fall.
WEIGHTLESS = 0.3 * STANDARD_GRAVITY
WEIGHT_MEMORY = 1.0
OVERWEIGHT = 20.0 * STANDARD_GRAVITY  # Nothing keeps that up. Raw counts have 256 or more to a g.
STEADY_SHARE = 0.05  # A sample this close to the smoothed one measures the size of gravity,
STEADY_RATE = 0.1  # unless the sensor turns faster than these rad/s.
GRAVITY_MEMORY = 60.0  # s


class Accelerometer:
    """After `take`: `value` in m/s², and whether it is `usable` for tilt."""

    def __init__(self, settings: Settings) -> None:
        self.automatic = settings.accel_unit == 'auto'
        self.scale = GRAVITY if settings.accel_unit == 'g' else 1.0
        self.value = [NO_VALUE, NO_VALUE, NO_VALUE]
        self.usable = False
        self.unit_changed = False
        self.looks_like_g = False
        self.looks_like_si = False
        self.weightless = self.overweight = False
        self.rejected_count = 0
        self.clipped_axis = -1
        self.is_stuck = False
        self.stuck_count = 0
        self.correction = Correction()
        self.history = History(self.correction, FINE_STEP, LEAST_RANGE)
        self.clipping = Clipping(self.history)
        self.configure(settings)
        self.forget_size()

    def configure(self, settings: Settings) -> None:
        self.stddev = settings.linear_acceleration_stddev  # To publish, unless 0.
        self.correction.change(settings.accel_bias, settings.accel_matrix)
        self.set_scale(self.scale)

    def set_scale(self, scale: float) -> None:
        self.scale = scale
        self.history.set_unit(scale)
        self.clipping.follow_gain()

    def forget_size(self) -> None:
        self.count = 0  # Of samples examined, and the seconds since the last.
        self.unexamined = 0.0
        self.smooth = [0.0, 0.0, 0.0]  # This and the sizes are in the input's unit.
        self.mean_size = 0.0
        self.steady_size = 0.0
        self.steady_seconds = 0.0
        self.voters = 0
        self.votes_g = 0.0
        self.votes_si = 0.0
        self.votes_neither = 0.0

    def take(self, raw: list[float], dt: float, gyro: list[float]) -> bool:
        """Take a sample, which is overwritten, with the rate in rad/s. False if it is rejected or stuck."""
        self.unit_changed = False
        size = abs(raw[0]) + abs(raw[1]) + abs(raw[2])
        has_reading = size > 0.0  # Drivers send zeros for none.
        if has_reading and size < LARGEST_COUNT:
            self.history.add(raw[0], raw[1], raw[2], dt)
            if self.correction.is_needed:
                self.correction.apply(raw)
            if (self.history.is_stuck or self.is_stuck) and self.stays_stuck(gyro):
                self.go_without()
                return False
        if not (abs(raw[0]) <= LARGEST and abs(raw[1]) <= LARGEST and abs(raw[2]) <= LARGEST):
            self.rejected_count += 1
            self.go_without()
            return False
        self.unexamined += dt
        if self.count < FIRST_SAMPLES or self.unexamined >= EXAMINE_EVERY:
            self.examine(raw, self.unexamined, gyro)
            self.unexamined = 0.0
        self.usable = has_reading and not self.weightless
        self.clipped_axis = -1
        if self.usable and self.history.size > self.clipping.least:
            self.clipped_axis = self.clipping.judge()
        x, y, z = raw[0] * self.scale, raw[1] * self.scale, raw[2] * self.scale
        self.value[0], self.value[1], self.value[2] = x, y, z
        return True

    def stays_stuck(self, gyro: list[float]) -> bool:
        is_stuck = self.history.is_stuck and (self.is_stuck or not algebra.within(gyro, NO_TURN))
        self.stuck_count += is_stuck and not self.is_stuck
        self.is_stuck = is_stuck
        return is_stuck

    def go_without(self) -> None:
        """This sample has no acceleration."""
        self.usable = self.unit_changed = False
        self.clipped_axis = -1
        for i in range(3):
            self.value[i] = NO_VALUE

    def examine(self, raw: list[float], dt: float, gyro: list[float]) -> None:
        """Update the running means, each of which starts as a plain average."""
        size = algebra.length(raw)
        self.count += 1
        if size > 0.0:
            self.voters += 1
            self.follow(raw, max(1.0 / self.voters, dt / (dt + SMOOTHING)))
            smooth_size = algebra.length(self.smooth)
            self.vote(smooth_size, max(1.0 / self.voters, dt / UNIT_MEMORY))
            if dt > 0.0 and algebra.dot(gyro, gyro) < STEADY_RATE * STEADY_RATE:
                self.measure_gravity(raw, size, smooth_size, dt)
        self.mean_size += max(1.0 / self.count, dt / (dt + WEIGHT_MEMORY)) * (size - self.mean_size)
        self.weightless = self.mean_size * self.scale < WEIGHTLESS
        self.overweight = self.mean_size * self.scale > OVERWEIGHT

    def follow(self, raw: list[float], weight: float) -> None:
        for i in range(3):
            self.smooth[i] += weight * (raw[i] - self.smooth[i])

    def vote(self, size: float, weight: float) -> None:
        keep = max(0.0, 1.0 - weight)
        # The tiny constant keeps a share that never gets a vote from decaying into slow denormal numbers.
        self.votes_neither = keep * self.votes_neither + (weight if size < SMALLEST_IN_G else 1e-30)
        self.votes_g = keep * self.votes_g + (weight if SMALLEST_IN_G <= size < LARGEST_IN_G else 1e-30)
        self.votes_si = keep * self.votes_si + (weight if size >= SMALLEST_IN_SI else 1e-30)
        self.looks_like_g = self.votes_g > self.votes_si and self.votes_g > self.votes_neither
        self.looks_like_si = self.votes_si > self.votes_g and self.votes_si > self.votes_neither
        if self.automatic:
            scale = GRAVITY if self.looks_like_g else 1.0
            self.unit_changed = scale != self.scale
            if self.unit_changed:
                self.set_scale(scale)

    def measure_gravity(self, raw: list[float], size: float, smooth_size: float, dt: float) -> None:
        allowed = STEADY_SHARE * smooth_size
        square_deviation = size * size - 2.0 * algebra.dot(raw, self.smooth) + smooth_size * smooth_size
        if square_deviation < allowed * allowed and abs(smooth_size - self.mean_size) < allowed:
            self.steady_seconds = min(self.steady_seconds + dt, GRAVITY_MEMORY)
            self.steady_size += dt / self.steady_seconds * (size - self.steady_size)
