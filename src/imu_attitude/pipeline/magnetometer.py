"""Checks each magnetic field, finds its unit, and applies the calibration."""

import math

from imu_attitude.aids import Aid
from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.pipeline.correction import Correction
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.pipeline.history import History
from imu_attitude.pipeline.turn_log import TurnLog
from imu_attitude.settings import Settings

NO_VALUE = float('nan')
LARGEST = 1e7  # In any unit: 10 mT in nT.
# Tesla. What no magnetometer in an IMU reads; after this many such readings in a row the unit is found anew.
WEAKEST = 1e-7
STRONGEST = 1e-2
STRANGE_READINGS = 10
# An offset this many times the field's size, or this many times smaller, is in another unit.
BIAS_TOO_LARGE = 100.0
BIAS_TOO_SMALL = 5000.0
LARGEST_KEPT = 0.998  # The share of the largest size that each reading keeps, so that a corrupt one fades.
LONGEST_AGE = 0.2  # s. The present rate tells how the sensor turned over no more than this.
FINE_STEP = 7e-7  # T: just over one count of the coarsest, whose noise still shows.
LEAST_RANGE = 8e-5  # T
LOG_BLOCK = 0.25  # s, in which the noise averages out and a brisk turn stays small.


class Magnetometer(AidInput):
    """After `apply`: `value`, calibrated and in tesla."""

    def __init__(self, aid: Aid, settings: Settings) -> None:
        self.value = [NO_VALUE, NO_VALUE, NO_VALUE]
        self.turn = [1.0, 0.0, 0.0, 0.0]
        self.scale = 0.0  # From the input's unit to tesla; 0 until known.
        self.largest_size = 0.0  # Of late, in the input's unit and before calibration.
        self.bias_too_large = False
        self.bias_too_small = False
        self.strange_run = 0
        self.rejected_count = 0
        self.log = TurnLog(LOG_BLOCK)
        self.correction = Correction()
        self.history = History(self.correction, FINE_STEP, LEAST_RANGE)
        self.heard_at = 0.0
        super().__init__(aid, settings)

    def configure(self, settings: Settings) -> None:
        super().configure(settings)
        bias = [settings.mag_bias_x, settings.mag_bias_y, settings.mag_bias_z]
        self.correction.change(bias, settings.mag_soft_iron)
        self.bias_size = algebra.length(self.correction.offset)
        self.history.set_unit(self.scale or 1.0)
        self.is_stateless = settings.stateless

    def forget_turns(self) -> None:
        self.log = TurnLog(LOG_BLOCK)

    def accepts(self) -> bool:
        return not (
            math.isnan(self.reading[0]) and math.isnan(self.reading[1]) and math.isnan(self.reading[2])
        )

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        if not self.calibrate(self.reading):
            return False
        self.history.add(self.reading[0], self.reading[1], self.reading[2], seconds - self.heard_at)
        self.heard_at = seconds
        if self.history.is_stuck:
            return False
        if not self.is_stateless:
            self.bring_up_to_date(self.age, gyro.value)
        estimator.observe_field(self.value)
        self.log.add(seconds, gyro.angle, self.value)
        return True

    def interrupt(self) -> None:
        self.log.interrupt()

    def calibrate(self, raw: list[float]) -> bool:
        size = math.sqrt(raw[0] * raw[0] + raw[1] * raw[1] + raw[2] * raw[2])
        if not (size <= LARGEST and self.is_plausible(size)):
            self.rejected_count += 1
            return False
        self.largest_size = max(LARGEST_KEPT * self.largest_size, size)
        self.bias_too_large = self.bias_size > BIAS_TOO_LARGE * self.largest_size
        self.bias_too_small = 0.0 < BIAS_TOO_SMALL * self.bias_size < size
        for i in range(3):
            self.value[i] = raw[i] + self.correction.offset[i] if self.bias_too_large else raw[i]
        if self.correction.is_needed:
            self.correction.apply(self.value)
        x, y, z = self.value[0] * self.scale, self.value[1] * self.scale, self.value[2] * self.scale
        self.value[0], self.value[1], self.value[2] = x, y, z
        return x != 0.0 or y != 0.0 or z != 0.0

    def is_plausible(self, size: float) -> bool:
        if size < WEAKEST:
            return False
        if self.scale == 0.0 or self.strange_run >= STRANGE_READINGS:
            self.scale = tesla_per_unit(size)
            self.history.set_unit(self.scale)
            self.largest_size = 0.0
        self.strange_run = 0 if WEAKEST <= size * self.scale <= STRONGEST else self.strange_run + 1
        return self.strange_run == 0

    def bring_up_to_date(self, age: float, gyro: list[float]) -> None:
        """Turn a reading that is `age` seconds old into the sensor's present frame."""
        if age > 0.0:
            back = -min(age, LONGEST_AGE)
            algebra.from_rotation_vector(back * gyro[0], back * gyro[1], back * gyro[2], self.turn)
            algebra.rotate(self.turn, self.value, self.value)


def tesla_per_unit(size: float) -> float:
    """The unit in which `size` is most like the Earth's 25 to 65 µT: T, gauss, µT, milligauss or nT."""
    if size < 1e-2:
        return 1.0
    if size < 5.0:
        return 1e-4
    if size < 200.0:
        return 1e-6
    return 1e-7 if size < 5000.0 else 1e-9
