"""Parameter values as ROS's files and tools hand them over. The node and --params read them alike."""

import math
import re
import sys
from collections.abc import Mapping

from imu_attitude.settings import UNUSED_GAINS, Declaration

_BOOLEANS = {
    spelling: value
    for value, names in ((True, ('y', 'yes', 'true', 'on')), (False, ('n', 'no', 'false', 'off')))
    for name in names
    for spelling in (name, name.title(), name.upper())
}
_INTEGERS = ((r'[-+]?0[xX][0-9a-fA-F]{1,16}', 16), (r'[-+]?0[0-7]{0,22}', 8), (r'[-+]?[1-9][0-9]{0,18}', 10))
_DECIMAL = re.compile(r'[-+]?(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?')
_NOT_FINITE = re.compile(r'[-+]?(\.(inf|Inf|INF)|(?i:inf|infinity|nan))|\.(nan|NaN|NAN)')


def scalar(text: str) -> bool | int | float | str:
    """The value of an unquoted scalar, by C's rules as in rcl.

    1e-5 is a number, y is true, and 1_000 and 1:30 are text. A general YAML loader differs on each of these.
    """
    if text in _BOOLEANS:
        return _BOOLEANS[text]
    for pattern, base in _INTEGERS:
        if re.fullmatch(pattern, text) and -(2**63) <= int(text, base) < 2**63:
            return int(text, base)
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace('.', ''))
    if found := _DECIMAL.fullmatch(text):
        is_zero = not found['digits'].strip('0.')
        if is_zero or sys.float_info.min <= abs(float(text)) < math.inf:
            return float(text)
    if re.fullmatch(
        r'[-+]?0[xX](?=\.?[0-9a-fA-F])[0-9a-fA-F]{0,99}\.?[0-9a-fA-F]*([pP][-+]?[0-9]{1,2})?', text
    ):
        return float.fromhex(text)
    return text


def with_numbers(declaration: Declaration, value: object) -> object:
    """`value` with text read as numbers, where the setting takes numbers.

    `ros2 param` and launch go by YAML 1.1. They send 1e-6 and inf as text, and [0, 0.5, 0] as one text.
    """
    if isinstance(declaration.default, float):
        return _number(value)
    if isinstance(declaration.default, tuple):
        if isinstance(value, str) and ',' in value:
            value = value.strip().removeprefix('[').removesuffix(']').split(',')
        if isinstance(value, list):
            return [_number(item) for item in value]
    return value


def chosen_gains(given: Mapping[str, object]) -> list[str]:
    """The imu_tools gains that the user wrote. Only `ros2 param dump` writes all, with 0 for those unset."""
    gains = [name for name in given if name in UNUSED_GAINS]
    return [name for name in gains if given[name] or len(gains) < len(UNUSED_GAINS)]


def _number(value: object) -> object:
    if not isinstance(value, str):
        return value
    read = scalar(value.strip())
    return value if isinstance(read, bool) else read
