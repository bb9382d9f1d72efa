"""Records of named values as the lines of a table."""

import abc
import collections
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from imu_attitude.recordings.tables.text import UNREADABLE, WRONG_CHECKSUM, DerivedText, TextFile

_SAMPLE = 500  # Records that decide the columns.


class Key(NamedTuple):
    name: str
    owner: str = ''  # Goes before the name where two columns would share one.


Record = dict[Key, str]


class RecordText(DerivedText, abc.ABC):
    """The header is line 0, and each row has the number of its record's first line."""

    separator = '\t'

    def __init__(self, source: TextFile) -> None:
        super().__init__(source)
        sample = [record for _, record in itertools.islice(self.records(), _SAMPLE)]
        counts = collections.Counter(key for record in sample for key in record)
        self.keys = [key for key, count in counts.items() if count > 1 or len(sample) <= 3]

    @abc.abstractmethod
    def records(self) -> Iterator[tuple[int, Record]]:
        """Each with the number of its first line. An empty one stands for a line with a wrong checksum."""

    @abc.abstractmethod
    def fits(self, record: Record) -> bool:
        """Whether `keys` can stand for a record."""

    def lines(self) -> Iterator[tuple[int, str]]:
        uses = collections.Counter(key.name for key in self.keys)
        yield (
            0,
            '\t'.join(name if uses[name] == 1 else f'{owner} {name}'.strip() for name, owner in self.keys),
        )
        for number, record in self.records():
            if record and self.fits(record):
                yield number, '\t'.join(record.get(key, '') for key in self.keys)
            else:
                yield number, UNREADABLE if record else WRONG_CHECKSUM
