import numpy as np
import pytest

from analysis.rigs import SIX_FACES, driven, held
from support.commands import as_csv, circle, command, report, simulated, sweep


@pytest.mark.parametrize('motion', ['rest', 'tumble', 'coning', 'drive'])
def test_it_is_quiet_about_healthy_data(tmp_path, motion):
    done = command('check', as_csv(tmp_path, simulated(motion, 30)))
    assert (done.code, done.err, done.out.splitlines()[1:]) == (0, '', ['No problems found.'])


FIXABLE = {
    'accel_unit': lambda data: {'accel': data.accel / 9.80665},
    'gyro_unit': lambda data: {'gyro': np.degrees(data.gyro)},
    'gyro_bias': lambda data: {'gyro': data.gyro + np.array([0, 0.03, 0])},
    'mag_calibration': lambda data: {'field': data.field + np.array([12e-6, 0, -5e-6])},
    'mag_axes': lambda data: {'field': data.field[:, [1, 0, 2]] * [1, 1, -1]},
}


@pytest.mark.parametrize(
    'codes', [*([code] for code in FIXABLE), ['accel_unit', 'gyro_unit', 'mag_calibration']]
)
def test_the_printed_parameters_fix_what_it_names(tmp_path, codes):
    data = sweep()
    path = as_csv(
        tmp_path, data, **{name: values for code in codes for name, values in FIXABLE[code](data).items()}
    )
    assert set(report('check', path)['findings']) == set(codes)
    (tmp_path / 'fix.yaml').write_text(command('check', path).out.split('fix this:')[1])
    assert report('check', path, '--params', tmp_path / 'fix.yaml')['findings'] == {}


def with_a_gap(data):
    return {
        name: np.delete(getattr(data, name), slice(900, 930), 0)
        for name in ('stamps', 'gyro', 'accel', 'field')
    }


@pytest.mark.parametrize(
    ('code', 'spoil'),
    [
        ('gaps', with_a_gap),
        ('stamps_repeated', lambda data: {'stamps': data.stamps[np.arange(len(data.stamps)) // 4 * 4]}),
        ('low_rate', lambda data: {name: values[::10] for name, values in vars(data).items()}),
        ('too_short', lambda data: {name: values[:50] for name, values in vars(data).items()}),
        ('gravity_size', lambda data: {'accel': data.accel * 1.08}),
        ('no_gravity', lambda data: {'accel': data.accel - np.array([0, 0, 9.81])}),
        ('noise', lambda data: {'gyro': np.random.default_rng(8).normal(data.gyro, 0.05)}),
        ('mag_unit', lambda data: {'field': data.field * 1e4}),
    ],
)
def test_it_names_each_fault_and_no_other(tmp_path, code, spoil):
    data = circle(1)
    assert set(report('check', as_csv(tmp_path, data, **spoil(data)))['findings']) == {code}


@pytest.mark.parametrize(
    ('data', 'level'),
    [
        (driven([(20, 0, 0)]), 'warning'),
        (held(SIX_FACES), 'warning'),
        (driven([(10, 5, 0), (4, 5, 0.3), (10, 5, 0)]), 'note'),
    ],
    ids=['bench', 'poses', 'cruise'],
)
def test_noise_is_a_fault_only_where_it_cannot_be_the_road(tmp_path, data, level):
    accel = np.random.default_rng(8).normal(data.accel, 0.4)
    assert report('check', as_csv(tmp_path, data, accel=accel))['findings']['noise']['level'] == level


def test_it_names_clipping(tmp_path):
    data = simulated('tumble', 20)
    assert (
        'clipping'
        in report('check', as_csv(tmp_path, data, gyro=np.clip(8 * data.gyro, -4.36, 4.36)))['findings']
    )


def test_upside_down_is_named_until_it_is_declared(tmp_path):
    path = as_csv(tmp_path, circle(1, roll=np.pi))
    assert 'upside down' in report('check', path)['findings']['gravity_direction']['message']
    for setting in ('world_frame=ned', 'mounting_rpy=[3.1416,0,0]'):
        assert report('check', path, '--set', setting)['findings'] == {}


@pytest.mark.parametrize(
    ('name', 'codes'),
    [
        ('ros2_gazebo_turtlebot3', set()),
        ('ros1_mavros_drone', set()),
        ('ros1_ardrone_imu', {'gaps', 'mag_calibration'}),  # Its two crashes are no vibration.
        ('ros2_turtlebot3_real_mcap', {'gravity_size'}),
        ('ros1_rov_custom_imu_type', {'accel_unit', 'stamps_missing', 'tf_frames', 'gravity_direction'}),
        ('csv/euroc.csv', {'gyro_bias', 'gravity_direction'}),
        ('csv/rostopic_echo.csv', {'stamps_repeated'}),
    ],
)
def test_real_recordings(shared, name, codes):
    assert set(report('check', shared / 'recordings' / name)['findings']) == codes
