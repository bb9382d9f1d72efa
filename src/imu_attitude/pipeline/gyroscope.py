"""Checks each angular rate, calibrates it and converts it to rad/s."""

from imu_attitude.pipeline.clipping import Clipping
from imu_attitude.pipeline.correction import Correction
from imu_attitude.pipeline.history import History
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
DEGREE = 0.017453292519943295  # rad
FASTEST_TURN = 350.0  # rad/s, 20000 deg/s: past the range of any gyro.
LEAST_RANGE = 125.0 * DEGREE
FINE_STEP = 0.0013  # rad/s: just over one count of 16 bits at 2000 deg/s.


class Gyroscope:
    """After `take`: `value` in rad/s, and the `clipped_axis` or -1."""

    def __init__(self, settings: Settings) -> None:
        self.scale = DEGREE if settings.gyro_unit == 'deg/s' else 1.0
        self.value = [0.0, 0.0, 0.0]
        self.clipped_axis = -1
        self.angle = [0.0, 0.0, 0.0]  # The running integral, for the turn logs.
        self.rejected_count = 0
        self.correction = Correction()
        self.history = History(self.correction, FINE_STEP, LEAST_RANGE)
        self.clipping = Clipping(self.history)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.stddev = settings.angular_velocity_stddev  # To publish, unless 0.
        self.correction.change(settings.gyro_offset, settings.gyro_matrix)
        self.history.set_unit(self.scale)
        self.clipping.follow_gain()

    def take(self, x: float, y: float, z: float, dt: float) -> bool:
        """Take a sample. False if it is rejected, or if the sensor is stuck."""
        self.value[0], self.value[1], self.value[2] = x, y, z
        if self.correction.is_needed:
            self.correction.apply(self.value)
        self.value[0] *= self.scale
        self.value[1] *= self.scale
        self.value[2] *= self.scale
        self.clipped_axis = -1
        if abs(self.value[0]) + abs(self.value[1]) + abs(self.value[2]) <= FASTEST_TURN:
            self.history.add(x, y, z, dt)
            if self.history.size > self.clipping.least:
                self.clipped_axis = self.clipping.judge()
            if not self.history.is_stuck:
                return True
        else:
            self.rejected_count += 1
        for i in range(3):
            self.value[i] = NO_VALUE
        return False
