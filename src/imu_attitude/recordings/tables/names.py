"""What a column's name says. A name that is not understood in full is not understood at all."""

import functools
import re
from typing import NamedTuple

from imu_attitude.aids import AIDS
from imu_attitude.recordings.tables.units import UNITS, find_unit
from imu_attitude.recordings.topics import words

GYRO, ACCEL = ('gx', 'gy', 'gz'), ('ax', 'ay', 'az')
QUATERNION = ('qw', 'qx', 'qy', 'qz')
QUANTITIES = {  # For each role that has a unit, its key in UNITS.
    **dict.fromkeys(('t', 'stamp', 'arrival', 'nsec'), 'time'),
    **dict.fromkeys(GYRO, 'gyro'),
    **dict.fromkeys(ACCEL, 'accel'),
    **{role: aid.name for aid in AIDS for role in aid.columns},
}
# From the surest name of a time column to the least sure: t may be a temperature.
_TIME_NAMES = (
    'time.?stamp',
    'time(.boot)?',
    'date.?time',
    'stamp',
    'unix(.?time)?',
    'epoch',
    'ts',
    't',
    'elapsed',
    'date',
)


class Meaning(NamedTuple):
    # A key of QUANTITIES, a part of QUATERNION, sec, frame_id, or such as orientation_covariance0.
    role: str
    group: str = ''  # What stands before the name: the topic, in an export of several.
    unit: str = ''  # As written.
    doubt: int = 0  # Among time columns, the one with the least is used.


_LONGEST_NAME = 300
_S = r'[\s_./:-]'
_GROUP = rf'(?:(?P<group>.*?){_S})??'
_SUFFIX = rf'(?:{_S}+(?:in{_S})?(?P<suffix>.+))?'
_VECTORS = {
    'g': rf'angular{_S}?(velocity|vel|rate)|ang{_S}?vel|gyr(o|oscope)?|'
    rf'omega|rotation{_S}?rate|[gw]|w{_S}RS{_S}S',
    'a': rf'(lin(ear)?{_S}?)?acc(el|eleration|elerometer)?|a|a{_S}RS{_S}S',
    'm': rf'mag(netic{_S}?field|netometer|n|field)?|m',
}
# Words before a name that make it another quantity: b_w_RS_S_x is EuRoC's gyro bias.
_OTHER_QUANTITY = re.compile('b|bias|offset|free|user|angular|gravity|delta|std|sigma|var')
_PX4_UNITS = {'rad': 'rad/s', 'rad_s': 'rad/s', 'm_s2': 'm/s^2', 'ga': 'gauss'}


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_AXIS = rf'(?:_(?P<px4>{"|".join(_PX4_UNITS)}))?{_S}*(?P<axis>[xyz]|\[[012]\])'
_VECTOR_PATTERNS = {key: _pattern(rf'{_GROUP}(?:{names}){_AXIS}{_SUFFIX}') for key, names in _VECTORS.items()}
_QUATERNION = _pattern(
    rf'{_GROUP}(?:pose{_S})*(?:orientation|quat(?:ernion)?|rotation|q|q_RS){_S}*(?P<axis>[wxyz])'
)
_COVARIANCE = _pattern(
    rf'{_GROUP}(?P<of>orientation|angular_velocity|linear_acceleration|magnetic_field)_covariance'
    rf'{_S}*\[?(?P<row>[0-8])(?:;(?P<column>[012]))?\]?'
)
_STAMP_PART = _pattern(
    rf'{_GROUP}(?:header{_S})?stamp{_S}(?P<part>secs?|n(?:ano)?secs?)|(?P<bare>n(?:ano)?secs?|secs?)'
)
_HEADER_STAMP = _pattern(rf'{_GROUP}header{_S}stamp')
_FRAME = _pattern(rf'{_GROUP}(?:header{_S})?frame_id')
_TIMES = [_pattern(rf'{name}(?:{_S}+(?:in{_S})?(?P<suffix>.+)|(?P<joined>[mun]s))?') for name in _TIME_NAMES]
_FIXED = {
    '%time': Meaning('arrival', unit='ns'),  # rostopic echo -p
    '__time': Meaning('arrival', unit='s'),  # PlotJuggler
    'field.header.stamp': Meaning('stamp', 'field', 'ns'),
    'seconds': Meaning('t', unit='s'),
    'millis': Meaning('t', unit='ms'),
    'micros': Meaning('t', unit='us'),
}


