"""After `colcon build`, a command needs only the libraries that its input and output use."""

import subprocess
import sys

import numpy as np
import pytest

from recordings import made
from support import TIMEOUT
from support.commands import command

DATA = made.motion(20)
NOT_FROM_ROSDEP = ('lz4', 'orjson', 'rosbags', 'zstandard')


def without(libraries, *arguments):
    hide = f'import sys; sys.modules.update(dict.fromkeys({libraries}))'
    code = f'{hide}; from imu_attitude.cli.main import main; sys.exit(main())'
    line = [sys.executable, '-c', code, *arguments]
    return subprocess.run(line, capture_output=True, text=True, timeout=TIMEOUT)


@pytest.fixture
def bag(tmp_path):
    return made.write_bag(tmp_path / 'bag', 'db3', made.imu_messages(DATA))


def test_a_table_gives_the_same_numbers_with_what_rosdep_installs(tmp_path):
    table, usual = made.write_csv(tmp_path / 'in.csv', DATA), tmp_path / 'usual.csv'
    assert command('run', table, '-o', usual).code == 0
    rows = without(NOT_FROM_ROSDEP, 'run', table, '-o', '-').stdout.splitlines()
    plain, expected = (np.loadtxt(source, delimiter=',', skiprows=1) for source in (rows, usual))
    assert len(plain) == 20
    np.testing.assert_array_equal(plain, expected)


def test_a_bag_names_its_library_and_the_remedy(bag):
    done = without(NOT_FROM_ROSDEP, 'run', bag, '-o', '-')
    assert done.returncode == 2
    assert done.stderr.endswith(
        'this needs rosbags, which is missing or too old. Run: imu-attitude install\n'
    )


def test_a_bag_that_is_not_compressed_needs_no_decompressor(bag):
    done = without(('lz4', 'zstandard'), 'run', bag, '-o', '-')
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 21)
