"""A bag of any container, whole or split, as one stream of decoded messages."""

import collections
import itertools
import operator
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from imu_attitude.message_types import Kind
from imu_attitude.recordings.bags import compression, db3
from imu_attitude.recordings.bags.channels import TypedChannel, recognise_channel
from imu_attitude.recordings.bags.decoding import Decoder, pick
from imu_attitude.recordings.bags.files import METADATA, container_of, storage_files
from imu_attitude.recordings.bags.mcap import read_mcap
from imu_attitude.recordings.bags.rosbag1 import read_rosbag1
from imu_attitude.recordings.bags.storage import Channel, Message, Storage, in_order
from imu_attitude.recordings.messages import Series
from imu_attitude.recordings.recording import SEGMENT_LENGTH, Notes, RecordingError
from imu_attitude.recordings.topics import listing

_MOST_TRIED = 1000  # Messages in a row that do not fit their type, before the type is given up.
_READERS: dict[str | None, Callable[[Path], Storage]] = {
    'mcap': read_mcap,
    'db3': db3.read_db3,
    'bag': read_rosbag1,
}


class Bag:
    """Close it after use: it may have unpacked files into a scratch folder."""

    def __init__(self, path: Path, notes: Notes) -> None:
        self.path = path
        self._notes = notes
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        parts = storage_files(path, notes)
        journals = [journal for part in parts for journal in db3.journals_of(part)]
        self.files = [*parts, *journals, parts[0].with_name(METADATA)]
        try:
            opened = [self._open(part, alone=len(parts) == 1) for part in parts]
        except BaseException:
            self.close()
            raise
        self._storages = [storage for storage in opened if storage]
        self.counts: collections.Counter[Channel] = collections.Counter()  # Only channels with messages.
        for storage in self._storages:
            for number, channel in storage.channels.items():
                if storage.counts[number]:
                    self.counts[channel] += storage.counts[number]

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def by_topic(self, *kinds: Kind) -> dict[str, TypedChannel]:
        """The channels of these kinds. Of several on one topic, the one with the most messages."""
        known = map(recognise_channel, sorted(self.counts, key=self.counts.__getitem__))
        found = {typed.topic: typed for each in known for typed in each if typed.kind in kinds}
        return dict(sorted(found.items()))

    def contents(self) -> str:
        return listing(sorted(f'{channel.topic} ({channel.type})' for channel in self.counts))

    def messages(self, channels: Sequence[Channel]) -> Iterator[list[Message]]:
        """Runs of serialised messages in order of arrival, numbered by their places in `channels`."""
        return in_order(self._storages, {channel: slot for slot, channel in enumerate(channels)}, self._notes)

    def first(self, typed: TypedChannel) -> Series | None:
        """The first message of a channel that fits its type, if there is one near the start."""
        decoder = Decoder(typed)
        messages = itertools.chain.from_iterable(self.messages([typed.channel]))
        decoded = (_decode([message], [decoder])[0] for message in itertools.islice(messages, _MOST_TRIED))
        return next(filter(None, decoded), None)

    def series(self, channels: Sequence[TypedChannel]) -> Iterator[list[Series | None]]:
        """For each stretch of the bag, the messages of each channel. Other topics are not decoded."""
        decoders = [Decoder(typed) for typed in channels]
        pending: list[Message] = []
        for run in self.messages(_channels_of(decoders)):
            pending += run
            whole = len(pending) - len(pending) % SEGMENT_LENGTH
            for start in range(0, whole, SEGMENT_LENGTH):
                yield _decode(pending[start : start + SEGMENT_LENGTH], decoders)
            del pending[:whole]
        if pending:
            yield _decode(pending, decoders)
        for decoder in decoders:
            self._account_for(decoder)

    def _account_for(self, decoder: Decoder) -> None:
        channel, indexed = decoder.channel, self.counts[decoder.channel]
        if decoder.skipped:
            problem = f'{decoder.skipped} messages on {channel.topic} are not a whole {channel.type}'
            self._notes.add('message_damaged', 'warning', f'{problem}: left out')
        if decoder.seen != indexed:
            problem = f'found {decoder.seen} messages on {channel.topic} where the index has {indexed}'
            self._notes.add('bag_damaged', 'warning', f'{self.path} is damaged: {problem}')

    def _open(self, part: Path, alone: bool) -> Storage | None:
        file = self._unpacked(part)
        reader = _READERS.get(container_of(file))
        if reader is None:
            problem = f'{part} does not start as a bag does: it is empty, damaged or of another format'
            if alone:
                raise RecordingError(problem)
            self._notes.add('bag_damaged', 'warning', f'{problem}. Reading the other parts')
            return None
        storage = reader(file)
        storage.path = part
        if not storage.whole or db3.journals_of(part) or storage.counts.keys() - storage.channels.keys():
            count = sum(storage.counts[number] for number in storage.channels)
            message = f'{part} was cut off or is damaged: reading the {count} messages that are whole'
            self._notes.add('bag_cut_off', 'warning', message)
        return storage

    def _unpacked(self, part: Path) -> Path:
        """The file itself, or a scratch copy if it must be decompressed or recovered."""
        compressed, journals = container_of(part) == 'zstd', db3.journals_of(part)
        if not compressed and not journals:
            return part
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix='imu-attitude-')
        copy = Path(self._scratch.name, part.name)
        try:
            if compressed:
                with part.open('rb') as source, copy.open('wb') as target:
                    target.writelines(compression.pieces('zstd', source))
                return copy
            for file in (part, *journals):
                shutil.copyfile(file, copy.with_name(file.name))
        except OSError as error:
            problem = f'cannot unpack {part} into {copy.parent}: {error.strerror}'
            raise RecordingError(f'{problem}. Set TMPDIR to a folder with room for it') from None
        db3.recover(copy)
        return copy


def _channels_of(decoders: list[Decoder]) -> list[Channel]:
    """Each once: a message may hold both an Imu and a MagneticField."""
    return list(dict.fromkeys(decoder.channel for decoder in decoders))


def _decode(messages: list[Message], decoders: list[Decoder]) -> list[Series | None]:
    times, numbers, data = (list(map(operator.itemgetter(part), messages)) for part in range(3))
    arrivals, slots = np.array(times, np.int64), np.array(numbers)
    series, channels = [], _channels_of(decoders)
    for decoder in decoders:
        places = np.flatnonzero(slots == channels.index(decoder.channel))
        series.append(decoder.decode(pick(data, places), places, arrivals[places]))
    return series
