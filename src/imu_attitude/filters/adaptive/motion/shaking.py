"""How hard the sensor shakes, beside how hard it does when it stands and when it moves.

A *level* is the logarithm of a mean square, in each of four bands: all that changes in the gyro and in the
accelerometer, and only the quickest part of each. A motor that fills one band may leave another clear.
"""

import math

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core import sizes
from imu_attitude.filters.adaptive.motion.channel import Channel
from imu_attitude.filters.adaptive.parameters import Parameters

GYRO, ACCEL, QUICK_GYRO, QUICK_ACCEL = 0, 1, 2, 3  # The bands.


class Shaking:
    """For each interval: `measure`, and `add` it to the steady stretch."""

    def __init__(self, parameters: Parameters, gyro: Channel, accel: Channel) -> None:
        self.tuning = parameters.shaking
        self.gyro = gyro
        self.accel = accel
        # Mean squares: of the last interval, and of the stretch.
        self.squares = [0.0 for _ in range(sizes.BANDS)]
        self.stretch_squares = [0.0 for _ in range(sizes.BANDS)]
        self.samples = 0.0  # That the second of those rests on.
        # Levels: of the stretch, of the sensor when it stands, of it in any motion, and in steady motion.
        self.level = [0.0 for _ in range(sizes.BANDS)]
        self.standing = [0.0 for _ in range(sizes.BANDS)]
        self.moving = [0.0 for _ in range(sizes.BANDS)]
        self.cruising = [0.0 for _ in range(sizes.BANDS)]
        self.floor = [0.0 for _ in range(sizes.BANDS)]  # The level of the quietest stretches of late.
        self.knows_standing = False
        self.moving_seconds = self.cruising_seconds = 0.0  # That the last two levels rest on.
        self.smooth_share = 0.0  # Of the time in motion: the part that was as quiet as standing.

    def measure(self) -> None:
        tuning = self.tuning
        self.squares[GYRO] = self.gyro.change_square + tuning.faint_rate * tuning.faint_rate
        self.squares[ACCEL] = self.accel.change_square + tuning.faint_force * tuning.faint_force
        self.squares[QUICK_GYRO] = self.gyro.variance + tuning.least_rate * tuning.least_rate
        self.squares[QUICK_ACCEL] = self.accel.variance + tuning.least_force * tuning.least_force

    def has_changed(self) -> bool:
        """Whether the last interval shook much more or less than the stretch, as at a start or a stop."""
        factor = self.tuning.change_factor * (1.0 + self.tuning.change_samples / max(1, self.gyro.samples))
        return self.differs(GYRO, factor) or self.differs(ACCEL, factor)

    def differs(self, band: int, factor: float) -> bool:
        now, usual = self.squares[band], self.stretch_squares[band]
        return now > factor * usual or usual > factor * now

    def add(self, seconds: float, memory: float) -> None:
        self.samples = self.gyro.samples * max(1.0, memory / seconds)
        for band in range(sizes.BANDS):
            mean = averages.moving_average(self.stretch_squares[band], self.squares[band], seconds, memory)
            self.stretch_squares[band] = mean

    def find_level(self) -> None:
        for band in range(sizes.BANDS):
            self.level[band] = math.log(self.stretch_squares[band])

    def spread(self) -> float:
        """By how much the levels of two stops usually differ."""
        return math.sqrt(self.tuning.spread * self.tuning.spread + 2.0 / max(1.0, self.samples))

    def has_seen_motion(self) -> bool:
        return self.moving_seconds > 0.0

    def is_quietest(self, level: list[float]) -> bool:
        """Whether a stretch is clearly quieter than all that has passed for standing so far."""
        least = self.tuning.quieter_spreads * self.spread()
        return not self.knows_standing or excess(self.standing, level, GYRO) > least

    def likeness(self, first_band: int) -> float:
        """From 1 for a stretch that is as quiet as standing, to 0 for one that is louder."""
        sigmas = max(0.0, excess(self.level, self.standing, first_band)) / self.spread()
        return math.exp(-0.5 * sigmas * sigmas)

    def likelihood_ratio(self) -> float:
        """Of rest to motion. Quiet proves the more, the more surely this platform shakes when it moves."""
        tuning = self.tuning
        if self.is_quietest(self.level) and self.has_seen_motion():
            margin = excess(self.moving, self.level, GYRO) - tuning.usual_margin
            return min(math.exp(margin), 1.0 / tuning.least_smooth_share)
        if not self.knows_standing:
            return 1.0
        return self.likeness(GYRO) / self.quiet_share() + self.louder_ratio()

    def quiet_share(self) -> float:
        """Of all motion: that which is as quiet as standing. Even a rough platform may turn gently."""
        if not self.has_seen_motion():
            return 1.0
        gentle_share = math.exp(-max(0.0, excess(self.moving, self.standing, QUICK_GYRO)))
        return max(self.smooth_share, gentle_share, self.tuning.least_smooth_share)

    def louder_ratio(self) -> float:
        """A louder stretch may be a rest under a hand's tremor, or with a motor running."""
        tuning, calm = self.tuning, self.calmness(self.level)
        tremor = math.exp(-max(0.0, excess(self.level, self.standing, GYRO)))
        return tuning.loud_ratio + tremor * tuning.tremor_ratio + calm * tuning.calm_ratio

    def repeat_ratio(self, earlier: list[float]) -> float:
        """If a louder stretch was a rest, a motor ran, and it probably still does. Motion only adds to it."""
        sigmas = excess(self.level, earlier, GYRO) / self.spread()
        lead = excess(self.level, self.floor, GYRO) / self.spread()
        return self.tuning.repeat_ratio * math.exp(-0.5 * (sigmas * sigmas + max(0.0, lead) ** 2))

    def learn_floor(self, level: list[float], seconds: float) -> None:
        """Take a stretch that has ended, so long after the one before."""
        share = 1.0 if excess(level, self.floor, GYRO) < 0.0 else min(1.0, seconds / self.tuning.floor_memory)
        for band in range(sizes.BANDS):
            self.floor[band] += share * (level[band] - self.floor[band])

    def calmness(self, level: list[float]) -> float:
        """From 0 for a level that is like that of motion, to 1 for one that is clearly calmer."""
        if not self.has_seen_motion():
            return 0.0
        margin = excess(self.moving, level, QUICK_GYRO)
        if self.cruising_seconds > self.tuning.cruising_time:
            margin = max(margin, excess(self.cruising, level, GYRO))
        return min(1.0, max(0.0, margin / self.tuning.calm_margin - 1.0))

    def learn_standing(self, level: list[float], probability: float) -> None:
        """Take a stretch that has ended. The level falls at once, but rises only for a likely rest."""
        if not self.knows_standing and probability < 0.5:
            return
        share = self.tuning.standing_share * probability * probability
        if self.is_quietest(level):
            share, self.smooth_share, self.knows_standing = 1.0, 0.0, True
        for band in range(sizes.BANDS):
            self.standing[band] += share * (level[band] - self.standing[band])

    def learn_cruising(self, seconds: float) -> None:
        """Take the stretch's level for that of these seconds of steady motion."""
        self.cruising_seconds = memory = min(self.cruising_seconds + seconds, self.tuning.moving_memory)
        for band in range(sizes.BANDS):
            mean = averages.moving_average(self.cruising[band], self.level[band], seconds, memory)
            self.cruising[band] = mean

    def learn_moving(self, seconds: float) -> None:
        """Take the stretch's level for that of these seconds of motion."""
        self.moving_seconds = memory = min(self.moving_seconds + seconds, self.tuning.moving_memory)
        for band in range(sizes.BANDS):
            self.moving[band] = averages.moving_average(self.moving[band], self.level[band], seconds, memory)
        if self.knows_standing:
            likeness = self.likeness(QUICK_GYRO)
            self.smooth_share = averages.moving_average(self.smooth_share, likeness, seconds, memory)


def excess(level: list[float], other: list[float], first_band: int) -> float:
    """By how much a level is louder than another: its largest lead in any band, less its largest lag.

    From QUICK_GYRO on, the bands leave out a smooth manoeuvre, and so show only how the platform shakes.
    """
    lead = lag = 0.0
    for band in range(first_band, sizes.BANDS):
        lead, lag = max(lead, level[band] - other[band]), max(lag, other[band] - level[band])
    return lead - lag
