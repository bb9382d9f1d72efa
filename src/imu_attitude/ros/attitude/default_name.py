"""The node's default name. A parameter file applies by node name, and imu_tools users have such files."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

NAME = 'attitude_node'
_IMU_TOOLS_NAMES = (
    'imu_filter_madgwick',
    'imu_filter',
    'ComplementaryFilterROS',
    'complementary_filter_gain_node',
)


def default_name(arguments: Sequence[str]) -> str:
    """Our own name, unless the parameter files have a section for an imu_tools node and none for us."""
    text = ''
    for flag, path in itertools.pairwise(arguments):
        if flag == '--params-file' and Path(path).is_file():
            text += Path(path).read_text(errors='replace') + '\n'
    for name in (NAME, *_IMU_TOOLS_NAMES):
        if re.search(rf'^[ \'"]*([\w/*]*/)?{name}[\'"]?:\s+(#.*\s+)*ros__parameters:', text, re.MULTILINE):
            return name
    return NAME
