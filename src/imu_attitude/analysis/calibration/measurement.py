"""Fitted values with their uncertainty, and the one rule for which of them are written."""

import dataclasses

import numpy as np

from imu_attitude._types import Booleans, Floats

# The standard deviation that counts as known: in rad, as a share, or in g. Each is 0.3 degrees of tilt,
# which is about what the filter reaches with a good sensor.
TOLERANCE = 0.005
FORCE_DRIFT = 5e-4  # g by which a consumer accelerometer's offset wanders, however long it is averaged.
SIGNIFICANT = 3.0  # Standard deviations, so that noise seldom makes a sound sensor worse.
# A correction of this many standard deviations helps even if it is only rough: known to this many tolerances.
GROSS, ROUGH = 5.0, 5.0


@dataclasses.dataclass(frozen=True)
class Measurement:
    """The corrections of one kind. Zero leaves a parameter as it was given."""

    value: Floats
    stddev: Floats
    tolerance: float = TOLERANCE
    # False where cross-validation shows that data which the fit did not use is better off without the value.
    is_validated: Booleans | bool = True

    @classmethod
    def unknown(cls, size: int) -> 'Measurement':
        return cls(np.zeros(size), np.full(size, np.inf))

    @property
    def known(self) -> Booleans:
        return self.stddev < self.tolerance

    @property
    def supported(self) -> Booleans:
        return self.known | (
            (np.abs(self.value) > GROSS * self.stddev) & (self.stddev < ROUGH * self.tolerance)
        )

    @property
    def correction(self) -> Floats:
        """The supported and validated values, if together they are clearly larger than their errors."""
        usable = self.supported & self.is_validated
        needed = np.linalg.norm(self.value[usable]) > SIGNIFICANT * np.linalg.norm(self.stddev[usable])
        return np.where(usable & needed, self.value, 0.0)

    @property
    def is_needed(self) -> bool:
        return bool(self.correction.any())

    def scaled(self, factor: float) -> 'Measurement':
        return Measurement(
            factor * self.value, factor * self.stddev, factor * self.tolerance, self.is_validated
        )

    def all_or_none(self) -> 'Measurement':
        """For values of which only some would do harm."""
        return self if self.supported.all() else self.unknown(len(self.value))
