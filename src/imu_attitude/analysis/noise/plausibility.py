"""Refuses readings that are not those of an IMU at rest, in the units that the settings state."""

from collections.abc import Iterator

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.noise.curves import Curves
from imu_attitude.analysis.noise.errors import NoiseError
from imu_attitude.analysis.noise.figures import LEAST_NOISE
from imu_attitude.analysis.stillness import LARGE_BIAS, NOISE_FACTOR, STEADY, USUAL_BIAS
from imu_attitude.health.finding import Finding
from imu_attitude.health.inertial import GRAVITY_WRONG
from imu_attitude.settings import Settings

RECORD_AGAIN = 'Record it lying untouched on a firm base, with motors and fans off'
WHITE_TAU, SWAY_TAU = 0.2, 6.0  # s. Between these, a hand or a vehicle moves and a bias hardly does.
DENSITY_TAU = 0.5  # s, at which most sensors show white noise: past their filters, and before their floor.
# rad/s/√Hz. By their data sheets, MEMS gyros have 0.002 to 0.05 deg/s/√Hz: from over the first if it is
# read as rad/s, and a sixth of the second at most if it is converted.
SUSPECT_GYRO_DENSITY, LARGEST_GYRO_DENSITY = 0.0015, 0.005
LARGEST_ACCEL_DENSITY = 0.1  # m/s²/√Hz: over ten times the worst data sheet's.
# They have 0.02 to 0.2 rad/s of noise for each m/s² of their accelerometers'. A wrong unit makes that 57
# times as much, or as little.
LEAST_RATIO, LARGEST_RATIO = 0.004, 0.8
VERTICAL_FACTOR = 3.0  # A bias has this much more along gravity than across it once in twenty sensors.
LARGEST_TILTING = 0.3  # Share of g: 17 degrees, and three times a day's random walk of a poor accelerometer.


def accel_unit(means: Floats, settings: Settings) -> tuple[float, list[Finding]]:
    """The input's unit in m/s², which gravity must bear out."""
    size = float(np.median(np.linalg.norm(means, axis=1)))
    fitting = [
        (name, unit)
        for name, unit in (('m/s^2', 1.0), ('g', STANDARD_GRAVITY))
        if abs(size * unit / STANDARD_GRAVITY - 1) <= GRAVITY_WRONG
    ]
    if not fitting:
        raise NoiseError(
            f'Gravity reads {size:.4g}, which is neither 9.81 m/s^2 nor 1 g, so the scale of the noise is '
            'unknown. Record the raw acceleration at rest, or give --params with the settings that '
            '`imu-attitude check` prints'
        )
    ((name, unit),) = fitting
    if settings.accel_unit not in ('auto', name):
        raise NoiseError(
            f'Gravity reads {size:.4g}, so the acceleration is in {name}, but accel_unit says '
            f'{settings.accel_unit}. Set it to auto'
        )
    if name == 'g' and settings.accel_unit == 'auto':
        message = 'Acceleration is in g, and is converted to m/s^2. Set accel_unit to g to confirm it.'
        return unit, [Finding('accel_unit', 'warning', message, fix={'accel_unit': 'g'})]
    return unit, []


def require_no_sway(gyro: Curves, accel: Curves) -> None:
    """Motion that never stops leaves no quiet blocks to stand out from."""
    for curves, steady in ((gyro, STEADY[0]), (accel, STEADY[3])):
        is_white = curves.tau <= max(WHITE_TAU, curves.tau[0])
        density = np.sqrt(np.max(curves.allan[is_white] * curves.tau[is_white, None], axis=0))
        allowed = steady + NOISE_FACTOR * density / np.sqrt(curves.tau[:, None])
        if np.any((np.sqrt(curves.allan) > allowed)[curves.tau <= SWAY_TAU]):
            raise NoiseError(
                f'The sensor was moving: its readings sway far beyond their noise. {RECORD_AGAIN}'
            )
    if _densities(accel).max() > LARGEST_ACCEL_DENSITY:
        raise NoiseError(f'The sensor was moving: it shook more than any noise does. {RECORD_AGAIN}')


def require_no_tilting(forces: Floats) -> None:
    """For the (N, 3) mean accelerations of one stretch, in m/s²."""
    if np.linalg.norm(np.ptp(forces, axis=0)) > LARGEST_TILTING * STANDARD_GRAVITY:
        raise NoiseError(f'The sensor was moving: gravity turns slowly in its frame. {RECORD_AGAIN}')


def require_no_turn(rate: Floats, force: Floats, settings: Settings) -> None:
    """For the means of one stretch, in SI units."""
    excess = rate - settings.gyro_bias
    size, vertical = np.linalg.norm(excess), abs(excess @ force) / np.linalg.norm(force)
    across = np.sqrt(max(size**2 - vertical**2, 0.0))
    if size > LARGE_BIAS or vertical > max(USUAL_BIAS, VERTICAL_FACTOR * across):
        degrees = 'If the gyro reads deg/s, add --set gyro_unit=deg/s. ' * (settings.gyro_unit != 'deg/s')
        raise NoiseError(
            f'The sensor seems to have been moving: it reads a steady turn of {size:.2g} rad/s. {degrees}'
            f'If it lay still and that is bias, add --set gyro_bias=[{",".join(f"{x:.3f}" for x in rate)}]'
        )


def gyro_unit_findings(gyro: Curves, accel: Curves, settings: Settings, is_stated: bool) -> Iterator[Finding]:
    """At rest only the noise's size tells the unit, so one that the user states is only questioned."""
    density, beside = float(np.median(_densities(gyro))), float(np.median(_densities(accel)))
    ratio = density / beside if min(density, beside) > LEAST_NOISE else np.nan
    evidence = f"The gyro's noise is about {density:.1g} rad/s/sqrt(Hz)"
    if settings.gyro_unit == 'deg/s' and ratio < LEAST_RATIO:
        message = f'{evidence}, too little for a MEMS gyro. If it reads rad/s, set gyro_unit to rad/s.'
        yield Finding('gyro_unit', 'warning', message)
    elif density > SUSPECT_GYRO_DENSITY or ratio > LARGEST_RATIO:
        message = f'{evidence}, too much for this IMU at rest.'
        if settings.gyro_unit == 'rad/s':
            message += ' If it reads deg/s, add --set gyro_unit=deg/s.'
        is_sure = density > LARGEST_GYRO_DENSITY or (density > SUSPECT_GYRO_DENSITY and ratio > LARGEST_RATIO)
        if is_sure and not is_stated:
            raise NoiseError(f'{message} If it was not moving and reads rad/s, add --set gyro_unit=rad/s')
        yield Finding('gyro_unit', 'warning', message)


def _densities(curves: Curves) -> Floats:
    at = np.argmin(np.abs(np.log(curves.tau / DENSITY_TAU)))
    return np.asarray(np.sqrt(curves.allan[at] * curves.tau[at]))
