"""One table with all the sensors as the node's inputs."""

import functools
from collections.abc import Callable, Iterator, Sequence

from imu_attitude import aids
from imu_attitude.aids import AIDS, MAG, Aid
from imu_attitude.recordings.halves import FORCE, RATE, STATELESS, WITHOUT_ACCEL, WITHOUT_GYRO
from imu_attitude.recordings.messages import Segment
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.sensor_names import sensor_in
from imu_attitude.recordings.tables import cells
from imu_attitude.recordings.tables.columns import Column, Columns
from imu_attitude.recordings.tables.given_aids import as_messages, plan_given
from imu_attitude.recordings.tables.names import ACCEL, AXES_OF, GYRO, LOOSE, QUATERNION
from imu_attitude.recordings.tables.rows import is_too_many
from imu_attitude.recordings.tables.sensors import Planner, SensorPlan, read_sensors, settle
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.topics import (
    ACCEL_TOPIC,
    IMU_TOPIC,
    Content,
    choose_field,
    choose_imu,
    content_of,
)
from imu_attitude.settings import Settings

_ROLES = ('t', *GYRO, *ACCEL, *(role for aid in AIDS for role in aid.columns), *QUATERNION)


class TableRecording(Recording):
    def __init__(self, table: Table, selection: Selection, settings: Settings, notes: Notes) -> None:
        super().__init__(table.path, settings, notes)
        self._table, self._selection = table, selection
        self._columns = Columns(table, '--columns', selection.columns, _ROLES, notes)
        if not self._columns.has_any(GYRO + ACCEL) and (sensor := sensor_in(self.path.stem)):
            self._columns.take_axes_as(AXES_OF[sensor])
        self._planner = Planner(self._columns, selection.time_unit, settings, notes)
        self._groups = self._columns.groups_with(GYRO + ACCEL)
        self._group, self._accel_group = self._choose_groups()
        self._settle()
        self._aids: dict[Aid, SensorPlan] = {}
        self._imu = self._find_imu()
        for aid in AIDS:
            if plan := self._find_field() if aid is MAG else plan_given(self._planner, aid, self._group):
                self._aids[aid] = plan
                self._use(aid, plan.kind, plan.topic)
        self.topic = self._imu.topic
        self._try_first_sample(f'{self.path} has no row with a time and all six values of the IMU')

    def close(self) -> None:
        """The file is open only while it is read."""

    def _stretches(self, with_unused: bool) -> Iterator[Segment]:
        for imu, *others in read_sensors(self._table, [self._imu, *self._aids.values()], self.notes):
            self.progress = self._table.file.progress
            found = {
                aid: as_messages(aid, self._aids[aid], series)
                for aid, series in zip(self._aids, others, strict=True)
                if len(series.stamps)
            }
            yield Segment(imu, found, has_arrivals=self._imu.columns.arrival is not None)

    def _choose_groups(self) -> tuple[str, str]:
        """Those of the gyro and of the accelerometer."""
        wanted, groups = '' if self._table.file.sentence_type else self._selection.topic, self._groups
        if wanted and not any(groups):
            raise RecordingError(f'--topic {wanted}: {self.path} is a CSV file whose columns name no topics')
        if not groups:
            gyro, accel = (self._columns.group_of(roles) for roles in (GYRO, ACCEL))
            return gyro if self._columns.has_any(GYRO) else accel, accel
        settings = self.settings if len(groups) > 1 else self.settings.updated({'accel_topic': ''})
        contents = {group: self._content(group) if len(groups) > 1 else 'both' for group in groups}
        gyro, accel = choose_imu(self.path, contents, wanted, settings, self.notes)
        return gyro, accel or gyro

    def _content(self, group: str) -> Content:
        gyro, accel = (
            [
                value
                for column in self._columns.find_all(roles, group)
                for value in self._table.numbers(column.place)
            ]
            for roles in (GYRO, ACCEL)
        )
        return content_of(any(gyro), any(accel)) if gyro or accel else 'both'

    def _settle(self) -> None:
        """Ask at once for all that the file leaves open."""
        columns, planner = self._columns, self._planner

        def check(roles: Sequence[str], group: str, quantity: str) -> None:
            planner.scales(columns.find_all(roles, group), quantity)

        steps: list[Callable[[], object]] = [
            self._check_complete,
            functools.partial(check, GYRO, self._group, 'gyro'),
            functools.partial(check, ACCEL, self._accel_group, 'accel'),
        ]
        if self._table.header or not self._missing():  # Otherwise the first step has asked for the time too.
            steps.append(functools.partial(planner.clock, [self._group]))
        settle([*steps, self._field_group], self.path)

    def _missing(self) -> list[str]:
        no_gyro = self.settings.stateless and not self._columns.has_any(GYRO)
        gyro = [] if no_gyro else self._columns.missing(GYRO, self._group)
        return gyro + self._columns.missing(ACCEL, self._accel_group)

    def _check_complete(self) -> None:
        missing = self._missing()
        if not missing:
            return
        if missing not in (list(GYRO), list(ACCEL)) or not self._columns.has_any(GYRO + ACCEL):
            raise self._columns.lacking(missing)
        if missing == list(GYRO):
            problem, remedy = 'an accelerometer and no gyro', WITHOUT_GYRO
            may_be_unnamed = self._columns.could_hold_more(ACCEL, self._accel_group)
        else:
            problem, remedy = 'a gyro and no accelerometer', WITHOUT_ACCEL
            may_be_unnamed = self._columns.could_hold_more(GYRO, self._group)
        folder = 'If each sensor has a file of its own, name their folder'
        if not may_be_unnamed:
            raise RecordingError(f'{self.path} has {problem}. {remedy}. {folder}')
        otherwise = f'. If there is no gyro, {STATELESS}' if missing == list(GYRO) else ''
        raise RecordingError(f'{self._columns.lacking(missing)}. {folder}{otherwise}')

    def _gyro_remedy(self) -> str:
        if not self._columns.could_hold_more(ACCEL, self._accel_group):
            return WITHOUT_GYRO
        return (
            f'If other columns hold it, name them with --columns gx=NAME,gy=NAME,gz=NAME. If not, {STATELESS}'
        )

    def _find_imu(self) -> SensorPlan:
        """The samples. Accelerations in rows of their own become an aid."""
        gyro = self._columns.find_all(GYRO, self._group)
        accel = self._columns.find_all(ACCEL, self._accel_group)
        required = {RATE: (gyro, 'gyro'), FORCE: (accel, 'accel')} if gyro else {FORCE: (accel, 'accel')}
        if gyro and self._is_apart(gyro, accel):
            own = _topic_of(self._accel_group) if self._accel_group != self._group else ''
            self.accel_topic = own or self.settings.accel_topic or ACCEL_TOPIC
            groups, apart = [self._accel_group, self._group], {FORCE: required.pop(FORCE)}
            self._aids[aids.ACCEL] = self._planner.plan('imu', self.accel_topic, groups, apart)
        return self._planner.plan('imu', _topic_of(self._group) or IMU_TOPIC, [self._group], required)

    def _is_apart(self, gyro: list[Column], accel: list[Column]) -> bool:
        """Whether more rows hold only one of the two than could be put down to damage."""
        rows = [
            tuple(not cells.is_empty(row[found[0].place]) for found in (gyro, accel))
            for row in self._table.sample
        ]
        both, gyros, accels = (rows.count(kind) for kind in ((True, True), (True, False), (False, True)))
        if accels and self._planner.clock([self._group]).read is None:
            return False  # Rows are then counted as samples.
        is_split_topic = self._accel_group != self._group and self._group in self._groups
        return is_split_topic or is_too_many(gyros + accels, len(rows)) or bool(gyros and accels and not both)

    def _field_group(self) -> str | None:
        """That of the magnetometer's columns, if they are to be used."""
        columns, wanted, needed = self._columns, self._selection.mag_topic, MAG.is_on(self.settings)
        groups = columns.groups_with(MAG.columns)
        imus = [group for group in self._groups if group != self._accel_group] + [self._group]
        group = choose_field(self.path, groups, wanted, self._group, imus, needed, self.notes)
        if group is None:
            if groups:
                return None
            group = self._group
        field = columns.find_all(MAG.columns, group)
        found = [column for role in MAG.columns if (column := columns.find(role, group))]
        if found and min(column.doubt for column in found) >= LOOSE and not (field and self._is_loose()):
            option = ','.join(f'{role}=NAME' for role in MAG.columns)
            message = (
                f'not using {self._table.describe(found[0].place)} as a magnetometer; --columns {option} does'
            )
            self.notes.add('field_not_chosen', 'note', message)
            return None
        if found and not field and needed:
            raise columns.lacking(columns.missing(MAG.columns, group))
        self._planner.scales(field, MAG.name)
        return group if field else None

    def _is_loose(self) -> bool:
        """A header that spells its IMU strictly is held to that for its magnetometer."""
        found = self._columns.find('gx', self._group), self._columns.find('ax', self._accel_group)
        return any(column and column.doubt >= LOOSE for column in found)

    def _find_field(self) -> SensorPlan | None:
        group = self._field_group()
        if group is None:
            return None
        required = {'magnetic_field': (self._columns.find_all(MAG.columns, group), MAG.name)}
        return self._planner.plan(
            MAG.kind, _topic_of(group) or MAG.fixed_topic, [group, self._group], required
        )


def _topic_of(group: str) -> str:
    """Empty if the group is a mere prefix, as imu is in imu_gx."""
    return group if group.startswith('/') else ''
