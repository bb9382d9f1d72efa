"""The gyro's scale about up on a level robot, through the command."""

import numpy as np
import pytest

from analysis.rigs import driven
from analysis.test_calibration import matrix, written
from imu_attitude import quaternion
from imu_attitude.cli.main import main
from support.commands import command, report

SCALE = 1.03
SENSOR = {'gyro_gain': SCALE * np.eye(3), 'bias': (0.01, -0.02, 0.015), 'shake': 0.1}
WINDING = [(6, 0, 0), *[(12, 1, 0.5), (6, 1, 0), (8, 1, 0.6), (5, -0.6, 0), (9, 1, -0.4)] * 4, (6, 0, 0)]


def spun(turns, **options):
    return driven(
        [(6, 0, 0), (10 * abs(turns), 0, np.sign(turns) * np.pi / 5), (7, 0, 0)], **SENSOR, **options
    )


def scale_left(found, data):
    """The share by which the calibrated rate about up is still wrong."""
    up = quaternion.rotate_frame(data.orientation[0], (0, 0, 1))
    return up @ matrix(found['parameters'], 'gyro_matrix') @ up * SCALE - 1


@pytest.mark.parametrize(
    ('turns', 'mounting'), [(5, (0, 0, 0)), (-4, (0, 0, 0)), (5, (180, 0, 0)), (5, (70, 20, 0))]
)
def test_whole_turns_give_the_scale(tmp_path, turns, mounting):
    data = spun(turns, mounting=mounting)
    found = report('calibrate', written(tmp_path, data), '-o', tmp_path / 'out.yaml', '--turns', turns)
    assert abs(scale_left(found, data)) < 0.001


@pytest.mark.parametrize(
    ('rows', 'turns', 'message'),
    [
        (slice(None), '4', 'the gyro shows 5.15 turns'),
        (slice(None), '-5', 'Count turns to the left as positive'),
        (slice(2500), '5', 'needs a stop before the turns and one after them'),
    ],
)
def test_turns_that_do_not_fit_are_refused(tmp_path, rows, turns, message):
    data = spun(5)
    data.t, data.gyro, data.accel = data.t[rows], data.gyro[rows], data.accel[rows]
    done = command('calibrate', written(tmp_path, data), '-o', tmp_path / 'out.yaml', f'--turns={turns}')
    assert done.code == 2 and message in done.err
    assert not (tmp_path / 'out.yaml').exists()


@pytest.mark.parametrize('turns', ['0', '2.5', 'five'])
def test_only_whole_turns_are_taken(capsys, turns):
    with pytest.raises(SystemExit, match='2'):
        main(['calibrate', 'bag', '-o', '-', '--turns', turns])
    assert 'a whole number of turns' in capsys.readouterr().err


@pytest.mark.parametrize(('name', 'columns'), [('heading', 'heading'), ('velocity', 'vx,vy,vz')])
def test_a_heading_or_a_velocity_gives_the_scale(tmp_path, name, columns):
    data = driven(WINDING, lever=(0, 0, 0), **SENSOR)
    path = written(tmp_path, data, {columns: getattr(data, name)})
    options = [
        '--columns',
        ','.join(f'{each}={each}' for each in columns.split(',')),
        '--set=platform=ground',
    ]
    assert abs(scale_left(report('calibrate', path, '-o', tmp_path / 'out.yaml', *options), data)) < 0.001


def test_a_heading_on_a_straight_leaves_the_scale_alone_and_says_so(tmp_path):
    data = driven([(6, 0, 0), (40, 1, 0), (6, 0, 0)], **SENSOR)
    path = written(tmp_path, data, {'heading': data.heading})
    found = report('calibrate', path, '-o', tmp_path / 'out.yaml', '--columns', 'heading=heading')
    assert 'gyro_matrix' not in found['parameters']
    assert 'turn_scale_undetermined' in found['findings']
