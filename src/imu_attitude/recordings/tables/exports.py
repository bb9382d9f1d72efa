"""What particular programs leave unsaid in their exports."""

import contextlib
import csv
import itertools
import re
from pathlib import Path

from imu_attitude.recordings.recording import RecordingError
from imu_attitude.recordings.tables import cells
from imu_attitude.recordings.tables.table import WHITESPACE, Table
from imu_attitude.recordings.tables.text import TextFile


def _vector(name: str, axes: str) -> list[str]:
    return [*(f'{name}.{axis}' for axis in axes), *(f'{name}_covariance{index}' for index in range(9))]


_ECHO_COLUMNS = (
    'header.stamp.sec',
    'header.stamp.nanosec',
    'header.frame_id',
    *_vector('orientation', 'xyzw'),
    *_vector('angular_velocity', 'xyz'),
    *_vector('linear_acceleration', 'xyz'),
)
_WHOLE = re.compile(r'\s*\d+([.,]\d{3})*([.,]0+)?\s*')
_TUM_COLUMNS = ('timestamp', 'tx', 'ty', 'tz', 'qx', 'qy', 'qz', 'qw')


def name_echo_columns(table: Table) -> None:
    """Give `ros2 topic echo --csv` of an Imu the header that it lacks: two integers, a name, 37 numbers."""
    if table.header or table.width < len(_ECHO_COLUMNS):
        return
    like = sum(_is_echo(row, table.decimal_comma) for row in table.sample)
    if like > len(table.sample) / 2:
        table.header = [*_ECHO_COLUMNS, *[''] * (table.width - len(_ECHO_COLUMNS))]


def _is_echo(row: list[str], decimal_comma: bool) -> bool:
    if not all(map(_WHOLE.fullmatch, row[:2])) or ''.join(row[len(_ECHO_COLUMNS) :]).strip():
        return False
    try:
        cells.number(row[2], decimal_comma)
    except ValueError:
        return True
    return False


def name_trajectory_columns(table: Table) -> bool:
    """Give a TUM trajectory its header, if this is one: eight numbers between blanks, and no names."""
    if table.header or table.width != len(_TUM_COLUMNS) or table.separator not in (WHITESPACE, '\t'):
        return False
    table.header = list(_TUM_COLUMNS)
    return True


def reverses_acceleration(file: Path) -> bool:
    """Sensor Logger keeps iOS's sign unless it is told to standardise. Its Metadata.csv says which."""
    with contextlib.suppress(OSError, RecordingError, csv.Error):
        lines = itertools.islice(TextFile(file.with_name('Metadata.csv')).lines(), 2)
        for row in csv.DictReader(line.lower() for _, line in lines):
            return row.get('platform') == 'ios' and row.get('standardisation') != 'true'
    return False


def time_unit_of(table: Table) -> str:
    """The unit of a time column that has none in its name, where the other names tell the program."""
    header = [name.lower() for name in table.header]
    if {'timestamp', 'gyro_rad[0]'} <= set(header):
        return 'us'  # ulog2csv
    return 's' if header[:8] == ['t', 'qw', 'qx', 'qy', 'qz', 'roll', 'pitch', 'yaw'] else ''  # Our own.
