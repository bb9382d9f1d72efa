"""What is found of one sensor, and the names and units under which it is reported."""

import dataclasses
from collections.abc import Mapping

from imu_attitude.analysis.noise.curves import Curves
from imu_attitude.analysis.noise.figures import Figure, Figures

AXES = ('x', 'y', 'z')
RMS = 'rms'  # The three together.


@dataclasses.dataclass(frozen=True)
class Sensor:
    name: str
    setting: str  # The node's, for the standard deviation of a sample.
    units: Mapping[str, str]  # By figure.


def _units(unit: str, per_second: str) -> dict[str, str]:
    return {
        'noise_density': f'{unit}/sqrt(Hz)',
        'bias_instability': unit,
        'random_walk': f'{per_second}/sqrt(Hz)',
        'stddev': unit,
    }


GYROSCOPE = Sensor('gyroscope', 'angular_velocity_stddev', _units('rad/s', 'rad/s^2'))
ACCELEROMETER = Sensor('accelerometer', 'linear_acceleration_stddev', _units('m/s^2', 'm/s^3'))


@dataclasses.dataclass(frozen=True)
class SensorNoise:
    sensor: Sensor
    rate: float  # Hz
    is_rescaled: bool  # The input's numbers are not in SI units as they stand.
    curves: Curves
    columns: Mapping[str, Figures]  # For each of AXES, and RMS.

    def row(self, name: str) -> dict[str, Figure]:
        """One figure, by column."""
        return {column: getattr(figures, name) for column, figures in self.columns.items()}

    @property
    def stddev(self) -> float | None:
        """Of the noisiest axis, if that is known."""
        values = [self.columns[axis].stddev.value for axis in AXES]
        return max(filter(None, values)) if all(values) else None
