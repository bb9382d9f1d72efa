"""What the gyro may read at rest: a few hypotheses, each from a steady stretch that may have been one.

A steady turn about up reads like a bias. But rests agree with each other, and turns do not. So each stretch
adds the hypothesis that it was a rest, and the others stay for the case that it was not. None is final.
"""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.parameters import Parameters

NO_REST_YET = 0  # The place of the hypothesis that no stretch has been a rest. Its rate is the given bias.
LEAST_WEIGHT = 1e-12  # Of that one, so that it is never beyond recall.


class RestRates:
    """`compare` a stretch's rate with the hypotheses, and `add` the stretch once it has ended."""

    def __init__(self, parameters: Parameters, given_bias: list[float]) -> None:
        self.sensor = parameters.sensor
        self.tuning = parameters.rest_rates
        self.count = 1
        self.newest = NO_REST_YET
        self.rates = [list(given_bias) for _ in range(sizes.MOST_HYPOTHESES)]
        self.variances = [self.tuning.first_prior**2 for _ in range(sizes.MOST_HYPOTHESES)]  # On each axis.
        self.times = [0.0 for _ in range(sizes.MOST_HYPOTHESES)]  # s, at which each was added.
        self.now = 0.0
        self.weights = [1.0 for _ in range(sizes.MOST_HYPOTHESES)]  # Their sum is 1.
        # Under each: the probability that this gyro's bias does not wander at all, as in a simulator.
        self.stabilities = [self.tuning.stable_share for _ in range(sizes.MOST_HYPOTHESES)]
        self.stretches = [-1 for _ in range(sizes.MOST_HYPOTHESES)]  # The number of the stretch of each.
        self.stretch_count = 0
        # For `compare`: the factor by which the stretch's shaking is likelier as a rest if it follows each.
        self.gains = [1.0 for _ in range(sizes.MOST_HYPOTHESES)]
        self.gentle_turn = self.tuning.usual_turn  # rad/s
        # From `compare`: the number of the rest that the stretch would follow, or -1,
        self.parent = -1
        # and the density of its rate about up.
        self.agreements = [0.0 for _ in range(sizes.MOST_HYPOTHESES)]  # If the bias is that of each.
        self.turn_densities = [0.0 for _ in range(sizes.MOST_HYPOTHESES)]  # If it turns, under each.
        self.turn_density = 1.0  # The same over all,
        self.rest_density = 0.0  # if it rests,
        self.stable_density = 0.0  # and the part of that in which the bias has not wandered.

    def elapse(self, seconds: float) -> None:
        self.now += seconds

    def expect_turns(self, smooth_share: float) -> None:
        """Take the share of motion that is as quiet as standing. Half of its turns are gentler."""
        tuning = self.tuning
        self.gentle_turn = tuning.usual_turn * math.pow(tuning.gentle_share, smooth_share)

    def age(self, k: int) -> float:
        return min(self.now - self.times[k], self.tuning.oldest)

    def compare(
        self, rate: list[float], variance: float, up: list[float], is_quietest: bool, quiet_ratio: float
    ) -> None:
        """Take a steady rate with its variance on each axis, and the unit vector of the steady force.

        A stretch that `is_quietest` shows that no earlier one was a rest. Any other gains `quiet_ratio`
        for being quiet. That is taken back for the case that earlier stretches, as quiet as it, were motion.
        """
        tuning = self.tuning
        largest = self.sensor.largest_gyro_bias * (abs(up[0]) + abs(up[1]) + abs(up[2]))
        self.rest_density = self.stable_density = best = closest = newest = 0.0
        for k in range(self.count):
            about_up = algebra.dot(rate, up) - algebra.dot(self.rates[k], up)
            across_square = algebra.distance_square(rate, self.rates[k]) - about_up * about_up
            spread = self.spread(k, across_square, variance)
            if k == NO_REST_YET:
                self.agreements[k] = student(about_up, spread)
                stable = self.stabilities[k] * self.agreements[k]
            else:
                noise = math.sqrt(self.variances[k] + variance + 0.5 * max(0.0, across_square))
                stable = self.stabilities[k] * normal(about_up, noise + tuning.least_noise)
                self.agreements[k] = stable + (1.0 - self.stabilities[k]) * self.wander(k, about_up, spread)
            gentle = voigt(about_up, self.gentle_turn, spread)
            self.turn_densities[k] = 0.5 * (gentle + voigt(about_up, tuning.usual_turn, spread))
            if k == NO_REST_YET or is_quietest:
                step_share, step = tuning.first_step_share, self.turn_densities[k]
            else:
                step_share = tuning.step_share * min(1.0, self.age(k) / tuning.step_time)
                step = normal(about_up, tuning.usual_step + spread)
            density = (1.0 - step_share) * self.agreements[k] + step_share * step
            weight = self.weights[k] * (1.0 if abs(about_up) < largest else tuning.faulty_share)
            if k == NO_REST_YET and not is_quietest:
                weight /= max(1.0, quiet_ratio)
            weight *= self.gains[k]
            density *= weight
            self.rest_density += density
            self.stable_density += weight * (1.0 - step_share) * stable
            if density > best:
                best, self.parent = density, -1 if is_quietest else self.stretches[k]
            if k != NO_REST_YET:
                closest = max(closest, self.agreements[k])
                newest = self.agreements[k] if k == self.newest else newest
        if is_quietest:
            closest = newest = 0.0
        self.allow_for_repeats(closest, newest)

    def allow_for_repeats(self, closest: float, newest: float) -> None:
        """Turns repeat too. Take the best agreement with any earlier stretch, and that with the last one.

        A rate that is like the leader's is no such turn. So a rival must agree more often than the leader.
        """
        tuning, leading = self.tuning, self.agreements[self.leader()]
        self.turn_density = 0.0
        for k in range(self.count):
            own = max(leading, self.agreements[k])
            repeat = max(tuning.repeat_share * (closest - own), tuning.continuing_share * (newest - own))
            self.turn_densities[k] += max(0.0, repeat)
            self.turn_density += self.weights[k] * self.turn_densities[k]

    def wander(self, k: int, about_up: float, spread: float) -> float:
        """The density of the bias's change since hypothesis `k`. Some sensors are still warming up."""
        share, warming = self.tuning.warming_share, self.tuning.warming * self.age(k)
        return (1.0 - share) * normal(about_up, spread) + share * normal(about_up, spread + warming)

    def leader(self) -> int:
        heaviest = 0
        for k in range(self.count):
            if self.weights[k] > self.weights[heaviest]:
                heaviest = k
        return heaviest

    def spread(self, k: int, across_square: float, variance: float) -> float:
        """rad/s by which a rest may differ from hypothesis `k` about up.

        A steady force shows that the rate across it is bias. The axes share their faults, so the bias about
        up may have moved by as much as it has there.
        """
        walk, least = self.sensor.gyro_bias_walk, self.tuning.least_spread
        square = least * least + walk * walk * self.age(k) + 0.5 * max(0.0, across_square)
        return math.sqrt(self.variances[k] + variance + square)

    def likelihood_ratio(self) -> float:
        """Of rest to a turn."""
        return self.rest_density / self.turn_density

    def add(self, rate: list[float], variance: float, probability: float) -> None:
        """The stretch last compared was a rest with this probability, and ended on this rate."""
        lightest = 1
        for k in range(self.count):
            self.weights[k] *= (1.0 - probability) * self.turn_densities[k] / self.turn_density
            if k != NO_REST_YET and self.weights[k] < self.weights[lightest]:
                lightest = k
        self.weights[NO_REST_YET] = max(self.weights[NO_REST_YET], LEAST_WEIGHT)
        if self.count < sizes.MOST_HYPOTHESES:
            lightest = self.count
            self.count += 1
        algebra.copy(rate, self.rates[lightest], 3)
        self.variances[lightest], self.weights[lightest] = variance, probability
        stability = self.stable_density / (self.rest_density + LEAST_WEIGHT)
        self.stabilities[lightest] = max(self.tuning.stable_share, min(stability, self.tuning.most_stability))
        self.times[lightest], self.newest = self.now, lightest
        self.stretches[lightest] = self.stretch_count
        self.stretch_count += 1


def normal(value: float, stddev: float) -> float:
    sigmas = min(abs(value) / stddev, 30.0)
    return 0.3989422804014327 * math.exp(-0.5 * sigmas * sigmas) / stddev


def student(value: float, scale: float) -> float:
    """With two degrees of freedom, since the two axes across up give the scale."""
    square = 2.0 + value * value / (scale * scale)
    return 1.0 / (scale * square * math.sqrt(square))


def cauchy(value: float, scale: float) -> float:
    return 0.3183098861837907 * scale / (scale * scale + value * value)


def voigt(value: float, scale: float, stddev: float) -> float:
    """About the density of the sum of a Cauchy and a normal variable. Its tails are the first one's alone."""
    width = scale + stddev
    return (scale * cauchy(value, width) + stddev * normal(value, width)) / width
