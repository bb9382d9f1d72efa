"""Text from a terminal: echoed messages, and what a sketch prints."""

import math

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.recordings import RecordingError
from recordings import made
from recordings.made import assert_same, read

DATA = made.motion(12)
G, DEGREE = 9.80665, math.pi / 180
STEADY = {'constant_dt': 0.01}


def echoed(row, ros1=False, nested=False):
    def vector(values):
        return dict(zip('xyz', values[row].tolist(), strict=True))

    def header(stamp, frame):
        names = ('secs', 'nsecs') if ros1 else ('sec', 'nanosec')
        return {'stamp': dict(zip(names, divmod(int(stamp), 10**9), strict=True)), 'frame_id': frame}

    message = {'header': header(DATA.stamps[row], 'my imu')}
    imu = {'angular_velocity': vector(DATA.gyro), 'angular_velocity_covariance': [0.0] * 9}
    imu |= {'linear_acceleration': vector(DATA.accel)}
    if nested:
        field = {'header': header(0, ''), 'magnetic_field': vector(DATA.field)}
        imu = {'imu': {'header': header(0, ''), **imu}, 'mag_field': field, 'raw': '$VNYMR,1,2 3'}
    text = yaml.safe_dump(message | imu, sort_keys=False)
    if ros1:
        text = text.replace(':\n', ': \n').replace(' \n' + '- 0.0\n' * 9, f' {[0.0] * 9}\n')
    return text + '---\n'


@pytest.mark.parametrize('nested', [False, True])
@pytest.mark.parametrize('ros1', [False, True])
def test_echoed_messages(tmp_path, ros1, nested):
    messages = [echoed(row, ros1, nested) for row in range(12)]
    messages.insert(5, 'A message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---\n')
    (tmp_path / 'x.yaml').write_text('WARNING: topic [/imu] is not published yet\n' + ''.join(messages))
    assert_same(found := read(tmp_path / 'x.yaml'), DATA)
    assert (found.recording.frame_id, found.notes) == ('my imu', '')
    assert np.array_equal(found.field, DATA.field) == nested


@settings(max_examples=40)
@given(start=st.integers(0, 300), end=st.integers(5, 300))
def test_an_echo_cut_anywhere_gives_only_whole_messages(tmp_path_factory, start, end):
    path = tmp_path_factory.getbasetemp() / 'cut.txt'
    path.write_text(''.join(map(echoed, range(12)))[start:-end])
    assert_same(read(path), DATA, slice(int(start > 0), 11))


@pytest.mark.parametrize(
    ('form', 'gyro', 'accel'),
    [
        ('Accel[m/s2]: {} {} {}  |  Gyro[dps]: {} {} {}', DEGREE, 1),
        ('AcX = {} | AcY = {} | AcZ = {} | Tmp = 25.3 | GyX = {} | GyY = {} | GyZ = {}', 1, 1),
        ('Acceleration X: {}, Y: {}, Z: {} m/s^2\nRotation X: {}, Y: {}, Z: {} rad/s\nTemp: 25 degC\n', 1, 1),
        ('accel x,y,z: {}, {}, {}\ntemperature: 31.0 degrees\ngyro x,y,z : {}, {}, {},', 1, 1),
        ('\x1b[0;32mI (55) imu: ax={}g ay={}g az={}g gx={}dps gy={}dps gz={}dps T=25\x1b[0m', DEGREE, G),
        ('{{"accel": {{"x": {}, "y": {}, "z": {}}}, "gyro": [{}, {}, {}]}}', 1, 1),
        ('Accelerometer:\n X = {}\n Y = {}\n Z = {}\n\nGyroscope:\n X = {}\n Y = {}\n Z = {}', 1, 1),
        ('a {} {} {} g {} {} {}', 1, 1),
        ('Scaled. Acc (mg) [ {}, {}, {} ], Gyr (DPS) [ {}, {}, {} ]', DEGREE, G / 1000),
        ('Accel (g): X={} Y={} Z={} Gyro (deg/s): X={} Y={} Z={}', DEGREE, G),
        ('Accel: ({}, {}, {}) m/s², Gyro: ({}, {}, {}) °/s', DEGREE, 1),
    ],
)
@pytest.mark.parametrize('mark', '.,')
def test_labelled_values(tmp_path, form, gyro, accel, mark):
    rows = np.hstack([DATA.accel, DATA.gyro]).round(4)
    lines = [form.format(*(f'{value:.4f}'.replace('.', mark) for value in row)) for row in rows]
    if mark == ',':
        lines = [line.replace('25.3', '25,3').replace('31.0', '31,0') for line in lines]
    greeting = 'MPU6050 found at 0x68\nGyro range set to: +- 500 deg/s\nGyro offsets: 1 2 3\n'
    (tmp_path / 'x.log').write_text(greeting + '\n'.join(lines) + '\n', encoding='utf-8')
    found = read(tmp_path / 'x.log', STEADY)
    np.testing.assert_allclose(np.hstack([found.accel / accel, found.gyro / gyro]), rows)
    assert [note for note in found.recording.notes if note.level != 'note'] == []


