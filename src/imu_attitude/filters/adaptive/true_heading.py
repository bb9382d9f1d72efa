"""A small Kalman filter for the turn from the gyro's frame to true north. It never touches the tilt."""

import math
from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, mems
from imu_attitude.filters.adaptive.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.remaining_drift import RemainingDrift
from imu_attitude.filters.adaptive.scatter import Scatter
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.trail import Trail

ANGLE = 0  # rad
DRIFT = 1  # rad/s: the gyro's remaining bias about up.
SCALE = 2  # Its remaining scale error there.

SCALE_PRIOR = 0.02  # By the data sheets of uncalibrated gyros.
SCALE_WALK = 1e-4  # 1/√s
TIMING_ERROR = 0.01  # s between the two sensors' stamps.
SHORTEST_STEP = 0.045  # s. Readings closer than this share their errors, and add nothing.
GATE = 14.0  # Variances: chance passes it once in 5000.
# Wild readings are a jump once so many in a row agree with each other, for these seconds.
JUMP_READINGS = 3
JUMP_SECONDS = 1.0
LEAN_MEMORY = 10.0  # Readings. Their mean innovation then passes one standard deviation once in 70000.


class TrueHeading:
    """`track` each sample and `propagate` each interval. `observe` headings, or `adopt` or `lean_on` one."""

    def __init__(self, strapdown: Strapdown, bias: GyroBias) -> None:
        self.strapdown = strapdown
        self.kalman = Kalman(3, 1)
        self.remaining = RemainingDrift(strapdown, bias)
        self.scatter = Scatter()
        self.trail = Trail()
        self.nose = [1.0, 0.0, 0.0]  # The vehicle's x axis, in the sensor's frame.
        self.pointing = [0.0, 0.0, 0.0]  # The same in the gyro's frame, now or at a reading.
        self.time = 0.0  # To which the filter has been propagated, and the nose's azimuth then.
        self.azimuth = 0.0
        self.is_known = False
        self.has_snapped = False  # Whether the angle has just been found, and need not be approached.
        self.accepted = 0  # Readings since it was, and the time of the last.
        self.accepted_at = -1e9
        self.heard_at = -1e9
        self.innovation = 0.0  # The last reading's,
        self.lean = 0.0  # and their mean in standard deviations.
        self.wild_run = 0
        self.wild_since = 0.0

    def mount(self, rotation: Sequence[float]) -> None:
        nose = quaternion.rotate_frame(rotation, (1.0, 0.0, 0.0)).tolist()
        if nose != self.nose:
            self.nose = nose
            self.trail.count = 0

    def angle(self) -> float:
        return self.kalman.value[ANGLE]

    def drift(self) -> float:
        return self.kalman.value[DRIFT]

    def variance(self) -> float:
        return self.kalman.variance(ANGLE)

    def rate(self) -> float:
        """rad/s at which the angle changes."""
        turn = algebra.dot(self.strapdown.rate, self.strapdown.up)
        return -self.kalman.value[DRIFT] - self.kalman.value[SCALE] * turn

    def track(self, now: float) -> None:
        algebra.transform(self.strapdown.rotation, self.nose, self.pointing)
        self.pointing[2] = algebra.dot(self.strapdown.rate, self.strapdown.up)  # In place of its height.
        self.trail.add(now, self.pointing)

    def propagate(self, now: float, gyro_density: float) -> None:
        kalman, seconds, rate = self.kalman, now - self.time, self.strapdown.mean_rate[2]
        self.mark(now)
        self.remaining.follow(kalman, DRIFT, seconds)
        kalman.value[ANGLE] -= (kalman.value[DRIFT] + kalman.value[SCALE] * rate) * seconds
        kalman.couple(ANGLE, ANGLE, 0.0, -seconds, -rate * seconds)
        kalman.advance()
        kalman.widen(ANGLE, 1, (gyro_density + mems.TURN_NOISE * mems.TURN_NOISE * rate * rate) * seconds)
        kalman.widen(DRIFT, 1, mems.BIAS_WALK * mems.BIAS_WALK * seconds)
        kalman.wander(SCALE, 1, SCALE_WALK * SCALE_WALK * seconds, SCALE_PRIOR)

    def lose(self, variance: float) -> None:
        self.kalman.widen(ANGLE, 1, variance)

    def mark(self, now: float) -> None:
        algebra.transform(self.strapdown.rotation, self.nose, self.pointing)
        self.time, self.azimuth = now, math.atan2(self.pointing[1], self.pointing[0])

    def adopt(self, now: float, angle: float, variance: float) -> None:
        """Take the angle from a filter that has the gyro's errors among its own states."""
        self.has_snapped = self.has_snapped or not self.is_known
        self.is_known = True
        self.mark(now)
        self.remaining.start()
        self.kalman.forget(ANGLE, 1, variance)
        self.kalman.value[ANGLE] = angle
        self.kalman.reset(DRIFT, 1, math.sqrt(self.remaining.variance()))
        self.kalman.reset(SCALE, 1, SCALE_PRIOR)

    def lean_on(self, angle: float, drift: float, variance: float, share: float) -> None:
        """Follow a compass, and move the variance this share of the way to that of its lasting error."""
        self.kalman.value[ANGLE], self.kalman.value[DRIFT] = angle, drift
        self.kalman.forget(ANGLE, 1, self.variance() + share * (variance - self.variance()))

    def update(self, innovation: float, variance: float) -> None:
        self.kalman.observe(innovation, variance)
        self.kalman.propose()
        self.kalman.commit()

    def observe(self, heading: float, claimed: float, then: float, now: float) -> bool:
        """Take the vehicle's ENU yaw as it was at `then`, and its variance. False if it is wild."""
        if 0.0 <= then - self.heard_at < SHORTEST_STEP or not self.trail.reaches(then):
            return True
        self.heard_at = then
        self.trail.read(then, self.pointing)
        x, y, timing = self.pointing[0], self.pointing[1], TIMING_ERROR * self.pointing[2]
        azimuth = math.atan2(y, x)
        # A nose that points up has no heading.
        noise = (self.scatter.noise(claimed) + timing * timing) / max(1e-6, x * x + y * y)
        if not self.is_known:
            self.adopt(
                now, heading - azimuth, noise + self.remaining.variance() * (now - then) * (now - then)
            )
            self.accept(then)
            return True
        seconds, turn = then - self.time, algebra.wrap(azimuth - self.azimuth)
        angle = self.angle() - self.kalman.value[DRIFT] * seconds - self.kalman.value[SCALE] * turn
        innovation = algebra.wrap(heading - azimuth - angle)
        change = algebra.wrap(innovation - self.innovation)
        self.innovation = innovation
        self.kalman.sense(ANGLE, 1.0, -seconds, -turn)
        spread = self.kalman.spread()
        self.scatter.follow(change * change, spread, claimed)
        if innovation * innovation > GATE * (spread + noise):
            self.kalman.discard()
            return self.is_jump(change * change < GATE * (spread + 2.0 * noise), noise, then)
        self.update(innovation, noise)
        self.watch_lean(innovation / math.sqrt(spread + noise), then)
        self.accept(then)
        return True

    def accept(self, then: float) -> None:
        self.accepted += 1
        self.accepted_at = then
        self.wild_run = 0

    def watch_lean(self, normalised: float, then: float) -> None:
        """Innovations that keep their sign show a drift beyond the model."""
        self.lean = averages.follow(self.lean, normalised, 1.0, LEAN_MEMORY)
        if abs(self.lean) > 1.0:
            self.lean = 0.0
            self.allow_drift(max(averages.MEDIUM, LEAN_MEMORY * (then - self.accepted_at)))

    def allow_drift(self, seconds: float) -> None:
        self.remaining.allow(self.remaining.least + abs(self.innovation) / seconds)
        self.kalman.widen(ANGLE, 1, self.innovation * self.innovation)
        self.kalman.widen(DRIFT, 1, self.remaining.least * self.remaining.least)

    def is_jump(self, agrees: bool, noise: float, then: float) -> bool:
        """Count a wild reading, and adopt it if it has lasted."""
        if not (agrees and self.wild_run):
            self.wild_run, self.wild_since = 0, then
        self.wild_run += 1
        is_unconfirmed = self.accepted < JUMP_READINGS  # Then the first reading may have been the wild one.
        has_lasted = self.wild_run >= JUMP_READINGS and then - self.wild_since >= JUMP_SECONDS
        if not (has_lasted or (is_unconfirmed and self.wild_run > self.accepted)):
            return False
        self.allow_drift(then - self.accepted_at + averages.MEDIUM)
        self.kalman.forget(ANGLE, 1, noise)
        self.kalman.value[ANGLE] += self.innovation
        self.innovation = self.lean = 0.0
        self.has_snapped = is_unconfirmed
        self.accept(then)
        return True
