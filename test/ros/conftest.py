import importlib.util

import pytest

from drive_bag import write_drive
from support import unavailable

pytest.register_assert_rewrite('scenarios')


@pytest.fixture(scope='session')
def drive(tmp_path_factory):
    if not importlib.util.find_spec('rosbags'):
        unavailable('pip install rosbags')
    return write_drive(tmp_path_factory.mktemp('bag'))
