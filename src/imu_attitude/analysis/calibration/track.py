"""A recording's motion in short steps, as the pipeline gives it to the filter."""

import dataclasses

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Booleans, Floats
from imu_attitude.aids import HEADING, SPEED, VELOCITY, Aid
from imu_attitude.analysis.stillness import BLOCK_SECONDS
from imu_attitude.analysis.summary import Progress, Summary
from imu_attitude.pipeline.batch import FAULT, RESTARTED, Batch, Outputs
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings import Recording

STEP_SECONDS = 0.02  # The coning that is lost within such steps is under a milliradian in a turn by hand.
LONGEST = 1200.0  # s. No more is read, which bounds memory and time.
SLOWEST_COURSE = 0.3  # m/s. A slower velocity shows no direction.
EVEN_STEPS = 51  # A sensor's own clock is even over so many steps, which is a second or more.
LOST_SAMPLE = 1.75  # Periods. A longer time between two stamps has lost a sample, and is no jitter.
WILDEST_SPEED = 100.0  # m/s. More is a fault of the odometry.


@dataclasses.dataclass(frozen=True)
class Track:
    """Means over N steps, in the sensor's axes, with the given calibration applied except for `gyro_bias`."""

    dt: Floats  # (N,) s
    gyro: Floats  # (N, 3) rad/s
    accel: Floats  # (N, 3) m/s²
    speed: Floats  # (N,) m/s by odometry; NaN without a reading.
    unseen_turn: Floats  # (N,) rad by which the gyro's integral may be off, for clipping or lost samples.
    # (N, 2) The cosine and sine of a true heading, and of the course of a velocity. NaN without a reading.
    heading: Floats
    course: Floats
    jitter: Floats  # (N,) s by which each step ends late, if the sensor took its samples evenly.
    sampling_variance: Floats  # (N,) rad² in the gyro's integral, from motion between the samples.

    @property
    def block(self) -> int:
        """The steps in a block, over which noise and tremor average out."""
        return max(1, round(BLOCK_SECONDS / max(float(np.median(self.dt)), 1e-6)))

    def __getitem__(self, steps: slice) -> 'Track':
        return Track(*(getattr(self, field.name)[steps] for field in dataclasses.fields(self)))

    def mapped(self, gyro_matrix: Floats, gyro_bias: Floats, accel_matrix: Floats, offset: Floats) -> 'Track':
        """With each sensor's offset subtracted, and then its matrix applied."""
        gyro, accel = (self.gyro - gyro_bias) @ gyro_matrix.T, (self.accel - offset) @ accel_matrix.T
        return dataclasses.replace(self, gyro=gyro, accel=accel)

    def orientations(self) -> Floats:
        """(N, 3, 3) From the sensor's axes in the middle of each step to those at the start, by the gyro."""
        return orientations(self.gyro * self.dt[:, None])


@dataclasses.dataclass(frozen=True)
class Reading:
    """A track, and what the pipeline made of the settings and the static transforms."""

    track: Track
    accel_unit: float  # m/s²
    mounting: Floats  # (3, 3) From the sensor's axes to the vehicle's.
    is_mounting_declared: bool  # By static TF or by the setting. If not, `mounting` is only a default.
    is_cut_short: bool


def orientations(turns: Floats) -> Floats:
    """(N, 3, 3) The rotation in the middle of each step, from the steps' rotation vectors."""
    product = quaternion.to_matrix(quaternion.from_rotation_vector(turns))
    span = 1
    while span < len(product):  # A prefix product, by doubling.
        product[span:] = product[:-span] @ product[span:]
        span *= 2
    return np.asarray(product @ quaternion.to_matrix(quaternion.from_rotation_vector(-turns / 2)))


