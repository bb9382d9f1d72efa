"""Recognises rest, and tells it from a steady turn and from a steady acceleration."""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.channel import Channel
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
STEADY_SECONDS = 0.95  # Without a change, before it is rest.
WINDOW = 3.0  # s, of the mean from which a change is measured.
# A change is a departure past these, widened by the sensor's noise up to VIBRATION_FACTOR times.
RATE_CHANGE = 0.008  # rad/s
FORCE_CHANGE = 0.08  # m/s²
NOISE_ALLOWANCE = 6.0  # In variance, summed over three axes: chance passes it once in thousands.
VIBRATION_FACTOR = 2.5
STANDSTILL_FACTOR = 5.0  # All is this much wider while odometry shows a standstill: an engine may shake it.
LARGEST_BIAS = 0.11  # rad/s on each axis. Up to this, a rate that is steady from the start is the bias.
# Later, a steady rate is the bias if it is within the sum of these of it, and otherwise a turn.
BIAS_SIGMAS = 10.0
SURPRISE_SECONDS = 3.0  # After motion, those count in full only once the rate has been steady this long.
BIAS_TOLERANCE = 0.002  # rad/s
BIAS_DRIFT = 1e-4  # rad/s/√s since the last rest, as in a sensor that warms up.
# A steady rate this small a share of the bias shows that what was learnt was a turn, which has now ended.
ENDED_SHARE = 0.3
SLOW_TURN = 0.02  # rad/s. A turn this slow is no rest, but tells as much about the tilt.
RATE_NOISE = 3e-4  # rad/s·√s: the least to assume, for the tremor that passes for rest.
FORCE_NOISE = 0.03  # m/s²·√s
TILT_TOLERANCE = 0.15  # m/s². A steady horizontal force past this and 3 σ contradicts the tilt.
# Seconds for which a contradiction is put down to acceleration: always; if the force has grown as it would by
# accelerating; and if, besides, the sensor has not turned since its last rest, so that the gyro cannot err.
PATIENCE = 3.5
PATIENCE_IF_GROWN = 10.0
PATIENCE_IF_UNTURNED = 60.0
UNTURNED = 0.2  # rad


