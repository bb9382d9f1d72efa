"""From a table's columns to the messages of each sensor."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.message_types import WIDTHS, Kind
from imu_attitude.recordings.messages import Series
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.tables.columns import Column, Columns
from imu_attitude.recordings.tables.names import QUATERNION
from imu_attitude.recordings.tables.rows import SensorColumns, SensorRows, read_blocks
from imu_attitude.recordings.tables.scaling import scales
from imu_attitude.recordings.tables.stamps import Clock, arrival_reader
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.timing import find_clock
from imu_attitude.settings import Settings

Required = dict[str, tuple[list[Column], str]]  # For each field of a message, its columns and quantity.


@dataclasses.dataclass(frozen=True)
class SensorPlan:
    """How to read one sensor."""

    kind: Kind
    topic: str
    columns: SensorColumns
    fields: dict[str, int]  # How many of the columns each field of the message takes, in order.
    scales: Floats  # Of the required columns.


@dataclasses.dataclass(frozen=True)
class Planner:
    columns: Columns
    time_unit: str
    settings: Settings
    notes: Notes

    def plan(self, kind: Kind, topic: str, groups: list[str], required: Required) -> SensorPlan:
        """`groups` has the sensor's own, and then any other whose stamps will do."""
        columns, group = self.columns, groups[0]
        optional = {
            name: found
            for name in WIDTHS[kind]
            if name.endswith('covariance') and (found := columns.covariance(name, group))
        }
        orientations = (columns.find_all(QUATERNION, owner) for owner in (group, ''))
        if kind == 'imu' and (orientation := next(filter(None, orientations), None)):
            optional['orientation'] = orientation
        frames = [
            frame.place for owner in columns.owners([group]) if (frame := columns.find('frame_id', owner))
        ]
        filled = (place for place in frames if any(row[place].strip() for row in columns.table.sample))
        places = SensorColumns(
            [column.place for found, _ in required.values() for column in found],
            [column.place for found in optional.values() for column in found],
            self.clock(groups),
            arrival_reader(columns, self.notes, '--time-unit'),
            next(filled, frames[0] if frames else None),
        )
        fields = {name: len(found) for name, (found, _) in required.items()}
        fields |= {name: len(found) for name, found in optional.items()}
        factors = [self.scales(*entry) for entry in required.values()]
        return SensorPlan(kind, topic, places, fields, np.concatenate(factors))

    def clock(self, groups: list[str]) -> Clock:
        return find_clock(self.columns, groups, self.time_unit, self.settings.constant_dt, self.notes)

    def scales(self, found: list[Column], quantity: str) -> Floats:
        return scales(self.columns.table, found, quantity, self.settings, self.notes)


def settle(steps: Sequence[Callable[[], object]], source: object) -> None:
    """Try every step, and raise one error for all that fail. `source` is named only once in it."""
    problems = []
    for step in steps:
        try:
            step()
        except RecordingError as error:
            problems.append(str(error))
    if problems:
        first, *others = dict.fromkeys(problems)
        others = [other.replace(f'{source}: ', '', 1).replace(f'{source} ', 'it ', 1) for other in others]
        message = '. Also, '.join([first, *others])
        if sum('--columns' in problem for problem in (first, *others)) > 1:
            message += '. Put them all in one --columns'
        raise RecordingError(message)


def read_sensors(table: Table, plans: Sequence[SensorPlan], notes: Notes) -> Iterator[list[Series]]:
    """Block by block. The first sensor comes last in its row, so that a sample uses that row's readings."""
    for block in read_blocks(table, [plan.columns for plan in plans], notes):
        yield [
            _series(plan, found, found.rows * len(plans) + (place - 1) % len(plans))
            for place, (plan, found) in enumerate(zip(plans, block, strict=True))
        ]


def _series(plan: SensorPlan, found: SensorRows, order: Integers) -> Series:
    rows, stamps, arrivals, columns, frame_ids = found
    with np.errstate(over='ignore'):
        columns[:, : len(plan.scales)] *= plan.scales
    values = {name: np.zeros((len(rows), width)) for name, width in WIDTHS[plan.kind].items()}
    start = 0
    for name, width in plan.fields.items():
        values[name][:, :width] = columns[:, start : start + width]
        start += width
    return Series(plan.kind, plan.topic, order, arrivals, stamps, frame_ids, [''] * len(rows), values)
