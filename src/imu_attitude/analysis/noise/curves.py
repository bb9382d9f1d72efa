"""The overlapping Allan and Hadamard variances of the still stretches, at each octave of averaging time.

The Allan variance is half the mean square of the difference of two adjacent averages. The Hadamard variance
is a sixth of that of the second difference of three, to which a steady drift adds nothing.
"""

import dataclasses

import numpy as np

from imu_attitude._types import Floats, Integers
from imu_attitude.analysis.noise.blocks import LONGEST_LAG, Blocks
from imu_attitude.analysis.noise.stretches import Stretches
from imu_attitude.analysis.noise.timing import Timing

FEWEST_AVERAGES = 4  # The curves end where the stretches hold fewer, end to end.


@dataclasses.dataclass(frozen=True)
class Curves:
    """At M averaging times, in SI units."""

    tau: Floats  # (M,) s
    allan: Floats  # (M, 3)
    hadamard: Floats  # (M, 3) NaN at the short times, which no drift reaches.
    averages: Floats  # (M,) How many differences that do not overlap the stretches hold.
    sample_variance: Floats  # (3,) Of one sample, about the mean of the second around it.
    seconds: float  # Of samples used.
    dilation: float  # The time that passed within the stretches, over that: their holes are closed up.


def find_curves(blocks: Blocks, timing: Timing, stretches: Stretches, unit: float) -> Curves:
    """`unit` is the input's, in SI units."""
    members = stretches.members()
    rows = np.array([*_short_rows(blocks, stretches.labels), *_long_rows(blocks, members)]).reshape(-1, 8)
    variances, used = rows[:, 2:] * unit**2, stretches.labels >= 0
    # The scatter within a block lacks the variance of the block's own mean.
    within = np.mean(blocks.deviations[used].astype(float) ** 2, axis=0) * unit**2
    length = blocks.size * timing.period
    passed = sum(np.ptp(timing.elapsed[each]) + length for each in members)
    return Curves(
        tau=rows[:, 0] * timing.period,
        allan=variances[:, :3],
        hadamard=variances[:, 3:],
        averages=rows[:, 1],
        sample_variance=within + variances[rows[:, 0] == blocks.size, :3].sum(axis=0),
        seconds=float(used.sum() * length),
        dilation=float(passed / (used.sum() * length)),
    )


def _short_rows(blocks: Blocks, labels: Integers) -> list[Floats]:
    """Rows of lag, averages, and both variances, from the differences that touch no block left out."""
    rows, index = [], np.arange(len(labels))
    run = np.cumsum(np.diff(labels, prepend=labels[0]) != 0)
    for column, lag in enumerate(blocks.lags):
        reach = -(-(2 * lag - 1) // blocks.size)
        is_clear = (labels >= 0) & (run == run[np.maximum(index - reach, 0)])
        count = np.clip((index[is_clear] + 1) * blocks.size - (2 * lag - 1), 0, blocks.size).sum()
        if count >= (FEWEST_AVERAGES - 2) * lag:
            variance = blocks.squares[is_clear, column].sum(axis=0, dtype=float) / (2 * count)
            rows.append(np.r_[lag, count / lag + 1, variance, np.full(3, np.nan)])
    return rows


def _long_rows(blocks: Blocks, members: list[Integers]) -> list[Floats]:
    """The same from the blocks' means."""
    rows, width = [], 2 * LONGEST_LAG
    sums = [
        np.vstack([np.zeros(3), np.cumsum(blocks.means[each] - blocks.means[each[0]], axis=0)])
        for each in members
    ]
    while sums := [each for each in sums if len(each) > 3 * width]:
        first = [(each[2 * width :] - 2 * each[width:-width] + each[: -2 * width]) / width for each in sums]
        second = np.vstack([each[width:] - each[:-width] for each in first])
        averages = len(second) / width + len(sums)
        if averages < FEWEST_AVERAGES - 2:
            break
        allan, hadamard = np.mean(np.vstack(first) ** 2, axis=0) / 2, np.mean(second**2, axis=0) / 6
        rows.append(np.r_[width * blocks.size, averages, allan, hadamard])
        width *= 2
    return rows
