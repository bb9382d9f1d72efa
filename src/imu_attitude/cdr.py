"""The node's frequent messages, read and written as raw CDR. Imports nothing from ROS.

rclpy spends more on building one Imu object than the filter spends on a hundred samples, so the node
works on the bytes. A message is a 4-byte encapsulation header, then its fields in order, each aligned to its
own size counted from the end of that header. A string is a 32-bit length, then UTF-8 with a final zero.
Either byte order is read; little-endian is written. Quaternions here are (w, x, y, z).
"""

import itertools
import struct
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from imu_attitude.message_types import INTEGERS, WIDTHS, WITH_CHILD_FRAME, Kind, Message

_LITTLE_ENDIAN = b'\x00\x01'
_BYTE_ORDERS = {b'\x00\x00': '>', _LITTLE_ENDIAN: '<'}
STAMP = 4  # Where the fields begin, after the encapsulation header: a stamp first, in most messages.
FRAME = STAMP + 8  # Where the frame_id then begins.
_MAX_PADDING = 7  # Bytes. A transport may round a message up to its alignment; more is another type.


class MalformedError(ValueError):
    """The bytes are not a message of the expected type."""


class Transform(NamedTuple):
    """The pose of frame `child` in frame `parent`."""

    parent: str
    child: str
    rotation: tuple[float, ...]
    position: tuple[float, ...]


class _Cursor:
    """Walks through the fields of one message, refusing to pass its end."""

    def __init__(self, data: bytes) -> None:
        if data[:2] not in _BYTE_ORDERS:
            raise MalformedError('it is not plain CDR')
        self.order = _BYTE_ORDERS[data[:2]]
        self.offset = STAMP
        self._data = data

    def skip(self, size: int, alignment: int) -> int:
        """Pass a field, and return where it began."""
        start = self.offset + (STAMP - self.offset) % alignment
        self.offset = start + size
        if self.offset > len(self._data):
            raise MalformedError(f'it is truncated at {len(self._data)} bytes')
        return start

    def count(self) -> int:
        return int(struct.unpack_from(f'{self.order}I', self._data, self.skip(4, 4))[0])

    def doubles(self, count: int) -> tuple[float, ...]:
        return struct.unpack_from(f'{self.order}{count}d', self._data, self.skip(8 * count, 8))

    def text(self) -> str:
        raw = self._data[self.skip(self.count(), 1) : self.offset]
        if raw[-1:] not in (b'', b'\x00'):
            raise MalformedError('a string in it has no end')
        return raw[:-1].decode(errors='replace')

    def finish(self) -> None:
        if len(self._data) - self.offset > _MAX_PADDING:
            raise MalformedError(f'it is oversized: {len(self._data)} bytes for {self.offset}')


def _format(offset: int, fields: str) -> str:
    """struct's format for numbers that follow from `offset` on, with the padding before each."""
    parts = []
    for code, run in itertools.groupby(fields):
        size, count = struct.calcsize(code), len(list(run))
        padding = (STAMP - offset) % size
        parts.append(f'{padding}x{count}{code}')
        offset += padding + size * count
    return ''.join(parts)


def _fields(kind: Kind) -> str:
    return ''.join(INTEGERS.get(name, 'd') * width for name, width in WIDTHS[kind].items())


class Reader:
    """Reads a message made of a header, `names` further strings, and numbers with struct's codes `fields`.

    The layout depends only on the byte order and the strings, so it is worked out when those change.
    """

    def __init__(self, fields: str, wanted: range, names: int = 0) -> None:
        self._fields = fields
        self._wanted = slice(wanted.start, wanted.stop)
        self._names = names
        self._encapsulation = b''
        self._strings: list[tuple[bytes, int]] = []
        self._size = -1
        self._stamp = self._numbers = struct.Struct('')
        self.frame_id = self.child_frame_id = ''  # Of the last message read.

    def read(self, data: bytes) -> tuple[int, int, tuple[float, ...]]:
        """The stamp's seconds and nanoseconds, and the wanted numbers; or MalformedError."""
        if len(data) != self._size or not data.startswith(self._encapsulation):
            self._lay_out(data)
        for string, offset in self._strings:
            if not data.startswith(string, offset):
                self._lay_out(data)
                break
        sec, nanosec = self._stamp.unpack_from(data)
        return sec, nanosec, self._numbers.unpack_from(data)[self._wanted]

    def _lay_out(self, data: bytes) -> None:
        cursor = _Cursor(data)
        cursor.skip(8, 4)
        texts, strings = [], []
        for _ in range(1 + self._names):
            start = cursor.skip(0, 4)
            texts.append(cursor.text())
            strings.append((data[start : cursor.offset], start))
        numbers = struct.Struct(f'{cursor.order}{cursor.offset}x{_format(cursor.offset, self._fields)}')
        cursor.skip(numbers.size - cursor.offset, 1)
        cursor.finish()
        self._encapsulation, self._strings, self._size = data[:2], strings, len(data)
        self._stamp = struct.Struct(f'{cursor.order}{STAMP}xiI')
        self._numbers = numbers
        self.frame_id, self.child_frame_id = texts[0], ''.join(texts[1:])


