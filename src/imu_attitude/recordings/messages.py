"""Decoded messages. The pipeline's batches and a player's events are two views of the same segment."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.pipeline.batch import Batch, Readings

Kind = Literal['imu', 'field', 'odometry', 'pose']

# The values of each kind of message, and how many numbers each has.
WIDTHS: dict[Kind, dict[str, int]] = {
    'imu': {
        'orientation': 4,
        'orientation_covariance': 9,
        'angular_velocity': 3,
        'angular_velocity_covariance': 9,
        'linear_acceleration': 3,
        'linear_acceleration_covariance': 9,
    },
    'field': {'magnetic_field': 3, 'magnetic_field_covariance': 9},
    'odometry': {
        'position': 3,
        'orientation': 4,
        'pose_covariance': 36,
        'linear': 3,
        'angular': 3,
        'twist_covariance': 36,
    },
    'pose': {'orientation': 4},
}
NOT_REPORTED = -1.0  # As the first element of a covariance (sensor_msgs/Imu, REP 145).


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
        flagged = self.values[f'{name}_covariance'][:, :1] == NOT_REPORTED
        return np.where(flagged, np.nan, self.values[name])

    def events(self) -> Iterator[Event]:
        rows = zip(*(array.tolist() for array in self.values.values()), strict=True)
        headers = zip(
            self.arrivals.tolist(), self.stamps.tolist(), self.frame_ids, self.child_frame_ids, strict=True
        )
        for header, row in zip(headers, rows, strict=True):
            yield Event(self.kind, self.topic, *header, dict(zip(self.values, row, strict=True)))


@dataclasses.dataclass(frozen=True)
class Segment:
    """A stretch of a recording with at least one IMU sample."""

    imu: Series
    field: Series | None = None
    odometry: Series | None = None  # The one that gives the pipeline its speed.
    unused: tuple[Series, ...] = ()  # Odometry that a player publishes and these settings do not use.
    has_arrivals: bool = True  # If not, the series repeat their stamps in that place.

    @functools.cached_property
    def batch(self) -> Batch:
        field, odometry = self.field, self.odometry
        return Batch(
            stamps=self.imu.stamps,
            gyro=self.imu.reported('angular_velocity'),
            accel=self.imu.reported('linear_acceleration'),
            arrivals=self.imu.arrivals if self.has_arrivals else None,
            field=self._readings(field, field.reported('magnetic_field')) if field else None,
            speed=self._readings(odometry, odometry.values['linear'][:, :1]) if odometry else None,
        )

    def events(self) -> list[Event]:
        present = [series for series in (self.imu, self.field, self.odometry, *self.unused) if series]
        events = [event for series in present for event in series.events()]
        return [events[index] for index in np.argsort(np.concatenate([series.order for series in present]))]

    def _readings(self, series: Series, values: Floats) -> Readings:
        before = np.searchsorted(self.imu.order, series.order).astype(np.int64)
        return Readings(before, series.stamps, np.ascontiguousarray(values))


def sample_times(batch: Batch) -> Integers:
    """When each sample was taken, in ns: its stamp, or its arrival where the driver left the stamp at 0."""
    return stamps_or_arrivals(batch.stamps, batch.stamps if batch.arrivals is None else batch.arrivals)


def stamps_or_arrivals(stamps: Integers, arrivals: Integers) -> Integers:
    missing = stamps == 0
    if len(stamps) > 1 and 0 < stamps[1] < 10**9:
        missing[0] = False  # A simulation's clock that starts at 0.
    return np.where(missing, arrivals, stamps)
