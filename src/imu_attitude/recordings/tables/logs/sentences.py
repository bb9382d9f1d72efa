"""A log in which each line starts with its type, such as `$VNYMR` or `$GPGGA`: keep the lines of one type."""

import collections
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.sensor_names import sensor_in
from imu_attitude.recordings.tables.cells import is_empty
from imu_attitude.recordings.tables.text import DerivedText, TextFile
from imu_attitude.recordings.topics import listing

_TYPE = re.compile(r'(?:[^$,]*,){0,2}[^$,]*\$([A-Za-z]\w*),[^$]*')
_NUMBER = re.compile(r'\s*[-+]?\.?\d')
_FEWEST_VALUES = 3  # Numbers in a sentence that could hold a sensor's axes.


def sentences_by_type(lines: Sequence[str]) -> dict[str, list[list[str]]]:
    """The cells of each line. Empty unless most lines are sentences, and their types are not sensors."""
    found = collections.defaultdict(list)
    for line in lines:
        if sentence := _TYPE.fullmatch(line):
            found[sentence[1]].append(line.split(','))
    is_split_by_sensor = {'gyro', 'accel'} <= set(map(sensor_in, found))
    return {} if is_split_by_sensor or sum(map(len, found.values())) <= len(lines) / 2 else dict(found)


class OneSentenceType(DerivedText):
    """`topic` and `columns` are the options. Without `topic`, the type is the one that `columns` fits."""

    def __init__(
        self, source: TextFile, types: dict[str, list[list[str]]], topic: str, columns: str, notes: Notes
    ) -> None:
        super().__init__(source)
        fitting = [name for name in types if name == topic.lstrip('$')] if topic else _fitting(types, columns)
        if len(fitting) != 1:
            names = listing(f'{name} ({len(rows[-1])} columns)' for name, rows in types.items())
            raise RecordingError(
                f'{self.path} has these types of sentence: {names}. Choose the one that holds the IMU with '
                '--topic TYPE, and list its columns with --columns'
            )
        self.sentence_type = fitting[0]
        self._notes = notes

    def lines(self) -> Iterator[tuple[int, str]]:
        others, has_begun = set(), False
        for number, line in self.source_lines():
            sentence = _TYPE.fullmatch(line)
            has_begun = has_begun or bool(_numeric(line.split(',')))  # A header may have a type of its own.
            if sentence and sentence[1] != self.sentence_type and has_begun:
                others.add(sentence[1])
            else:
                yield number, line
        if others:
            message = (
                f'using the {self.sentence_type} sentences, not {listing(sorted(others))}; --topic chooses'
            )
            self._notes.add('topic_chosen', 'note', message)


def _fitting(types: dict[str, list[list[str]]], columns: str) -> list[str]:
    """Each test narrows the choice, unless no type passes it."""
    items = [item.strip() for item in columns.split(',')]
    if '=' in columns:
        places = [int(number) - 1 for number in re.findall(r'= *(\d{1,6})\b', columns)]
    else:
        places = [place for place, item in enumerate(items) if item != '_' and not is_empty(item)]
    tests: tuple[Callable[[list[list[str]]], bool], ...] = (
        lambda rows: _mostly(len(_numeric(row)) >= _FEWEST_VALUES for row in rows),
        lambda rows: _mostly(_numeric(row).issuperset(places) for row in rows),
        lambda rows: len(rows) > 1,  # A type that is seen once may be a garbled one.
        lambda rows: '=' not in columns and _mostly(len(row) == len(items) for row in rows),
    )
    names = list(types)
    for test in tests:
        names = [name for name in names if test(types[name])] or names
    return names


def _numeric(row: list[str]) -> set[int]:
    return {place for place, cell in enumerate(row) if _NUMBER.match(cell)}


def _mostly(answers: Iterable[bool]) -> bool:
    counts = collections.Counter(answers)
    return counts[True] > counts[False]
