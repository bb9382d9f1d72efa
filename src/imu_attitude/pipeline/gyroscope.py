"""Checks each angular rate, calibrates it and converts it to rad/s."""

from imu_attitude.pipeline.correction import Correction
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
DEGREE = 0.017453292519943295  # rad
FASTEST_TURN = 350.0  # rad/s, 20000 deg/s: past the range of any gyro.


class Gyroscope:
    """After `take`: `value` in rad/s."""

    def __init__(self, settings: Settings) -> None:
        self.scale = DEGREE if settings.gyro_unit == 'deg/s' else 1.0
        self.value = [0.0, 0.0, 0.0]
        self.angle = [0.0, 0.0, 0.0]  # The running integral, for the turn logs.
        self.rejected_count = 0
        self.correction = Correction()
        self.configure(settings)

    def configure(self, settings: Settings) -> bool:
        """Gives whether the calibration has changed."""
        return self.correction.change((0.0, 0.0, 0.0), settings.gyro_matrix)

    def take(self, x: float, y: float, z: float) -> bool:
        """Take a sample. False if it is rejected."""
        self.value[0], self.value[1], self.value[2] = x * self.scale, y * self.scale, z * self.scale
        if self.correction.is_needed:
            self.correction.apply(self.value)
        x, y, z = self.value[0], self.value[1], self.value[2]
        if abs(x) <= FASTEST_TURN and abs(y) <= FASTEST_TURN and abs(z) <= FASTEST_TURN:
            return True
        self.rejected_count += 1
        for i in range(3):
            self.value[i] = NO_VALUE
        return False

    def integrate(self, dt: float) -> None:
        for i in range(3):
            self.angle[i] += self.value[i] * dt
