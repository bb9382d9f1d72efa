"""Findings about the accelerometer, and about single samples of it and of the gyro."""

from collections.abc import Iterator

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.health.factors import usual_size
from imu_attitude.health.finding import Finding, Level, curable, matrix_fix, spell
from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings

# Shares of g. Gravity varies by 0.5% over the Earth; a cheap, healthy accelerometer adds up to about 2.5%.
GRAVITY_NOTABLE = 0.03
GRAVITY_WRONG = 0.2
STEADY_ENOUGH = 1.0  # s
ODD_VIBRATION = 0.5  # rad/s for each m/s². A frame that shakes seldom turns so much.
UNIT_TOLERANCE = 0.06  # A size this near to a power of two of g, or to g in another unit, is taken for that.


def missing_finding(pipeline: Pipeline) -> Finding | None:
    if pipeline.accelerometer.history.count or pipeline.accelerometer.usable:
        return None
    if pipeline.seconds < STEADY_ENOUGH or not (pipeline.is_split or pipeline.gyroscope.history.count):
        return None
    message = (
        'The input has a gyro and no acceleration, so tilt cannot be found and is not valid. If the '
        'accelerometer has a topic of its own, name it in accel_topic. Otherwise enable it in the driver.'
    )
    return Finding('no_accelerometer', 'error', message)


def accelerometer_findings(accelerometer: Accelerometer, settings: Settings) -> Iterator[Finding]:
    in_g = accelerometer.scale != 1.0
    if accelerometer.looks_like_g and accelerometer.automatic:
        cause = 'Acceleration is in g, not m/s^2, and is being converted.'
        remedy = 'Fix the driver, or set accel_unit to g to confirm it.'
        yield curable('accel_unit', 'warning', cause, remedy, {'accel_unit': 'g'})
    elif accelerometer.looks_like_g and not in_g:
        cause = 'Acceleration is about 1 in size, so it is in g, but accel_unit says m/s^2.'
        yield curable('accel_unit', 'error', cause, 'Set it to g or auto.', {'accel_unit': 'g'})
    elif accelerometer.looks_like_si and in_g:
        cause = 'Acceleration is about 10 in size, so it is in m/s^2, but accel_unit says g.'
        yield curable('accel_unit', 'error', cause, 'Set it to m/s^2 or auto.', {'accel_unit': 'm/s^2'})
    elif accelerometer.weightless:
        yield Finding(
            'no_gravity',
            'error',
            f'Acceleration averages {accelerometer.mean_size * accelerometer.scale:.2g} m/s^2, not 9.81: '
            'gravity is missing, so tilt cannot be found and is not valid. If the driver removes gravity, '
            'switch that off or use its raw topic; remove_gravity_vector does it here instead.',
        )
    elif accelerometer.steady_seconds >= STEADY_ENOUGH:
        yield from _gravity_size(accelerometer.steady_size * accelerometer.scale, settings)
    elif accelerometer.overweight:
        yield from _gravity_size(accelerometer.mean_size * accelerometer.scale, settings)


def _gravity_size(gravity: float, settings: Settings) -> Iterator[Finding]:
    size = gravity / STANDARD_GRAVITY
    calibrate = 'record it still in six or more poses, and run `imu-attitude calibrate`.'
    evidence = f'Gravity reads {gravity:.4g} m/s^2'
    if abs(size - 1) > GRAVITY_WRONG:
        # Ranges, then feet, centimetres and milli-g. An offset can imitate a half or a double only by chance.
        if usual := usual_size(size, UNIT_TOLERANCE, 3.281, 100.0):
            fix = matrix_fix(settings, 'accel_matrix', np.eye(3) / usual)
            remedy = (
                f"The driver's unit or range setting is wrong: make it publish m/s^2, or set {spell(fix)}."
            )
            yield curable('gravity_size', 'warning', f'{evidence}, not 9.81.', remedy, fix)
        else:
            remedy = f'The accelerometer has a large offset or a wrong scale: {calibrate}'
            yield Finding('gravity_size', 'warning', f'{evidence}, not 9.81. {remedy}')
    elif abs(size - 1) > GRAVITY_NOTABLE:
        cause = (
            'The accelerometer has a scale error or an offset, which can tilt the result by a degree or two'
        )
        yield Finding('gravity_size', 'note', f'{evidence}, {size - 1:+.1%} from 9.81. {cause}: {calibrate}')


def rejected_findings(gyro: int, accel: int) -> Iterator[Finding]:
    if gyro or accel:
        yield Finding(
            'rejected_samples',
            'warning',
            f'Values were rejected ({gyro} of the gyro and {accel} of the accelerometer so '
            'far) as NaN, infinite, impossibly large or marked as not reported. '
            'Check the driver and its link to the IMU.',
            gyro + accel,
        )


def sample_findings(pipeline: Pipeline) -> Iterator[Finding]:
    if spikes := pipeline.spikes.count:
        yield Finding(
            'spikes',
            'warning',
            f'Lone samples are impossibly far from their neighbours ({spikes} so far), and were left out. '
            'That is corrupt data: shorten or shield the cable, slow the bus, and read all bytes in one go.',
            spikes,
        )
    if clipped := pipeline.clipped_count:
        yield Finding(
            'clipping',
            'warning',
            f"Samples clip at the end of the sensor's range ({clipped} so far), so some motion is lost. "
            'Choose a wider range in the driver, or damp the mounting.',
            clipped,
        )
    if seconds := round(pipeline.noise.vibration_seconds):
        rate, force = pipeline.noise.vibration
        unit = ' If the sensor did not shake so hard, check that the gyro is not in deg/s.'
        yield Finding(
            'vibration',
            'warning',
            f'Vibration of {force:.2g} m/s^2 and {rate:.2g} rad/s from sample to sample spoils the estimate '
            f"({seconds} s so far). Damp the mounting, switch on the sensor's low-pass filter, or raise its "
            'rate. In a simulator, soften the contacts.' + unit * (rate > ODD_VIBRATION * force),
            seconds,
        )


def stuck_findings(pipeline: Pipeline) -> Iterator[Finding]:
    """An error while a sensor is stuck, and a counted warning after."""
    gyro, accel, field = pipeline.gyroscope.history, pipeline.accelerometer, pipeline.magnetometer.history
    sensors = [
        ('gyro', gyro.is_stuck, gyro.stuck_count),
        ('accelerometer', accel.is_stuck, accel.stuck_count),
        ('magnetometer', field.is_stuck and pipeline.settings.use_mag, field.stuck_count),
    ]
    remedy = 'The sensor has hung or its link has failed: check its power and cable, and restart the driver.'
    if now := [name for name, is_stuck, _ in sensors if is_stuck]:
        outcome = 'the orientation is not valid' if 'gyro' in now else 'the gyro goes on without it'
        message = f'The {" and the ".join(now)} had noise and now give{"s" * (len(now) == 1)} one value'
        level: Level = 'warning' if now == ['magnetometer'] else 'error'
        yield Finding('stuck', level, f'{message}, so {outcome}. {remedy}')
    elif count := max(count for _, _, count in sensors):
        names = ' and the '.join(name for name, _, count in sensors if count)
        message = f'The {names} froze for a while ({count} so far), and that stretch was left out. {remedy}'
        yield Finding('stuck', 'warning', message, count)
