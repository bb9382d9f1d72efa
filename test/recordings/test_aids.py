"""A true heading and a velocity from bags and tables."""

import numpy as np
import pytest

from imu_attitude import estimate
from imu_attitude.aids import HEADING, VELOCITY
from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.bags import bag
from recordings import aided, made
from support.commands import command, report
from support.oracle import angles_between

DATA = aided.drive(40)
HAS_READING = np.arange(len(DATA.t)) % aided.EVERY == 0
TOPICS = {'heading_topic': '/gnss/heading', 'velocity_topic': '/gnss/vel'}
SET = [f'--set={name}={topic}' for name, topic in TOPICS.items()]


def filtered(path, settings=None, **selection):
    with made.opened(path, settings, **selection) as recording:
        pipeline = recording.pipeline(recording.settings)
        orientation = np.vstack([pipeline.run(batch).orientation for batch in recording.batches()])
    return orientation, {note.code: note.message for note in recording.notes}


def by_the_api(**aids):
    given = {name: np.where(HAS_READING, values.T, np.nan).T for name, values in aids.items()}
    return estimate(DATA.stamps / 1e9, DATA.gyro, DATA.accel, **given).orientation


def table(path, header, *columns, gap=''):
    aids = np.column_stack(columns)
    rows = np.column_stack([DATA.stamps / 1e9, DATA.gyro, DATA.accel, aids]).astype(str)
    rows[~HAS_READING, 7:] = gap
    path.write_text('\n'.join([f't,gx,gy,gz,ax,ay,az,{header}', *map(','.join, rows), '']))
    return path


@pytest.fixture(scope='module')
def plain(tmp_path_factory):
    messages = made.imu_messages(DATA) + aided.headings(DATA) + aided.twists(DATA)
    messages += (
        aided.twists(DATA, '/cmd_vel') + aided.twists(DATA, '/gps/setpoint') + aided.fixes(DATA, (0, 0, 0))
    )
    return made.write_bag(tmp_path_factory.mktemp('aids') / 'bag', 'mcap', messages)


def test_run_and_eval_give_the_numbers_of_the_api(plain, tmp_path):
    expected = by_the_api(heading=DATA.heading, velocity=DATA.velocity)
    done = command('run', plain, '-o', tmp_path / 'out.csv', *SET)
    found = np.loadtxt(tmp_path / 'out.csv', delimiter=',', skiprows=1, usecols=range(1, 5))
    assert angles_between(found, expected).max() < 1e-9
    assert "Static TF does not join 'gps'" in done.err
    errors = report('eval', plain, '--reference', tmp_path / 'out.csv', '--keep-heading-offset', *SET)
    assert errors['total_deg']['worst'] < 1e-5


def test_nothing_is_used_unasked_and_no_command_is_played_unasked(plain):
    assert angles_between(filtered(plain)[0], by_the_api()).max() < 1e-9
    for settings, twist in (({}, '/gnss/vel'), ({'velocity_topic': '/cmd_vel'}, '/cmd_vel')):
        with made.opened(plain, settings) as recording:
            topics = {event.topic for event in recording.events()}
        assert topics - {'/fix'} == {'/imu/data_raw', '/gnss/heading', twist}
        assert ('/fix' in topics) == (not settings)


@pytest.mark.parametrize(
    ('settings', 'words'),
    [
        ({'heading_topic': '/fix'}, 'its type is sensor_msgs/msg/NavSatFix.*PoseWithCovarianceStamped'),
        ({'velocity_topic': '/nowhere'}, 'Its velocity topics: /cmd_vel, /fix, /gnss/vel'),
        ({'heading_topic': '/imu/data_raw'}, "the IMU's own topic"),
    ],
)
def test_a_topic_that_cannot_serve_is_refused(plain, settings, words):
    with pytest.raises(RecordingError, match=words):
        made.read(plain, settings, topic='/imu/data_raw')


@pytest.mark.parametrize(
    ('container', 'settings', 'most', 'antenna'),
    [
        ('bag', {'heading_topic': '/gnss/heading'}, 1, None),
        ('db3', {'velocity_topic': '/fix'}, 3, (-1, 0.5, 1.5)),
    ],
)
def test_late_readings_from_a_mast_give_the_true_heading(
    tmp_path, monkeypatch, container, settings, most, antenna
):
    path = made.write_bag(tmp_path / 'x', container, aided.receiver_on_a_mast(DATA))
    whole, notes = filtered(path, settings)
    assert np.degrees(angles_between(whole[-500:], DATA.orientation[-500:])).max() < most
    assert not notes.keys() - {'topic_chosen'}
    with made.opened(path, settings) as recording:
        assert recording.pipeline(recording.settings).antenna == antenna
    monkeypatch.setattr(bag, 'SEGMENT_LENGTH', 97)
    np.testing.assert_array_equal(filtered(path, settings)[0], whole)


