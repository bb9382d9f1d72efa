"""What a column's name says. A name that is not understood in full is not understood at all."""

import functools
import re
from typing import NamedTuple

from imu_attitude.aids import AIDS, HEADING, MAG
from imu_attitude.recordings.sensor_names import UNCALIBRATED, Sensor, sensor_in, spaced
from imu_attitude.recordings.tables.units import UNITS, find_unit
from imu_attitude.recordings.topics import words

GYRO, ACCEL = ('gx', 'gy', 'gz'), ('ax', 'ay', 'az')
AXES_OF: dict[Sensor, tuple[str, ...]] = {'gyro': GYRO, 'accel': ACCEL, 'gravity': ACCEL, 'mag': MAG.columns}
VECTOR_ROLES = frozenset(GYRO + ACCEL + MAG.columns)
QUATERNION = ('qw', 'qx', 'qy', 'qz')
QUANTITIES = {  # For each role that has a unit, its key in UNITS.
    **dict.fromkeys(('t', 'stamp', 'arrival', 'nsec', 'fraction'), 'time'),
    **dict.fromkeys(GYRO, 'gyro'),
    **dict.fromkeys(ACCEL, 'accel'),
    **{role: aid.name for aid in AIDS for role in aid.columns},
    'yaw_rate': 'yaw_rate',
}
CLOCK = 'clock'  # The name given to the time that a terminal puts before each line.
LINEAR, LOOSE = 1, 2  # The doubt of an axis: it may lack gravity; it is spelled in a rare way.
# From the surest name of a time column to the least sure: t may be a temperature.
_TIME_NAMES = (
    'time.?stamp',
    'time(.boot)?',
    'date.?time',
    'stamp',
    'unix(.?time)?',
    'epoch?',
    'ts',
    't',
    'elapsed',
    'date',
    'seconds.?elapsed|elapsed.?(time|seconds)|time.?(elapsed|since.?(start|boot))|(sample|sensor|system|run).?time',
    'log(ging)?.?time',
    CLOCK,
)


class Meaning(NamedTuple):
    # A key of QUANTITIES, a part of QUATERNION, sec, frame_id, or such as orientation_covariance0.
    role: str
    group: str = ''  # What stands before the name: the topic, in an export of several.
    unit: str = ''  # As written.
    doubt: int = 0  # Among the columns for one role, the one with the least is used.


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
_LOOSE_OTHER = re.compile('ang|world|earth|global|max|min|mean|err(or)?|noise')
_LOOSE_VECTORS = {
    'g': rf'gyros|gyrometer|gy|ang(ular)?{_S}?(rate|speed)|rot{_S}?(rate|vel)|as|{_VECTORS["g"]}',
    'a': rf'{_VECTORS["a"]}|(lin(ear)?{_S}?)?acc[le]|ac|accelero|g{_S}?f(orce)?',
    'm': rf'{_VECTORS["m"]}|magnet(ic|o)?|mag{_S}field|compass',
}
# Words that may follow a sensor's name and add nothing to it, as in gyroRotationX.
_REPEATED = {
    'g': rf'rotation|rot|rate|{_LOOSE_VECTORS["g"]}',
    'a': rf'(including|with){_S}?gravity|{_LOOSE_VECTORS["a"]}',
    'm': _LOOSE_VECTORS['m'],
}
_FILLER = rf'(?:{_S}*(?:axis|value|val|data|out|sensor|cal|calibrated|scaled))*'
# Words that leave it to the unit to say which sensor this is.
_UNIT_TELLS = {'rotation', 'rot', 'rate', 'axis', 'value', 'field', 'sensor', 'b', 'h'}
_PX4_UNITS = {'rad': 'rad/s', 'rad_s': 'rad/s', 'm_s2': 'm/s^2', 'ga': 'gauss'}


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_AXIS = rf'(?:_(?P<px4>{"|".join(_PX4_UNITS)}))?{_S}*(?P<axis>[xyz]|\[[012]\])'
_VECTOR_PATTERNS = {key: _pattern(rf'{_GROUP}(?:{names}){_AXIS}{_SUFFIX}') for key, names in _VECTORS.items()}
_LOOSE_PATTERNS = [
    (key, _pattern(rf'{_GROUP}{form}{_FILLER}{_SUFFIX}'))
    for key, names in _LOOSE_VECTORS.items()
    for form in (
        rf'(?:{names})(?:{_S}+(?:{_REPEATED[key]}))?{_FILLER}{_S}*(?P<axis>[xyz])',
        rf'(?P<axis>[xyz]){_FILLER}{_S}*(?=[a-z]{{3}})(?:{names})',  # x_g is too little to go by.
    )
]
_WITMOTION = _pattern(rf'{_S}?as{_S}*[xyz]')  # AsX, which is in deg/s.
_ANY_AXIS = _pattern(r'(?<![a-z])[xyz](?![a-z0-9])|\[[012]\]|(?<![a-z])[xyz](?=axis)')
_FRACTION = _pattern(
    rf'(?:(?:tv|time|stamp){_S})?(?P<unit>[mun]s|(?:[mun]|milli|micro|nano){_S}?sec(?:ond)?s?)'
)
_QUATERNION = _pattern(
    rf'{_GROUP}(?:pose{_S})*(?:orientation|quat(?:ernion)?|rotation|q|q_RS){_S}*(?P<axis>[wxyz])'
)
_COVARIANCE = _pattern(
    rf'{_GROUP}(?P<of>orientation|angular_velocity|linear_acceleration|magnetic_field)_covariance'
    rf'{_S}*\[?(?P<row>[0-8])(?:;(?P<column>[012]))?\]?'
)
_STAMP_PART = _pattern(
    rf'{_GROUP}(?:header{_S}){{0,2}}stamp{_S}(?P<part>secs?|n(?:ano)?secs?)|(?:tv_)?(?P<bare>n(?:ano)?secs?|secs?)'
)
_HEADER_STAMP = _pattern(rf'{_GROUP}(?:header{_S}){{1,2}}stamp')  # PlotJuggler 3.8 to 3.16 say it twice.
_FRAME = _pattern(rf'{_GROUP}(?:header{_S}){{0,2}}frame_id')
_TIMES = [
    _pattern(rf'(?:{name})(?:{_S}+(?:in{_S})?(?P<suffix>.+)|(?P<joined>[mun]s))?') for name in _TIME_NAMES
]
_FIXED = {
    '%time': Meaning('arrival', unit='ns'),  # rostopic echo -p
    '__time': Meaning('arrival', unit='s'),  # PlotJuggler
    'field.header.stamp': Meaning('stamp', 'field', 'ns'),
    'seconds': Meaning('t', unit='s'),
    'millis': Meaning('t', unit='ms'),
    'micros': Meaning('t', unit='us'),
}


