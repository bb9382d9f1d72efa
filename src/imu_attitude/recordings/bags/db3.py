"""The SQLite container of rosbag2."""

import contextlib
import functools
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from imu_attitude.recordings.bags import sqlite_pages
from imu_attitude.recordings.bags.storage import (
    ALL_CHANNELS,
    LOOSE_CHUNK,
    Channel,
    Chunk,
    Loaded,
    Message,
    Storage,
    text,
    type_name,
)
from imu_attitude.recordings.recording import RecordingError

_CHUNK_ROWS = 8192
_SURVEY = (
    'SELECT topic_id, count(*), min(timestamp), max(id) FROM '
    '(SELECT id, topic_id, timestamp FROM messages WHERE id >= ? ORDER BY id LIMIT ?) GROUP BY topic_id'
)
_DEFINITION_FORMATS = ('ros2msg', 'ros2idl')

_Topic = tuple[int, str, str, str]  # Number, name, type, encoding.


def journals_of(path: Path) -> list[Path]:
    """What a recorder that was killed leaves beside its database. They may hold the last messages."""
    beside = [path.with_name(path.name + suffix) for suffix in ('-wal', '-journal')]
    return [file for file in beside if file.is_file() and file.stat().st_size]


def recover(copy: Path) -> None:
    """Merge the journals into a database. This writes, so it is never done to the user's own file."""
    with contextlib.suppress(sqlite3.DatabaseError), contextlib.closing(sqlite3.connect(copy)) as database:
        database.execute('SELECT count(*) FROM sqlite_master')
        database.execute('PRAGMA journal_mode = DELETE')


def read_db3(path: Path) -> Storage:
    if not sqlite_pages.is_cut_off(path):
        with contextlib.suppress(sqlite3.DatabaseError, TypeError, UnicodeDecodeError):
            return _by_query(path)
    return _by_pages(path)


@contextlib.contextmanager
def _connect(path: Path) -> Iterator[sqlite3.Connection]:
    address = f'{path.resolve().as_uri()}?immutable=1'
    with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
        database.text_factory = text
        yield database


def _by_query(path: Path) -> Storage:
    storage = Storage(path)
    with _connect(path) as database:
        tables = {name for (name,) in database.execute('SELECT name FROM sqlite_master')}
        if not {'topics', 'messages'} <= tables:
            raise RecordingError(f'{path} is an SQLite database but not a bag: it has no topics and messages')
        definitions = {}
        if 'message_definitions' in tables:
            query = 'SELECT topic_type, encoded_message_definition FROM message_definitions'
            definitions = dict(database.execute(query))
        topics = database.execute('SELECT id, name, type, serialization_format FROM topics')
        _declare(storage, topics, definitions)
        (first,) = database.execute('SELECT coalesce(min(id), 0) FROM messages').fetchone()
        while rows := database.execute(_SURVEY, (first, _CHUNK_ROWS)).fetchall():
            numbers, counts, starts, lasts = zip(*rows, strict=True)
            if max(lasts) < first or not all(isinstance(start, int) for start in starts):
                raise sqlite3.DatabaseError('the rows are damaged')
            storage.counts.update(dict(zip(numbers, counts, strict=True)))
            load = functools.partial(_load, path, first, max(lasts))
            storage.chunks.append(Chunk(min(starts), numbers, load))
            first = max(lasts) + 1
    return storage


def _load(path: Path, first: int, last: int, wanted: Collection[int]) -> Loaded:
    query = (
        'SELECT timestamp, topic_id, data FROM messages NOT INDEXED WHERE id BETWEEN ? AND ? '
        f'AND topic_id IN ({", ".join("?" * len(wanted))}) '
        "AND typeof(timestamp) = 'integer' AND typeof(data) = 'blob'"
    )
    messages: list[Message] = []
    try:
        with _connect(path) as database:
            messages.extend(database.execute(query, (first, last, *wanted)))
    except sqlite3.DatabaseError:
        return Loaded(messages, intact=False)
    return Loaded(messages)


def _by_pages(path: Path) -> Storage:
    """Without SQLite, which finds nothing once the upper pages of a table are gone.

    The rows of the three tables are told apart by the types of their columns.
    """
    storage = Storage(path, whole=False)
    topics, definitions = [], {}
    for pages in sqlite_pages.page_ranges(path, LOOSE_CHUNK):
        rows = list(sqlite_pages.rows(path, pages))
        for number, row in rows:
            if len(row) >= 4 and all(isinstance(column, str) for column in row[1:4]) and row[0] is None:
                if row[2] in _DEFINITION_FORMATS:
                    definitions[row[1]] = row[3]
                elif '/' in row[2]:
                    topics.append((number, row[1], row[2], row[3]))
        storage.add_scanned(_messages(rows, ALL_CHANNELS), functools.partial(_load_pages, path, pages))
    _declare(storage, topics, definitions)
    return storage


def _load_pages(path: Path, pages: range, wanted: Collection[int]) -> Loaded:
    return Loaded(_messages(sqlite_pages.rows(path, pages), wanted))


def _messages(rows: Iterable[sqlite_pages.Row], wanted: Collection[int]) -> list[Message]:
    shape = (type(None), int, int, bytes)
    by_number = {number: row for number, row in rows if tuple(map(type, row)) == shape and row[1] in wanted}
    return [(time, topic, data) for _, (_, topic, time, data) in sorted(by_number.items())]


def _declare(storage: Storage, topics: Iterable[_Topic], definitions: dict[str, str]) -> None:
    for number, topic, name, encoding in topics:
        definition = str(definitions.get(name, ''))
        storage.channels[number] = Channel(str(topic), type_name(str(name)), str(encoding), definition)
