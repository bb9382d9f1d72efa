"""Whole bags: containers, types, the choice of topics, and the order of events."""

import shutil
import sqlite3

import mcap.writer
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from imu_attitude.aids import AIDS, MAG, SPEED
from imu_attitude.message_types import TYPE_NAMES
from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.bags import bag, decoding
from recordings import made
from recordings.made import Message, assert_same, field_messages, imu_messages, opened, read, write_bag

DATA = made.motion(120)
BOTH = imu_messages(DATA) + field_messages(DATA)
CONTAINERS = ('db3', 'mcap', 'bag')
LOOK_ALIKE = 'acme_msgs/msg/Inertial'


def typestore_with(definition, ros1=False):
    typestore = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    typestore.register(get_types_from_msg(definition, LOOK_ALIKE))
    return typestore


def forget_definitions(folder):
    """As a bag from Humble or before."""
    with sqlite3.connect(made.storage_file(folder)) as database:
        database.executescript('DROP TABLE message_definitions; DROP TABLE schema; DROP TABLE metadata')
    database.close()


@pytest.mark.parametrize(
    ('container', 'compression'),
    [(container, None) for container in CONTAINERS]
    + [(container, mode) for container in ('db3', 'mcap') for mode in ('FILE', 'MESSAGE')]
    + [('mcap', 'STORAGE'), ('bag', 'BZ2'), ('bag', 'LZ4')],
)
def test_every_container_as_a_folder_and_as_a_bare_file(tmp_path, container, compression):
    path = write_bag(
        tmp_path / 'odd #1? 100%' if container != 'db3' else tmp_path / 'x', container, BOTH, compression
    )
    (tmp_path / 'odd #2? 100%').mkdir()
    bare = shutil.copy(made.storage_file(path), tmp_path / 'odd #2? 100%' / 'no_suffix')
    for source in (path, bare):
        found = read(source)
        assert_same(found, DATA)
        np.testing.assert_array_equal(found.field, DATA.field)
        assert (found.notes, found.recording.count, found.recording.frame_id) == ('', 120, 'imu_link')


@pytest.mark.parametrize('metadata', [None, b'', b'rosbag2_bagfile_information: [', b'\xff\x00'])
def test_metadata_may_be_missing_or_broken(tmp_path, metadata):
    folder = write_bag(tmp_path / 'x', 'db3', BOTH)
    forget_definitions(folder)
    (folder / 'metadata.yaml').unlink()
    if metadata is not None:
        (folder / 'metadata.yaml').write_bytes(metadata)
    assert_same(read(folder), DATA)


@pytest.mark.parametrize('container', CONTAINERS)
def test_parts_of_a_split_bag_are_joined(tmp_path, container):
    (folder := tmp_path / 'split').mkdir()
    for part in range(12):
        messages = imu_messages(DATA)[part * 10 : part * 10 + 10]
        made.storage_file(write_bag(tmp_path / f'p{part}', container, messages)).rename(
            folder / f'run_{part}.{container}'
        )
    assert_same(read(folder), DATA)
    paths = ', '.join(f'split/run_{part}.{container}' for part in range(13))
    (folder / 'metadata.yaml').write_text(f'rosbag2_bagfile_information: {{relative_file_paths: [{paths}]}}')
    assert f'lacks run_12.{container}' in read(folder / 'metadata.yaml').notes


@pytest.mark.parametrize(
    'names', [('walk', 'drive'), ('a_0', 'b_1'), ('2020-01-01-10-00-00', '2020-01-01-11-00-00')]
)
def test_unrelated_bags_in_one_folder_are_not_joined(tmp_path, names):
    for name in names:
        write_bag(tmp_path / name, 'bag', BOTH)
    with pytest.raises(RecordingError, match='several recordings'):
        read(tmp_path)


