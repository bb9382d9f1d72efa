"""Reference orientations, whose order of w, x, y and z is never guessed in silence."""

import numpy as np
import pytest

from imu_attitude.recordings import RecordingError
from imu_attitude.recordings.reference import read_reference
from recordings import made

DATA = made.motion(8)
WXYZ = [0.8, 0.0, 0.6, 0.0]
XYZW = (0.0, 0.6, 0.0, 0.8)


@pytest.fixture
def recording(tmp_path):
    pose = {'header': made.header(made.START, 'map'), 'pose': {'orientation': XYZW}}
    messages = [
        *made.imu_messages(DATA),
        *made.imu_messages(DATA, '/imu/data', orientation=XYZW),
        *made.imu_messages(DATA, '/flagged', orientation=XYZW, orientation_covariance=[-1] + [0] * 8),
        *made.odometry_messages(DATA, 1.0),
        made.Message('/pose', 'geometry_msgs/msg/PoseStamped', made.START + 5, pose),
    ]
    with made.opened(made.write_bag(tmp_path / 'bag', 'mcap', messages)) as opened:
        opened.notes.clear()
        yield opened


@pytest.fixture
def from_text(tmp_path, recording):
    def read(text, columns=''):
        (tmp_path / 'reference').write_text(text)
        return read_reference(str(tmp_path / 'reference'), recording, columns)

    return read


@pytest.mark.parametrize(
    ('topic', 'count', 'frames'),
    [('/imu/data', 8, ('', 'imu_link')), ('odom', 2, ('odom', 'base_link')), ('/pose', 1, ('map', ''))],
)
def test_topics_of_the_input_or_of_another_bag(recording, topic, count, frames):
    for source in (topic, f'{recording.path}:{topic}'):
        reference = read_reference(source, recording)
        np.testing.assert_allclose(reference.orientation, [WXYZ] * count)
        assert (reference.stamps[0], reference.frame_id, reference.body_frame) == (made.START, *frames)


@pytest.mark.parametrize(
    ('source', 'cause'),
    [
        ('/imu/data_raw', 'holds no orientation'),
        ('/flagged', 'holds no orientation'),
        ('/typo', '/odom, /pose'),
    ],
)
def test_topics_without_orientations(recording, source, cause):
    with pytest.raises(RecordingError, match=cause):
        read_reference(source, recording)


@pytest.mark.parametrize(
    'text',
    [
        't,qw,qx,qy,qz\n1700000000.5,0.8,0,0.6,0',
        'time;qx;qy;qz;qw\n1700000000,5;0;0,6;0;0,8',
        '# ground truth\n# timestamp tx ty tz qx qy qz qw\n1700000000.5 1 2 3 0 0.6 0 0.8',
        '# time x y z qw qx qy qz\n1700000000.5 1 2 3 0.8 0 0.6 0',
        '#timestamp, p_RS_R_x [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []\n'
        '1700000000500000000,1,0.8,0,0.6,0',
        f'%time,field.header.stamp,{",".join(f"field.pose.orientation.{a}" for a in "xyzw")}\n'
        '1,1700000000500000000,0,0.6,0,0.8',
    ],
)
def test_files_that_name_their_columns(from_text, recording, text):
    reference = from_text(text)
    assert reference.stamps.tolist() == [made.START + 5 * 10**8]
    np.testing.assert_allclose(reference.orientation, [WXYZ])
    assert {note.code for note in recording.notes} <= {'time_unit'}


def test_a_bare_tum_file_is_read_with_a_note_on_its_order(from_text, recording):
    np.testing.assert_allclose(from_text('0.5 1 2 3 0 0.6 0 0.8').orientation, [WXYZ])
    assert 'qx qy qz qw' in recording.notes[0].message


@pytest.mark.parametrize('header', ['', 't,x,y,z,q0,q1,q2,q3\n', 't,x,y,z,q[0],q[1],q[2],q[3]\n'])
def test_any_other_order_must_be_given(from_text, header):
    text = f'{header}0.5,1,2,3,0.8,0,0.6,0'
    for form in (text, text.replace(',', ' ')) if header else (text,):
        with pytest.raises(RecordingError, match=r'--reference-columns.*w comes first or last'):
            from_text(form)
    np.testing.assert_allclose(from_text(text, 't,-,-,-,qw,qx,qy,qz').orientation, [WXYZ])


def test_lost_tracking_and_disorder_are_mended_aloud(from_text, recording):
    reference = from_text(
        't (s),qw,qx,qy,qz\n2,1,0,0,0\n3,0,0,0,0\n4,nan,0,0,0\n1,0,1,0,0\n5,0,0,1,0\n5,0,0,1,0'
    )
    assert (reference.stamps // 10**9).tolist() == [1, 2, 5]
    np.testing.assert_array_equal(reference.orientation, np.eye(4)[[1, 0, 2]])
    assert [note.code for note in recording.notes] == ['reference_invalid', 'reference_unsorted']


@pytest.mark.parametrize('columns', ['', 'qw=3'])
def test_stamps_left_at_zero_give_way_to_the_recording_times(from_text, columns):
    names = ','.join(f'field.orientation.{axis}' for axis in 'wxyz')
    rows = [f'{stamp},0,0.8,0,0.6,0' for stamp in DATA.stamps]
    text = '\n'.join([f'%time,field.header.stamp,{names}', *rows])
    assert from_text(text, columns).stamps.tolist() == DATA.stamps.tolist()
