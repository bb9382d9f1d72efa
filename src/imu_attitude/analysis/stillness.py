"""Finds the periods in which the sensor lay still, and the gyro's bias and the noise in them.

The filter's own detector judges them, here with hindsight and for a bias of any size. A steady turn about the
vertical can still read as rest. The field or a sloping floor shows it, and otherwise the result says so.
"""

import collections
import dataclasses

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Booleans, Floats
from imu_attitude.filters.adaptive.motion.survey import Survey
from imu_attitude.filters.adaptive.parameters import SURVEY

BLOCK_SECONDS = 0.25
FEWEST_IN_BLOCK = 4
FEWEST_BLOCKS = 3  # Of rest, in all: a second, less the block in which it began.
NOISE_FACTOR = 2.5  # Means are steady to within this many times what their noise explains, plus these floors:
STEADY = np.repeat([0.002, 0.02], 3)  # rad/s and m/s².
STEADY_FIELD = 0.003  # Share of the field.
FIELD_BLOCKS = 6  # Over which the field must be steady.
FIELD_RATIO = 1e6  # How much more likely rest is if the field stays while the gyro turns, or the other way.
# rad/s. The zero-rate offset in data sheets: of a usual MEMS gyro, and of a poor one.
USUAL_BIAS, LARGE_BIAS = 0.05, 0.3
NEAR_VERTICAL = np.radians(10)  # One bias in 65 points this near to up or down by chance.
SAME_GRAVITY = 0.015  # Share of g: a good accelerometer's scale error.


@dataclasses.dataclass(frozen=True)
class Rest:
    seconds: float
    gyro_bias: Floats  # (3,) rad/s
    gyro_noise: float  # rad/s, the standard deviation of one sample on the noisiest axis.
    accel_noise: float  # m/s², likewise.
    gravity: float  # m/s²
    may_be_turn: bool  # The bias is large, and a steady turn about the vertical would read the same.


class StillnessFinder:
    def __init__(self) -> None:
        self._survey = Survey(SURVEY, [0.0, 0.0, 0.0])
        self._block = 0  # Samples
        self._seconds = 0.0  # Of one block.
        self._pending = np.empty((0, 9))
        self._means = [np.empty((0, 9))]
        self._deviations = [np.empty((0, 9))]
        self._recent: collections.deque[Floats] = collections.deque(maxlen=FIELD_BLOCKS)

    def add(self, rate: float, gyro: Floats, accel: Floats, field: Floats) -> None:
        """Take (N, 3) of each in SI units, at `rate` Hz. The field is the latest at each sample, or NaN."""
        if not self._block:
            if not rate:
                return
            self._block = max(FEWEST_IN_BLOCK, round(BLOCK_SECONDS * rate))
            self._seconds = self._block / rate
        values = np.vstack([self._pending, np.hstack([gyro, accel, field])])
        whole = len(values) // self._block * self._block
        blocks, self._pending = values[:whole].reshape(-1, self._block, 9), values[whole:]
        means, deviations = blocks.mean(axis=1), blocks.std(axis=1, ddof=1)
        self._means.append(means)
        self._deviations.append(deviations)
        is_usable, has_field = np.isfinite(means[:, :6].sum(axis=1)), np.isfinite(means[:, 6])
        for k, block in enumerate(blocks):
            if is_usable[k]:
                ratio = self._field_ratio(means[k], deviations[k]) if has_field[k] else 1.0
                self._survey.add(self._seconds / self._block, block[:, :6], ratio)
            else:
                self._survey.skip()

    def _field_ratio(self, mean: Floats, deviation: Floats) -> float:
        """The likelihood ratio of rest to a turn, by how far the field has moved in the last blocks."""
        self._recent.append(mean)
        first, field = self._recent[0], mean[6:]
        allowed = 2 * (STEADY_FIELD * np.linalg.norm(field) + NOISE_FACTOR * np.linalg.norm(deviation[6:]))
        if np.linalg.norm(field - first[6:]) > allowed:
            is_steady = (
                np.linalg.norm(mean[:3] - first[:3])
                < NOISE_FACTOR * np.linalg.norm(deviation[:3]) + STEADY[0]
            )
            return 1 / FIELD_RATIO if is_steady else 1.0
        sweep = np.linalg.norm(np.cross(mean[:3], field)) * self._seconds * (len(self._recent) - 1)
        return FIELD_RATIO if sweep > 2 * allowed else 1.0

    def still_samples(self) -> Booleans:
        """For each sample so far, but for a last block that is not full."""
        return np.repeat(self._survey.rests(), self._block)

    def rest(self) -> Rest | None:
        means, deviations, still = np.vstack(self._means), np.vstack(self._deviations), self._survey.rests()
        for run in runs(still):
            still[run] = not _circles_on_a_slope(means[run], deviations[run] / np.sqrt(self._block))
        if still.sum() < FEWEST_BLOCKS:
            return None
        bias = means[still, :3].mean(axis=0)
        may_be_turn = bool(np.linalg.norm(bias) > USUAL_BIAS) and _reads_as_a_turn(bias, means[still])
        if may_be_turn and np.linalg.norm(bias) > LARGE_BIAS:
            return None
        usual = np.median(deviations[still], axis=0)
        return Rest(
            seconds=float(still.sum() * self._seconds),
            gyro_bias=bias,
            gyro_noise=float(usual[:3].max()),
            accel_noise=float(usual[3:6].max()),
            gravity=float(np.linalg.norm(means[still, 3:6], axis=1).mean()),
            may_be_turn=may_be_turn,
        )


def runs(flags: Booleans) -> list[slice]:
    """Each stretch of true flags."""
    edges = np.flatnonzero(np.diff(np.r_[False, flags, False]))
    return [slice(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]


def _circles_on_a_slope(means: Floats, errors: Floats) -> bool:
    """Whether gravity swings over a whole run of blocks, as it does in a turn about a leaning axis."""
    rate = means[:, :3].mean(axis=0)
    if np.linalg.norm(rate) < USUAL_BIAS:
        return False
    # Half a turn apart the swing is greatest, and a warming sensor has drifted little.
    lag = min(len(means) // 2, int(np.pi / np.linalg.norm(rate) / BLOCK_SECONDS))
    swing = np.linalg.norm(means[lag:, 3:6] - means[: len(means) - lag, 3:6], axis=1)
    return bool(np.median(swing) > np.linalg.norm(STEADY[3:] + NOISE_FACTOR * errors[:, 3:6].mean(axis=0)))


def _reads_as_a_turn(rate: Floats, means: Floats) -> bool:
    """Whether a turn about the vertical, on the spot or in a circle, would give all these steady blocks."""
    if np.isfinite(means[:, 6:]).any():
        return False
    sizes = np.linalg.norm(means[:, 3:6], axis=1)
    along = np.abs(means[:, 3:6] @ rate) / np.linalg.norm(rate)
    # In a circle the centripetal force adds to the size, and the part along the axis stays g.
    circling = np.abs(along - STANDARD_GRAVITY) < np.minimum(
        SAME_GRAVITY * STANDARD_GRAVITY, np.abs(sizes - STANDARD_GRAVITY)
    )
    return bool(np.all(circling | (along > np.cos(NEAR_VERTICAL) * sizes)))
