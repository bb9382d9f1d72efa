"""The gyro bias's prior and random walk, and how much of its estimate the data has established."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems, states
from imu_attitude.filters.adaptive.model_reduction import ModelReduction
from imu_attitude.filters.adaptive.steadiness import Steadiness
from imu_attitude.filters.adaptive.strapdown import Strapdown

# rad/s, fitted: the bias of a trimmed and of a calibrated gyro.
TRIMMED_BIAS = 0.0145
CALIBRATED_BIAS = 6e-4
MOVING_WALK = 1e-4  # rad/s/√s, fitted: more in motion, since the bias depends on the forces.
FASTEST_WARMING = 3.2e-4  # rad/s²: about 1 deg/s a minute. A quicker change of the estimate is no trend.
# Fitted. Half of a departure of the bias about up from the anchor is used, for each of these: at this many
# variances, and after this much tilt rate, squared and summed over time, in rad²/s.
SIGNIFICANCE = 2.0
REVEALING_TILT = 0.15


class GyroBias:
    """`anchor` is the bias that a rest last showed, or the given one. The hypotheses are centred on it."""

    def __init__(self, strapdown: Strapdown, steady: Steadiness) -> None:
        self.steady = steady
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.grades = ModelReduction(self.kalman, states.GYRO_BIAS, (CALIBRATED_BIAS, TRIMMED_BIAS))
        self.learning = True  # If not, the bias in use stays, and the estimate serves the tilt alone.
        self.anchor = [0.0, 0.0, 0.0]
        self.prior_variance = 0.0  # Of the bias about the anchor, if nothing had been observed since.
        self.tilting = 0.0  # rad²/s, since then.
        self.trend = [0.0, 0.0, 0.0]  # rad/s²
        self.estimate = [0.0, 0.0, 0.0]  # The filter's, with the wide prior.
        self.established = [0.0, 0.0, 0.0]  # The mixture's, less what is `withheld` about up,
        self.covariance = [0.0] * 9  # and its covariance.
        self.withheld = 0.0
        self.distance = [0.0, 0.0, 0.0]

    def restart(self, blames_aid: bool) -> None:
        """Take the bias in use for a guess. If an aid may be to blame, it keeps most of a rest's credit."""
        raw = mems.RAW_GYRO_BIAS * mems.RAW_GYRO_BIAS
        kept = self.prior_variance + TRIMMED_BIAS * TRIMMED_BIAS
        self.prior_variance = min(raw, kept) if blames_aid else raw
        self.tilting = 0.0
        self.kalman.forget(states.GYRO_BIAS, 3, self.prior_variance)
        for i in range(3):
            self.anchor[i] = self.estimate[i] = self.established[i] = self.kalman.value[states.GYRO_BIAS + i]
            self.trend[i] = 0.0

    def go_back(self) -> None:
        """`restart` from the anchor, after an aid has misled the filter."""
        for i in range(3):
            if self.learning:
                self.kalman.value[states.GYRO_BIAS + i] = self.anchor[i]
        self.restart(True)

    def wander(self) -> None:
        """Add the random walk. A trend, as in a sensor that warms up, adds what it gains in its memory."""
        density = mems.BIAS_WALK * mems.BIAS_WALK + 0.5 * averages.LONG * algebra.dot(self.trend, self.trend)
        if not self.steady.is_steady():
            density += MOVING_WALK * MOVING_WALK
        self.kalman.widen(states.GYRO_BIAS, 3, density * self.strapdown.seconds)
        self.prior_variance += density * self.strapdown.seconds

    def reduce(self, at_rest: bool, tilt_rate_square: float) -> None:
        """Weigh the grades of gyro, and move the pending correction to their mixture."""
        kalman, seconds = self.kalman, self.strapdown.seconds
        self.tilting += tilt_rate_square * seconds
        for i in range(3):
            estimate = kalman.value[states.GYRO_BIAS + i] + kalman.error[states.GYRO_BIAS + i]
            change = max(-FASTEST_WARMING, min(FASTEST_WARMING, (estimate - self.estimate[i]) / seconds))
            self.trend[i] = averages.follow(self.trend[i], change, seconds, averages.LONG)
            self.estimate[i] = estimate
            self.distance[i] = self.anchor[i] - estimate
        if at_rest:
            self.move_anchor()
        self.grades.weigh(self.distance, self.prior_variance)
        self.grades.shift()

    def move_anchor(self) -> None:
        """A cruise can pass for rest. Unless the sensor is still, only a clear estimate is believed."""
        variance = self.kalman.variance_along(states.GYRO_BIAS, self.strapdown.up)
        departure = algebra.dot(self.distance, self.strapdown.up)
        is_sharp = variance < 2.0 * CALIBRATED_BIAS * CALIBRATED_BIAS  # As two calibrations differ.
        if self.steady.is_still() or is_sharp or departure * departure > mems.GATE * variance:
            self.tilting = 0.0
            self.prior_variance = variance
            for i in range(3):
                self.anchor[i] = self.estimate[i]
                self.distance[i] = 0.0

    def withhold_vertical(self) -> None:
        """Keep the bias about up at the anchor's, but for a clear departure that tilting has shown.

        Only tilting shows that bias to gravity. Without it, the estimate holds the model's errors instead,
        and would turn them into a drift of the heading.
        """
        kalman, up = self.kalman, self.strapdown.up
        departure = 0.0
        for i in range(3):
            row = states.GYRO_BIAS + i
            self.established[i] = kalman.value[row] + kalman.correction[row]
            departure += up[i] * (self.established[i] - self.anchor[i])
            for j in range(i + 1):
                column = states.GYRO_BIAS + j
                reduced = kalman.covariance[row * kalman.size + column] - self.grades.shrinkage(row, column)
                self.covariance[3 * i + j] = self.covariance[3 * j + i] = reduced
        square = departure * departure + averages.NOT_DENORMAL
        share = square / (square + SIGNIFICANCE * self.vertical_variance())
        withheld = departure * (1.0 - share * self.tilting / (REVEALING_TILT + self.tilting))
        self.withheld = withheld
        for i in range(3):
            row = states.GYRO_BIAS + i
            self.established[i] -= withheld * up[i]
            kalman.correction[row] = self.established[i] - kalman.value[row] if self.learning else 0.0
            for j in range(3):
                self.covariance[3 * i + j] += withheld * withheld * up[i] * up[j]

    def reveal(self) -> None:
        """An aid shows the bias about up, as tilting would."""
        self.tilting = max(self.tilting, 100.0 * REVEALING_TILT)

    def vertical_variance(self) -> float:
        """(rad/s)², of the established bias about up."""
        algebra.transform(self.covariance, self.strapdown.up, self.distance)
        return max(0.0, algebra.dot(self.distance, self.strapdown.up))

    def typical_drift(self) -> float:
        """rad/s: the likely error about up of the bias in use."""
        up = self.strapdown.up
        # What the wide prior's estimate shows beyond its own noise counts too, as when learning is off.
        error = algebra.dot(self.estimate, up) - algebra.dot(self.strapdown.gyro_bias, up)
        seen = error * error - self.kalman.variance_along(states.GYRO_BIAS, up)
        return math.sqrt(self.grades.typical_variance(up) + max(seen, self.withheld * self.withheld))

    def possible_drift(self) -> float:
        """rad/s: the error about up that another sensor should allow for, whichever grade now leads."""
        wide = self.kalman.variance_along(states.GYRO_BIAS, self.strapdown.up)
        most = 0.5 * mems.RAW_GYRO_BIAS
        return math.sqrt(min(wide, most * most)) if self.learning else most

    def rawness(self) -> float:
        """(rad/s)²: the anchor's square, up to a raw gyro's. It shows that nobody calibrated the gyro."""
        most = 0.5 * mems.RAW_GYRO_BIAS * mems.RAW_GYRO_BIAS
        return averages.saturate(algebra.dot(self.anchor, self.anchor), most)
