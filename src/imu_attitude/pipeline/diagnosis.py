"""Gathers the state of a pipeline's parts into one report."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from imu_attitude.pipeline.checks import consistency, inertial, magnetic, stamps
from imu_attitude.pipeline.health import Finding, Health, MagnetometerState
from imu_attitude.pipeline.turn_log import TurnLog

if TYPE_CHECKING:
    from imu_attitude.pipeline.pipeline import Pipeline

SILENCE = 2.0  # s without a reading from a sensor that has been heard.


class Diagnosis:
    """Keeps each verdict on units and axes until new motion gives another."""

    def __init__(self) -> None:
        self._gravity_rows = 0
        self._field_log: TurnLog | None = None
        self._field_rows = 0
        self._gyro: consistency.GyroVerdict | None = None
        self._gyro_axes: consistency.AxesVerdict | None = None
        self._field_axes: Finding | None = None
        self._field_spread = 0.0

    def health(self, pipeline: 'Pipeline') -> Health:
        period = pipeline.clock.constant_dt or pipeline.clock.cadence.period
        return Health(
            samples=pipeline.samples,
            rate=1 / period if period else 0.0,
            stamp_faults=stamps.count_faults(pipeline.clock),
            rejected=pipeline.rejected_count,
            gyro_bias=tuple(pipeline.estimator.gyro_bias),
            stddev=tuple(math.sqrt(max(variance, 0.0)) for variance in pipeline.output.covariance[::4]),
            at_rest=pipeline.estimator.at_rest,
            tilt_valid=pipeline.estimator.levelled and not pipeline.accelerometer.weightless,
            magnetometer=_magnetometer_state(pipeline),
            findings=tuple(self._findings(pipeline)),
        )

    def _findings(self, pipeline: 'Pipeline') -> Iterator[Finding]:
        yield from stamps.findings(pipeline.clock)
        yield from inertial.accelerometer_findings(pipeline.accelerometer)
        if not pipeline.settings.stateless:
            self._judge_gyro(pipeline.gravity_log)
            yield from inertial.gyro_findings(self._gyro, self._gyro_axes, pipeline.settings.gyro_unit)
        yield from inertial.sample_findings(
            0 if pipeline.settings.stateless else pipeline.gyro_rejected_count,
            pipeline.accelerometer.rejected_count,
            pipeline.clipped_count,
        )
        yield from _offset_findings('speed_stamps', 'Odometry', pipeline.speeds.offset)
        if pipeline.settings.use_mag:
            yield from self._field_findings(pipeline)

    def _field_findings(self, pipeline: 'Pipeline') -> Iterator[Finding]:
        self._judge_field(pipeline)
        yield from magnetic.reading_findings(pipeline.magnetometer)
        yield from magnetic.spread_findings(self._field_spread)
        if self._field_axes:
            yield self._field_axes
        yield from _offset_findings('mag_stamps', 'Magnetometer', pipeline.fields.offset)
        if _magnetometer_state(pipeline) == 'silent':
            message = 'The magnetometer has stopped, so heading follows the gyro alone. Check its driver.'
            yield Finding('mag_silent', 'warning', message)

    def _judge_gyro(self, log: TurnLog) -> None:
        if log.count == self._gravity_rows:
            return
        self._gravity_rows = log.count
        verdict = consistency.judge_gyro(log.rows())
        if verdict and not (verdict == 'implausible' and self._gyro):  # A suspicion yields to a measurement.
            self._gyro = verdict
        self._gyro_axes = consistency.judge_gravity_axes(log.rows()) or self._gyro_axes

    def _judge_field(self, pipeline: 'Pipeline') -> None:
        log = pipeline.field_log
        if log is not self._field_log:  # The calibration has changed.
            self._field_log, self._field_rows, self._field_axes, self._field_spread = log, 0, None, 0.0
        if log.count == self._field_rows:
            return
        self._field_rows = log.count
        self._field_spread = consistency.size_spread(log.rows())
        gyro_is_sound = self._gyro in (None, 'agrees') and (not self._gyro_axes or self._gyro_axes.agrees)
        verdict = (
            consistency.judge_axes(log.rows()) if gyro_is_sound else consistency.AxesVerdict(agrees=True)
        )
        if verdict and verdict.agrees:
            self._field_axes = None
        elif verdict:
            field = np.array(pipeline.magnetometer.value)
            self._field_axes = magnetic.axes_finding(verdict.mapping, field, pipeline.up(), pipeline.settings)


def _magnetometer_state(pipeline: 'Pipeline') -> MagnetometerState:
    if not pipeline.settings.use_mag:
        return 'off'
    if not pipeline.magnetometer.count:
        return 'absent'
    if pipeline.seconds - pipeline.field_seconds > SILENCE:
        return 'silent'
    return 'disturbed' if pipeline.estimator.field_disturbed else 'in use'


def _offset_findings(code: str, source: str, offset: float) -> Iterator[Finding]:
    if offset:
        yield Finding(
            code,
            'warning',
            f"{source} stamps are {abs(offset):.3g} s {'ahead of' if offset > 0 else 'behind'} the IMU's. "
            'Its readings are used as they arrive in spite of that offset. Stamp both from one clock.',
        )
