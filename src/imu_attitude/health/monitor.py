"""Watches one pipeline, and gathers the state of its parts into one report."""

import dataclasses
import math
from collections.abc import Iterator, Mapping

import numpy as np

from imu_attitude.aids import MAG, STREAMS, Aid
from imu_attitude.health import consistency, inertial, magnetic, stamps
from imu_attitude.health.aids import AidState, aid_state, clock_findings
from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.pipeline.turn_log import TurnLog


@dataclasses.dataclass(frozen=True)
class Health:
    """A snapshot. Counts run from the pipeline's creation, through restarts."""

    samples: int
    rate: float  # Hz by the stamps; 0 until known.
    stamp_faults: int
    rejected: int
    gyro_bias: tuple[float, ...]  # rad/s
    stddev: tuple[float, ...]  # rad, about the world's axes.
    at_rest: bool
    tilt_valid: bool
    aids: Mapping[Aid, AidState]
    findings: tuple[Finding, ...]


class HealthMonitor:
    """Keeps each verdict on units and axes until new motion gives another."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._gravity_rows = 0
        self._field_log: TurnLog | None = None
        self._field_rows = 0
        self._gyro: consistency.GyroVerdict | None = None
        self._gyro_axes: consistency.AxesVerdict | None = None
        self._field_axes: Finding | None = None
        self._field_spread = 0.0

    def report(self) -> Health:
        pipeline = self._pipeline
        period = pipeline.clock.constant_dt or pipeline.clock.cadence.period
        return Health(
            samples=pipeline.samples,
            rate=1 / period if period else 0.0,
            stamp_faults=stamps.count_faults(pipeline.clock),
            rejected=pipeline.rejected_count,
            gyro_bias=tuple(pipeline.estimator.gyro_bias),
            stddev=tuple(math.sqrt(max(variance, 0.0)) for variance in pipeline.output.covariance[::4]),
            at_rest=pipeline.estimator.at_rest,
            tilt_valid=pipeline.output.tilt_valid,
            aids={aid: aid_state(aid, pipeline) for aid in STREAMS},
            findings=tuple(self._findings()),
        )

    def _findings(self) -> Iterator[Finding]:
        pipeline = self._pipeline
        yield from stamps.findings(pipeline.clock)
        yield from inertial.accelerometer_findings(pipeline.accelerometer)
        if not pipeline.settings.stateless:
            self._judge_gyro(pipeline.gravity_log)
            yield from inertial.gyro_findings(self._gyro, self._gyro_axes, pipeline.settings.gyro_unit)
        yield from inertial.sample_findings(
            0 if pipeline.settings.stateless else pipeline.gyroscope.rejected_count,
            pipeline.accelerometer.rejected_count,
            pipeline.clipped_count,
        )
        for aid in STREAMS:
            yield from clock_findings(aid, pipeline)
        if pipeline.settings.use_mag:
            yield from self._field_findings()

    def _field_findings(self) -> Iterator[Finding]:
        pipeline = self._pipeline
        self._judge_field()
        yield from magnetic.reading_findings(pipeline.magnetometer)
        yield from magnetic.spread_findings(self._field_spread)
        if self._field_axes:
            yield self._field_axes
        if aid_state(MAG, pipeline) == 'silent':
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

    def _judge_field(self) -> None:
        pipeline = self._pipeline
        log = pipeline.magnetometer.log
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
