"""What a sketch prints on a serial port: labelled numbers, on one line a sample or on several."""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence

from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.logs.labels import UNLABELLED, is_vector, keys_of
from imu_attitude.recordings.tables.logs.records import Key, Record, RecordText
from imu_attitude.recordings.tables.text import WRONG_CHECKSUM, DerivedText

_LONGEST_LINE = 2000  # Characters. No sketch prints more.
_COLOURS = re.compile(r'\x1b\[[0-9;]*m')
_CLOCK = re.compile(r'(?<![\d:])(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:\.\d+)?')
_MONITOR = re.compile(rf'(?P<clock>{_CLOCK.pattern}) -> ?(?P<rest>.*)')  # Arduino's, showing timestamps.
# Not the digits of MPU6050, m/s^2 or gyro[0].
_NUMBER = re.compile(
    r'(?<![\w^/.*-])(?!(?<=\[)[012]\])([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\d.])|(?:nan|inf)\b))',
    re.IGNORECASE,
)
_COMMA_IN_NUMBER = re.compile(r'(?<=\d),(?=\d)')
_COMMA_IS_NO_MARK = re.compile(r'\d\.\d|\d,-?\d+,-?\d')


def is_labelled(lines: Sequence[str]) -> bool:
    """Whether more lines label a sensor's values than are plain rows of numbers."""
    labelled = plain = 0
    for _, record in _parsed(enumerate(lines)):
        if Key(f'{UNLABELLED} 6') in record or not _vectors(tuple(record)):
            plain += len(record) >= 4
        else:
            labelled += 1
    return labelled > plain


class LabelledText(RecordText):
    """A record ends where a label comes again."""

    def records(self) -> Iterator[tuple[int, Record]]:
        first = 0
        record: Record = {}
        before: Record = {}
        for number, found in _parsed(self.source_lines()):
            if not found:
                yield number, found
                continue
            if self.unended and self.unended[0] == number:
                found = _without_cut_number(found, before | record)
            vectors = _vectors(tuple(found))
            if not vectors.isdisjoint(record) or found.keys() <= record.keys():
                yield first, record
                before, record = record, {}
            first = first if record else number
            for key, value in found.items():
                if key not in record or _has_gyro(vectors):  # Where each line has a time, the gyro's counts.
                    record[key] = value
        if record:
            yield first, record

    def fits(self, record: Record) -> bool:
        return _vectors(tuple(record)) <= set(self.keys)


def is_monitored(lines: Sequence[str]) -> bool:
    return sum(1 for line in lines if _MONITOR.match(line)) > len(lines) / 2


class MonitoredText(DerivedText):
    """A table with a serial monitor's time before each line. That becomes its first column."""

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, line in self.source_lines():
            found = _MONITOR.match(line)
            rest = found['rest'] if found else line
            if found and rest.strip():
                mark = next((mark for mark in '\t;|,' if mark in rest), ' ')
                is_row = _NUMBER.match(rest.lstrip()) or len(_NUMBER.findall(rest)) >= 6
                rest = (found['clock'] if is_row else names.CLOCK) + mark + rest
            yield number, rest


def _without_cut_number(last: Record, earlier: Record) -> Record:
    """A line that has no end may stop within a number, which then has fewer decimals than before."""
    key = next(reversed(last))
    now, before = (len(record.get(key, '').partition('.')[2]) for record in (last, earlier))
    return {**last, key: ''} if now < before else last


def _parsed(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, Record]]:
    """The values of each line that has some, and an empty record for a line with a wrong checksum."""
    heading = ''
    for number, whole in lines:
        if whole == WRONG_CHECKSUM:
            yield number, {}
            continue
        line = _COLOURS.sub('', whole).replace('−', '-') if len(whole) <= _LONGEST_LINE else ''
        if clock := _CLOCK.search(line):
            line = line.replace(clock[0], '', 1)
        if not _COMMA_IS_NO_MARK.search(line):
            line = _COMMA_IN_NUMBER.sub('.', line)
        parts = _NUMBER.split(line)
        if len(parts) == 1:
            heading = line if re.search(r'\w', line) else heading
            continue
        keys = keys_of(tuple(gap.strip() for gap in parts[::2]), heading)
        values = dict(zip(keys, parts[1::2], strict=True))
        yield number, {Key(names.CLOCK): clock[0], **values} if clock else values


@functools.lru_cache(maxsize=1024)
def _vectors(keys: tuple[Key, ...]) -> frozenset[Key]:
    return frozenset(key for key in keys if is_vector(key.name))


@functools.lru_cache(maxsize=1024)
def _has_gyro(keys: frozenset[Key]) -> bool:
    return any(meaning.role in names.GYRO for key in keys if (meaning := names.recognise(key.name)))
