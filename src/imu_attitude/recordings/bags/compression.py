"""Decompression that gives what it can of a stream that was cut off."""

import bz2
import io
from collections.abc import Iterator
from typing import IO, Any

from imu_attitude.recordings.bags.storage import LARGEST_RECORD
from imu_attitude.recordings.recording import RecordingError

_PIECE = 2**16  # Bytes. At most this much before a fault is lost with it.
_FAULTS = (EOFError, OSError, RuntimeError)
_Opened = tuple[Any, tuple[type[Exception], ...]]  # A reader, and what it raises on damaged data.


def _bz2(file: IO[bytes]) -> _Opened:
    return bz2.BZ2File(file), _FAULTS


def _lz4(file: IO[bytes]) -> _Opened:
    import lz4.frame

    return lz4.frame.LZ4FrameFile(file), _FAULTS


def _zstd(file: IO[bytes]) -> _Opened:
    import zstandard

    reader = zstandard.ZstdDecompressor().stream_reader(file, read_across_frames=True)
    return reader, (*_FAULTS, zstandard.ZstdError)


_READERS = {'bz2': _bz2, 'lz4': _lz4, 'zstd': _zstd}  # A library is needed only for a bag that uses it.


def pieces(method: str, file: IO[bytes]) -> Iterator[bytes]:
    """The contents up to the end or the first fault. The container inside tells whether they are whole."""
    if method not in _READERS:
        raise RecordingError(f'the bag is compressed with {method!r}; only {", ".join(_READERS)} can be read')
    reader, faults = _READERS[method](file)
    try:
        while piece := reader.read1(_PIECE):
            yield piece
    except faults:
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
