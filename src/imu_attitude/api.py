"""The Python interface to the pipeline: whole arrays, or one sample at a time."""

import dataclasses
import functools
import logging
import math

import numpy as np
from numpy.typing import ArrayLike

from imu_attitude import _arguments
from imu_attitude._types import Floats, Integers
from imu_attitude.aids import AIDS, SPEED, Aid
from imu_attitude.filters.smoother.smoother import Smoother
from imu_attitude.health.aids import unused_findings
from imu_attitude.health.finding import Finding
from imu_attitude.health.log import FindingLog
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline import COMPILED, UNCOMPILED_NOTICE
from imu_attitude.pipeline.batch import NO_STAMP, Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings, describe_unused_gains

_Arguments = dict[str, ArrayLike | None]  # Those of one aid, by name.

_LOGGER = logging.getLogger('imu_attitude')
_LATEST_TIME = 4.5e9  # s, the year 2112. A difference of two such times still fits 64 bits of nanoseconds.
_STAMP_BLOCK = 8192  # Times converted at once. So few stay in the cache.
_REPORT_SECONDS = 1.0  # AttitudeFilter looks for findings this often in the data's time,
_REPORT_SAMPLES = 2000  # or after this many samples if no time passes.


@dataclasses.dataclass(frozen=True, eq=False)
class Estimate:
    """From `estimate`, one row for each input row. From `AttitudeFilter.update`, that one row alone."""

    orientation: Floats  # (N, 4): w, x, y, z. Takes sensor-frame vectors to the world.
    covariance: Floats  # (N, 3, 3): rad², about the fixed world axes.
    gyro_bias: Floats  # (N, 3): rad/s, in the sensor frame.


def estimate(
    t: ArrayLike,
    gyr: ArrayLike,
    acc: ArrayLike,
    mag: ArrayLike | None = None,
    speed: ArrayLike | None = None,
    *,
    heading: ArrayLike | None = None,
    velocity: ArrayLike | None = None,
    yaw_rate: ArrayLike | None = None,
    **settings: object,
) -> Estimate:
    """Estimate the orientation at each of N samples, from that sample and those before it.

    `t` is (N,) seconds, `gyr` (N, 3) rad/s, `acc` (N, 3) m/s² with +g upward at rest, and `mag` (N, 3) tesla.
    The wheels give `speed`, (N,) forward m/s, and `yaw_rate`, (N,) rad/s about the vehicle's up. `heading` is
    (N,): the vehicle's yaw in `world_frame`, in rad; and `velocity` (N, 3) m/s in that frame. From `mag` on,
    NaN means no reading, and a velocity may lack its z alone.
    `settings` are the node's parameters. Faults in the data are reported to the `imu_attitude` logger.

    >>> t = np.linspace(0, 1, 101)
    >>> result = estimate(t, [[0, 0, np.pi / 2]] * 101, [[0, 0, 9.81]] * 101)
    >>> result.orientation[-1].round(3) + 0
    array([0.707, 0.   , 0.   , 0.707])
    """
    pipeline = Pipeline(_checked(settings))
    samples = _batch(
        pipeline.settings,
        t,
        gyr,
        acc,
        mag=mag,
        speed=speed,
        heading=heading,
        velocity=velocity,
        yaw_rate=yaw_rate,
    )
    outputs = pipeline.run(samples, motion=False)
    _log_findings(pipeline)
    return Estimate(outputs.orientation, outputs.covariance, outputs.gyro_bias)


def smooth(
    t: ArrayLike,
    gyr: ArrayLike,
    acc: ArrayLike,
    mag: ArrayLike | None = None,
    speed: ArrayLike | None = None,
    *,
    heading: ArrayLike | None = None,
    velocity: ArrayLike | None = None,
    yaw_rate: ArrayLike | None = None,
    **settings: object,
) -> Estimate:
    """`estimate`, from later samples too. What is learnt by the end applies from the first sample."""
    checked, smoother = _checked(settings), Smoother()
    samples = _batch(
        checked, t, gyr, acc, mag=mag, speed=speed, heading=heading, velocity=velocity, yaw_rate=yaw_rate
    )
    for make in smoother.passes():
        pipeline = Pipeline(checked, make)
        pipeline.consume(samples)
    _log_findings(pipeline)
    outputs = Pipeline(checked, smoother.replay).run(dataclasses.replace(samples, aids={}), motion=False)
    return Estimate(outputs.orientation, outputs.covariance, outputs.gyro_bias)


