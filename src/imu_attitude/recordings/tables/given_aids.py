"""The aids that a table gives only where --columns names them: a device's own yaw is no true heading."""

import dataclasses
import math

import numpy as np

from imu_attitude import quaternion
from imu_attitude.aids import HEADING, SPEED, VELOCITY, Aid
from imu_attitude.recordings.messages import Series
from imu_attitude.recordings.tables.columns import Column
from imu_attitude.recordings.tables.sensors import Planner, SensorPlan

_FIELDS = {HEADING: 'orientation', VELOCITY: 'linear'}  # Which value of the message the columns go to.
_OPTIONAL = ('vz', 'yaw_rate')


def plan_given(planner: Planner, aid: Aid, group: str) -> SensorPlan | None:
    columns, topic = planner.columns, aid.topic(planner.settings)
    needed = [role for role in aid.columns if role not in _OPTIONAL]
    found = [columns.given[role] for role in aid.columns if role in columns.given]
    if not found:
        if topic:
            option = ','.join(f'{role}=NAME' for role in needed)
            problem = f'a CSV file has no {aid.topic_setting}: going without {aid.name}'
            planner.notes.add(f'{aid.code}_unused', 'warning', f'{problem}; --columns {option} gives it')
        return None
    topic = topic or aid.topic_setting.removesuffix('_topic')
    if aid is SPEED:  # Either column will do, and each goes to a value of its own.
        places = zip(aid.columns, aid.places, strict=True)
        required = {
            name: ([columns.given[role]], role) for role, (name, _) in places if role in columns.given
        }
        plan = planner.plan(aid.kind, topic, [group], required)
        return dataclasses.replace(plan, columns=plan.columns._replace(may_lack_some=True))
    if missing := [role for role in needed if role not in columns.given]:
        raise columns.lacking(missing)
    if aid is HEADING:
        _check_radians(planner, found[0])
    return planner.plan(aid.kind, topic, [group], {_FIELDS[aid]: (found, aid.name)})


def as_messages(aid: Aid, plan: SensorPlan, series: Series) -> Series:
    """What a driver would have sent, in no frame and so of the vehicle. NaN is no reading, as in the API."""
    if aid is SPEED:
        twist = dict(series.values)
        for name, place in aid.places:
            twist[name] = np.zeros_like(series.values[name])
            twist[name][:, place] = series.values[name][:, 0] if name in plan.fields else np.nan
        return dataclasses.replace(series, values=twist)
    if aid not in _FIELDS:
        return series
    is_number = ~np.isnan(series.values[_FIELDS[aid]][:, : min(2, len(aid.columns))])
    series = series.take(np.flatnonzero(is_number.any(axis=1)))
    values = series.values
    if aid is HEADING:
        with np.errstate(invalid='ignore'):
            yaw = np.remainder(values['orientation'][:, :1], math.tau)
            values = {'orientation': quaternion.from_rotation_vector(yaw * (0.0, 0.0, 1.0))}
    return dataclasses.replace(series, frame_ids=[''] * len(series.stamps), values=values)


def _check_radians(planner: Planner, column: Column) -> None:
    table = planner.columns.table
    largest = max(map(abs, table.numbers(column.place)), default=0.0)
    if not column.unit and largest > math.tau:
        message = (
            f'{table.describe(column.place)} has no unit and reaches {largest:.4g}: taking it as rad. '
            f'For degrees, give --columns heading={column.place + 1}:deg'
        )
        planner.notes.add('unit_unknown', 'warning', message)
