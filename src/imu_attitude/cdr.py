"""The node's frequent messages, read and written as raw CDR. Imports nothing from ROS.

rclpy spends more on building one Imu object than the filter spends on a hundred samples, so the node
works on the bytes. A message is a 4-byte encapsulation header, then its fields in order, each aligned to its
own size counted from the end of that header. A string is a 32-bit length, then UTF-8 with a final zero.
Either byte order is read; little-endian is written. Quaternions here are (w, x, y, z).
"""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

from imu_attitude.aids import Aid
from imu_attitude.message_types import NOT_REPORTED, WIDTHS, WITH_CHILD_FRAME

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


class Reader:
    """Reads a message made of a header, `names` further strings and `doubles` numbers.

    The layout depends only on the byte order and the strings, so it is worked out when those change.
    """

    def __init__(self, doubles: int, wanted: range, names: int = 0) -> None:
        self._doubles = doubles
        self._wanted = wanted
        self._names = names
        self._encapsulation = b''
        self._strings: list[tuple[bytes, int]] = []
        self._size = -1
        self._stamp = self._numbers = struct.Struct('')
        self.frame_id = ''  # Of the last message read.

    def read(self, data: bytes) -> tuple[int, int, tuple[float, ...]]:
        """The stamp's seconds and nanoseconds, and the wanted numbers; or MalformedError."""
        if len(data) != self._size or not data.startswith(self._encapsulation):
            self._lay_out(data)
        for string, offset in self._strings:
            if not data.startswith(string, offset):
                self._lay_out(data)
                break
        sec, nanosec = self._stamp.unpack_from(data)
        return sec, nanosec, self._numbers.unpack_from(data)

    def _lay_out(self, data: bytes) -> None:
        cursor = _Cursor(data)
        cursor.skip(8, 4)
        texts, strings = [], []
        for _ in range(1 + self._names):
            start = cursor.skip(0, 4)
            texts.append(cursor.text())
            strings.append((data[start : cursor.offset], start))
        first = cursor.skip(8 * self._doubles, 8) + 8 * self._wanted.start
        cursor.finish()
        self._encapsulation, self._strings, self._size = data[:2], strings, len(data)
        self._stamp = struct.Struct(f'{cursor.order}{STAMP}xiI')
        self._numbers = struct.Struct(f'{cursor.order}{first}x{len(self._wanted)}d')
        self.frame_id = texts[0]


def imu_reader() -> Reader:
    """For sensor_msgs/Imu: everything after the orientation and its covariance."""
    return Reader(doubles=37, wanted=range(13, 37))


class AidReader:
    """Reads the message that carries an aid."""

    def __init__(self, aid: Aid) -> None:
        widths = WIDTHS[aid.kind]
        start = sum(list(widths.values())[: list(widths).index(aid.value)])
        self._width = aid.width
        self._covariance = widths[aid.value]  # Where that begins: a value's own follows it.
        wanted = range(start, start + widths[aid.value] + widths.get(f'{aid.value}_covariance', 0))
        self._reader = Reader(sum(widths.values()), wanted, names=int(aid.kind in WITH_CHILD_FRAME))

    def read(self, data: bytes) -> tuple[int, tuple[float, ...], tuple[float, ...]]:
        """The stamp in ns, the reading (NaN if not reported) and any covariance; or MalformedError."""
        sec, nanosec, numbers = self._reader.read(data)
        covariance = numbers[self._covariance :]
        if covariance and covariance[0] == NOT_REPORTED:
            numbers = (math.nan,) * self._width
        return sec * 1_000_000_000 + nanosec, numbers[: self._width], covariance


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
    """`texts` as they stand from `offset` on, padded so that a double can follow."""
    data = b''
    for text in texts:
        raw = text.encode() + b'\x00'
        data += bytes((STAMP - offset - len(data)) % 4) + struct.pack('<I', len(raw)) + raw
    return data + bytes((STAMP - offset - len(data)) % 8)


class Writer:
    """Writes a message made of a header, further `names` and `doubles` numbers in the message's order."""

    def __init__(self, frame_id: str, doubles: int, *names: str) -> None:
        self._frame = _strings(FRAME, frame_id, *names)
        self._pack = struct.Struct(f'<{STAMP}siI{len(self._frame)}s{doubles}d').pack

    def write(self, sec: int, nanosec: int, numbers: Sequence[float]) -> bytes:
        return self._pack(_LITTLE_ENDIAN, sec, nanosec, self._frame, *numbers)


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
        self._pack = struct.Struct(f'<{STAMP}sIiI{len(self._frames)}s24x4d').pack  # No translation.

    def write(self, sec: int, nanosec: int, rotation: Sequence[float]) -> bytes:
        w, x, y, z = rotation
        return self._pack(_LITTLE_ENDIAN, 1, sec, nanosec, self._frames, x, y, z, w)
