"""All that the commands print. Text from a recording cannot move the cursor or recolour the terminal."""

import io
import json
import math
import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

import numpy as np

from imu_attitude._text import printable
from imu_attitude.health.finding import Finding, Level

_T = TypeVar('_T')

_BAR_DELAY = 0.5  # s. Shorter work shows no bar.
_BAR_FORMAT = '{percentage:3.0f}% |{bar}| {elapsed}, {remaining} left'
_ERASE_LINE = '\r\x1b[K'
_bars: list[object] = []  # Those on the screen.


class Advancing(Protocol):
    progress: float  # 0 to 1.


def say(text: str = '') -> None:
    """Print a result on standard output."""
    print(_safe_lines(text))


def report(level: Level, text: str) -> None:
    """Print a remark on standard error."""
    print(f'{_ERASE_LINE if _bars else ""}{level}: {_safe_lines(text)}', file=sys.stderr)


def report_finding(finding: Finding) -> None:
    report(finding.level, printable(finding.message))


def print_json(value: object) -> None:
    """Print strict JSON: a number that is not finite becomes null."""
    print(json.dumps(_plain(value), indent=2, allow_nan=False))


def progress(items: Iterable[_T], source: Advancing) -> Iterator[_T]:
    """The items, while a terminal shows how far `source` has come."""
    if not sys.stderr.isatty():
        yield from items
        return
    # Ubuntu 22.04's tqdm has no `delay` of its own.
    rest, shown_at = iter(items), time.monotonic() + _BAR_DELAY
    for item in rest:
        yield item
        if time.monotonic() >= shown_at:
            yield from _under_bar(rest, source)


def _under_bar(items: Iterable[_T], source: Advancing) -> Iterator[_T]:
    from tqdm import tqdm

    width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 80) - 1  # A serial line reports 0.
    done = min(source.progress, 1.0)
    with tqdm(total=1.0, initial=done, bar_format=_BAR_FORMAT, leave=False, ncols=width, nrows=24) as bar:
        _bars.append(bar)
        try:
            for item in items:
                yield item
                bar.update(min(source.progress, 1.0) - bar.n)
        finally:
            _bars.pop()


def tolerate_any_text() -> None:
    """Spell out what the terminal's encoding lacks, and do not fail on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors='backslashreplace')


def _safe_lines(text: str) -> str:
    return '\n'.join(map(printable, text.split('\n')))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
