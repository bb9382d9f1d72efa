"""Accelerations that come apart from the gyro's samples, as from a RealSense camera or a phone."""

from imu_attitude.aids import Aid
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
LONGEST_HOLD = 0.5  # s, for which a reading stands. A phone's slowest usual rate is 5 Hz.


class AccelStream(AidInput):
    """After `merge`: `value`, the acceleration that goes with a gyro sample, or NaN."""

    def __init__(self, aid: Aid, settings: Settings) -> None:
        super().__init__(aid, settings)
        self.value = [NO_VALUE, NO_VALUE, NO_VALUE]
        self.is_missing = True

    def accepts(self) -> bool:
        return True  # The accelerometer's own checks reject and count a bad one.

    def merge(self, now: int, stampless: bool, seconds: float) -> None:
        """Hold a slower sensor's reading. Average a faster one's, so that its vibration does not alias."""
        due = 0
        while self.take_next(now, stampless):
            due += 1
            for i in range(3):
                before = self.value[i] if due > 1 else 0.0
                self.value[i] = before + (self.reading[i] - before) / due
        if due:
            self.count += due
            self.used_at = seconds
        self.is_missing = self.count == 0 or seconds - self.used_at > LONGEST_HOLD
        if self.is_missing:
            for i in range(3):
                self.value[i] = NO_VALUE
