"""Which of a phone's many streams are the gyro, the accelerometer and the magnetometer."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from imu_attitude.recordings import sensor_names
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.sensor_names import Sensor, partners, tokens
from imu_attitude.recordings.tables.apart.sources import Source
from imu_attitude.recordings.tables.columns import Column
from imu_attitude.recordings.tables.rivals import has_gravity
from imu_attitude.recordings.topics import listing

_WITHOUT_GRAVITY = 3  # The least rank of a stream that is named so.

FindAxes = Callable[[Source], list[Column]]


class Choice(NamedTuple):
    """Each is None if there is none."""

    gyro: Source | None
    accel: Source | None
    gravity: Source | None  # To be added to an acceleration that lacks it.
    mag: Source | None


class Chooser:
    def __init__(self, path: Path, sources: Sequence[Source], find_axes: FindAxes, notes: Notes) -> None:
        self._path, self._sources, self._find_axes, self._notes = path, sources, find_axes, notes

    def choose(self, topic: str, mag_topic: str, use_mag: bool) -> Choice:
        """`topic` and `mag_topic` are the options, which name files or labels here."""
        gyros = self._named('--topic', topic, 'gyro') if topic else self._all('gyro')
        gyro = self._best(gyros, 'Choose one with --topic')
        accels = self._beside(gyro, 'accel')
        # Some programs call the acceleration without gravity by the plain name, so the values decide.
        whole = [
            source for source in accels if _rank(source) < _WITHOUT_GRAVITY and self._has_gravity(source)
        ]
        accel = self._best(whole or accels, 'Keep only one of them there')
        gravity = (
            self._best(self._beside(gyro, 'gravity'), 'Keep only one of them there') if not whole else None
        )
        if accel and gravity and self._has_gravity(accel):
            gravity = None
        mags = self._named('--mag-topic', mag_topic, 'mag') if mag_topic else self._beside(gyro, 'mag')
        mag = (
            self._best(mags, 'Choose one with --mag-topic, or none with --set use_mag=false')
            if use_mag
            else None
        )
        choice = Choice(gyro, accel, gravity, mag)
        used = [source.name for source in choice if source]
        others = [source.name for source in self._sources if source.name not in used]
        rest = f', not {listing(others)}' if others else ''
        self._notes.add('topic_chosen', 'note', f'using {listing(used)}{rest}')
        return choice

    def _all(self, sensor: Sensor) -> list[Source]:
        return [source for source in self._sources if source.sensor == sensor]

    def _named(self, option: str, name: str, sensor: Sensor) -> list[Source]:
        found = [source for source in self._all(sensor) if name in (source.name, source.path.name)]
        if not found:
            names = listing(source.name for source in self._all(sensor))
            raise RecordingError(
                f'{option} {name}: {self._path} has no {sensor} by that name. It has: {names}'
            )
        return found

    def _beside(self, gyro: Source | None, sensor: Sensor) -> list[Source]:
        """Those of the same recording as the gyro."""
        found = {source.name: source for source in self._all(sensor)}
        if gyro is None:
            return list(found.values())
        return [found[name] for name in partners(gyro.name, found, [each.name for each in self._all('gyro')])]

    def _best(self, sources: list[Source], remedy: str) -> Source | None:
        best = [source for source in sources if _rank(source) == min(map(_rank, sources))]
        if len(best) > 1:
            names = listing(source.name for source in best)
            raise RecordingError(f'{self._path} holds several recordings of one sensor: {names}. {remedy}')
        return best[0] if best else None

    def _has_gravity(self, source: Source) -> bool:
        """A file that cannot be judged counts as having it."""
        with contextlib.suppress(RecordingError):
            return (
                has_gravity(source.open(), [column.place for column in self._find_axes(source)]) is not False
            )
        return True


def _rank(source: Source) -> int:
    """The least is the best. A phone has taken the offsets out of what it does not call uncalibrated."""
    words = set(tokens(source.name))
    if words & sensor_names.WITHOUT_GRAVITY:
        return _WITHOUT_GRAVITY + bool(words & sensor_names.UNCALIBRATED)
    return 2 if words & sensor_names.UNCALIBRATED else 0 if words & sensor_names.WITH_GRAVITY else 1
