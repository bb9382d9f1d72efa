"""A sensor's rate and its gaps, from the lengths of its blocks, in which jitter and bunches average out."""

import dataclasses

import numpy as np

from imu_attitude._types import Booleans, Floats
from imu_attitude.analysis.noise.blocks import Blocks
from imu_attitude.analysis.noise.errors import NoiseError

JITTER_FACTOR = 2.0  # Times the range of the middle 80% of the lengths: over 6 standard deviations.
LONGEST_CLOSED = 10.0  # s, of a hole that is closed up. A MEMS bias is steadiest over 10 to 1000 s.
RATE_CHANGE = 0.25  # The share by which that range must stay under the usual length.


@dataclasses.dataclass(frozen=True)
class Timing:
    period: float  # s from one sample to the next, apart from gaps.
    missing: Floats  # (N,) The seconds of each block's gap: 0 for none, negative where time went back.
    elapsed: Floats  # (N,) s from the first block to each, with the gaps.

    @property
    def is_cut(self) -> Booleans:
        """The blocks whose two ends have nothing to do with each other."""
        return (self.missing < 0) | (self.missing > LONGEST_CLOSED)


def find_timing(blocks: Blocks, sensor: str) -> Timing:
    lengths = np.diff(blocks.starts)
    tenth = (len(lengths) + 9) // 10
    short, long = np.sort(lengths)[[tenth, -1 - tenth]]
    step = float(np.median(blocks.longest_steps))  # With stamps in bunches, the time between two.
    remedy = 'If the sensor samples evenly, give its period with --set constant_dt=SECONDS'
    if long <= 0:
        raise NoiseError(f"The {sensor}'s stamps do not advance, so its rate is unknown. {remedy}")
    if long - short > RATE_CHANGE * long + 2 * step:
        raise NoiseError(f"The {sensor}'s rate changes within the recording. Record at one rate. {remedy}")
    # With even stamps this is half a period, so that a single lost sample shows.
    slack = JITTER_FACTOR * (long - short) + max(1.5 * step - long / blocks.size, 0.5 * long / blocks.size)
    # A delay that the next block makes up for has lost nothing.
    made_up = np.abs(lengths[:-1] + lengths[1:] - short - long) < long - short + slack
    is_odd = (lengths > long + slack) | (lengths < min(0.0, short - slack))
    is_gap = is_odd & ~np.r_[made_up, False] & ~np.r_[False, made_up]
    usual = float(lengths[~is_gap].mean())
    missing = np.r_[np.where(is_gap, lengths - usual, 0.0), 0.0]
    elapsed = np.r_[0.0, np.cumsum(usual + np.maximum(missing[:-1], 0.0))]
    return Timing(usual / blocks.size, missing, elapsed)