class Rest:
    """After `update`: `at_rest`, or else perhaps a `conflict` between a still sensor and the tilt."""

    def __init__(self, strapdown: Strapdown, gyro: Channel, accel: Channel) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.gyro = gyro
        self.accel = accel
        self.rate = [0.0, 0.0, 0.0]  # Raw means since the last change.
        self.force = [0.0, 0.0, 0.0]
        self.steady_seconds = 0.0
        self.offset = [0.0, 0.0, 0.0]
        self.up = [0.0, 0.0, 1.0]
        self.at_rest = False
        self.has_rested = False
        self.turning = False  # About up, and too slowly to throw the specific force outward.
        self.holds_tilt = False  # At rest, or so turning.
        self.began = False  # Whether this is the first interval of `holds_tilt`,
        self.stopped = False  # and of `at_rest`.
        self.conflict = 0.0  # rad²: the tilt error, if this is rest after all.
        self.tilt_is_wrong = False  # The conflict has outlasted any likely acceleration.
        # At and since the last rest.
        self.known_bias = [0.0, 0.0, 0.0]
        self.known_gravity = GRAVITY
        self.seconds_since = 0.0
        self.turned_since = 0.0

    def update(self, standstill: bool, driving: bool, learning: bool) -> None:
        """Take a finished interval, what odometry says if anything, and whether the bias is being learnt."""
        seconds = self.strapdown.seconds
        self.seconds_since += seconds
        self.turned_since += algebra.length(self.strapdown.mean_rate) * seconds
        self.follow_signals(seconds, STANDSTILL_FACTOR if standstill else 1.0)
        if driving:
            self.steady_seconds = 0.0
        still = self.steady_seconds > STEADY_SECONDS and self.is_still(learning)

        lean = self.lean()
        allowed = TILT_TOLERANCE * TILT_TOLERANCE + NOISE_ALLOWANCE * self.accel.noise
        allowed += 9.0 * GRAVITY * GRAVITY * self.strapdown.tilt_variance()
        leans = lean > allowed or self.strapdown.mean_force[2] < 0.0
        growth = self.growth()
        agrees = not leans and growth == 0.0
        self.began = still and agrees and not self.holds_tilt
        self.holds_tilt = still and agrees
        self.stopped = self.holds_tilt and not self.turning and not self.at_rest
        self.at_rest = self.holds_tilt and not self.turning
        self.conflict = max(lean, growth) / (GRAVITY * GRAVITY) if still and not agrees else 0.0
        self.tilt_is_wrong = still and leans and (standstill or self.steady_seconds > self.patience())
        if self.at_rest:
            for i in range(3):
                self.known_bias[i] = self.rate[i] if self.stopped else self.strapdown.gyro_bias[i]
            self.known_gravity = algebra.length(self.force)
            self.has_rested = True
            self.seconds_since = 0.0
            self.turned_since = 0.0

    def follow_signals(self, seconds: float, widening: float) -> None:
        if has_changed(self.gyro, self.rate, widening * RATE_CHANGE) or has_changed(
            self.accel, self.force, widening * FORCE_CHANGE
        ):
            self.steady_seconds = 0.0
        self.steady_seconds += seconds
        memory = min(self.steady_seconds, WINDOW)
        for i in range(3):
            self.rate[i] = averages.follow(self.rate[i], self.gyro.mean[i], seconds, memory)
            self.force[i] = averages.follow(self.force[i], self.accel.mean[i], seconds, memory)

    def is_still(self, learning: bool) -> bool:
        """Whether the steady rate is the bias, but perhaps for a slow turn about up. Sets `turning`."""
        size = algebra.length(self.force)
        if abs(size - GRAVITY) > 0.5 * GRAVITY:
            return False
        for i in range(3):
            self.up[i] = self.force[i] / size
        noise = self.gyro.noise * self.strapdown.seconds / min(self.steady_seconds, WINDOW)
        tolerance = BIAS_TOLERANCE + math.sqrt(BIAS_DRIFT * BIAS_DRIFT * self.seconds_since + 3.0 * noise)
        self.turning = False
        if self.is_bias(tolerance, learning):
            return True
        self.turning = True
        return self.steady_seconds > SURPRISE_SECONDS and self.is_near(
            self.strapdown.gyro_bias, tolerance, SLOW_TURN
        )

    def is_bias(self, tolerance: float, learning: bool) -> bool:
        bias = self.strapdown.gyro_bias
        if not learning:
            return self.is_near(bias, tolerance + RATE_CHANGE, 0.0)
        if not self.has_moved() and algebra.within(self.rate, LARGEST_BIAS):
            return True
        doubt = BIAS_SIGMAS * math.sqrt(self.strapdown.vertical_bias_variance())
        if self.has_moved() and self.steady_seconds < SURPRISE_SECONDS:
            doubt = min(doubt, RATE_CHANGE)
        return (
            self.is_near(bias, tolerance + doubt, 0.0)
            or self.is_near(self.known_bias, tolerance, 0.0)
            or algebra.length(self.rate) < ENDED_SHARE * algebra.length(bias)
        )

    def has_moved(self) -> bool:
        """False while the sensor has been steady since about its start."""
        return self.has_rested or self.seconds_since > self.steady_seconds + STEADY_SECONDS

    def is_near(self, bias: list[float], tolerance: float, turn: float) -> bool:
        """Whether the steady rate is `bias`, but for `turn` about up and tilting that gravity rules out."""
        for i in range(3):
            self.offset[i] = self.rate[i] - bias[i]
        about_up = abs(algebra.dot(self.offset, self.up))
        algebra.cross(self.offset, self.up, self.offset)
        tilting = algebra.length(self.offset)
        unseen_tilt = 4.0 * VIBRATION_FACTOR * FORCE_CHANGE / GRAVITY
        return about_up < tolerance + turn and (
            tilting < tolerance or tilting * self.steady_seconds > unseen_tilt
        )

    def lean(self) -> float:
        """(m/s²)²: the square of the horizontal specific force."""
        x, y = self.strapdown.mean_force[0], self.strapdown.mean_force[1]
        return x * x + y * y

    def growth(self) -> float:
        """(m/s²)²: the square of the horizontal acceleration that would give the force its present size.

        0 unless the sensor is as it was at its last rest, because its scale errors change the size too.
        """
        size = algebra.length(self.force)
        if self.is_unturned() and size > self.known_gravity + TILT_TOLERANCE:
            return size * size - self.known_gravity * self.known_gravity
        return 0.0

    def is_unturned(self) -> bool:
        return self.has_rested and self.turned_since < UNTURNED and self.seconds_since < PATIENCE_IF_UNTURNED

    def patience(self) -> float:
        """A tilt error leaves the force's size as it was at rest. Accelerating leaves its vertical part."""
        if not self.has_moved():
            return 0.0
        size = algebra.length(self.force)
        vertical = algebra.dot(self.force, self.strapdown.up)
        if abs(size - self.known_gravity) <= abs(vertical - self.known_gravity):
            return PATIENCE
        return PATIENCE_IF_UNTURNED if self.is_unturned() else PATIENCE_IF_GROWN

    def observe(self, learning: bool) -> None:
        """At rest the gyro reads its bias, and the horizontal specific force is zero."""
        kalman, strapdown = self.kalman, self.strapdown
        if self.began:  # Rest is the best evidence there is: let it overrule what motion has taught.
            kalman.widen(states.ATTITUDE, 2, self.lean() / (GRAVITY * GRAVITY))
        if learning:
            for axis in range(3 if self.at_rest else 2):
                self.observe_bias(axis)
        variance = self.accel.noise / 3.0 + FORCE_NOISE * FORCE_NOISE / strapdown.seconds
        for i in range(2):
            kalman.sense_one(states.ATTITUDE + 1 - i, -GRAVITY if i else GRAVITY)
            strapdown.sense_in_world(states.ACCEL_BIAS, i, -1.0)
            kalman.observe_pair(i, -strapdown.mean_force[i], variance)

    def observe_bias(self, axis: int) -> None:
        """The rate about one of the world's axes is zero."""
        kalman, strapdown = self.kalman, self.strapdown
        is_first = self.began or self.stopped
        variance = self.gyro.noise / 3.0 + RATE_NOISE * RATE_NOISE / strapdown.seconds
        residual = 0.0
        for i in range(3):
            self.offset[i] = strapdown.mean_rotation[3 * axis + i]
            residual += self.offset[i] * (
                (self.rate[i] if is_first else self.gyro.mean[i]) - strapdown.gyro_bias[i]
            )
        if is_first:  # The wait for it was rest as well, and overrules what motion has taught.
            variance *= strapdown.seconds / STEADY_SECONDS
            if residual * residual > variance + kalman.variance_along(states.GYRO_BIAS, self.offset):
                kalman.widen_along(states.GYRO_BIAS, 3, self.offset, residual * residual)
        strapdown.sense_in_world(states.GYRO_BIAS, axis, 1.0)
        if axis == 2 or is_first:
            kalman.observe(residual, variance)
        else:
            kalman.observe_pair(axis, residual, variance)


def has_changed(channel: Channel, mean: list[float], change: float) -> bool:
    square = 0.0
    for i in range(3):
        square += (channel.mean[i] - mean[i]) * (channel.mean[i] - mean[i])
    most = VIBRATION_FACTOR * change
    return square > change * change + min(NOISE_ALLOWANCE * channel.noise, most * most)
