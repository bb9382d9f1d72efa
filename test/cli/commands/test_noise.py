import pytest
import yaml

from analysis.noise_sources import CHEAP, WHITE, resting
from recordings.made import half_messages, imu_messages, write_bag, write_csv
from support.commands import command, report

QUICK = (1e-4, 0.0, 1e-4), (3e-3, 0.0, 3e-3)  # A random walk that shows within minutes.


def as_table(folder, data):
    return write_csv(folder / 'still.csv', data, 't,gx,gy,gz,ax,ay,az')


@pytest.fixture(scope='module')
def long_enough(tmp_path_factory):
    return as_table(tmp_path_factory.mktemp('noise'), resting(QUICK, 600, 25))


def test_the_file_has_what_kalibr_reads(long_enough, tmp_path):
    done = command('noise', long_enough, '-o', tmp_path / 'imu.yaml', '--plot', tmp_path / 'allan.png')
    assert (done.code, done.err) == (0, '')
    text = (tmp_path / 'imu.yaml').read_text()
    assert yaml.safe_load(text) == {
        'gyroscope_noise_density': pytest.approx(1e-4, rel=0.05),
        'gyroscope_random_walk': pytest.approx(1e-4, rel=0.3),
        'accelerometer_noise_density': pytest.approx(3e-3, rel=0.05),
        'accelerometer_random_walk': pytest.approx(3e-3, rel=0.3),
        'rostopic': '/imu0',
        'update_rate': 25.0,
    }
    assert (tmp_path / 'allan.png').read_bytes().startswith(b'\x89PNG')
    assert command('noise', long_enough, '-o', '-').out == text
    assert '--force' in command('noise', long_enough, '-o', tmp_path / 'imu.yaml').err


def test_the_printed_parameters_load_and_are_a_sample_s_scatter(long_enough, tmp_path):
    table, parameters = command('noise', long_enough).out.split('noisiest axis:')
    assert all(unit in table for unit in ('rad/s/sqrt(Hz)', 'rad/s^2/sqrt(Hz)', 'm/s^3/sqrt(Hz)'))
    (tmp_path / 'node.yaml').write_text(parameters)
    found = report('noise', long_enough, '--params', tmp_path / 'node.yaml')
    assert found['findings'] == {}
    assert found['parameters'] == yaml.safe_load(parameters)['/**']['ros__parameters']
    expected = {'angular_velocity_stddev': 5e-4, 'linear_acceleration_stddev': 0.015}
    assert found['parameters'] == pytest.approx(expected, rel=0.03)


def test_a_short_recording_is_reported_and_gives_no_file(tmp_path):
    path = as_table(tmp_path, resting(CHEAP, 60, 100))
    done = command('noise', path, '-o', tmp_path / 'imu.yaml')
    assert done.code == 2
    assert 'noise density' in done.out
    assert 'gyroscope_random_walk and accelerometer_random_walk' in done.err
    assert list(tmp_path.iterdir()) == [path]
    found = report('noise', path)
    walk = found['gyroscope']['random_walk']['x']
    assert (walk['value'], walk['cause']) == (None, 'too_short')
    assert walk['needed_seconds'] > 60
    assert found['gyroscope']['allan_deviation']['z'][0] == pytest.approx(1e-3, rel=0.05)


def test_a_bag_in_g_names_its_topic_and_warns_of_kalibr_s_units(tmp_path):
    data = resting(QUICK, 120, 50)
    data.accel /= 9.80665
    done = command('noise', write_bag(tmp_path / 'bag', 'mcap', imu_messages(data, '/cam/imu')), '-o', '-')
    written = yaml.safe_load(done.out)
    assert written['rostopic'] == '/cam/imu'
    assert written['accelerometer_noise_density'] == pytest.approx(3e-3, rel=0.05)
    assert "Kalibr takes a bag's values as they are" in done.err


def test_two_topics_are_each_measured_at_their_own_rate(tmp_path):
    gyro, accel = resting(WHITE, 30, 100), resting(WHITE, 30, 63)
    messages = [*half_messages(gyro, 'gyro', '/gyro/sample'), *half_messages(accel, 'accel', '/accel/sample')]
    found = report('noise', write_bag(tmp_path / 'bag', 'mcap', messages))
    assert [found[name]['rate'] for name in ('gyroscope', 'accelerometer')] == pytest.approx([100, 63])
    assert found['accelerometer']['noise_density']['rms']['value'] == pytest.approx(3e-3, rel=0.05)


def test_a_sensor_without_noise_is_left_blank(tmp_path):
    path = as_table(tmp_path, resting(((0.0, 0.0, 0.0), WHITE[1]), 60, 100))
    found = report('noise', path, '--plot', tmp_path / 'allan.svg')
    assert found['gyroscope']['noise_density']['rms']['cause'] == 'noise_free'
    assert list(found['parameters']) == ['linear_acceleration_stddev']


@pytest.mark.parametrize(
    ('sensor', 'seconds', 'arguments', 'words'),
    [
        (((0.0, 0.0, 0.0),) * 2, 20, [], 'no noise to measure'),
        (WHITE, 1, [], 'too short'),
        (WHITE, 20, ['--skip', 30], 'too short'),
        (WHITE, 20, ['--skip', 'nan'], '--skip must be'),
        (WHITE, 20, ['-o', '-', '--json'], 'both print'),
    ],
)
def test_refusals_name_their_cause(tmp_path, sensor, seconds, arguments, words):
    done = command('noise', as_table(tmp_path, resting(sensor, seconds, 100)), *arguments)
    assert (done.code, done.out) == (2, '')
    assert words in done.err


@pytest.mark.parametrize(
    'name', ['ros2_microstrain_walk', 'ros1_mavros_drone', 'ros1_boat_lake', 'csv/euroc.csv']
)
def test_real_motion_is_refused(shared, name):
    done = command('noise', shared / 'recordings' / name)
    assert (done.code, done.out) == (2, '')
    assert 'moving' in done.err
