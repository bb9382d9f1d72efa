"""A ROS 2 bag with what the node would have published."""

import contextlib
import dataclasses
import errno
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Final

import numpy as np
from rosbags.interfaces import Connection
from rosbags.rosbag2 import StoragePlugin, Writer

from imu_attitude.aids import ACCEL
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings.bags.definitions import standard_types
from imu_attitude.recordings.messages import Series
from imu_attitude.recordings.recording import Recording
from imu_attitude.recordings.writers.estimates import Estimates
from imu_attitude.recordings.writers.published import TOPIC_TYPES, Published

_STORAGE = {'mcap': StoragePlugin.MCAP, 'db3': StoragePlugin.SQLITE3}
_METADATA_VERSION: Final = 8  # The newest whose QoS field has the form that Humble reads.
_MCAP_PLUGIN = 'share/ament_index/resource_index/packages/rosbag2_storage_mcap'
_URI_MARKS = re.compile('[?#%]')


def write_bag(
    path: Path,
    storage: str,
    folder: bool,
    stream: Iterable[Estimates],
    recording: Recording,
    pipeline: Pipeline,
) -> None:
    """Create `path`, in a scratch folder of its own: a bag's folder, or only its storage file."""
    if storage == 'mcap' and _ros_lacks_mcap():
        remedy = 'add --format db3' if folder else 'end the name in .db3'
        message = (
            'the output is MCAP, which `ros2 bag` cannot play on this Humble: '
            f'sudo apt install ros-humble-rosbag2-storage-mcap, or {remedy}'
        )
        recording.notes.add('mcap_on_humble', 'note', message)
    name = _URI_MARKS.sub('_', path.name if folder else path.stem)
    # rosbags hands SQLite its path as a URI without quoting it, so that path must be free of ? # and %.
    reach = _plain_path_to if storage == 'db3' else contextlib.nullcontext
    try:
        with (
            reach(path.parent) as parent,
            Writer(parent / name, version=_METADATA_VERSION, storage_plugin=_STORAGE[storage]) as writer,
        ):
            _write_messages(writer, stream, Published(recording, pipeline))
    except sqlite3.Error as error:
        raise OSError(errno.EIO, str(error), str(path)) from None
    written = path.parent / name
    (written if folder else next(written.glob(f'*.{storage}'))).rename(path)


def _ros_lacks_mcap() -> bool:
    """Whether the sourced ROS is Humble without the plugin, which later distributions install by default."""
    prefixes = os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep)
    has_plugin = any(Path(prefix, _MCAP_PLUGIN).exists() for prefix in prefixes)
    return os.environ.get('ROS_DISTRO') == 'humble' and not has_plugin


def _write_messages(writer: Writer, stream: Iterable[Estimates], published: Published) -> None:
    connections: dict[str, Connection] = {}
    types = standard_types()
    for estimates in _with_accel_covariances(stream):
        for topic, time, data in published.messages(estimates):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, TOPIC_TYPES[topic], typestore=types)
            writer.write(connections[topic], time, data)


def _with_accel_covariances(stream: Iterable[Estimates]) -> Iterator[Estimates]:
    """Where accelerations come apart, give each sample the latest one's covariance in place of its own."""
    name, latest = 'linear_acceleration_covariance', None
    for estimates in stream:
        segment = estimates.segment
        if ACCEL in segment.aids or latest is not None:
            readings = segment.aids.get(ACCEL, Series.empty(ACCEL.kind, ''))
            known = np.vstack([np.zeros(9) if latest is None else latest, readings.values[name]])
            latest, places = known[-1], np.searchsorted(readings.order, segment.imu.order, side='right')
            imu = dataclasses.replace(segment.imu, values={**segment.imu.values, name: known[places]})
            segment = dataclasses.replace(segment, imu=imu)
        yield estimates._replace(segment=segment)


@contextlib.contextmanager
def _plain_path_to(folder: Path) -> Iterator[Path]:
    """The folder, or a temporary link to it. The data never goes to TMPDIR, which may have no room for it."""
    if not _URI_MARKS.search(str(folder)):
        yield folder
        return
    place = '/tmp' if _URI_MARKS.search(tempfile.gettempdir()) else None
    with tempfile.TemporaryDirectory(prefix='imu-attitude-', dir=place) as scratch:
        link = Path(scratch, 'output')
        link.symlink_to(folder.resolve(), target_is_directory=True)
        yield link
