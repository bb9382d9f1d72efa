"""`run` says when the sourced ROS cannot play the bag that it writes."""

import pytest

from recordings import made
from support.commands import command


@pytest.mark.parametrize(
    ('distro', 'package', 'output', 'remedy'),
    [
        ('humble', 'rosbag2', 'out', 'ros-humble-rosbag2-storage-mcap, or add --format db3'),
        ('humble', 'rosbag2', 'out.mcap', 'ros-humble-rosbag2-storage-mcap, or end the name in .db3'),
        ('humble', 'rosbag2', 'out.db3', ''),
        ('humble', 'rosbag2_storage_mcap', 'out', ''),
        ('jazzy', 'rosbag2', 'out', ''),
    ],
)
def test_only_a_humble_without_the_plugin_draws_the_note(
    tmp_path, monkeypatch, distro, package, output, remedy
):
    index = tmp_path / 'share/ament_index/resource_index/packages'
    index.mkdir(parents=True)
    (index / package).touch()
    monkeypatch.setenv('ROS_DISTRO', distro)
    monkeypatch.setenv('AMENT_PREFIX_PATH', str(tmp_path))
    done = command('run', made.write_csv(tmp_path / 'in.csv', made.motion(20)), '-o', tmp_path / output)
    assert done.code == 0
    assert done.err.partition('sudo apt install ')[2].partition('\n')[0] == remedy
