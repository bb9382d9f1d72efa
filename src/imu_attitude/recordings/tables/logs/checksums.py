"""Lines in the manner of NMEA, such as `$VNYMR,1.5,2.5*68`: check each one, and take its checksum off."""

import binascii
import functools
import operator
import re
from collections.abc import Callable, Iterator, Sequence

from imu_attitude.recordings.recording import Notes
from imu_attitude.recordings.tables.text import WRONG_CHECKSUM, DerivedText, TextFile

# A logger may put a cell or two of its own, such as the time, before the sentence or after it.
_SENTENCE = re.compile(
    r'(?:(?P<before>(?:[^$!#%@*,]*,){0,2}[^$!#%@*,]*)[$!#%@])?(?P<body>[^$!#%@*]+)'
    r'\*(?P<checksum>[0-9a-fx]{1,8})(?P<after>(?:[,;\s][^*,]*(?:,[^*,]*)?)?)',
    re.IGNORECASE,
)
_QUOTING = re.compile(r"""^b(?=['"])|['"]|\\[rn]""")  # What Python and ROS add when they print a string.
_NUMBERS = re.compile(r'[,;\s][-+.]?\d[^,;\s]*[,;\s]+[-+.]?\d')
_LEAST_SENTENCES = 0.3  # Share of the lines. An echoed topic has a line of dashes after each sentence.
_LEAST_RIGHT = 0.1  # Share of the checksums. The wrong method gets one in 256 right by chance.
_METHODS: tuple[Callable[[bytes], int], ...] = (
    lambda body: functools.reduce(operator.xor, body),  # NMEA 0183
    lambda body: binascii.crc_hqx(body, 0),  # CRC-16 with the CCITT polynomial
)


def has_checksums(lines: Sequence[str]) -> bool:
    return sum(1 for line in lines if _sentence(line)) > _LEAST_SENTENCES * len(lines)


class CheckedText(DerivedText):
    """The first lines of the file, `sample`, show by which method its checksums were made."""

    def __init__(self, source: TextFile, sample: Sequence[str], notes: Notes) -> None:
        super().__init__(source)
        sentences = list(filter(None, map(_sentence, sample)))
        right = {method: sum(_holds(found, method) for found in sentences) for method in _METHODS}
        best = max(right, key=right.__getitem__)
        self._method = best if right[best] >= _LEAST_RIGHT * len(sentences) else None
        if self._method is None:
            message = (
                f"{self.path}: the checksums are neither NMEA's XOR nor a CRC-16, or the lines were edited. "
                'The rows are read without this check'
            )
            notes.add('checksum_unknown', 'warning', message)

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, line in self.source_lines():
            found = _sentence(line)
            if found and (self._method is None or _holds(found, self._method)):
                mark = '$' if found['body'][0].isalpha() else ''  # One mark for all: # would be a comment.
                yield number, f'{found["before"] or ""}{mark}{found["body"]}{found["after"]}'
            elif found or _NUMBERS.search(line):
                yield number, WRONG_CHECKSUM
            elif line.strip('- '):
                yield number, line  # A title, a header or a message from the device.


def _sentence(line: str) -> re.Match[str] | None:
    return _SENTENCE.fullmatch(_QUOTING.sub('', line).strip()) if '*' in line else None


def _holds(sentence: re.Match[str], method: Callable[[bytes], int]) -> bool:
    text = sentence['checksum']
    return 'x' not in text.lower() and int(text, 16) == method(sentence['body'].encode())
