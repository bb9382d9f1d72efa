"""Read a time column as integer nanoseconds, finding its unit where the header does not give it."""

import contextlib
import itertools
import statistics
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from imu_attitude._types import Integers
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.tables import cells
from imu_attitude.recordings.tables.columns import Columns, TimeColumns
from imu_attitude.recordings.tables.units import UNITS, find_unit

_SIZES = {name: int(size) for name, size in UNITS['time'].values()}
_CALENDAR = (0.9e18, 4.1e18)  # ns since 1970: the years 1998 to 2099.
_CALENDAR_STEPS = (1e4, 2e9)  # ns. With a plausible date, any rate from 0.5 Hz to 100 kHz will do.
_STEPS = (1e9 / 8500, 1e9 / 1.9)  # ns. Otherwise the rate must be one that IMUs have.
_ONE = (0.53, 1.5)  # A step in this range may be 1 Hz, 1 kHz or a count of samples.
_DAY = 86_400 * 10**9  # ns


class Clock(NamedTuple):
    """How to get the time of a row."""

    read: Callable[[list[str]], int] | None  # From its cells; raises ValueError. None: its place.
    wrap: int = 0  # Where that value starts again from zero, as a time of day does.
    period: float = 0.0  # Seconds for each step of the value, unless it is in ns.


class Stamper:
    """Turns a clock's values into ns, through one pass over a table."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._last: int | None = None
        self._laps = 0

    def stamps(self, values: Integers) -> Integers:
        _, wrap, period = self._clock
        if wrap and len(values):
            steps = np.diff(values, prepend=values[0] if self._last is None else self._last)
            # Jitter may cross the wrap backwards. A long pause must not be taken for that.
            laps = self._laps + np.cumsum((steps < -wrap // 2).astype(np.int64) - (steps > 0.99 * wrap))
            self._last, self._laps = int(values[-1]), int(laps[-1])
            values = values + laps * wrap
        return np.rint(values * period * 1e9).astype(np.int64) if period else values


def stamp_reader(columns: Columns, time: TimeColumns, notes: Notes, remedy: str) -> Clock:
    """`remedy` is the option that gives the unit."""
    table, place, comma = columns.table, time.whole.place, columns.table.decimal_comma
    where = f'{table.path}: {table.describe(place)}'
    texts = [row[place] for row in table.sample if not cells.is_empty(row[place])]
    if sum(map(cells.is_date, texts)) > len(texts) / 2:
        return Clock(lambda row: cells.date_time(row[place]), 0 if any(map(cells.has_day, texts)) else _DAY)
    values = []
    for text in texts:
        with contextlib.suppress(ValueError):
            values.append(cells.exact_number(text, comma))
    if texts and not values:
        raise RecordingError(
            f'{where} holds {texts[0][:60]!r}, which is neither a number nor an ISO date such as '
            f'2024-01-31T12:00:00.250. Convert it, or choose another column with {columns.option} t=NAME'
        )
    if _is_rounded(values):
        raise RecordingError(
            f'{where} has lost its digits, as in {texts[0]}; spreadsheets do that. Export the file again, '
            f'or choose another column with {columns.option} t=NAME'
        )
    if time.fraction:
        second = time.fraction.place
        option = f'{columns.option} t={place + 1}+{second + 1}:UNIT'
        step = _size_of(time.fraction.unit or 'ns', f'{table.path}: {table.describe(second)}', option)
        return Clock(
            lambda row: cells.scaled_time(row[place], comma, 10**9) + _fraction(row[second], comma, step)
        )
    size = _size_of(time.whole.unit or _infer_unit(values, where, notes, remedy), where, remedy)
    if values and abs(statistics.median_low(values)) * size > _CALENDAR[1]:
        raise RecordingError(
            f'{where} holds {texts[0]}, which is too large for its unit. Give the unit with {remedy}'
        )
    return Clock(lambda row: cells.scaled_time(row[place], comma, size))


def arrival_reader(columns: Columns, notes: Notes, remedy: str) -> Clock | None:
    """For the recorder's own times, if the table has them and the user has named no others."""
    arrival = columns.find('arrival', '')
    if arrival is None or 't' in columns.given:
        return None
    return stamp_reader(columns, TimeColumns(arrival), notes, remedy)


def _size_of(unit: str, where: str, remedy: str) -> int:
    """In ns."""
    if found := find_unit('time', unit):
        return int(found[1])
    raise RecordingError(f'{where} is in {unit!r}, not in s, ms, us or ns. If it is, say so with {remedy}')


def _fraction(cell: str, decimal_comma: bool, size: int) -> int:
    nanoseconds = cells.scaled_time(cell, decimal_comma, size)
    if not 0 <= nanoseconds <= 10**9:
        raise ValueError(cell)
    return nanoseconds


def _is_rounded(values: list[Decimal]) -> bool:
    """Whether stamps such as 1.57407E+18 have become equal for lack of digits."""
    short = sum(int(value.as_tuple().exponent) > 0 for value in values)
    return short > len(values) / 2 and len(set(values)) <= len(values) / 2


def _infer_unit(values: list[Decimal], where: str, notes: Notes, remedy: str) -> str:
    values = [value for value in values if value] if values.count(Decimal(0)) > 1 else values
    steps = [float(later - earlier) for earlier, later in itertools.pairwise(values)]
    forward = [step for step in steps if step > 0]
    if sum(step < 0 for step in steps) > max(len(forward), 1):
        raise RecordingError(f'{where} runs backwards. Sort the rows from the oldest to the newest')
    # Samples that share a stamp share its step.
    step = statistics.median_low(forward) * len(forward) / len(steps) if forward else 0.0
    middle = float(statistics.median_low(values)) if values else 0.0
    units = [
        name
        for name, size in _SIZES.items()
        if _CALENDAR[0] < middle * size < _CALENDAR[1] and (not step or _within(step * size, _CALENDAR_STEPS))
    ]
    if not units and not step:
        units = ['s']
    elif not units and not _within(step, _ONE):
        units = [name for name, size in _SIZES.items() if _within(step * size, _STEPS)]
    rates = {
        name: f'{name} ({1e9 / (step * size):.4g} Hz)' if step else name for name, size in _SIZES.items()
    }
    if len(units) != 1 and 's' not in units:
        choices = ' or '.join(rates[name] for name in units or _SIZES)
        raise RecordingError(
            f'{where} has no unit and steps by {step:.4g}: it may be in {choices}. Say which with {remedy}'
        )
    if units != ['s']:
        message = f'{where} has no unit: taking it for {rates[units[0]]}; {remedy} chooses'
        notes.add('time_unit', 'note', message)
    return units[0]


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]
