"""The words in the RViz view. They are ASCII: RViz looks each byte up in its font."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.ros.attitude.outputs.status import Status

_COLUMNS = 56
_LINES = 3  # Of a finding's message.
_SYMBOLS = str.maketrans({'°': ' deg', 'µ': 'u', '±': '+/-', 'σ': 'sigma', '²': '^2'})


def angles(orientation: Sequence[float]) -> str:
    # Adding zero turns -0.0 into 0.0.
    degrees = [round(math.degrees(angle), 1) + 0.0 for angle in quaternion.to_roll_pitch_yaw(orientation)]
    return 'roll:{:+.1f}  pitch:{:+.1f}  yaw:{:+.1f}  deg'.format(*degrees)


def uncertainty(covariance: Sequence[float]) -> str:
    """From a covariance about the world's axes. Tilt is that of the worse of x and y."""
    return f'sigma:  tilt {_sigma(max(covariance[0], covariance[4]))},  yaw {_sigma(covariance[8])}'


def state(status: Status) -> str:
    """The worst finding's code, under which the manual lists it, and its first sentence."""
    if not status.concerns:
        return 'OK'
    worst, *others = status.concerns
    title = f'{"NO INPUT" if status.silence else worst.level.upper()}: {worst.code}'
    if others:
        title += f'  (and {len(others)} more on /diagnostics)'
    sentence = re.split(r'(?<=\.) ', worst.message)[0]
    plain = unicodedata.normalize('NFKD', sentence.translate(_SYMBOLS)).encode('ascii', 'ignore').decode()
    return '\n'.join([title, *textwrap.wrap(plain, _COLUMNS, max_lines=_LINES)])


def _sigma(variance: float) -> str:
    if not 0 < variance < UNKNOWN_VARIANCE:
        return 'unknown'
    degrees = math.degrees(math.sqrt(variance))
    return f'{max(degrees, 0.01):.{2 if degrees < 1 else 1}f} deg'
