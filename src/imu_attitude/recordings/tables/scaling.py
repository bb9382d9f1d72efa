"""From the units that a header states to those that the settings expect: nothing is converted twice."""

from collections.abc import Sequence

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.aids import MAG
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.tables.columns import Column
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.units import find_unit, si_unit, unit_names
from imu_attitude.settings import Settings

_LARGEST_OFFSET = 1e-3  # T, twenty times the Earth's field. A larger mag_bias was not written in tesla.
_WORDING = {'accel': 'acceleration', MAG.name: 'magnetic field'}  # Where the quantity's name will not do.


def scales(
    table: Table, columns: Sequence[Column], quantity: str, settings: Settings, notes: Notes
) -> Floats:
    """The factor for each column. Columns that state no unit are passed on, as a bag's values are."""
    stated = [column for column in columns if column.unit]
    if not stated:
        return np.ones(len(columns))
    units = [find_unit(quantity, column.unit) for column in stated]
    what = _describe(quantity)
    if None in units:
        column = stated[units.index(None)]
        name = table.describe(column.place)
        problem = f'{table.path}: {name} is in {column.unit!r}, not in {unit_names(quantity)}'
        if quantity != MAG.name or len({column.unit for column in stated}) > 1:
            raise RecordingError(f'{problem}. Convert it, or give its unit with --columns NAME=COLUMN:UNIT')
        notes.add('unit_unknown', 'note', f'{problem}: using it as it is')
        return np.ones(len(columns))  # Heading needs only the direction.
    sizes = dict(filter(None, units))
    if len(stated) < len(columns):
        if len(sizes) > 1:
            problem = f'the axes of {what} differ in unit, and one has none'
            raise RecordingError(f'{table.path}: {problem}. Give each its unit')
        units = units[:1] * len(columns)  # Said once for all three axes.
    target = _expected_unit(table, quantity, list(sizes), settings)
    if list(sizes) != [target]:
        remark = ', the unit of mag_bias_x, _y and _z' if quantity == MAG.name else ''
        notes.add('unit_converted', 'note', f'converting {what} from {", ".join(sizes)} to {target}{remark}')
    elif target != si_unit(quantity):
        setting = 'mag_bias_x, _y and _z seem' if quantity == MAG.name else f'{quantity}_unit is'
        notes.add('unit_kept', 'note', f'leaving {what} in {target} on reading, as {setting} set for that')
    _, size = find_unit(quantity, target) or (target, 1.0)
    return np.array([unit[1] / size for unit in units if unit])


def _describe(quantity: str) -> str:
    return f'the {_WORDING.get(quantity, quantity)}'


def _expected_unit(table: Table, quantity: str, stated: list[str], settings: Settings) -> str:
    if quantity == MAG.name:
        offset = max(map(abs, (settings.mag_bias_x, settings.mag_bias_y, settings.mag_bias_z)))
        return stated[0] if offset > _LARGEST_OFFSET else 'T'
    setting = {'gyro': settings.gyro_unit, 'accel': settings.accel_unit}.get(quantity, 'auto')
    if setting in ('auto', si_unit(quantity)):
        return si_unit(quantity)
    if stated != [setting]:
        raise RecordingError(
            f'{table.path} gives {_describe(quantity)} in {", ".join(stated)}, and {quantity}_unit says '
            f'{setting}. If the file is right, add --set {quantity}_unit={si_unit(quantity)}; '
            f'if not, overrule it with --columns NAME=COLUMN:{setting}'
        )
    return setting
