"""Findings about the accelerometer and the gyro."""

from collections.abc import Iterator

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.health.consistency import AxesVerdict, GyroVerdict
from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.accelerometer import Accelerometer

# Shares of g. Gravity varies by 0.5% over the Earth; a cheap, healthy accelerometer adds up to about 2.5%.
GRAVITY_NOTABLE = 0.03
GRAVITY_WRONG = 0.2
STEADY_ENOUGH = 1.0  # s


def accelerometer_findings(accelerometer: Accelerometer) -> Iterator[Finding]:
    in_g = accelerometer.scale != 1.0
    if accelerometer.looks_like_g and accelerometer.automatic:
        message = (
            'Acceleration is in g, not m/s^2, and is being converted. '
            'Fix the driver, or set accel_unit to g to confirm it.'
        )
        yield Finding('accel_unit', 'warning', message, fix={'accel_unit': 'g'})
    elif accelerometer.looks_like_g and not in_g:
        message = (
            'Acceleration is about 1 in size, so it is in g, but accel_unit says m/s^2. Set it to g or auto.'
        )
        yield Finding('accel_unit', 'error', message, fix={'accel_unit': 'g'})
    elif accelerometer.looks_like_si and in_g:
        message = (
            'Acceleration is about 10 in size, so it is in m/s^2, but accel_unit says g. Set it to auto.'
        )
        yield Finding('accel_unit', 'error', message, fix={'accel_unit': 'm/s^2'})
    elif accelerometer.weightless:
        yield Finding(
            'no_gravity',
            'error',
            f'Acceleration averages {accelerometer.mean_size * accelerometer.scale:.2g} m/s^2, not 9.81: '
            'gravity is missing, so tilt cannot be found and is not valid. If the driver removes gravity, '
            'switch that off or use its raw topic; remove_gravity_vector does it here instead.',
        )
    elif accelerometer.steady_seconds >= STEADY_ENOUGH:
        yield from _gravity_size(accelerometer.steady_size * accelerometer.scale)


def _gravity_size(gravity: float) -> Iterator[Finding]:
    error = gravity / STANDARD_GRAVITY - 1
    if abs(error) > GRAVITY_WRONG:
        remedy = "The driver's unit or range setting is wrong: make it publish m/s^2."
        yield Finding('gravity_size', 'warning', f'Gravity reads {gravity:.4g} m/s^2, not 9.81. {remedy}')
    elif abs(error) > GRAVITY_NOTABLE:
        yield Finding(
            'gravity_size',
            'note',
            f'Gravity reads {gravity:.4g} m/s^2, {error:+.1%} from 9.81. The accelerometer has a scale error '
            'or a bias, which can tilt the result by a degree or two: calibrate it in the driver.',
        )


def gyro_findings(verdict: GyroVerdict | None, axes: AxesVerdict | None, unit: str) -> Iterator[Finding]:
    in_degrees = unit == 'deg/s'
    driver = 'Make the driver publish rad/s, and leave gyro_unit at rad/s.'
    if verdict in ('too large', 'implausible'):
        evidence = (
            'The gyro reads about 57 times the turning that the accelerometer shows'
            if verdict == 'too large'
            else 'The gyro keeps reporting fast turning that the accelerometer does not bear out'
        )
        remedy = driver if in_degrees else 'It looks like deg/s: set gyro_unit to deg/s, or fix the driver.'
        yield Finding(
            'gyro_unit', 'warning', f'{evidence}. {remedy}', fix={} if in_degrees else {'gyro_unit': 'deg/s'}
        )
    elif verdict == 'too small':
        remedy = 'It is in rad/s already: set gyro_unit to rad/s.' if in_degrees else driver
        message = f'The gyro reads about 1/57 of the turning that the accelerometer shows. {remedy}'
        yield Finding('gyro_unit', 'warning', message, fix={'gyro_unit': 'rad/s'} if in_degrees else {})
    elif verdict == 'reversed' or (axes and not axes.agrees):
        yield Finding(
            'gyro_axes',
            'warning',
            'The gyro turns otherwise than the accelerometer shows: their axes are swapped or negated. Make '
            'the driver publish both in one right-handed frame.',
        )


def sample_findings(gyro_rejected: int, accel_rejected: int, clipped: int) -> Iterator[Finding]:
    if gyro_rejected or accel_rejected:
        yield Finding(
            'rejected_samples',
            'warning',
            f'Values were rejected ({gyro_rejected} of the gyro and {accel_rejected} of the accelerometer so '
            'far) as NaN, infinite, impossibly large or marked as not reported. '
            'Check the driver and its link to the IMU.',
            gyro_rejected + accel_rejected,
        )
    if clipped:
        yield Finding(
            'clipping',
            'warning',
            f"Samples clip at the end of the sensor's range ({clipped} so far), so some motion is lost. "
            'Choose a wider range in the driver, or damp the mounting.',
            clipped,
        )
