"""The probability that the sensor stands still, from its raw readings alone.

The readings are cut into steady stretches. A stretch is weighed by how hard it shakes, by how well its rate
agrees with earlier rests, by how long it lasts, and by what another sensor says. Nothing here comes from the
Kalman filter, so no error of that can shut out the rest that would mend it. The commands use this too.
"""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.motion.channel import Channel
from imu_attitude.filters.adaptive.motion.rest_rates import RestRates
from imu_attitude.filters.adaptive.motion.steadiness import Steadiness
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY


class Stillness:
    """Add each sample to `gyro` and `accel`. At the end of an interval, finish those and `update` this."""

    def __init__(self, parameters: Parameters, given_bias: list[float]) -> None:
        self.tuning = parameters.stillness
        self.gyro = Channel(parameters)
        self.accel = Channel(parameters)
        self.steadiness = Steadiness(parameters, self.gyro, self.accel)
        self.shaking = self.steadiness.shaking
        self.rates = RestRates(parameters, given_bias)
        self.probability = 0.0
        self.unsteady_seconds = 0.0  # Since the shaking of motion was last looked at.
        # Of the steady stretch, at its last interval.
        self.has_stretch = False
        self.rate = [0.0, 0.0, 0.0]
        self.rate_variance = 0.0
        self.level = [0.0 for _ in range(sizes.BANDS)]
        self.levels = [list(self.level) for _ in range(sizes.MOST_HYPOTHESES)]  # Of each of the `rates`.

    def is_still(self) -> bool:
        return self.probability > 0.5

    def is_sure(self) -> bool:
        is_long = self.steadiness.stretch_seconds > self.tuning.shortest_stop
        return self.probability > self.tuning.sure_probability or (is_long and self.is_still())

    def goes_straight(self) -> bool:
        """Whether it has long been steady at a rate like that of rest, though it may be moving."""
        is_long = self.has_stretch and self.steadiness.seconds > self.tuning.shortest_cruise
        return is_long and self.rates.likelihood_ratio() > 1.0

    def update(self, seconds: float, at_standstill: bool, is_driving: bool, other_ratio: float) -> None:
        """`other_ratio` is the likelihood ratio of rest to motion by other sensors, or 1."""
        steadiness, tuning = self.steadiness, self.tuning
        steadiness.update(seconds, at_standstill, is_driving)
        self.rates.elapse(seconds)
        # One interval shows no steadiness, however long a hole in the data has made it.
        is_long = steadiness.stretch_seconds > max(seconds, tuning.shortest_stretch)
        if is_long and steadiness.is_steady() and self.feels_gravity():
            self.weigh(other_ratio)
            if self.probability < tuning.moving_probability and not self.is_start():
                self.shaking.learn_moving(seconds)
                if self.rates.likelihood_ratio() < tuning.turning_ratio:
                    self.shaking.learn_cruising(seconds)
            return
        if self.has_stretch:
            self.close_stretch()
        self.unsteady_seconds += seconds
        if self.unsteady_seconds > tuning.look_time and steadiness.seconds == seconds:
            self.shaking.find_level()
            self.shaking.learn_moving(self.unsteady_seconds)
            self.unsteady_seconds = 0.0

    def is_start(self) -> bool:
        return not (self.shaking.has_seen_motion() or self.shaking.knows_standing)

    def feels_gravity(self) -> bool:
        return abs(algebra.length(self.steadiness.force) - GRAVITY) < self.tuning.gravity_share * GRAVITY

    def weigh(self, other_ratio: float) -> None:
        steadiness, tuning = self.steadiness, self.tuning
        self.shaking.find_level()
        algebra.copy(self.shaking.level, self.level, sizes.BANDS)
        algebra.copy(steadiness.creeping_rate, self.rate, 3)
        self.rate_variance, self.unsteady_seconds = steadiness.mean_variance, 0.0
        # Later the rate may creep, as when the sensor warms up.
        if steadiness.stretch_seconds < tuning.comparing_time or not self.has_stretch:
            self.compare_rate()
        self.has_stretch = True
        lasting = steadiness.stretch_seconds / tuning.usual_bend_time
        odds = tuning.start_odds if self.is_start() else tuning.odds
        odds *= min(1.0, steadiness.stretch_seconds / tuning.shortest_stop) + lasting * lasting
        odds *= self.shaking.likelihood_ratio() * self.rates.likelihood_ratio() * other_ratio
        self.probability = odds / (1.0 + odds)

    def compare_rate(self) -> None:
        force = self.steadiness.force
        size = algebra.length(force)
        up = [force[0] / size, force[1] / size, force[2] / size]
        is_quietest = self.shaking.is_quietest(self.level)
        ratio = self.shaking.likelihood_ratio()
        for k in range(1, self.rates.count):
            self.rates.gains[k] = max(1.0, self.shaking.repeat_ratio(self.levels[k]) / ratio)
        self.rates.expect_turns(self.shaking.smooth_share)
        self.rates.compare(self.rate, self.rate_variance, up, is_quietest, ratio)

    def close_stretch(self) -> None:
        self.shaking.learn_floor(self.level, self.rates.age(self.rates.newest))
        self.rates.add(self.rate, self.rate_variance, self.probability)
        algebra.copy(self.level, self.levels[self.rates.newest], sizes.BANDS)
        self.shaking.learn_standing(self.level, self.probability)
        self.has_stretch, self.probability = False, 0.0
