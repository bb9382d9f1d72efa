"""Where a table's times come from: one column, two, a rate stated above the header, or `constant_dt`."""

import contextlib
import itertools
import re
import statistics

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.sensor_names import tokens
from imu_attitude.recordings.tables import cells
from imu_attitude.recordings.tables.columns import Column, Columns, TimeColumns
from imu_attitude.recordings.tables.exports import time_unit_of
from imu_attitude.recordings.tables.stamps import Clock, stamp_reader
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.units import find_unit

_CONSTANT = '--set constant_dt=SECONDS'
_COUNTER_WORDS = {'counter', 'count', 'cnt', 'packet', 'index', 'idx', 'seq', 'sequence', 'sample', 'number'}
# A filter's cut-off and a port's baud rate do not match: no other word may stand before these.
_STATED = re.compile(
    r'(?:^|[^\w\s]|\t)\s*(?:(?:imu|gyro(?:scope)?|sensor)[ _]?)?'
    r'(?P<of>(?:sampl(?:e|ing)|update|output|data|log(?:ging)?|[ _])*)'
    r'(?P<what>rate|freq(?:uency)?|fs|odr|period|interval|dt)[ _]*(?:[(\[]?(?P<before>k?hz|[mu]?s)[)\]]?)?'
    r"""[\s:=,;|"']+(?P<value>\d+(?:[.,]\d+)?)[\s,;|"]*(?P<after>[a-z]*)""",
    re.IGNORECASE,
)
_LONGEST_TITLE = 1000  # Characters that are searched.
_HERTZ = {'hz': 1.0, 'khz': 1e3}


def find_clock(columns: Columns, groups: list[str], unit: str, constant_dt: float, notes: Notes) -> Clock:
    """`groups` are those whose stamps will do, the best first. `unit` is --time-unit."""
    table = columns.table
    time = time_columns(columns, groups, notes)
    if time is None:
        return Clock(None, period=constant_dt) if constant_dt > 0 else _stated_clock(columns, notes)
    time = time.in_unit(unit or time.whole.unit or time_unit_of(table))
    try:
        return stamp_reader(columns, time, notes, '--time-unit')
    except RecordingError as error:
        if constant_dt <= 0:
            raise RecordingError(f'{error}. To go without its times, add {_CONSTANT}') from None
    message = (
        f'{table.path}: {table.describe(time.whole.place)} is of no use as the time: going by constant_dt'
    )
    notes.add('time_column', 'note', message)
    return Clock(None, period=constant_dt)


def time_columns(columns: Columns, groups: list[str], notes: Notes) -> TimeColumns | None:
    """The stamps that the user names, those of the first of `groups` with a header, or the table's."""
    if 't' in columns.given:
        return TimeColumns(columns.given['t'], columns.given.get('nsec'))
    table = columns.table
    stamps = []
    for owner in columns.owners(groups):
        if pair := columns.find_all(('sec', 'nsec'), owner):
            stamps.append(TimeColumns(*pair))
        elif stamp := columns.find('stamp', owner):
            stamps.append(TimeColumns(stamp))
    if stamps:
        # The header of a message within another is often left at zero.
        return next((time for time in stamps if any(table.numbers(time.whole.place))), stamps[0])
    times = sorted(columns.all('t'), key=lambda column: (not _is_readable(table, column), column.doubt))
    seconds = [column._replace(unit='s') for column in columns.all('sec')]
    fractions = columns.all('fraction') + columns.all('nsec')
    best = next(iter(times + seconds), None)
    for whole, part in itertools.product(times + seconds, fractions + times):
        if best in (whole, part) and _are_pair(table, whole, part):
            return TimeColumns(whole, part)
    if len(times) > 1:
        chosen, other = (table.describe(column.place) for column in times[:2])
        message = f'taking the time from {chosen}, not {other}; {columns.option} t=NAME chooses'
        notes.add('time_column', 'note', message)
    if best is None and (best := columns.find('arrival', '')):
        message = f'{table.path} has no header stamps: going by the arrivals in {table.describe(best.place)}'
        notes.add('time_column', 'note', message)
    return TimeColumns(best) if best else None


def _is_readable(table: Table, column: Column) -> bool:
    return bool(table.numbers(column.place)) or any(cells.is_date(row[column.place]) for row in table.sample)


