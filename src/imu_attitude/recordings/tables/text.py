"""The one place where bytes become text: encodings, line ends and the limit on a line's length."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from imu_attitude.recordings.recording import RecordingError

LONGEST_LINE = 2**20  # Characters. A PlotJuggler export of a whole robot has a tenth of that.
# Lines that stand for a damaged one, and what was wrong with it.
UNREADABLE, WRONG_CHECKSUM = '?', '?*'
DAMAGE = {
    UNREADABLE: 'the record is cut short, or unlike the others',
    WRONG_CHECKSUM: 'its checksum is wrong or missing',
}

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's.
    (codecs.BOM_UTF32_LE, 'utf-32'),
    (codecs.BOM_UTF32_BE, 'utf-32'),
    (codecs.BOM_UTF16_LE, 'utf-16'),
    (codecs.BOM_UTF16_BE, 'utf-16'),
    (codecs.BOM_UTF8, 'utf-8-sig'),
)
_OTHER_FORMATS = {
    b'PK\3\4': 'a zip archive or a spreadsheet: unpack it, or save it as CSV',
    b'\xd0\xcf\x11\xe0': 'a spreadsheet: save it as CSV',
    b'\x1f\x8b': 'compressed with gzip: unpack it',
    b'\xfd7zXZ': 'compressed with xz: unpack it',
    b'BZh9': 'compressed with bzip2: unpack it',
    b'ULog': 'a PX4 log: convert it with ulog2csv, and name the sensor_combined file',
    b'version https://git-lfs': 'a Git LFS pointer: run `git lfs pull`',
}
_SNIFFED = 4096  # Bytes.
_LEGACY = 'imu_attitude.legacy'


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are read as Windows-1252. No code page differs in digits or separators."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode('cp1252', 'replace'), error.end


codecs.register_error(_LEGACY, _as_legacy)


class TextFile:
    separator = ''  # Between the cells of a line, if that is known.
    sentence_type = ''  # The one that was chosen, if the file is a log of sentences.

    def __init__(self, path: Path, expected: str = 'a bag (.db3, .mcap, .bag) or a CSV file') -> None:
        self.path = path
        self.progress = 0.0
        self.unended: tuple[int, str] | None = None  # The last line once it is read, if it has no end.
        with path.open('rb') as file:
            self.encoding = _encoding(path, file.read(_SNIFFED), expected)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, without its end."""
        size = max(self.path.stat().st_size, 1)
        errors = _LEGACY if self.encoding.startswith('utf-8') else 'replace'
        with self.path.open('rb') as raw, io.TextIOWrapper(raw, self.encoding, errors) as file:
            for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ''), start=1):
                if line.endswith('\n'):
                    line = line[:-1]
                else:
                    self.unended = (number, line)
                if len(line) > LONGEST_LINE:
                    raise RecordingError(
                        f'{self.path}, line {number}: longer than the limit of {LONGEST_LINE} characters'
                    )
                if number % 1024 == 0:
                    self.progress = raw.tell() / size
                yield number, line
        self.progress = 1.0


class DerivedText(TextFile):
    """A subclass makes its lines from those of another text."""

    def __init__(self, source: TextFile) -> None:
        super().__init__(source.path)
        self._source, self.sentence_type = source, source.sentence_type

    def source_lines(self) -> Iterator[tuple[int, str]]:
        for line in self._source.lines():
            self.progress, self.unended = self._source.progress, self._source.unended
            yield line
        self.progress = 1.0


def _encoding(path: Path, start: bytes, expected: str) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for magic, advice in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise RecordingError(f'{path} is {advice}')
    for zeros, others, encoding in (
        (start[1::2], start[::2], 'utf-16-le'),
        (start[::2], start[1::2], 'utf-16-be'),
    ):
        if zeros.count(0) > 0.8 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    controls = sum(byte < 9 or 13 < byte < 26 for byte in start.rstrip(b'\0'))
    if controls > 0.02 * len(start) or (start and not any(start)):
        raise RecordingError(f'{path} is not {expected}')
    return 'utf-8'
