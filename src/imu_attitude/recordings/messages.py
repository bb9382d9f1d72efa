"""Decoded messages. The pipeline's batches and a player's events are two views of the same segment."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.aids import Aid
from imu_attitude.message_types import NOT_REPORTED, Kind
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
    values: Mapping[str, list[float]]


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

    def reported(self, name: str) -> Floats:
        """The values of a field, with NaN where its covariance says that they are not reported."""
        covariance = self.values.get(f'{name}_covariance')
        if covariance is None:
            return self.values[name]
        return np.where(covariance[:, :1] == NOT_REPORTED, np.nan, self.values[name])

    def events(self) -> Iterator[Event]:
        rows = zip(*(array.tolist() for array in self.values.values()), strict=True)
        times = self.arrivals.tolist(), self.stamps.tolist()
        headers = zip(*times, self.frame_ids, self.child_frame_ids, strict=True)
        for header, row in zip(headers, rows, strict=True):
            yield Event(self.kind, self.topic, *header, dict(zip(self.values, row, strict=True)))


@dataclasses.dataclass(frozen=True)
class Segment:
    """A stretch of a recording with at least one IMU sample."""

    imu: Series
    aids: Mapping[Aid, Series]  # Those that have messages in this stretch.
    unused: tuple[Series, ...] = ()  # Topics that a player publishes and these settings do not use.
    has_arrivals: bool = True  # If not, the series repeat their stamps in that place.

    @functools.cached_property
    def batch(self) -> Batch:
        return Batch(
            stamps=self.imu.stamps,
            gyro=self.imu.reported('angular_velocity'),
            accel=self.imu.reported('linear_acceleration'),
            arrivals=self.imu.arrivals if self.has_arrivals else None,
            aids={aid: self._readings(aid, series) for aid, series in self.aids.items()},
        )

    def events(self) -> list[Event]:
        present = (self.imu, *self.aids.values(), *self.unused)
        events = [event for series in present for event in series.events()]
        return [events[index] for index in np.argsort(np.concatenate([series.order for series in present]))]

    def _readings(self, aid: Aid, series: Series) -> Readings:
        before = np.searchsorted(self.imu.order, series.order).astype(np.int64)
        values = np.ascontiguousarray(series.reported(aid.value)[:, : aid.width])
        return Readings(before, series.stamps, values)


def sample_times(batch: Batch) -> Integers:
    """When each sample was taken, in ns: its stamp, or its arrival where the driver left the stamp at 0."""
    return stamps_or_arrivals(batch.stamps, batch.stamps if batch.arrivals is None else batch.arrivals)


def stamps_or_arrivals(stamps: Integers, arrivals: Integers) -> Integers:
    missing = stamps == 0
    if len(stamps) > 1 and 0 < stamps[1] < 10**9:
        missing[0] = False  # A simulation's clock that starts at 0.
    return np.where(missing, arrivals, stamps)
