"""Watches one pipeline, and gathers the state of its parts into one report."""

import dataclasses
import math
from collections.abc import Iterator, Mapping

import numpy as np

from imu_attitude.aids import ACCEL, MAG, STREAMS, Aid
from imu_attitude.health import consistency, counts, cross_checks, inertial, magnetic, stamps
from imu_attitude.health.aids import AidState, aid_state, clock_findings, reference_findings
from imu_attitude.health.finding import Finding
from imu_attitude.health.gyro import GyroJudge
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.pipeline.turn_log import TurnLog

# The heading's standard deviation at which it becomes ready, and that at which it no longer is.
READY_HEADING, UNREADY_HEADING = math.radians(2.0), math.radians(3.0)


@dataclasses.dataclass(frozen=True)
class Health:
    """A snapshot. Counts run from the pipeline's creation or reset, through jumps back in time."""

    samples: int
    rate: float  # Hz, the mean by the stamps; 0 until known.
    stamp_faults: int
    rejected: int
    gyro_bias: tuple[float, ...]  # rad/s
    stddev: tuple[float, ...]  # rad, about the world's axes.
    at_rest: bool
    tilt_valid: bool
    heading_ready: bool  # Whether north is known well enough for a user who takes it only once.
    aids: Mapping[Aid, AidState]
    findings: tuple[Finding, ...]


class HealthMonitor:
    """Keeps each verdict on units and axes until new motion gives another."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._gravity_log: TurnLog | None = None
        self._field_log: TurnLog | None = None
        self._gravity_rows = self._field_rows = 0
        self.gyro = GyroJudge()
        self._field_axes: tuple[Finding, ...] = ()
        self._field_spread = 0.0
        self._heading_ready = False

    def report(self) -> Health:
        pipeline = self._pipeline
        period = pipeline.clock.constant_dt or pipeline.seconds / max(1, pipeline.samples - 1)
        limit = UNREADY_HEADING if self._heading_ready else READY_HEADING
        self._heading_ready = pipeline.estimator.has_north and pipeline.output.covariance[8] < limit**2
        return Health(
            samples=pipeline.samples,
            rate=1 / period if period else 0.0,
            stamp_faults=stamps.count_faults(pipeline.clock),
            rejected=pipeline.rejected_count,
            gyro_bias=tuple(pipeline.estimator.gyro_bias),
            stddev=tuple(math.sqrt(max(variance, 0.0)) for variance in pipeline.output.covariance[::4]),
            at_rest=pipeline.estimator.at_rest,
            tilt_valid=pipeline.output.tilt_valid,
            heading_ready=self._heading_ready,
            aids={aid: aid_state(aid, pipeline) for aid in STREAMS},
            findings=_gravest(self._findings()),
        )

    def _findings(self) -> Iterator[Finding]:
        pipeline = self._pipeline
        yield from stamps.findings(pipeline.clock)
        if useless := counts.live_finding(pipeline) or inertial.missing_finding(pipeline):
            yield useless
        else:
            yield from self._inertial_findings()
        yield from inertial.stuck_findings(pipeline)
        if count := pipeline.estimator.rebuild_count:
            message = (
                "The filter's numbers broke down, so it levelled afresh and went on from the last heading. "
                'This is a fault of imu_attitude. Please report it, with a recording of the inputs.'
            )
            yield Finding('filter_rebuilt', 'warning', message, count)
        for aid in STREAMS:
            yield from clock_findings(aid, pipeline)
        yield from reference_findings(pipeline)
        yield from cross_checks.findings(pipeline)
        if aid_state(ACCEL, pipeline) == 'silent':
            message = 'The accelerometer has stopped, so tilt follows the gyro alone. Check its driver.'
            yield Finding('accel_silent', 'error', message)
        if pipeline.settings.use_mag:
            yield from self._field_findings()

    def _inertial_findings(self) -> Iterator[Finding]:
        pipeline, settings = self._pipeline, self._pipeline.settings
        yield from inertial.accelerometer_findings(pipeline.accelerometer, settings)
        if not settings.stateless:
            self._judge_gravity(pipeline.gravity_log)
            self._judge_field(pipeline.magnetometer.log)
            yield from self.gyro.findings(pipeline)
        gyro_rejected = 0 if settings.stateless else pipeline.gyroscope.rejected_count
        yield from inertial.rejected_findings(gyro_rejected, pipeline.accelerometer.rejected_count)
        yield from inertial.sample_findings(pipeline)

    def _field_findings(self) -> Iterator[Finding]:
        pipeline = self._pipeline
        yield from magnetic.reading_findings(pipeline.magnetometer)
        yield from (spread := list(magnetic.spread_findings(self._field_spread)))
        if not (spread or self._field_axes):  # Either would make the field seem uneven.
            yield from magnetic.bending_findings(pipeline.estimator.field_bending)
        if self.gyro.is_sound:
            yield from self._field_axes
        if aid_state(MAG, pipeline) == 'silent' and not pipeline.magnetometer.history.is_stuck:
            message = 'The magnetometer has stopped, so heading follows the gyro alone. Check its driver.'
            yield Finding('mag_silent', 'warning', message)

    def _judge_gravity(self, log: TurnLog) -> None:
        if log is not self._gravity_log:  # The calibration has changed.
            self._gravity_log, self._gravity_rows, self.gyro = log, 0, GyroJudge()
        if log.count > self._gravity_rows:
            self._gravity_rows = log.count
            self.gyro.take_gravity(log.rows(), self._pipeline.noise)

    def _judge_field(self, log: TurnLog) -> None:
        pipeline = self._pipeline
        if log is not self._field_log:
            self._field_log, self._field_rows, self._field_axes, self._field_spread = log, 0, (), 0.0
        if log.count == self._field_rows:
            return
        self._field_rows, rows = log.count, log.rows()
        self._field_spread = consistency.size_spread(rows)
        self.gyro.take_field(rows)
        verdict = consistency.judge_axes(rows)
        if verdict is None:
            return
        if verdict.agrees:
            self._field_axes = ()
        elif verdict.mapping is None and not (self.gyro.fit and self.gyro.fit.axes == 'proven'):
            self._field_axes = tuple(magnetic.either_axes_findings())
        else:
            field = np.array(pipeline.magnetometer.value)
            self._field_axes = (
                magnetic.axes_finding(verdict.mapping, field, pipeline.up(), pipeline.settings),
            )


def _gravest(findings: Iterator[Finding]) -> tuple[Finding, ...]:
    """One for each code: the last, unless that is only a note."""
    found: dict[str, Finding] = {}
    for finding in findings:
        if finding.code not in found or finding.level != 'note':
            found[finding.code] = finding
    return tuple(found.values())
