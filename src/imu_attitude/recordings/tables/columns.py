"""Which column holds what: from the header, and from the user's --columns, which wins."""

import collections
import re
from collections.abc import Sequence
from typing import NamedTuple

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.units import find_unit, unit_names
from imu_attitude.recordings.topics import listing

_SKIPPED = ('', '-', '_')


class Column(NamedTuple):
    place: int
    unit: str = ''  # As written.
    doubt: int = 0  # As in names.Meaning.


class TimeColumns(NamedTuple):
    whole: Column
    fraction: Column | None = None  # In ns unless it has a unit. If there is one, `whole` is in seconds.

    def in_unit(self, unit: str) -> 'TimeColumns':
        return self._replace(whole=self.whole._replace(unit=unit))


class Columns:
    """`option` is the name of the option whose value is `given`; it may assign the roles in `allowed`."""

    def __init__(self, table: Table, option: str, given: str, allowed: Sequence[str], notes: Notes) -> None:
        self.table, self.option = table, option
        self._allowed, self._notes = allowed, notes
        self.given: dict[str, Column] = {}
        self._groups: dict[str, dict[str, list[Column]]] = collections.defaultdict(dict)
        if given and not self._assign(given):
            return  # A plain list describes every column.
        taken = {column.place for column in self.given.values()}
        for place, name in enumerate(table.header):
            if (meaning := names.recognise(name)) and place not in taken:
                column = Column(place, meaning.unit, meaning.doubt)
                self._groups[meaning.group].setdefault(meaning.role, []).append(column)

    def groups_with(self, roles: Sequence[str]) -> list[str]:
        """The groups whose own columns fill all those of `roles` that the user left open."""
        needed = [role for role in roles if role not in self.given]
        if not needed:
            return []
        return [group for group, found in self._groups.items() if all(role in found for role in needed)]

    def find(self, role: str, group: str) -> Column | None:
        if role in self.given:
            return self.given[role]
        found = self._groups.get(group, {}).get(role, [])
        if len(found) > 1:
            both = ' and '.join(self.table.describe(column.place) for column in found[:2])
            choice = f'Choose with {self.option} {role}={found[0].place + 1}'
            remedy = choice if role in self._allowed else 'Remove one'
            raise RecordingError(f'{self.table.path}: {both} both name {role}. {remedy}')
        return found[0] if found else None

    def find_all(self, roles: Sequence[str], group: str) -> list[Column]:
        """A column for each role, or none at all."""
        found = [column for role in roles if (column := self.find(role, group))]
        return found if len(found) == len(roles) else []

    def missing(self, roles: Sequence[str], group: str) -> list[str]:
        return [role for role in roles if not self.find(role, group)]

    def covariance(self, name: str, group: str) -> list[Column]:
        """Nine columns, or none. PlotJuggler writes only the upper triangle."""
        found = [self.find(f'{name}{3 * min(i, j) + max(i, j)}', group) for i in range(3) for j in range(3)]
        return [column for column in found if column] if all(found) else []

    def time(self, *groups: str) -> TimeColumns | None:
        """The stamps that the user names, those of the first of `groups` with a header, or the table's."""
        if 't' in self.given:
            return TimeColumns(self.given['t'], self.given.get('nsec'))
        for owner in (*groups, ''):
            if pair := self.find_all(('sec', 'nsec'), owner):
                return TimeColumns(*pair)
            if stamp := self.find('stamp', owner):
                return TimeColumns(stamp)
        times = sorted(self._groups.get('', {}).get('t', []), key=lambda column: column.doubt)
        if len(times) > 1:
            chosen, other = (self.table.describe(column.place) for column in times[:2])
            message = f'taking the time from {chosen}, not {other}; {self.option} t=NAME chooses'
            self._notes.add('time_column', 'note', message)
        if times:
            return TimeColumns(times[0])
        if seconds := self.find('sec', ''):
            return TimeColumns(seconds._replace(unit='s'))
        return TimeColumns(arrival) if (arrival := self.find('arrival', '')) else None

    def lacking(self, roles: Sequence[str]) -> RecordingError:
        """The error for roles that no column fills."""
        path, header = self.table.path, self.table.header
        if not header:
            example = ','.join(dict.fromkeys(['t', *roles]))
            return RecordingError(
                f'{path} has {self.table.width} columns and no header to say which is {listing(roles)}. '
                f'List them in order, with - for one to skip: {self.option} {example}'
            )
        example = ','.join(f'{role}=NAME' for role in roles)
        return RecordingError(
            f'{path}: cannot tell which columns are {listing(roles)}. Name them, or give their numbers: '
            f'{self.option} {example}. The header on line {self.table.header_line} has: '
            f'{listing(filter(None, header))}'
        )

    def _assign(self, given: str) -> bool:
        """Read the option. Returns whether it is of the form role=column."""
        items = [item.strip() for item in given.split(',')]
        by_name = '=' in given
        if not by_name and len(items) > self.table.width:
            raise self._error(f'lists {len(items)} columns, and {self.table.path} has {self.table.width}')
        for place, item in enumerate(items):
            if by_name:
                role, _, source = item.partition('=')
            else:
                role, colon, unit = item.partition(':')
                source = f'{place + 1}{colon}{unit}'
            role = role.strip().lower()
            if not by_name and role in _SKIPPED:
                continue
            if role not in self._allowed or not source.strip():
                allowed = listing(self._allowed)
                raise self._error(f'{item!r}: expected NAME or NAME=COLUMN, with NAME among {allowed}')
            if role in self.given:
                raise self._error(f'gives {role} twice')
            if role == 't' and '+' in source and self._place(source) is None:
                source, _, fraction = source.partition('+')
                self.given['nsec'] = self._column('nsec', fraction)
            self.given[role] = self._column(role, source)
        uses = collections.Counter(column.place for column in self.given.values())
        if twice := [place for place, count in uses.items() if count > 1]:
            raise self._error(f'uses {self.table.describe(twice[0])} twice')
        return by_name

    def _column(self, role: str, source: str) -> Column:
        """From a name or a number, with an optional :unit."""
        quantity, unit = names.QUANTITIES.get(role), ''
        place = self._place(source)
        if place is None and ':' in source and quantity:
            source, _, unit = source.rpartition(':')
            place = self._place(source)
            if not find_unit(quantity, unit):
                raise self._error(f'{role}: {unit!r} is not one of {unit_names(quantity)}')
        if place is None:
            has = listing(filter(None, self.table.header)) if self.table.header else 'no header'
            problem = f'{source!r} is none of the {self.table.width} columns'
            raise self._error(f'{role}: {problem}. The file has: {has}')
        if quantity and not unit and self.table.header:
            unit = names.stated_unit(self.table.header[place], quantity)
        return Column(place, unit)

    def _place(self, source: str) -> int | None:
        source = source.strip()
        if re.fullmatch(r'[0-9]{1,6}', source):
            return int(source) - 1 if 1 <= int(source) <= self.table.width else None
        header = self.table.header
        for wanted, spellings in (
            (source, header),
            (source.casefold(), [name.casefold() for name in header]),
            (source.casefold(), [names.split_unit(name)[0].casefold() for name in header]),
        ):
            numbers = [number for number, name in enumerate(spellings, start=1) if name and name == wanted]
            if len(numbers) > 1:
                raise self._error(f'{source!r} names columns {numbers[0]} and {numbers[1]}: give the number')
            if numbers:
                return numbers[0] - 1
        return None

    def _error(self, problem: str) -> RecordingError:
        return RecordingError(f'{self.option} {problem}')
