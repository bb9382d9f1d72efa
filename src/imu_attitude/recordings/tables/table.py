"""The shape of a text table: its separator, its decimal mark, its header and where its rows begin."""

import collections
import contextlib
import csv
import itertools
import re
import unicodedata
from collections.abc import Iterator

from imu_attitude.recordings.recording import RecordingError
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.cells import exact_number
from imu_attitude.recordings.tables.text import DAMAGE, TextFile

MOST_COLUMNS = 20_000  # A PlotJuggler export of a whole robot has a few thousand.

WHITESPACE = ' '
_SEPARATORS = (',', ';', '\t', '|', WHITESPACE)
_SAMPLE_LINES = 1000  # The shape is judged from this many lines,
_SAMPLE_SIZE = 2**21  # or this many characters.
_ROWS_FOR_A_NORM = 20  # Enough to tell how long a column's cells are.
_NUMERIC = re.compile(
    r'\s*[-+−]?(\d[\d.,]{0,40}(?<!,)|[.,]\d{1,40})(e[-+−]?\d+)?\s*|\s*[-+]?(nan|inf)\s*', re.IGNORECASE
)
_THOUSANDS = re.compile(r'[-+−]?[1-9]\d{0,2},\d{3}')

Row = tuple[int, list[str]]  # The line's number and its cells.


class Table:
    def __init__(self, file: TextFile) -> None:
        self.file = file
        self.path = path = file.path
        lines = self._first_lines()
        self.separator = file.separator or max(_SEPARATORS, key=lambda separator: _score(lines, separator))
        rows = list(self._rows(iter(lines), comments=True))
        if rows and rows[0][1] == list(map(str, range(len(rows[0][1])))):
            del rows[0]  # pandas numbers the columns that have no names.
        data = [row for row in rows if _is_data(row[1])]
        if not data:
            raise RecordingError(f'{path} has no rows of numbers in its first {_SAMPLE_LINES} lines')
        widths = collections.Counter(len(cells) for _, cells in data)
        self.width = max(widths, key=lambda width: (widths[width] * width, width))
        first = next(number for number, cells in data if len(cells) == self.width)
        self.header: list[str] = []  # Empty if there is none.
        self.header_line = 0
        self.first_line = self._read_header([row for row in rows if row[0] < first], first)
        self.titles = [line for number, line in lines if number < self.first_line]  # With the header.
        self.sample = [cells for number, cells in data if number >= first and len(cells) == self.width]
        ends = set(map(filled_width, self.sample))
        self._fit_widths(first, max(ends))
        # If all rows end at this column, more or fewer separators after it cannot hide a shifted cell.
        self.filled_width = ends.pop() if len(ends) == 1 else None
        self.decimal_comma = self._has_decimal_comma()

    def rows(self) -> Iterator[Row]:
        """All rows after the header, but for empty ones and comments."""
        return self._rows(itertools.dropwhile(lambda line: line[0] < self.first_line, self.file.lines()))

    def numbers(self, column: int) -> list[float]:
        """The finite ones that the sample has in a column."""
        values = []
        for row in self.sample:
            with contextlib.suppress(ValueError):
                values.append(float(exact_number(row[column], self.decimal_comma)))
        return values

    def line_cut_short(self) -> int | None:
        """After a pass over the rows: the last line's number, if it seems to stop within its last cell."""
        if self.file.unended is None or len(self.sample) < _ROWS_FOR_A_NORM:
            return None
        number, line = self.file.unended
        cells = split_cells(line, self.separator)
        shortest = min(len(row[-1]) for row in self.sample[:-1])
        return number if len(cells) == self.width and 0 < len(cells[-1].strip()) <= shortest / 2 else None

    def describe(self, column: int) -> str:
        return repr(self.header[column]) if self.header and self.header[column] else f'column {column + 1}'

    def _first_lines(self) -> list[tuple[int, str]]:
        lines, size = [], 0
        for number, line in self.file.lines():
            if line.strip():
                if max(map(line.count, ',;\t|')) >= MOST_COLUMNS or len(line.split()) > MOST_COLUMNS:
                    self._check_width(
                        number, max(len(split_cells(line, separator)) for separator in _SEPARATORS)
                    )
                lines.append((number, line))
                size += len(line)
            if len(lines) >= _SAMPLE_LINES or size > _SAMPLE_SIZE:
                break
        return lines

    def _check_width(self, number: int, width: int) -> None:
        if width > MOST_COLUMNS:
            raise RecordingError(f'{self.path}, line {number}: more than the limit of {MOST_COLUMNS} columns')

    def _rows(self, lines: Iterator[tuple[int, str]], comments: bool = False) -> Iterator[Row]:
        for number, line in lines:
            if line.strip(' \t,;|"\0\x1a\xa0') and (comments or not _is_comment(line)):
                cells = split_cells(line, self.separator)
                self._check_width(number, len(cells))
                yield number, cells

    def _read_header(self, above: list[Row], first: int) -> int:
        """Find the header among titles and comments. Returns the first line after it and its units."""
        candidates = [
            (number, _header_cells(cells, self.separator)) for number, cells in above if not _is_data(cells)
        ]
        candidates = [row for row in candidates if _known(row[1]) >= 3 or self._could_be_header(row[1])]
        if not candidates:
            rows = (number for number, cells in above if _is_data(cells) or cells[0] in DAMAGE)
            return min(rows, default=first)
        self.header_line, self.header = max(
            candidates, key=lambda row: (_known(row[1]), not _are_units(row[1]), row[0])
        )
        number, below = next((row for row in above if row[0] > self.header_line), (0, []))
        if not _are_units(below):
            return self.header_line + 1
        units = [unit.strip('()[] ') for unit in _header_cells(below, self.separator)]
        pairs = itertools.zip_longest(self.header, units, fillvalue='')
        self.header = [
            f'{name} [{unit}]' if name and unit not in ('', names.split_unit(name)[1]) else name
            for name, unit in pairs
        ]
        return number + 1

    def _could_be_header(self, cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell]
        return abs(len(cells) - self.width) <= 1 and len(filled) > self.width / 2 and _numbers(cells) == 0

    def _fit_widths(self, first: int, filled: int) -> None:
        """A separator at the end of only the header, or of only the rows, makes no column."""
        if not self.header:
            return
        named = filled_width(self.header)
        if named > self.width or filled > len(self.header):
            may_be_decimals = filled > named and self.separator == ','
            hint = ' Decimal commas need another separator, such as ;' if may_be_decimals else ''
            raise RecordingError(
                f'{self.path}: the header on line {self.header_line} has {named} columns, and the rows from '
                f'line {first} on have {filled if filled > named else self.width}. Make them agree.{hint}'
            )
        self.header = (self.header + [''] * self.width)[: self.width]

    def _has_decimal_comma(self) -> bool:
        numbers = [cell.strip() for cells in self.sample for cell in cells if _NUMERIC.fullmatch(cell)]
        commas = [cell for cell in numbers if _ends_after(cell, ',', '.')]
        if len(commas) <= sum(_ends_after(cell, '.', ',') for cell in numbers):
            return False
        if self.separator != ';' and all(map(_THOUSANDS.fullmatch, commas)):
            raise RecordingError(
                f'{self.path}: the comma in {commas[0]} may mark decimals or thousands. '
                'Save the file with decimal points and no thousands separators'
            )
        return True


