"""The YAML that `ros2 topic echo` and `rostopic echo` print. A YAML library would stop at junk."""

import functools
import re
from collections.abc import Iterator, Sequence

from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.logs.records import Key, Record, RecordText

_LINE = re.compile(r'(?P<indent>\s*)(?:(?P<name>\w+):(?:\s+|$)|- )(?P<value>.*)')
_ARRAY = re.compile(r'(?:array\()?\[(?P<items>[^\]]*)\]\)?')
# A pose's covariance. Longer ones hold nothing of use, and would be thousands of columns.
_LONGEST_ARRAY = 36
_VECTORS = {'angular_velocity', 'linear_acceleration'}
_key = functools.lru_cache(maxsize=1024)(Key)


def is_echo(lines: Sequence[str]) -> bool:
    return any(line.strip().endswith(':') and line.strip()[:-1] in _VECTORS for line in lines)


class EchoText(RecordText):
    """Fields are named by their paths, as in `rostopic echo -p`."""

    def records(self) -> Iterator[tuple[int, Record]]:
        first = 0
        record: Record = {}
        for number, path, value in self._fields():
            key = _key(path)
            if record and (not path or key in record):
                yield first, record
                record = {}
            if path:
                first = first if record else number
                record[key] = value
        if record:
            yield first, record

    def fits(self, record: Record) -> bool:
        return self._needed <= record.keys()

    @functools.cached_property
    def _needed(self) -> set[Key]:
        return {key for key in self.keys if names.recognise(key.name)}

    def _fields(self) -> Iterator[tuple[int, str, str]]:
        """Line, path and value. An empty path ends a message."""
        parents: list[tuple[int, str]] = []  # The indent and the path of each open field.
        index = 0
        for number, line in self.source_lines():
            if line.rstrip().endswith('---'):
                parents = []
                yield number, '', ''
            elif found := _LINE.match(line):
                indent, name, value = len(found['indent']), found['name'], found['value'].strip()
                if name:
                    while parents and parents[-1][0] >= indent:
                        parents.pop()
                    parents.append((indent, f'{parents[-1][1]}.{name}' if parents else name))
                    index = 0
                if not parents or not value:
                    continue
                path = parents[-1][1]
                if not name:
                    items = [value]
                elif array := _ARRAY.fullmatch(value):
                    items = array['items'].split(',')
                else:
                    # Without its end, a line may have lost digits.
                    if not (self.unended and self.unended[0] == number):
                        yield number, path, _cell(value)
                    continue
                for item in items[: max(_LONGEST_ARRAY - index, 0)]:
                    yield number, f'{path}{index}', _cell(item)
                    index += 1


def _cell(value: str) -> str:
    """YAML writes .nan and -.inf."""
    text = value.strip(' \'"')
    if text.endswith(('.nan', '.inf')):
        return text.replace('.', '')
    return text.replace('"', "'").replace('\t', ' ')
