"""One pass of the pipeline over a recording, keeping what `check` and `calibrate` judge."""

import dataclasses
from collections.abc import Callable, Iterable

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.aids import HEADING, MAG, VELOCITY
from imu_attitude.analysis.stillness import Rest, StillnessFinder
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.health.finding import Finding
from imu_attitude.health.monitor import Health, HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording, sample_times
from imu_attitude.settings import Settings

MOST_FIELDS = 100_000
LARGEST_FIELD = 1e7  # In any unit.
# Faults that spoil every judgement after them, so that the pass is repeated with their fix.
BASIC_FAULTS = ('raw_counts', 'accel_unit', 'gravity_size', 'gyro_unit', 'gyro_scale', 'gyro_axes')
MOST_PASSES = 4  # One fault may hide the next: raw counts, a wrong range, wrong axes.

Progress = Callable[[Iterable[Batch], Recording], Iterable[Batch]]


@dataclasses.dataclass(frozen=True)
class Summary:
    settings: Settings
    findings: dict[str, Finding]  # By code: the pipeline's, at any time of the run.
    health: Health  # At its end.
    seconds: float
    timeline: Timeline
    rest: Rest | None
    vehicle_up: Floats  # (3,) The mean of the estimated zenith, in the vehicle's frame.
    fields: Floats  # (M, 3) As recorded, thinned to a limit.
    field_orientations: Floats  # (M, 4) The orientation at each of them, found without the field.
    tesla_per_unit: float


def summarize(recording: Recording, settings: Settings, progress: Progress) -> Summary:
    """Summarize the recording; and again, if its units or axes turn out wrong, with those mended."""
    basic: dict[str, Finding] = {}
    for _ in range(MOST_PASSES):
        summary = _one_pass(recording, settings, progress)
        found = {code: each for code, each in summary.findings.items() if code in BASIC_FAULTS and each.fix}
        if found.keys() <= basic.keys():
            break
        basic = found | basic
        settings = settings.updated(
            {name: value for each in found.values() for name, value in each.fix.items()}
        )
    for code, finding in basic.items():  # A later pass may have refined a value.
        values = {name: getattr(summary.settings, name) for name in finding.fix}
        fix = {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}
        basic[code] = dataclasses.replace(finding, fix=fix)
    return dataclasses.replace(summary, findings={**basic, **summary.findings, **basic})


def _one_pass(recording: Recording, settings: Settings, progress: Progress) -> Summary:
    # What only shapes the output is set aside, so that the outputs are the sensor's own values in SI units.
    plain = {'filter': 'adaptive', 'stateless': False, 'remove_gyro_bias': False, 'orientation_stddev': 0.0}
    pipeline = recording.pipeline(settings.updated(plain))
    unaided = Pipeline(settings.updated({**plain, 'use_mag': False, 'world_frame': 'enu'}))
    monitor = HealthMonitor(pipeline)
    timeline, stillness, sweep = Timeline(), StillnessFinder(), _Sweep()
    findings: dict[str, Finding] = {}
    for batch in progress(recording.batches(), recording):
        outputs = pipeline.run(batch)
        health = monitor.report()
        # Verdicts on units and axes are kept by the monitor, and its last is the best.
        findings = {code: each for code, each in findings.items() if not code.startswith('gyro_')}
        findings.update({finding.code: finding for finding in health.findings})
        timeline.add(sample_times(batch), outputs)
        if settings.use_mag and MAG in batch.aids:
            own = {aid: each for aid, each in batch.aids.items() if aid not in (HEADING, VELOCITY)}
            latest_field = sweep.add(
                batch.aids[MAG], unaided.run(dataclasses.replace(batch, aids=own), motion=False).orientation
            )
        else:
            latest_field = np.full_like(batch.gyro, np.nan)
        stillness.add(health.rate, outputs.angular_velocity, outputs.specific_force, latest_field)
    zenith = (0.0, 0.0, -1.0 if settings.world_frame == 'ned' else 1.0)
    up = quaternion.rotate_frame(timeline.rows['orientation'], zenith).sum(axis=0) / max(
        1, len(timeline.rows)
    )
    return Summary(
        settings=settings,
        findings=findings,
        health=monitor.report(),
        seconds=pipeline.seconds,
        timeline=timeline,
        rest=stillness.rest(),
        vehicle_up=quaternion.rotate_vector(pipeline.mounting, up),
        fields=sweep.rows[:, :3],
        field_orientations=sweep.rows[:, 3:],
        tesla_per_unit=pipeline.magnetometer.scale,
    )


class _Sweep:
    """The usable fields, each with the orientation at its time."""

    def __init__(self) -> None:
        self.rows = np.empty((0, 7))
        self._stride = 1
        self._latest = np.full(3, np.nan)

    def add(self, readings: Readings, orientation: Floats) -> Floats:
        """Keep these readings, and give the latest field at each sample."""
        size = len(orientation)
        usable = np.all(np.abs(readings.values) < LARGEST_FIELD, axis=1) & readings.values.any(axis=1)
        before, values = readings.before[usable], readings.values[usable]
        rows = np.hstack([values, orientation[np.minimum(before, size - 1)]])
        self.rows = np.vstack([self.rows, rows[:: self._stride]])
        if len(self.rows) > MOST_FIELDS:
            self.rows, self._stride = self.rows[::2], 2 * self._stride
        values = np.vstack([self._latest, values])
        self._latest = values[-1]
        return values[np.searchsorted(before, np.arange(size), side='right')]