def _are_pair(table: Table, whole: Column, part: Column) -> bool:
    """Whether one column counts seconds, and the other from each of them to the next."""
    unit, own = (find_unit('time', text) for text in (part.unit, whole.unit or 's'))
    seconds, parts = table.numbers(whole.place), table.numbers(part.place)
    if not unit or not own or unit[0] == 's' or own[0] != 's' or not seconds:
        return False
    if any(second % 1 for second in seconds) or not all(0 <= value * unit[1] <= 1e9 for value in parts):
        return False
    if not whole.unit and len(set(seconds)) > len(seconds) / 2:
        return False  # Whole numbers that do not repeat are in a smaller unit.
    # A fraction that cannot be read makes a bad row, and is no reason to do without.
    if len(seconds) != len(parts):
        return any(not cells.is_empty(row[part.place]) for row in table.sample)
    times = list(zip(seconds, parts, strict=True))
    return sum(later < earlier for earlier, later in itertools.pairwise(times)) <= len(times) / 10


def _stated_clock(columns: Columns, notes: Notes) -> Clock:
    table = columns.table
    statements = (found for line in table.titles for found in _STATED.finditer(line[:_LONGEST_TITLE]))
    periods = set(filter(None, map(_period, statements)))
    if len(periods) != 1:
        raise _no_times(columns)
    (period,) = periods
    message = (
        f'{table.path} has no times: going by the {1 / period:.6g} Hz that it states; constant_dt overrules'
    )
    notes.add('rate_stated', 'note', message)
    place = next((place for place in columns.spare() if _counts_samples(table, place)), None)
    if place is None:
        return Clock(None, period=period)
    counts = table.numbers(place)  # By these, a lost packet leaves its hole.
    wrap = 2**8 if counts != sorted(counts) and max(counts) < 2**8 else 2**16
    return Clock(lambda row: cells.scaled_time(row[place], table.decimal_comma, 1), wrap, period)


def _counts_samples(table: Table, place: int) -> bool:
    steps = [later - earlier for earlier, later in itertools.pairwise(table.numbers(place))]
    return _is_counter(table, place) and steps.count(1) > 0.9 * len(steps)


def _period(found: re.Match[str]) -> float:
    """In seconds, or 0 if the statement leaves it open."""
    value, unit = float(found['value'].replace(',', '.')), (found['after'] or found['before'] or '').lower()
    if re.fullmatch(r'([1-9]\d{0,2},|[1-9]\.)\d{3}', found['value']) and unit != 'khz':
        return 0.0  # 1,000 Hz or 1.000 Hz may be one or a thousand.
    if found['what'].lower() in ('period', 'interval', 'dt'):
        size = find_unit('time', unit)
        period = value * size[1] / 1e9 if size else 0.0
    else:
        hertz = value * _HERTZ.get(unit or ('hz' if 'sampl' in found['of'].lower() else ''), 0.0)
        period = 1 / hertz if hertz else 0.0
    return period if 1e-6 <= period <= 10 else 0.0


def _no_times(columns: Columns) -> RecordingError:
    """A column is offered as the time only if it could be one."""
    table = columns.table
    rising = [place for place in columns.spare() if _rises(table, place)]
    counters = [place for place in rising if _is_counter(table, place)]
    remedy = f'the time from one sample to the next with {_CONSTANT}'
    if others := [place for place in rising if place not in counters]:
        choices = ' or '.join(map(table.describe, others[:3]))
        return RecordingError(
            f'{table.path}: no column is named as the time. If {choices} is, say so as in '
            f'{columns.option} t={others[0] + 1}:UNIT (s, ms, us or ns). Otherwise give {remedy}'
        )
    remark = f': {table.describe(counters[0])} is a count' if counters else ''
    return RecordingError(f'{table.path} has no times{remark}. Give {remedy}')


def _rises(table: Table, place: int) -> bool:
    values = table.numbers(place)
    with contextlib.suppress(ValueError):
        values = values or [cells.date_time(row[place]) for row in table.sample]
    steps = [later - earlier for earlier, later in itertools.pairwise(values)]
    return sum(step > 0 for step in steps) > 20 * sum(step < 0 for step in steps)


def _is_counter(table: Table, place: int) -> bool:
    """By its name; or, if that does not speak of time, by its steps of one."""
    words, values = set(tokens(table.header[place] if table.header else '')), table.numbers(place)
    if len(values) < 2 or any(value % 1 for value in values):
        return False
    if any('time' in word or 'tick' in word or find_unit('time', word) for word in words):
        return False
    step = statistics.median(later - earlier for earlier, later in itertools.pairwise(values))
    return bool(words & _COUNTER_WORDS) or (step == 1 and bool(table.header))
