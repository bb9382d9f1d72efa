"""What a header says of the columns and of the time, and the one question for all that it does not say."""

import math

import numpy as np
import pytest

from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.tables import rows
from recordings.made import read

AXES, VALUES = 'gx,gy,gz,ax,ay,az', '1,2,3,4,5,6'


@pytest.fixture
def timed(table):
    return lambda names, times, *titles: table(*titles, f'{names},{AXES}', *(f'{t},{VALUES}' for t in times))


def triples(*forms):
    return ','.join(form.replace('#', axis) for form in forms for axis in 'XYZ')


@pytest.mark.parametrize(
    ('gyro', 'accel', 'scale'),
    [
        ('#gyro', '#accl', 1),
        ('Gy#', 'Ac#', 1),
        ('#_axis_gyro', '#-acceleration', 1),
        ('imuGyro#', 'imuAcc#', 1),
        ('gyroscope_#_axis', 'Acc_#_cal', 1),
        ('As#', 'Acc#', math.pi / 180),
        ('Rotation # (deg/s)', '# (m/s^2)', math.pi / 180),
        ('Angular speed # (°/s)', 'ACCEL_#OUT', math.pi / 180),
    ],
)
def test_spellings(table, gyro, accel, scale):
    others = triples('GRAVITY # (m/s^2)', 'userAcceleration#', 'GyroBias# (deg/s)', 'Ang#')
    found = read(table(f't,{triples(gyro, accel, "#magn")},{others}', f'0,{VALUES},7,8,9{",0" * 12}'))
    assert found.gyro[0] == pytest.approx(np.array([1, 2, 3]) * scale)
    assert (found.accel.tolist(), found.field.tolist()) == ([[4, 5, 6]], [[7, 8, 9]])


@pytest.mark.parametrize('other', ['LINEAR ACCELERATION #', '#accl', 'imuAcc#'])
def test_the_surer_name_wins(table, other):
    header = f't,{triples(other, "GYROSCOPE #", "ACCELEROMETER #")}'
    assert read(table(header, f'0,0,0,0,{VALUES}')).accel.tolist() == [[4, 5, 6]]


def test_a_rare_name_for_the_field_beside_plain_ones_is_only_pointed_out(table):
    found = read(table(f't,{AXES},{triples("B# (uT)")}', f'0,{VALUES},7,8,9'))
    assert found.field is None
    assert '--columns mx=NAME' in found.notes


@pytest.mark.parametrize(
    ('names', 'times'),
    [
        ('sec,usec', ['3,990000', '4,0']),
        ('sec,usec', ['3,"990,000.0"', '4,0']),
        ('tv_sec,tv_usec', ['3,990000', '4,0']),
        ('seconds,nanoseconds', ['3,990000000', '4,0']),
        ('millis,secs', ['990,3', '0,4']),
        ('time_s,time_us', ['3,990000', '4,0']),
        ('sec,ms', ['3.99,7', '4.0,9']),  # The second is no fraction of the first.
        ('time,ms', ['3990,7', '4000,9']),
        ('timestamp (+0100),epoc (ms)', ['2019-01-11T17.24.24.873,3990', '2019-01-11T17.24.24.883,4000']),
        ('__time,header/header/stamp', ['9,3.99', '9.5,4']),
    ],
)
def test_the_columns_of_a_time(timed, names, times):
    assert read(timed(names, times)).stamps.tolist() == [3_990_000_000, 4_000_000_000]


@pytest.mark.parametrize(
    ('time', 'prefix', 'cells'),
    [
        ('%time,field.header.stamp', 'field.', '9000000000,2000000000'),
        ('%time,field.header.stamp,field.imu.header.stamp', 'field.imu.', '9000000000,2000000000,0'),
        ('__time,/imu/header/header/stamp', '/imu/', '9,2'),
    ],
)
@pytest.mark.parametrize('names', [('angular_velocity.#', 'linear_acceleration.#'), ('one.#', 'two.#')])
def test_header_stamps_outrank_arrivals_whoever_names_the_axes(table, time, prefix, cells, names):
    header = triples(*(prefix + name for name in names))
    columns = ','.join(map('='.join, zip(AXES.split(','), header.split(','), strict=True)))
    path = table(f'{time},{header}', f'{cells},{VALUES}')
    for given in (columns, '') if 'angular' in header else (columns,):
        assert read(path, columns=given).stamps.tolist() == [2 * 10**9]


