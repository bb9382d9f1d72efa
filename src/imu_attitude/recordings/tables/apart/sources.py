"""Find a table for each sensor: the files of a folder, or the rows that share a label."""

import contextlib
import functools
import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.sensor_names import Sensor, sensor_in
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.forms import open_table
from imu_attitude.recordings.tables.table import Table, split_cells
from imu_attitude.recordings.tables.text import DAMAGE, DerivedText
from imu_attitude.recordings.topics import listing

_SUFFIXES = ('.csv', '.tsv', '.txt')
_MOST_OPENED = 20  # Files whose headers are read, where their names tell nothing.
_MOST_LABELS = 100
BARE_AXIS = re.compile(r'(?:^|(?<=,))\s*[gam]?([xyz])(?=\s*(?:[=:,]|$))', re.IGNORECASE)  # In --columns.
_LETTERS: dict[str, Sensor] = {'g': 'gyro', 'a': 'accel', 'm': 'mag'}


class Source(NamedTuple):
    name: str
    sensor: Sensor
    path: Path
    open: Callable[[], Table]


def files_of(folder: Path, notes: Notes) -> list[Source]:
    """Those that hold one sensor, by their names or else by their headers."""
    files = [
        file
        for file in sorted(folder.iterdir())
        if file.suffix.lower() in _SUFFIXES and file.is_file() and file.stat().st_size and file.name[0] != '.'
    ]
    sensors = {file: sensor_in(file.stem) for file in files}
    if not {'gyro', 'accel'} <= set(sensors.values()) and len(files) <= _MOST_OPENED:
        sensors = {file: sensor or _sensor_in_header(file) for file, sensor in sensors.items()}
    return [
        Source(file.stem, sensor, file, functools.cache(functools.partial(open_table, file, notes)))
        for file, sensor in sensors.items()
        if sensor
    ]


def labels_of(table: Table, columns: str, notes: Notes) -> list[Source]:
    """None unless the header or --columns names one x, y and z, and a column says whose they are."""
    axes = [found[0] for name in table.header if (found := names.axis_in(name))]
    if sorted(axes or BARE_AXIS.findall(columns.lower())) != ['x', 'y', 'z']:
        return []
    places = (place for place in range(table.width) if any(_sensor_of(row[place]) for row in table.sample))
    if (place := next(places, None)) is None:
        return []
    labels: dict[str, str] = {}  # The first spelling of each.
    for _, row in table.rows():
        if place < len(row) and row[0] not in DAMAGE and len(labels) < _MOST_LABELS:
            labels.setdefault(_plain(row[place]), row[place].strip())
    if others := [repr(label) for label in labels.values() if not _sensor_of(label)]:
        notes.add('rows_unused', 'note', f'{table.path}: passing over the rows labelled {listing(others)}')
    return [
        Source(label, sensor, table.path, functools.cache(functools.partial(_only, table, place, plain)))
        for plain, label in labels.items()
        if (sensor := _sensor_of(label))
    ]


class _LabelledRows(DerivedText):
    """A table's header, and its rows with one label. A damaged row may have had any label."""

    def __init__(self, table: Table, place: int, label: str) -> None:
        super().__init__(table.file)
        self.separator = table.separator
        self._first_line, self._place, self._label = table.first_line, place, label

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, line in self.source_lines():
            cells = split_cells(line, self.separator)[self._place :]
            if number < self._first_line or line in DAMAGE or (cells and _plain(cells[0]) == self._label):
                yield number, line


def _only(table: Table, place: int, label: str) -> Table:
    return Table(_LabelledRows(table, place, label))


@functools.lru_cache(maxsize=_MOST_LABELS)
def _sensor_of(label: str) -> Sensor | None:
    return sensor_in(unicodedata.normalize('NFKC', label)) or _LETTERS.get(_plain(label))


@functools.lru_cache(maxsize=_MOST_LABELS)
def _plain(label: str) -> str:
    return ''.join(filter(str.isalnum, unicodedata.normalize('NFKC', label).lower()))


def _sensor_in_header(file: Path) -> Sensor | None:
    with contextlib.suppress(RecordingError):
        header = open_table(file, Notes()).header
        roles = {meaning.role for name in header if (meaning := names.recognise(name))}
        found = [sensor for sensor in _LETTERS.values() if roles.issuperset(names.AXES_OF[sensor])]
        return found[0] if len(found) == 1 else None
    return None
