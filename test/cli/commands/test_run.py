"""`imu-attitude run`: its formats, read back with libraries that did not write them."""

import sqlite3

import numpy as np
import pytest
import transforms3d
import yaml
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.highlevel import AnyReader

from imu_attitude import dead_reckon, estimate, quaternion, smooth
from imu_attitude.cli.main import main
from imu_attitude.recordings.bags import bag
from imu_attitude.recordings.reference import read_reference
from imu_attitude.recordings.writers.text import lines
from recordings import made

DATA = made.motion(300)
SECONDS = (DATA.stamps - made.START) / 1e9 + 100
MOUNTING = (0.8, 0.0, 0.0, 0.6)
HEADER = 't,qw,qx,qy,qz,roll,pitch,yaw,sigma_x,sigma_y,sigma_z,bias_x,bias_y,bias_z'


@pytest.fixture(scope='module')
def source(tmp_path_factory):
    messages = made.imu_messages(DATA, angular_velocity_covariance=np.arange(9.0)) + made.field_messages(DATA)
    messages += [
        made.static_message('base_link', 'imu_link', np.roll(MOUNTING, -1)),
        *made.odometry_messages(DATA, 0.5),
    ]
    return made.write_bag(tmp_path_factory.mktemp('run') / 'bag', 'db3', messages)


@pytest.fixture(scope='module')
def expected():
    return estimate(SECONDS, DATA.gyro, DATA.accel, DATA.field)


@pytest.fixture
def run(tmp_path, source):
    def call(name, *options, source=source):
        assert main(['run', str(source), '-o', str(tmp_path / name), *options]) == 0
        return tmp_path / name

    return call


def table(path):
    return np.loadtxt(path, delimiter=',', skiprows=1)


def wxyz(quaternion):
    return [quaternion.w, quaternion.x, quaternion.y, quaternion.z]


def messages_of(path):
    """By topic. An MCAP file is read by the format's reference library."""
    found = {}
    if path.suffix == '.mcap':
        with path.open('rb') as file:
            reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
            for _, channel, _, message in reader.iter_decoded_messages():
                found.setdefault(channel.topic, []).append(message)
        return found
    with AnyReader([path]) as reader:
        for connection, _, data in reader.messages():
            found.setdefault(connection.topic, []).append(reader.deserialize(data, connection.msgtype))
    return found


def test_csv_holds_the_numbers_of_estimate(run, expected):
    path = run('out.csv')
    header, first = path.read_text().splitlines()[:2]
    assert (header, first.split(',')[0]) == (HEADER, '1700000000.000000000')
    rows = table(path)
    np.testing.assert_allclose(rows[:, 1:5], expected.orientation, atol=1e-9)
    np.testing.assert_allclose(
        rows[:, 5:8], [transforms3d.euler.quat2euler(q) for q in rows[:, 1:5]], atol=1e-12
    )
    np.testing.assert_allclose(
        rows[:, 8:11] ** 2, np.diagonal(expected.covariance, axis1=1, axis2=2), rtol=1e-6
    )
    np.testing.assert_allclose(rows[:, 11:], expected.gyro_bias, atol=1e-9)


def test_the_result_depends_neither_on_the_input_format_nor_on_the_segments(run, tmp_path, monkeypatch):
    whole = table(run('a.csv', '--dead-reckon'))
    monkeypatch.setattr(bag, 'SEGMENT_LENGTH', 11)
    np.testing.assert_allclose(table(run('b.csv', '--dead-reckon')), whole, rtol=0, atol=1e-12)
    from_csv = run('c.csv', '--dead-reckon', source=made.write_csv(tmp_path / 'in.csv', DATA))
    np.testing.assert_allclose(table(from_csv), whole, rtol=0, atol=1e-9)


@pytest.mark.parametrize('world', ['enu', 'ned'])
def test_dead_reckoning_in_each_format(run, world):
    options = ('--dead-reckon', '--set', f'world_frame={world}')
    path = run('out.csv', *options)
    assert path.read_text().startswith(f'{HEADER},vx,vy,vz,px,py,pz\n')
    rows = table(path)
    track = dead_reckon(SECONDS, rows[:, 1:5], DATA.accel, world_frame=world)
    np.testing.assert_allclose(rows[:, 14:], np.hstack(track), atol=1e-9)
    np.testing.assert_array_equal(np.loadtxt(run('out.tum', *options)), rows[:, [0, 17, 18, 19, 2, 3, 4, 1]])
    last = messages_of(run('out.mcap', *options))['/imu/dead_reckoning'][-1]
    position, velocity = last.pose.pose.position, last.twist.twist.linear
    assert (last.header.frame_id, last.child_frame_id) == ('odom', 'imu_link')
    assert [position.x, position.y, position.z] == rows[-1, 17:].tolist()
    in_world = transforms3d.quaternions.rotate_vector([velocity.x, velocity.y, velocity.z], rows[-1, 1:5])
    np.testing.assert_allclose(in_world, rows[-1, 14:17], atol=1e-12)


def test_a_looped_recording_starts_again(run, tmp_path):
    header, *rows = made.write_csv(tmp_path / 'in.csv', DATA).read_text().splitlines()
    (tmp_path / 'in.csv').write_text('\n'.join([header, *rows, *rows]))
    twice = table(run('out.csv', '--dead-reckon', source=tmp_path / 'in.csv'))
    np.testing.assert_allclose(twice[300:], twice[:300], atol=1e-12)
    written = messages_of(run('out.mcap', source=tmp_path / 'in.csv'))
    assert [wxyz(message.orientation) for message in written['/imu/data']] == twice[:, 1:5].tolist()
    assert len(written['/tf']) == 600


