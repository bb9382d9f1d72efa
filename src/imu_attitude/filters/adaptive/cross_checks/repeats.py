"""Many drivers send one solution again and again, under new stamps. It counts once."""

from imu_attitude.filters.adaptive.parameters import Parameters

NO_VALUE = float('nan')


class Repeats:
    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.repeats
        self.x = self.y = NO_VALUE
        self.first_time = self.counted_time = 0.0  # At which that value came first, and last counted.
        self.seconds = 0.0  # For which it has been repeated.

    def counts(self, x: float, y: float, time: float) -> bool:
        """Take a reading. A value that lasts counts again now and then, as an exact or a coarse one must."""
        if x != self.x or y != self.y:
            self.x, self.y, self.first_time = x, y, time
        elif 0.0 <= time - self.counted_time < self.tuning.longest_step:
            return False
        self.counted_time, self.seconds = time, time - self.first_time
        return True
