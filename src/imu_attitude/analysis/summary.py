"""One pass of the pipeline over a recording, keeping what `check` and `calibrate` judge."""

import dataclasses
from collections.abc import Callable, Iterable

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.aids import HEADING, MAG, VELOCITY
from imu_attitude.analysis.counts import judge_counts
from imu_attitude.analysis.excerpt import Excerpt, Thinned, Windows
from imu_attitude.analysis.gyro_search import GyroSearch
from imu_attitude.analysis.stillness import Rest, StillnessFinder
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.health.finding import Finding
from imu_attitude.health.gyro_fit import GyroFit
from imu_attitude.health.monitor import Health, HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording, sample_times
from imu_attitude.settings import Settings

MOST_FIELDS = 100_000
LARGEST_FIELD = 1e7  # In any unit.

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
    windows: Windows
    gyro_fit: GyroFit | None  # The gyro's scale and axes, if the motion showed them.
    gyro_misfit: float  # (m/s²)². How badly the gyro follows gravity.


def summarize(recording: Recording, settings: Settings, progress: Progress) -> Summary:
    # What only shapes the output is set aside, so that the outputs are the sensor's own values in SI units.
    plain = {'filter': 'adaptive', 'stateless': False, 'remove_gyro_bias': False, 'orientation_stddev': 0.0}
    pipeline = recording.pipeline(settings.updated(plain))
    unaided = Pipeline(settings.updated({**plain, 'use_mag': False, 'world_frame': 'enu'}))
    monitor = HealthMonitor(pipeline)
    timeline, stillness, sweep, excerpt = Timeline(), StillnessFinder(), _Sweep(), Excerpt()
    findings: dict[str, Finding] = {}
    for batch in progress(recording.batches(), recording):
        outputs = pipeline.run(batch)
        health = monitor.report()
        # The monitor keeps its verdicts on the gyro, and its last is the best.
        findings.update({each.code: each for each in health.findings if not each.code.startswith('gyro_')})
        timeline.add(sample_times(batch), outputs)
        if settings.use_mag and MAG in batch.aids:
            own = {aid: each for aid, each in batch.aids.items() if aid not in (HEADING, VELOCITY)}
            latest_field = sweep.add(
                batch.aids[MAG], unaided.run(dataclasses.replace(batch, aids=own), motion=False).orientation
            )
        else:
            latest_field = np.full_like(batch.gyro, np.nan)
        stillness.add(health.rate, outputs.angular_velocity, outputs.specific_force, latest_field)
        excerpt.add(health.rate, batch, outputs, latest_field)
    search = GyroSearch(excerpt.windows, settings)
    monitor.gyro.take_recording(search.fit(), search.suspicion_of_degrees())
    health = monitor.report()
    findings.update({finding.code: finding for finding in health.findings})
    if 'raw_counts' in findings:
        findings['raw_counts'] = judge_counts(excerpt.gyro.rows, excerpt.accel.rows, settings)
    zenith = (0.0, 0.0, -1.0 if settings.world_frame == 'ned' else 1.0)
    up = quaternion.rotate_frame(timeline.rows['orientation'], zenith).sum(axis=0) / max(
        1, len(timeline.rows)
    )
    return Summary(
        settings=settings,
        findings=findings,
        health=health,
        seconds=pipeline.seconds,
        timeline=timeline,
        rest=stillness.rest(),
        vehicle_up=quaternion.rotate_vector(pipeline.mounting, up),
        fields=sweep.kept.rows[:, :3],
        field_orientations=sweep.kept.rows[:, 3:],
        tesla_per_unit=pipeline.magnetometer.scale,
        windows=excerpt.windows,
        gyro_fit=monitor.gyro.fit,
        gyro_misfit=search.misfit,
    )


class _Sweep:
    """The usable fields, each with the orientation at its time."""

    def __init__(self) -> None:
        self.kept = Thinned(7, MOST_FIELDS)
        self._latest = np.full(3, np.nan)

    def add(self, readings: Readings, orientation: Floats) -> Floats:
        """Keep these readings, and give the latest field at each sample."""
        size = len(orientation)
        usable = np.all(np.abs(readings.values) < LARGEST_FIELD, axis=1) & readings.values.any(axis=1)
        before, values = readings.before[usable], readings.values[usable]
        self.kept.add(np.hstack([values, orientation[np.minimum(before, size - 1)]]))
        values = np.vstack([self._latest, values])
        self._latest = values[-1]
        return values[np.searchsorted(before, np.arange(size), side='right')]
