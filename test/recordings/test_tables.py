"""CSV files: each form gives the clean file's values, or an error that names the cause."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.aids import MAG
from imu_attitude.recordings import RecordingError
from recordings import made
from recordings.made import assert_same, opened, read

DATA = made.motion(30)
PLAIN = 't,gx,gy,gz,ax,ay,az'
VALUES = '1,2,3,4,5,6'
G, DEGREE = 9.80665, math.pi / 180


@pytest.fixture
def timed(table):
    return lambda name, times: table(f'{name},gx,gy,gz,ax,ay,az', *(f'{time},{VALUES}' for time in times))


@settings(max_examples=150)
@given(
    order=st.permutations(range(8)),
    separator=st.sampled_from([',', ', ', ';', '\t', '|']),
    comma=st.booleans(),
    quoted=st.booleans(),
    encoding=st.sampled_from(
        ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'cp1252', 'cp850']
    ),
    end=st.sampled_from(['\n', '\r\n', '\r']),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    title=st.sampled_from(
        [[], ['Prüfung 3, gyro; März'], ['# rate,100', ''], ['Offsets,0.1,0.2,0.3', 'Log']]
    ),
    gaps=st.booleans(),
    trailing=st.booleans(),
)
def test_any_form_gives_the_clean_values(
    tmp_path_factory, order, separator, comma, quoted, encoding, end, case, title, gaps, trailing
):
    path = made.write_csv(tmp_path_factory.getbasetemp() / 'form.csv', DATA, PLAIN)
    header, *rows = [[*line.split(','), 'Zoë'] for line in path.read_text().splitlines()]
    if comma and (quoted or ',' not in separator):
        rows = [[cell.replace('.', ',') for cell in row] for row in rows]
    lines = list(title)
    for row in [list(map(case, header)), *rows]:
        lines.append(
            separator.join(f'"{row[i]}"' if quoted else row[i] for i in order) + separator * trailing
        )
        lines += ['', separator * 7] * gaps
    path.write_bytes(end.join(lines).encode(encoding))
    assert_same(found := read(path), DATA)
    assert found.notes == ''


@settings(max_examples=150)
@given(
    row=st.integers(0, 29), column=st.integers(0, 6), junk=st.text('x_;,"\0#eE .-', min_size=1, max_size=4)
)
def test_a_spoilt_row_is_named_and_the_others_are_right(tmp_path_factory, row, column, junk):
    path = made.write_csv(tmp_path_factory.getbasetemp() / 'spoilt.csv', DATA, PLAIN)
    lines = [line.split(',') for line in path.read_text().splitlines()]
    lines[row + 1][column] = f'1{junk}x2'
    path.write_text('\n'.join(map(','.join, lines)))
    assert_same(found := read(path), DATA, np.arange(30) != row)
    assert f'line {row + 2}:' in found.notes


@pytest.mark.parametrize(
    ('header', 'gyro', 'accel'),
    [
        (
            'Time (s),Gyroscope X (deg/s),Gyroscope Y (deg/s),Gyroscope Z (deg/s),'
            'Accel X (g),Accel Y (g),Accel Z (g)',
            DEGREE,
            G,
        ),
        ('time,gyr_x [°/s],gyr_y [°/s],gyr_z [°/s],acc_x [m/s²],acc_y [m/s²],acc_z [m/s²]', DEGREE, 1),
        ('t_s,gx_dps,gy_dps,gz_dps,ax_mg,ay_mg,az_mg', DEGREE, G / 1000),
        ('t,wx,wy,wz,AccX(g),AccY,AccZ', 1, G),
        (
            't,imu.angular_velocity.x,imu.angular_velocity.y,imu.angular_velocity.z,adxl ax,adxl ay,adxl az',
            1,
            1,
        ),
        (f'{PLAIN}\ns,deg/s,deg/s,deg/s,g,g,g', DEGREE, G),
        (f'# {PLAIN}', 1, 1),
        ('t (s),gx \uff08deg/s\uff09,gy,gz,ax,ay,#az\ns,deg/s,,,g,g,g', DEGREE, G),
    ],
)
def test_units_come_from_the_header(table, header, gyro, accel):
    found = read(table(header, f'0.01,{VALUES}', f'0.02,{VALUES}'))
    assert found.stamps.tolist() == [10**7, 2 * 10**7]
    assert found.gyro[0] == pytest.approx(np.array([1, 2, 3]) * gyro)
    assert found.accel[0] == pytest.approx(np.array([4, 5, 6]) * accel)
    assert ('converting' in found.notes) == (gyro * accel != 1)


def test_nothing_is_converted_twice(table):
    path = table('t,gx (deg/s),gy,gz,ax (g),ay,az,mx (µT),my,mz', f'0,{VALUES},10,20,30')
    converted = read(path, {'mag_bias_x': 1.5e-5})
    assert converted.field[0] == pytest.approx([1e-5, 2e-5, 3e-5])
    kept = read(path, {'gyro_unit': 'deg/s', 'accel_unit': 'g', 'mag_bias_x': 15})
    assert (*kept.gyro[0], *kept.accel[0], *kept.field[0]) == (1, 2, 3, 4, 5, 6, 10, 20, 30)
    assert all(name in kept.notes for name in ('gyro_unit', 'accel_unit', 'mag_bias_x'))


def test_a_setting_that_contradicts_the_header_is_refused_until_one_gives_way(table):
    path = table('t,gx (rad/s),gy (rad/s),gz (rad/s),ax,ay,az', f'0,{VALUES}')
    with pytest.raises(RecordingError, match='gyro in rad/s, and gyro_unit says deg/s'):
        read(path, {'gyro_unit': 'deg/s'})
    assert read(path, {'gyro_unit': 'deg/s'}, columns='gx=2:deg/s,gy=gy:dps,gz=4:deg/s').gyro.tolist() == [
        [1, 2, 3]
    ]


@pytest.mark.parametrize(
    ('name', 'times', 'first'),
    [
        ('t', ['1700000000.123456789', '1700000000.133456789'], 1700000000123456789),
        ('t', [1700000000123, 1700000000133], 1700000000123000000),
        ('t', [1700000000123456, 1700000000133456], 1700000000123456000),
        ('t', [1700000000123456789, 1700000000133456789], 1700000000123456789),
        ('t', ['1.700000000123e9', '1.700000000133E+09'], 1700000000123000000),
        ('t', ['"1,700,000,000,123"', '"1,700,000,000,133"'], 1700000000123000000),
        ('t', ['-0.005', '0.005'], -5000000),
        ('time', [5000, 5010], 5 * 10**9),
        ('time', [1_500_000_000, 1_500_010_000], 1500 * 10**9),  # Like a date in s, but for its step.
        ('time', [2_000_000_000, 2_010_000_000], 2 * 10**9),
        ('TimeUS', [5, 10005], 5000),
        ('Timestamp [µs]', [5, 10005], 5000),
        ('date', ['2023-11-14T22:13:20.123456789Z', '2023-11-14T22:13:20.133456789Z'], 1700000000123456789),
        ('time', ['2023-11-14 23:43:20+01:30', '2023-11-14 23:43:20.01+01:30'], 17 * 10**17),
        ('time', ['01:00:00.00', '01:00:00.01'], 3600 * 10**9),
    ],
)
def test_stamps_are_exact(timed, name, times, first):
    assert read(timed(name, times)).stamps.tolist() == [first, first + 10**7]


@pytest.mark.parametrize(
    ('name', 'times', 'cause'),
    [
        ('t', [0, 1, 2, 3], r'steps by 1: .*--time-unit'),
        ('t', [0, 200, 400], r'ms \(5 Hz\) or us \(5000 Hz\)'),
        ('t [ns]', ['1.57407E+18'] * 4, 'lost its digits'),
        ('t', ['01/02/2024 10:00:00.1', '01/02/2024 10:00:00.2'], 'ISO date'),
        ('t', [0.03, 0.02, 0.01], 'runs backwards'),
        ('t (min)', [0.01, 0.02], "is in 'min'"),
        ('t (s)', [1700000000123, 1700000000133], 'too large for its unit'),
        ('index', [0, 1], 'constant_dt'),
    ],
)
def test_doubtful_stamps_are_refused(timed, name, times, cause):
    with pytest.raises(RecordingError, match=cause):
        read(timed(name, times))


def test_options_settle_the_stamps(timed):
    assert read(timed('t', [0, 1]), time_unit='ms').stamps.tolist() == [0, 10**6]
    assert read(timed('index', [7, 8]), {'constant_dt': 0.02}).stamps.tolist() == [0, 2 * 10**7]


@pytest.mark.parametrize(
    ('lines', 'cause'),
    [
        ([f'0.01,{VALUES}'], f'no header.*--columns {PLAIN}'),
        ([PLAIN], 'no rows of numbers'),
        (['t,p,q,r,ax,ay,az', f'0,{VALUES}'], '--columns gx=NAME,gy=NAME,gz=NAME'),
        (['t,gx_raw,gy_raw,gz_raw,ax,ay,az', f'0,{VALUES}'], 'which columns are gx, gy, gz'),
        (['t,b_w_RS_S_x,b_w_RS_S_y,b_w_RS_S_z,ax,ay,az', f'0,{VALUES}'], 'which columns are gx, gy, gz'),
        (['t,gx (LSB),gy,gz,ax,ay,az', f'0,{VALUES}'], "is in 'LSB'"),
        ([f'{PLAIN},gyro_x', f'0,{VALUES},7'], 'both name gx'),
        ([f'{PLAIN},mx,my', f'0,{VALUES},7,8'], 'which columns are mz'),
        ([PLAIN, '0,01,0,1,0,2,0,3,0,0,0,0,9,81'], 'Decimal commas need another separator'),
        ([PLAIN.replace(',', '\t'), '0\t1\t2\t3\t4\t5\t1,024'], 'decimals or thousands'),
        ([PLAIN, f'0,{VALUES}', 't,ax,ay,az,gx,gy,gz', f'0.01,{VALUES}'], 'line 3: another header'),
        ([PLAIN, *[f'0,{VALUES}', '0,1,2,3,4,5,x'] * 20], 'too many to leave out.*line 3'),
        ([PLAIN, f'0,{VALUES}', '1' * (2**20 + 1)], 'line 3: longer than the limit'),
        ([PLAIN + ',x' * 20_000], 'line 1: more than the limit of 20000 columns'),
    ],
)
def test_doubtful_tables_are_refused(table, lines, cause):
    with pytest.raises(RecordingError, match=cause):
        read(table(*lines))


@pytest.mark.parametrize(
    'bad', ['0.02,1,2,3,4,5', f'0.02,{VALUES},7', '0.02,1,,3,4,5,6', f'#N/A,{VALUES}', PLAIN, 'lost!']
)
def test_a_row_of_another_shape_is_named(table, bad):
    found = read(table(PLAIN, f'0.01,{VALUES}', bad, f'0.03,{VALUES}', f'0.04,{VALUES}'))
    assert found.stamps.tolist() == [10**7, 3 * 10**7, 4 * 10**7]
    assert 'line 3:' in found.notes


def test_a_separator_at_the_end_hides_no_shifted_cell(table):
    found = read(
        table(
            f'{PLAIN},', *[f'0.01,{VALUES},'] * 3, f'0.02,{VALUES}', '0.03,1,5,2,3,4,5,6,', '0.04,1,2,3,4,5,'
        )
    )
    assert found.gyro.tolist() == [[1, 2, 3]] * 4
    assert ('line 6:' in found.notes, 'line 7:' in found.notes) == (True, True)


def test_a_file_that_stops_within_its_last_number(tmp_path):
    path = made.write_csv(tmp_path / 'x.csv', DATA, PLAIN)
    path.write_text(path.read_text().rstrip())
    assert read(path).notes == ''
    path.write_text(path.read_text()[:-12])
    assert 'line 31: the file seems cut off' in read(path).notes


def test_a_point_among_decimal_commas_is_read_only_where_it_is_certain(table):
    found = read(
        table(
            PLAIN.replace(',', ';'),
            '0,01;1,5;2,5;3,5;4;5;1.234,5',
            '0,02;1,5;2,5;3,5;4;5;1.234',
            '0,03;1,5;2,5;3,5;4;1.5e-05;9.81',
            '0,04;1,5;2,5;3,5;4;5;9.806.650',
        )
    )
    assert found.accel.tolist() == [[4, 5, 1234.5], [4, 1.5e-5, 9.81]]
    assert "line 3: 'az' is '1.234'" in found.notes
    assert 'line 5:' in found.notes


def test_columns_in_order_by_name_and_by_number(table):
    bare = read(table('0,1,2,3,4,5,6,7,8', f'9,0.5,{VALUES},7'), columns='-,t,ax:g,ay:g,az:g,gx,gy,gz,speed')
    assert (bare.stamps[0], bare.accel[0, 0], bare.gyro[0, 0], bare.speed[0, 0]) == (5 * 10**8, G, 4, 7)
    path = table('S,N,P (deg/s),Q (deg/s),R (deg/s),ax,ay,az', f'3,500,{VALUES}')
    named = read(path, columns='t=s+n,gx=R,gy=4,gz=P (deg/s)')
    assert named.stamps[0] == 3_000_000_500
    assert named.gyro[0] == pytest.approx(np.array([3, 2, 1]) * DEGREE)
    for columns, cause in (
        ('gx=P,gy=P', 'twice'),
        ('gx=Z', 'none of the 8'),
        ('gw=P', 'among t, gx'),
        ('gx=P:kg', 'rad/s'),
    ):
        with pytest.raises(RecordingError, match=cause):
            read(path, columns=columns)


def test_plotjuggler_with_several_topics_in_sparse_rows(table):
    def imu(topic):
        fields = [f'{name}/{axis}' for name in ('angular_velocity', 'linear_acceleration') for axis in 'xyz']
        return [f'{topic}/{name}' for name in ('header/stamp/sec', 'header/stamp/nanosec', *fields)]

    field = ['/imu/mag/header/stamp', *(f'/imu/mag/magnetic_field/{axis}' for axis in 'xyz')]
    path = table(
        ','.join(['__time', *imu('/imu/data'), *imu('/imu/data_raw'), *field]),
        f'50.001,{"," * 16}9.5,7,8,9',
        f'50.002,{"," * 8}10.000000,5.000000,{VALUES},,,,',
        f'50.003,10,5,6,5,4,3,2,1{"," * 12}',
    )
    with opened(path) as recording:
        events = [(event.topic, event.arrival, event.stamp) for event in recording.events()]
    assert events == [
        ('/imu/mag', 50_001_000_000, 9_500_000_000),
        ('/imu/data_raw', 50_002_000_000, 10_000_000_005),
    ]
    assert read(path).gyro.tolist() == [[1, 2, 3]]
    assert read(path, topic='/imu/data').gyro.tolist() == [[6, 5, 4]]


def test_a_slower_magnetometer_leaves_its_cells_empty(table):
    with opened(
        table(f'{PLAIN},mx,my,mz', f'0,{VALUES},,,', f'0.01,{VALUES},7,8,9', f'0.02,{VALUES},,,')
    ) as recording:
        (batch,) = recording.batches()
        assert [event.kind for event in recording.events()] == ['imu', 'field', 'imu', 'imu']
    assert (batch.aids[MAG].before.tolist(), batch.aids[MAG].values.tolist()) == ([1], [[7, 8, 9]])


@pytest.mark.parametrize(
    ('name', 'suffix', 'cell'),
    [
        ('tv_usec', '', '250000'),
        ('usec', '', '250000'),
        ('micro_sec', '', '250000'),
        ('nano_sec', '', '250000000'),
        ('millis', '', '250'),
        ('part [ms]', '', '250'),
        ('part (s)', '', '0.25'),
        ('part', ':us', '250000'),
        ('nsecs', ':ms', '250'),
        ('part', '', '250000000'),
    ],
)
def test_the_second_column_of_a_time_is_read_in_its_unit(table, name, suffix, cell):
    path = table(f'whole,{name},gx,gy,gz,ax,ay,az', f'3,{cell},{VALUES}')
    assert read(path, columns=f't=whole+2{suffix}').stamps.tolist() == [3_250_000_000]


def test_the_second_column_of_a_time_in_an_unknown_unit_is_refused(table):
    with pytest.raises(RecordingError, match=r"'ticks'.*t=1\+2:UNIT"):
        read(table('whole,part [ticks],gx,gy,gz,ax,ay,az', f'3,250,{VALUES}'), columns='t=1+2')


def test_a_wide_table_keeps_the_readings_in_a_long_gap_between_samples(table):
    others = ',' * 2000  # So wide that a block holds about 130 rows.
    rows = [f'{row / 1000},{VALUES if row % 300 == 0 else ",,,,,"},{row},8,9{others}' for row in range(601)]
    with opened(table(f't (s),gx,gy,gz,ax,ay,az,mx,my,mz{others}', *rows)) as recording:
        events = [(event.kind, event.stamp // 10**6) for event in recording.events()]
        fields = np.concatenate([batch.aids[MAG].values for batch in recording.batches()])
    assert fields[:, 0].tolist() == list(range(601))
    kinds = [('field', 'imu') if row % 300 == 0 else ('field',) for row in range(601)]
    assert events == [(kind, row) for row in range(601) for kind in kinds[row]]