def in_blocks(values: Floats, size: int) -> Floats:
    """(N, ...) as (N // size, size, ...), without what is left over."""
    return values[: len(values) // size * size].reshape(len(values) // size, size, *values.shape[1:])


def mean_of_known(blocks: Floats) -> Floats:
    """The mean of each block's numbers; NaN if it has none."""
    counts = np.isfinite(blocks).sum(axis=1)
    return np.asarray(np.nansum(blocks, axis=1) / np.where(counts, counts, np.nan))


def read_track(recording: Recording, summary: Summary, progress: Progress) -> Reading:
    plain = {'filter': 'adaptive', 'stateless': False, 'remove_gyro_bias': False, 'use_mag': False}
    pipeline = recording.pipeline(summary.settings.updated(plain))
    rate = 1 / summary.settings.constant_dt if summary.settings.constant_dt else summary.health.rate
    size = max(1, round(STEP_SECONDS * rate))
    pending = np.empty((0, 15))
    steps = [pending]
    for batch in progress(recording.batches(), recording):
        if pipeline.seconds < LONGEST:
            samples = np.vstack([pending, _samples(batch, pipeline, rate)])
            steps.append(mean_of_known(in_blocks(samples, size)))
            pending = samples[len(steps[-1]) * size :]
    rows = np.vstack(steps)
    known = np.isfinite(rows[:, 1:7].sum(axis=1))
    rows = _interpolated(rows, known) if known.any() else rows[:0]
    has_static_parent = recording.tree.parent_of(recording.frame_id) is not None
    return Reading(
        Track(
            size * rows[:, 0],
            rows[:, 1:4],
            rows[:, 4:7],
            rows[:, 7],
            size * rows[:, 8],
            rows[:, 9:11],
            rows[:, 11:13],
            _jitter(size * rows[:, 13]),
            size * rows[:, 14],
        ),
        pipeline.accelerometer.scale,
        quaternion.to_matrix(pipeline.mounting),
        is_mounting_declared=has_static_parent or any(summary.settings.mounting_rpy),
        is_cut_short=pipeline.samples < summary.health.samples,
    )


def _samples(batch: Batch, pipeline: Pipeline, sample_rate: float) -> Floats:
    """A row for each sample, with the columns of a track. In place of jitter it has dt less lost samples."""
    outputs = pipeline.run(batch)
    speed = _at_samples(batch, SPEED)[:, 0]
    speed[~(np.abs(speed) < WILDEST_SPEED)] = np.nan
    with np.errstate(invalid='ignore'):
        heading, velocity = np.exp(1j * _at_samples(batch, HEADING)[:, 0]), _at_samples(batch, VELOCITY)
        ground_speed = np.hypot(*velocity[:, :2].T)[:, None]
        course = velocity[:, :2] / np.where(ground_speed > SLOWEST_COURSE, ground_speed, np.nan)
    force = np.where(outputs.specific_force.any(axis=1, keepdims=True), outputs.specific_force, np.nan)
    rate, periods = _rates(batch, outputs, pipeline), outputs.dt * sample_rate
    unbroken = outputs.dt / np.where(periods > LOST_SAMPLE, periods.round(), 1.0)
    unseen, variance = _unseen_turns(batch, outputs, rate), _sampling_variance(rate, outputs.dt, unbroken)
    return np.column_stack(
        [outputs.dt, rate, force, speed, unseen, heading.real, heading.imag, course, unbroken, variance]
    )


def _rates(batch: Batch, outputs: Outputs, pipeline: Pipeline) -> Floats:
    """The rates that the filter integrates, which are not quite those that it publishes.

    For a rate that may be a spike, the pipeline publishes the one before. Unless the next sample then flags a
    fault, that rate was a real knock, which may have turned the sensor by degrees.
    """
    matrix = pipeline.gyroscope.scale * np.reshape(pipeline.settings.gyro_matrix, (3, 3))
    is_real = np.isfinite(outputs.angular_velocity[:, 0])
    is_real[:-1] &= outputs.flags[1:] & FAULT == 0
    is_real[-1:] = False
    rates = outputs.angular_velocity.copy()
    rates[is_real] = (batch.gyro[is_real] - pipeline.settings.gyro_offset) @ matrix.T
    return rates


def _unseen_turns(batch: Batch, outputs: Outputs, rates: Floats) -> Floats:
    """At each fault, the turn that the faster rate on its two sides makes in the time between them."""
    speeds = np.nan_to_num(np.linalg.norm(rates, axis=1))
    speeds[1:] = np.maximum(speeds[1:], speeds[:-1])
    seconds = np.maximum(outputs.dt, 1e-9 * np.diff(batch.stamps, prepend=batch.stamps[:1]))
    turns = np.where(outputs.flags & FAULT, np.minimum(speeds * seconds, np.pi), 0.0)
    return np.where(outputs.flags & RESTARTED, np.pi, turns)


def _sampling_variance(rates: Floats, dt: Floats, unbroken: Floats) -> Floats:
    """What each sample may add to the angle about one axis, for a knock and for lost samples before it.

    A knock that shows in one sample lasted for an unknown share of it, whose variance is 1/12. The fourth
    difference passes such a knock with 70 times its energy, and next to nothing of a smooth motion.
    """
    known = np.nan_to_num(rates)
    padded = np.vstack([known[:1], known[:1], known, known[-1:], known[-1:]])
    knocks = np.diff(padded, 4, axis=0) * unbroken[:, None]
    losses = np.diff(known, axis=0, prepend=known[:1]) * (dt - unbroken)[:, None]
    return np.asarray(np.mean(knocks**2 / 70 / 12 + losses**2, axis=1))


def _jitter(dt: Floats) -> Floats:
    """How far the end of each step lies behind the moving average of the ends around it."""
    if not len(dt):
        return dt
    ends = np.cumsum(dt - dt.mean())
    padded = np.pad(ends, EVEN_STEPS // 2, mode='edge')
    return np.asarray(ends - np.convolve(padded, np.full(EVEN_STEPS, 1 / EVEN_STEPS), mode='valid'))


def _at_samples(batch: Batch, aid: Aid) -> Floats:
    """An aid's readings at the samples that they came before, and NaN at the others."""
    values = np.full((len(batch.stamps) + 1, aid.width), np.nan)
    if readings := batch.aids.get(aid):
        values[readings.before] = readings.values
    return values[:-1]


def _interpolated(rows: Floats, known: Booleans) -> Floats:
    """With the steps that had no usable sample filled in from those around them."""
    index = np.arange(len(rows))
    filled = np.column_stack([np.interp(index, index[known], column[known]) for column in rows[:, 1:7].T])
    return np.column_stack([rows[:, 0], filled, rows[:, 7:]])
