"""The driver's covariances as they are published, for the node and the bag writer alike."""

import collections
import functools
import math
from collections.abc import Sequence

from imu_attitude.message_types import NOT_REPORTED
from imu_attitude.pipeline import sizes
from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.gyroscope import Gyroscope

_UNKNOWN = (0.0,) * 9
_SAME_CLOCK = 500_000_000  # ns. As in aid_input.py, whose constants are C variables.


def measurement(
    vector: Sequence[float], covariance: Sequence[float], sensor: Gyroscope | Accelerometer
) -> Sequence[float]:
    """A published vector and its covariance, with nothing in them that would poison a consumer."""
    if not math.isfinite(sum(vector)):
        return (0.0, 0.0, 0.0, NOT_REPORTED, *_UNKNOWN[1:])
    if variance := sensor.stddev * sensor.stddev:
        return (*vector, variance, 0.0, 0.0, 0.0, variance, 0.0, 0.0, 0.0, variance)
    if sensor.correction.is_needed:
        covariance = _calibrated(tuple(covariance), tuple(sensor.correction.matrix))
    if (scale := sensor.scale) != 1.0:
        covariance = [element * scale * scale for element in covariance]
    return (*vector, *(covariance if math.isfinite(sum(covariance)) else _UNKNOWN))


@functools.lru_cache(maxsize=4)  # Most drivers give each sensor one covariance for good.
def _calibrated(covariance: tuple[float, ...], matrix: tuple[float, ...]) -> tuple[float, ...]:
    """M C Mᵀ, all row-major."""
    rows = matrix[:3], matrix[3:6], matrix[6:]
    columns = covariance[::3], covariance[1::3], covariance[2::3]
    half = [[a * x + b * y + c * z for x, y, z in columns] for a, b, c in rows]
    whole = [[a * x + b * y + c * z for x, y, z in rows] for a, b, c in half]
    return tuple(whole[max(i, j)][min(i, j)] for i in range(3) for j in range(3))  # Exactly symmetric.


class AccelCovariance:
    """The covariance of an acceleration that came apart from the gyro: that of the newest reading used."""

    def __init__(self) -> None:
        self._queue: collections.deque[tuple[int, Sequence[float]]] = collections.deque(maxlen=sizes.QUEUE)
        self._used: Sequence[float] | None = None

    def add(self, stamp: int, covariance: Sequence[float]) -> None:
        """Call this for each reading that the pipeline is given."""
        self._queue.append((stamp, covariance))
        if self._used is None:  # Frozen stamps can make a reading due that would not be by its own.
            self._used = covariance

    def at(self, stamp: int) -> Sequence[float] | None:
        """For the gyro sample with this stamp; None until there is a reading."""
        queue = self._queue
        while queue and not 0 < queue[0][0] - stamp <= _SAME_CLOCK:
            self._used = queue.popleft()[1]
        return self._used