def test_one_odometry_gives_speed_and_heading_and_is_played_once(tmp_path):
    messages = made.imu_messages(data := made.motion(40)) + made.odometry_messages(data, 2.0)
    settings = {'odom_topic': '/odom', 'heading_topic': '/odom', 'platform': 'ground'}
    with made.opened(made.write_bag(tmp_path / 'x', 'mcap', messages), settings) as recording:
        (batch,) = recording.batches()
        assert [len(readings.stamps) for readings in batch.aids.values()] == [10, 10]
        assert sum(event.topic == '/odom' for event in recording.events()) == 10


def test_the_fixes_of_a_real_boat_agree_with_its_receivers_velocity(shared):
    found = {}
    for topic in ('/fix', '/vel'):
        with made.opened(shared / 'recordings/ros1_boat_lake', {'velocity_topic': topic}) as recording:
            (found[topic],) = (batch.aids[VELOCITY] for batch in recording.batches())
    fixes, twists = found.values()
    has_course = np.isfinite(twists.values[:, 0])  # When slow, nmea_navsat_driver sends NaN.
    assert np.isnan(twists.values[has_course, 2]).all()
    assert np.isinf(twists.values[~has_course, 0]).all()
    stamps, values = twists.stamps[::2], twists.values[::2]  # Every other one has a course at random.
    measured = np.column_stack([np.interp(fixes.stamps, stamps, axis) for axis in values.T[:2]])
    compared = np.isfinite(measured).all(axis=1)
    assert compared.sum() >= 10
    assert np.median(np.linalg.norm(fixes.values[:, :2] - measured, axis=1)[compared]) < 0.1


@pytest.mark.parametrize('gap', ['', 'nan'])
def test_a_table_gives_the_numbers_of_the_api_in_its_own_units(tmp_path, gap):
    header = 'yaw_deg,east (km/h),north (km/h),up (km/h)'
    path = table(tmp_path / 'x.csv', header, np.degrees(DATA.heading), 3.6 * DATA.velocity, gap=gap)
    settings = {'mounting_rpy': (0, 0, 1e-12)}
    found, notes = filtered(path, settings, columns='heading=yaw_deg,vx=east,vy=north,vz=up')
    assert angles_between(found, by_the_api(heading=DATA.heading, velocity=DATA.velocity)).max() < 1e-9
    assert notes.keys() == {'unit_converted'}
    level = by_the_api(velocity=DATA.velocity * (1, 1, np.nan))
    assert angles_between(filtered(path, columns='vx=east,vy=north')[0], level).max() < 1e-9


def test_a_tables_own_columns_wait_to_be_asked_for(tmp_path):
    path = table(tmp_path / 'x.csv', 'heading,vx,vy,vz', np.degrees(DATA.heading), DATA.velocity)
    found, notes = filtered(path, TOPICS)
    assert angles_between(found, by_the_api()).max() < 1e-9
    assert '--columns heading=NAME' in notes['heading_unused']
    assert '--columns vx=NAME,vy=NAME gives' in notes['velocity_unused']
    assert 'heading=8:deg' in filtered(path, columns='heading=heading')[1]['unit_unknown']
    with pytest.raises(RecordingError, match='which columns are vy'):
        made.read(path, columns='vx=vx')


def test_an_infinite_heading_in_a_table_is_rejected(tmp_path):
    path = table(tmp_path / 'x.csv', 'heading', np.full(len(DATA.t), np.inf))
    with made.opened(path, columns='heading=heading') as recording:
        (batch,) = recording.batches()
    assert batch.aids[HEADING].values.tolist() == [[np.inf, 0, 0]] * HAS_READING.sum()


@pytest.mark.parametrize('form', ['bag', 'table', 'yaw rate alone'])
def test_the_wheels_give_the_numbers_of_the_api(tmp_path, form):
    wheels = {'speed': DATA.speed, 'yaw_rate': DATA.yaw_rate}
    if form == 'bag':

        def values(row):
            twist = {'linear': (DATA.speed[row], 0, 0), 'angular': (0, 0, DATA.yaw_rate[row])}
            return {'twist': {'twist': twist}}

        messages = made.imu_messages(DATA) + aided.readings(DATA, '/odom', made.ODOMETRY, 'odom', values)
        found, _ = filtered(made.write_bag(tmp_path / 'bag', 'mcap', messages), {'odom_topic': '/odom'})
    elif form == 'table':
        path = table(tmp_path / 'imu.csv', 'v,w', DATA.speed, np.degrees(DATA.yaw_rate))
        found, _ = filtered(path, columns='speed=v,yaw_rate=w:deg/s')
    else:
        del wheels['speed']
        found, _ = filtered(table(tmp_path / 'imu.csv', 'w', DATA.yaw_rate), columns='yaw_rate=w')
    assert angles_between(found, by_the_api(**wheels)).max() < 1e-9
    assert angles_between(found, by_the_api(speed=DATA.speed)).max() > 1e-5


def test_an_empty_yaw_rate_leaves_the_speed_in_its_row(tmp_path):
    path = table(tmp_path / 'imu.csv', 'v,w', DATA.speed, np.nan * DATA.speed)
    path.write_text(path.read_text().replace('nan', ''))
    found, notes = filtered(path, columns='speed=v,yaw_rate=w')
    assert angles_between(found, by_the_api(speed=DATA.speed)).max() < 1e-9
    assert 'bad_row' not in notes
