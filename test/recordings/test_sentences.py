"""Logs in the manner of NMEA: checksums, and several types of sentence in one file."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.recordings import RecordingError
from recordings import made
from recordings.made import read

DATA = made.motion(30)
ROWS = np.hstack([DATA.accel, DATA.gyro]).round(4)
STEADY = {'constant_dt': 0.01}
COLUMNS = '-,ax,ay,az,gx,gy,gz'
FIX = 'GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,'


def xor(body):
    value = 0
    for byte in body.encode():
        value ^= byte
    return f'{value:02X}'


def crc(body):
    value = 0
    for byte in body.encode():
        value ^= byte << 8
        for _ in range(8):
            value = (value << 1 ^ 0x1021 * (value >> 15)) & 0xFFFF
    return f'{value:04x}'


def sentence(body, mark='$', checksum=xor):
    return f'{mark}{body}*{checksum(body)}' if checksum else mark + body


def cells(row):
    return ','.join(f'{value:+08.4f}' for value in row)


def log(**form):
    return [sentence(f'PIMU,{cells(row)}', **form) for row in ROWS]


def values(found):
    return np.hstack([found.accel, found.gyro]).tolist()


def test_the_checksums_of_these_tests_are_the_published_ones():
    assert (xor(FIX), crc('123456789')) == ('47', '31c3')


@pytest.mark.parametrize('checksum', [xor, crc])
@pytest.mark.parametrize('mark', ['$', '#', '!', ''])
@pytest.mark.parametrize('wrapping', ['{}', "b'{}\\r\\n'", 'data: "{}"\n---'])
def test_a_checksum_is_no_part_of_the_last_value(table, mark, checksum, wrapping):
    lines = log(mark=mark, checksum=checksum)
    found = read(table(*(map(wrapping.format, lines) if mark else lines)), STEADY, columns=COLUMNS)
    assert (values(found), found.notes) == (ROWS.tolist(), '')


def test_rows_with_a_checksum_and_no_type_keep_their_header(table):
    found = read(table('ax,ay,az,gx,gy,gz', *(sentence(cells(row), '') for row in ROWS)), STEADY)
    assert (values(found), found.notes) == (ROWS.tolist(), '')


@pytest.mark.parametrize(
    ('form', 'columns'),
    [
        ('{t},{line}', f't,{COLUMNS}'),
        ('{t},"{line}"', f't,{COLUMNS}'),
        ('{line},{t}', f'{COLUMNS},t'),
        ('00:00:{t} -> {line}', f't,{COLUMNS}'),
    ],
)
def test_a_logger_may_add_the_time(table, form, columns):
    lines = (form.format(t=f'{10 + row / 100:.2f}', line=line) for row, line in enumerate(log()))
    found = read(table(*lines), columns=columns)
    assert values(found) == ROWS.tolist()
    assert found.stamps.tolist() == [10**10 + row * 10**7 for row in range(30)]


def test_a_table_may_keep_the_sentence_in_a_column(table):
    lines = (f'{cells(row)},"{line}"' for row, line in zip(ROWS, log(), strict=True))
    found = read(table('ax,ay,az,gx,gy,gz,raw', *lines), STEADY)
    assert (values(found), found.notes) == (ROWS.tolist(), '')


@settings(max_examples=100)
@given(row=st.integers(0, 29), place=st.integers(1, 61), junk=st.sampled_from('0179,.-*$G'))
def test_any_changed_character_costs_only_its_row(tmp_path_factory, row, place, junk):
    path, lines = tmp_path_factory.getbasetemp() / 'sentences.txt', log()
    lines[row] = lines[row][:place] + (junk if junk != lines[row][place] else '5') + lines[row][place + 1 :]
    path.write_text('\n'.join(lines))
    found = read(path, STEADY, columns=COLUMNS)
    assert values(found) == np.delete(ROWS, row, 0).tolist()
    assert f'line {row + 1}: its checksum is wrong or missing' in found.notes


@settings(max_examples=60)
@given(start=st.integers(2, 55), end=st.integers(1, 55))
def test_a_log_cut_at_both_ends_gives_only_whole_sentences(tmp_path_factory, start, end):
    path = tmp_path_factory.getbasetemp() / 'sentences.txt'
    path.write_text('\r\n'.join(log())[start:-end])
    found = read(path, STEADY, columns=COLUMNS)
    assert values(found) == ROWS[1:-1].tolist()
    assert ('line 1:' in found.notes, 'line 30:' in found.notes) == (True, True)


def test_many_wrong_checksums_are_an_error(table):
    lines = [line.replace('PIMU', 'PIMV') if row % 2 else line for row, line in enumerate(log())]
    with pytest.raises(RecordingError, match=r'too many to leave out.*checksum'):
        read(table(*lines), STEADY, columns=COLUMNS)


@pytest.mark.parametrize('checksum', [lambda _: 'XX', lambda body: f'{sum(body.encode()):08x}'])
def test_an_unknown_kind_of_checksum_is_named_and_the_rows_are_read(table, checksum):
    found = read(table(*log(checksum=checksum)), STEADY, columns=COLUMNS)
    assert values(found) == ROWS.tolist()
    assert 'without this check' in found.notes


@pytest.mark.parametrize('checksum', [xor, None])
@pytest.mark.parametrize('columns', [COLUMNS, 'ax=2,ay=3,az=4,gx=5,gy=6,gz=7'])
def test_the_columns_choose_among_types_of_sentence(table, checksum, columns):
    others = [sentence(body, checksum=checksum) for body in (FIX, FIX, 'PBAT,12.1,0.4,81', 'GPTXT,ok')]
    lines = [each for line in log(checksum=checksum) for each in (*others, line)]
    found = read(table(*lines), STEADY, columns=columns)
    assert values(found) == ROWS.tolist()
    assert found.notes == 'using the PIMU sentences, not GPGGA, GPTXT, PBAT; --topic chooses'


def test_a_header_may_have_a_type_of_its_own(table):
    assert values(read(table('$TYPE,ax,ay,az,gx,gy,gz', *log(checksum=None)), STEADY)) == ROWS.tolist()


def test_two_types_of_one_shape_are_never_mixed(table):
    path = table(*(each for line in log() for each in (line, sentence('PINS,1,2,3,4,5,6'))))
    with pytest.raises(RecordingError, match=r'PIMU \(7 columns\), PINS \(7 columns\).*--topic'):
        read(path, STEADY, columns=COLUMNS)
    assert values(read(path, STEADY, columns=COLUMNS, topic='PIMU')) == ROWS.tolist()
    assert values(read(path, STEADY, columns=COLUMNS, topic='$PINS')) == [[1, 2, 3, 4, 5, 6]] * 30


def test_a_sentence_for_each_sensor(table):
    halves = (('ACC', slice(3)), ('GYR', slice(3, 6)))
    bare = [sentence(f'{name},{cells(row[part])}') for row in ROWS for name, part in halves]
    assert values(read(table(*bare[:20], sentence(FIX), *bare[20:]), STEADY)) == ROWS.tolist()
    found = read(table(*bare, '$ACC,1,2,3*00'), STEADY)
    assert values(found) == ROWS.tolist()
    assert 'line 61: its checksum' in found.notes
    timed = [
        sentence(f'{name},{place / 100},{cells(row[part])}')
        for place, row in enumerate(ROWS)
        for name, part in halves
    ]
    found = read(table(*timed, '$ACC,0.3,1,2,3*00'), columns='-,t,x,y,z')
    assert np.hstack([found.forces, found.gyro]).tolist() == ROWS.tolist()
    assert 'line 61: its checksum' in found.notes


def test_a_real_log(shared):
    found = read(shared / 'field/vectornav_sentences.txt', STEADY, columns='-,' * 6 + COLUMNS)
    assert (len(found.gyro), found.gyro[0, 2], found.notes) == (200, 0.000043, '')