@pytest.mark.parametrize(
    'options',
    [
        {'use_chunking': False},
        {'chunk_size': 3000, 'compression': mcap.writer.CompressionType.LZ4},
        {'chunk_size': 3000, 'use_statistics': False},
        {'chunk_size': 3000, 'index_types': mcap.writer.IndexType.NONE},
        {'chunk_size': 3000, 'index_types': mcap.writer.IndexType.CHUNK},
        {'chunk_size': 3000, 'repeat_schemas': False, 'repeat_channels': False},
    ],
)
def test_mcap_as_the_reference_writer_may_lay_it_out(tmp_path, options):
    with (tmp_path / 'x.mcap').open('wb') as file:
        writer = mcap.writer.Writer(file, **options)
        writer.start('ros2')
        channel = writer.register_channel('/imu', 'cdr', writer.register_schema(made.IMU, 'ros2msg', b''))
        other = writer.register_channel('/json', 'json', 0)
        for message in imu_messages(DATA):
            writer.add_message(channel, message.time, made.serialize(made.store(), message), message.time)
            writer.add_message(other, message.time, b'{}', message.time)
        writer.finish()
    found = read(tmp_path / 'x.mcap')
    assert_same(found, DATA)
    assert found.notes == ''


@settings(max_examples=25)
@given(
    frames=st.lists(
        st.text(st.characters(codec='utf-8', exclude_characters='\0'), max_size=12), min_size=1, max_size=4
    ),
    values=st.lists(st.floats(), min_size=6, max_size=6),
    container=st.sampled_from(CONTAINERS),
    little_endian=st.booleans(),
)
def test_any_frames_values_and_byte_order(tmp_path_factory, frames, values, container, little_endian):
    data = made.motion(9)
    data.gyro[3], data.accel[5] = values[:3], values[3:]
    messages = imu_messages(data)
    for row, message in enumerate(messages):
        message.values['header']['frame_id'] = frames[row % len(frames)]
    path = write_bag(tmp_path_factory.mktemp('bag') / 'x', container, messages, little_endian=little_endian)
    assert_same(read(path), data)
    with opened(path) as recording:
        assert [event.frame_id for event in recording.events()] == (frames * 9)[:9]
        assert bool(recording.notes) == (len(set(frames)) > 1)


@pytest.mark.parametrize('container', CONTAINERS)
def test_a_type_with_imu_fields_among_others(tmp_path, container):
    definition = """uint8 status
        std_msgs/Header header
        float32[] temperatures
        geometry_msgs/Vector3 linear_acceleration
        string remark
        geometry_msgs/Vector3 angular_velocity"""
    messages = imu_messages(DATA, type=LOOK_ALIKE)
    for row, message in enumerate(messages):
        message.values.update(temperatures=[1.5] * (row % 3), remark='x' * (8 - 4 * (row % 3)))
    typestore = typestore_with(definition, container == 'bag')
    assert_same(read(write_bag(tmp_path / 'x', container, messages, typestore=typestore)), DATA)


def test_a_type_defined_in_idl(tmp_path):
    definition = 'geometry_msgs/Vector3 linear_acceleration\ngeometry_msgs/Vector3 angular_velocity'
    folder = write_bag(
        tmp_path / 'x', 'db3', imu_messages(DATA, type=LOOK_ALIKE), typestore=typestore_with(definition)
    )
    idl = f"""{'=' * 80}
        IDL: {LOOK_ALIKE}
        #include "geometry_msgs/msg/Vector3.idl"
        module acme_msgs {{ module msg {{ struct Inertial {{
        geometry_msgs::msg::Vector3 linear_acceleration;
        geometry_msgs::msg::Vector3 angular_velocity; }}; }}; }};
        {'=' * 80}
        IDL: geometry_msgs/msg/Vector3
        module geometry_msgs {{ module msg {{ struct Vector3 {{ double x; double y; double z; }}; }}; }};
        """.replace('        ', '')
    with sqlite3.connect(made.storage_file(folder)) as database:
        query = "UPDATE message_definitions SET encoding = 'ros2idl', encoded_message_definition = ?"
        database.execute(query, [idl])
    database.close()
    found = read(folder)
    np.testing.assert_array_equal([found.gyro, found.accel], [DATA.gyro, DATA.accel])
    assert not found.stamps.any()  # It has no header.