@pytest.mark.parametrize(
    ('name', 'options'), [('out.mcap', []), ('out.db3', []), ('out', []), ('out.v2', ['--format', 'db3'])]
)
def test_a_bag_holds_what_the_node_publishes(run, name, options):
    rows, written = table(run('out.csv')), messages_of(run(name, *options))
    assert set(written) == {'/imu/data', '/tf'}
    for row, stamp, gyro, imu, tf in zip(rows, DATA.stamps, DATA.gyro, *written.values(), strict=True):
        assert (imu.header.stamp.sec * 10**9 + imu.header.stamp.nanosec, imu.header.frame_id) == (
            stamp,
            'imu_link',
        )
        assert wxyz(imu.orientation) == row[1:5].tolist()
        assert imu.orientation_covariance[8] == pytest.approx(row[10] ** 2)
        assert imu.angular_velocity.z == pytest.approx(gyro[2] - row[13])
        assert list(imu.angular_velocity_covariance) == list(range(9))
        (link,) = tf.transforms
        assert (link.header.frame_id, link.child_frame_id) == ('odom', 'base_link')
        assert link.header.stamp.nanosec == imu.header.stamp.nanosec
        remounted = transforms3d.quaternions.qmult(wxyz(link.transform.rotation), MOUNTING)
        np.testing.assert_allclose(remounted, row[1:5], atol=1e-12)


def test_a_bag_folder_has_metadata_that_fits_its_file(run, tmp_path):
    (tmp_path / 'what? #1 100%').mkdir()
    folder = run('what? #1 100%/out #2', '--format', 'db3')
    about = yaml.safe_load((folder / 'metadata.yaml').read_text())['rosbag2_bagfile_information']
    (file,) = about['relative_file_paths']
    assert {entry.name for entry in folder.iterdir()} == {file, 'metadata.yaml'}
    database = sqlite3.connect(folder / file)
    assert database.execute('PRAGMA integrity_check').fetchall() == [('ok',)]
    assert database.execute('SELECT count(*) FROM messages').fetchone() == (about['message_count'],) == (600,)
    database.close()
    assert [entry.name for entry in tmp_path.iterdir()] == ['what? #1 100%']


def test_the_tf_settings_apply(run, capsys):
    assert len(messages_of(run('a.mcap', '--set', 'tf_rate=10'))['/tf']) == 30
    assert '/tf' not in messages_of(run('b.mcap', '--set', 'publish_tf=false'))
    assert '/tf' not in messages_of(run('c.mcap', '--set', 'fixed_frame=base_link'))
    assert 'no transform is published' in capsys.readouterr().err


def test_odometry_reaches_the_filter_only_when_named(run):
    without = table(run('a.csv', '--set', 'platform=ground'))
    assert (
        np.abs(table(run('b.csv', '--set', 'platform=ground', '--set', 'odom_topic=odom')) - without).max()
        > 1e-6
    )


@pytest.mark.parametrize('name', ['out.csv', 'out.tum', 'out.txt', 'out.mcap', 'out.db3', 'out'])
def test_each_output_serves_as_a_reference(run, source, expected, name):
    with made.opened(source) as recording:
        reference = read_reference(str(run(name)), recording)
        assert recording.notes == []
    np.testing.assert_array_equal(reference.stamps, DATA.stamps)
    np.testing.assert_allclose(reference.orientation, expected.orientation, atol=1e-9)


@given(arrays(np.int64, 3, elements=st.integers(-(2**62), 2**62)), arrays(np.float64, (3, 2)))
def test_text_reads_back_exactly(times, values):
    rows = [line.split(b',') for line in lines(times, values).splitlines()]
    assert [int(row[0].replace(b'.', b'')) for row in rows] == times.tolist()
    np.testing.assert_array_equal([[float(cell) for cell in row[1:]] for row in rows], values)


@pytest.mark.parametrize('suffix', ['png', 'svg', 'pdf'])
def test_plot(run, tmp_path, suffix):
    run('out.csv', '--plot', str(tmp_path / f'plot.{suffix}'))
    assert suffix.encode() in (tmp_path / f'plot.{suffix}').read_bytes()[:300].lower()


@pytest.mark.parametrize('topics', [('/gyro', '/accel'), ('/imu', '/imu')])
def test_separate_streams_give_the_bag_that_united_ones_do(run, tmp_path, topics):
    covariance = {'linear_acceleration_covariance': np.arange(9.0)}
    halves = made.half_messages(DATA, 'gyro', topics[0], flagged=True)
    halves += made.half_messages(DATA, 'accel', topics[1], flagged=True, **covariance)
    united = made.imu_messages(DATA, frame='gyro_frame', **covariance)
    first, second = (
        messages_of(run(f'{name}.db3', source=made.write_bag(tmp_path / name, 'mcap', messages)))['/imu/data']
        for name, messages in (('halves', halves), ('united', united))
    )
    assert len(first) == 300
    assert repr(first) == repr(second)


@pytest.mark.parametrize('name', ['out.csv', 'out.tum', 'out.mcap', 'out.db3'])
def test_smooth_writes_what_the_python_interface_gives_in_every_format(tmp_path, source, name, monkeypatch):
    monkeypatch.setattr(bag, 'SEGMENT_LENGTH', 100)
    assert main(['run', str(source), '-o', str(tmp_path / name), '--smooth']) == 0
    smoothed = smooth(
        SECONDS, DATA.gyro, DATA.accel, DATA.field, mounting_rpy=(0, 0, 2 * np.arctan2(0.6, 0.8))
    )
    with made.opened(source) as recording:
        written = read_reference(str(tmp_path / name), recording).orientation
    assert quaternion.angle_between(written, smoothed.orientation).max() < 1e-6
    assert (
        quaternion.angle_between(written, estimate(SECONDS, DATA.gyro, DATA.accel).orientation).max() > 1e-3
    )
