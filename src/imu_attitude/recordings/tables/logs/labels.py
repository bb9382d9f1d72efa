"""Name the numbers of a line from the words around them, as in `Accel X: 0.1, Y: 0.2, Z: 9.8 m/s^2`."""

import functools
import itertools
import re
from typing import NamedTuple

from imu_attitude.recordings.sensor_names import spaced
from imu_attitude.recordings.tables import names
from imu_attitude.recordings.tables.logs.records import Key

UNLABELLED = 'column'

_UNIT_AFTER = re.compile(r'[\s\])}]*[(\[]?(?P<unit>[^\s,;|:=()\[\]{}"]+)[)\]]?(?P<rest>.*)')
_BRACKETS = re.compile(r'[(\[]([^()\[\]]*)[)\]]')
_ALL_AXES = re.compile(r'(?<![a-z])x\W*y\W*z\b', re.IGNORECASE)
_PUNCTUATION = re.compile(r"""[\s,;|:=(){}<>"'*#$]+|\[(?![012]\])|(?<![012])\]|(?<!\S)-+|-+(?!\w)""")
_AXIS_LAST = re.compile(r'(?P<stem>.*?)[ _.-]?(?<![a-z])(?P<axis>[xyz])(?:[ _-]?axis)?', re.IGNORECASE)


class _Name(NamedTuple):
    stem: str
    axis: str = ''
    unit: str = ''


@functools.lru_cache(maxsize=1024)
def keys_of(gaps: tuple[str, ...], heading: str) -> list[Key]:
    """A key for each number between these gaps. `heading` is the last line that had no numbers."""
    units, texts = zip(*(_split_gap(gaps, place) for place in range(len(gaps))), strict=True)
    labels = list(map(_label, texts[:-1]))
    starts = [place for place, label in enumerate(labels) if label.stem or not place]
    found: list[_Name] = []
    for start, end in itertools.pairwise([*starts, len(labels)]):
        found += _run(labels[start], end - start, found[-1] if found else _label(heading))
    found = [name._replace(unit=name.unit or unit) for name, unit in zip(found, units[1:], strict=True)]
    shared = {name.stem: name.unit for name in found if name.axis and name.unit}  # Said once for a vector.
    keys: list[Key] = []
    owner = ''
    for stem, axis, own_unit in found:
        unit = own_unit or (shared.get(stem, '') if axis else '')
        group, name = _without_group(f'{stem} {axis}'.strip(), unit, is_first=not keys)
        owner = group or owner
        key = Key(name, owner if is_vector(name) else '')
        keys.append(key._replace(owner=f'{key.owner} again'.strip()) if key in keys else key)
    return keys


def is_vector(name: str) -> bool:
    meaning = names.recognise(name)
    return meaning is not None and meaning.role in names.VECTOR_ROLES


def _split_gap(gaps: tuple[str, ...], place: int) -> tuple[str, str]:
    """The unit of the number before a gap, and the label of the one after it."""
    gap = gaps[place]
    found = _UNIT_AFTER.fullmatch(gap)
    if not place or not found or not names.is_unit(found['unit']) or re.match(r'\s*"?[:=]', found['rest']):
        return '', gap
    unit, rest = found['unit'], found['rest']
    # One letter may as well be the next label: a 1 2 3 g 4 5 6.
    repeats = sum(other.split()[:1] == gap.split()[:1] for other in gaps) > 1
    has_label = unit.islower() and len(_label(rest).stem) > 1
    return (unit, rest) if len(unit) > 1 or place == len(gaps) - 1 or repeats or has_label else ('', gap)


def _label(text: str) -> _Name:
    unit = next(filter(names.is_unit, _BRACKETS.findall(text)), '')
    if unit:
        text = _BRACKETS.sub(lambda found: ' ' if found[1] == unit else found[0], text)
    words = _PUNCTUATION.sub(' ', _ALL_AXES.sub(' ', text)).split()
    stem = ' '.join(words).strip('_')
    for mark in ' _':
        start, _, end = stem.rpartition(mark)
        if not unit and start and names.is_unit(end) and (len(end) > 1 or mark == '_'):
            stem, unit = start.removesuffix(' in'), end
    return _Name(spaced(stem), unit=unit)


def _run(label: _Name, count: int, before: _Name) -> list[_Name]:
    """The names of `count` numbers that follow one label."""
    found = _AXIS_LAST.fullmatch(label.stem)
    if count == 1 and found:
        stem, axis = found['stem'], found['axis'].lower()
        goes_on = before.axis + axis in ('xy', 'yz') and not is_vector(label.stem)
        return [_Name(before.stem if goes_on or not stem else stem, axis, label.unit or '')]
    if count == 1 and label.stem:
        return [label]
    if count == 3 and label.stem and not found:
        return [label._replace(axis=axis) for axis in 'xyz']
    return [_Name(f'{label.stem or UNLABELLED} {place + 1}') for place in range(count)]


def _without_group(bare: str, unit: str, is_first: bool) -> tuple[str, str]:
    """The words before a name that is understood, such as a logger's tag, and that name with its unit."""
    brackets = f' [{unit}]' if unit else ''
    if bare == 'T' and not unit:
        return '', 'T value'  # More often the temperature than the time.
    meaning = names.recognise(bare + brackets)
    if meaning and meaning.group:
        return meaning.group, bare[len(meaning.group) + 1 :] + brackets
    last = bare.rpartition(' ')[2] + brackets
    if is_first and not meaning and (time := names.recognise(last)) and time.role == 't':
        return '', last
    return '', bare + brackets
