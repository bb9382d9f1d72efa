"""The command line's libraries that rosdep lacks, kept where no other program sees them.

pip may not write to the system's Python (PEP 668), and what it puts in ~/.local hides apt's packages from
all of ROS. So they go in a folder that only `imu-attitude` puts on its path.
"""

import importlib.util
import os
import sys
import sysconfig
import tempfile
from pathlib import Path

from .prerequisites import SetupError
from .steps import exclusive, run_step

# The modules of setup.py's install_requires, less numpy, without which nothing starts.
MODULES = ('lz4', 'matplotlib', 'orjson', 'rich', 'rosbags', 'tqdm', 'yaml', 'zstandard')


def folder() -> Path | None:
    """One for each user and kind of Python. None in a virtual environment, which can hold them itself."""
    if sys.prefix != sys.base_prefix:
        return None
    # Unlike pathlib, os.path does not raise for a user with no home, or a home that cannot be read.
    data = os.environ.get('XDG_DATA_HOME') or os.path.expanduser('~/.local/share')  # noqa: PTH111
    return Path(data, 'imu_attitude', f'{sys.implementation.cache_tag}-{sysconfig.get_platform()}')


def add_to_path() -> None:
    """They go first, as each is there because the system's is missing or too old."""
    if (place := folder()) and os.path.isdir(place):  # noqa: PTH112
        sys.path.insert(0, str(place))


def install() -> Path:
    """Install what this Python lacks, for the numpy that it has, and return where. Raises SetupError."""
    if importlib.util.find_spec('pip') is None:
        raise SetupError(f'{sys.executable} has no pip. On Ubuntu or Debian: sudo apt install python3-pip')
    # --no-user, since a pip.conf may send everything to ~/.local.
    pip = ['-m', 'pip', 'install', '--disable-pip-version-check', '--no-user', *_requirements()]
    title = 'Installing the libraries'
    place = folder()
    if place is None:
        run_step(title, [sys.executable, *pip])
        return Path(sys.prefix)
    place.parent.mkdir(parents=True, exist_ok=True)
    with exclusive(place.with_name('.lock')), tempfile.TemporaryDirectory(dir=place.parent) as draft:
        # From within this, the system's pip may write, and counts the system's packages as installed.
        venv = [sys.executable, '-m', 'venv', '--system-site-packages', '--without-pip', draft]
        run_step('Preparing', venv)
        run_step(title, [Path(draft, 'bin/python'), *pip])
        if place.exists():
            place.rename(Path(draft, 'earlier'))
        next(Path(draft).glob('lib/*/site-packages')).rename(place)
    return place


def _requirements() -> list[str]:
    """setup.py's, with numpy held to the one that ROS was compiled against."""
    from importlib import metadata

    needed = [text for text in metadata.requires('imu_attitude') or [] if 'extra ==' not in text]
    return [*needed, f'numpy=={metadata.version("numpy")}']
