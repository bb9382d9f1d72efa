"""Tells rest from a steady turn or acceleration, and makes the zero-rate and gravity updates."""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import alignment, averages, mems, states, steadiness
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.steadiness import Steadiness
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
FORCE_NOISE = 0.022  # m/s²·√s: the least to assume, for the tremor that passes for rest.


class Rest:
    """After `update`: `at_rest`, or else perhaps a `conflict` between a still sensor and the tilt."""

    def __init__(self, strapdown: Strapdown, bias: GyroBias, steady: Steadiness) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.bias = bias
        self.steady = steady
        self.offset = [0.0, 0.0, 0.0]  # The steady rate less the established bias.
        self.at_rest = False
        self.began = False  # Whether this is the rest's first interval,
        self.gave_way = False  # and it began since the estimate gave way to an unchanged force.
        self.has_rested = False
        self.acceleration = 0.0  # (m/s²)²: a steady one that is under way.
        self.conflict = 0.0  # rad²: the tilt error, if the estimate has judged that wrongly.
        self.tilt_is_wrong = False
        # At and since the last rest.
        self.known_force = [0.0, 0.0, GRAVITY]
        self.knows_force = False
        self.seconds_since = 0.0
        self.turned_since = 0.0
        self.has_turned = False  # If not, the accelerometer's errors are as they were.

    def restart(self) -> None:
        """The filter has been aligned afresh."""
        self.steady.seconds = self.turned_since = 0.0
        self.knows_force = False

    def update(self, standstill: bool) -> None:
        """Take a finished interval, and whether odometry shows a standstill."""
        strapdown = self.strapdown
        self.seconds_since += strapdown.seconds
        self.turned_since += algebra.length(strapdown.mean_rate) * strapdown.seconds
        self.has_turned = self.turned_since > alignment.LOST_ANGLE
        for i in range(3):
            self.offset[i] = self.steady.rate[i] - self.bias.established[i]
        was_at_rest = self.at_rest
        had_conflict = self.conflict > 0.0
        self.at_rest = self.tilt_is_wrong = False
        self.conflict = self.acceleration = 0.0
        if self.steady.is_steady() and self.rate_is_bias(was_at_rest):
            self.judge_force(standstill)
        self.began = self.at_rest and not was_at_rest
        self.gave_way = self.began and had_conflict
        if self.at_rest:
            algebra.copy(self.steady.force, self.known_force, 3)
            self.has_rested = self.knows_force = True
            self.seconds_since = self.turned_since = 0.0

    def rate_is_bias(self, was_at_rest: bool) -> bool:
        """Tell the bias from a steady turn about up, which looks the same."""
        steady = self.steady
        size = algebra.length(steady.force)
        if abs(size - GRAVITY) > 0.5 * GRAVITY:
            return False
        if self.turn_has_ended():
            return True
        vertical = algebra.dot(self.offset, steady.force) / size
        reach = (abs(steady.force[0]) + abs(steady.force[1]) + abs(steady.force[2])) / size
        if abs(vertical) > mems.LARGEST_GYRO_BIAS * reach:
            return False
        vertical *= vertical
        square = algebra.dot(self.offset, self.offset)
        if not self.has_rested:
            # The axes share a grade, so a rate about up alone is more likely a bend, unless it lasts.
            tremor = steadiness.RATE_CHANGE * steadiness.RATE_CHANGE
            is_bend = vertical > 3.0 * mems.GATE * (square - vertical) + tremor
            if self.seconds_since < steady.seconds + steadiness.STEADY_SECONDS:  # Steady from the start.
                return steady.seconds > averages.SHORT or not is_bend
            if is_bend and not steady.is_settled():
                return False
        noise = steady.gyro.noise * self.strapdown.seconds + mems.GYRO_NOISE * mems.GYRO_NOISE
        variance = noise / min(steady.seconds, averages.MEDIUM)
        if steady.is_settled() or was_at_rest:
            # The steady force has shown that the rate across it is bias. A wide gate lets none lock rest out.
            return vertical < mems.GATE * (variance + mems.GATE * self.bias.vertical_variance())
        return square < mems.GATE * (variance + self.bias.vertical_variance())

    def turn_has_ended(self) -> bool:
        """A rate far nearer to zero than to the bias shows that what was learnt was a turn."""
        rate, bias = self.steady.rate, self.bias.established
        return mems.GATE * algebra.dot(rate, rate) < algebra.dot(bias, bias)

    def judge_force(self, standstill: bool) -> None:
        """Tell rest from a steady acceleration, and either from a wrong tilt."""
        steady, strapdown = self.steady, self.strapdown
        tolerance = steady.force_tolerance()
        allowed = min(mems.GATE * strapdown.tilt_variance, alignment.LOST_ANGLE * alignment.LOST_ANGLE)
        leans = strapdown.mean_force[2] < 0.0 or self.lean() > tolerance + GRAVITY * GRAVITY * allowed
        # Accelerating keeps the force's vertical part as it was at rest, and a tilt error keeps its size.
        gravity, size = algebra.length(self.known_force), algebra.length(steady.force)
        vertical = algebra.dot(steady.force, strapdown.up)
        is_unturned = self.knows_force and not self.has_turned
        if is_unturned:
            vertical = algebra.dot(steady.force, self.known_force) / gravity
        across = size * size - vertical * vertical
        may_accelerate = not standstill and steady.seconds < averages.LONGEST
        if may_accelerate and (is_unturned or leans) and across > tolerance:
            self.acceleration = across if abs(vertical - gravity) < abs(size - gravity) else 0.0
        self.at_rest = not leans and self.acceleration == 0.0
        is_sure = standstill or steady.is_settled() or self.is_adrift()
        self.tilt_is_wrong = leans and self.acceleration == 0.0 and is_sure
        if not self.at_rest:
            self.conflict = max(self.lean(), self.acceleration) / (GRAVITY * GRAVITY)

    def lean(self) -> float:
        """(m/s²)²: the square of the horizontal specific force."""
        x, y = self.strapdown.mean_force[0], self.strapdown.mean_force[1]
        return x * x + y * y

    def is_adrift(self) -> bool:
        """Whether the tilt may be too far off for the linear model, which then teaches nonsense."""
        return mems.GATE * self.strapdown.tilt_variance > alignment.LOST_ANGLE * alignment.LOST_ANGLE

    def contradicts_calibration(self) -> bool:
        """Whether the force at rest is not what the tilt and the accelerometer's bias predict together."""
        if self.began and (self.gave_way or self.is_adrift() or self.bias_spoils_gravity()):
            return True
        excess = -self.steady.force_tolerance()
        for i in range(2):
            self.sense_force(i)
            innovation = self.kalman.innovation(-self.strapdown.mean_force[i])
            excess += innovation * innovation - mems.GATE * self.kalman.spread()
            self.kalman.discard()
        return excess > 0.0

    def bias_spoils_gravity(self) -> bool:
        """Whether taking the accelerometer's bias off leaves the force's size further from gravity's."""
        before = abs(algebra.length(self.steady.force) - GRAVITY)
        after = abs(algebra.length(self.strapdown.mean_force) - GRAVITY)
        return after > before + 2.0 * steadiness.FORCE_CHANGE

    def observe(self) -> None:
        """At rest the gyro reads its bias, and the horizontal specific force is zero."""
        kalman, seconds = self.kalman, self.strapdown.seconds
        for axis in range(3):
            self.observe_bias(axis)
        variance = self.steady.accel.noise / 3.0 + FORCE_NOISE * FORCE_NOISE / seconds
        # Whatever steady rate the bias leaves is all error.
        error = algebra.dot(self.offset, self.offset) * averages.MEDIUM * seconds
        if self.began:  # The wait for it was rest as well.
            variance *= seconds / steadiness.STEADY_SECONDS
        else:  # The accelerometer's bias is held, so a lean that lasts is the tilt's.
            error += max(0.0, self.lean() - variance) / (GRAVITY * GRAVITY)
        kalman.widen(states.TILT, 2, error)
        for i in range(2):
            self.sense_force(i)
            kalman.observe_pair(i, -self.strapdown.mean_force[i], variance)

    def sense_force(self, axis: int) -> None:
        self.kalman.sense_one(states.TILT + 1 - axis, -GRAVITY if axis else GRAVITY)
        self.strapdown.sense_in_world(states.ACCEL_BIAS, axis, -1.0)

    def observe_bias(self, axis: int) -> None:
        kalman, steady, state = self.kalman, self.steady, states.GYRO_BIAS + axis
        residual = steady.rate[axis] - kalman.value[state]
        innovation = residual - kalman.error[state]
        is_surprise = innovation * innovation > mems.GATE * (kalman.variance(state) + steady.rate_variance)
        if is_surprise and (steady.is_settled() or self.turn_has_ended()):
            kalman.widen(state, 1, innovation * innovation)  # The bias has stepped, or was learnt wrongly.
        kalman.sense_one(state, 1.0)
        if self.began:
            kalman.observe(residual, steady.rate_variance)
        else:
            kalman.observe(steady.gyro.mean[axis] - kalman.value[state], steady.interval_variance)
