"""Choose among the topics of a bag, or the groups of columns of a CSV file that holds several topics."""

import itertools
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from imu_attitude.recordings.recording import Notes, RecordingError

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


def choose_imu(path: Path, topics: Collection[str], wanted: str, notes: Notes) -> str:
    """The topic that the user named, the only one, or the only raw one."""
    if wanted:
        return named_topic(path, '--topic', wanted, 'IMU', topics)
    if len(topics) == 1:
        return next(iter(topics))
    raw = [topic for topic in topics if 'raw' in words(topic)]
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