@pytest.mark.parametrize('extra', ['', '\nfloat64 temperature'])
def test_an_undefined_type_is_taken_for_imu_only_if_it_fits(tmp_path, extra):
    typestore = typestore_with(
        made.store().generate_msgdef(made.IMU, ros_version=2)[0].partition('=')[0] + extra
    )
    folder = write_bag(
        tmp_path / 'x', 'db3', imu_messages(DATA, '/acme', type=LOOK_ALIKE), typestore=typestore
    )
    forget_definitions(folder)
    if extra:
        with pytest.raises(RecordingError, match=f'no IMU messages.*{LOOK_ALIKE}'):
            read(folder, topic='/acme')
    else:
        assert_same(found := read(folder, topic='/acme'), DATA)
        assert 'does not define' in found.notes


def test_fields_flagged_as_not_reported_are_nan(tmp_path):
    messages = imu_messages(DATA, angular_velocity_covariance=made.FLAG)
    found = read(write_bag(tmp_path / 'x', 'mcap', messages), {'stateless': True})
    assert np.isnan(found.gyro).all()
    np.testing.assert_array_equal(found.accel, DATA.accel)


def test_the_raw_topic_is_preferred_and_others_must_be_named(tmp_path):
    other = made.motion(120, seed=1)
    path = write_bag(tmp_path / 'x', 'mcap', imu_messages(other, '/imu/data') + imu_messages(DATA))
    assert_same(found := read(path), DATA)
    assert '/imu/data_raw, not /imu/data' in found.notes
    assert_same(read(path, topic='imu/data'), other)
    with pytest.raises(RecordingError, match='Its IMU topics: /imu/data, /imu/data_raw'):
        read(path, topic='/nothing')


def test_each_imu_gets_its_own_magnetometer(tmp_path):
    other = made.motion(120, seed=1)
    messages = [
        message for side in ('left', 'right', 'top') for message in imu_messages(DATA, f'/{side}/imu')
    ]
    path = write_bag(
        tmp_path / 'x',
        'mcap',
        messages + field_messages(DATA, '/left/mag') + field_messages(other, '/right/mag'),
    )
    with pytest.raises(RecordingError, match=r'/left/imu, /right/imu, /top/imu\. Choose one with --topic'):
        read(path)
    np.testing.assert_array_equal(read(path, topic='/right/imu').field, other.field)
    assert read(path, topic='/top/imu').field is None
    np.testing.assert_array_equal(read(path, topic='/top/imu', mag_topic='/left/mag').field, DATA.field)


def test_two_equal_magnetometers_need_a_choice_only_if_one_is_used(tmp_path):
    path = write_bag(
        tmp_path / 'x', 'mcap', imu_messages(DATA) + field_messages(DATA, '/a') + field_messages(DATA, '/b')
    )
    with pytest.raises(RecordingError, match='--mag-topic'):
        read(path)
    assert read(path, {'use_mag': False}).field is None


def test_a_vector_is_a_field_only_by_its_name_or_the_option(tmp_path):
    vector = 'geometry_msgs/msg/Vector3Stamped'
    old = write_bag(tmp_path / 'a', 'bag', imu_messages(DATA) + field_messages(DATA, '/imu/mag', vector))
    np.testing.assert_array_equal(read(old).field, DATA.field)
    other = write_bag(
        tmp_path / 'b', 'bag', imu_messages(DATA) + field_messages(DATA, '/image/magnitude', vector)
    )
    assert read(other).field is None
    np.testing.assert_array_equal(read(other, mag_topic='/image/magnitude').field, DATA.field)


def test_odometry_is_used_only_when_the_setting_names_it(tmp_path):
    path = write_bag(tmp_path / 'x', 'db3', BOTH + made.odometry_messages(DATA, 1.5, '/robot/odom'))
    unset = read(path, {'platform': 'ground'})
    assert unset.speed is None
    assert 'odom_topic' in unset.notes
    assert read(path, {'odom_topic': 'odom'}).speed.tolist() == [[1.5]] * 30
    with pytest.raises(RecordingError, match=r'odom_topic /wheels.*/robot/odom'):
        read(path, {'odom_topic': '/wheels'})


