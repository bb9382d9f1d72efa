"""The gyro's scale about up on a level robot: from a known number of whole turns, or from a true heading."""

import dataclasses

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.measurement import Measurement
from imu_attitude.analysis.calibration.track import Track
from imu_attitude.analysis.stillness import StillnessFinder, runs

TOLERANCE = 0.001  # The error of the scale that counts as known: a third of a degree in each turn.
PARKING_ERROR = np.radians(0.5)  # By which a robot that is lined up with a mark may miss its first heading.
BIAS_WALK = 4e-5  # rad/s/√s
LARGEST_ERROR = 0.1  # Share. A gyro that seems further off has been told a wrong number of turns.
SHORTEST_STOP = 1.0  # s
BLOCK_SECONDS = 2.0  # Headings are averaged for this long, within which their errors are alike.
FEWEST_BLOCKS = 10
LATEST = 0.5  # s: the prior of the time by which a heading is late.
WILD = 4.0  # Standard deviations.
LEAST_HEADING_ERROR = 0.001  # rad


class TurnsError(Exception):
    """The recording does not fit the turns that were stated. The message says why, and what to do."""


@dataclasses.dataclass(frozen=True)
class TurnScale:
    up: Floats  # (3,) The axis, in the sensor's frame.
    scale: Measurement  # The share to add to the rate about it.
    source: str

    @property
    def matrix(self) -> Floats:
        return np.asarray(np.eye(3) + self.scale.correction[0] * np.outer(self.up, self.up))


def from_turns(track: Track, turns: int) -> TurnScale:
    """Between its first and its last stop, the robot made these turns to the left."""
    time = np.cumsum(track.dt)
    stops = _stops(track)
    if len(stops) < 2:
        raise TurnsError(
            '--turns needs a stop before the turns and one after them, and the recording has fewer. '
            'Let the robot stand for five seconds at each end'
        )
    up, between = _up(track), slice(stops[0].start, stops[-1].stop)
    rate = track.gyro @ up
    middles, biases = np.transpose([(time[stop].mean(), rate[stop].mean()) for stop in stops])
    turned = np.sum(((rate - np.interp(time, middles, biases)) * track.dt)[between])
    correction = 2 * np.pi * turns / turned - 1 if turned else np.inf
    if not abs(correction) < LARGEST_ERROR:
        raise TurnsError(
            f'--turns is {turns}, but the gyro shows {turned / 2 / np.pi:.2f} turns from the first stop to '
            'the last. Count turns to the left as positive. If the count is right, run `imu-attitude check`'
        )
    # Each stop's bias is noisy, and counts for half of the way to each of its neighbours.
    gaps = np.diff(middles)
    reaches = (np.r_[0, gaps] + np.r_[gaps, 0]) / 2
    variance = np.sum(reaches**2 * [rate[stop].var() / len(rate[stop]) for stop in stops])
    variance += PARKING_ERROR**2 + BIAS_WALK**2 * np.sum(gaps**3) / 12 + track.unseen_turn[between].sum() ** 2
    source = f'{abs(turns)} whole turn{"s" * (abs(turns) > 1)}'
    return _result(up, correction, np.sqrt(variance) / abs(turned), source)


def from_heading(track: Track, heading: Floats, source: str, may_reverse: bool = False) -> TurnScale | None:
    """`heading` is the true yaw at each step, anticlockwise from any zero, or NaN. The gyro has no bias.

    The heading less the gyro's angle is fitted by an offset, the scale, a delay, and a bias that may drift.
    """
    known, time = np.isfinite(heading), np.cumsum(track.dt)
    up = _up(track)
    rate = track.gyro @ up
    angle = np.cumsum(rate * track.dt)
    blocks = np.unique(time[known] // BLOCK_SECONDS, return_inverse=True)[1]
    if blocks.max(initial=-1) + 1 < FEWEST_BLOCKS:
        return None

    def in_blocks(values: Floats) -> Floats:
        return np.asarray(np.bincount(blocks, values) / np.bincount(blocks))

    folds = 2 if may_reverse else 1  # A doubled angle is the same forward and in reverse.
    apart = folds * (heading - angle)[known]
    apart = np.unwrap(np.arctan2(in_blocks(np.sin(apart)), in_blocks(np.cos(apart)))) / folds
    t, turned, turning = (in_blocks(values[known]) for values in (time, angle, rate))
    rows = np.column_stack([np.ones_like(t), turned, turning, t])
    bias_error = BIAS_WALK * np.sqrt(time[-1])
    priors = np.array([2 * np.pi, LARGEST_ERROR, LATEST, bias_error])
    # What the walk of the bias adds to the angle, as the covariance of an integrated random walk.
    early, late = np.minimum.outer(t, t), np.maximum.outer(t, t)
    wander = BIAS_WALK**2 * early**2 * (3 * late - early) / 6
    kept, noise = np.ones(len(t), bool), np.median(np.abs(np.diff(apart)))
    for _ in range(3):
        noise = max(noise, LEAST_HEADING_ERROR)
        covariance = wander[np.ix_(kept, kept)] + noise**2 * np.eye(kept.sum())
        weighted = np.linalg.solve(covariance, rows[kept])
        posterior = np.linalg.inv(rows[kept].T @ weighted + np.diag(priors**-2.0))
        solution = posterior @ weighted.T @ apart[kept]
        misfit = apart - rows @ solution
        misfit -= wander[:, kept] @ np.linalg.solve(covariance, misfit[kept])
        kept = np.abs(misfit) < WILD * max(1.5 * np.median(np.abs(misfit)), LEAST_HEADING_ERROR)
        noise = np.sqrt(np.mean(misfit[kept] ** 2))
    # Errors that last from one block to the next leave fewer independent ones.
    lasting = np.clip(
        np.mean(misfit[kept][1:] * misfit[kept][:-1]) / max(noise, LEAST_HEADING_ERROR) ** 2, 0, 0.95
    )
    stddev = np.sqrt(posterior[1, 1] * (1 + lasting) / (1 - lasting))
    if abs(solution[1]) < LARGEST_ERROR and not track.unseen_turn.sum() > PARKING_ERROR:
        return _result(up, solution[1], stddev, source)
    return _result(up, 0.0, LARGEST_ERROR, source)


def _result(up: Floats, correction: float, stddev: float, source: str) -> TurnScale:
    return TurnScale(up, Measurement(np.array([correction]), np.array([stddev]), TOLERANCE), source)


def _up(track: Track) -> Floats:
    """The axis of the turns, which the accelerometer's offset would tilt if it came from gravity."""
    axis = np.linalg.eigh(np.cov(track.gyro.T))[1][:, 2]
    force = track.accel.mean(axis=0)
    up = force / np.linalg.norm(force)
    return np.asarray(axis * np.sign(axis @ up) if abs(axis @ up) > np.cos(np.radians(5)) else up)


def _stops(track: Track) -> list[slice]:
    finder = StillnessFinder()
    finder.add(1 / np.median(track.dt), track.gyro, track.accel, np.full_like(track.gyro, np.nan))
    return [stop for stop in runs(finder.still_samples()) if track.dt[stop].sum() >= SHORTEST_STOP]
