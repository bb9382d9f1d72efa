"""Which column holds what: from the header, and from the user's --columns, which wins."""

import collections
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from imu_attitude.aids import MAG
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.rivals import unusable_rivals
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
        # A plain list describes every column.
        self._open = {} if given and not self._assign(given) else dict(enumerate(table.header))
        for column in self.given.values():
            self._open.pop(column.place, None)
        meanings = {
            place: meaning for place, name in self._open.items() if (meaning := names.recognise(name))
        }
        for place in unusable_rivals(table, meanings, notes):
            del meanings[place]
        strict = {meaning.role for meaning in meanings.values() if meaning.doubt < names.LOOSE}
        for place, (role, group, unit, doubt) in meanings.items():
            if doubt < names.LOOSE or role not in strict & names.VECTOR_ROLES:
                self._groups[group].setdefault(role, []).append(Column(place, unit, doubt))

    def take_axes_as(self, roles: Sequence[str]) -> None:
        """For a table known to be of one sensor: any x, y and z fill `roles`, unless others do."""
        if not self.groups_with(roles):
            for place, name in self._open.items():
                if found := names.axis_in(name):
                    role = roles['xyz'.index(found[0])]
                    if all(column.place != place for column in self.all(role)):
                        self._groups[''].setdefault(role, []).append(Column(place, found[1]))

    def groups_with(self, roles: Sequence[str]) -> list[str]:
        """The groups whose own columns fill all those of `roles` that the user left open."""
        needed = [role for role in roles if role not in self.given]
        if not needed:
            return []
        return [group for group, found in self._groups.items() if all(role in found for role in needed)]

    def group_of(self, roles: Sequence[str]) -> str:
        """The only group that fills these roles, or that of the column which the user gave for the first."""
        if roles[0] in self.given and self.table.header:
            name = self.table.header[self.given[roles[0]].place]
            if meaning := names.recognise(name):
                return meaning.group
            stamped = [group for group, found in self._groups.items() if found.keys() & {'stamp', 'sec'}]
            own = [group for group in stamped if name.startswith(group)]
            return max(own, key=len, default=stamped[0] if len(stamped) == 1 else '')
        groups = self.groups_with(roles)
        return groups[0] if len(groups) == 1 else ''

    def owners(self, groups: Sequence[str]) -> list[str]:
        """Each of `groups`, then the messages that hold it, as field holds field.imu; and last the table."""
        found = []
        for group in groups:
            found += [group, *(group[: mark.start()] for mark in reversed(list(re.finditer('[./]', group))))]
        # A topic with an IMU or a magnetometer of its own may be a mere namespace of another.
        return [
            *dict.fromkeys(
                owner
                for owner in found
                if owner in groups or (owner and names.VECTOR_ROLES.isdisjoint(self._groups.get(owner, ())))
            ),
            '',
        ]

    def has_any(self, roles: Sequence[str]) -> bool:
        return not set(self.given).union(*self._groups.values()).isdisjoint(roles)

    def all(self, role: str, group: str = '') -> list[Column]:
        """The header's columns for a role."""
        return self._groups.get(group, {}).get(role, [])

    def spare(self) -> list[int]:
        """The places of the columns that fill no role by themselves."""
        taken = {column.place for column in self.given.values()}
        for found in self._groups.values():
            alone = (columns for role, columns in found.items() if role not in ('fraction', 'nsec'))
            taken.update(column.place for columns in alone for column in columns)
        return [place for place in range(self.table.width) if place not in taken]

    def could_hold_more(self, roles: Sequence[str], group: str) -> bool:
        """Whether three columns of numbers remain, beside the time, the magnetometer and these `roles`."""
        known = [self.find_all([role], group) for role in roles]
        known += [self.all(role) for role in ('t', *MAG.columns)]
        taken = {column.place for found in known for column in found}
        others = (place for place in range(self.table.width) if place not in taken)
        return len(list(itertools.islice(filter(self.table.numbers, others), 3))) == 3

    def find(self, role: str, group: str) -> Column | None:
        return next(iter(self.find_all([role], group)), None)

    def find_all(self, roles: Sequence[str], group: str) -> list[Column]:
        """A column for each role, or none at all."""
        found = {role: self._surest(role, group) for role in roles}
        if twice := [role for role in roles if len(found[role]) > 1]:
            both = ' and '.join(self.table.describe(column.place) for column in found[twice[0]][:2])
            choice = ','.join(f'{role}={found[role][0].place + 1}' for role in twice)
            remedy = f'Choose with {self.option} {choice}' if twice[0] in self._allowed else 'Remove one'
            raise RecordingError(f'{self.table.path}: {both} both name {twice[0]}. {remedy}')
        return [columns[0] for columns in found.values()] if all(found.values()) else []

    def missing(self, roles: Sequence[str], group: str) -> list[str]:
        return [role for role in roles if role not in self.given and not self.all(role, group)]

    def covariance(self, name: str, group: str) -> list[Column]:
        """Nine columns, or none. PlotJuggler writes only the upper triangle."""
        found = [self.find(f'{name}{3 * min(i, j) + max(i, j)}', group) for i in range(3) for j in range(3)]
        return [column for column in found if column] if all(found) else []

    def lacking(self, roles: Sequence[str]) -> RecordingError:
        """The error for roles that no column fills."""
        path, header = self.table.path, self.table.header
        is_input = self.option == '--columns'  # A reference needs its times, and has no units.
        if not header:
            example = ','.join(dict.fromkeys(['t', *self.given, *roles]))
            no_times = '. If there are no times, leave out t and add --set constant_dt=SECONDS'
            return RecordingError(
                f'{path} has {self.table.width} columns and no header to say which is {listing(roles)}. '
                f'List them in order, with - for one to skip: {self.option} {example}. Add the unit to any '
                f'that is not in SI, as in t:ms{no_times if is_input else ""}'
            )
        example = ','.join(f'{role}=NAME' for role in roles)
        line = f' on line {self.table.header_line}' if self.table.header_line else ''
        units = ', with :UNIT after any that is not in SI and does not say so' if is_input else ''
        return RecordingError(
            f'{path}: cannot tell which columns are {listing(roles)}. Name them, or give their numbers: '
            f'{self.option} {example}{units}. The header{line} has: {listing(filter(None, header))}'
        )

    def _surest(self, role: str, group: str) -> list[Column]:
        if role in self.given:
            return [self.given[role]]
        found = sorted(self.all(role, group), key=lambda column: column.doubt)
        best = [column for column in found if column.doubt == found[0].doubt]
        if len(best) == 1 < len(found) and role.endswith('x'):
            chosen, other = (self.table.describe(column.place) for column in found[:2])
            message = f'using {chosen} and its y and z, not {other}; {self.option} chooses'
            self._notes.add('columns_chosen', 'note', message)
        return best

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