@pytest.mark.parametrize(
    ('header', 'form'),
    [
        ('', 'Time: {ms} ms | A: 4 5 6 | G: 1 2 3'),
        ('', 't={ms}ms\nacc: 4 5 6\ngyro: 1 2 3'),
        ('', '00:00:00.001 -> Accel: 4 5 6\n00:00:00.{ms:03d} -> Gyro: 1 2 3'),
        ('00:00:00.000 -> ax,ay,az,gx,gy,gz', '00:00:00.{ms:03d} -> 4,5,6,1,2,3'),
    ],
)
def test_the_times_of_a_log(tmp_path, header, form):
    (tmp_path / 'x.log').write_text('\n'.join([header, *(form.format(ms=ms) for ms in (10, 20, 35)), '']))
    found = read(tmp_path / 'x.log')
    assert (found.stamps // 10**6).tolist() == [10, 20, 35]
    assert np.hstack([found.gyro, found.accel]).tolist() == [[1, 2, 3, 4, 5, 6]] * 3


@pytest.mark.parametrize(
    'bad', ['Acc: 4 5 Gyro: 1 2 3', 'Acc: 4 5 6 Gyro: 1 2.1.7 3', 'Acc[g]: 4 5 6 Gyro: 1 2 3']
)
def test_a_garbled_line_is_named(tmp_path, bad):
    good = ['Acc: 4 5 6 Gyro: 1 2 3'] * 5
    (tmp_path / 'x.log').write_text('\n'.join([*good, bad, *good, '']))
    found = read(tmp_path / 'x.log', STEADY)
    assert np.hstack([found.gyro, found.accel]).tolist() == [[1, 2, 3, 4, 5, 6]] * 10
    assert 'line 6:' in found.notes


def test_a_log_that_stops_within_a_number_loses_that_line(tmp_path):
    (tmp_path / 'x.log').write_text(('Acc: 4 5 6 Gyro: 1 2 -31.5\n' * 9)[:-4])
    found = read(tmp_path / 'x.log', STEADY)
    assert found.gyro.tolist() == [[1, 2, -31.5]] * 8
    assert 'line 9:' in found.notes


def test_two_imus_in_one_log_are_not_mixed(tmp_path):
    (tmp_path / 'x.log').write_text('left acc: 4 5 6 gyro: 1 2 3\nright acc: 7 8 9 gyro: 3 2 1\n' * 5)
    with pytest.raises(RecordingError, match=r'left, right.*--topic'):
        read(tmp_path / 'x.log', STEADY)
    assert read(tmp_path / 'x.log', STEADY, topic='right').accel.tolist() == [[7, 8, 9]] * 5


def test_columns_by_their_places_still_read_a_log_as_a_table(tmp_path):
    (tmp_path / 'x.log').write_text('acc 4 5 6 gyro 1 2 3\n' * 5)
    assert read(tmp_path / 'x.log', STEADY, columns='-,gx,gy,gz,-,ax,ay,az').gyro.tolist() == [[4, 5, 6]] * 5
