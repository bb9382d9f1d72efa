"""One cell as a number or a time. Each function raises ValueError for what it cannot read for certain."""

import datetime
import decimal
import re
import unicodedata

_NO_VALUE = frozenset(('', 'na', 'n/a', '#n/a', 'null', 'none', '-'))
# Thousands are certain if there are two groups, or decimals after another mark. 1.234 could be either.
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?P<more>(?:(?P=mark)\d{3})*))"
    r'(?!(?P=mark))(?P<decimals>[.,]\d+)?'
)
_ONE_GROUP = re.compile(r'[-+]?[1-9]\d{0,2}[.,]\d{3}')
_DATE_TIME = re.compile(
    r'(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[T _] ?)?'
    r'(?P<hour>\d\d?):(?P<minute>[0-5]\d):(?P<second>[0-5]\d|60)(?:[.,](?P<fraction>\d{1,18}))?'
    r' ?(?:Z|UTC|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?',
    re.IGNORECASE,
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_EXACT = decimal.Context(prec=60)
_LATEST = 2**62  # ns, the year 2116. Two stamps can then be subtracted in 64 bits.


def is_empty(cell: str) -> bool:
    return cell.strip().lower() in _NO_VALUE


def _plain(cell: str, decimal_comma: bool, large: bool) -> str:
    """A number's text as Python reads it. Unless it is `large`, 9.806.650 is a mangled 9.80665."""
    text = unicodedata.normalize('NFKC', cell).strip().replace('−', '-')
    found = _GROUPED.fullmatch(text)
    if found and ((large and found['more']) or found['decimals']):
        return found['whole'].replace(found['mark'], '') + (found['decimals'] or '').replace(',', '.')
    if '_' in text or (decimal_comma and '.' in text and _ONE_GROUP.fullmatch(text)):
        raise ValueError(cell)
    return text.replace(',', '.') if decimal_comma else text


def number(cell: str, decimal_comma: bool) -> float:
    return float(_plain(cell, decimal_comma, large=False))


def exact_number(cell: str, decimal_comma: bool) -> decimal.Decimal:
    try:
        value = decimal.Decimal(_plain(cell, decimal_comma, large=True))
    except decimal.InvalidOperation:
        raise ValueError(cell) from None
    if not value.is_finite() or value.adjusted() > 30:
        raise ValueError(cell)
    return value


def scaled_time(cell: str, decimal_comma: bool, unit: int) -> int:
    """A time in ns from a number of `unit` ns each, without the rounding of a float."""
    if cell.isdigit() and len(cell) < 30:
        return _checked(int(cell) * unit)
    return _checked(round(_EXACT.multiply(exact_number(cell, decimal_comma), unit)))


def is_date(cell: str) -> bool:
    return bool(_DATE_TIME.fullmatch(cell.strip()))


def has_day(cell: str) -> bool:
    found = _DATE_TIME.fullmatch(cell.strip())
    return bool(found and found['year'])


def date_time(cell: str) -> int:
    """ns since 1970 from an ISO date and time (UTC by default), or since midnight from a time alone."""
    found = _DATE_TIME.fullmatch(cell.strip())
    if not found or int(found['hour']) > 23:
        raise ValueError(cell)
    days = 0
    if found['year']:
        days = datetime.date(int(found['year']), int(found['month']), int(found['day'])).toordinal() - _EPOCH
    minutes = (days * 24 + int(found['hour'])) * 60 + int(found['minute'])
    if found['sign']:
        minutes -= int(f'{found["sign"]}1') * (int(found['hours']) * 60 + int(found['minutes'] or 0))
    nanoseconds = int((found['fraction'] or '').ljust(9, '0')[:9])
    return _checked((minutes * 60 + int(found['second'])) * 10**9 + nanoseconds)


def _checked(stamp: int) -> int:
    if abs(stamp) >= _LATEST:
        raise ValueError(stamp)
    return stamp
