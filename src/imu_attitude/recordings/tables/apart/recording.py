"""A table for each sensor as the node's inputs."""

import dataclasses
import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from imu_attitude.aids import ACCEL, AIDS, MAG, Aid
from imu_attitude.recordings.halves import FORCE, RATE, STATELESS, WITHOUT_ACCEL
from imu_attitude.recordings.messages import Segment, Series
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.tables.apart.choice import Choice, Chooser
from imu_attitude.recordings.tables.apart.merging import merged
from imu_attitude.recordings.tables.apart.sources import BARE_AXIS, Source
from imu_attitude.recordings.tables.columns import Column, Columns
from imu_attitude.recordings.tables.exports import reverses_acceleration
from imu_attitude.recordings.tables.names import AXES_OF
from imu_attitude.recordings.tables.sensors import Planner, SensorPlan, read_sensors, settle
from imu_attitude.recordings.topics import ACCEL_TOPIC, IMU_TOPIC
from imu_attitude.settings import Settings

_LEAD = 100_000_000  # ns. Readings from longer before the first sample say nothing of it.


class ApartRecording(Recording):
    def __init__(
        self, path: Path, sources: Sequence[Source], selection: Selection, settings: Settings, notes: Notes
    ) -> None:
        super().__init__(path, settings, notes)
        self._selection = selection
        self.files = [source.path for source in sources]
        chooser = Chooser(path, sources, self._axes, notes)
        self._choice = self._complete(
            chooser.choose(selection.topic, selection.mag_topic, MAG.is_on(settings))
        )
        self.topic = IMU_TOPIC
        self.accel_topic = (settings.accel_topic or ACCEL_TOPIC) if self._choice.gyro else ''
        if self._choice.mag:
            self._use(MAG, MAG.kind, MAG.fixed_topic)
        for aid in AIDS:
            if aid.topic_setting and aid.topic(settings):
                message = (
                    f'{path} has its sensors apart, and no {aid.topic_setting}: going without {aid.name}'
                )
                notes.add(f'{aid.code}_unused', 'warning', message)
        used = [source for source in self._choice if source]
        steps = [functools.partial(step, source) for source in used for step in (self._scales, self._clock)]
        settle(steps, path)
        self._plans = {source: self._plan(source) for source in used}
        self._try_first_sample(f'{used[0].path} has no row with a time and all three axes')

    def close(self) -> None:
        """The files are open only while they are read."""

    def _stretches(self, with_unused: bool) -> Iterator[Segment]:
        gyro, accel, gravity, mag = self._choice
        samples = gyro or accel
        assert accel and samples
        others = {aid: source for aid, source in ((ACCEL, gyro and accel), (MAG, mag)) if source}
        streams = {self._describe(source): self._read(source) for source in (*others.values(), samples)}
        if gravity:
            forces = {self._describe(source): self._read(source) for source in (gravity, accel)}
            streams[self._describe(accel)] = _summed(merged(forces))
        start = int(next((block.stamps[0] for block in self._read(samples) if len(block.stamps)), 0))
        met = set()  # The aids that had a reading between two samples, or just before the first.
        waiting: set[Aid] = set()
        for *readings, imu in merged(streams):
            self.progress = samples.open().file.progress
            kept = (series.take(series.stamps >= start - _LEAD) for series in readings)
            aids = {aid: series for aid, series in zip(others, kept, strict=True) if len(series.stamps)}
            if len(imu.stamps):
                met |= waiting | {aid for aid, series in aids.items() if series.order[0] < imu.order[-1]}
            waiting |= set(aids)
            yield Segment(imu, aids, has_arrivals=False)
        for aid, source in others.items():
            if aid not in met:
                problem = f'{self.path}: the times of {source.name} and {samples.name} do not overlap'
                if aid is ACCEL:
                    raise RecordingError(f'{problem}. They must be of one recording, on one clock')
                self.notes.add('field_not_chosen', 'warning', f'{problem}: going without the {aid.sensor}')

    def _complete(self, choice: Choice) -> Choice:
        if choice.accel is None:
            has = 'a gyro and no accelerometer' if choice.gyro else 'neither a gyro nor an accelerometer'
            raise RecordingError(f'{self.path} has {has}. {WITHOUT_ACCEL}')
        if choice.gyro is None and not self.settings.stateless:
            raise RecordingError(f'{self.path} has an accelerometer and no gyro. {self._gyro_remedy()}')
        return choice

    def _gyro_remedy(self) -> str:
        where = 'the name of its file' if self.path.is_dir() else 'the label of its rows'
        return f'If the gyro is there under another name, put "gyro" in {where}. If not, {STATELESS}'

    def _describe(self, source: Source) -> str:
        return str(source.path) if self.path.is_dir() else f'{self.path} ({source.name})'

    def _planner(self, source: Source) -> Planner:
        """One --columns serves every table: its x, y and z are those of the table's sensor."""
        roles = AXES_OF[source.sensor]
        given = BARE_AXIS.sub(lambda found: roles['xyz'.index(found[1].lower())], self._selection.columns)
        columns = Columns(source.open(), '--columns', given, ('t', *roles), self.notes)
        columns.take_axes_as(roles)
        return Planner(columns, self._selection.time_unit, self.settings, self.notes)

    def _axes(self, source: Source) -> list[Column]:
        columns, roles = self._planner(source).columns, AXES_OF[source.sensor]
        if found := columns.find_all(roles, columns.group_of(roles)):
            return found
        raise columns.lacking(['x', 'y', 'z'])

    def _scales(self, source: Source) -> None:
        self._planner(source).scales(self._axes(source), _quantity(source))

    def _clock(self, source: Source) -> None:
        if not source.open().header and not self._selection.columns:
            return  # The question for its axes has asked for the time too.
        clock = self._planner(source).clock([self._axes_group(source)])
        if clock.read is None and self.settings.constant_dt > 0 and self._choice.gyro:
            message = f'{self._describe(source)} has no times: taking all sensors to share one start and rate'
            self.notes.add('time_column', 'warning', message)

    def _axes_group(self, source: Source) -> str:
        return self._planner(source).columns.group_of(AXES_OF[source.sensor])

    def _plan(self, source: Source) -> SensorPlan:
        planner, groups = self._planner(source), [self._axes_group(source)]
        entry = self._axes(source), _quantity(source)
        if source.sensor == 'mag':
            return planner.plan(MAG.kind, MAG.fixed_topic, groups, {'magnetic_field': entry})
        if source.sensor == 'gyro':
            return planner.plan('imu', IMU_TOPIC, groups, {RATE: entry})
        plan = planner.plan('imu', self.accel_topic or IMU_TOPIC, groups, {FORCE: entry})
        if not reverses_acceleration(source.path):
            return plan
        self.notes.add('unit_converted', 'note', 'reversing the acceleration, which iOS gives as -1 g upward')
        return dataclasses.replace(plan, scales=-plan.scales)

    def _read(self, source: Source) -> Iterator[Series]:
        return (series for (series,) in read_sensors(source.open(), [self._plans[source]], self.notes))


def _quantity(source: Source) -> str:
    return 'accel' if source.sensor == 'gravity' else source.sensor


def _summed(stretches: Iterator[list[Series]]) -> Iterator[Series]:
    """Each linear acceleration with the latest gravity added. Those before the first are left out."""
    latest = np.zeros((0, 3))
    for gravity, linear in stretches:
        known = np.vstack([latest, gravity.values[FORCE]])
        places = np.searchsorted(gravity.order, linear.order) + len(latest) - 1
        linear, latest = linear.take(places >= 0), known[-1:]
        total = linear.values[FORCE] + known[places[places >= 0]]
        yield dataclasses.replace(linear, values={**linear.values, FORCE: total})
