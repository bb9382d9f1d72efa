"""The MCAP container (https://mcap.dev/spec), by its summary or, if that is missing, from front to back."""

import functools
import struct
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path

from imu_attitude.recordings.bags import compression
from imu_attitude.recordings.bags.storage import (
    ALL_CHANNELS,
    LOOSE_CHUNK,
    Channel,
    Chunk,
    Loaded,
    Message,
    Storage,
    read_at,
    text,
    type_name,
)

_MAGIC = b'\x89MCAP0\r\n'
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _CHUNK_INDEX, _STATISTICS, _DATA_END = 2, 3, 4, 5, 6, 8, 11, 15
_RECORD = struct.Struct('<BQ')  # Kind, length.
_MESSAGE_START = struct.Struct('<BQH4xQ8x')  # Kind, length, channel, log time.
_CHUNK_START = struct.Struct('<25xQI')  # Size and checksum of the records.
_FILE_END = struct.Struct('<B8xQ8xI8s')  # Kind, start and checksum of the summary, magic.
_CHECKED_FOOTER = 25  # The bytes of the footer that the summary's checksum covers.
_LATEST = 2**63  # ns. A later log time is damage.


def read_mcap(path: Path) -> Storage:
    try:
        return _by_summary(path) or _by_scan(path)
    except struct.error:
        return _by_scan(path)


class _Declarations:
    """Turns schema and channel records into a storage's channels."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self._schemas: dict[int, tuple[str, str]] = {}

    def read(self, kind: int, body: bytes) -> None:
        if kind == _SCHEMA:
            name, _, definition = _strings(body, 2, 3)
            self._schemas[struct.unpack_from('<H', body)[0]] = (type_name(text(name)), text(definition))
        elif kind == _CHANNEL:
            number, schema = struct.unpack_from('<HH', body)
            topic, encoding = _strings(body, 4, 2)
            type_, schema_text = self._schemas.get(schema, ('', ''))
            self._storage.channels[number] = Channel(text(topic), type_, text(encoding), schema_text)


def _by_summary(path: Path) -> Storage | None:
    footer = max(path.stat().st_size - _FILE_END.size, 0)
    kind, start, checksum, magic = _FILE_END.unpack(read_at(path, footer, _FILE_END.size))
    if kind != _FOOTER or magic != _MAGIC or not 0 < start < footer:
        return None
    summary = read_at(path, start, footer + _CHECKED_FOOTER - start)
    if checksum and zlib.crc32(summary) != checksum:
        return None
    storage = Storage(path)
    declarations = _Declarations(storage)
    for kind, body in _records(summary):
        declarations.read(kind, body)
        if kind == _CHUNK_INDEX:
            first, _, offset, length = struct.unpack_from('<4Q', body)
            numbers = _by_channel(body, 32) or storage.channels
            storage.chunks.append(Chunk(first, numbers, functools.partial(_load_chunk, path, offset, length)))
        elif kind == _STATISTICS:
            storage.counts.update(_by_channel(body, 42))
    declared = all(storage.channels.get(number, Channel('', '', '')).type for number in storage.counts)
    return storage if storage.chunks and storage.counts and declared else None


def _by_scan(path: Path) -> Storage:
    storage = Storage(path, whole=False)
    declarations = _Declarations(storage)
    damaged = False
    for kind, offset, length in _stretches(path):
        if kind in (_DATA_END, _FOOTER):
            storage.whole = not damaged
            break
        data = read_at(path, offset, length)
        records, intact = _unpack(data) if kind == _CHUNK else (data, True)
        damaged |= not intact
        try:
            for inner_kind, body in _records(records):
                declarations.read(inner_kind, body)
        except struct.error:
            damaged = True
        load = functools.partial(_load_chunk if kind == _CHUNK else _load_loose, path, offset, length)
        storage.add_scanned(_messages(records, ALL_CHANNELS).messages, load)
    return storage


def _stretches(path: Path) -> Iterator[tuple[int, int, int]]:
    """Kind, offset and length of each chunk, and of the runs of other records between them."""
    size = path.stat().st_size
    start = offset = len(_MAGIC)
    with path.open('rb') as file:
        while offset + _RECORD.size <= size:
            file.seek(offset)
            kind, length = _RECORD.unpack(file.read(_RECORD.size))
            if kind == 0:  # Space that was allotted and never written.
                offset += _MESSAGE_START.size
                break
            end = min(offset + _RECORD.size + length, size)
            if kind in (_CHUNK, _DATA_END, _FOOTER):
                yield _MESSAGE, start, offset - start
                yield kind, offset, end - offset
                start = end
            elif offset - start > LOOSE_CHUNK:
                yield _MESSAGE, start, offset - start
                start = offset
            offset = end
    yield _MESSAGE, start, offset - start


def _load_loose(path: Path, offset: int, length: int, wanted: Collection[int]) -> Loaded:
    return _messages(read_at(path, offset, length), wanted)


def _load_chunk(path: Path, offset: int, length: int, wanted: Collection[int]) -> Loaded:
    records, intact = _unpack(read_at(path, offset, length))
    return _messages(records, wanted) if intact else Loaded([], intact=False)


def _unpack(chunk: bytes) -> tuple[bytes, bool]:
    """The records in a chunk, and whether they can be trusted. The start of one that was cut off can."""
    try:
        size, checksum = _CHUNK_START.unpack_from(chunk)
        (method,) = _strings(chunk, _CHUNK_START.size, 1)
        start = _CHUNK_START.size + 4 + len(method)
        (length,) = struct.unpack_from('<Q', chunk, start)
    except struct.error:
        return b'', False
    if chunk[0] != _CHUNK or not (method == b'' or method.isalnum()):
        return b'', False
    packed = chunk[start + 8 : start + 8 + length]
    records = compression.decompress(text(method), packed)
    if len(packed) < length or (len(records) == size and checksum in (0, zlib.crc32(records))):
        return records, True
    return b'', False


def _messages(records: bytes, wanted: Collection[int]) -> Loaded:
    messages: list[Message] = []
    unpack, header, size = _MESSAGE_START.unpack_from, _MESSAGE_START.size, len(records)
    offset = 0
    while offset + header <= size:
        kind, length, number, time = unpack(records, offset)
        end = offset + 9 + length
        if kind == 0 or (kind == _MESSAGE and (time >= _LATEST or end < offset + header)):
            return Loaded(messages[:-1], intact=False)  # The damage may have begun in the message before.
        if kind == _MESSAGE and number in wanted and end <= size:
            messages.append((time, number, records[offset + header : end]))
        offset = end
    return Loaded(messages)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Kind and body of each whole record but the messages."""
    offset = 0
    while offset + _RECORD.size <= len(data):
        kind, length = _RECORD.unpack_from(data, offset)
        offset += _RECORD.size + length
        if kind == 0 or offset > len(data):
            return
        if kind != _MESSAGE:
            yield kind, data[offset - length : offset]


def _strings(body: bytes, offset: int, count: int) -> list[bytes]:
    strings = []
    for _ in range(count):
        (length,) = struct.unpack_from('<I', body, offset)
        strings.append(struct.unpack_from(f'{length}s', body, offset + 4)[0])
        offset += 4 + length
    return strings


def _by_channel(body: bytes, offset: int) -> dict[int, int]:
    return dict(struct.iter_unpack('<HQ', _strings(body, offset, 1)[0]))
