"""The layout of what the journal leaves for a smoother."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats
from imu_attitude.filters.fault import Fault

ROW = np.dtype(
    [
        # Over the interval.
        ('steps', float),
        ('seconds', float),
        ('increment', float, 4),  # The sensor's turn, with this bias and matrix:
        ('bias', float, 3),
        ('matrix', float, (3, 3)),
        ('up_sum', float, 3),  # The integral of up in the sensor's frame.
        ('turn_sum', float, (3, 3)),  # The turn about up for each element of the matrix.
        ('yaw', float),  # rad about up.
        ('noise_variance', float),  # rad² that the gyro's noise added.
        # At its end.
        ('orientation', float, 4),  # In the filter's frame.
        ('is_level', float),  # Whether the Kalman filter holds the tilt,
        ('is_cut', float),  # and whether it then lost that.
        ('at_rest', float),
        ('is_disturbed', float),
        ('has_compass', float),
        ('has_north', float),
        ('has_heading', float),
        ('has_yaw_rate', float),  # Whether the wheels' filter runs,
        ('trusts_yaw_rate', float),  # and whether it has found them sound.
        ('up', float, 3),
        # rad², as the filter gave them.
        ('tilt_variance', float),  # Summed over two axes.
        ('unmodelled_variance', float),  # About each of them.
        ('heading_variance', float),  # Of the gyro's heading.
        ('drift_variance', float),  # The part of that from bias and noise.
        ('fault_variance', float),
    ]
)
Rows = NDArray[Any]

# What the smoother estimates of each filter at the end of an interval, in the order of the journal's probes.
PROBE = np.dtype([('estimate', float), ('variance', float)])
MAIN_PROBES = np.dtype(
    [
        ('tilt', PROBE, 2),
        ('tilt_sum', PROBE),  # Its variance gives the covariance of the two.
        ('bias', PROBE, 3),
        ('vertical_bias', PROBE),
        ('north', PROBE),
    ]
)
COMPASS_PROBES = np.dtype([('field', PROBE, 2), ('drift', PROBE), ('heading', PROBE), ('age', PROBE)])
HEADING_PROBES = np.dtype([('angle', PROBE), ('drift', PROBE)])
WHEEL_PROBES = np.dtype([('drift', PROBE)])


class Hindsight(NamedTuple):
    """What the cross-checks have found in the end to have been wrong from the start."""

    heading_fault: Fault = Fault.NONE
    velocity_fault: Fault = Fault.NONE
    is_clock_off: bool = False  # The velocity's.


@dataclasses.dataclass(frozen=True)
class Record:
    rows: Rows
    main_tape: list[Floats]
    compass_tape: list[Floats]
    heading_tape: list[Floats]
    wheel_tape: list[Floats]
    gyro_matrix: Floats  # As far as it is established in the end.
    hindsight: Hindsight
