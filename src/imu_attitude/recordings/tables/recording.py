"""A CSV file as the node's inputs."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.aids import AIDS, MAG, Aid
from imu_attitude.message_types import WIDTHS, Kind
from imu_attitude.recordings.messages import Segment, Series
from imu_attitude.recordings.recording import SEGMENT_LENGTH, Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.tables.columns import Column, Columns
from imu_attitude.recordings.tables.exports import name_echo_columns, time_unit_of
from imu_attitude.recordings.tables.names import ACCEL, GYRO, QUATERNION
from imu_attitude.recordings.tables.rows import SensorColumns, SensorRows, read_blocks
from imu_attitude.recordings.tables.scaling import scales
from imu_attitude.recordings.tables.stamps import StampReader, arrival_reader, stamp_reader
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.topics import choose_field, choose_imu
from imu_attitude.settings import Settings

_IMU_TOPIC = 'imu/data_raw'  # The node's, for a file that names none.
_ROLES = ('t', *GYRO, *ACCEL, *(role for aid in AIDS for role in aid.columns), *QUATERNION)

_Required = dict[str, tuple[list[Column], str]]  # For each field of a message, its columns and quantity.


@dataclasses.dataclass(frozen=True)
class _Sensor:
    kind: Kind
    topic: str
    columns: SensorColumns
    fields: dict[str, int]  # How many of the columns each field of the message takes, in order.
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
            problem = f'{path} is a CSV file whose columns name no topics'
            raise RecordingError(f'--topic {selection.topic}: {problem}')
        self._imu_group = choose_imu(path, groups, selection.topic, notes) if groups else ''
        self._imu = self._find_imu()
        found = {aid: self._find_field(groups) if aid is MAG else self._find_given(aid) for aid in AIDS}
        self._aids = {aid: sensor for aid, sensor in found.items() if sensor}
        self.topic = self._imu.topic
        self.aid_topics = {aid: [sensor.topic] for aid, sensor in self._aids.items()}
        first = next(self.segments(), None)
        if first is None:
            raise RecordingError(f'{path} has no row with a time and all six values of the IMU')
        self.frame_id = first.imu.frame_ids[0]
        self.progress = 0.0

    def close(self) -> None:
        """The file is open only while it is read."""

    def segments(self, *, with_unused: bool = False) -> Iterator[Segment]:
        sensors = [self._imu, *self._aids.values()]
        columns = [sensor.columns for sensor in sensors]
        for block in _with_samples(read_blocks(self._table, columns, self.notes)):
            imu, *others = (
                # The IMU comes last in its row, so that a sample uses that row's readings.
                self._series(sensor, found, found.rows * len(sensors) + (place - 1) % len(sensors))
                for place, (sensor, found) in enumerate(zip(sensors, block, strict=True))
            )
            self.progress = self._table.file.progress
            if imu:
                aids = {aid: series for aid, series in zip(self._aids, others, strict=True) if series}
                yield Segment(imu, aids, has_arrivals=self._imu.columns.arrival is not None)

    def _find_imu(self) -> _Sensor:
        group = self._imu_group
        gyro, accel = self._vector(GYRO, group), self._vector(ACCEL, group)
        if not gyro or not accel:
            roles = (() if gyro else GYRO) + (() if accel else ACCEL)
            raise self._columns.lacking(self._columns.missing(roles, group))
        required = {'angular_velocity': (gyro, 'gyro'), 'linear_acceleration': (accel, 'accel')}
        return self._sensor('imu', _topic_of(group) or _IMU_TOPIC, group, required)

    def _find_field(self, all_imus: Sequence[str]) -> _Sensor | None:
        imu, groups = self._imu_group, self._columns.groups_with(MAG.columns)
        wanted, needed = self._selection.mag_topic, MAG.is_on(self.settings)
        group = choose_field(self.path, groups, wanted, imu, all_imus or [imu], needed, self.notes)
        if group is None:
            if groups:
                return None
            group = imu
        if field := self._columns.find_all(MAG.columns, group):
            topic = _topic_of(group) or MAG.fixed_topic
            return self._sensor(MAG.kind, topic, group, {MAG.value: (field, MAG.name)})
        missing = self._columns.missing(MAG.columns, imu)
        if len(missing) < MAG.width and needed:
            raise self._columns.lacking(missing)
        return None

    def _find_given(self, aid: Aid) -> _Sensor | None:
        """An aid that is used only where --columns names it."""
        topic, given = aid.topic(self.settings), self._columns.given
        missing = [role for role in aid.columns if role not in given]
        if not missing:
            required = {aid.value: ([given[role] for role in aid.columns], aid.name)}
            topic = topic or aid.topic_setting.removesuffix('_topic')
            return self._sensor(aid.kind, topic, self._imu_group, required)
        if len(missing) < aid.width:
            raise self._columns.lacking(missing)
        if topic:
            option = ','.join(f'{role}=NAME' for role in aid.columns)
            problem = f'a CSV file has no {aid.topic_setting}: going without {aid.name}'
            self.notes.add(f'{aid.kind}_unused', 'warning', f'{problem}; --columns {option} gives it')
        return None

    def _vector(self, roles: Sequence[str], group: str) -> list[Column]:
        """From the IMU's group or, where each sensor has a prefix of its own, from the only one there is."""
        groups = self._columns.groups_with(roles)
        return self._columns.find_all(roles, groups[0] if len(groups) == 1 else group)

    def _sensor(self, kind: Kind, topic: str, group: str, required: _Required) -> _Sensor:
        columns = self._columns
        optional = {
            name: found
            for name in WIDTHS[kind]
            if name.endswith('covariance') and (found := columns.covariance(name, group))
        }
        if kind == 'imu' and (orientation := columns.find_all(QUATERNION, group)):
            optional['orientation'] = orientation
        frame = columns.find('frame_id', group)
        places = SensorColumns(
            [column.place for found, _ in required.values() for column in found],
            [column.place for found in optional.values() for column in found],
            self._stamps(group),
            arrival_reader(columns, self.notes, '--time-unit'),
            frame.place if frame else None,
        )
        fields = {name: len(found) for name, (found, _) in required.items()}
        fields |= {name: len(found) for name, found in optional.items()}
        factors = [scales(self._table, *entry, self.settings, self.notes) for entry in required.values()]
        return _Sensor(kind, topic, places, fields, np.concatenate(factors))

    def _stamps(self, group: str) -> StampReader | None:
        time = self._columns.time(group, self._imu_group)
        if time is None:
            if self.settings.constant_dt > 0:
                return None
            problem = self._columns.lacking(['t'])
            raise RecordingError(f'{problem}. If it has no times, add --set constant_dt=SECONDS')
        unit = self._selection.time_unit or time.whole.unit or time_unit_of(self._table)
        return stamp_reader(self._columns, time.in_unit(unit), self.notes, '--time-unit')

    def _series(self, sensor: _Sensor, found: SensorRows, order: Integers) -> Series | None:
        rows, stamps, arrivals, columns, frame_ids = found
        if not len(rows):
            return None
        if sensor.columns.stamp is None:
            stamps = arrivals = np.rint(stamps * self.settings.constant_dt * 1e9).astype(np.int64)
        with np.errstate(over='ignore'):
            columns[:, : len(sensor.scales)] *= sensor.scales
        values = {name: np.zeros((len(rows), width)) for name, width in WIDTHS[sensor.kind].items()}
        start = 0
        for name, width in sensor.fields.items():
            values[name][:, :width] = columns[:, start : start + width]
            start += width
        return Series(sensor.kind, sensor.topic, order, arrivals, stamps, frame_ids, [''] * len(rows), values)


def _with_samples(blocks: Iterator[list[SensorRows]]) -> Iterator[list[SensorRows]]:
    """Join each block that has no IMU sample to the next. A wide table's blocks are only a few rows long."""
    held: list[SensorRows] = []
    for block in blocks:
        if held:
            block = [earlier.followed_by(later) for earlier, later in zip(held, block, strict=True)]
        imu, *aids = block
        # As in a bag, thousands of readings without one sample are too old to matter to the next.
        held = block if not len(imu.rows) and sum(len(aid.rows) for aid in aids) < SEGMENT_LENGTH else []
        if not held:
            yield block
    if held:
        yield held


def _topic_of(group: str) -> str:
    """Empty if the group is a mere prefix, as imu is in imu_gx."""
    return group if group.startswith('/') else ''
