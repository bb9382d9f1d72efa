"""Decompression that gives what it can of a stream that was cut off."""

import bz2
import io
from collections.abc import Callable, Iterator
from typing import IO, Any

import lz4.frame
import zstandard

from imu_attitude.recordings.bags.storage import LARGEST_RECORD
from imu_attitude.recordings.recording import RecordingError

_PIECE = 2**16  # Bytes. At most this much before a fault is lost with it.
_READERS: dict[str, Callable[[IO[bytes]], Any]] = {
    'bz2': bz2.BZ2File,
    'lz4': lz4.frame.LZ4FrameFile,
    'zstd': lambda file: zstandard.ZstdDecompressor().stream_reader(file, read_across_frames=True),
}


def pieces(method: str, file: IO[bytes]) -> Iterator[bytes]:
    """The contents up to the end or the first fault. The container inside tells whether they are whole."""
    if method not in _READERS:
        raise RecordingError(f'the bag is compressed with {method!r}; only {", ".join(_READERS)} can be read')
    reader = _READERS[method](file)
    try:
        while piece := reader.read1(_PIECE):
            yield piece
    except (EOFError, OSError, RuntimeError, zstandard.ZstdError):
        return


def decompress(method: str, data: bytes) -> bytes:
    if method in ('', 'none'):
        return data
    whole = io.BytesIO()
    for piece in pieces(method, io.BytesIO(data)):
        whole.write(piece)
        if whole.tell() > LARGEST_RECORD:
            return b''
    return whole.getvalue()
