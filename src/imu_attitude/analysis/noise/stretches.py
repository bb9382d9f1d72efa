"""Leaves out bumps, and cuts what remains into stretches across which no difference is taken.

A short hole is closed up: white noise does not notice, and the bias has had no time to move. A long hole
ends a stretch, and so does a step in the mean, which would have the very slope of a random walk.
"""

import dataclasses

import numpy as np

from imu_attitude._types import Booleans, Floats, Integers
from imu_attitude.analysis.noise.blocks import Blocks
from imu_attitude.analysis.noise.timing import LONGEST_CLOSED, Timing
from imu_attitude.analysis.stillness import runs

OUTLIER = 6.0  # Standard deviations. By chance, about once in a month of blocks.
OUTLIER_AT_HOLE = 3.5  # Where a step is to be expected, and there are few places to try.
LEAST_BUMP = 2.0  # Times the usual scatter. Filtered noise reaches nearly that by itself.
STEP_WIDTHS = (1, 4, 16, 64)  # Blocks that are averaged on each side of a step.
FEWEST_WIDTHS = 16  # The recording must hold so many, to tell how far such averages usually differ.
MAD_TO_STDDEV = 1.4826  # For a normal distribution.


@dataclasses.dataclass(frozen=True)
class Stretches:
    labels: Integers  # (N,) The stretch that each block belongs to, or -1 if it is left out.
    steps: Integers  # The blocks at which the mean steps.

    def members(self) -> list[Integers]:
        """The blocks of each stretch."""
        kept = np.flatnonzero(self.labels >= 0)
        return np.split(kept, np.flatnonzero(np.diff(self.labels[kept])) + 1)


def find_frozen(blocks: Blocks) -> Booleans:
    """Blocks of one repeated value, from a sensor whose noise is otherwise well above its resolution."""
    is_flat = np.asarray(~blocks.deviations.any(axis=1))
    if is_flat.all() or np.all(np.median(blocks.deviations[~is_flat], axis=0) <= blocks.resolution):
        return np.zeros(len(is_flat), bool)
    return _widened(is_flat)


def find_bumps(blocks: Blocks, ignored: Booleans, at_rest: Booleans) -> Booleans:
    """Blocks that scatter more than those at rest do, and their neighbours.

    If none is at rest, the unit may be wrong. All then stand for rest, so that later checks name the cause.
    """
    is_bump = np.zeros(len(ignored), bool)
    if ignored.all():
        return is_bump
    is_quiet = at_rest & ~ignored if np.any(at_rest & ~ignored) else ~ignored
    for scatter, resolution in zip(blocks.deviations.T, blocks.resolution, strict=True):
        low, usual = np.quantile(scatter[is_quiet], [0.16, 0.5])  # One standard deviation apart.
        is_bump |= scatter > max(usual + (OUTLIER + 1) * (usual - low), LEAST_BUMP * usual, resolution)
    return _widened(is_bump & ~ignored)


def at_same_time(flags: Booleans, source: Blocks, target: Blocks) -> Booleans:
    """The blocks of `target` that overlap a flagged block of `source`."""
    first = np.maximum(np.searchsorted(source.places, target.places, side='right') - 1, 0)
    after = np.searchsorted(source.places, np.r_[target.places[1:], np.inf])
    flagged = np.r_[0, np.cumsum(flags)]
    return np.asarray(flagged[after] > flagged[first])


def find_stretches(blocks: Blocks, timing: Timing, left_out: Booleans) -> Stretches:
    kept = np.flatnonzero(~left_out & ~timing.is_cut)
    labels = np.full(len(left_out), -1)
    if not len(kept):
        return Stretches(labels, kept)
    holes = np.diff(timing.elapsed[kept]) - timing.period * blocks.size
    begins = np.r_[True, (holes > LONGEST_CLOSED) | (np.diff(np.cumsum(timing.is_cut)[kept]) > 0)]
    after_hole = np.r_[False, holes > timing.period * blocks.size / 2]
    steps = _find_steps(blocks.means[kept], blocks.resolution, begins, after_hole)
    labels[kept] = np.cumsum(begins | steps)
    labels[kept[steps | np.r_[steps[1:], False]]] = -1  # The step lies in one of these two.
    return Stretches(labels, kept[steps & ~after_hole])


def _find_steps(means: Floats, resolution: Floats, begins: Booleans, after_hole: Booleans) -> Booleans:
    """The blocks from which on the mean is another, beyond what it changes by elsewhere."""
    steps = np.zeros(len(means), bool)
    sums = np.vstack([np.zeros(3), np.cumsum(means - means[0], axis=0)])
    for width in STEP_WIDTHS:
        labels, at = np.cumsum(begins | steps), np.arange(width, len(means) - width + 1)
        is_whole = labels[at - width] == labels[at + width - 1]
        if is_whole.sum() < FEWEST_WIDTHS * width:
            break
        change = (sums[2 * width :] - 2 * sums[width:-width] + sums[: -2 * width]) / width
        change = np.abs(change - np.median(change[is_whole], axis=0))
        usual = MAD_TO_STDDEV * np.median(change[is_whole], axis=0)
        # A reading that mostly stays on one count has no usual change.
        usual = np.maximum(usual, np.where(usual * width < resolution / 1000, resolution, 0.0))
        score = np.where(is_whole, (change / np.where(usual > 0, usual, np.inf)).max(axis=1), 0.0)
        is_step = (score > OUTLIER) | (after_hole[at] & (score > OUTLIER_AT_HOLE))
        for run in runs(is_step):
            steps[at[run][np.argmax(score[run])]] = True
    return steps


def _widened(flags: Booleans) -> Booleans:
    return np.asarray(flags | np.r_[flags[1:], False] | np.r_[False, flags[:-1]])