def filled_width(cells: list[str]) -> int:
    """The number of cells without the empty ones at the end."""
    return next((len(cells) - place for place, cell in enumerate(reversed(cells)) if cell.strip()), 0)


def _ends_after(number: str, mark: str, other: str) -> bool:
    """Whether `mark` stands where a decimal mark would: once, and last."""
    return number.count(mark) == 1 and number.rfind(mark) > number.rfind(other)


def split_cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == WHITESPACE else line.split(separator)
    try:
        return next(csv.reader([line.strip(' ')], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _is_comment(line: str) -> bool:
    """A spreadsheet's #N/A or #### at the start of a row is a bad value, not a comment."""
    return line.startswith(('#', '//')) and not re.match(r'#(N/A|[A-Z/0]+[!?]|#+)[,;\t]', line)


def _score(lines: list[tuple[int, str]], separator: str) -> int:
    """How many numbers a separator finds. Commas between unquoted numbers are not all within one number."""
    some = lines[:: max(len(lines) // 50, 1)]
    return sum(count for _, line in some if (count := _numbers(split_cells(line, separator))) > 1)


def _numbers(cells: list[str]) -> int:
    return sum(1 for cell in cells if _NUMERIC.fullmatch(cell))


def _is_data(cells: list[str]) -> bool:
    count = _numbers(cells)
    return count >= 2 and count >= sum(1 for cell in cells if cell.strip()) / 2 and not _is_comment(cells[0])


def _header_cells(cells: list[str], separator: str) -> list[str]:
    alone = cells[0].strip() in ('#', '%', '//') and separator == WHITESPACE
    return [
        unicodedata.normalize('NFKC', cell).lstrip('\ufeff# ').removeprefix('//').strip()
        for cell in cells[alone:]
    ]


def _known(cells: list[str]) -> int:
    return sum(1 for cell in cells if (meaning := names.recognise(cell)) and meaning.role != 'fraction')


def _are_units(cells: list[str]) -> bool:
    return sum(map(names.is_unit, cells)) >= 3
