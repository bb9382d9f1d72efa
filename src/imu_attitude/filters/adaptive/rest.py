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
# A steady rate is the bias if it is within the sum of these of it. Otherwise it is a turn.
BIAS_SIGMAS = 8.0
SURPRISE_SECONDS = 3.0  # After motion, those count in full only once the rate has been steady this long.
BIAS_TOLERANCE = 0.002  # rad/s
BIAS_DRIFT = 1e-4  # rad/s/√s since the last rest, as in a sensor that warms up.
# A steady rate this small a share of the bias shows that what was learnt was a turn, which has now ended.
ENDED_SHARE = 0.3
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
        self.kalman = strapdown.kalman
        self.gyro = gyro
        self.accel = accel
        self.rate = [0.0, 0.0, 0.0]  # Raw means since the last change.
        self.force = [0.0, 0.0, 0.0]
        self.steady_seconds = 0.0
        self.offset = [0.0, 0.0, 0.0]
        self.up = [0.0, 0.0, 1.0]
        self.at_rest = False
        self.has_rested = False
        self.began = False  # Whether this is the first interval of a rest.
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
        still = self.steady_seconds > STEADY_SECONDS and self.rate_is_bias(learning)

        lean = self.lean()
        allowed = TILT_TOLERANCE * TILT_TOLERANCE + NOISE_ALLOWANCE * self.accel.noise
        allowed += 9.0 * GRAVITY * GRAVITY * self.strapdown.tilt_variance()
        agrees = lean < allowed and self.strapdown.mean_force[2] > 0.0
        self.began = still and agrees and not self.at_rest
        self.at_rest = still and agrees
        self.conflict = lean / (GRAVITY * GRAVITY) if still and not agrees else 0.0
        self.tilt_is_wrong = still and not agrees and (standstill or self.steady_seconds > self.patience())
        if self.at_rest:
            algebra.copy(self.rate, self.known_bias, 3)
            self.known_gravity = self.strapdown.mean_force[2]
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

    def rate_is_bias(self, learning: bool) -> bool:
        size = algebra.length(self.force)
        if abs(size - GRAVITY) > 0.5 * GRAVITY:
            return False
        for i in range(3):
            self.up[i] = self.force[i] / size
        noise = self.gyro.noise * self.strapdown.seconds / min(self.steady_seconds, WINDOW)
        tolerance = BIAS_TOLERANCE + math.sqrt(BIAS_DRIFT * BIAS_DRIFT * self.seconds_since + 3.0 * noise)
        if not learning:
            return self.is_near(self.strapdown.gyro_bias, tolerance + RATE_CHANGE)
        doubt = BIAS_SIGMAS * math.sqrt(max(0.0, self.kalman.variance_along(states.GYRO_BIAS, self.up)))
        has_moved = self.has_rested or self.seconds_since > self.steady_seconds + STEADY_SECONDS
        if has_moved and self.steady_seconds < SURPRISE_SECONDS:
            doubt = min(doubt, RATE_CHANGE)
        return (
            self.is_near(self.strapdown.gyro_bias, tolerance + doubt)
            or self.is_near(self.known_bias, tolerance)
            or algebra.length(self.rate) < ENDED_SHARE * algebra.length(self.strapdown.gyro_bias)
        )

    def is_near(self, bias: list[float], tolerance: float) -> bool:
        """Whether the steady rate is `bias`, leaving aside any tilting that the accelerometer rules out."""
        for i in range(3):
            self.offset[i] = self.rate[i] - bias[i]
        about_up = abs(algebra.dot(self.offset, self.up))
        algebra.cross(self.offset, self.up, self.offset)
        tilting = algebra.length(self.offset)
        unseen_tilt = 4.0 * VIBRATION_FACTOR * FORCE_CHANGE / GRAVITY
        return about_up < tolerance and (tilting < tolerance or tilting * self.steady_seconds > unseen_tilt)

    def lean(self) -> float:
        """(m/s²)²: the square of the horizontal specific force."""
        x, y = self.strapdown.mean_force[0], self.strapdown.mean_force[1]
        return x * x + y * y

    def patience(self) -> float:
        """A tilt error leaves the force's size as it was at rest. Accelerating leaves its vertical part."""
        size = algebra.length(self.strapdown.mean_force)
        if abs(size - self.known_gravity) <= abs(self.strapdown.mean_force[2] - self.known_gravity):
            return PATIENCE
        return PATIENCE_IF_UNTURNED if self.has_rested and self.turned_since < UNTURNED else PATIENCE_IF_GROWN

    def observe(self, learning: bool) -> None:
        """At rest the gyro reads its bias, and the horizontal specific force is zero."""
        kalman, strapdown = self.kalman, self.strapdown
        if self.began:  # Rest is the best evidence there is: let it overrule what motion has taught.
            kalman.widen(states.ATTITUDE, 2, self.lean() / (GRAVITY * GRAVITY))
        if learning:
            variance = self.gyro.noise / 3.0 + RATE_NOISE * RATE_NOISE / strapdown.seconds
            if self.began:  # The wait for it was rest as well.
                variance *= strapdown.seconds / STEADY_SECONDS
            for i in range(3):
                offset = self.rate[i] - strapdown.gyro_bias[i]
                if abs(offset) > BIAS_TOLERANCE + math.sqrt(variance):
                    kalman.widen(states.GYRO_BIAS + i, 1, offset * offset)
                kalman.sense_one(states.GYRO_BIAS + i, 1.0)
                kalman.observe(offset if self.began else self.gyro.mean[i] - strapdown.gyro_bias[i], variance)
        variance = self.accel.noise / 3.0 + FORCE_NOISE * FORCE_NOISE / strapdown.seconds
        for i in range(2):
            kalman.sense_one(states.ATTITUDE + 1 - i, -GRAVITY if i else GRAVITY)
            strapdown.sense_in_world(states.ACCEL_BIAS, i, -1.0)
            kalman.observe(-strapdown.mean_force[i], variance)


def has_changed(channel: Channel, mean: list[float], change: float) -> bool:
    square = 0.0
    for i in range(3):
        square += (channel.mean[i] - mean[i]) * (channel.mean[i] - mean[i])
    most = VIBRATION_FACTOR * change
    return square > change * change + min(NOISE_ALLOWANCE * channel.noise, most * most)
