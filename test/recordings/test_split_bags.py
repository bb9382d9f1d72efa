"""Bags whose gyro and accelerometer are separate messages, and IMUs within other messages."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from imu_attitude.aids import ACCEL
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.bags import bag
from imu_attitude.settings import Settings
from recordings import made
from recordings.made import FLAG, assert_same, half_messages, imu_messages, opened, read, write_bag

DATA, OTHER = made.motion(60), made.motion(60, seed=1)


def camera(name, data=DATA, **options):
    gyro = half_messages(data, 'gyro', f'{name}/gyro/sample', **options)
    return gyro + half_messages(data, 'accel', f'{name}/accel/sample', **options)[::3]


def assert_split(found, data):
    np.testing.assert_array_equal(found.stamps, data.stamps)
    np.testing.assert_array_equal(found.gyro, data.gyro)
    np.testing.assert_array_equal(found.forces, data.accel[::3])


@pytest.mark.parametrize('flagged', [False, True])
@pytest.mark.parametrize(
    ('values', 'topic'),
    [
        ({}, ''),
        ({}, '/cam/gyro/sample'),
        ({}, '/cam/accel/sample'),
        ({'accel_topic': 'accel/sample'}, ''),
        ({'stateless': True}, ''),
    ],
)
def test_two_topics_are_paired(tmp_path, flagged, values, topic):
    found = read(write_bag(tmp_path / 'x', 'mcap', camera('/cam', flagged=flagged)), values, topic=topic)
    assert_split(found, DATA)
    assert found.recording.frame_id == 'gyro_frame'
    assert [note for note in found.recording.notes if note.level != 'note'] == []


def test_the_values_and_not_the_names_tell_the_halves(tmp_path):
    messages = half_messages(DATA, 'gyro', '/b') + half_messages(DATA, 'accel', '/a')[::3]
    assert_split(read(write_bag(tmp_path / 'x', 'bag', messages)), DATA)


def test_a_gyro_that_starts_with_zeros_is_still_a_gyro(tmp_path, monkeypatch):
    monkeypatch.setattr(bag, 'SEGMENT_LENGTH', 7)
    late = made.motion(60)
    late.gyro[:50] = 0
    messages = imu_messages(late, '/imu') + half_messages(OTHER, 'gyro', '/spare')
    assert_same(read(write_bag(tmp_path / 'x', 'mcap', messages)), late)


def test_a_united_topic_is_preferred_unless_an_option_says_otherwise(tmp_path):
    path = write_bag(tmp_path / 'x', 'mcap', camera('/cam') + imu_messages(OTHER, '/cam/imu'))
    assert_same(found := read(path), OTHER)
    assert found.forces is None
    assert_split(read(path, topic='/cam/gyro/sample'), DATA)
    assert_split(read(path, {'accel_topic': '/cam/accel/sample'}), DATA)


@pytest.mark.parametrize('form', ['/cam{}/{}/sample', '/{1}_{0}', '/rig/{1}{0}'])
def test_each_camera_keeps_its_own_accelerometer(tmp_path, form):
    messages = [
        message
        for number, data in ((1, DATA), (2, OTHER), (3, DATA))
        for half, step in (('gyro', 1), ('accel', 3))[: 1 if number == 3 else 2]
        for message in half_messages(data, half, form.format(number, half))[::step]
    ]
    path = write_bag(tmp_path / 'x', 'mcap', messages)
    with pytest.raises(RecordingError, match=f'{form.format(1, "gyro")}, {form.format(2, "gyro")}.*--topic'):
        read(path)
    assert_split(read(path, topic=form.format(2, 'gyro')), OTHER)
    assert_split(read(path, {'accel_topic': form.format(1, 'accel')}), DATA)
    assert 'a gyro and no accelerometer' in read(path, topic=form.format(3, 'gyro')).notes


@pytest.mark.parametrize('flagged', [False, True])
def test_one_sensor_alone_is_named(tmp_path, flagged):
    gyro = read(write_bag(tmp_path / 'g', 'mcap', half_messages(DATA, 'gyro', '/imu', flagged)))
    assert 'a gyro and no accelerometer' in gyro.notes
    path = write_bag(tmp_path / 'a', 'mcap', half_messages(DATA, 'accel', '/cam/accel', flagged))
    if flagged:
        with pytest.raises(RecordingError, match=r'an accelerometer and no gyro.*stateless=true'):
            read(path)
    else:
        assert 'an accelerometer and no gyro' in read(path).notes
    np.testing.assert_array_equal((alone := read(path, {'stateless': True})).accel, DATA.accel)
    assert alone.notes == ''


@pytest.mark.parametrize('tilts', [False, True])
def test_a_gyro_of_zeros_is_missing_only_if_the_sensor_tilts(tmp_path, tilts):
    data = made.motion(60)
    data.accel[30:, 0] += 5 * tilts
    found = read(write_bag(tmp_path / 'x', 'mcap', half_messages(data, 'accel', '/imu')))
    assert ('no gyro' in found.notes) == tilts


@settings(max_examples=40)
@given(kinds=st.text('gabn', min_size=1, max_size=30), length=st.sampled_from([1, 4, 8192]))
def test_both_kinds_on_one_topic_give_the_numbers_of_one_message_at_a_time(tmp_path_factory, kinds, length):
    """Each letter is a message: with the gyro, the acceleration, both or neither."""
    kinds += 'g'
    messages = imu_messages(DATA)[: len(kinds)]
    live, expected, was_whole = Pipeline(Settings()), [], False
    for kind, message, rate, force in zip(kinds, messages, DATA.gyro, DATA.accel, strict=False):
        if kind in 'an':
            message.values['angular_velocity_covariance'], rate = FLAG, [np.nan] * 3
        if kind in 'gn':
            message.values['linear_acceleration_covariance'], force = FLAG, [np.nan] * 3
        was_whole = kind == 'b' if kind in 'gb' else was_whole
        if kind == 'a' and not was_whole:
            live.add(ACCEL, message.time, force)
        else:
            live.step(message.time, message.time, *rate, *force)
            expected.append(list(live.output.orientation))
    path = write_bag(tmp_path_factory.mktemp('bag') / 'x', 'mcap', messages)
    with pytest.MonkeyPatch.context() as patch, opened(path) as recording:
        patch.setattr(bag, 'SEGMENT_LENGTH', length)
        offline = Pipeline(Settings())
        found = np.vstack([offline.run(batch).orientation for batch in recording.batches()])
        events = list(recording.events())
    np.testing.assert_array_equal(found, expected)
    assert [event.stamp for event in events] == DATA.stamps[: len(kinds)].tolist()
    assert sum(event.is_sample for event in events) == len(expected)


def wrapped(tmp_path, container, definition, values, *more):
    """A bag of messages of this definition. `values` makes each from an Imu's and a MagneticField's."""
    typestore = get_typestore(Stores.ROS1_NOETIC if container == 'bag' else Stores.ROS2_JAZZY)
    inner = 'sensor_msgs/Imu imu\nsensor_msgs/MagneticField mag'
    typestore.register(get_types_from_msg(inner, 'acme/msg/Inner'))
    typestore.register(get_types_from_msg(definition, 'acme/msg/Outer'))
    messages = [
        made.Message('/acme', 'acme/msg/Outer', imu.time + 77, values(imu.values, field.values))
        for imu, field in zip(imu_messages(DATA), made.field_messages(DATA), strict=True)
    ]
    return write_bag(tmp_path / 'x', container, [*messages, *more], typestore=typestore)


@pytest.mark.parametrize('container', ['db3', 'mcap', 'bag'])
@pytest.mark.parametrize('filled', ['inner', 'outer'])
def test_an_imu_and_its_field_deep_in_another_message(tmp_path, container, filled):
    def values(imu, field):
        inner, outer = (imu['header'], made.header(5, 'x')) if filled == 'inner' else ({}, imu['header'])
        data = {'imu': {**imu, 'header': inner}, 'mag': {**field, 'header': inner}}
        return {'header': outer, 'text': 'x' * (imu['header']['stamp'][1] % 7), 'data': data}

    found = read(wrapped(tmp_path, container, 'std_msgs/Header header\nstring text\nacme/Inner data', values))
    assert_same(found, DATA)
    np.testing.assert_array_equal(found.field, DATA.field)
    assert (found.recording.frame_id, found.notes) == ('imu_link', '')


def test_two_imus_in_one_message_are_chosen_by_their_fields(tmp_path):
    definition = 'sensor_msgs/Imu left\nsensor_msgs/Imu right'
    path = wrapped(tmp_path, 'mcap', definition, lambda imu, _: {'right': imu, 'left': {**imu, 'header': {}}})
    with pytest.raises(RecordingError, match='/acme/left, /acme/right'):
        read(path)
    assert_same(read(path, topic='/acme/right'), DATA)


def test_a_plain_imu_topic_outranks_one_within_a_message(tmp_path):
    plain = imu_messages(OTHER, '/imu')
    path = wrapped(tmp_path, 'mcap', 'acme/Inner data', lambda imu, _: {'data': {'imu': imu}}, *plain)
    assert_same(found := read(path), OTHER)
    assert found.field is None
    assert_same(read(path, topic='/acme'), DATA)
