"""The ROS 1 bag, version 2.0, by its index or, if that is missing, from front to back."""

import functools
import operator
import struct
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from imu_attitude.recordings.bags import compression
from imu_attitude.recordings.bags.storage import (
    ALL_CHANNELS,
    LARGEST_RECORD,
    Channel,
    Chunk,
    Loaded,
    Message,
    Storage,
    read_at,
    text,
    type_name,
)
from imu_attitude.recordings.recording import RecordingError

_MAGIC = b'#ROSBAG V2.0\n'
_MESSAGE, _CHUNK, _CHUNK_INFO, _CONNECTION = b'\2', b'\5', b'\6', b'\7'
_LONGEST_HEADER = 4096  # Bytes, of the records outside chunks. Real ones have under 200.
_MALFORMED = (struct.error, KeyError)

_Fields = dict[bytes, bytes]
_Declare = Callable[[_Fields, bytes], None]  # Takes the header and the body of a connection record.


def read_rosbag1(path: Path) -> Storage:
    start = read_at(path, 0, _LONGEST_HEADER)
    if not start.startswith(_MAGIC):
        raise RecordingError(f'{path} is older than ROS 1 bag version 2.0: convert it with `rosbag fix`')
    try:
        header, _, _ = _record(start, len(_MAGIC))
        if header.get(b'encryptor', b'') not in (b'', b'rosbag/NoEncryptor'):
            raise RecordingError(f'{path} is encrypted: use `rosbag decrypt` first')
        return _by_index(path, header) or _by_scan(path)
    except _MALFORMED:
        return _by_scan(path)


def _by_index(path: Path, bag_header: _Fields) -> Storage | None:
    (start,) = struct.unpack('<Q', bag_header[b'index_pos'])
    if start == 0:
        return None
    storage = Storage(path)
    index = read_at(path, start, LARGEST_RECORD)
    for header, body in _records(index):
        if header[b'op'] == _CONNECTION:
            _declare(storage, header, body)
        elif header[b'op'] == _CHUNK_INFO:
            counts = dict(struct.iter_unpack('<II', body))
            seconds, nanoseconds = struct.unpack('<II', header[b'start_time'])
            load = functools.partial(_load, path, struct.unpack('<Q', header[b'chunk_pos'])[0])
            storage.counts.update(counts)
            storage.chunks.append(Chunk(seconds * 10**9 + nanoseconds, counts, load))
    complete = len(storage.chunks) == _integer(bag_header[b'chunk_count'])
    return storage if complete and storage.counts.keys() <= storage.channels.keys() else None


def _by_scan(path: Path) -> Storage:
    storage = Storage(path, whole=False)
    offset = len(_MAGIC)
    while True:
        try:
            header, start, length = _record(read_at(path, offset, _LONGEST_HEADER), 0)
            is_chunk = header[b'op'] == _CHUNK
        except _MALFORMED:
            return storage
        if is_chunk:
            messages, _ = _load(path, offset, ALL_CHANNELS, functools.partial(_declare, storage))
            storage.add_scanned(messages, functools.partial(_load, path, offset))
            if length == 0:
                return storage
        offset += start + length


def _declare(storage: Storage, header: _Fields, body: bytes) -> None:
    connection = _fields(body)
    storage.channels[_integer(header[b'conn'])] = Channel(
        text(header[b'topic']),
        type_name(text(connection[b'type'])),
        'ros1',
        text(connection.get(b'message_definition', b'')),
    )


def _load(path: Path, offset: int, wanted: Collection[int], declare: _Declare | None = None) -> Loaded:
    try:
        header, start, length = _record(read_at(path, offset, _LONGEST_HEADER), 0)
        method, size = header[b'compression'], _integer(header[b'size'])
    except _MALFORMED:
        return Loaded([], intact=False)
    # The recorder fills in the length when it closes a chunk: 0 marks the one that it was writing.
    packed = read_at(path, offset + start, length or LARGEST_RECORD)
    records = compression.decompress(text(method), packed) if method.isalnum() else b''
    if len(packed) == length and len(records) != size:
        return Loaded([], intact=False)
    return _messages(records, wanted, declare)


class _Shape(NamedTuple):
    """One struct for a message record's header, whose fields a recorder may write in any order."""

    layout: struct.Struct
    constants: Callable[[tuple[Any, ...]], object]
    expected: object
    variables: Callable[[tuple[Any, ...]], tuple[int, int, int, int]]  # Connection, s, ns, data length.


def _shape_of(header: _Fields, records: bytes, offset: int) -> _Shape:
    formats, names = ['I'], ['']
    for name, value in header.items():
        variables = {b'conn': ['conn'], b'time': ['sec', 'nsec']}.get(name, [])
        formats += [f'{5 + len(name) + len(value) - 4 * len(variables)}s', 'I' * len(variables)]
        names += ['', *variables]
    if (len(header[b'conn']), len(header[b'time'])) != (4, 8):
        raise struct.error('not a message header')
    layout = struct.Struct('<' + ''.join(formats) + 'I')
    constants = operator.itemgetter(*(place for place, name in enumerate(names) if not name))
    places = operator.itemgetter(*map(names.index, ('conn', 'sec', 'nsec')), len(names))
    return _Shape(layout, constants, constants(layout.unpack_from(records, offset)), places)


def _messages(records: bytes, wanted: Collection[int], declare: _Declare | None) -> Loaded:
    messages: list[Message] = []
    offset, size = 0, len(records)
    while offset < size:
        try:
            header, start, length = _record(records, offset)
            if start + length > size:
                break
            if header[b'op'] != _MESSAGE:
                if declare and header[b'op'] == _CONNECTION:
                    declare(header, records[start : start + length])
                offset = start + length
                continue
            layout, constants, expected, variables = _shape_of(header, records, offset)
        except _MALFORMED:
            cut_off = size - offset < _LONGEST_HEADER and records[offset : offset + 4] != bytes(4)
            # Damage may have begun in the message before.
            return Loaded(messages) if cut_off else Loaded(messages[:-1], intact=False)
        unpack, header_size, first = layout.unpack_from, layout.size, offset
        while offset + header_size <= size and constants(parts := unpack(records, offset)) == expected:
            number, seconds, nanoseconds, length = variables(parts)
            offset += header_size + length
            if number in wanted and offset <= size:
                messages.append((seconds * 10**9 + nanoseconds, number, records[offset - length : offset]))
        if offset == first:
            return Loaded(messages, intact=False)
    return Loaded(messages)


def _records(data: bytes) -> Iterator[tuple[_Fields, bytes]]:
    offset = 0
    while offset < len(data):
        header, start, length = _record(data, offset)
        offset = start + length
        yield header, struct.unpack_from(f'{length}s', data, start)[0]


def _record(data: bytes, offset: int) -> tuple[_Fields, int, int]:
    """A record's header, and the offset and length of its body."""
    (size,) = struct.unpack_from('<I', data, offset)
    (length,) = struct.unpack_from('<I', data, offset + 4 + size)
    return _fields(data[offset + 4 : offset + 4 + size]), offset + 8 + size, length


def _fields(data: bytes) -> _Fields:
    fields, offset = {}, 0
    while offset < len(data):
        (length,) = struct.unpack_from('<I', data, offset)
        name, equals, value = struct.unpack_from(f'{length}s', data, offset + 4)[0].partition(b'=')
        if not equals:
            raise struct.error('a header field has no name')
        fields[name] = value
        offset += 4 + length
    return fields


def _integer(data: bytes) -> int:
    return int(struct.unpack('<I', data)[0])
