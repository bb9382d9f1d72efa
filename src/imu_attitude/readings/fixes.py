"""Velocity from successive sensor_msgs/NavSatFix: the slope of a line through them, stamped at their middle.

Two smooth fixes are enough for that. The noisier they are, the longer the span that the line needs.
"""

import collections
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
_WANTED_STDDEV = 0.1  # m/s. A span grows until the fixes' white noise leaves no more than this,
_LONGEST_GROWTH = 1.5  # or until it has lasted for these seconds.
_NOISE_FIXES = 31  # The white noise is measured on so many.
_LOW_QUARTILE = 0.2877  # Of the mean square of two unit normal numbers. Manoeuvres spoil the upper ones.
_LEAST_STEP, _LARGEST_STEP = 1e-6, 2.0  # m: beyond a double's own rounding, and a float's at most.
_MOST_GAPS, _MOST_FROZEN = 3, 50  # In a row, before the stamps are blamed.

_Point = tuple[float, float, float, float]  # Seconds, and metres east, north and up.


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
        self._points: list[_Point] = []  # Of the span, from its start.
        self._noise = _WhiteNoise()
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
            self._begin(fix, False)
            self._noise.interrupt()
            return None
        is_repeat = fix.values['place'][:2] == last.values['place'][:2]
        if not is_repeat or self._is_standing or span >= _LONGEST_REPEAT:
            self._points.append((span, *_way(start.values['place'], fix.values['place'])))
            self._noise.add(fix)
        if span < (_LONGEST_REPEAT if is_repeat and not self._is_standing else _SHORTEST_SPAN):
            self._is_standing = self._is_standing and is_repeat
            return None
        middle, spread, velocity = _line(self._points)
        white = self._noise.variance / spread
        if white > _WANTED_STDDEV**2 and span < _LONGEST_GROWTH and span + step < LONGEST_SPAN:
            return None
        self._begin(fix, is_repeat)
        horizontal, vertical = (variance / _WANDER_TIME**2 for variance in _variances(fix))
        least = max(stddev**2, white)
        variances = max(least, horizontal), max(_VERTICAL_DILUTION**2 * least, vertical)
        return start.stamp + round(middle * 1e9), (*velocity, *variances)

    def _begin(self, fix: Message, is_standing: bool) -> None:
        self._start, self._is_standing, self._points = fix, is_standing, [(0.0, 0.0, 0.0, 0.0)]


class _WhiteNoise:
    """The fixes' own scatter, whatever they state: from third differences, which smooth motion lacks."""

    def __init__(self) -> None:
        self.variance = 0.0  # m², on each horizontal axis.
        self._steps = [math.inf, math.inf]  # m, to which latitude and longitude are rounded.
        self._fixes: collections.deque[Message] = collections.deque(maxlen=4)
        self._squares: collections.deque[float] = collections.deque(maxlen=_NOISE_FIXES)

    def interrupt(self) -> None:
        self._fixes.clear()

    def add(self, fix: Message) -> None:
        self._fixes.append(fix)
        if len(self._fixes) > 2:
            self._find_steps(*(each.values['place'] for each in list(self._fixes)[-3:]))
        times = [(each.stamp - fix.stamp) * 1e-9 for each in self._fixes]
        if len(set(times)) < 4:
            return
        east = north = norm = 0.0
        for time, each in zip(times, self._fixes, strict=True):
            weight = 1 / math.prod(time - other for other in times if other != time)
            x, y, _ = _way(fix.values['place'], each.values['place'])
            east, north, norm = east + weight * x, north + weight * y, norm + weight * weight
        self._squares.append((east * east + north * north) / (2 * norm))
        rounding = max((step * step / 12 for step in self._steps if step < math.inf), default=0.0)
        self.variance = max(sorted(self._squares)[len(self._squares) // 4] / _LOW_QUARTILE, rounding)

    def _find_steps(self, first: Sequence[float], second: Sequence[float], third: Sequence[float]) -> None:
        """Rounded fixes often change evenly, which hides their error. Their least unevenness is one step."""
        for axis, scale in enumerate((1.0, math.cos(math.radians(third[0])))):
            metres = (
                abs(math.radians(first[axis] - 2 * second[axis] + third[axis])) * _SEMI_MAJOR_AXIS * scale
            )
            if _LEAST_STEP < metres < min(self._steps[axis], _LARGEST_STEP):
                self._steps[axis] = metres


def _line(points: Sequence[_Point]) -> tuple[float, float, list[float]]:
    """The mean time, the sum of the times' squares about it, and the slope on each axis."""
    middle = sum(point[0] for point in points) / len(points)
    spread = sum((point[0] - middle) ** 2 for point in points)
    slopes = [sum((point[0] - middle) * point[axis] for point in points) / spread for axis in (1, 2, 3)]
    return middle, spread, slopes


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
