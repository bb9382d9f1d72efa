"""Keeps a checkout's virtual environment up to date, for scripts/demo and scripts/test.

Each stage leaves a stamp of its inputs when it has finished, so one that was cut off runs again.
"""

import argparse
import contextlib
import hashlib
import importlib.metadata
import importlib.util
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from . import WHEELS_MARK
from .prerequisites import SetupError, require_build_tools, require_wheel_platform
from .steps import exclusive, run_step

_WHEELS = {'jazzy': ('.venv', 'ros'), 'kilted': ('.venv-kilted', 'ros-kilted')}  # The folder and the extra.
_INSTALLED_FILES = ('setup.py', 'setup.cfg', 'package.xml', 'launch/*.py', 'config/*', 'resource/*/*')
_CONSTANT_MODULES = ('sizes.py', '*states.py')  # setup.py builds their numbers into the compiled modules.
_BUILD_TOOLS = ('Cython>=3.0,<4', 'setuptools>=70.1,<80')  # Builds wheels by itself; colcon refuses 80.
_ENSURE_ROS = """
from imu_attitude.bootstrap import SetupError, ensure_ros
try:
    ensure_ros()
except SetupError as error:
    raise SystemExit(f'error: {error}')
except KeyboardInterrupt:
    raise SystemExit(130)
"""


def main(root: Path) -> int:
    """Set up the checkout at `root`, and print the path of its environment."""
    parser = argparse.ArgumentParser(description="Set up this checkout, and print its environment's path.")
    parser.add_argument('--dev', action='store_true', help='add the tools for tests, lint and benchmarks')
    extras = ['test', 'lint', 'benchmarks'] if parser.parse_args().dev else []
    os.environ.pop(WHEELS_MARK, None)
    try:
        with exclusive(root / '.setup.lock'):
            venv = _install(root, extras)
            _compile(root, venv)
            if status := subprocess.run([venv / 'bin/python', '-c', _ENSURE_ROS], check=False).returncode:
                return status
    except SetupError as error:
        print(f'error: {error}', file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print('\nSet-up interrupted. The next run takes it up again.', file=sys.stderr)
        return 130
    print(venv)
    return 0


def _install(root: Path, extras: list[str]) -> Path:
    sourced = os.environ.get('ROS_DISTRO')
    if sourced:
        venv = root / f'.venv-sourced-{sourced}'
        if importlib.util.find_spec('rclpy') is None:
            raise SetupError(
                f'ROS_DISTRO is {sourced}, but {sys.executable} cannot find rclpy. Source a ROS 2 '
                'setup.bash with its own Python first on PATH, or unset ROS_DISTRO to use the wheels.'
            )
    else:
        distro = os.environ.get('IMU_ATTITUDE_WHEELS', 'jazzy')
        if distro not in _WHEELS:
            raise SetupError(f'IMU_ATTITUDE_WHEELS must be {" or ".join(_WHEELS)}, not {distro!r}')
        folder, extra = _WHEELS[distro]
        venv, extras = root / folder, [extra, *extras]
    _create(venv, bool(sourced))

    files = [path for pattern in _INSTALLED_FILES for path in root.glob(pattern)]
    inputs = _fingerprint(files)
    stamps = [venv / f'.installed-{part}' for part in ('package', *extras)]
    if not all(_holds(stamp, inputs) for stamp in stamps):
        pip = [f'{venv}/bin/python', '-m', 'pip', 'install', '--disable-pip-version-check']
        target = f'.[{",".join(extras)}]' if extras else '.'
        with _changing(venv):
            run_step('Installing the build tools', [*pip, *_BUILD_TOOLS])
            run_step(
                f'Installing {"" if sourced else "ROS 2 and "}the Python packages',
                [*pip, '--no-build-isolation', '--editable', target, *(_system_numpy() if sourced else [])],
                cwd=root,
                env=dict(os.environ, IMU_ATTITUDE_COMPILE='0'),  # _compile does it, and only when needed.
            )
        for stamp in stamps:
            stamp.write_text(inputs)
    return venv


def _create(venv: Path, sourced: bool) -> None:
    """Make `venv` anew unless it is whole, was made at this path and still has its Python."""
    if _holds(venv / '.whole', str(venv)) and (venv / 'bin/python').exists():
        return
    if not sourced:
        require_wheel_platform()
        require_build_tools()
    if importlib.util.find_spec('ensurepip') is None:
        raise SetupError('this Python cannot make a virtual environment: sudo apt install python3-venv')
    options = ['--system-site-packages'] if sourced else []
    run_step(f'Creating {venv.name}', [sys.executable, '-m', 'venv', '--clear', *options, venv])
    (venv / 'COLCON_IGNORE').touch()
    (venv / '.whole').write_text(str(venv))


@contextlib.contextmanager
def _changing(venv: Path) -> Iterator[None]:
    """A pip that is cut off can leave half a package that it takes for whole. The next run starts afresh."""
    whole, changing = venv / '.whole', venv / '.changing'
    whole.rename(changing)
    try:
        yield
    except SetupError:  # pip gave up in good order, as it does without a network.
        changing.rename(whole)
        raise
    changing.rename(whole)


def _system_numpy() -> list[str]:
    """A pin to the numpy that the sourced ROS was compiled against."""
    try:
        return [f'numpy=={importlib.metadata.version("numpy")}']
    except importlib.metadata.PackageNotFoundError:
        return []


def _compile(root: Path, venv: Path) -> None:
    """Rebuild the compiled modules if their source changed: a stale one would hide it."""
    for module in (root / 'src').rglob('*.so'):
        if not module.with_name(module.name.split('.')[0] + '.pxd').exists():
            module.unlink()
    declarations = list((root / 'src').rglob('*.pxd'))
    sources = [root / 'setup.py', *declarations, *(path.with_suffix('.py') for path in declarations)]
    sources += [path for pattern in _CONSTANT_MODULES for path in (root / 'src').rglob(pattern)]

    def state() -> str:
        return _fingerprint([*sources, *(root / 'src').rglob('*.so')])

    stamp = venv / '.compiled'
    if declarations and not _holds(stamp, state()):
        command = [f'{venv}/bin/python', 'setup.py', '--quiet', 'build_ext', '--inplace']
        unfinished = root / 'build' / '.unfinished'  # A linker that is killed leaves a new, partial file.
        command += ['--force'] if unfinished.exists() else []
        unfinished.parent.mkdir(exist_ok=True)
        unfinished.touch()
        output = run_step('Compiling the filters (a minute or so)', command, cwd=root)
        unfinished.unlink()
        if 'was not compiled' in output:
            print(output, end='', file=sys.stderr)
        else:
            stamp.write_text(state())


def _fingerprint(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(bytes(path) + path.read_bytes())
    return digest.hexdigest()


def _holds(stamp: Path, text: str) -> bool:
    return stamp.exists() and stamp.read_text() == text