def split_unit(name: str) -> tuple[str, str]:
    """A name without the unit in its brackets, and that unit. [0] is an index and no unit."""
    found = re.search(r'[(\[](?!\d(?:;\d)?\])(.*)[)\]]', name[:_LONGEST_NAME])
    if not found:
        return name.strip(), ''
    return f'{name[: found.start()].strip()} {name[found.end() :].strip()}'.strip(' _'), found[1].strip()


def stated_unit(name: str, quantity: str) -> str:
    """The unit in the name of a column that the user has chosen, be the name understood or not."""
    meaning = recognise(name)
    if meaning and QUANTITIES.get(meaning.role) == quantity:
        return meaning.unit
    bare, unit = split_unit(name)
    endings = [bare[found.end() :] for found in re.finditer(_S, bare[:_LONGEST_NAME])]
    if quantity == 'time' and len(bare) > 1:
        endings.insert(0, bare)  # Such as usec, or nano_sec, which is not in seconds.
    # One letter after an unknown name is too little to go by: x_g may be the gyro's x.
    units = (end for end in endings if find_unit(quantity, end) and (len(end) > 1 or end == 's'))
    return unit or next(units, '')


def is_unit(text: str) -> bool:
    return any(find_unit(quantity, text) for quantity in UNITS)


@functools.lru_cache(maxsize=2**15)
def recognise(name: str) -> Meaning | None:
    if len(name) > _LONGEST_NAME:
        return None
    if name.lower() in _FIXED:
        return _FIXED[name.lower()]
    bare, unit = split_unit(name.lstrip('%'))
    meaning = _vector(bare, unit) or _time(bare, unit) or _message_part(bare)
    before = words(meaning.group) if meaning else []
    return None if before and _OTHER_QUANTITY.fullmatch(before[-1]) else meaning


def _vector(name: str, unit: str) -> Meaning | None:
    for key, pattern in _VECTOR_PATTERNS.items():
        if found := pattern.fullmatch(name):
            axis = found['axis'].lower()
            role = key + (axis if axis in 'xyz' else 'xyz'[int(axis[1])])
            if not found['suffix'] or find_unit(QUANTITIES[role], found['suffix']):
                px4 = _PX4_UNITS.get((found['px4'] or '').lower(), '')
                return Meaning(role, found['group'] or '', unit or found['suffix'] or px4)
    return None


def _time(name: str, unit: str) -> Meaning | None:
    if found := _STAMP_PART.fullmatch(name):
        return Meaning('sec' if (found['part'] or found['bare'])[0] in 'sS' else 'nsec', found['group'] or '')
    if found := _HEADER_STAMP.fullmatch(name):
        group = found['group'] or ''
        return Meaning('stamp', group, unit or ('s' if group.startswith('/') else ''))
    for doubt, pattern in enumerate(_TIMES):
        found = pattern.fullmatch(name)
        if found and (not found['suffix'] or find_unit('time', found['suffix'])):
            return Meaning('t', unit=unit or found['suffix'] or found['joined'] or '', doubt=doubt)
    return None


def _message_part(name: str) -> Meaning | None:
    if found := _QUATERNION.fullmatch(name):
        return Meaning(f'q{found["axis"].lower()}', found['group'] or '')
    if found := _COVARIANCE.fullmatch(name):
        index = int(found['row']) * 3 + int(found['column']) if found['column'] else int(found['row'])
        return Meaning(f'{found["of"].lower()}_covariance{index}', found['group'] or '')
    if found := _FRAME.fullmatch(name):
        return Meaning('frame_id', found['group'] or '')
    return None
