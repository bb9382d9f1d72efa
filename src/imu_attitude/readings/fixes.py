"""Velocity from successive sensor_msgs/NavSatFix: the mean between two fixes, stamped at their middle."""

import math
from collections.abc import Sequence

from imu_attitude.message_types import Message
from imu_attitude.readings.converter import Reading

_SEMI_MAJOR_AXIS = 6378137.0  # m, of WGS-84,
_ECCENTRICITY_SQUARED = 6.69437999014e-3  # and its first eccentricity.
_NO_FIX = -1  # NavSatStatus. From Jazzy on, a driver that sets no status sends -2, with a good position.

# Seconds between the two fixes. Over less, rounding and the stamps' jitter swamp the difference. Over more,
# the mean is no longer the velocity at the middle.
_SHORTEST_SPAN = 0.18
LONGEST_SPAN = 2.2
# s. Some drivers send their last fix again under a new stamp. Past a 1 Hz receiver's step it is a standstill.
_LONGEST_REPEAT = 1.1
# s in which a position's error moves by about its own size. It is mostly the atmosphere's and multipath's.
_WANDER_TIME = 30.0
_VERTICAL_DILUTION = 2.0  # Satellites are only ever above.
_OTHER_SOLUTION = 4.0  # A step in the variance by this factor, as from RTK float to fixed, may move the fix.
_MOST_GAPS, _MOST_FROZEN = 3, 50  # In a row, before the stamps are blamed.


def has_fix(message: Message) -> bool:
    latitude, longitude, _ = message.values['place']
    is_place = abs(latitude) <= 90.0 and abs(longitude) <= 360.0 and (latitude, longitude) != (0.0, 0.0)
    return is_place and message.values['status'][0] != _NO_FIX


class FixDifferences:
    """Each span begins where the last ended, so that no stretch of the way counts twice."""

    def __init__(self) -> None:
        self._start: Message | None = None
        self._last: Message | None = None
        self._is_standing = False
        self._gaps = self._frozen = 0

    @property
    def has_useless_stamps(self) -> bool:
        return self._gaps >= _MOST_GAPS or self._frozen >= _MOST_FROZEN

    def interrupt(self) -> None:
        self._start = self._last = None

    def add(self, fix: Message, stddev: float) -> Reading | None:
        """East, north and up in m/s, and the variances across and along up. `stddev` is a good fix's."""
        start, last, self._last = self._start, self._last, fix
        if start and last:
            step = (fix.stamp - last.stamp) * 1e-9
            self._frozen = self._frozen + 1 if step == 0.0 else 0
            if step == 0.0:
                return None
            self._gaps = self._gaps + 1 if step > LONGEST_SPAN else 0
        span = (fix.stamp - start.stamp) * 1e-9 if start else math.inf
        if not (start and last and 0.0 < span <= LONGEST_SPAN and _is_same_solution(last, fix)):
            self._start, self._is_standing = fix, False
            return None
        is_repeat = fix.values['place'][:2] == last.values['place'][:2]
        if span < (_LONGEST_REPEAT if is_repeat and not self._is_standing else _SHORTEST_SPAN):
            self._is_standing = self._is_standing and is_repeat
            return None
        self._start, self._is_standing = fix, is_repeat
        velocity = [metres / span for metres in _way(start.values['place'], fix.values['place'])]
        horizontal, vertical = (variance / _WANDER_TIME**2 for variance in _variances(fix))
        variances = max(stddev**2, horizontal), max((_VERTICAL_DILUTION * stddev) ** 2, vertical)
        return (start.stamp + fix.stamp) // 2, (*velocity, *variances)


def _variances(fix: Message) -> tuple[float, float]:
    """m² across and along up; 0 if they are not known."""
    east, north, up = fix.values['place_covariance'][::4] if fix.values['covariance_type'][0] else (0, 0, 0)
    return max(0.0, (east + north) / 2), max(0.0, up)


def _is_same_solution(last: Message, fix: Message) -> bool:
    smaller, larger = sorted(_variances(each)[0] for each in (last, fix))
    is_same_source = last.frame_id == fix.frame_id and last.values['status'] == fix.values['status']
    return is_same_source and larger <= _OTHER_SOLUTION * smaller


def _way(start: Sequence[float], end: Sequence[float]) -> tuple[float, float, float]:
    """Metres east, north and up, by the ellipsoid's two radii of curvature half way."""
    latitude, altitude = math.radians((start[0] + end[0]) / 2), (start[2] + end[2]) / 2
    height = altitude if math.isfinite(altitude) else 0.0
    squash = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    normal = _SEMI_MAJOR_AXIS / math.sqrt(squash)
    meridional = normal * (1 - _ECCENTRICITY_SQUARED) / squash
    east = math.radians(math.remainder(end[1] - start[1], 360.0)) * (normal + height) * math.cos(latitude)
    return east, math.radians(end[0] - start[0]) * (meridional + height), end[2] - start[2]
