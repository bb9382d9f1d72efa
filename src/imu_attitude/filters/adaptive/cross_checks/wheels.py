"""The wheels must move when the gyro shows a turn, and at the speed that a sound receiver gives."""

import math

from imu_attitude.filters import fault
from imu_attitude.filters.adaptive.cross_checks.cross_check import CrossCheck
from imu_attitude.filters.adaptive.parameters import Parameters


class WheelCheck(CrossCheck):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__()
        self.tuning = parameters.wheel_check
        self.speed = 0.0  # The newest reading, and whether it came in this interval.
        self.has_speed = False
        self.is_dead = False  # Whether that reading had exactly zero for both of its values.
        self.dead_turn = 0.0  # rad that the gyro has turned since they became so.
        self.wrong_seconds = 0.0  # For which the speed has differed from the receiver's, less the others.
        self.waited_seconds = 0.0  # Since the last comparison.

    def take(self, speed: float, yaw_rate: float) -> None:
        """Either may be NaN."""
        self.is_dead = speed == 0.0 and yaw_rate == 0.0
        if not math.isnan(speed):
            self.speed, self.has_speed = speed, True
        if not self.is_dead:
            self.dead_turn = 0.0
            if self.fault is fault.STUCK:
                self.fault = fault.NONE

    def update(self, seconds: float, yaw_rate: float, true_speed: float, stddev: float) -> None:
        """Take an interval, with the gyro's rate about up and the receiver's speed, or NaN."""
        tuning = self.tuning
        if self.is_dead and abs(yaw_rate) > tuning.least_yaw_rate:
            self.dead_turn += yaw_rate * seconds
            if abs(self.dead_turn) > tuning.stuck_turn and self.trusts():
                self.find(fault.STUCK)
        self.waited_seconds = min(self.waited_seconds + seconds, tuning.wrong_time)
        if self.has_speed:
            self.compare_speed(self.waited_seconds, true_speed, stddev)
            self.has_speed, self.waited_seconds = False, 0.0

    def compare_speed(self, seconds: float, true_speed: float, stddev: float) -> None:
        """A standstill proves nothing, since dead wheels agree with it too."""
        tuning, faster = self.tuning, max(abs(self.speed), true_speed)
        least = tuning.least_speed + tuning.sigmas * stddev
        if math.isnan(true_speed):  # The receiver may have been the wrong one.
            change = 0.0 if self.is_dead else -seconds
        elif abs(abs(self.speed) - true_speed) > least + tuning.speed_share * faster:
            change = seconds
        else:
            change = -seconds if abs(self.speed) > tuning.least_speed or self.trusts() else 0.0
        self.wrong_seconds = max(0.0, min(self.wrong_seconds + change, tuning.wrong_time))
        if self.wrong_seconds == tuning.wrong_time:
            self.find(fault.CONTRADICTING)
        elif self.wrong_seconds == 0.0 and self.fault is fault.CONTRADICTING:
            self.fault = fault.NONE