class AttitudeFilter:
    """`estimate`, one sample at a time: the same settings and the same numbers, in constant memory.

    >>> live = AttitudeFilter(world_frame='ned')
    >>> live.update(0.0, [0, 0, 0], [0, 0, -9.81]).orientation.round(3) + 0
    array([1., 0., 0., 0.])
    """

    def __init__(self, **settings: object) -> None:
        self._pipeline = Pipeline(_checked(settings))
        self._watch()

    def _watch(self) -> None:
        self._monitor = HealthMonitor(self._pipeline)
        self._log = FindingLog(_log)
        self._next_report = _REPORT_SECONDS

    def update(
        self,
        t: float,
        gyr: ArrayLike,
        acc: ArrayLike,
        mag: ArrayLike | None = None,
        speed: float | None = None,
        *,
        heading: float | None = None,
        velocity: ArrayLike | None = None,
        yaw_rate: float | None = None,
    ) -> Estimate:
        """Take one sample and give its estimate, with shapes (4,), (3, 3) and (3,)."""
        pipeline = self._pipeline
        stamp = _stamp(float(t))
        motion = _arguments.vector('gyr', gyr).tolist() + _arguments.vector('acc', acc).tolist()
        readings = [
            (aid, _reading(aid, values))
            for aid, values in _given(
                pipeline.settings, mag=mag, speed=speed, heading=heading, velocity=velocity, yaw_rate=yaw_rate
            )
        ]
        for aid, reading in readings:
            pipeline.add(aid, stamp, reading)
        pipeline.step(stamp, 0, *motion)
        if pipeline.seconds >= self._next_report or pipeline.samples % _REPORT_SAMPLES == 0:
            self._next_report = pipeline.seconds + _REPORT_SECONDS
            self._log.update(self._monitor.report().findings, pipeline.seconds)
        output = pipeline.output
        covariance = np.array(output.covariance).reshape(3, 3)
        return Estimate(np.array(output.orientation), covariance, np.array(output.gyro_bias))

    def configure(self, **settings: object) -> None:
        """Change settings while it runs. One that is fixed at the start raises ValueError."""
        self._pipeline.configure(self._pipeline.settings.changed_live(settings))

    def reset(self) -> None:
        """Forget the orientation and all that was learnt: the next sample starts afresh."""
        self._pipeline.reset()
        self._watch()

    def zero_heading(self) -> None:
        """Make the present heading yaw 0."""
        self._pipeline.zero_heading()


def _checked(values: dict[str, object]) -> Settings:
    settings = Settings().updated(values)
    if not COMPILED:
        _say_once(UNCOMPILED_NOTICE)
    if unused := describe_unused_gains(values, settings):
        _say_once(unused)
    return settings


def _batch(
    settings: Settings, t: ArrayLike, gyr: ArrayLike, acc: ArrayLike, **aids: ArrayLike | None
) -> Batch:
    stamps = _stamps(_arguments.times(t))
    size = len(stamps)
    gyro, accel = _arguments.rows('gyr', gyr, size, 3), _arguments.rows('acc', acc, size, 3)
    given = _given(settings, **aids)
    before = np.arange(size if given else 0)
    readings = {aid: Readings(before, stamps, _readings(aid, values, size)) for aid, values in given}
    return Batch(stamps, gyro, accel, aids=readings)


def _log_findings(pipeline: Pipeline) -> None:
    for finding in HealthMonitor(pipeline).report().findings:
        _log(finding)


def _given(settings: Settings, **arguments: ArrayLike | None) -> list[tuple[Aid, _Arguments]]:
    """The aids for which the caller gave values, with a warning for each that the settings leave unused."""
    given = []
    for aid in AIDS:
        own = {name: arguments[name] for name in (SPEED.columns if aid is SPEED else (aid.name,))}
        if names := [name for name, values in own.items() if values is not None]:
            given.append((aid, own))
            for finding in unused_findings(aid, settings, names[0]):
                _say_once(finding.message)
    return given


def _reading(aid: Aid, arguments: _Arguments) -> list[float]:
    """With no variances, so that those of the settings hold. An argument that is left out is NaN."""
    width, numbers = len(aid.columns) // len(arguments), []
    for name, values in arguments.items():
        numbers += _arguments.reading(name, math.nan if values is None else values, width)
    return numbers + [0.0] * aid.extras


def _readings(aid: Aid, arguments: _Arguments, size: int) -> Floats:
    """`_reading` for each sample."""
    width = len(aid.columns) // len(arguments)
    parts = [
        np.full((size, width), np.nan)
        if values is None
        else _arguments.rows(name, values, size, *([width] if width > 1 else [])).reshape(size, width)
        for name, values in arguments.items()
    ]
    return parts[0] if width == aid.width else np.hstack([*parts, np.zeros((size, aid.extras))])


@functools.cache
def _say_once(message: str) -> None:
    _LOGGER.warning(message)


def _log(finding: Finding) -> None:
    levels = {'note': logging.INFO, 'warning': logging.WARNING, 'error': logging.ERROR}
    _LOGGER.log(levels[finding.level], finding.message)


def _stamp(t: float) -> int:
    if not math.isfinite(t):
        return NO_STAMP
    if abs(t) > _LATEST_TIME:
        raise ValueError(f't must be in seconds, and {t:g} is too large for that: divide ms, µs or ns first')
    return round(t * 1e9)


def _stamps(t: Floats) -> Integers:
    if -_LATEST_TIME <= t.min(initial=0) <= t.max(initial=0) <= _LATEST_TIME:  # False with a NaN too.
        stamps = np.empty(len(t), np.int64)
        for start in range(0, len(t), _STAMP_BLOCK):
            stamps[start : start + _STAMP_BLOCK] = np.rint(t[start : start + _STAMP_BLOCK] * 1e9)
        return stamps
    known = np.abs(t) <= _LATEST_TIME
    stamps = _stamps(np.where(known, t, 0.0))
    stamps[~known] = [_stamp(value) for value in t[~known]]
    return stamps
