"""Tell a table from the logs that can be read as one."""

import itertools
import re
from pathlib import Path

from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.exports import name_echo_columns
from imu_attitude.recordings.tables.logs import echo, serial
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.text import TextFile

_SAMPLE_LINES = 200  # A few echoed messages, or a device's greeting and some samples.


def open_table(path: Path, columns: str = '') -> Table:
    """`columns` is the option. If it counts out the IMU's columns, the file is a table as it stands."""
    file = TextFile(path)
    lines = [line[:10_000] for _, line in itertools.islice(file.lines(), _SAMPLE_LINES) if line.strip()]
    is_counted = {'gx', 'ax'} <= set(re.findall(r'\w+', columns.lower())) and not re.search(
        r'= *[^\d ]', columns
    )
    if echo.is_echo(lines):
        file = echo.EchoText(path)
    elif not is_counted and not any(map(_heads_bare_axes, lines[:20])) and serial.is_labelled(lines):
        file = serial.LabelledText(path)
    elif serial.is_monitored(lines):
        file = serial.MonitoredText(path)
    table = Table(file)
    name_echo_columns(table)
    return table


def _heads_bare_axes(line: str) -> bool:
    """Below a header such as time,sensor,x,y,z the rows only look like labelled lines."""
    cells = {names.split_unit(cell.strip(' "'))[0].lower() for cell in re.split('[,;\t|]', line)}
    return len(cells) >= 5 and cells >= {'x', 'y', 'z'}
