"""Serialised messages to arrays, many at a time."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from imu_attitude._types import Floats, Integers
from imu_attitude.message_types import WIDTHS
from imu_attitude.recordings.bags import compression
from imu_attitude.recordings.bags.channels import IMU_VECTORS, TypedChannel, wxyz, xyz
from imu_attitude.recordings.bags.definitions import types_of
from imu_attitude.recordings.bags.files import MAGIC
from imu_attitude.recordings.bags.layout import Layout, LayoutError, layout_of
from imu_attitude.recordings.bags.storage import Channel
from imu_attitude.recordings.messages import Series, StaticTransform

Bytes = NDArray[np.uint8]  # (N, length): messages of one layout.


class Decoder:
    """Reads one channel. A message that does not fit its type is counted and left out."""

    def __init__(self, typed: TypedChannel) -> None:
        self.channel = typed.channel
        self.seen = 0
        self.skipped = 0
        self._typed = typed
        self._types = types_of(typed.channel)
        self._widths = WIDTHS[typed.kind]
        values = {name for name in self._widths if not name.endswith('_covariance')}
        # Any other that a type lacks is zero.
        self._required = IMU_VECTORS if typed.kind == 'imu' else values
        # Drivers often leave the header of a message within another empty. The nearest that is filled counts.
        parts = typed.inside.split('.')[:-1]
        self._headers = ['.'.join([*parts[:depth], 'header']) for depth in range(len(parts), -1, -1)]

    def decode(self, messages: Sequence[bytes], order: Integers, arrivals: Integers) -> Series | None:
        count = len(messages)
        values = {name: np.zeros((count, width)) for name, width in self._widths.items()}
        stamps, layouts = np.zeros(count, np.int64), np.full(count, -1)
        frames: list[list[str]] = []
        for places, data, layout in self._groups(_expanded(messages, self.channel)):
            rows = slice(None) if len(places) == count else places
            for name, paths in self._typed.paths.items():
                found = _numbers(data, layout, paths)
                if found.shape[1] == self._widths[name]:
                    values[name][rows] = found
                elif name in self._required:
                    break
            else:
                stamps[rows], layouts[rows] = self._stamps(data, layout), len(frames)
                names = (layout.strings.get(f'{header}.frame_id') for header in self._headers)
                frames.append([next(filter(None, names), ''), layout.strings.get('child_frame_id', '')])
        good = np.flatnonzero(layouts >= 0)
        self.seen += count
        self.skipped += count - len(good)
        if not len(good):
            return None
        keep = slice(None) if len(good) == count else good
        frame_ids, child_frame_ids = np.array(frames, dtype=object)[layouts[keep]].T.tolist()
        return Series(
            self._typed.kind,
            self._typed.topic,
            order[keep],
            arrivals[keep],
            stamps[keep],
            frame_ids,
            child_frame_ids,
            {name: array[keep] for name, array in values.items()},
        )

    def _groups(self, messages: Sequence[bytes]) -> Iterator[tuple[Integers, Bytes, Layout]]:
        """The places, the bytes and the layout of each set of messages that share one."""
        sizes = list(map(len, messages))
        lengths = np.array(sizes, np.int64)
        for length in set(sizes) - {0}:
            places = np.flatnonzero(lengths == length)
            chosen = pick(messages, places)
            data = np.frombuffer(b''.join(chosen), np.uint8).reshape(len(places), length)
            left = np.arange(len(places))
            while len(left):
                try:
                    layout = layout_of(chosen[left[0]], self._typed.type, self._types, self.channel.encoding)
                except LayoutError:
                    left = left[1:]
                    continue
                signatures = data[np.ix_(left, np.array(layout.signature, np.int64))]
                same = (signatures == signatures[0]).all(axis=1)
                rows, left = left[same], left[~same]
                yield places[rows], data if len(rows) == len(data) else data[rows], layout

    def _stamps(self, data: Bytes, layout: Layout) -> Integers:
        stamps = np.zeros(len(data), np.int64)
        for header in self._headers:
            parts = _numbers(data, layout, (f'{header}.stamp.sec', f'{header}.stamp.nanosec')).astype(
                np.int64
            )
            if parts.shape[1] == 2:
                seconds = parts[:, 0] % 2**32 if self.channel.encoding == 'ros1' else parts[:, 0]
                stamps = np.where(stamps == 0, seconds * 10**9 + parts[:, 1], stamps)
        return stamps


def pick(messages: Sequence[bytes], places: Integers) -> Sequence[bytes]:
    """The messages at these places, which are distinct and ascending."""
    return messages if len(places) == len(messages) else list(map(messages.__getitem__, places.tolist()))


def _view(data: Bytes, layout: Layout, path: str) -> NDArray[np.generic]:
    """One field of every message, as an (N, length) array on the same memory."""
    offset, dtype, length = layout.numbers[path]
    return np.ndarray((len(data), length), dtype, data.data, offset, (data.shape[1], dtype.itemsize))


def _numbers(data: Bytes, layout: Layout, paths: Sequence[str]) -> Floats:
    """The fields side by side, or no columns if the type lacks one."""
    if not all(path in layout.numbers for path in paths):
        return np.zeros((len(data), 0))
    with np.errstate(invalid='ignore'):  # Widening a signalling NaN.
        return np.concatenate([_view(data, layout, path) for path in paths], axis=1, dtype=np.float64)


def decode_transforms(message: bytes, channel: Channel) -> list[StaticTransform]:
    """The transforms of a TFMessage, or LayoutError."""
    (message,) = _expanded([message], channel)
    layout = layout_of(message, channel.type, types_of(channel), channel.encoding)
    data = np.frombuffer(message, np.uint8)[None]
    transforms = []
    for path, child in layout.strings.items():
        prefix, found, _ = path.partition('child_frame_id')
        if not found:
            continue
        parent = layout.strings.get(f'{prefix}header.frame_id')
        paths = wxyz(f'{prefix}transform.rotation') + xyz(f'{prefix}transform.translation')
        pose = tuple(_numbers(data, layout, paths)[0].tolist())
        if parent is None or len(pose) != len(paths):
            raise LayoutError('the type has not the fields of TFMessage')
        transforms.append(StaticTransform(parent, child, pose[:4], pose[4:]))
    return transforms


def _expanded(messages: Sequence[bytes], channel: Channel) -> Sequence[bytes]:
    """Undo rosbag2's compression of single messages. Plain CDR never starts as zstd does."""
    if channel.encoding != 'cdr' or max(messages, default=b'') < MAGIC['zstd']:
        return messages
    return [
        compression.decompress('zstd', data) if data.startswith(MAGIC['zstd']) else data for data in messages
    ]
