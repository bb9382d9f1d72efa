"""Strapdown velocity and position from orientation and specific force."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from imu_attitude import _arguments, quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.settings import Settings


class Track(NamedTuple):
    """One row a sample, in the world frame."""

    velocity: Floats  # (N, 3) m/s
    position: Floats  # (N, 3) m


class DeadReckoner:
    """Integrates a stream piece by piece. Acceleration is taken to vary linearly between samples."""

    def __init__(
        self,
        world_frame: str = 'enu',
        gravity: float = STANDARD_GRAVITY,
        velocity: ArrayLike = (0.0, 0.0, 0.0),
        position: ArrayLike = (0.0, 0.0, 0.0),
    ) -> None:
        z_is_down = Settings(world_frame=world_frame).world_frame == 'ned'
        self._gravity = np.array([0.0, 0.0, gravity if z_is_down else -gravity])
        self._velocity = _arguments.vector('velocity', velocity)
        self._position = _arguments.vector('position', position)
        self._acceleration: Floats | None = None

    def advance(self, dt: Floats, orientation: Floats, specific_force: Floats) -> Track:
        """Take N samples, each `dt` seconds after the one before. One that is not finite coasts."""
        if not len(dt):
            return Track(np.empty((0, 3)), np.empty((0, 3)))
        with np.errstate(invalid='ignore', over='ignore'):
            end = quaternion.rotate_vector(orientation, specific_force) + self._gravity
        end[~np.isfinite(end).all(axis=1)] = 0.0
        start = np.vstack([end[0] if self._acceleration is None else self._acceleration, end[:-1]])
        step = dt[:, None]
        gained = (start + end) / 2 * step
        velocity = self._velocity + np.cumsum(gained, axis=0)
        moved = (velocity - gained) * step + (2 * start + end) / 6 * step**2
        position = self._position + np.cumsum(moved, axis=0)
        self._acceleration, self._velocity, self._position = end[-1], velocity[-1].copy(), position[-1].copy()
        return Track(velocity, position)


def dead_reckon(
    t: ArrayLike,
    orientation: ArrayLike,
    acc: ArrayLike,
    *,
    velocity: ArrayLike = (0.0, 0.0, 0.0),
    position: ArrayLike = (0.0, 0.0, 0.0),
    gravity: float = STANDARD_GRAVITY,
    world_frame: str = 'enu',
) -> Track:
    """Integrate specific force to velocity and position. Exact for constant acceleration.

    `t` is (N,) seconds, `orientation` (N, 4) as `estimate` gives it for `world_frame`, and `acc` (N, 3) in
    m/s², with gravity in it. `velocity` and `position` hold at `t[0]`.

    Nothing corrects it: a tilt error of 0.5° puts the position 4 m off in 10 s, and 150 m in a minute.

    >>> level = [[1, 0, 0, 0]] * 3
    >>> dead_reckon([0, 1, 2], level, [[2, 0, 9.81]] * 3, gravity=9.81).position[:, 0]
    array([0., 1., 4.])
    """
    times = _arguments.times(t)
    dt = np.diff(times, prepend=times[:1])
    if not np.all(dt >= 0):
        row = int(np.argmin(dt >= 0))
        raise ValueError(
            f't must be finite and must not go back, as it does at row {row}: split the data there'
        )
    return DeadReckoner(world_frame, gravity, velocity, position).advance(
        dt, _arguments.rows('orientation', orientation, len(dt), 4), _arguments.rows('acc', acc, len(dt), 3)
    )
