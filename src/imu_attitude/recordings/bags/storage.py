"""What the containers have in common: channels, and chunks of messages that can be loaded on their own."""

import bisect
import collections
import dataclasses
import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from imu_attitude.recordings.recording import Notes

# Arrival in ns, the container's number for the channel, serialised data. A plain tuple is the fastest.
Message = tuple[int, int, bytes]

LARGEST_RECORD = 2**30  # Bytes. Real chunks are a few MiB; a larger length is damage.
LOOSE_CHUNK = 2**20  # Bytes to take together where a container has no chunks of its own.
ALL_CHANNELS = range(-(2**63), 2**63)  # Every number that a container can give a channel.


@dataclasses.dataclass(frozen=True)
class Channel:
    """A topic with its type."""

    topic: str
    type: str  # As package/msg/Name.
    encoding: str  # cdr, ros1, or one that cannot be read.
    definition: str = dataclasses.field(default='', compare=False)


class Loaded(NamedTuple):
    messages: list[Message]
    intact: bool = True


class Chunk(NamedTuple):
    start: int  # The earliest arrival in it, ns.
    numbers: Collection[int]  # Of the channels in it.
    load: Callable[[Collection[int]], Loaded]  # Takes the numbers of the channels that are wanted.


@dataclasses.dataclass
class Storage:
    """The contents of one file."""

    path: Path
    channels: dict[int, Channel] = dataclasses.field(default_factory=dict)
    counts: collections.Counter[int] = dataclasses.field(default_factory=collections.Counter)
    chunks: list[Chunk] = dataclasses.field(default_factory=list)
    whole: bool = True  # False if it was cut off, never closed, or is damaged.

    def add_scanned(self, messages: list[Message], load: Callable[[Collection[int]], Loaded]) -> None:
        """Index a chunk from all its messages."""
        if messages:
            counts = collections.Counter(map(operator.itemgetter(1), messages))
            self.counts.update(counts)
            self.chunks.append(Chunk(min(map(operator.itemgetter(0), messages)), set(counts), load))


def in_order(
    storages: Iterable[Storage], slots: Mapping[Channel, int], notes: Notes
) -> Iterator[list[Message]]:
    """Runs of the messages of some channels, by arrival as a player sends them, and numbered by `slots`."""
    arrival = operator.itemgetter(0)
    chunks = []
    for storage in storages:
        wanted = {number: slots[channel] for number, channel in storage.channels.items() if channel in slots}
        chunks += [(chunk, wanted, storage) for chunk in storage.chunks if wanted.keys() & chunk.numbers]
    chunks.sort(key=lambda entry: entry[0].start)
    pending: list[Message] = []
    for chunk, wanted, storage in chunks:
        ready = bisect.bisect_right(pending, chunk.start, key=arrival)  # No later chunk has anything earlier.
        yield pending[:ready]
        messages, intact = chunk.load(wanted)
        if not intact:
            message = f'{storage.path} has a damaged stretch: its messages are left out'
            notes.add('bag_damaged', 'warning', message)
        pending[:ready] = []
        pending += [(time, wanted[number], data) for time, number, data in messages]
        pending.sort(key=arrival)
    yield pending


def read_at(path: Path, offset: int, length: int) -> bytes:
    """Up to `length` bytes. A split bag may have more files than a process can keep open."""
    left = path.stat().st_size - offset
    if left <= 0:
        return b''
    with path.open('rb') as file:
        file.seek(offset)
        return file.read(min(length, LARGEST_RECORD, left))


def text(data: bytes) -> str:
    return data.decode('utf-8', 'replace')


def type_name(name: str) -> str:
    """package/msg/Name, from that or from ROS 1's package/Name."""
    return name.replace('/', '/msg/') if name.count('/') == 1 else name
