"""Tables whose sensors each have their own times: in a folder, or in rows of their own."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imu_attitude.aids import ACCEL
from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.tables import rows
from recordings import made
from recordings.made import opened, read

DATA = made.motion(60)
GRAVITY = np.tile([0.0, 0.0, 9.75], (60, 1))
LINEAR = DATA.accel - GRAVITY
PHYPHOX = {
    'Gyroscope': DATA.gyro,
    'Accelerometer': DATA.accel,
    'Linear Acceleration': LINEAR,
    'Gravity': GRAVITY,
}


def write(folder, name, values, stamps=DATA.stamps, header='time,z,y,x'):
    lines = [f'{t},{z!r},{y!r},{x!r}' for t, (x, y, z) in zip(stamps, values.tolist(), strict=False)]
    (folder / f'{name}.csv').write_text('\n'.join([header, *lines, '']))


def folder_of(folder, files):
    for name, values in files.items():
        write(folder, name, values)
    return folder


@pytest.mark.parametrize(
    'files',
    [
        PHYPHOX,
        {'gyr': DATA.gyro, 'acc': DATA.accel, 'Location': LINEAR},
        {'Gyroscope': DATA.gyro, 'Accelerometer': LINEAR, 'Gravity': GRAVITY},
        {'Gyroscope': DATA.gyro, 'Linear Accelerometer': LINEAR, 'Gravity': GRAVITY},
        {'Gyroscope': DATA.gyro, 'Accelerometer': LINEAR, 'AccelerometerUncalibrated': DATA.accel},
        {
            'Gyroscope': DATA.gyro,
            'GyroscopeUncalibrated': DATA.gyro + 1,
            'Accelerometer': LINEAR,
            'AccelerometerUncalibrated': DATA.accel + 1,
            'TotalAcceleration': DATA.accel,
            'WatchAccelerometer': DATA.accel + 2,
        },
    ],
    ids=lambda files: '+'.join(files),
)
def test_the_acceleration_with_gravity_is_found(tmp_path, files):
    found = read(folder_of(tmp_path, {**files, 'Magnetometer': DATA.field}))
    np.testing.assert_array_equal(found.stamps, DATA.stamps)
    np.testing.assert_array_equal(found.gyro, DATA.gyro)
    np.testing.assert_allclose(found.forces, DATA.accel, atol=1e-14)
    np.testing.assert_array_equal(found.field, DATA.field)


@pytest.mark.parametrize(('metadata', 'sign'), [('ios,false', -1), ('ios,true', 1), ('android,false', 1)])
def test_the_sign_of_an_iphone_is_undone(tmp_path, metadata, sign):
    folder_of(tmp_path, {'Gyroscope': DATA.gyro, 'Accelerometer': sign * LINEAR, 'Gravity': sign * GRAVITY})
    (tmp_path / 'Metadata.csv').write_text(f'version,platform,standardisation\n3,{metadata}\n')
    np.testing.assert_allclose(read(tmp_path).forces, DATA.accel, atol=1e-14)


def test_headers_tell_the_sensors_where_the_names_do_not(tmp_path):
    write(tmp_path, 'one', np.degrees(DATA.gyro), header='time,Z (deg/s),Y (deg/s),X (deg/s)')
    write(tmp_path, 'two', DATA.accel / 9.80665, header='time,z-axis (g),y-axis (g),x-axis (g)')
    found = read(tmp_path)
    np.testing.assert_allclose([found.gyro, found.forces], [DATA.gyro, DATA.accel])


def test_one_list_of_columns_serves_files_without_headers(tmp_path):
    write(tmp_path, 'gyro', DATA.gyro, header='')
    write(tmp_path, 'accel', DATA.accel, header='')
    with pytest.raises(RecordingError, match='--columns t,x,y,z'):
        read(tmp_path)
    found = read(tmp_path, columns='t,z,y,x')
    np.testing.assert_array_equal([found.gyro, found.forces], [DATA.gyro, DATA.accel])


def test_several_recordings_in_a_folder_need_a_choice(tmp_path):
    for name, offset in (('walk_1', 0), ('walk_2', 1)):
        folder_of(tmp_path, {f'{name}_Gyro_25Hz': DATA.gyro, f'{name}_Accel_12Hz': DATA.accel + offset})
    with pytest.raises(RecordingError, match=r'walk_1_Gyro_25Hz, walk_2_Gyro_25Hz.*--topic'):
        read(tmp_path)
    np.testing.assert_array_equal(read(tmp_path, topic='walk_2_Gyro_25Hz.csv').forces, DATA.accel + 1)


@settings(max_examples=40)
@given(
    steps=st.tuples(st.integers(2, 40), st.integers(2, 40)),
    start=st.integers(-70, 70),
    block=st.sampled_from([3, 16, 8192]),
)
def test_any_rates_and_starts_are_lined_up_by_time(tmp_path_factory, steps, start, block):
    folder = tmp_path_factory.mktemp('phone')
    gyro, accel = 1000 + steps[0] * np.arange(60), 1000 + start + steps[1] * np.arange(60)
    write(folder, 'gyro', DATA.gyro, gyro, 't_ms,z,y,x')
    write(folder, 'accel', DATA.accel, accel, 't_ms,z,y,x')
    stamps, before = [], []
    with pytest.MonkeyPatch.context() as patch, opened(folder) as recording:
        patch.setattr(rows, 'SEGMENT_LENGTH', block)
        for batch in recording.batches():
            before += (len(stamps) + batch.aids[ACCEL].before).tolist()
            stamps += (batch.stamps // 10**6).tolist()
    assert stamps == gyro.tolist()
    expected = np.searchsorted(gyro, accel[accel <= gyro[-1]]).tolist()
    assert [place for place in before if place < 60] == expected


def test_readings_from_long_before_the_first_sample_are_left_out(tmp_path):
    write(tmp_path, 'gyro', DATA.gyro, DATA.stamps[50:])
    write(tmp_path, 'accel', DATA.accel)
    np.testing.assert_array_equal(read(tmp_path).forces, DATA.accel[40:])


@pytest.mark.parametrize(
    ('stamps', 'cause'),
    [
        (DATA.stamps + 10**10, 'do not overlap'),
        (DATA.stamps - 10**10, 'do not overlap'),
        (DATA.stamps - 10**10 * (np.arange(60) > 30), r'accel\.csv: time goes back'),
    ],
)
def test_files_on_different_clocks_are_refused(tmp_path, stamps, cause):
    write(tmp_path, 'gyro', DATA.gyro)
    write(tmp_path, 'accel', DATA.accel, stamps)
    with pytest.raises(RecordingError, match=cause):
        read(tmp_path)


@pytest.mark.parametrize('as_folder', [False, True])
def test_one_sensor_alone_is_named(tmp_path, as_folder):
    def alone(name, values):
        (tmp_path / name).mkdir()
        write(tmp_path / name, name, values)
        return tmp_path / name if as_folder else tmp_path / name / f'{name}.csv'

    with pytest.raises(RecordingError, match='a gyro and no accelerometer'):
        read(alone('Gyroscope', DATA.gyro))
    with pytest.raises(RecordingError, match=r'an accelerometer and no gyro.*stateless=true'):
        read(path := alone('Accelerometer', DATA.accel))
    np.testing.assert_array_equal(read(path, {'stateless': True}).accel, DATA.accel)


@pytest.mark.parametrize(
    ('header', 'gyro', 'accel', 'in_turns'),
    [
        ('time,sensor,x,y,z', '{},GYR,{}', '{},ACC,{}', True),
        ('time,type,x,y,z', '{},TYPE_GYROSCOPE,{}', '{},TYPE_ACCELEROMETER,{}', False),
        ('time,gx,gy,gz,ax,ay,az', '{},{},,,', '{},,,,{}', True),
    ],
)
def test_rows_that_hold_one_sensor_each(tmp_path, header, gyro, accel, in_turns):
    lines = [
        (row, form.format(DATA.stamps[row], ','.join(map(repr, values[row].tolist()))))
        for form, values, step in ((accel, DATA.accel, 3), (gyro, DATA.gyro, 1))
        for row in range(0, 60, step)
    ]
    lines.sort(key=lambda line: line[0] * in_turns)
    (tmp_path / 'x.csv').write_text('\n'.join([header, *(line for _, line in lines), '']))
    found = read(tmp_path / 'x.csv')
    np.testing.assert_array_equal(found.stamps, DATA.stamps)
    np.testing.assert_array_equal(found.gyro, DATA.gyro)
    np.testing.assert_array_equal(found.forces, DATA.accel[::3])


def test_plotjuggler_with_the_two_topics_of_a_camera(tmp_path):
    fields = [f'{name}/{axis}' for name in ('angular_velocity', 'linear_acceleration') for axis in 'xyz']
    header = [f'/cam/{half}/{name}' for half in ('gyro', 'accel') for name in ('header/stamp', *fields)]
    lines = [f'5.1,{"," * 7}1.5,0,0,0,4,5,6', f'5.2,1.6,1,2,3,0,0,0{"," * 7}']
    (tmp_path / 'x.csv').write_text('\n'.join([','.join(['__time', *header]), *lines, '']))
    with opened(tmp_path / 'x.csv') as recording:
        (batch,) = recording.batches()
    assert (batch.stamps.tolist(), batch.gyro.tolist()) == ([1_600_000_000], [[1, 2, 3]])
    readings = batch.aids[ACCEL]
    assert (readings.stamps.tolist(), readings.values.tolist()) == ([1_500_000_000], [[4, 5, 6]])


def test_the_nodes_accel_topic_does_not_cost_a_table_its_accelerations(tmp_path):
    def orientations(values):
        with opened(made.write_csv(tmp_path / 'x.csv', DATA), values) as recording:
            return recording.pipeline(recording.settings).run(next(recording.batches())).orientation

    np.testing.assert_array_equal(orientations({'accel_topic': '/cam/accel'}), orientations({}))


def test_a_label_may_change_its_case_and_other_labels_are_named(table):
    lines = ['0,acc,4,5,6', '0,GYR,1,2,3', '5,GPS,7,8,9', '10,ACC.,4,5,7', '10, Gyr,1,2,4']
    found = read(table('t_ms,sensor,x,y,z', *lines))
    assert (found.gyro[:, 2].tolist(), found.forces[:, 2].tolist()) == ([3, 4], [6, 7])
    assert "rows labelled 'GPS'" in found.notes