@pytest.mark.parametrize('container', CONTAINERS)
def test_static_transforms_mount_the_pipeline_wherever_they_stand(tmp_path, container):
    late = int(DATA.stamps[-1])
    links = [
        made.static_message('base_link', 'mast', (0.0, 0.0, 0.0, 1.0), (0.0, 0.0, 2.0)),
        made.static_message('mast', 'imu_link', (0.6, 0.0, 0.0, 0.8), (0.5, 0.0, 0.0), time=late),
        made.static_message(
            'stranger', 'imu_link', (0.0, 1.0, 0.0, 0.0), time=late + 1, topic='/other/tf_static'
        ),
    ]
    with opened(write_bag(tmp_path / 'x', container, BOTH + links)) as recording:
        root, _, position = recording.tree.root_of('imu_link')
        assert (root, position) == ('base_link', (0.5, 0.0, 2.0))
        assert recording.pipeline(recording.settings).mounting == pytest.approx((0.8, 0.6, 0.0, 0.0))


@pytest.mark.parametrize('container', CONTAINERS)
@pytest.mark.parametrize('length', [7, 8192])
def test_events_and_batches_hold_the_same_order_of_arrival(tmp_path, monkeypatch, container, length):
    monkeypatch.setattr(bag, 'SEGMENT_LENGTH', length)
    messages = BOTH + made.odometry_messages(DATA, 2.0)  # Written topic by topic, as a merging tool does.
    expected = [
        (message.topic, message.time) for message in sorted(messages, key=lambda message: message.time)
    ]
    with opened(
        write_bag(tmp_path / 'x', container, messages, sort=False), {'odom_topic': '/odom'}
    ) as recording:
        assert [(event.topic, event.arrival) for event in recording.events()] == expected
        fed = []
        for batch in recording.batches():
            for row in range(len(batch.stamps) + 1):
                for topic, readings in (('/odom', batch.aids.get(SPEED)), ('/imu/mag', batch.aids.get(MAG))):
                    fed += [topic] * (np.count_nonzero(readings.before == row) if readings else 0)
                fed += ['/imu/data_raw'] * (row < len(batch.stamps))
    assert fed == [topic for topic, _ in expected]


@pytest.mark.parametrize('container', CONTAINERS)
def test_other_topics_are_never_decoded(tmp_path, monkeypatch, container):
    decoded, layout_of = set(), decoding.layout_of
    monkeypatch.setattr(decoding, 'layout_of', lambda *given: decoded.add(given[1]) or layout_of(*given))
    images = [Message('/camera', 'sensor_msgs/msg/Image', int(t), b'\xff' * 9000) for t in DATA.stamps[::10]]
    assert_same(found := read(write_bag(tmp_path / 'x', container, imu_messages(DATA) + images)), DATA)
    assert (decoded, found.notes) == ({made.IMU}, '')


@pytest.mark.parametrize('aid', AIDS, ids=lambda aid: aid.name)
def test_a_standard_type_redefined_without_its_value_gives_no_readings(tmp_path, aid):
    name = TYPE_NAMES[aid.kind]
    types = get_typestore(Stores.EMPTY)
    types.register({key: value for key, value in made.store().fielddefs.items() if key != name})
    types.register(get_types_from_msg('std_msgs/Header header\nfloat64 other', name))
    hollow = [Message('/imu/aid', name, int(t), {'header': made.header(t)}) for t in DATA.stamps]
    path = write_bag(tmp_path / 'x', 'mcap', imu_messages(DATA) + hollow, typestore=types)
    with opened(path, {aid.topic_setting: '/imu/aid'} if aid.topic_setting else {}) as recording:
        assert not any(aid in batch.aids for batch in recording.batches())
    assert f'120 messages on /imu/aid are not a whole {name}' in recording.notes[-1].message
