"""What every reader offers, and how it reports."""

import abc
import dataclasses
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from imu_attitude.aids import ACCEL, VELOCITY, Aid
from imu_attitude.filters.choice import make_estimator
from imu_attitude.filters.estimator import Estimator
from imu_attitude.frames.static_tree import StaticTree, frame_name
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.health.finding import Finding, Level
from imu_attitude.health.sources import source_findings
from imu_attitude.message_types import Kind, Message
from imu_attitude.pipeline.batch import Batch
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.readings.choice import make_converter
from imu_attitude.readings.velocity import VelocityConverter
from imu_attitude.recordings import halves
from imu_attitude.recordings.conversion import converted
from imu_attitude.recordings.messages import Event, Segment, StaticTransform
from imu_attitude.recordings.sensor_names import sensor_in
from imu_attitude.settings import Settings

Listener = Callable[[Finding], None]

SEGMENT_LENGTH = 8192  # Messages or rows: enough to hide numpy's cost a call, and a few MiB of memory.


class RecordingError(Exception):
    """An input cannot be read, or is ambiguous. The message gives the cause and the remedy."""


@dataclasses.dataclass(frozen=True)
class Selection:
    """What the user said about an input, with the options of the same names. Empty: find out."""

    topic: str = ''
    mag_topic: str = ''
    columns: str = ''
    time_unit: str = ''


class Notes(list[Finding]):
    """What a reader chose, converted or left out. A second pass over the input repeats nothing."""

    def __init__(self, listener: Listener | None = None) -> None:
        super().__init__()
        self._listener = listener

    def add(self, code: str, level: Level, message: str) -> None:
        finding = Finding(code, level, message)
        if finding not in self:
            self.append(finding)
            if self._listener:
                self._listener(finding)


class Recording(abc.ABC):
    """The node's inputs, from a file. Each iterator starts from the beginning and holds little in memory."""

    def __init__(self, path: Path, settings: Settings, notes: Notes) -> None:
        self.path = path
        self.settings = settings
        self.notes = notes
        self.files = [path]  # All that it is read from.
        self.topic = ''
        self.accel_topic = ''  # If the accelerations are not with the gyro's samples.
        self.aid_topics: dict[Aid, str] = {}  # Of the other sensors that are used.
        self.played: list[tuple[Kind, str]] = []  # The topics of those in `events`, used or not.
        self.first_velocity: Message | None = None  # If its frame can tell where the antenna is.
        self.frame_id = ''  # Of the first IMU sample.
        self.static_transforms: list[StaticTransform] = []
        self.count: int | None = None  # Messages on `topic`, if known without reading them.
        self.progress = 0.0  # The share read so far.

    @abc.abstractmethod
    def _stretches(self, with_unused: bool) -> Iterator[Segment]:
        """The messages as they are recorded. A stretch may have none on the IMU's topic."""

    @abc.abstractmethod
    def close(self) -> None:
        """Remove any scratch files."""

    def segments(self) -> Iterator[Segment]:
        """The messages in order of arrival, with the readings that they give."""
        converters = {aid: make_converter(aid) for aid in self.aid_topics if not aid.places}
        vehicle = self._vehicle(self.settings)
        for segment in self._segments(with_unused=False):
            yield converted(segment, converters, vehicle, self.settings)
            for aid, converter in converters.items():
                for finding in source_findings(converter, self.aid_topics[aid]):
                    self.notes.add(finding.code, finding.level, finding.message)

    def _segments(self, with_unused: bool) -> Iterator[Segment]:
        """`with_unused` adds the aids that the settings leave out."""
        stretches = self._stretches(with_unused)
        if self.settings.accel_topic and not self.accel_topic:
            stretches = halves.with_own_accelerations(stretches, self.settings)
        elif not self.settings.stateless:
            stretches = halves.parted(stretches)
        if topic := self.accel_topic or self.settings.accel_topic:
            stretches = halves.flagged(stretches, topic)
        census = halves.Census()
        yield from _with_samples(census.watching(stretches))
        self._name_missing_sensor(census)

    @property
    def unnamed_topics(self) -> dict[Aid, str]:
        """Those that are used although the settings do not name them, as a node's settings must."""
        topics = {ACCEL: self.accel_topic, **self.aid_topics}
        return {aid: topic for aid, topic in topics.items() if topic and not aid.topic(self.settings)}

    def batches(self) -> Iterator[Batch]:
        return (segment.batch for segment in self.segments())

    def events(self) -> Iterator[Event]:
        """The messages of `batches`, one by one and in the same order."""
        for segment in self._segments(with_unused=True):
            yield from segment.events()

    @property
    def tree(self) -> StaticTree:
        tree = StaticTree()
        for transform in self.static_transforms:
            tree.add(*transform)
        return tree

    def pipeline(
        self, settings: Settings, make: Callable[[Settings], Estimator] = make_estimator
    ) -> Pipeline:
        """A new pipeline, mounted as the node's is once it has heard the static transforms."""
        pipeline = Pipeline(settings, make)
        _, rotation, position = self.tree.root_of(self.frame_id)
        pipeline.mount(rotation, position)
        if self.first_velocity:
            converter = VelocityConverter(VELOCITY)
            converter.locate(self.first_velocity, self._vehicle(settings))
            pipeline.place_antenna(converter.placement.position)
        return pipeline

    def _vehicle(self, settings: Settings) -> Vehicle:
        return Vehicle(self.tree, frame_name(self.frame_id), settings.mounting_rpy)

    def _use(self, aid: Aid, kind: Kind, topic: str) -> None:
        self.aid_topics[aid] = topic
        self.played.append((kind, topic))

    def _try_first_sample(self, problem: str) -> None:
        """Take its frame, and fail now and not in the middle of a command if there is none."""
        first = next(self._segments(with_unused=False), None)
        if first is None:
            raise RecordingError(problem)
        self.frame_id, self.progress = first.imu.frame_ids[0], 0.0

    def _gyro_remedy(self) -> str:
        """What to do if the gyro that was chosen has no readings."""
        return halves.WITHOUT_GYRO

    def _name_missing_sensor(self, census: halves.Census) -> None:
        source = f'{self.path}: {self.topic}' if self.topic.startswith('/') else str(self.path)
        if census.has_accel and not census.has_samples:
            raise RecordingError(f'{source} has an accelerometer and no gyro. {self._gyro_remedy()}')
        if census.has_gyro and not census.has_accel:
            message = f'{source} has a gyro and no accelerometer. {halves.WITHOUT_ACCEL}'
            self.notes.add('gyro_only', 'warning', message)
        # A simulated or a coarse gyro at rest reads zero as well.
        is_sure = census.is_tilted or sensor_in(self.topic) == 'accel'
        if census.has_accel and not census.has_gyro and is_sure and not self.settings.stateless:
            message = f'{source} has an accelerometer and no gyro: every rate is zero. {self._gyro_remedy()}'
            self.notes.add('accel_only', 'warning', message)

    def __enter__(self) -> 'Recording':
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _with_samples(stretches: Iterable[Segment]) -> Iterator[Segment]:
    """Join each stretch that has no IMU sample to the next."""
    held = None
    for stretch in stretches:
        joined, held = held.followed_by(stretch) if held else stretch, None
        if len(joined.imu.stamps):
            yield joined
        elif sum(len(series.stamps) for series in (*joined.aids.values(), *joined.unused)) < SEGMENT_LENGTH:
            held = joined  # Thousands of readings without one sample are too old to matter to the next.
