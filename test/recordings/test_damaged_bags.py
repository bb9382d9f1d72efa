"""A damaged bag gives right values with a warning, or an error: never wrong values or another exception."""

import collections
import shutil
import sqlite3
import struct

import mcap.writer
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.recordings import RecordingError
from recordings import made
from recordings.made import Message, assert_same, imu_messages, read, write_bag

COUNT = 600
DATA = made.motion(COUNT)
KINDS = ('db3', 'mcap', 'mcap zstd', 'bag', 'bag LZ4', 'bag BZ2')


class Files(collections.UserDict):
    __repr__ = object.__repr__  # Hypothesis prints a test's arguments.


@pytest.fixture(scope='module')
def whole(tmp_path_factory):
    """The bytes of each kind of file."""
    folder = tmp_path_factory.mktemp('whole')
    images = [Message('/camera', 'sensor_msgs/msg/Image', int(t), b'\x0d' * 9000) for t in DATA.stamps[::100]]
    files = {}
    for kind in KINDS:
        container, _, compression = kind.partition(' ')
        if compression != 'zstd':
            path = write_bag(folder / kind, container, imu_messages(DATA) + images, compression)
            files[kind] = made.storage_file(path).read_bytes()
    with (folder / 'zstd.mcap').open('wb') as file:
        writer = mcap.writer.Writer(file, chunk_size=10_000)
        writer.start('ros2')
        channel = writer.register_channel('/imu', 'cdr', writer.register_schema(made.IMU, 'ros2msg', b''))
        for message in imu_messages(DATA):
            writer.add_message(channel, message.time, made.serialize(made.store(), message), message.time)
        writer.finish()
    return Files(files | {'mcap zstd': (folder / 'zstd.mcap').read_bytes()})


def read_bytes(folder, data):
    (folder / 'damaged.bag').write_bytes(data)
    return read(folder / 'damaged.bag')


def assert_true_samples(found):
    rows = np.searchsorted(DATA.stamps, found.stamps)
    assert np.all(np.diff(rows) > 0)
    assert_same(found, DATA, rows)


@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('zero_filled', [False, True])
def test_a_cut_off_bag_gives_its_beginning(tmp_path, whole, kind, zero_filled):
    cut = len(whole[kind]) * 6 // 10
    found = read_bytes(tmp_path, whole[kind][:cut] + bytes(len(whole[kind]) - cut if zero_filled else 0))
    assert len(found.stamps) > 0.4 * COUNT
    assert_same(found, DATA, slice(len(found.stamps)))
    assert 'cut off' in found.notes


@settings(max_examples=120)
@given(kind=st.sampled_from(KINDS), share=st.integers(0, 9999))
def test_a_cut_anywhere(tmp_path_factory, whole, kind, share):
    try:
        found = read_bytes(tmp_path_factory.getbasetemp(), whole[kind][: len(whole[kind]) * share // 10_000])
    except RecordingError:
        assert share < 2000
    else:
        assert_true_samples(found)
        assert 'cut off' in found.notes or len(found.stamps) == COUNT


@settings(max_examples=150)
@given(kind=st.sampled_from(KINDS), share=st.integers(0, 9999), junk=st.binary(min_size=1, max_size=40))
def test_junk_anywhere_never_crashes_or_loses_samples_unsaid(tmp_path_factory, whole, kind, share, junk):
    start = len(whole[kind]) * share // 10_000
    try:
        found = read_bytes(
            tmp_path_factory.getbasetemp(), whole[kind][:start] + junk + whole[kind][start + len(junk) :]
        )
    except RecordingError:
        return
    assert len(found.stamps) == COUNT or found.notes
    if kind == 'mcap zstd':  # Only this one has checksums.
        assert_true_samples(found)


def test_a_ros1_bag_whose_recorder_died_within_a_chunk(tmp_path, whole):
    data = bytearray(whole['bag'])
    start = data.index(b'index_pos=') + 10
    data[start : start + 8] = bytes(8)
    size = data.rindex(b'size=', 0, len(data) // 2) + 5
    length = struct.unpack_from('<I', data, size)[0]
    data[size : size + 8] = bytes(8)  # Its size and its length, which are written when it is closed.
    found = read_bytes(tmp_path, data[: size + 8 + length])
    assert len(found.stamps) > len(read_bytes(tmp_path, data[:size]).stamps) > 0
    assert_same(found, DATA, slice(len(found.stamps)))


def test_a_database_too_large_for_one_level_of_pages(tmp_path):
    """SQLite itself finds no row of this one once it is cut."""
    file = made.storage_file(write_bag(tmp_path / 'x', 'db3', imu_messages(DATA)))
    with sqlite3.connect(file) as database:
        for _ in range(4):
            database.execute('INSERT INTO messages SELECT NULL, topic_id, timestamp + 1, data FROM messages')
    database.close()
    assert len(read_bytes(tmp_path, file.read_bytes()[:1_000_000]).stamps) > 2000


def test_messages_that_are_only_in_the_write_ahead_log(tmp_path):
    file = made.storage_file(write_bag(tmp_path / 'x', 'db3', imu_messages(DATA)[:100]))
    database = sqlite3.connect(file)
    database.execute('PRAGMA journal_mode = WAL')
    rows = [(message.time, made.serialize(made.store(), message)) for message in imu_messages(DATA)[100:]]
    database.executemany('INSERT INTO messages VALUES (NULL, 1, ?, ?)', rows)
    database.commit()
    killed = shutil.copytree(file.parent, tmp_path / 'killed')
    database.close()
    before = {file: file.read_bytes() for file in killed.iterdir()}
    assert_same(read(killed), DATA)
    assert {file: file.read_bytes() for file in killed.iterdir()} == before


def test_a_compressed_file_that_was_cut_off(tmp_path):
    data = made.motion(3000)
    packed = made.storage_file(write_bag(tmp_path / 'x', 'mcap', imu_messages(data), 'FILE')).read_bytes()
    found = read_bytes(tmp_path, packed[: len(packed) // 2])
    assert_same(found, data, slice(len(found.stamps)))
    assert len(found.stamps) > 1000
    assert 'cut off' in found.notes


@pytest.mark.parametrize('container', ['db3', 'mcap', 'bag'])
def test_messages_of_the_wrong_size_are_counted(tmp_path, container):
    messages = imu_messages(DATA)[:10]
    good = made.serialize(made.store(container == 'bag'), messages[0], container == 'bag')
    for row, data in ((0, good[:-8]), (4, b''), (5, good + bytes(16))):
        messages[row].values = data
    found = read(write_bag(tmp_path / 'x', container, messages))
    assert_same(found, DATA, [1, 2, 3, 6, 7, 8, 9])
    assert '3 messages on /imu/data_raw' in found.notes


@pytest.mark.parametrize(
    ('name', 'content', 'cause'),
    [
        ('x.mcap', b'', 'is empty'),
        ('x.db3', b'not a bag', 'does not start as a bag does'),
        ('x.bag', b'#ROSBAG V1.2\n', 'rosbag fix'),
        ('x.xlsx', b'PK\3\4....', 'save it as CSV'),
        ('x.bin', bytes(range(256)), 'is not a bag'),
    ],
)
def test_other_files_are_refused_with_the_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(RecordingError, match=cause):
        read(tmp_path / name)
