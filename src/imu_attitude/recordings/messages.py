"""Decoded messages. The pipeline's batches and a player's events are two views of the same segment."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from imu_attitude._types import Booleans, Floats, Integers
from imu_attitude.aids import Aid
from imu_attitude.message_types import NOT_REPORTED, WIDTHS, Kind, Message
from imu_attitude.pipeline.batch import Batch, Readings


class StaticTransform(NamedTuple):
    """The pose of `child` in `parent`."""

    parent: str
    child: str
    rotation: tuple[float, ...]  # (w, x, y, z)
    position: tuple[float, ...]


class Event(NamedTuple):
    """One message. `values` has the keys of its series."""

    kind: Kind
    topic: str
    arrival: int  # ns on the recorder's clock.
    stamp: int  # ns
    frame_id: str
    child_frame_id: str
    values: Mapping[str, Sequence[float]]
    is_sample: bool  # Whether the filter answers it. An Imu with an acceleration alone is no sample.


@dataclasses.dataclass(frozen=True)
class Series:
    """N messages of one topic. Quaternions are (w, x, y, z); what the source lacks is zero."""

    kind: Kind
    topic: str
    order: Integers  # (N,) Each one's place among all the messages of its segment.
    arrivals: Integers  # (N,) ns
    stamps: Integers  # (N,) ns
    frame_ids: list[str]
    child_frame_ids: list[str]
    values: Mapping[str, Floats]  # Each (N, k), as in WIDTHS.

    @classmethod
    def empty(cls, kind: Kind, topic: str) -> 'Series':
        none = np.zeros(0, np.int64)
        values = {name: np.zeros((0, width)) for name, width in WIDTHS[kind].items()}
        return cls(kind, topic, none, none, none, [], [], values)

    def is_reported(self, name: str) -> Booleans:
        """For each message, unless the field's covariance says otherwise."""
        covariance = self.values.get(f'{name}_covariance')
        return np.ones(len(self.stamps), bool) if covariance is None else covariance[:, 0] != NOT_REPORTED

    def reported(self, name: str) -> Floats:
        """The values of a field, with NaN where they are not reported."""
        return np.where(self.is_reported(name)[:, None], self.values[name], np.nan)

    def without(self, name: str) -> 'Series':
        """With a field flagged as not reported."""
        covariance = np.zeros((len(self.stamps), 9))
        covariance[:, 0] = NOT_REPORTED
        return dataclasses.replace(self, values={**self.values, f'{name}_covariance': covariance})

    def take(self, chosen: Booleans | Integers) -> 'Series':
        rows = np.arange(len(self.stamps))[chosen]
        return Series(
            self.kind,
            self.topic,
            self.order[rows],
            self.arrivals[rows],
            self.stamps[rows],
            [self.frame_ids[row] for row in rows.tolist()],
            [self.child_frame_ids[row] for row in rows.tolist()],
            {name: array[rows] for name, array in self.values.items()},
        )

    def followed_by(self, later: 'Series', shift: int = 0) -> 'Series':
        """`shift` is added to the later messages' order."""
        return Series(
            self.kind,
            self.topic,
            np.concatenate([self.order, later.order + shift]),
            np.concatenate([self.arrivals, later.arrivals]),
            np.concatenate([self.stamps, later.stamps]),
            self.frame_ids + later.frame_ids,
            self.child_frame_ids + later.child_frame_ids,
            {name: np.concatenate([array, later.values[name]]) for name, array in self.values.items()},
        )

    def messages(self) -> Iterator[Message]:
        rows = zip(*(array.tolist() for array in self.values.values()), strict=True)
        headers = zip(self.stamps.tolist(), self.frame_ids, self.child_frame_ids, strict=True)
        for header, row in zip(headers, rows, strict=True):
            yield Message(self.kind, *header, dict(zip(self.values, row, strict=True)))

    def events(self, are_samples: bool) -> Iterator[Event]:
        for arrival, (kind, stamp, frame, child, values) in zip(
            self.arrivals.tolist(), self.messages(), strict=True
        ):
            yield Event(kind, self.topic, arrival, stamp, frame, child, values, are_samples)


@dataclasses.dataclass(frozen=True)
class Segment:
    """A stretch of a recording. Those that a `Recording` hands out have at least one IMU sample."""

    imu: Series
    aids: Mapping[Aid, Series]  # Those that have messages in this stretch.
    unused: tuple[Series, ...] = ()  # Topics that a player publishes and these settings do not use.
    has_arrivals: bool = True  # If not, the series repeat their stamps in that place.
    # Of the aids that have a converter of their own. `Recording.segments` fills these in.
    converted: Mapping[Aid, Readings] = dataclasses.field(default_factory=dict)

    @functools.cached_property
    def batch(self) -> Batch:
        plain = {aid: self._readings(aid, series) for aid, series in self.aids.items() if aid.places}
        return Batch(
            stamps=self.imu.stamps,
            gyro=self.imu.reported('angular_velocity'),
            accel=self.imu.reported('linear_acceleration'),
            arrivals=self.imu.arrivals if self.has_arrivals else None,
            aids={**plain, **self.converted},
        )

    def events(self) -> list[Event]:
        used = {(series.kind, series.topic): series for series in self.aids.values()}  # Two may share one.
        others = (*used.values(), *self.unused)
        events = [event for series in others for event in series.events(False)]
        events += self.imu.events(True)  # A sample comes after the readings of its own message.
        order = np.concatenate([series.order for series in (*others, self.imu)])
        return [events[index] for index in np.argsort(order, kind='stable')]

    def cut_at(self, place: int) -> tuple['Segment', 'Segment']:
        """The messages before this place in the order, and the rest."""

        def part(is_early: bool) -> Segment:
            def own(series: Series) -> Series:
                return series.take((series.order < place) == is_early)

            aids = {aid: kept for aid, series in self.aids.items() if len((kept := own(series)).stamps)}
            return Segment(own(self.imu), aids, tuple(map(own, self.unused)), self.has_arrivals)

        return part(True), part(False)

    def followed_by(self, later: 'Segment') -> 'Segment':
        present = (self.imu, *self.aids.values(), *self.unused)
        shift = 1 + max(int(series.order.max(initial=0)) for series in present)

        def joined(first: Series | None, second: Series) -> Series:
            return (first or Series.empty(second.kind, second.topic)).followed_by(second, shift)

        aids = {aid: joined(self.aids.get(aid), series) for aid, series in later.aids.items()}
        unused = (*self.unused, *(joined(None, series) for series in later.unused))
        return Segment(joined(self.imu, later.imu), {**self.aids, **aids}, unused, self.has_arrivals)

    def samples_after(self, series: Series) -> Integers:
        """For each message, the IMU sample that it came before."""
        return np.searchsorted(self.imu.order, series.order).astype(np.int64)

    def _readings(self, aid: Aid, series: Series) -> Readings:
        values = np.column_stack([series.reported(name)[:, i] for name, i in aid.places])
        return Readings(self.samples_after(series), series.stamps, values)


def sample_times(batch: Batch) -> Integers:
    """When each sample was taken, in ns: its stamp, or its arrival where the driver left the stamp at 0."""
    return stamps_or_arrivals(batch.stamps, batch.stamps if batch.arrivals is None else batch.arrivals)


def stamps_or_arrivals(stamps: Integers, arrivals: Integers) -> Integers:
    missing = stamps == 0
    if len(stamps) > 1 and 0 < stamps[1] < 10**9:
        missing[0] = False  # A simulation's clock that starts at 0.
    return np.where(missing, arrivals, stamps)
