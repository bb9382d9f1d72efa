"""`imu-attitude install` with the real pip and local wheels, on a Python that is no virtual environment."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from imu_attitude import bootstrap
from support import TIMEOUT, unavailable

SYSTEM_PYTHON = Path(sys.base_prefix, 'bin', f'python3.{sys.version_info.minor}')


def metadata(name, version, *requirements):
    lines = ['Metadata-Version: 2.1', f'Name: {name}', f'Version: {version}']
    return '\n'.join([*lines, *(f'Requires-Dist: {text}' for text in requirements), ''])


@pytest.fixture
def system(tmp_path):
    """`system(code)` runs on a Python that has numpy 1.21, and this package as one that needs `reader`."""
    for name, *rest in [('numpy', '1.21'), ('imu_attitude', '1', 'reader', 'absent; extra == "test"')]:
        (tmp_path / f'{name}.dist-info').mkdir()
        (tmp_path / f'{name}.dist-info/METADATA').write_text(metadata(name, *rest))
    (tmp_path / 'bootstrap').symlink_to(Path(bootstrap.__file__).parent)
    environment = {
        'PATH': os.environ['PATH'],
        'HOME': str(tmp_path),
        'PYTHONPATH': str(tmp_path),
        'PIP_CONFIG_FILE': os.devnull,
        'PIP_USER': '1',
        'PIP_NO_INDEX': '1',
        'PIP_FIND_LINKS': str(tmp_path),
    }

    def run(code):
        command = [SYSTEM_PYTHON, '-c', f'from bootstrap import libraries; {code}']
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=TIMEOUT)

    if run('import pip').returncode:
        unavailable(f'{SYSTEM_PYTHON} has no pip')
    return run


def offer(folder, name, version, *requirements):
    with zipfile.ZipFile(folder / f'{name}-{version}-py3-none-any.whl', 'w') as wheel:
        wheel.writestr(f'{name}.py', f'VERSION = {version}')
        about = f'{name}-{version}.dist-info'
        wheel.writestr(f'{about}/METADATA', metadata(name, version, *requirements))
        wheel.writestr(f'{about}/WHEEL', 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\n')
        wheel.writestr(f'{about}/RECORD', '')


def test_the_libraries_fit_the_numpy_that_is_there_and_only_we_see_them(system, tmp_path):
    offer(tmp_path, 'numpy', 2)
    offer(tmp_path, 'reader', 1, 'numpy')
    offer(tmp_path, 'reader', 2, 'numpy>=2')
    done = system('print(libraries.install())')
    assert done.returncode == 0, done.stderr
    folder = Path(done.stdout.strip())
    assert folder.parent == tmp_path / '.local/share/imu_attitude'
    assert [path.name for path in folder.glob('*.py')] == ['reader.py']
    assert "No module named 'reader'" in system('import reader').stderr

    (tmp_path / 'reader-1-py3-none-any.whl').unlink()
    assert 'Installing the libraries failed' in system('libraries.install()').stderr
    assert system('libraries.add_to_path(); import reader; print(reader.VERSION)').stdout == '1\n'
