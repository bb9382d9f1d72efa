"""Units as headers spell them."""

import math
import re

from imu_attitude._constants import STANDARD_GRAVITY


def _table(*entries: tuple[str, float, str]) -> dict[str, tuple[str, float]]:
    return {spelling: (name, size) for name, size, spellings in entries for spelling in spellings.split()}


_RATES = _table(
    ('rad/s', 1.0, 'rads rads1 radsec radps radianss radianssec radianssecond'),
    ('mrad/s', 1e-3, 'mrads'),
    ('deg/s', math.pi / 180, 'degs degs1 degsec dps degps degreess degreessec degreessecond'),
    ('mdeg/s', math.pi / 180e3, 'mdegs mdps'),
    ('rpm', math.pi / 30, 'rpm'),
)
_SPEEDS = _table(('m/s', 1.0, 'ms ms1 mps'), ('km/h', 1 / 3.6, 'kmh kph'), ('mph', 0.44704, 'mph'))
# For each quantity and spelling, the unit's usual name and its size in SI (for time, in ns).
# An aid's quantity has the aid's name.
UNITS = {
    'time': _table(
        ('s', 1e9, 's sec secs second seconds'),
        ('ms', 1e6, 'ms msec msecs millis millisec millisecond milliseconds'),
        ('us', 1e3, 'us usec usecs micros microsec microsecond microseconds'),
        ('ns', 1.0, 'ns nsec nsecs nanos nanosec nanosecond nanoseconds'),
    ),
    'gyro': _RATES,
    'accel': _table(
        ('m/s^2', 1.0, 'ms2 mss msec2 mps2 mpss'),
        ('ft/s^2', 0.3048, 'fts2 ftss'),
        ('g', STANDARD_GRAVITY, 'g gs'),
        ('mg', STANDARD_GRAVITY / 1e3, 'mg'),
    ),
    'mag': _table(
        ('T', 1.0, 't tesla'),
        ('mT', 1e-3, 'mt millitesla'),
        ('µT', 1e-6, 'ut utesla microtesla'),
        ('nT', 1e-9, 'nt nanotesla'),
        ('gauss', 1e-4, 'g ga gs gauss'),
        ('milligauss', 1e-7, 'mg mgauss milligauss'),
    ),
    'speed': _SPEEDS,
    'yaw_rate': _RATES,
    'velocity': _SPEEDS,
    'heading': _table(('rad', 1.0, 'rad radian radians'), ('deg', math.pi / 180, 'deg degree degrees')),
}
_SYMBOLS = str.maketrans({'µ': 'u', 'μ': 'u', '°': 'deg', 'º': 'deg', '²': '2', '¹': '1'})


def find_unit(quantity: str, text: str) -> tuple[str, float] | None:
    """The name and size of a unit, however it is spelled: m/s², m s^-2, m_s2."""
    spelling = re.sub(r'[\s_/^*·.()\[\]{}⁻−-]|per', '', text.lower().translate(_SYMBOLS))
    return UNITS[quantity].get(spelling)


def si_unit(quantity: str) -> str:
    return next(name for name, size in UNITS[quantity].values() if size == 1)


def unit_names(quantity: str) -> str:
    return ', '.join(dict.fromkeys(name for name, _ in UNITS[quantity].values()))
