"""What `check` adds to the pipeline's own findings, from having seen the whole recording."""

from collections.abc import Iterator

import numpy as np

from imu_attitude._text import listed
from imu_attitude.analysis.iron import SweepError, calibrate_iron
from imu_attitude.analysis.summary import Summary
from imu_attitude.health.finding import LEVELS, Finding, curable
from imu_attitude.settings import LARGEST_GYRO_BIAS

SHORTEST = 1.5  # s, in which rest can be recognised.
LOW_RATE = 15.0  # Hz
NOTABLE_BIAS = 0.01  # rad/s on one axis: 34 degrees a minute until it is learnt.
NOISY_GYRO = 0.02  # rad/s and m/s² in one sample: several times those of a cheap IMU at 1 kHz.
NOISY_ACCEL = 0.3
SURELY_STILL = 3.0  # s. A shorter noisy spell may be a straight stretch of driving.
ALL_STILL = 0.9  # Share of a recording. With no more motion than the remainder, it is a bench test.
STAYS_PUT = 0.9  # The length of the mean zenith, for a vehicle that keeps one side up.
UPRIGHT = np.radians(45)
NOTABLE_IRON = np.radians(10)  # The heading error that the missing correction causes, at its worst.
EARTH_FIELD = (15e-6, 90e-6)  # Tesla: 22 to 67 microtesla, and a margin for buildings.


def all_findings(summary: Summary) -> list[Finding]:
    findings = dict(summary.findings)
    for judge in (_length, _rate, _bias, _noise, _direction, _field):
        findings.update({finding.code: finding for finding in judge(summary)})
    if 'mag_calibration' in findings:  # That makes the field seem uneven.
        findings.pop('mag_uneven', None)
    return sorted(findings.values(), key=lambda finding: LEVELS.index(finding.level))


def _length(summary: Summary) -> Iterator[Finding]:
    if summary.seconds < SHORTEST:
        message = (
            f'{summary.seconds:.2g} s of data is too little for most checks. Record ten seconds or more.'
        )
        yield Finding('too_short', 'note', message)


def _rate(summary: Summary) -> Iterator[Finding]:
    if 0 < summary.health.rate < LOW_RATE:
        yield Finding(
            'low_rate',
            'note',
            f'The rate is {summary.health.rate:.3g} Hz, so motion between samples is missed. '
            'Raise it to 50 Hz or more in the driver, unless the vehicle turns only slowly.',
        )


def _bias(summary: Summary) -> Iterator[Finding]:
    rest = summary.rest
    if not rest:
        return
    left = np.abs(rest.gyro_bias - np.array(summary.settings.gyro_bias)).max()
    if left > NOTABLE_BIAS and np.abs(rest.gyro_bias).max() <= LARGEST_GYRO_BIAS:
        learnt = np.abs(rest.gyro_bias - summary.health.gyro_bias).max() < max(NOTABLE_BIAS, left / 4)
        learnt = learnt and summary.settings.filter == 'adaptive'
        yield curable(
            'gyro_bias',
            'note' if learnt else 'warning',
            f'The gyro has a bias of up to {left:.3f} rad/s ({np.degrees(left):.1f} deg/s) at rest. '
            + ('The filter learns it.' if learnt else 'The filter did not learn it.'),
            'To have it right from the start, set gyro_bias'
            + (', unless the sensor was turning steadily.' if rest.may_be_turn else '.'),
            {'gyro_bias': (rest.gyro_bias.round(5) + 0.0).tolist()},
        )


def _noise(summary: Summary) -> Iterator[Finding]:
    rest = summary.rest
    if not rest or rest.seconds < SURELY_STILL or 'vibration' in summary.findings:
        return
    if rest.gyro_noise <= NOISY_GYRO and rest.accel_noise <= NOISY_ACCEL:
        return
    figures = f'{rest.gyro_noise:.3f} rad/s and {rest.accel_noise:.2f} m/s^2'
    remedy = "damp the mounting, or switch on the sensor's low-pass filter."
    # To an IMU, a vehicle that cruises straight is at rest. The road's roughness is then no fault.
    if np.linalg.norm(summary.vehicle_up) >= STAYS_PUT and rest.seconds < ALL_STILL * summary.seconds:
        yield Finding(
            'noise',
            'note',
            f'The noise is {figures} even where the motion is steadiest. That is normal if the vehicle was '
            f'driving straight then. If it stood still, that is usually vibration: {remedy}',
        )
    else:
        message = f'The noise at rest is high: {figures}. That is usually vibration: {remedy}'
        yield Finding('noise', 'warning', message)


def _direction(summary: Summary) -> Iterator[Finding]:
    up = summary.vehicle_up
    level = -1.0 if summary.settings.world_frame == 'ned' else 1.0
    if not summary.health.tilt_valid or np.linalg.norm(up) < STAYS_PUT:
        return
    if np.arctan2(np.hypot(up[0], up[1]), level * up[2]) < UPRIGHT:
        return
    axis = int(np.argmax(np.abs(up)))
    pointing = f'Its {"xyz"[axis]} axis points {"up" if up[axis] > 0 else "down"}'
    if axis == 2:
        pointing += ', so it reads as upside down' if level > 0 else ', where a level one has z down'
    other_world = 'enu' if level < 0 else 'ned'
    yield Finding(
        'gravity_direction',
        'note',
        f'The sensor does not lie level in the {summary.settings.world_frame} world. {pointing}. '
        'If it is mounted so, publish that as a static transform from the base link, or set mounting_rpy.'
        + (
            f' If the robot uses {other_world.upper()}, set world_frame to {other_world}.'
            if axis == 2
            else ''
        ),
    )


def _field(summary: Summary) -> Iterator[Finding]:
    if not len(summary.fields):
        return
    settings = summary.settings
    offset = np.array([settings.mag_bias_x, settings.mag_bias_y, settings.mag_bias_z])
    as_set = (summary.fields - offset) @ np.reshape(settings.mag_soft_iron, (3, 3)).T
    try:
        calibration = calibrate_iron(summary)
    except SweepError:
        size = float(np.median(np.linalg.norm(as_set, axis=1))) * summary.tesla_per_unit
        named = {'mag_calibration', 'mag_bias_unit'} & set(summary.findings)
        if summary.tesla_per_unit in (1.0, 1e-6) and not named and not EARTH_FIELD[0] < size < EARTH_FIELD[1]:
            yield Finding(
                'mag_calibration',
                'warning',
                f"The magnetic field is {size * 1e6:.0f} microtesla, and the Earth's is 22 to 67. The "
                'magnetometer is uncalibrated or near iron: record a sweep and run `imu-attitude calibrate`.',
            )
        return
    shift = np.percentile(np.linalg.norm(calibration.apply(summary.fields) - as_set, axis=1), 90)
    horizontal = calibration.radius * (1.0 if calibration.kind == 'horizontal' else 0.5)  # At a dip of 60°.
    # A fit that is itself poor, as in a building's uneven field, proves only a much larger error.
    if shift > NOTABLE_IRON * horizontal and shift > 4 * calibration.misfit * calibration.radius:
        fix = calibration.parameters()
        yield curable(
            'mag_calibration',
            'warning',
            f'The magnetometer is uncalibrated: hard and soft iron shift the field by up to '
            f'{shift / calibration.radius:.0%} of its size, so heading is wrong.',
            f'Set {listed(list(fix))}, which `imu-attitude calibrate` writes.',
            fix,
        )
