"""A CSV file as the node's inputs."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.aids import AIDS, MAG, Aid
from imu_attitude.message_types import WIDTHS, Kind
from imu_attitude.recordings import topics
from imu_attitude.recordings.messages import Segment, Series
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.tables.columns import Column, Columns, TimeColumns
from imu_attitude.recordings.tables.exports import name_echo_columns, time_unit_of
from imu_attitude.recordings.tables.names import ACCEL, FIELD, GYRO, QUANTITIES, QUATERNION
from imu_attitude.recordings.tables.rows import Part, Readings, read_blocks
from imu_attitude.recordings.tables.scaling import scales
from imu_attitude.recordings.tables.stamps import StampReader, stamp_reader
from imu_attitude.recordings.tables.table import Table
from imu_attitude.settings import Settings

DEFAULT_FRAME = 'imu_link'  # REP 145's, for a file that names none.
_ROLES = ('t', *GYRO, *ACCEL, *(role for aid in AIDS for role in aid.columns), *QUATERNION)


@dataclasses.dataclass(frozen=True)
class _Sensor:
    kind: Kind
    topic: str
    part: Part
    fields: dict[str, int]  # How many of the part's columns each field of the message takes, in order.
    scales: Floats  # Of the required columns.


class TableRecording(Recording):
    def __init__(self, path: Path, selection: Selection, settings: Settings, notes: Notes) -> None:
        super().__init__(path, settings, notes)
        self._table = Table(path)
        self._selection = selection
        name_echo_columns(self._table)
        self._columns = Columns(self._table, '--columns', selection.columns, _ROLES, notes)
        groups = self._columns.groups_with(GYRO + ACCEL)
        if selection.topic and not any(groups):
            raise RecordingError(
                f'--topic {selection.topic}: {path} is a CSV file whose columns name no topics'
            )
        group = topics.choose_imu(path, groups, selection.topic, notes) if groups else ''
        self._imu_group = group
        self._imu_sensor = self._imu(group)
        found = {aid: self._field(group, groups) if aid is MAG else self._given(aid, group) for aid in AIDS}
        self._aids = {aid: sensor for aid, sensor in found.items() if sensor}
        self.topic = self._imu_sensor.topic
        self.aid_topics = {aid: [sensor.topic] for aid, sensor in self._aids.items()}
        first = next(self.segments(), None)
        if first is None:
            raise RecordingError(f'{path} has no row with a time and all six values of the IMU')
        self.frame_id = first.imu.frame_ids[0]
        self.progress = 0.0

    def close(self) -> None:
        """The file is open only while it is read."""

    def segments(self, *, with_unused: bool = False) -> Iterator[Segment]:
        sensors = [self._imu_sensor, *self._aids.values()]
        for block in read_blocks(self._table, [sensor.part for sensor in sensors], self.notes):
            imu, *others = (
                # The IMU comes last in its row, so that a sample uses that row's readings.
                self._series(sensor, part, part.rows * len(sensors) + (place - 1) % len(sensors))
                for place, (sensor, part) in enumerate(zip(sensors, block, strict=True))
            )
            self.progress = self._table.file.progress
            if imu:
                aids = {aid: series for aid, series in zip(self._aids, others, strict=True) if series}
                yield Segment(imu, aids, has_arrivals=self._imu_sensor.part.arrival is not None)

    def _imu(self, group: str) -> _Sensor:
        gyro, accel = self._vector(GYRO, group), self._vector(ACCEL, group)
        if not gyro or not accel:
            roles = [role for found, axes in ((gyro, GYRO), (accel, ACCEL)) if not found for role in axes]
            raise self._columns.lacking([role for role in roles if not self._columns.find(role, group)])
        required = {'angular_velocity': (gyro, 'gyro'), 'linear_acceleration': (accel, 'accel')}
        return self._sensor('imu', group, required)

    def _field(self, imu: str, all_imus: Sequence[str]) -> _Sensor | None:
        groups = self._columns.groups_with(FIELD)
        wanted, needed = self._selection.mag_topic, self.settings.use_mag
        group = topics.choose_field(self.path, groups, wanted, imu, all_imus or [imu], needed, self.notes)
        if group is None and groups:
            return None
        field = self._columns.find_all(FIELD, imu if group is None else group)
        if field:
            return self._sensor(MAG.kind, imu if group is None else group, {MAG.value: (field, 'field')})
        missing = [role for role in FIELD if not self._columns.find(role, imu)]
        if len(missing) < len(FIELD) and needed:
            raise self._columns.lacking(missing)
        return None

    def _given(self, aid: Aid, group: str) -> _Sensor | None:
        """An aid that is used only where --columns names it."""
        topic = aid.topic(self.settings)
        columns = [self._columns.given[role] for role in aid.columns if role in self._columns.given]
        if len(columns) == aid.width:
            sensor = self._sensor(aid.kind, group, {aid.value: (columns, QUANTITIES[aid.columns[0]])})
            return dataclasses.replace(sensor, topic=topic or aid.topic_setting.removesuffix('_topic'))
        if columns:
            raise self._columns.lacking([role for role in aid.columns if role not in self._columns.given])
        if topic:
            option = ','.join(f'{role}=NAME' for role in aid.columns)
            message = (
                f'a CSV file has no {aid.topic_setting}: going without {aid.name}; '
                f'--columns {option} gives it'
            )
            self.notes.add(f'{aid.kind}_unused', 'warning', message)
        return None

    def _vector(self, roles: Sequence[str], group: str) -> list[Column]:
        """From the IMU's group or, where each sensor has a prefix of its own, from the only one there is."""
        groups = self._columns.groups_with(roles)
        return self._columns.find_all(roles, groups[0] if len(groups) == 1 else group)

    def _sensor(self, kind: Kind, group: str, required: dict[str, tuple[list[Column], str]]) -> _Sensor:
        columns = self._columns
        optional = {
            name: found
            for name in WIDTHS[kind]
            if name.endswith('covariance') and (found := columns.covariance(name, group))
        }
        if kind == 'imu' and (orientation := columns.find_all(QUATERNION, group)):
            optional['orientation'] = orientation
        frame, arrival = columns.find('frame_id', group), columns.find('arrival', '')
        part = Part(
            [column.place for found, _ in required.values() for column in found],
            [column.place for found in optional.values() for column in found],
            self._stamps(group),
            stamp_reader(columns, TimeColumns(arrival), self.notes, '--time-unit')
            if arrival and 't' not in columns.given
            else None,
            frame.place if frame else None,
        )
        fields = {name: len(found) for name, (found, _) in required.items()}
        fields |= {name: len(found) for name, found in optional.items()}
        factors = [scales(self._table, *entry, self.settings, self.notes) for entry in required.values()]
        topic = (
            group
            if group.startswith('/')
            else {'imu': 'imu/data_raw', MAG.kind: MAG.fixed_topic}.get(kind, '')
        )
        return _Sensor(kind, topic, part, fields, np.concatenate(factors))

    def _stamps(self, group: str) -> StampReader | None:
        time = self._columns.time(group, self._imu_group)
        if time is None:
            if self.settings.constant_dt > 0:
                return None
            raise RecordingError(
                f'{self._columns.lacking(["t"])}. If it has no times, add --set constant_dt=SECONDS'
            )
        unit = self._selection.time_unit or time.whole.unit or time_unit_of(self._table)
        return stamp_reader(
            self._columns, time._replace(whole=time.whole._replace(unit=unit)), self.notes, '--time-unit'
        )

    def _series(self, sensor: _Sensor, readings: Readings, order: Integers) -> Series | None:
        rows, stamps, arrivals, columns, frame_ids = readings
        if not len(rows):
            return None
        if sensor.part.stamp is None:
            stamps = arrivals = np.rint(stamps * self.settings.constant_dt * 1e9).astype(np.int64)
        with np.errstate(over='ignore'):
            columns[:, : len(sensor.scales)] *= sensor.scales
        values = {name: np.zeros((len(rows), width)) for name, width in WIDTHS[sensor.kind].items()}
        start = 0
        for name, width in sensor.fields.items():
            values[name][:, :width] = columns[:, start : start + width]
            start += width
        if sensor.part.frame_id is None:
            frame_ids = [DEFAULT_FRAME] * len(rows)
        return Series(sensor.kind, sensor.topic, order, arrivals, stamps, frame_ids, [''] * len(rows), values)
