"""Finds a ground vehicle's up in the sensor's axes: the axis about which it turns, on a slope too."""

import dataclasses

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.measurement import ROUGH, TOLERANCE
from imu_attitude.analysis.calibration.track import Track, in_blocks
from imu_attitude.analysis.stillness import runs

UPRIGHT = np.radians(30)  # A steep ramp, or braking at half of g.
LEAST_TURN = np.radians(45)
PIECE_BLOCKS = 4  # Rates are averaged over a second, in which rocking on the wheels cancels.
FLOOR_UNEVENNESS = 0.001  # rad: 0.3 mm between wheels that are 0.3 m apart.


@dataclasses.dataclass(frozen=True)
class TurnAxis:
    up: Floats  # (3,)
    stddev: float  # rad, in the worse direction.


def upright_part(track: Track) -> Track:
    """The longest stretch with the usual side up, which leaves out poses made by hand."""
    size = PIECE_BLOCKS * track.block
    forces = in_blocks(track.accel, size).mean(axis=1)
    if not len(forces):
        return track
    usual = np.median(forces, axis=0)
    upright = forces @ usual > np.cos(UPRIGHT) * np.linalg.norm(forces, axis=1) * np.linalg.norm(usual)
    run = max(runs(upright), key=lambda run: run.stop - run.start, default=slice(0, 0))
    # The piece next to a tilted one holds the start of the tilting.
    start, stop = run.start + (run.start > 0), run.stop - (run.stop < len(forces))
    return track[start * size : max(start, stop) * size]


def find_turn_axis(track: Track) -> TurnAxis | None:
    """From a track without gyro bias. None if it turns too little, or not about one upright axis."""
    if not len(track.dt):
        return None
    turns = in_blocks(track.gyro * track.dt[:, None], PIECE_BLOCKS * track.block).sum(axis=1)
    if len(turns) < PIECE_BLOCKS:
        return None
    turns = turns - turns.mean(axis=0)  # What is left of the bias then tilts nothing.
    axes = np.linalg.eigh(turns.T @ turns)[1]
    force = track.accel.mean(axis=0)
    up = axes[:, 2] * np.sign(axes[:, 2] @ force)
    yaws, leans = turns @ up, turns @ axes[:, :2]
    if np.abs(yaws).sum() < LEAST_TURN or up @ force <= np.cos(UPRIGHT) * np.linalg.norm(force):
        return None
    # The error of a regression of lean on yaw, with Newey and West's allowance for neighbours that are alike.
    scores = np.cumsum(np.vstack([np.zeros((PIECE_BLOCKS, 2)), yaws[:, None] * leans]), axis=0)
    sums = scores[PIECE_BLOCKS:] - scores[:-PIECE_BLOCKS]
    variance = np.linalg.eigvalsh(sums.T @ sums)[-1] / PIECE_BLOCKS / np.sum(yaws**2) ** 2
    stddev = float(np.sqrt(variance + FLOOR_UNEVENNESS**2))
    return TurnAxis(up, stddev) if stddev < ROUGH * TOLERANCE else None
