"""Records of named values as the lines of a table."""

import abc
import collections
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from imu_attitude.recordings.tables.text import TextFile

_SAMPLE = 500  # Records that decide the columns.


class Key(NamedTuple):
    name: str
    owner: str = ''  # Goes before the name where two columns would share one.


Record = dict[Key, str]


class RecordText(TextFile, abc.ABC):
    """The header is line 0, and each row has the number of its record's first line."""

    separator = '\t'

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        sample = [record for _, record in itertools.islice(self.records(), _SAMPLE)]
        counts = collections.Counter(key for record in sample for key in record)
        self.keys = [key for key, count in counts.items() if count > 1 or len(sample) <= 3]

    @abc.abstractmethod
    def records(self) -> Iterator[tuple[int, Record]]:
        """Each with the number of its first line."""

    @abc.abstractmethod
    def fits(self, record: Record) -> bool:
        """Whether `keys` can stand for a record."""

    def original_lines(self) -> Iterator[tuple[int, str]]:
        return super().lines()

    def lines(self) -> Iterator[tuple[int, str]]:
        uses = collections.Counter(key.name for key in self.keys)
        yield (
            0,
            '\t'.join(name if uses[name] == 1 else f'{owner} {name}'.strip() for name, owner in self.keys),
        )
        for number, record in self.records():
            cells = [record.get(key, '') for key in self.keys]
            yield number, '\t'.join(cells) if self.fits(record) else self.UNREADABLE
