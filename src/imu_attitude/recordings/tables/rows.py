"""Rows to arrays, a block at a time. A row that cannot be read is named, and left out whole."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from imu_attitude._types import Booleans, Floats, Integers
from imu_attitude.recordings.recording import SEGMENT_LENGTH, Notes, RecordingError
from imu_attitude.recordings.tables import cells, names
from imu_attitude.recordings.tables.stamps import StampReader
from imu_attitude.recordings.tables.table import Row, Table, filled_width

_BLOCK_CELLS = 2**18  # Bounds the memory for a wide table.
_LISTED = 10  # Bad rows named one by one.
_MOST_BAD = 0.1  # The share of bad rows beyond which the file's form must have been misjudged.


class Part(NamedTuple):
    """The columns of one sensor. A row has a reading of it, or leaves all of `required` empty."""

    required: Sequence[int]
    optional: Sequence[int]  # Zero where empty or unreadable.
    stamp: StampReader | None  # None: the place of the row.
    arrival: StampReader | None = None
    frame_id: int | None = None


class Readings(NamedTuple):
    rows: Integers  # Places in the block.
    stamps: Integers
    arrivals: Integers
    values: Floats  # The required columns, then the optional ones.
    frame_ids: list[str]


def read_blocks(table: Table, parts: Sequence[Part], notes: Notes) -> Iterator[list[Readings]]:
    faults = _Faults(table, notes)
    done = 0
    for rows in _blocks(table, faults):
        block = _Block(table, rows, done)
        readings = [block.read(part) for part in parts]
        for place, problem in sorted(block.problems.items()):
            faults.add(rows[place], problem)
        done += len(rows)
        yield [_without(found, list(block.problems)) for found in readings]
    faults.finish(done)
    if any(table.width - 1 in part.required for part in parts) and (number := table.line_cut_short()):
        message = f'{table.path}, line {number}: the file seems cut off, so its last value may be wrong'
        notes.add('bad_row', 'warning', message)


def _blocks(table: Table, faults: '_Faults') -> Iterator[list[Row]]:
    length = min(SEGMENT_LENGTH, max(_BLOCK_CELLS // table.width, 16))
    rows: list[Row] = []
    for place, (number, row) in enumerate(table.rows(), start=1):
        if place % SEGMENT_LENGTH == 0:
            faults.check(place)
        if len(row) != table.width and filled_width(row) != table.filled_width:
            faults.add(
                (number, row), f'{len(row)} columns where the others have {table.width}', counted=False
            )
            continue
        rows.append((number, row if len(row) == table.width else (row + [''] * table.width)[: table.width]))
        if len(rows) == length:
            yield rows
            rows = []
    if rows:
        yield rows


class _Block:
    def __init__(self, table: Table, rows: list[Row], first: int) -> None:
        self._table, self._first = table, first
        self._rows = [row for _, row in rows]
        self.problems: dict[int, str] = {}

    def read(self, part: Part) -> Readings:
        columns = [self._numbers(place, required=True) for place in part.required]
        empty = np.column_stack([empty for _, empty in columns])
        for row in np.flatnonzero(empty.any(axis=1) & ~empty.all(axis=1)).tolist():
            self.problems.setdefault(
                row, f'{self._table.describe(part.required[int(np.argmax(empty[row]))])} is empty'
            )
        columns += [self._numbers(place, required=False) for place in part.optional]
        rows = np.flatnonzero(~empty.any(axis=1))
        stamps = self._stamps(part.stamp, rows) if part.stamp else self._first + rows
        arrivals = self._stamps(part.arrival, rows) if part.arrival else stamps
        frame = part.frame_id
        frame_ids = (
            [''] * len(rows) if frame is None else [self._rows[row][frame].strip() for row in rows.tolist()]
        )
        return Readings(
            rows, stamps, arrivals, np.column_stack([values for values, _ in columns])[rows], frame_ids
        )

    def _numbers(self, place: int, required: bool) -> tuple[Floats, Booleans]:
        texts = [row[place] for row in self._rows]
        comma, joined = self._table.decimal_comma, '\n'.join(texts)
        values, empty = np.zeros(len(texts)), np.zeros(len(texts), bool)
        if '_' not in joined and not (comma and '.' in joined):
            with contextlib.suppress(ValueError):
                return np.array(
                    list(map(float, joined.replace(',', '.').split('\n') if comma else texts))
                ), empty
        for row, text in enumerate(texts):
            if cells.is_empty(text):
                empty[row] = True
                continue
            try:
                values[row] = cells.number(text, comma)
            except ValueError:
                if required:
                    mark = 'a number with a decimal comma' if comma else 'a number'
                    self.problems.setdefault(
                        row, f'{self._table.describe(place)} is {text[:40]!r}, not {mark}'
                    )
        return values, empty

    def _stamps(self, read: StampReader, rows: Integers) -> Integers:
        stamps = []
        for row in rows.tolist():
            try:
                stamps.append(read(self._rows[row]))
            except ValueError:
                stamps.append(0)
                self.problems.setdefault(row, 'its time is missing or cannot be read')
        return np.array(stamps, np.int64)


def _without(readings: Readings, bad: list[int]) -> Readings:
    if not bad:
        return readings
    keep = np.flatnonzero(~np.isin(readings.rows, bad))
    rows, stamps, arrivals, values, frame_ids = readings
    return Readings(
        rows[keep], stamps[keep], arrivals[keep], values[keep], [frame_ids[place] for place in keep]
    )


class _Faults:
    def __init__(self, table: Table, notes: Notes) -> None:
        self._table, self._notes = table, notes
        self._count = 0
        self._misshapen = 0  # Those that never reached a block.
        self._first = ''

    def add(self, row: Row, problem: str, counted: bool = True) -> None:
        number, texts = row
        where = f'{self._table.path}, line {number}'
        meanings = [names.recognise(text.strip().lstrip('\ufeff# ')) for text in texts]
        if sum(map(bool, meanings)) >= 3:
            if meanings != [names.recognise(name) for name in self._table.header]:
                raise RecordingError(
                    f'{where}: another header begins, with other columns. Split the file there'
                )
            problem = 'the header again'
        self._count += 1
        self._misshapen += not counted
        self._first = self._first or f'line {number}: {problem}'
        if self._count <= _LISTED:
            self._notes.add('bad_row', 'warning', f'{where}: {problem}; the row is left out')

    def check(self, rows: int) -> None:
        if self._count > _LISTED and self._count > _MOST_BAD * rows:
            raise RecordingError(
                f'{self._table.path}: {self._count} rows cannot be read, which is too many to leave out. '
                f'One is {self._first}'
            )

    def finish(self, rows: int) -> None:
        self.check(rows + self._misshapen)
        if self._count > _LISTED:
            self._notes.add(
                'bad_row', 'warning', f'{self._table.path}: {self._count} bad rows in all were left out'
            )