def imu_reader() -> Reader:
    """For sensor_msgs/Imu: everything after the orientation and its covariance."""
    return Reader(_fields('imu'), wanted=range(13, 37))


class MessageReader:
    """Reads all of a message of one kind."""

    def __init__(self, kind: Kind) -> None:
        self._kind, fields, widths = kind, _fields(kind), WIDTHS[kind]
        self._reader = Reader(fields, range(len(fields)), names=int(kind in WITH_CHILD_FRAME))
        ends = itertools.accumulate(widths.values())
        self._places = [
            (name, slice(end - widths[name], end)) for name, end in zip(widths, ends, strict=True)
        ]

    def read(self, data: bytes) -> Message:
        """Or MalformedError."""
        reader = self._reader
        sec, nanosec, numbers = reader.read(data)
        values = {name: numbers[place] for name, place in self._places}
        if xyzw := values.get('orientation'):
            values['orientation'] = xyzw[3:] + xyzw[:3]
        return Message(self._kind, sec * 10**9 + nanosec, reader.frame_id, reader.child_frame_id, values)


def read_transforms(data: bytes) -> list[Transform]:
    """The transforms of a tf2_msgs/TFMessage, or MalformedError."""
    cursor = _Cursor(data)
    transforms = []
    for _ in range(cursor.count()):
        cursor.skip(8, 4)
        parent, child = cursor.text(), cursor.text()
        *position, x, y, z, w = cursor.doubles(7)
        transforms.append(Transform(parent, child, (w, x, y, z), tuple(position)))
    cursor.finish()
    return transforms


def _strings(offset: int, *texts: str) -> bytes:
    """`texts` as they stand from `offset` on."""
    data = b''
    for text in texts:
        raw = text.encode() + b'\x00'
        data += bytes((STAMP - offset - len(data)) % 4) + struct.pack('<I', len(raw)) + raw
    return data


class Writer:
    """Writes a message made of a header, further `names` and numbers in the message's order."""

    def __init__(self, frame_id: str, fields: int | str, *names: str) -> None:
        """`fields` is a count of doubles, or struct's code for each number."""
        self._frame = _strings(FRAME, frame_id, *names)
        numbers = _format(FRAME + len(self._frame), fields if isinstance(fields, str) else 'd' * fields)
        self._pack = struct.Struct(f'<{STAMP}siI{len(self._frame)}s{numbers}').pack

    def write(self, sec: int, nanosec: int, numbers: Sequence[float]) -> bytes:
        return self._pack(_LITTLE_ENDIAN, sec, nanosec, self._frame, *numbers)


class MessageWriter:
    """Writes messages of one kind, in the same frames."""

    def __init__(self, kind: Kind, frame_id: str, child_frame_id: str = '') -> None:
        self._widths = WIDTHS[kind]
        self._writer = Writer(frame_id, _fields(kind), *[child_frame_id] * (kind in WITH_CHILD_FRAME))

    def write(self, stamp: int, values: Mapping[str, Sequence[float]]) -> bytes:
        """`stamp` is in ns. A value that is not given is zero."""
        numbers: list[float] = []
        for name, width in self._widths.items():
            value = values.get(name) or (0,) * width
            if name == 'orientation':
                value = (*value[1:], value[0])
            numbers += map(int, value) if name in INTEGERS else value
        return self._writer.write(*divmod(stamp, 10**9), numbers)


def editable(message: bytes) -> memoryview:
    """A copy whose doubles lie on 8-byte boundaries, so that they can be changed in place."""
    return memoryview(bytearray(STAMP) + message)[STAMP:]


def imu_writer(frame_id: str) -> Writer:
    """For sensor_msgs/Imu: orientation as x, y, z, w, rate and acceleration, each with its covariance."""
    return Writer(frame_id, 37)


def vector_writer(frame_id: str) -> Writer:
    """For geometry_msgs/Vector3Stamped."""
    return Writer(frame_id, 3)


def pose_writer(frame_id: str) -> Writer:
    """For geometry_msgs/PoseStamped: the position, then the orientation as x, y, z, w."""
    return Writer(frame_id, 7)


def odometry_writer(frame_id: str, child_frame_id: str) -> Writer:
    """For nav_msgs/Odometry: the pose and the twist, each with its covariance."""
    return Writer(frame_id, 85, child_frame_id)


class TransformWriter:
    """Writes a tf2_msgs/TFMessage that holds one rotation."""

    def __init__(self, parent: str, child: str) -> None:
        self._frames = _strings(FRAME + 4, parent, child)
        size = len(self._frames) + (STAMP - FRAME - 4 - len(self._frames)) % 8  # So that a double can follow.
        self._pack = struct.Struct(f'<{STAMP}sIiI{size}s24x4d').pack  # No translation.

    def write(self, sec: int, nanosec: int, rotation: Sequence[float]) -> bytes:
        w, x, y, z = rotation
        return self._pack(_LITTLE_ENDIAN, 1, sec, nanosec, self._frames, x, y, z, w)
