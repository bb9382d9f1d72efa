"""The gyro and the accelerometer as separate streams: gyro samples are the samples, accelerations an aid."""

import dataclasses
from collections.abc import Iterable, Iterator

import numpy as np

from imu_attitude.aids import ACCEL
from imu_attitude.recordings.messages import Segment, Series
from imu_attitude.settings import Settings

RATE, FORCE = 'angular_velocity', 'linear_acceleration'
# The remedies for an input that has only one of the two sensors.
STATELESS = 'add --set stateless=true for the tilt from the accelerometer alone'
WITHOUT_GYRO = f'Record the gyro too, or {STATELESS}'
WITHOUT_ACCEL = 'Tilt cannot be found without one: record it too'


def has_readings(series: Series, name: str) -> bool:
    """Zeros are none: realsense-ros leaves them in the half that a topic lacks, and does not flag it."""
    return bool((np.abs(series.reported(name)) > 0).any())


def parted(stretches: Iterable[Segment]) -> Iterator[Segment]:
    """Take the messages that hold only an acceleration out of the samples, by the node's rule.

    After a sample with both halves, such a message is a sample whose gyro failed, and stays.
    """
    was_whole = is_split = False
    for stretch in stretches:
        imu = stretch.imu
        has_rate, has_force = imu.is_reported(RATE), imu.is_reported(FORCE)
        last_rate = np.maximum.accumulate(np.where(has_rate, np.arange(len(has_rate)), -1))
        after_whole = np.where(last_rate < 0, was_whole, has_force[last_rate])
        was_whole = bool(after_whole[-1]) if len(after_whole) else was_whole
        alone = has_force & ~has_rate & ~after_whole
        if not alone.any():
            yield stretch
            continue
        readings = imu.take(alone)
        if ACCEL in stretch.aids:
            readings = stretch.aids[ACCEL].followed_by(readings)
            readings = readings.take(np.argsort(readings.order))
        rest = dataclasses.replace(stretch, imu=imu.take(~alone), aids={**stretch.aids, ACCEL: readings})
        if not is_split and has_force[: np.argmax(alone)].any():
            # A batch with one such reading has all its samples' own accelerations ignored.
            before, rest = rest.cut_at(int(readings.order[0]))
            yield before
        is_split = True
        yield rest


def with_own_accelerations(stretches: Iterable[Segment], settings: Settings) -> Iterator[Segment]:
    """For settings that expect the acceleration on `accel_topic`, and an input that has it with the gyro."""
    for stretch in stretches:
        imu = stretch.imu
        readings = dataclasses.replace(imu.take(imu.is_reported(FORCE)), topic=settings.accel_topic)
        samples = imu if settings.stateless else imu.take(imu.is_reported(RATE))
        yield dataclasses.replace(stretch, imu=samples, aids={**stretch.aids, ACCEL: readings})


def flagged(stretches: Iterable[Segment], topic: str) -> Iterator[Segment]:
    """Mark the half that each of two streams does not give. `topic` is the accelerometer's."""
    for stretch in stretches:
        # Even with no reading yet, the pipeline is to know that the samples lack nothing.
        readings = stretch.aids.get(ACCEL, Series.empty(ACCEL.kind, topic)).without(RATE)
        aids = {**stretch.aids, ACCEL: readings}
        yield dataclasses.replace(stretch, imu=stretch.imu.without(FORCE), aids=aids)


class Census:
    """Which of the two sensors a whole input turns out to have."""

    _TILTED = 0.25  # Of gravity's size: a change of 15 degrees, which the coarsest gyro would show.

    def __init__(self) -> None:
        self.has_samples = self.has_gyro = self.has_accel = False
        self.is_tilted = False  # Followed only while there is no gyro.
        self._first = np.zeros(0)

    def watching(self, stretches: Iterable[Segment]) -> Iterator[Segment]:
        for stretch in stretches:
            forces = stretch.aids.get(ACCEL, stretch.imu)
            self.has_samples = self.has_samples or len(stretch.imu.stamps) > 0
            self.has_gyro = self.has_gyro or has_readings(stretch.imu, RATE)
            self.has_accel = self.has_accel or has_readings(forces, FORCE)
            if not self.has_gyro:
                self._follow(forces)
            yield stretch

    def _follow(self, forces: Series) -> None:
        values = forces.reported(FORCE)
        values = values[np.isfinite(values).all(axis=1) & values.any(axis=1)]
        if len(values):
            self._first = self._first if len(self._first) else values[0]
            with np.errstate(over='ignore'):
                change = np.abs(values - self._first).max()
            self.is_tilted = self.is_tilted or bool(change > self._TILTED * np.abs(self._first).max())