def test_an_unreadable_fraction_is_not_done_without(timed):
    found = read(timed('sec,usec', ['1 700 000 003,990 000', '1 700 000 004,0']))
    assert found.stamps.tolist() == [1_700_000_004 * 10**9]
    assert 'line 2:' in found.notes


def test_a_row_of_few_units_is_not_taken_for_the_header(table):
    found = read(table('time_ms,sensor,x,y,z', 'ms,,-,-,-', '0,acc,4,5,6', '0,gyro,1,2,3'))
    assert (found.gyro.tolist(), found.forces.tolist()) == ([[1, 2, 3]], [[4, 5, 6]])


@pytest.mark.parametrize('block', [1, 2, 8192])
def test_times_of_day_go_on_past_midnight(timed, monkeypatch, block):
    monkeypatch.setattr(rows, 'SEGMENT_LENGTH', block)
    times = ['23:59:59.98', '00:00:00.00', '23:59:59.99', 'lost', '00:00:00.01', '13:00:00']
    milliseconds = read(timed('time', times)).stamps // 10**6 - 86_400_000
    assert milliseconds.tolist() == [-20, 0, -10, 10, 13 * 3_600_000]


@pytest.mark.parametrize(
    'title',
    [
        '// Sample rate: 50.0Hz',
        '# Sampling frequency (Hz),50',
        'Device 7; Update Rate = 0.05 kHz',
        '% sample_rate=50',
        'Sample period: 20 ms',
        'Baud rate: 9600, filter cutoff frequency: 5 Hz, ODR: 50 Hz',
    ],
)
def test_a_rate_above_the_header(timed, title):
    path = timed('flag', [0, 0, 0], title)
    assert (found := read(path)).stamps.tolist() == [0, 20_000_000, 40_000_000]
    assert '50 Hz' in found.notes
    assert read(path, {'constant_dt': 0.5}).stamps[1] == 500_000_000


@pytest.mark.parametrize(
    'title',
    ['Baud rate: 9600', 'Cutoff frequency: 5 Hz', 'Rate: 50 Hz; ODR: 104 Hz', 'Sample rate: 1,000 Hz'],
)
def test_what_is_not_surely_the_rate_is_not_taken_for_it(timed, title):
    with pytest.raises(RecordingError, match='constant_dt'):
        read(timed('flag', [0, 0, 0], title))


@pytest.mark.parametrize('wrap', [2**8, 2**16])
def test_with_a_stated_rate_a_counter_shows_lost_samples(timed, wrap):
    counts = np.delete(np.arange(wrap - 30, wrap + 30), [10, 11])
    found = read(timed('PacketCounter', counts % wrap, '// Update Rate: 100.0Hz'))
    assert found.stamps.tolist() == (counts * 10**7).tolist()


def test_only_what_could_be_the_time_is_offered_as_it(timed):
    with pytest.raises(RecordingError, match=r"'Packet number' is a count.*constant_dt") as error:
        read(timed('Packet number', [115, 117, 118, 120]))
    assert '--columns' not in str(error.value)
    with pytest.raises(RecordingError, match=r"If 'Zeit' is.*--columns t=2:UNIT.*constant_dt"):
        read(timed('Temp,Zeit', ['21,100', '20,110', '21,120']))


def test_one_message_asks_for_all_that_is_missing_and_following_it_is_enough(table):
    path = table('t,p,q,r,ax (ticks),ay,az', *(f'{t},{VALUES}' for t in range(4)))
    with pytest.raises(RecordingError, match=r'gx=NAME.*ticks.*--time-unit.*constant_dt.*one --columns'):
        read(path)
    columns = 'gx=p,gy=q,gz=r,ax=5:m/s^2'
    assert read(path, columns=columns, time_unit='ms').stamps[1] == 10**6
    assert read(path, {'constant_dt': 0.5}, columns=columns).stamps[1] == 5 * 10**8


def test_raw_counts_are_passed_on_unchanged(table):
    path = table(*[' 16445    -75   1491    296   -415   -340  -1277'] * 3)
    with pytest.raises(RecordingError, match=r'no header.*--columns.*t:ms.*constant_dt'):
        read(path)
    found = read(path, {'constant_dt': 0.008}, columns='ax,ay,az,gx,gy,gz,-')
    assert (*found.accel[0], *found.gyro[0]) == (16445, -75, 1491, 296, -415, -340)
