"""Runs of samples on their way into the pipeline, and of estimates on their way out."""

import dataclasses
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats, Integers
from imu_attitude.aids import Aid

NO_STAMP = -(2**62)  # The stamp of a sample whose time is not a number.

# Bits of `Outputs.flags`.
AT_REST = 1
FIELD_DISTURBED = 2
FAULT = 4  # A rejected or clipped value, a gap, or a stamp that jumped or went back.
RESTARTED = 8  # Time went back, and the filter began anew at this sample.


@dataclasses.dataclass(frozen=True)
class Readings:
    """M readings of an aid, in the order of their arrival."""

    before: Integers  # (M,) The IMU sample of the batch that each arrived before; N if after the last.
    stamps: Integers  # (M,) ns
    values: Floats  # (M, the aid's width). All NaN: no reading.

    @classmethod
    def none(cls, width: int) -> 'Readings':
        return cls(np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, width)))

    def checked(self, width: int) -> 'Readings':
        size = len(self.stamps)
        return Readings(
            _integers(self.before, size), _integers(self.stamps, size), _rows(self.values, size, width)
        )


@dataclasses.dataclass(frozen=True)
class Batch:
    """N IMU samples as the source gave them. NaN stands for a value that was not reported."""

    stamps: Integers  # (N,) ns
    gyro: Floats  # (N, 3)
    accel: Floats  # (N, 3)
    arrivals: Integers | None = None  # (N,) ns on the receiver's clock, for when stamps are missing.
    aids: Mapping[Aid, Readings] = dataclasses.field(default_factory=dict)

    def checked(self) -> 'Batch':
        """The same, with the shapes and memory layout on which the compiled loop relies."""
        size = len(self.stamps)
        return Batch(
            _integers(self.stamps, size),
            _rows(self.gyro, size, 3),
            _rows(self.accel, size, 3),
            None if self.arrivals is None else _integers(self.arrivals, size),
            {aid: readings.checked(aid.width) for aid, readings in self.aids.items()},
        )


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

    @classmethod
    def empty(cls, size: int, motion_size: int) -> 'Outputs':
        state = np.empty((size, 4)), np.empty((size, 3, 3)), np.empty((size, 3)), np.empty(size, np.uint8)
        return cls(*state, np.empty(motion_size), *(np.empty((motion_size, 3)) for _ in range(3)))


def _integers(values: Integers, size: int) -> Integers:
    return np.ascontiguousarray(values, np.int64).reshape(size)


def _rows(values: Floats, size: int, width: int) -> Floats:
    return np.ascontiguousarray(values, np.float64).reshape(size, width)
