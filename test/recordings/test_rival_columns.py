"""Headers with a sensor twice, or with a gyro whose name is not understood."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.recordings import RecordingError
from recordings.made import read

GYRO, ACCEL, LINEAR, EMPTY, ZERO = '1,2,3', '0.5,0.2,9.8', '0.01,0.02,0.03', ',,', '0,0,0'


def lines(columns):
    """`columns` maps a name, with # for the axis, to the three cells of each row."""
    header = ','.join(name.replace('#', axis) for name in columns for axis in 'XYZ')
    return [f't,{header}', *(f'{row / 100},{",".join(columns.values())}' for row in range(20))]


@pytest.mark.parametrize(
    'columns',
    [
        {'gyroRotation#(rad/s)': GYRO, 'accelerometerAcceleration#(m/s2)': ACCEL},
        {'gyro_rotation_#': GYRO, 'accelerometer_acceleration_#': ACCEL},
        {'Gyro Rate # [rad/sec]': GYRO, 'Accel # [m/s/s]': ACCEL},
        {'gyro(#)': GYRO, 'acc[#] (m/s^2)': ACCEL},
        {'gyroRotation#': GYRO, 'motionRotationRate#': ZERO, 'accel#': ACCEL, 'userAcceleration#': LINEAR},
        {'gyroRotation#': GYRO, 'motionRotationRate#': '4,5,6', 'accelerometerAcceleration#': ACCEL},
        {'gyroRotation#': EMPTY, 'motionRotationRate#': GYRO, 'accelerometerAcceleration#': ACCEL},
        {'angular_velocity_#': EMPTY, '#gyro': GYRO, 'a#': ACCEL},
        {'w#': GYRO, 'a#': LINEAR, 'gF#': ACCEL},
        {'rotationRate.#': GYRO, 'acceleration.#': LINEAR, 'accelerationIncludingGravity.#': ACCEL},
        {'gyroRaw#(rad/s)': GYRO, 'Accel # Raw (m/s^2)': ACCEL},
        {'sensorRotation# (rad/s)': GYRO, 'Raw # (rad/s)': '4,5,6', 'a#': ACCEL},
        {'gyroscope_#': GYRO, 'accelerometer_#': LINEAR, 'total_acceleration_#': ACCEL},
        {'g#': GYRO, 'a#': ACCEL, 'filtered_g#': '4,5,6', 'filtered_a#': '0,0,9.8'},
        {'raw_g#': GYRO, 'raw_a#': ACCEL, 'g#': '4,5,6', 'a#': '0,0,9.8'},
    ],
    ids=' '.join,
)
@pytest.mark.parametrize('order', [list, reversed])
def test_the_usable_columns_are_found(table, columns, order):
    found = read(table(*lines(dict(order(columns.items())))))
    assert (found.gyro.tolist(), found.accel.tolist()) == ([[1, 2, 3]] * 20, [[0.5, 0.2, 9.8]] * 20)


def test_columns_that_are_passed_over_are_named_and_can_be_chosen(table):
    path = table(*lines({'w#': GYRO, 'a#': LINEAR, 'gF#': ACCEL}))
    assert "not using 'aX' and its y and z, which show no gravity" in read(path).notes
    assert read(path, columns='ax=aX,ay=aY,az=aZ').accel[0].tolist() == [0.01, 0.02, 0.03]


def test_an_imu_is_not_completed_from_another(table):
    path = table(*lines({'left_g#': ZERO, 'left_a#': ACCEL, 'right_g#': GYRO, 'right_a#': '0,0,9.8'}))
    assert read(path, topic='left').accel[0].tolist() == [0.5, 0.2, 9.8]


NAMES = ['rotation_#', 'Drehrate #', 'g#_raw', 'one_gyro_#', 'two_gyro_#', 'motionRotationRate#', 'spin#']


@settings(max_examples=80)
@given(
    names=st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True),
    unused=st.sampled_from([{}, {'g#': EMPTY}, {'g#': ZERO}]),
)
def test_a_file_with_a_gyro_is_never_told_to_record_one(tmp_path_factory, names, unused):
    path = tmp_path_factory.getbasetemp() / 'gyro.csv'
    path.write_text('\n'.join(lines({**dict.fromkeys(names, GYRO), **unused, 'a#': ACCEL})))
    try:
        said = read(path).notes
    except RecordingError as error:
        said = str(error)
        assert '--columns gx=NAME' in said
    assert 'Record the gyro' not in said
    assert read(path, columns='gx=2,gy=3,gz=4').gyro.tolist() == [[1, 2, 3]] * 20


def test_a_gyro_that_reads_zero_under_an_unknown_name_is_asked_for(table):
    with pytest.raises(RecordingError, match='--columns gx=NAME'):
        read(table(*lines({'spin#': ZERO, 'a#': ACCEL})))


@pytest.mark.parametrize('others', [{}, {'m#': '7,8,9'}, {'g#': EMPTY}])
def test_a_file_without_a_gyro_is_told_to_record_one(table, others):
    with pytest.raises(RecordingError, match=r'no gyro\. Record the gyro too'):
        read(table(*lines({'a#': ACCEL, **others})))


def test_a_gyro_under_an_unknown_label_is_asked_for_by_name(table):
    with pytest.raises(RecordingError, match='put "gyro" in the label of its rows'):
        read(table('time,sensor,x,y,z', f'0,acc,{ACCEL}', f'0,spin,{GYRO}'))


def test_a_real_phone_log(shared):
    found = read(shared / 'field/sensorlog.csv')
    assert (len(found.gyro), len(found.forces)) == (168, 199)
    assert found.gyro[0, 0] == pytest.approx(-0.0213665, abs=1e-7)
