"""Motions in closed form, so that their truth is exact at any time.

A motion takes (N,) seconds and gives the orientation (N, 4) and the velocity in the world, ENU, (N, 3).
Each starts still and at yaw 0, as a robot does when it is switched on.
"""

from collections.abc import Callable

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats

Motion = Callable[[Floats], tuple[Floats, Floats]]

STILL_TIME = 2.0  # Seconds before anything moves.
RAMP_TIME = 2.0  # Seconds over which the motion then gathers pace, with no jump in acceleration.
CONE_ANGLE = np.radians(10.0)
CONE_RATE = 2 * np.pi  # rad/s: one sweep of the cone a second.


def rest(t: Floats) -> tuple[Floats, Floats]:
    """Level and still."""
    zeros = np.zeros((len(t), 3))
    return quaternion.from_rotation_vector(zeros), zeros


def tumble(t: Floats) -> tuple[Floats, Floats]:
    """Turns about all three axes at unrelated rates, upside down at times, and sways as if held in a hand."""
    phase, pace = _get_going(t)
    angles = np.stack([0.9 * phase, 1.1 * np.sin(0.7 * phase), 0.5 * phase + 0.6 * np.sin(1.3 * phase)], -1)
    velocity = 0.2 * pace[:, None] * np.sin(phase[:, None] * np.array([2.1, 2.9, 3.7]))
    return quaternion.from_roll_pitch_yaw(angles), velocity


def coning(t: Floats) -> tuple[Floats, Floats]:
    """The z axis sweeps a cone. An integrator that ignores the order of rotations drifts in yaw."""
    sweep = CONE_RATE * _get_going(t)[0]
    axis = np.stack([np.cos(sweep), np.sin(sweep), np.zeros_like(sweep)], -1)
    return quaternion.from_axis_angle(axis, CONE_ANGLE), np.zeros((len(t), 3))


def drive(t: Floats) -> tuple[Floats, Floats]:
    """A wheeled vehicle on a winding, hilly road at 1 to 3 m/s. It moves only along its own x axis."""
    phase, pace = _get_going(t)
    angles = np.array([0.04, 0.08, 1.5]) * np.sin(phase[:, None] * np.array([0.8, 0.5, 0.3]))
    orientation = quaternion.from_roll_pitch_yaw(angles)
    speed = pace * (2.0 + np.sin(0.4 * phase))
    return orientation, quaternion.rotate_vector(orientation, [1.0, 0.0, 0.0]) * speed[:, None]


def _get_going(t: Floats) -> tuple[Floats, Floats]:
    """The seconds of full-pace motion done by time `t`, and its derivative, which rises from 0 to 1."""
    ramp = np.clip((t - STILL_TIME) / RAMP_TIME, 0.0, 1.0)
    phase = RAMP_TIME * (ramp**3 - ramp**4 / 2) + np.maximum(t - STILL_TIME - RAMP_TIME, 0.0)
    return phase, 3 * ramp**2 - 2 * ramp**3


MOTIONS: dict[str, Motion] = {motion.__name__: motion for motion in (rest, tumble, coning, drive)}
