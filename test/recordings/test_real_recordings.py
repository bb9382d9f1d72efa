"""Other people's recordings, against rosbags' deserialiser and Python's csv module."""

import csv
import math
from decimal import Decimal

import numpy as np
import pytest
from rosbags.highlevel import AnyReader

from imu_attitude.recordings import RecordingError, sample_times
from recordings import made

BAGS = {
    'ros1_ardrone_imu': ('/ardrone/imu', '/ardrone/mag'),
    'ros1_boat_lake': ('/imu', '/mag', '/fix'),
    'ros1_jackal': ('/imu/data', '/jackal_velocity_controller/odom'),
    'ros1_mavros_drone': ('/jay/mavros/imu/data',),
    'ros1_phidgets_imu_upside_down': ('/imu/data_raw', '/imu/mag'),
    'ros1_rov_custom_imu_type': ('/bluerov2_heavy/TM200',),
    'ros2_gazebo_turtlebot3': ('/imu', '/odom'),
    'ros2_microstrain_magsweep': ('/imu/data_raw', '/imu/mag'),
    'ros2_microstrain_walk': ('/imu/data', '/imu/mag'),
    'ros2_turtlebot3_real_mcap': ('/imu',),
}
SPREADSHEET_COLUMNS = 'gx=xav,gy=yav,gz=zav,ax=xla,ay=yla,az=zla'


def numbers_of(message):
    def vector(value):
        return [value.x, value.y, value.z]

    if hasattr(message, 'magnetic_field'):
        return {'magnetic_field': vector(message.magnetic_field)}
    if hasattr(message, 'latitude'):
        return {
            'place': [message.latitude, message.longitude, message.altitude],
            'status': [float(message.status.status)],
        }
    if hasattr(message, 'twist'):
        return {'linear': vector(message.twist.twist.linear), 'position': vector(message.pose.pose.position)}
    return {
        'orientation': [message.orientation.w, *vector(message.orientation)],
        'angular_velocity': vector(message.angular_velocity),
        'linear_acceleration': vector(message.linear_acceleration),
        'linear_acceleration_covariance': message.linear_acceleration_covariance.tolist(),
    }


@pytest.mark.parametrize('name', BAGS)
def test_bag(shared, name):
    folder = shared / 'recordings' / name
    with made.opened(folder) as recording:
        events = list(recording.events())
        assert [note for note in recording.notes if note.level != 'note'] == []
    assert {event.topic for event in events} == set(BAGS[name])
    assert np.all(np.diff([event.arrival for event in events]) >= 0)
    with AnyReader([next(folder.glob('*.bag'), folder)], default_typestore=made.store()) as reader:
        for topic in BAGS[name]:
            expected = reader.messages(reader.topics[topic].connections)
            ours = [event for event in events if event.topic == topic]
            for event, (connection, time, data) in zip(ours, expected, strict=True):
                message = reader.deserialize(data, connection.msgtype)
                stamp, numbers = message.header.stamp, numbers_of(message)
                assert (event.arrival, event.stamp) == (time, stamp.sec * 10**9 + stamp.nanosec)
                assert event.frame_id == message.header.frame_id
                assert repr({key: event.values[key] for key in numbers}) == repr(numbers)  # NaN equals NaN.


def test_the_gazebo_robot_is_mounted_from_its_static_transforms(shared):
    with made.opened(shared / 'recordings' / 'ros2_gazebo_turtlebot3') as recording:
        root, _, position = recording.tree.root_of('imu_link')
    assert root == 'base_footprint'
    assert position[2] == pytest.approx(0.078)


def test_zero_stamps_give_way_to_the_times_of_arrival(shared):
    with made.opened(shared / 'recordings' / 'ros1_rov_custom_imu_type') as recording:
        (batch,) = recording.batches()
    assert not batch.stamps.any()
    assert sample_times(batch)[0] == 1651061646416826488


@pytest.mark.parametrize(
    ('name', 'time', 'gyro', 'accel', 'field'),
    [
        ('xio', {0: 10**9}, (1, math.pi / 180), (4, 9.80665), (7, 1e-6)),
        ('euroc', {0: 1}, (1, 1), (4, 1), None),
        ('px4_sensor_combined', {0: 1000}, (1, 1), (6, 1), (11, 1e-4)),
        ('rostopic_echo', {2: 1}, (17, 1), (29, 1), None),
        ('ros2_topic_echo', {0: 10**9, 1: 1}, (16, 1), (28, 1), None),
        ('spreadsheet_mavros', {2: 10**9, 3: 1}, (10, 1), (14, 1), None),
    ],
)
def test_csv(shared, name, time, gyro, accel, field):
    path = shared / 'recordings' / 'csv' / f'{name}.csv'
    rows = list(csv.reader(path.read_text().splitlines()))[name != 'ros2_topic_echo' :]
    found = made.read(path, columns=SPREADSHEET_COLUMNS if name == 'spreadsheet_mavros' else '')
    assert found.stamps.tolist() == [
        round(sum(Decimal(row[i]) * unit for i, unit in time.items())) for row in rows
    ]
    for values, source in ((found.gyro, gyro), (found.accel, accel), (found.field, field)):
        if source is None:
            assert values is None
        else:
            expected = np.array([row[source[0] : source[0] + 3] for row in rows], float) * source[1]
            np.testing.assert_allclose(values, expected, rtol=1e-15)
    assert [note for note in found.recording.notes if note.level != 'note'] == []


def test_home_made_names_are_refused_with_the_option_that_settles_them(shared):
    path = shared / 'recordings' / 'csv' / 'spreadsheet_mavros.csv'
    with pytest.raises(RecordingError, match=r'--columns gx=NAME.*xav, yav, zav'):
        made.read(path)
    with pytest.raises(RecordingError, match='lost its digits'):
        made.read(path, columns=f't=rosbagTimestamp,{SPREADSHEET_COLUMNS}')
