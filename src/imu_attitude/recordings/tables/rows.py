"""Rows to arrays, a block at a time. A row that cannot be read is named, and left out whole."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from imu_attitude._types import Booleans, Floats, Integers
from imu_attitude.recordings.recording import SEGMENT_LENGTH, Notes, RecordingError
from imu_attitude.recordings.tables import cells, names
from imu_attitude.recordings.tables.stamps import Clock, Stamper
from imu_attitude.recordings.tables.table import Row, Table, filled_width
from imu_attitude.recordings.tables.text import DAMAGE

_DEFAULT_FRAME = 'imu_link'  # REP 145's, for a file that names none.
_BLOCK_CELLS = 2**18  # Bounds the memory for a wide table.
_LISTED = 10  # Bad rows named one by one.
_MOST_BAD = 0.1  # The share of bad rows beyond which the file's form must have been misjudged.


class SensorColumns(NamedTuple):
    """The columns of one sensor. A row has a reading of it, or leaves all of `required` empty."""

    required: Sequence[int]
    optional: Sequence[int]  # Zero where empty or unreadable.
    stamp: Clock
    arrival: Clock | None = None
    frame_id: int | None = None
    may_lack_some: bool = False  # Whether some of `required` are a reading too. The others are then NaN.


class SensorRows(NamedTuple):
    """What a block holds of one sensor."""

    rows: Integers  # Places among the table's rows.
    stamps: Integers
    arrivals: Integers
    values: Floats  # The required columns, then the optional ones.
    frame_ids: list[str]

    def without(self, bad: list[int]) -> 'SensorRows':
        if not bad:
            return self
        keep = np.flatnonzero(~np.isin(self.rows, bad))
        frame_ids = [self.frame_ids[place] for place in keep]
        rows, stamps, arrivals, values, _ = self
        return SensorRows(rows[keep], stamps[keep], arrivals[keep], values[keep], frame_ids)


def read_blocks(table: Table, sensors: Sequence[SensorColumns], notes: Notes) -> Iterator[list[SensorRows]]:
    faults = _Faults(table, notes)
    stampers = [(Stamper(sensor.stamp), Stamper(sensor.arrival or sensor.stamp)) for sensor in sensors]
    done = 0
    for rows in _blocks(table, faults):
        block = _Block(table, rows, done)
        found = [block.read(sensor) for sensor in sensors]
        for place, problem in sorted(block.problems.items()):
            faults.add(rows[place], problem)
        bad = [done + place for place in block.problems]
        done += len(rows)
        yield [
            own._replace(stamps=stamper.stamps(own.stamps), arrivals=arriver.stamps(own.arrivals))
            for own, (stamper, arriver) in zip((own.without(bad) for own in found), stampers, strict=True)
        ]
    if any(table.width - 1 in sensor.required for sensor in sensors) and (number := table.line_cut_short()):
        message = f'{table.path}, line {number}: the file seems cut off, so its last value may be wrong'
        notes.add('bad_row', 'warning', message)


def is_too_many(bad: int, rows: int) -> bool:
    return bad > _LISTED and bad > _MOST_BAD * rows


def _blocks(table: Table, faults: '_Faults') -> Iterator[list[Row]]:
    length = min(SEGMENT_LENGTH, max(_BLOCK_CELLS // table.width, 16))
    rows: list[Row] = []
    place = 0
    for place, (number, row) in enumerate(table.rows(), start=1):
        if place % SEGMENT_LENGTH == 0:
            faults.check(place)
        if len(row) != table.width and filled_width(row) != table.filled_width:
            problem = f'{len(row)} columns where the others have {table.width}'
            faults.add((number, row), DAMAGE.get(row[0], problem) if len(row) == 1 else problem)
            continue
        rows.append((number, row if len(row) == table.width else (row + [''] * table.width)[: table.width]))
        if len(rows) == length:
            yield rows
            rows = []
    if rows:
        yield rows
    faults.finish(place)


class _Block:
    def __init__(self, table: Table, rows: list[Row], first: int) -> None:
        self._table, self._first = table, first
        self._rows = [row for _, row in rows]
        self.problems: dict[int, str] = {}

    def read(self, sensor: SensorColumns) -> SensorRows:
        columns = [self._numbers(place, required=True) for place in sensor.required]
        empty = np.column_stack([empty for _, empty in columns])
        if sensor.may_lack_some:
            columns = [(np.where(lacks, np.nan, values), lacks) for values, lacks in columns]
            empty &= empty.all(axis=1, keepdims=True)
        for row in np.flatnonzero(empty.any(axis=1) & ~empty.all(axis=1)).tolist():
            name = self._table.describe(sensor.required[int(np.argmax(empty[row]))])
            self.problems.setdefault(row, f'{name} is empty')
        columns += [self._numbers(place, required=False) for place in sensor.optional]
        rows = np.flatnonzero(~empty.any(axis=1))
        places = self._first + rows
        stamps = self._stamps(sensor.stamp, rows)
        arrivals = self._stamps(sensor.arrival, rows) if sensor.arrival else stamps
        values = np.column_stack([values for values, _ in columns])[rows]
        return SensorRows(places, stamps, arrivals, values, self._frame_ids(sensor.frame_id, rows))

    def _frame_ids(self, place: int | None, rows: Integers) -> list[str]:
        if place is None:
            return [_DEFAULT_FRAME] * len(rows)
        return [self._rows[row][place].strip() for row in rows.tolist()]

    def _numbers(self, place: int, required: bool) -> tuple[Floats, Booleans]:
        texts = [row[place] for row in self._rows]
        comma, joined = self._table.decimal_comma, '\n'.join(texts)
        values, empty = np.zeros(len(texts)), np.zeros(len(texts), bool)
        if '_' not in joined and not (comma and '.' in joined):
            with contextlib.suppress(ValueError):
                plain = joined.replace(',', '.').split('\n') if comma else texts
                return np.array(list(map(float, plain))), empty
        for row, text in enumerate(texts):
            if cells.is_empty(text):
                empty[row] = True
                continue
            try:
                values[row] = cells.number(text, comma)
            except ValueError:
                if required:
                    mark = 'a number with a decimal comma' if comma else 'a number'
                    problem = f'{self._table.describe(place)} is {text[:40]!r}, not {mark}'
                    self.problems.setdefault(row, problem)
        return values, empty

    def _stamps(self, clock: Clock, rows: Integers) -> Integers:
        read = clock.read
        if read is None:
            return self._first + rows
        stamps = []
        for row in rows.tolist():
            try:
                stamps.append(read(self._rows[row]))
            except ValueError:
                stamps.append(0)
                self.problems.setdefault(row, 'its time is missing or cannot be read')
        return np.array(stamps, np.int64)


class _Faults:
    def __init__(self, table: Table, notes: Notes) -> None:
        self._table, self._notes = table, notes
        self._count = 0
        self._first = ''

    def add(self, row: Row, problem: str) -> None:
        number, texts = row
        where = f'{self._table.path}, line {number}'
        meanings = [names.recognise(text.strip().lstrip('\ufeff# ')) for text in texts]
        if sum(map(bool, meanings)) >= 3:
            if meanings != [names.recognise(name) for name in self._table.header]:
                problem = 'another header begins, with other columns'
                raise RecordingError(f'{where}: {problem}. Split the file there')
            problem = 'the header again'
        self._count += 1
        self._first = self._first or f'line {number}: {problem}'
        if self._count <= _LISTED:
            self._notes.add('bad_row', 'warning', f'{where}: {problem}; the row is left out')

    def check(self, rows: int) -> None:
        if is_too_many(self._count, rows):
            raise RecordingError(
                f'{self._table.path}: {self._count} rows cannot be read, which is too many to leave out. '
                f'One is {self._first}'
            )

    def finish(self, rows: int) -> None:
        self.check(rows)
        if self._count > _LISTED:
            message = f'{self._table.path}: {self._count} bad rows in all were left out'
            self._notes.add('bad_row', 'warning', message)
