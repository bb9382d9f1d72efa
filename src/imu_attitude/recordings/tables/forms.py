"""Tell a table from the logs that can be read as one."""

import itertools
import re
from pathlib import Path

from imu_attitude.recordings.recording import Notes
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.exports import name_echo_columns
from imu_attitude.recordings.tables.logs import checksums, echo, sentences, serial
from imu_attitude.recordings.tables.table import Table
from imu_attitude.recordings.tables.text import TextFile

_SAMPLE_LINES = 200  # A few echoed messages, or a device's greeting and some samples.


def open_table(path: Path, notes: Notes, columns: str = '', topic: str = '') -> Table:
    """`columns` and `topic` are the options."""
    file = TextFile(path)
    lines = _first_lines(file)
    if checksums.has_checksums(lines):
        file = checksums.CheckedText(file, lines, notes)
        lines = _first_lines(file)
    # A --columns that counts out the IMU's columns takes the lines as they stand, with their labels.
    is_counted = {'gx', 'ax'} <= set(re.findall(r'\w+', columns.lower())) and not re.search(
        r'= *[^\d ]', columns
    )
    if echo.is_echo(lines):
        file = echo.EchoText(file)
    elif not is_counted and not any(map(_heads_bare_axes, lines[:20])) and serial.is_labelled(lines):
        file = serial.LabelledText(file)
    else:
        if serial.is_monitored(lines):
            file = serial.MonitoredText(file)
        if types := sentences.sentences_by_type(_first_lines(file)):
            file = sentences.OneSentenceType(file, types, topic, columns, notes)
    table = Table(file)
    name_echo_columns(table)
    return table


def _first_lines(file: TextFile) -> list[str]:
    return [line[:10_000] for _, line in itertools.islice(file.lines(), _SAMPLE_LINES) if line.strip()]


def _heads_bare_axes(line: str) -> bool:
    """Below a header such as time,sensor,x,y,z the rows only look like labelled lines."""
    cells = {names.split_unit(cell.strip(' "'))[0].lower() for cell in re.split('[,;\t|]', line)}
    return len(cells) >= 5 and cells >= {'x', 'y', 'z'}
