"""The layout of what the journal leaves for a smoother."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats

ROW = np.dtype(
    [
        # Over the interval.
        ('steps', float),
        ('seconds', float),
        ('increment', float, 4),  # The sensor's turn, with this bias and matrix:
        ('bias', float, 3),
        ('matrix', float, 9),
        ('up_sum', float, 3),  # The integrals of up in the sensor's frame,
        ('turn_sum', float, 9),  # and of the turn about up for each element of the matrix.
        ('yaw', float),  # rad about up.
        # At its end.
        ('orientation', float, 4),  # In the filter's frame.
        ('is_level', float),  # Whether the Kalman filter holds the tilt,
        ('is_cut', float),  # and whether it then lost that.
        ('at_rest', float),
        ('is_disturbed', float),
        ('has_compass', float),
        ('has_north', float),
        ('has_heading', float),
        ('up', float, 3),
        ('published_bias', float, 3),
        ('tilt_variance', float),  # rad², as the filter gave them: summed over two axes, of what it
        ('extra_variance', float),  # does not model, of the gyro's heading, and of that from bias and noise.
        ('heading_variance', float),
        ('drift_variance', float),
        ('noise_variance', float),  # What the gyro's noise added to that.
        ('fault_variance', float),
    ]
)
Rows = NDArray[Any]
# The rows; the main, the compass's and the heading's tape; and the gyro matrix that is established.
Record = tuple[Rows, list[list[Floats]], Floats]
