"""Runs of samples on their way into the pipeline, and of estimates on their way out."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats, Integers

# Bits of `Outputs.flags`.
AT_REST = 1
FIELD_DISTURBED = 2
FAULT = 4  # A rejected or clipped value, a gap, or a stamp that jumped or went back.


@dataclasses.dataclass(frozen=True)
class Readings:
    """M readings of a sensor that runs at its own rate, in the order of their arrival."""

    before: Integers  # (M,) The IMU sample of the batch that each arrived before; N if after the last.
    stamps: Integers  # (M,) ns
    values: Floats  # (M, 3) for the field, (M, 1) for the speed. All NaN: no reading.


@dataclasses.dataclass(frozen=True)
class Batch:
    """N IMU samples as the source gave them. NaN stands for a value that was not reported."""

    stamps: Integers  # (N,) ns
    gyro: Floats  # (N, 3)
    accel: Floats  # (N, 3)
    arrivals: Integers | None = None  # (N,) ns on the receiver's clock, for when stamps are missing.
    field: Readings | None = None
    speed: Readings | None = None


@dataclasses.dataclass(frozen=True)
class Outputs:
    """One row for each sample of a batch."""

    orientation: Floats  # (N, 4)
    covariance: Floats  # (N, 3, 3)
    gyro_bias: Floats  # (N, 3)
    flags: NDArray[np.uint8]  # (N,)
    # The rest have no rows when the batch ran without `motion`.
    dt: Floats  # (N,) The seconds that each sample was taken to cover.
    angular_velocity: Floats  # (N, 3) As published; NaN where the input was rejected.
    linear_acceleration: Floats  # (N, 3) Likewise.
    specific_force: Floats  # (N, 3) In m/s², never with gravity removed.
