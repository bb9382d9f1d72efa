"""What the name of a topic, a file or a label says of its sensor, and which names belong together."""

import itertools
import re
from collections.abc import Collection
from typing import Literal

Sensor = Literal['gyro', 'accel', 'mag', 'gravity']

_SENSOR_WORDS: dict[Sensor, re.Pattern[str]] = {
    'gyro': re.compile('gyr(os?|oscope|ometer)?'),
    'accel': re.compile('acc(e|l|el|eleration|elerometer)?'),
    'mag': re.compile('mag(n|net|netic|netometer|field)?'),
    'gravity': re.compile('grav(ity)?'),
}
UNCALIBRATED = frozenset(('uncalibrated', 'uncal', 'raw'))
WITH_GRAVITY = frozenset(('total',))
WITHOUT_GRAVITY = frozenset(('linear', 'lin', 'user', 'free', 'without'))
_QUALIFIERS = UNCALIBRATED | WITH_GRAVITY | WITHOUT_GRAVITY | {'calibrated', 'field', 'with', 'g'}


def spaced(name: str) -> str:
    """With a blank between the words of camelCase."""
    return re.sub(r'(?<=[a-z])(?=[A-Z])', ' ', name)


def tokens(name: str) -> list[str]:
    return re.findall(r'[a-z]+|[0-9]+', spaced(name).lower())


def sensor_in(name: str) -> Sensor | None:
    """The one sensor that a name mentions."""
    found = {sensor for sensor, word in _SENSOR_WORDS.items() if any(map(word.fullmatch, tokens(name)))}
    return found.pop() if len(found) == 1 else None


def partners(name: str, candidates: Collection[str], rivals: Collection[str]) -> list[str]:
    """The candidates that are named most like `name`, and not more like one of its `rivals`."""
    own = [
        candidate
        for candidate in candidates
        if all(_kinship(candidate, name) >= _kinship(candidate, rival) for rival in rivals)
    ]
    best = max((_kinship(candidate, name) for candidate in own), default=None)
    return [candidate for candidate in own if _kinship(candidate, name) == best]


def _kinship(first: str, second: str) -> tuple[int, int]:
    """Apart from the sensors: how many leading words two names share, and in how few they differ."""
    one, other = (
        [word for word in tokens(name) if word not in _QUALIFIERS and not sensor_in(word)]
        for name in (first, second)
    )
    leading = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))
    return len(list(leading)), -len(set(one) ^ set(other))
