"""Orientations to compare with: from a topic, a CSV file, a TUM trajectory or another bag."""

import dataclasses
from pathlib import Path

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers
from imu_attitude.message_types import NOT_REPORTED, WIDTHS
from imu_attitude.recordings.bags.bag import Bag
from imu_attitude.recordings.bags.files import is_bag
from imu_attitude.recordings.bags.recording import BagRecording
from imu_attitude.recordings.messages import stamps_or_arrivals
from imu_attitude.recordings.opening import existing
from imu_attitude.recordings.recording import Notes, Recording, RecordingError
from imu_attitude.recordings.tables.columns import Columns
from imu_attitude.recordings.tables.exports import name_trajectory_columns, time_unit_of
from imu_attitude.recordings.tables.forms import open_table
from imu_attitude.recordings.tables.names import QUATERNION
from imu_attitude.recordings.tables.rows import SensorColumns, read_blocks
from imu_attitude.recordings.tables.stamps import arrival_reader, stamp_reader
from imu_attitude.recordings.tables.timing import time_columns
from imu_attitude.recordings.topics import find_topic, listing, named_topic

_OPTION = '--reference-columns'
_KINDS = [kind for kind, values in WIDTHS.items() if 'orientation' in values]
_LENGTH_TOLERANCE = 0.05  # Rounding to two decimals stays within this; other data in the columns does not.


@dataclasses.dataclass(frozen=True)
class Reference:
    name: str
    stamps: Integers  # (M,) ns, strictly increasing.
    orientation: Floats  # (M, 4), unit (w, x, y, z).
    frame_id: str = ''  # The world's frame, if the source names it.
    body_frame: str = ''  # The frame whose orientation this is, if the source names it.
    files: tuple[Path, ...] = ()


def read_reference(source: str, recording: Recording, columns: str = '') -> Reference:
    """`source` is a topic of the recording, a file, or FILE:TOPIC. `columns` is as for a CSV input."""
    notes = recording.notes
    if isinstance(recording, BagRecording):
        channels = recording.bag.by_topic(*_KINDS)
        is_file = Path(source).is_file() and source not in channels
        if not is_file and find_topic(source, channels):
            return _from_bag(recording.bag, source, columns, notes)
    path, topic = Path(source), ''
    if not path.exists() and ':' in source:
        file, _, topic = source.rpartition(':')
        path = Path(file)
    if not path.exists():
        if isinstance(recording, BagRecording):
            raise RecordingError(
                f'--reference {source} is neither a file nor a topic with orientations. '
                f'{recording.path} has those on: {listing(channels)}'
            )
        if not source.startswith('/') or not recording.topic.startswith('/'):
            raise RecordingError(f'--reference {source}: there is no such file')
        path, topic = recording.path, source  # An export of several topics.
    if not is_bag(existing(path)):
        return _from_table(path, topic, columns, notes)
    bag = Bag(path, notes)
    try:
        return _from_bag(bag, topic, columns, notes)
    finally:
        bag.close()


def _from_bag(bag: Bag, wanted: str, columns: str, notes: Notes) -> Reference:
    if columns:
        raise RecordingError(f'the reference is in a bag, and {_OPTION} is for CSV files')
    channels = bag.by_topic(*_KINDS)
    topic = _choose(bag.path, list(channels), wanted)
    stamps, orientations, frames = [np.zeros(0, np.int64)], [np.zeros((0, 4))], ('', '')
    for (series,) in bag.series([channels[topic]]):
        if series:
            stamps.append(stamps_or_arrivals(series.stamps, series.arrivals))
            orientations.append(series.reported('orientation'))
            frame, child = series.frame_ids[0], series.child_frame_ids[0]
            frames = ('', frame) if series.kind == 'imu' else (frame, child)
    found = Reference(topic, np.concatenate(stamps), np.concatenate(orientations), *frames, tuple(bag.files))
    return _cleaned(found, notes)


def _from_table(path: Path, wanted: str, given: str, notes: Notes) -> Reference:
    table = open_table(path, notes, given)
    if not given and name_trajectory_columns(table):
        notes.add('reference_order', 'note', f'reading {path} as a TUM trajectory: t x y z qx qy qz qw')
    columns = Columns(table, _OPTION, given, ('t', *QUATERNION), notes)
    groups = columns.groups_with(QUATERNION)
    group = _choose(path, groups, wanted) if groups or wanted else columns.group_of(QUATERNION)
    axes, time = columns.find_all(QUATERNION, group), time_columns(columns, [group], notes)
    if not axes:
        missing = columns.missing(QUATERNION, group)
        raise RecordingError(f'{columns.lacking(missing)}. Programs differ in whether w comes first or last')
    if time is None:
        raise columns.lacking(['t'])
    time = time.in_unit(time.whole.unit or time_unit_of(table))
    remedy = f'{_OPTION} t={time.whole.place + 1}:UNIT'
    flag = columns.find('orientation_covariance0', group)
    sensor = SensorColumns(
        [column.place for column in axes],
        [flag.place] if flag else [],
        stamp_reader(columns, time, notes, remedy),
        arrival_reader(columns, notes, remedy),
    )
    stamps, orientations = [np.zeros(0, np.int64)], [np.zeros((0, 4))]
    for (block,) in read_blocks(table, [sensor], notes):
        stamps.append(stamps_or_arrivals(block.stamps, block.arrivals))
        flagged = (block.values[:, 4:] == NOT_REPORTED).any(axis=1, keepdims=True)
        orientations.append(np.where(flagged, np.nan, block.values[:, :4]))
    found = Reference(str(path), np.concatenate(stamps), np.concatenate(orientations), files=(path,))
    return _cleaned(found, notes)


def _choose(path: Path, candidates: list[str], wanted: str) -> str:
    if wanted:
        return named_topic(path, '--reference', wanted, 'orientation', candidates)
    if len(candidates) != 1:
        raise RecordingError(
            f'{path} has orientations on these topics: {listing(candidates)}. '
            f'Choose one with --reference {path}:TOPIC'
        )
    return candidates[0]


def _cleaned(reference: Reference, notes: Notes) -> Reference:
    """Only true rotations, in the order of their stamps, and one for each stamp."""
    with np.errstate(invalid='ignore', over='ignore'):
        valid = np.abs(quaternion.norm(reference.orientation) - 1) < _LENGTH_TOLERANCE
    if not valid.any():
        raise RecordingError(
            f'{reference.name} holds no orientation: its quaternions are zero, marked as not reported, '
            'or not of unit length. Choose another reference'
        )
    if not valid.all():
        problem = f'{np.sum(~valid)} of the {len(valid)} quaternions of {reference.name} are no rotation'
        notes.add('reference_invalid', 'warning', f'{problem}: left out')
    stamps = reference.stamps[valid]
    if back := np.count_nonzero(np.diff(stamps) < 0):
        message = f'the stamps of {reference.name} go back {back} times: sorted'
        notes.add('reference_unsorted', 'warning', message)
    stamps, firsts = np.unique(stamps, return_index=True)
    orientation = quaternion.normalize(reference.orientation[valid][firsts])
    return dataclasses.replace(reference, stamps=stamps, orientation=orientation)
