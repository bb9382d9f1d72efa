"""What set-up needs from the machine, and how to get what is missing."""

import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

WHEEL_PYTHONS = ((3, 10), (3, 13))  # The oldest and newest CPython that the ROS 2 wheels are built for.


class SetupError(RuntimeError):
    """Set-up cannot go on. The message says why, and what to do."""


def require_wheel_platform() -> None:
    """Raise SetupError unless the ROS 2 wheels exist for this machine and this Python."""
    if (platform.system(), platform.machine()) != ('Linux', 'x86_64'):
        raise SetupError(
            f'the ROS 2 wheels exist only for Linux on x86_64, and this is {platform.system()} on '
            f'{platform.machine()}. Install ROS 2 (https://docs.ros.org), source its setup.bash, and run '
            'this again. To work on recordings without ROS: pip install .'
        )
    oldest, newest = WHEEL_PYTHONS
    if platform.python_implementation() != 'CPython' or not oldest <= sys.version_info[:2] <= newest:
        raise SetupError(
            f'the ROS 2 wheels need CPython 3.{oldest[1]} to 3.{newest[1]}, and this is '
            f'{platform.python_implementation()} {platform.python_version()}. Run scripts/setup once with '
            f'one of those (python3.{newest[1]} scripts/setup), or source a ROS 2 install.'
        )


def require_build_tools() -> None:
    """Raise SetupError, naming all that is missing, unless a message package can be compiled here."""
    missing = [
        f'a {language} compiler ({command})'
        for language, variable, default in (('C', 'CC', 'cc'), ('C++', 'CXX', 'c++'))
        if not shutil.which(command := (os.environ.get(variable, '').split() or [default])[0])
    ]
    if not Path(sysconfig.get_path('include'), 'Python.h').exists():
        missing.append('the Python headers (Python.h)')
    if missing:
        raise SetupError(
            f'the ROS 2 wheels lack tf2_msgs, and building it needs {" and ".join(missing)}. '
            'On Debian or Ubuntu: sudo apt install build-essential python3-dev. '
            'On Fedora: sudo dnf install gcc-c++ python3-devel. Then run this again.'
        )
