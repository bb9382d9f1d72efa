"""Choose among the topics of a bag, or the groups of columns of a CSV file that holds several topics."""

import itertools
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Literal

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.sensor_names import partners
from imu_attitude.settings import Settings

Content = Literal['both', 'gyro', 'accel']  # What an IMU topic has readings of.

IMU_TOPIC, ACCEL_TOPIC = 'imu/data_raw', 'imu/accel'  # For a file that names none.
_MOST_LISTED = 40  # Names in one message: more than a screenful helps nobody.


def listing(names: Iterable[str]) -> str:
    names = list(names)
    rest = f' and {len(names) - _MOST_LISTED} more' if len(names) > _MOST_LISTED else ''
    return ', '.join(names[:_MOST_LISTED]) + rest if names else 'none'


def words(name: str) -> list[str]:
    return re.findall(r'[a-z]+', name.lower())


def find_topic(name: str, topics: Collection[str]) -> str | None:
    """The topic called `name`. A relative name also matches in a namespace, if only one has it."""
    if name in topics:
        return name
    matches = [topic for topic in topics if topic.strip('/') == name.strip('/')]
    if not matches and not name.startswith('/'):
        matches = [topic for topic in topics if topic.endswith(f'/{name}')]
    return matches[0] if len(matches) == 1 else None


def named_topic(path: Path, option: str, name: str, what: str, topics: Collection[str]) -> str:
    topic = find_topic(name, topics)
    if topic is None:
        raise RecordingError(
            f'{option} {name}: {path} has no {what} data by that name. Its {what} topics: {listing(topics)}'
        )
    return topic


def content_of(has_gyro: bool, has_accel: bool) -> Content:
    """A gyro may well read zero throughout. An accelerometer cannot."""
    return 'gyro' if not has_accel else 'both' if has_gyro else 'accel'


def choose_imu(
    path: Path, contents: Mapping[str, Content], wanted: str, settings: Settings, notes: Notes
) -> tuple[str, str]:
    """The topic of the samples, and that of their accelerations if it is another."""
    whole, gyros, accels = (
        [topic for topic in contents if contents[topic] == content] for content in ('both', 'gyro', 'accel')
    )
    topic = named_topic(path, '--topic', wanted, 'IMU', contents) if wanted else ''
    if settings.accel_topic:
        accel = named_topic(path, 'accel_topic', settings.accel_topic, 'IMU', contents)
        if not topic or (topic == accel and accel in accels):
            others = partners(accel, gyros or [other for other in whole if other != accel], accels)
            topic = _only_or_raw(path, others or [accel], notes)
        return topic, '' if accel == topic else accel
    if not topic:
        candidates = whole or (gyros if accels else []) or list(contents)
        topic = _only_or_raw(path, candidates, notes)
        if whole and (halves := gyros + accels):
            message = f'using {topic}, which has both sensors, not {listing(halves)}; --topic chooses'
            notes.add('topic_chosen', 'note', message)
    if topic in accels and not settings.stateless and (found := partners(topic, gyros, accels)):
        topic, accels = _only_or_raw(path, found, notes), [topic]
    found = partners(topic, accels, gyros) if topic in gyros else []
    if len(found) > 1:
        raise RecordingError(
            f'{path} has several accelerometers for the gyro on {topic}: {listing(found)}. '
            'Choose one with --set accel_topic=TOPIC'
        )
    if found:
        message = f'taking the gyro from {topic} and the acceleration from {found[0]}, with the same axes'
        notes.add('accel_chosen', 'note', message)
    return topic, found[0] if found else ''


def _only_or_raw(path: Path, topics: Collection[str], notes: Notes) -> str:
    if len(topics) == 1:
        return next(iter(topics))
    raw = [topic for topic in topics if 'raw' in words(topic)]
    if not raw and '' in topics:  # A table's plain columns, beside some with a prefix such as filtered_.
        others = listing(filter(None, topics))
        notes.add(
            'topic_chosen', 'note', f'using the columns without a prefix, not {others}; --topic chooses'
        )
        return ''
    if len(raw) != 1:
        raise RecordingError(f'{path} has several IMU topics: {listing(topics)}. Choose one with --topic')
    others = listing(topic for topic in topics if topic != raw[0])
    notes.add('topic_chosen', 'note', f'using the raw IMU topic {raw[0]}, not {others}; --topic chooses')
    return raw[0]


def choose_field(
    path: Path,
    topics: Collection[str],
    wanted: str,
    imu: str,
    all_imus: Collection[str],
    needed: bool,
    notes: Notes,
) -> str | None:
    """The magnetometer that belongs to the IMU, by how much of their names they share."""
    if wanted:
        return named_topic(path, '--mag-topic', wanted, 'magnetometer', topics)
    own = [topic for topic in topics if _shared(topic, imu) == max(_shared(topic, i) for i in all_imus)]
    if not own:
        if topics:
            message = f"not using {listing(topics)}, which seems to be another IMU's; --mag-topic chooses"
            notes.add('field_not_chosen', 'note', message)
        return None
    ranks = {topic: (_shared(topic, imu), topic.rpartition('/')[2] == 'mag') for topic in own}
    best = [topic for topic in own if ranks[topic] == max(ranks.values())]
    if len(best) > 1:
        if not needed:
            return None
        raise RecordingError(
            f'{path} has several magnetometer topics: {listing(best)}. '
            'Choose one with --mag-topic, or none with --set use_mag=false'
        )
    if len(topics) > 1:
        others = listing(topic for topic in topics if topic != best[0])
        message = f'using the magnetometer {best[0]}, not {others}; --mag-topic chooses'
        notes.add('field_chosen', 'note', message)
    return best[0]


def _shared(first: str, second: str) -> int:
    """How many leading parts two names have in common: /left/imu and /left/mag have one."""
    parts = [re.split(r'[/_]', name.strip('/')) for name in (first, second)]
    return len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], zip(*parts, strict=False))))
