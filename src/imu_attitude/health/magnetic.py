"""Findings about the magnetometer."""

import math
from collections.abc import Iterator

from imu_attitude._types import Floats
from imu_attitude.health.finding import Finding, curable, matrix_fix, spell
from imu_attitude.pipeline.magnetometer import Magnetometer
from imu_attitude.settings import Settings

UNIT_NAMES = {1e-4: 'gauss', 1e-6: 'microtesla', 1e-7: 'milligauss', 1e-9: 'nanotesla'}
# The Earth's field keeps its size as the sensor turns; steel indoors varies it by up to this share.
LARGEST_SPREAD = 0.35
NOTABLE_BENDING = math.radians(8.0)


def reading_findings(magnetometer: Magnetometer) -> Iterator[Finding]:
    if magnetometer.scale in UNIT_NAMES:
        yield Finding(
            'mag_unit',
            'note',
            f'The magnetic field looks like {UNIT_NAMES[magnetometer.scale]}, not tesla. Heading is not '
            'affected. Give mag_bias_x, _y and _z in that unit too, or make the driver publish tesla.',
        )
    if magnetometer.bias_too_large or magnetometer.bias_too_small:
        outcome = 'is ignored' if magnetometer.bias_too_large else 'has no effect'
        yield Finding(
            'mag_bias_unit',
            'warning',
            f'The offset in mag_bias_x, _y and _z has size {magnetometer.bias_size:.3g} and the field '
            f'{magnetometer.largest_size:.3g}, so the offset is in another unit and {outcome}. Give it in '
            'the unit of the field message: 15 microtesla is 1.5e-5 tesla.',
        )
    if magnetometer.rejected_count:
        yield Finding(
            'mag_rejected',
            'warning',
            f'Magnetic fields were rejected ({magnetometer.rejected_count} so far) as zero, not finite or '
            'impossibly large. Check that the driver enables all three axes, or set use_mag to false.',
            magnetometer.rejected_count,
        )


def spread_findings(spread: float) -> Iterator[Finding]:
    if spread > LARGEST_SPREAD:
        yield Finding(
            'mag_calibration',
            'warning',
            f'The size of the magnetic field varies by {spread:.0%} as the sensor moves, so heading is '
            'unsafe. The magnetometer is uncalibrated or near iron or motors: run `imu-attitude calibrate` '
            'on a recording of a sweep, or set use_mag to false.',
        )


def axes_finding(mapping: Floats | None, field: Floats, up: Floats, settings: Settings) -> Finding:
    """For a field that turns against the gyro. `field` and `up` are a pair, in the axes as given."""
    cause = "The magnetic field turns against the gyro: the magnetometer's axes are swapped or negated"
    if mapping is None:
        remedy = (
            "Fix the driver, or set mag_soft_iron to the matrix that maps them to the gyro's. "
            '`imu-attitude check` finds it in a recording with turns about all three axes.'
        )
        return Finding('mag_axes', 'warning', f'{cause}, so heading is wrong. {remedy}')
    if up @ mapping @ field > 0:  # Motion cannot tell a field from its opposite, but its dip can.
        mapping = -mapping
    fix = matrix_fix(settings, 'mag_soft_iron', mapping)
    remedy = f'Fix the driver, or set {spell(fix)} (negated in the southern magnetic hemisphere).'
    return curable('mag_axes', 'warning', f'{cause}, so heading is wrong.', remedy, fix)


def either_axes_findings() -> Iterator[Finding]:
    """For a field that turns against the gyro about one axis, on which gravity cannot judge the gyro."""
    yield Finding(
        'gyro_axes',
        'warning',
        "The gyro and the magnetic field turn opposite ways, so heading is wrong, and the gyro's sign may be "
        'at fault. Turn the robot left: if the rate about the axis that points up is negative, negate that '
        'row of gyro_matrix.',
    )
    yield Finding(
        'mag_axes',
        'warning',
        "Unless the gyro's sign is wrong, the magnetometer's axes are swapped or negated. Turn the sensor "
        'about all three axes to learn which, and the mag_soft_iron or gyro_matrix that mends it.',
    )


def bending_findings(bending: float) -> Iterator[Finding]:
    """`bending` is the rad by which the field's direction differs from place to place."""
    if bending > NOTABLE_BENDING:
        message = (
            f'The magnetic field differs from place to place, by about {math.degrees(bending):.0f} deg. '
            'Heading follows its mean over the way travelled, and is uncertain at first. Steel in a building '
            'does this, and so does a poor calibration. If you need no north, set use_mag to false.'
        )
        yield Finding('mag_uneven', 'note', message)
