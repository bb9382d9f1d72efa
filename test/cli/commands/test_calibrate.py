import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from imu_attitude import estimate
from support.commands import as_csv, circle, command, posed, report, sweep
from support.oracle import angles_between

OFFSET = np.array([25e-6, -12e-6, 8e-6])
STRETCH = np.array([[1.15, 0.06, 0.0], [0.06, 0.9, 0.0], [0.0, 0.0, 1.0]])
BIAS = (0.02, -0.15, 0.004)


def calibrate(folder, data, *options, **changes):
    found = report('calibrate', as_csv(folder, data, **changes), '-o', folder / 'out.yaml', *options)
    assert yaml.safe_load((folder / 'out.yaml').read_text()) == {
        '/**': {'ros__parameters': found['parameters']}
    }
    return found


def heading_error(data, field, parameters):
    """The RMS error in degrees of the orientation that each sample gives alone."""
    found = estimate(
        data.stamps * 1e-9, data.gyro, data.accel, field, stateless=True, **parameters
    ).orientation
    return np.degrees(np.sqrt(np.mean(angles_between(found[::10], data.orientation[::10]) ** 2)))


@pytest.mark.parametrize('unit', [1, 1e6])
@pytest.mark.parametrize('wiring', [np.eye(3), np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])])
def test_a_full_sweep_gives_bias_and_iron(tmp_path, unit, wiring):
    data = sweep(bias=BIAS)
    field = unit * (data.field @ wiring @ STRETCH + OFFSET)
    field[1000:1003] *= 30
    found = calibrate(tmp_path, data, field=field)
    parameters = found['parameters']
    assert_allclose(parameters['gyro_bias'], BIAS, atol=4e-4)
    assert_allclose([parameters[f'mag_bias_{axis}'] / unit for axis in 'xyz'], OFFSET, atol=1e-7)
    assert found['magnetometer']['kind'] == 'full'
    assert found['magnetometer']['coverage'] > 0.7
    assert found['magnetometer']['misfit'] < 0.01
    assert heading_error(data, field * (np.abs(field) < 2e-4 * unit).all(axis=1)[:, None], parameters) < 1


@pytest.mark.parametrize('wobble', [0, 0.06])
@pytest.mark.parametrize('roll', [0, np.pi])
def test_a_flat_sweep_gives_the_horizontal_correction(tmp_path, wobble, roll):
    data = circle(1.1, wobble, roll)
    field = data.field @ STRETCH + OFFSET
    found = calibrate(tmp_path, data, field=field)
    parameters = found['parameters']
    assert found['magnetometer']['kind'] == 'horizontal'
    assert_allclose([parameters[f'mag_bias_{axis}'] for axis in 'xy'], OFFSET[:2], atol=3e-7)
    assert 'mag_bias_z' not in parameters
    assert heading_error(data, field, parameters) < (2 if wobble else 1)


def rocking(roll, pitch, yaw):
    u = np.linspace(0, 1, 2000)
    return posed(np.c_[roll * np.sin(9 * u), pitch * np.sin(14 * u), yaw * np.sin(20 * u)])


TIPPED = np.array([[1.1, 0.05, 0.08], [0.05, 0.9, -0.06], [0.08, -0.06, 1.05]])


@pytest.mark.parametrize(
    ('make', 'kind'), [(lambda: circle(1.1), 'horizontal'), (lambda: rocking(0.5, 0.5, 3.1), 'offset')]
)
def test_a_small_sweep_keeps_what_a_full_one_found(tmp_path, make, kind):
    data, soft_iron = make(), np.linalg.inv(TIPPED) * np.cbrt(np.linalg.det(TIPPED))
    given = '--set', f'mag_soft_iron={soft_iron.ravel().tolist()}', '--set', f'mag_bias_z={OFFSET[2]}'
    found = calibrate(tmp_path, data, *given, field=data.field @ TIPPED + OFFSET)
    parameters = found['parameters']
    assert found['magnetometer']['kind'] == kind
    assert_allclose(parameters['mag_soft_iron'], soft_iron.ravel(), atol=0.005)
    assert_allclose([parameters[f'mag_bias_{axis}'] for axis in 'xyz'], OFFSET, atol=3e-7)


def test_soft_iron_is_not_written_if_the_sweep_gives_only_the_offset(tmp_path):
    data = rocking(0.5, 0.5, 3.1)
    parameters = calibrate(tmp_path, data, field=data.field + OFFSET)['parameters']
    assert set(parameters) == {'gyro_bias', 'mag_bias_x', 'mag_bias_y', 'mag_bias_z'}


def disturbed():
    data = sweep()
    data.field[400:] += 20e-6 * np.sin(np.arange(3000)[:, None] / [90, 130, 170])
    return data


@pytest.mark.parametrize(
    ('make', 'cause'),
    [
        (lambda: circle(0.3), 'of a circle'),
        (lambda: rocking(0.4, 0.4, 0.4), 'does not determine'),
        (lambda: rocking(3.1, 0, 0), 'does not determine'),
        (disturbed, 'changed during the sweep'),
    ],
)
def test_a_sweep_that_cannot_determine_the_fit_is_refused(tmp_path, make, cause):
    data = make()
    arguments = 'calibrate', as_csv(tmp_path, data, field=data.field + OFFSET), '-o', tmp_path / 'out.yaml'
    done = command(*arguments)
    assert done.code == 2
    assert cause in done.err and 'turn the sensor' in done.err
    assert not (tmp_path / 'out.yaml').exists()
    assert list(report(*arguments, '--gyro-only')['parameters']) == ['gyro_bias']


def test_a_still_recording_gives_the_bias_alone_and_keeps_the_given_settings(tmp_path):
    data = posed(np.zeros((100, 3)), bias=(0.01, 0, -0.02))
    settings = '--set', 'gyro_unit=deg/s', '--set', 'fixed_frame="yes: #1"'
    found = calibrate(tmp_path, data, *settings, gyro=np.degrees(data.gyro))
    assert_allclose(found['parameters'].pop('gyro_bias'), (0.01, 0, -0.02), atol=4e-4)
    assert found['parameters'] == {'gyro_unit': 'deg/s', 'fixed_frame': 'yes: #1'}
    assert 'no_sweep' in found['findings']


def test_a_slow_steady_turn_is_not_taken_for_bias(tmp_path):
    data = circle(0.1)
    found = calibrate(tmp_path, data, '--gyro-only', field=data.field * np.nan)
    assert_allclose(found['parameters']['gyro_bias'], 0, atol=1e-3)


def test_a_dash_prints_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = command('calibrate', as_csv(tmp_path, circle(1.1)), '-o', '-')
    assert 'mag_soft_iron' in yaml.safe_load(done.out)['/**']['ros__parameters']
    assert not (tmp_path / '-').exists()


def test_an_existing_file_needs_force(tmp_path):
    (tmp_path / 'out.yaml').write_text('mine')
    arguments = 'calibrate', as_csv(tmp_path, circle(1.1)), '-o', tmp_path / 'out.yaml'
    assert command(*arguments).code == 2
    assert (tmp_path / 'out.yaml').read_text() == 'mine'
    assert command(*arguments, '--force').code == 0


def test_a_real_sweep_finds_a_field_like_the_earths(shared, tmp_path):
    found = report('calibrate', shared / 'recordings/ros2_microstrain_magsweep', '-o', tmp_path / 'out.yaml')
    assert found['magnetometer']['field_tesla'] == pytest.approx(50e-6, abs=10e-6)
    assert found['magnetometer']['misfit'] < 0.04
