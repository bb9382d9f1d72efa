"""From a recording's batches to both sensors' noise, or to a refusal."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from imu_attitude._types import Booleans
from imu_attitude.analysis.noise import advice, plausibility, stretches
from imu_attitude.analysis.noise.blocks import Blocks, read_blocks
from imu_attitude.analysis.noise.curves import Curves, find_curves
from imu_attitude.analysis.noise.errors import NoiseError
from imu_attitude.analysis.noise.figures import axis_figures, rms_figures
from imu_attitude.analysis.noise.rest import RestWatch
from imu_attitude.analysis.noise.sensor import ACCELEROMETER, AXES, GYROSCOPE, RMS, Sensor, SensorNoise
from imu_attitude.analysis.noise.timing import Timing, find_timing
from imu_attitude.analysis.stillness import runs
from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.batch import Batch
from imu_attitude.settings import Settings

FEWEST_BLOCKS = 6
MOST_MOVING = 0.25  # Share of the recording. With more, the quiet between the bumps is no rest to trust.
LARGEST_TRIM = 0.1  # Share. A calibration changes a scale by less, and a change of unit by more.
LONG_ENOUGH = 'A few minutes at rest give the noise density, and a few hours the random walk'


@dataclasses.dataclass(frozen=True)
class ImuNoise:
    sensors: list[SensorNoise]  # The gyro, then the accelerometer.
    findings: list[Finding]


@dataclasses.dataclass(frozen=True)
class _Stream:
    sensor: Sensor
    blocks: Blocks
    timing: Timing
    frozen: Booleans
    bumps: Booleans  # Those that it felt itself.


def measure_noise(
    batches: Iterable[Batch], settings: Settings, skip: float = 0.0, is_gyro_unit_stated: bool = False
) -> ImuNoise:
    """Raises NoiseError if the sensor was moving, or its unit or rate is in doubt."""
    rest = RestWatch(settings)
    both = zip((GYROSCOPE, ACCELEROMETER), read_blocks(rest.watch(batches), settings, skip), strict=True)
    streams = [_stream(sensor, blocks, rest.at_rest(blocks)) for sensor, blocks in both]
    gyro, accel = streams
    bumps = [
        own.bumps | stretches.at_same_time(other.bumps, other.blocks, own.blocks)
        for own, other in ((gyro, accel), (accel, gyro))
    ]
    still = list(map(_still_stretches, streams, bumps))
    accel_unit, findings = plausibility.accel_unit(accel.blocks.means[still[1].labels >= 0], settings)
    units = (np.radians(1.0) if settings.gyro_unit == 'deg/s' else 1.0, accel_unit)
    curves = [
        find_curves(stream.blocks, stream.timing, found, unit)
        for stream, found, unit in zip(streams, still, units, strict=True)
    ]
    plausibility.require_no_sway(*curves)
    for members in still[1].members():
        plausibility.require_no_tilting(accel.blocks.means[members] * accel_unit)
    force = accel.blocks.means[max(still[1].members(), key=len)].mean(axis=0) * accel_unit
    for members in still[0].members():
        plausibility.require_no_turn(gyro.blocks.means[members].mean(axis=0) * units[0], force, settings)
    findings += plausibility.gyro_unit_findings(curves[0], curves[1], settings, is_gyro_unit_stated)

    sensors = list(map(_sensor_noise, streams, curves, units))
    if all(figures.stddev.cause == 'noise_free' for each in sensors for figures in each.columns.values()):
        raise NoiseError(
            'The readings never change, so there is no noise to measure. Switch on the noise of a '
            "simulator; of a real sensor, check the link and record the driver's raw topic"
        )
    findings += advice.bump_findings(bumps[0], gyro.timing, skip)
    for stream, found, noise in zip(streams, still, sensors, strict=True):
        name = stream.sensor.name
        findings += advice.stream_findings(name, stream.blocks, stream.timing, stream.frozen, found, skip)
        findings += advice.figure_findings(noise)
    return ImuNoise(sensors, findings)


def _stream(sensor: Sensor, blocks: Blocks, at_rest: Booleans) -> _Stream:
    if len(blocks.means) < FEWEST_BLOCKS:
        if blocks.rejected > FEWEST_BLOCKS * blocks.size:
            raise NoiseError(f'The {sensor.name} gives no readings. Enable it in the driver, and record both')
        raise NoiseError(f'The recording, less any --skip, is too short for any figure. {LONG_ENOUGH}')
    timing, frozen = find_timing(blocks, sensor.name), stretches.find_frozen(blocks)
    bumps = stretches.find_bumps(blocks, frozen | timing.is_cut, at_rest)
    return _Stream(sensor, blocks, timing, frozen, bumps)


def _still_stretches(stream: _Stream, bumps: Booleans) -> stretches.Stretches:
    found = stretches.find_stretches(stream.blocks, stream.timing, bumps | stream.frozen)
    moving = (bumps.sum() + 2 * len(found.steps)) / len(bumps)
    if moving > MOST_MOVING:
        raise NoiseError(
            f'The sensor was moving, or its readings jump, in {min(moving, 1):.0%} of the recording. '
            f'{plausibility.RECORD_AGAIN}; --skip S leaves out a restless start'
        )
    if all(run.stop - run.start < FEWEST_BLOCKS - 1 for run in runs(found.labels >= 0)):
        raise NoiseError(
            f'Between its gaps and frozen spells the {stream.sensor.name} has too little data. {LONG_ENOUGH}'
        )
    return found


def _sensor_noise(stream: _Stream, curves: Curves, unit: float) -> SensorNoise:
    axes = [axis_figures(curves, axis, count * unit) for axis, count in enumerate(stream.blocks.resolution)]
    columns = {**dict(zip(AXES, axes, strict=True)), RMS: rms_figures(curves, axes)}
    is_rescaled = abs(unit * stream.blocks.gain - 1) > LARGEST_TRIM
    return SensorNoise(stream.sensor, 1 / stream.timing.period, is_rescaled, curves, columns)
