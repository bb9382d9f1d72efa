"""The odometry's speed and yaw rate over an interval, and what they say of rest on any platform."""

import math

from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.parameters import Parameters

UNKNOWN_SQUARE = 1e6  # (rad/s)², before the first yaw rate.


class WheelReadings:
    """`take` each reading, and `finish_interval`. `speed` and `yaw_rate` are then means, or the last ones."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.odometry
        self.speed = self.yaw_rate = 0.0
        self.last_speed = 0.0  # The newest reading.
        self.speed_silence = self.yaw_rate_silence = self.tuning.timeout  # Seconds without a reading.
        self.speed_sum = self.yaw_rate_sum = self.yaw_square_sum = 0.0  # Over the interval.
        self.speeds = self.yaw_rates = 0
        # (rad/s)²: the yaw rate's mean square in the last interval, of late, and the least of that so far.
        self.yaw_square = self.recent_square = self.least_square = UNKNOWN_SQUARE
        self.yaw_noise = 0.0  # (rad/s)²: the variance of one reading of late, from its changes.

    def take(self, speed: float, yaw_rate: float) -> None:
        """Either may be NaN."""
        if not math.isnan(speed):
            self.last_speed = speed
            self.speed_sum += speed
            self.speeds += 1
        if not math.isnan(yaw_rate):
            self.yaw_rate_sum += yaw_rate
            self.yaw_square_sum += yaw_rate * yaw_rate
            self.yaw_rates += 1

    def finish_interval(self, seconds: float) -> None:
        timeout = self.tuning.timeout
        self.speed_silence = 0.0 if self.speeds else min(self.speed_silence + seconds, timeout)
        self.yaw_rate_silence = 0.0 if self.yaw_rates else min(self.yaw_rate_silence + seconds, timeout)
        if self.speeds or self.lacks_speed():
            self.speed = self.speed_sum / max(1, self.speeds)
        if self.yaw_rates:
            self.finish_yaw_rate(seconds)
        self.speed_sum = self.yaw_rate_sum = self.yaw_square_sum = 0.0
        self.speeds = self.yaw_rates = 0

    def finish_yaw_rate(self, seconds: float) -> None:
        tuning, last = self.tuning, self.yaw_rate
        self.yaw_rate = self.yaw_rate_sum / self.yaw_rates
        self.yaw_square = self.yaw_square_sum / self.yaw_rates
        if self.least_square < UNKNOWN_SQUARE:
            noise = 0.5 * (self.yaw_rate - last) * (self.yaw_rate - last) * self.yaw_rates
            self.yaw_noise = averages.moving_average(self.yaw_noise, noise, seconds, tuning.yaw_memory)
        mean = averages.moving_average(self.recent_square, self.yaw_square, seconds, tuning.yaw_memory)
        # After a turn the mean comes down at once, so that a short stop shows its level.
        self.recent_square = min(mean, tuning.turning_factor * self.yaw_square)
        self.least_square = min(self.least_square, self.recent_square)

    def lacks_speed(self) -> bool:
        return self.speed_silence >= self.tuning.timeout

    def lacks_yaw_rate(self) -> bool:
        return self.yaw_rate_silence >= self.tuning.timeout

    def is_driving(self) -> bool:
        return not self.lacks_speed() and abs(self.last_speed) > self.tuning.driving_speed

    def is_parked(self) -> bool:
        return not self.lacks_speed() and abs(self.last_speed) < self.tuning.standstill_speed

    def is_turning(self) -> bool:
        """Whether the yaw rate is well above what these wheels show when they stand."""
        least, offset = self.tuning.standstill_yaw_rate, self.tuning.largest_yaw_offset
        standing_square = min(self.least_square, self.yaw_noise + offset * offset)
        allowed = least * least + self.tuning.turning_factor * standing_square
        return not self.lacks_yaw_rate() and self.yaw_square > allowed

    def rest_ratio(self, shows_turns: bool) -> float:
        """The likelihood ratio of rest to motion. The yaw rate `shows_turns` if it has proved sound."""
        tuning = self.tuning
        if self.is_turning():
            return tuning.turning_ratio
        if not self.is_parked():
            return 1.0
        return tuning.still_ratio if shows_turns and not self.lacks_yaw_rate() else tuning.parked_ratio
