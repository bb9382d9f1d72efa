"""What every reader offers, and how it reports."""

import abc
import dataclasses
from collections.abc import Callable, Iterator
from pathlib import Path

from imu_attitude.aids import Aid
from imu_attitude.frames.static_tree import StaticTree
from imu_attitude.health.finding import Finding, Level
from imu_attitude.pipeline.batch import Batch
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings.messages import Event, Segment, StaticTransform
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
        self.aid_topics: dict[Aid, list[str]] = {}  # Those of `events`.
        self.frame_id = ''  # Of the first IMU sample.
        self.static_transforms: list[StaticTransform] = []
        self.count: int | None = None  # IMU samples, if known without reading them.
        self.progress = 0.0  # The share read so far.

    @abc.abstractmethod
    def segments(self, *, with_unused: bool = False) -> Iterator[Segment]:
        """The messages in order of arrival. `with_unused` adds the aids that the settings leave out."""

    @abc.abstractmethod
    def close(self) -> None:
        """Remove any scratch files."""

    def batches(self) -> Iterator[Batch]:
        return (segment.batch for segment in self.segments())

    def events(self) -> Iterator[Event]:
        """The messages of `batches`, one by one and in the same order."""
        for segment in self.segments(with_unused=True):
            yield from segment.events()

    @property
    def tree(self) -> StaticTree:
        tree = StaticTree()
        for transform in self.static_transforms:
            tree.add(*transform)
        return tree

    def pipeline(self, settings: Settings) -> Pipeline:
        """A new pipeline, mounted as the node's is once it has heard the static transforms."""
        pipeline = Pipeline(settings)
        _, rotation, position = self.tree.root_of(self.frame_id)
        pipeline.mount(rotation, position)
        return pipeline

    def __enter__(self) -> 'Recording':
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
