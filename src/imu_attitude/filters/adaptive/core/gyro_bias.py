"""The gyro bias's prior and random walk, and how much of its estimate the data has established."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.model_reduction import ModelReduction
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.parameters import Parameters


class GyroBias:
    """`anchor` is the bias that a rest last showed, or the given one. The grades are centred on it."""

    def __init__(self, parameters: Parameters, strapdown: Strapdown, given_size: float) -> None:
        """`given_size` is that of the bias that the user has stated, in rad/s."""
        self.sensor = parameters.sensor
        self.tuning = parameters.gyro_bias
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        priors = self.tuning.calibrated_prior, self.tuning.trimmed_prior
        self.grades = ModelReduction(self.kalman, states.GYRO_BIAS, priors)
        self.absurd_size = self.tuning.absurd_bias + given_size
        self.is_learning = True  # If not, the nominal bias stays, and the estimate serves the tilt alone.
        self.anchor = [0.0, 0.0, 0.0]
        self.prior_variance = 0.0  # Of the bias about the anchor, if nothing had been observed since.
        self.tilting = 0.0  # rad²/s: the tilt rate since then, squared and summed over time.
        self.trend = [0.0, 0.0, 0.0]  # rad/s²
        self.estimate = [0.0, 0.0, 0.0]  # The filter's, with the wide prior.
        self.established = [0.0, 0.0, 0.0]  # The mixture's, less what is `withheld` about up.
        self.covariance = algebra.zeros(3, 3)  # Of that.
        self.withheld = 0.0

    def start(self, bias: list[float]) -> None:
        """Take a first guess."""
        for i in range(3):
            self.kalman.nominal[states.GYRO_BIAS + i] = self.strapdown.gyro_bias[i] = bias[i]
        self.reset(False)

    def reset(self, blames_aid: bool) -> None:
        """Take the nominal bias for a guess. If an aid may be to blame, it keeps most of a rest's credit."""
        raw = self.tuning.raw_prior * self.tuning.raw_prior
        kept = self.prior_variance + self.tuning.doubt_after_aid * self.tuning.doubt_after_aid
        self.prior_variance = min(raw, kept) if blames_aid else raw
        self.tilting = 0.0
        self.kalman.reset_error(states.GYRO_BIAS, 3, self.prior_variance)
        for i in range(3):
            guess = self.kalman.nominal[states.GYRO_BIAS + i]
            self.anchor[i] = self.estimate[i] = self.established[i] = guess
            self.trend[i] = 0.0

    def reset_to(self, bias: list[float], blames_aid: bool) -> None:
        """`reset` to a bias that was known before the filter was misled."""
        if self.is_learning:
            for i in range(3):
                self.kalman.nominal[states.GYRO_BIAS + i] = (
                    bias[i] if abs(bias[i]) < self.absurd_size else 0.0
                )
        self.reset(blames_aid)

    def is_absurd(self) -> bool:
        return not algebra.within(self.estimate, self.absurd_size)

    def add_walk(self, is_steady: bool) -> None:
        """Add an interval's random walk. A trend, as in a sensor that warms up, makes it wider."""
        psd = self.sensor.gyro_bias_walk * self.sensor.gyro_bias_walk
        psd += self.tuning.trend_time * algebra.dot(self.trend, self.trend)
        if not is_steady:
            psd += self.tuning.moving_walk * self.tuning.moving_walk
        variance, largest = psd * self.strapdown.seconds, self.tuning.largest_walk
        self.kalman.add_bounded_noise(states.GYRO_BIAS, 3, variance, largest)
        self.prior_variance = min(self.prior_variance + variance, largest * largest)

    def track_estimate(self, tilt_rate_square: float) -> None:
        """Take the filter's estimate after an interval's updates."""
        seconds, fastest = self.strapdown.seconds, self.tuning.fastest_trend
        self.tilting += tilt_rate_square * seconds
        for i in range(3):
            estimate = self.kalman.estimate(states.GYRO_BIAS + i)
            change = max(-fastest, min(fastest, (estimate - self.estimate[i]) / seconds))
            self.trend[i] = averages.moving_average(self.trend[i], change, seconds, self.tuning.trend_memory)
            self.estimate[i] = estimate

    def move_anchor(self, is_quiet: bool) -> None:
        """At rest. A cruise can pass for that, so unless the rate `is_quiet`, the estimate must be clear."""
        up = self.strapdown.up
        variance = self.wide_variance()
        departure = algebra.dot(self.estimate, up) - algebra.dot(self.anchor, up)
        is_sharp = variance < self.tuning.sharp_variance
        if is_quiet or is_sharp or departure * departure > self.tuning.anchor_gate * variance:
            self.tilting = 0.0
            self.prior_variance = variance
            algebra.copy(self.estimate, self.anchor, 3)

    def weigh_grades(self, correction: list[float]) -> None:
        """Move a correction of all states to the mixture of the grades of gyro."""
        distance = [0.0, 0.0, 0.0]
        for i in range(3):
            distance[i] = self.anchor[i] - self.estimate[i]
        self.grades.weigh(distance, self.prior_variance)
        self.grades.shift(correction)

    def withhold_vertical(self, correction: list[float]) -> None:
        """Keep the bias about up at the anchor's, but for a clear departure that tilting has shown.

        Only tilting shows that bias to gravity. Without it, the estimate holds the model's errors instead,
        and would turn them into a drift of the heading.
        """
        kalman, up = self.kalman, self.strapdown.up
        departure = 0.0
        for i in range(3):
            row = states.GYRO_BIAS + i
            self.established[i] = kalman.nominal[row] + correction[row]
            departure += up[i] * (self.established[i] - self.anchor[i])
            for j in range(i + 1):
                column = states.GYRO_BIAS + j
                reduced = kalman.covariance[row][column] - self.grades.shrinkage(row, column)
                self.covariance[i][j] = self.covariance[j][i] = reduced
        square = departure * departure + averages.NOT_DENORMAL
        share = square / (square + self.tuning.significance * self.vertical_variance())
        withheld = departure * (1.0 - share * self.tilting / (self.tuning.revealing_tilting + self.tilting))
        self.withheld = withheld
        for i in range(3):
            row = states.GYRO_BIAS + i
            self.established[i] -= withheld * up[i]
            correction[row] = self.established[i] - kalman.nominal[row] if self.is_learning else 0.0
            for j in range(3):
                self.covariance[i][j] += withheld * withheld * up[i] * up[j]

    def reveal(self) -> None:
        """An aid shows the bias about up, as tilting would."""
        self.tilting = max(self.tilting, self.tuning.aided_tilting)

    def vertical_variance(self) -> float:
        """(rad/s)², of the established bias about up."""
        return max(0.0, algebra.quadratic_form(self.covariance, self.strapdown.up))

    def total_variance(self) -> float:
        """(rad/s)², of the established bias, summed over the axes."""
        return max(0.0, self.covariance[0][0] + self.covariance[1][1] + self.covariance[2][2])

    def estimate_about_up(self) -> float:
        """rad/s: the wide prior's estimate, beyond the nominal bias."""
        up = self.strapdown.up
        return algebra.dot(self.estimate, up) - algebra.dot(self.strapdown.gyro_bias, up)

    def wide_variance(self) -> float:
        """(rad/s)², of that."""
        return self.kalman.variance_along(states.GYRO_BIAS, self.strapdown.up)

    def typical_drift(self) -> float:
        """rad/s: the likely error about up of the nominal bias."""
        # What the wide prior's estimate shows beyond its own noise counts too, as when learning is off.
        error = self.estimate_about_up()
        shown = max(error * error - self.wide_variance(), self.withheld * self.withheld)
        return math.sqrt(self.grades.typical_variance(self.strapdown.up) + shown)

    def possible_drift(self) -> float:
        """rad/s: the error about up that another sensor should allow for, whichever grade now leads."""
        largest = self.tuning.largest_drift
        return math.sqrt(min(self.wide_variance(), largest * largest)) if self.is_learning else largest

    def rawness(self) -> float:
        """(rad/s)²: the anchor's square, up to a raw gyro's. It shows that nobody calibrated the gyro."""
        return averages.saturate(algebra.dot(self.anchor, self.anchor), self.tuning.largest_rawness)
