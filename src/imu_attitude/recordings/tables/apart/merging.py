"""Put streams that each have their own times into one order, holding little of each in memory."""

import dataclasses
from collections.abc import Iterator, Mapping

import numpy as np

from imu_attitude.recordings.messages import Series
from imu_attitude.recordings.recording import RecordingError

_JITTER = 500_000_000  # ns. A longer step back is a clock that was set.


class _Stream:
    """`held` is what has been read and not passed on. Its arrivals never go back."""

    def __init__(self, name: str, blocks: Iterator[Series]) -> None:
        self._name, self._blocks = name, blocks
        self._latest = -(2**62)
        self.held = Series.empty('imu', '')
        self.has_ended = False

    def fill(self) -> None:
        while not (self.has_ended or len(self.held.stamps)):
            block = next(self._blocks, None)
            self.has_ended = block is None
            if block is not None and len(block.stamps):
                times = np.maximum(np.maximum.accumulate(block.stamps), self._latest)
                if (back := times - block.stamps > _JITTER).any():
                    raise RecordingError(
                        f'{self._name}: time goes back from {times[back][0] / 1e9:.3f} to '
                        f'{block.stamps[back][0] / 1e9:.3f} s, so it cannot be lined up with the other '
                        'sensors. Remove the stray row, or split the recording there'
                    )
                self._latest, self.held = int(times[-1]), dataclasses.replace(block, arrivals=times)

    def take_until(self, time: int) -> Series:
        due = self.held.arrivals <= time
        taken, self.held = self.held.take(due), self.held.take(~due)
        return taken


def merged(blocks: Mapping[str, Iterator[Series]]) -> Iterator[list[Series]]:
    """Stretch by stretch, a series of each stream. At equal times they come in the order of `blocks`."""
    streams = [_Stream(*entry) for entry in blocks.items()]
    while True:
        for stream in streams:
            stream.fill()
        ends = [int(stream.held.arrivals[-1]) for stream in streams if not stream.has_ended]
        if not ends:
            return
        parts = [stream.take_until(min(ends)) for stream in streams]
        places = np.argsort(np.argsort(np.concatenate([part.arrivals for part in parts]), kind='stable'))
        orders = np.split(places, np.cumsum([len(part.stamps) for part in parts[:-1]]))
        yield [dataclasses.replace(part, order=order) for part, order in zip(parts, orders, strict=True)]
