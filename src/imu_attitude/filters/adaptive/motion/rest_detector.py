"""Tells rest from a steady acceleration and a wrong tilt, once `Stillness` has told it from a steady turn."""

import enum

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.gyro_bias import GyroBias
from imu_attitude.filters.adaptive.motion.stillness import Stillness
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY


class Verdict(enum.Enum):
    MANOEUVRING = enum.auto()  # The readings change.
    TURNING = enum.auto()  # They are steady, but the sensor probably turns.
    ACCELERATING = enum.auto()  # The sensor does not turn, but the force has grown sideways.
    LEANING = enum.auto()  # The force is not vertical, and it is too early to say why.
    MISALIGNED = enum.auto()  # The sensor is still, so the filter's tilt is wrong.
    CRUISING = enum.auto()  # The force is gravity alone, but the sensor probably moves.
    AT_REST = enum.auto()


MANOEUVRING, TURNING, ACCELERATING = Verdict.MANOEUVRING, Verdict.TURNING, Verdict.ACCELERATING
LEANING, MISALIGNED = Verdict.LEANING, Verdict.MISALIGNED
CRUISING, AT_REST = Verdict.CRUISING, Verdict.AT_REST


class RestDetector:
    def __init__(self, parameters: Parameters, bias: GyroBias, stillness: Stillness) -> None:
        self.tuning = parameters.rest_detector
        self.bias = bias
        self.strapdown = self.bias.strapdown
        self.stillness = stillness
        self.steadiness = self.stillness.steadiness
        self.verdict = self.last_verdict = MANOEUVRING
        self.excess_rate = [0.0, 0.0, 0.0]  # The steady rate less the established bias.
        self.acceleration_square = 0.0  # (m/s²)², of a steady one that is under way.
        self.disputed_tilt_square = 0.0  # rad²: the tilt error, if a steady force has been judged wrongly.
        # At and since the last rest.
        self.rest_force = [0.0, 0.0, GRAVITY]
        self.knows_rest_force = False
        self.turn_since_rest = 0.0
        self.has_turned = False  # If not, the accelerometer's errors are as they were.

    def reset(self) -> None:
        """The filter has been levelled afresh."""
        self.steadiness.seconds = self.turn_since_rest = 0.0
        self.knows_rest_force = False

    def is_at_rest(self) -> bool:
        return self.verdict is AT_REST

    def is_misaligned(self) -> bool:
        return self.verdict is MISALIGNED

    def feels_gravity_alone(self) -> bool:
        return self.verdict is AT_REST or self.verdict is CRUISING

    def has_just_begun(self) -> bool:
        """Whether this is the first interval of that."""
        return (
            self.feels_gravity_alone()
            and self.last_verdict is not AT_REST
            and self.last_verdict is not CRUISING
        )

    def has_just_stopped(self) -> bool:
        return self.verdict is AT_REST and self.last_verdict is not AT_REST

    def has_given_way(self) -> bool:
        """Whether rest has just begun because the estimate gave way to a force that did not change."""
        return (
            self.has_just_begun()
            and self.last_verdict is not MANOEUVRING
            and self.last_verdict is not TURNING
        )

    def update(self, at_standstill: bool) -> None:
        """Take a finished interval, and whether odometry shows a standstill."""
        strapdown, steadiness = self.strapdown, self.steadiness
        self.turn_since_rest += algebra.length(strapdown.mean_rate) * strapdown.seconds
        self.has_turned = self.turn_since_rest > self.tuning.notable_turn
        for i in range(3):
            self.excess_rate[i] = steadiness.rate[i] - self.bias.established[i]
        self.last_verdict = self.verdict
        self.acceleration_square = self.disputed_tilt_square = 0.0
        if not steadiness.is_steady():
            self.verdict = MANOEUVRING
        elif not (self.stillness.is_still() or self.stillness.goes_straight()):
            self.verdict = TURNING
        else:
            self.judge_force(at_standstill)
        if self.feels_gravity_alone():
            algebra.copy(steadiness.force, self.rest_force, 3)
            self.knows_rest_force = True
            self.turn_since_rest = 0.0

    def judge_force(self, at_standstill: bool) -> None:
        """Tell rest from a steady acceleration, and either from a wrong tilt."""
        steadiness, strapdown, tuning = self.steadiness, self.strapdown, self.tuning
        tilt_square = min(
            tuning.tilt_gate * strapdown.tilt_variance, tuning.largest_tilt * tuning.largest_tilt
        )
        allowed = self.level_force_square() + GRAVITY * GRAVITY * tilt_square
        leans = strapdown.mean_force[2] < 0.0 or self.horizontal_force_square() > allowed
        if not at_standstill and steadiness.seconds < tuning.longest_acceleration:
            self.acceleration_square = self.find_acceleration_square(leans)
        if self.acceleration_square > 0.0:
            self.verdict = ACCELERATING
        elif not leans:
            self.verdict = AT_REST if self.stillness.is_still() else CRUISING
            return
        elif at_standstill or steadiness.is_settled() or self.is_adrift():
            self.verdict = MISALIGNED
        else:
            self.verdict = LEANING
        disputed = max(self.horizontal_force_square(), self.acceleration_square)
        self.disputed_tilt_square = disputed / (GRAVITY * GRAVITY)

    def find_acceleration_square(self, leans: bool) -> float:
        """Accelerating keeps the force's vertical part as it was at rest, and a tilt error keeps its size."""
        force = self.steadiness.force
        gravity, size = algebra.length(self.rest_force), algebra.length(force)
        if self.knows_rest_force and not self.has_turned:
            vertical = algebra.dot(force, self.rest_force) / gravity
        elif leans:
            vertical = algebra.dot(force, self.strapdown.up)
        else:
            return 0.0
        across_square = size * size - vertical * vertical
        is_shown = across_square > self.level_force_square() and abs(vertical - gravity) < abs(size - gravity)
        return across_square if is_shown else 0.0

    def level_force_square(self) -> float:
        """(m/s²)²: the horizontal force that rest may show."""
        noise = self.tuning.level_noise_gate * self.steadiness.accel.mean_variance
        return self.tuning.level_force * self.tuning.level_force + noise

    def horizontal_force_square(self) -> float:
        x, y = self.strapdown.mean_force[0], self.strapdown.mean_force[1]
        return x * x + y * y

    def is_adrift(self) -> bool:
        """Whether the tilt may be too far off for the linear model, which then teaches nonsense."""
        tuning = self.tuning
        return tuning.tilt_gate * self.strapdown.tilt_variance > tuning.largest_tilt * tuning.largest_tilt
