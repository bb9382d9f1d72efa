"""Rows straight from the leaf pages of a damaged SQLite file (https://sqlite.org/fileformat2.html)."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from imu_attitude.recordings.bags.storage import read_at, text

Row = tuple[int, list[Any]]  # Its number in its table, and its columns.

_FILE_HEADER = struct.Struct('>16xH10xI')  # Page size, page count.
_TABLE_LEAF = 0x0D
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}  # Bytes, by serial type.
_CONSTANTS = {0: None, 8: 0, 9: 1}
_FIRST_SIZED_TYPE = 12  # From here on, even serial types are blobs and odd ones text.


def _geometry(path: Path) -> tuple[int, int]:
    size, count = _FILE_HEADER.unpack(read_at(path, 0, _FILE_HEADER.size).ljust(_FILE_HEADER.size, b'\0'))
    return 65536 if size == 1 else max(size, 512), count


def is_cut_off(path: Path) -> bool:
    """Whether the file's length differs from the one that its last commit wrote down."""
    size, count = _geometry(path)
    return path.stat().st_size != size * count


def page_ranges(path: Path, length: int) -> Iterator[range]:
    """All pages but the first, which holds only the schema, in runs of about `length` bytes."""
    size, _ = _geometry(path)
    end, step = path.stat().st_size // size + 1, length // size
    return (range(first, min(first + step, end)) for first in range(2, end, step))


def rows(path: Path, pages: range) -> Iterator[Row]:
    """Every row on these pages that is whole."""
    size, _ = _geometry(path)
    with path.open('rb') as file:
        for number in pages:
            page = _page(file, number, size)
            if page[0] != _TABLE_LEAF:
                continue
            cells = min(int.from_bytes(page[3:5], 'big'), (size - 8) // 2)
            try:
                found = [_cell(file, page, offset) for offset in struct.unpack_from(f'>{cells}H', page, 8)]
            except (IndexError, KeyError, ValueError):
                continue  # One damaged row casts doubt on its neighbours.
            yield from filter(None, found)


def _page(file: IO[bytes], number: int, size: int) -> bytes:
    file.seek((number - 1) * size)
    return file.read(size)


def _cell(file: IO[bytes], page: bytes, offset: int) -> Row | None:
    """None for a row whose end is on pages that are lost."""
    length, offset = _varint(page, offset)
    number, offset = _varint(page, offset)
    local = _local_length(length, len(page))
    payload = bytearray(page[offset : offset + local])
    link, seen = page[offset + local : offset + local + 4], {bytes(4)}
    while len(payload) < length:
        if link in seen or len(link) < 4:
            return None
        seen.add(link)
        overflow = _page(file, int.from_bytes(link, 'big'), len(page))
        link = overflow[:4]
        payload += overflow[4:]
    return number, _columns(bytes(payload[:length]))


def _local_length(length: int, page_size: int) -> int:
    """How much of a row stands on its leaf; the rest is on a chain of overflow pages."""
    most, least = page_size - 35, (page_size - 12) * 32 // 255 - 23
    if length <= most:
        return length
    local = least + (length - least) % (page_size - 4)
    return local if local <= most else least


def _columns(payload: bytes) -> list[Any]:
    header_end, offset = _varint(payload, 0)
    columns: list[Any] = []
    start = header_end
    while offset < header_end:
        serial, offset = _varint(payload, offset)
        if serial in _CONSTANTS:
            columns.append(_CONSTANTS[serial])
            continue
        size = _INTEGER_SIZES[serial] if serial < _FIRST_SIZED_TYPE else (serial - _FIRST_SIZED_TYPE) // 2
        data = payload[start : start + size]
        start += size
        if serial < _FIRST_SIZED_TYPE:
            columns.append(int.from_bytes(data, 'big', signed=True))
        else:
            columns.append(text(data) if serial % 2 else data)
    if start != len(payload):
        raise ValueError('the columns do not fill the row')
    return columns


def _varint(data: bytes, offset: int) -> tuple[int, int]:
    value = 0
    for place in range(offset, offset + 8):
        value = value << 7 | data[place] & 0x7F
        if data[place] < 0x80:
            return value, place + 1
    return value << 8 | data[offset + 8], offset + 9
