"""A heading must turn as the gyro does, and its pose must lean as the IMU does."""

from imu_attitude.filters import algebra, fault
from imu_attitude.filters.adaptive.cross_checks.cross_check import CrossCheck
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.fault import Fault

NEVER = -1e9  # s: the time of what has not happened.


class HeadingCheck(CrossCheck):
    """The readings are cut into spans, each of which ends once the gyro has clearly turned.

    A jump spoils one span and a wild reading two. Only a fault spoils more in a row.
    """

    def __init__(self, parameters: Parameters) -> None:
        super().__init__()
        self.tuning = parameters.heading_check
        self.doubts = 0.0  # Spans that disagreed, less those that agreed.
        self.is_frozen = False  # Whether it was left out for one exact value.
        self.is_settled = True  # Whether no doubt hangs over the readings up to the last one.
        self.level_time = NEVER  # At which the pose last leant as the IMU does.
        # At the start of the span, and when the present value came first.
        self.time = NEVER
        self.heading = self.azimuth = self.yaw_rate = 0.0
        self.repeat_azimuth = 0.0

    def distrust(self, found: Fault) -> None:
        self.find(found)
        self.doubts = self.tuning.most_doubts

    def take_tilt(self, error: float, allowed: float, time: float) -> None:
        """`error` is the rad by which the pose's tilt differs from the IMU's."""
        if error < self.tuning.largest_tilt_error + allowed or self.level_time == NEVER:
            self.level_time = time
        elif time - self.level_time > self.tuning.tilted_time:
            self.distrust(fault.TILTED)

    def allows_repeat(self, seconds: float, azimuth: float, stddev: float, drift: float) -> bool:
        """Whether a value that has lasted for these seconds may still be right."""
        if seconds == 0.0:
            self.repeat_azimuth = azimuth
            if self.is_frozen:
                self.fault, self.is_frozen, self.time = fault.NONE, False, NEVER
            return True
        self.is_settled = False
        excess = abs(algebra.wrap(azimuth - self.repeat_azimuth))
        excess -= self.tuning.sigmas * stddev + drift * seconds
        if excess > self.tuning.stuck_turn and self.trusts():
            self.find(fault.STUCK)
            self.is_frozen = True
        return excess < 0.0

    def take(
        self, heading: float, azimuth: float, yaw_rate: float, time: float, stddev: float, drift: float
    ) -> None:
        """A new value, with the gyro's azimuth and rate at its time. `drift` is the σ of that rate."""
        tuning, seconds = self.tuning, time - self.time
        self.is_settled = False
        if 0.0 <= seconds < tuning.longest_span and abs(yaw_rate) * seconds < tuning.largest_turn:
            turn, shown = algebra.wrap(azimuth - self.azimuth), algebra.wrap(heading - self.heading)
            noise = tuning.sigmas * (stddev + drift * seconds) + tuning.delay * abs(yaw_rate - self.yaw_rate)
            if abs(turn) < max(tuning.least_turn, 2.0 * noise):
                return
            self.judge(turn, shown, noise + tuning.turn_share * abs(turn))
        self.is_settled = self.doubts == 0.0
        self.heading, self.azimuth, self.yaw_rate, self.time = heading, azimuth, yaw_rate, time

    def judge(self, turn: float, shown: float, allowed: float) -> None:
        """The gyro's turn over a span, and the heading's."""
        if abs(algebra.wrap(shown - turn)) < allowed:
            self.doubts = max(0.0, self.doubts - 1.0)
            if self.doubts == 0.0:
                self.fault, self.is_confirmed = fault.NONE, True
            return
        self.doubts = min(self.doubts + 1.0, self.tuning.most_doubts)
        if self.doubts < self.tuning.most_doubts or self.fault is fault.TILTED:
            return
        if abs(algebra.wrap(shown + turn)) < allowed:
            self.find(fault.MIRRORED)
        elif self.trusts():
            self.find(fault.STUCK if abs(shown) < allowed else fault.CONTRADICTING)