def split_unit(name: str) -> tuple[str, str]:
    """A name without the unit in its brackets, and that unit. [0] and (x) are axes and no units."""
    name = re.sub(r'[(\[]([xyzXYZ])[)\]]', r' \1', name)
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


def axis_in(name: str) -> tuple[str, str] | None:
    """The one axis that a name mentions, and its unit."""
    bare, unit = split_unit(name[:_LONGEST_NAME])
    axes = _ANY_AXIS.findall(spaced(bare))
    if len(axes) != 1:
        return None
    ending = _ANY_AXIS.split(spaced(bare))[1]
    return _letter(axes[0]), unit or (ending.strip(' _') if is_unit(ending) else '')


def is_unit(text: str) -> bool:
    """Not an angle's: after a sensor's name, as in gyro_deg, that is loose talk for a rate."""
    return any(find_unit(quantity, text) for quantity in UNITS if quantity != HEADING.name)


@functools.lru_cache(maxsize=2**15)
def recognise(name: str) -> Meaning | None:
    if len(name) > _LONGEST_NAME:
        return None
    if name.lower() in _FIXED:
        return _FIXED[name.lower()]
    bare, unit = split_unit(name.lstrip('%'))
    meaning = (
        _vector(bare, unit) or _time(bare, unit) or _message_part(bare, unit) or _loose_vector(bare, unit)
    )
    before = words(meaning.group) if meaning else []
    return None if before and _OTHER_QUANTITY.fullmatch(before[-1]) else meaning


def _vector(name: str, unit: str) -> Meaning | None:
    for key, pattern in _VECTOR_PATTERNS.items():
        if found := pattern.fullmatch(name):
            role = key + _letter(found['axis'])
            if not found['suffix'] or find_unit(QUANTITIES[role], found['suffix']):
                px4 = _PX4_UNITS.get((found['px4'] or '').lower(), '')
                group = found['group'] or ''
                doubt = LINEAR if name[len(group) :].strip(' _./:-').lower().startswith('lin') else 0
                return Meaning(role, group, unit or found['suffix'] or px4, doubt)
    return None


def _loose_vector(name: str, unit: str) -> Meaning | None:
    """Sensor and axis in either order; or an axis whose unit only one sensor can have."""
    for key, pattern in _LOOSE_PATTERNS:
        if found := pattern.fullmatch(spaced(name)):
            role, group = key + _letter(found['axis']), found['group'] or ''
            is_other = any(
                _OTHER_QUANTITY.fullmatch(word) or _LOOSE_OTHER.fullmatch(word) for word in words(group)
            )
            if not is_other and (not found['suffix'] or find_unit(QUANTITIES[role], found['suffix'])):
                implied = 'deg/s' if _WITMOTION.match(spaced(name), len(group)) else ''
                return Meaning(
                    role, group, unit or found['suffix'] or implied, LOOSE + ('lin' in name.lower())
                )
    axis = axis_in(re.sub(r'^([bh])(?=[xyz]$)', r'\1 ', name, flags=re.IGNORECASE))
    sensors = [sensor for sensor in ('gyro', 'accel', 'mag') if find_unit(sensor, unit)]
    if not axis or (len(sensors) != 1 and unit != 'g'):
        return None
    rest = set(words(spaced(name))) - _UNIT_TELLS - {prefix + axis[0] for prefix in ('', 'b', 'h')}
    # Without a unit, a raw column may hold counts. With one, it is only less sure than a calibrated column.
    if any(sensor_in(word) != sensors[0] for word in rest - UNCALIBRATED):
        return None
    return Meaning(sensors[0][0] + axis[0], unit=unit, doubt=LOOSE + 2 + bool(rest & UNCALIBRATED))


def _letter(axis: str) -> str:
    """From x or [0]."""
    return 'xyz'[int(axis[1])] if axis.startswith('[') else axis.lower()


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
    found = _FRACTION.fullmatch(name)
    return Meaning('fraction', unit=found['unit']) if found else None


def _message_part(name: str, unit: str) -> Meaning | None:
    if (found := _QUATERNION.fullmatch(name)) and not find_unit('gyro', unit) and sensor_in(name) != 'gyro':
        return Meaning(f'q{found["axis"].lower()}', found['group'] or '')
    if found := _COVARIANCE.fullmatch(name):
        index = int(found['row']) * 3 + int(found['column']) if found['column'] else int(found['row'])
        return Meaning(f'{found["of"].lower()}_covariance{index}', found['group'] or '')
    if found := _FRAME.fullmatch(name):
        return Meaning('frame_id', found['group'] or '')
    return None
