"""Where the fields of a serialised message lie. Messages with the same layout are then read in one go."""

import dataclasses
import struct
from typing import Literal, NamedTuple

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.interfaces.typing import FieldDesc, Typesdict

from imu_attitude.recordings.bags.storage import text

_Order = Literal['<', '>']

_CDR_ORDERS: dict[bytes, _Order] = {b'\0\0': '>', b'\0\1': '<'}
_CDR_HEADER = 4  # Bytes. Alignment counts from its end.
_CDR_PADDING = 7  # Bytes that a transport may add after the last field. The node allows as many.
_ONE_BYTE_TYPES = ('bool', 'byte', 'char', 'octet')


class LayoutError(ValueError):
    """The data is not a message of this type."""


class Numbers(NamedTuple):
    offset: int
    dtype: 'np.dtype[np.generic]'
    length: int  # Elements.


@dataclasses.dataclass
class Layout:
    """Fields by their dotted paths, such as transforms.0.header.frame_id."""

    numbers: dict[str, Numbers] = dataclasses.field(default_factory=dict)
    strings: dict[str, str] = dataclasses.field(default_factory=dict)
    # The places of the byte order, the lengths and the strings: where these agree, so do the layouts.
    signature: list[int] = dataclasses.field(default_factory=list)


def layout_of(data: bytes, name: str, types: Typesdict, encoding: str) -> Layout:
    walker = _Walker(data, types, encoding)
    try:
        walker.message(name, '')
    except (struct.error, KeyError, TypeError, RecursionError) as error:
        raise LayoutError(f'the message is too short, or its type is unusable: {error}') from None
    if not 0 <= len(data) - walker.offset <= (_CDR_PADDING if encoding == 'cdr' else 0):
        raise LayoutError(f'the message has {len(data)} bytes and its type {walker.offset}')
    return walker.layout


class _Walker:
    def __init__(self, data: bytes, types: Typesdict, encoding: str) -> None:
        self.layout = Layout()
        self.offset = 0
        self._data, self._types, self._cdr = data, types, encoding == 'cdr'
        self._order: _Order = '<'
        if self._cdr:
            if data[:2] not in _CDR_ORDERS:
                raise LayoutError('the message is not plain CDR')
            self._order, self.offset = _CDR_ORDERS[data[:2]], _CDR_HEADER
            self.layout.signature += [0, 1]

    def message(self, name: str, prefix: str) -> None:
        fields = self._types[name][1]
        if self._cdr and not fields:
            self.offset += 1  # CDR has no empty structure, so ROS gives it one byte.
        for field, description in fields:
            self._field(description, prefix + field)

    def _field(self, description: FieldDesc, path: str) -> None:
        if description[0] == Nodetype.NAME:
            self.message(description[1], f'{path}.')
        elif description[0] == Nodetype.BASE:
            if description[1][0] == 'string':
                self._string(path)
            else:
                self._numbers(description[1][0], 1, path)
        else:
            element, count = description[1]
            if description[0] == Nodetype.SEQUENCE:
                count = self._length()
            if element[0] == Nodetype.BASE and element[1][0] != 'string':
                self._numbers(element[1][0], count, path)
                return
            if count > len(self._data):
                raise LayoutError('an array is longer than the message')
            for index in range(count):
                self._field(element, f'{path}.{index}')

    def _numbers(self, name: str, count: int, path: str) -> None:
        dtype = np.dtype('uint8' if name in _ONE_BYTE_TYPES else name).newbyteorder(self._order)
        if count:
            self._align(dtype.itemsize)
        self.layout.numbers[path] = Numbers(self.offset, dtype, count)
        self.offset += dtype.itemsize * count

    def _string(self, path: str) -> None:
        length = self._length()
        (data,) = struct.unpack_from(f'{length}s', self._data, self.offset)
        self.layout.strings[path] = text(data.removesuffix(b'\0') if self._cdr else data)
        if path.endswith('frame_id'):
            self.layout.signature += range(self.offset, self.offset + length)
        self.offset += length

    def _length(self) -> int:
        self._align(4)
        (length,) = struct.unpack_from(f'{self._order}I', self._data, self.offset)
        self.layout.signature += range(self.offset, self.offset + 4)
        self.offset += 4
        return int(length)

    def _align(self, size: int) -> None:
        if self._cdr:
            self.offset += (_CDR_HEADER - self.offset) % size
