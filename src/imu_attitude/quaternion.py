"""Quaternion algebra on single values and on arrays, with numpy alone.

Convention: Hamilton quaternions, ordered ``(w, x, y, z)``. An orientation ``q`` takes vectors from the
body frame to the world: ``v_world = q v q*``. Angles are radians.

Quaternions have shape ``(..., 4)``, vectors ``(..., 3)`` and scalars ``(...)``; leading axes broadcast.
A function that takes a rotation normalises it first. Zero length raises ValueError, and NaN propagates.

>>> quarter_turn = from_axis_angle([0, 1, 0], np.pi / 2)
>>> rotate_vector(quarter_turn, [2, 2, 0]).round(12) + 0
array([ 0.,  2., -2.])
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from imu_attitude._types import Floats

__all__ = [
    'angle_between',
    'conjugate',
    'derivative',
    'exp',
    'from_axis_angle',
    'from_matrix',
    'from_roll_pitch_yaw',
    'from_rotation_vector',
    'integrate',
    'integrate_first_order',
    'inverse',
    'lerp',
    'log',
    'multiply',
    'norm',
    'normalize',
    'power',
    'rotate_frame',
    'rotate_vector',
    'shortest_arc',
    'slerp',
    'to_axis_angle',
    'to_matrix',
    'to_roll_pitch_yaw',
    'to_rotation_vector',
]

_RateFrame = Literal['body', 'world']
# Within this many radians of gimbal lock, rounding decides how a turn splits into roll and yaw.
_GIMBAL_LOCK = 1e-9


def multiply(p: ArrayLike, q: ArrayLike) -> Floats:
    """The Hamilton product ``p q``. As a rotation of vectors, it applies ``q`` and then ``p``."""
    a, b, c, d = _parts(_quaternions(p))
    w, x, y, z = _parts(_quaternions(q))
    return _stack(
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y - b * z + c * w + d * x,
        a * z + b * y - c * x + d * w,
    )


def conjugate(q: ArrayLike) -> Floats:
    """``(w, -x, -y, -z)``: the opposite rotation."""
    return np.asarray(_quaternions(q) * np.array([1.0, -1.0, -1.0, -1.0]))


def norm(q: ArrayLike) -> Floats:
    """The length, with shape ``(...)``."""
    return _length(_quaternions(q))


def normalize(q: ArrayLike) -> Floats:
    """``q`` scaled to length 1."""
    return _unit(_quaternions(q), 'quaternion')


def inverse(q: ArrayLike) -> Floats:
    """The conjugate over the squared norm, so that ``q inverse(q) = 1`` at any length."""
    return conjugate(normalize(q)) / norm(q)[..., None]


def exp(q: ArrayLike) -> Floats:
    """The exponential. ``exp((0, v))`` turns by ``2 |v|`` about ``v``."""
    q = _quaternions(q)
    angle = _length(q[..., 1:])
    direction = _join(np.cos(angle), q[..., 1:] * np.sinc(angle / np.pi)[..., None])
    return np.asarray(np.exp(q[..., :1]) * direction)


def log(q: ArrayLike) -> Floats:
    """The principal logarithm. That of a negative real number is taken about the x axis."""
    axis, half_angle = _polar(normalize(q))
    return _join(np.log(norm(q)), axis * half_angle[..., None])


def power(q: ArrayLike, exponent: ArrayLike) -> Floats:
    """``exp(exponent log(q))``: for a unit ``q``, the same axis and ``exponent`` times the angle."""
    return exp(log(q) * _scalars(exponent))


def rotate_vector(q: ArrayLike, vector: ArrayLike) -> Floats:
    """``q v q*``: turn the vector, or express a body-frame vector in the world."""
    q, vector = normalize(q), _vectors(vector)
    twice_cross = 2 * np.cross(q[..., 1:], vector)
    return np.asarray(vector + q[..., :1] * twice_cross + np.cross(q[..., 1:], twice_cross))


def rotate_frame(q: ArrayLike, vector: ArrayLike) -> Floats:
    """``q* v q``: turn the frame under a fixed vector, or express a world vector in the body frame."""
    return rotate_vector(conjugate(q), vector)


def from_axis_angle(axis: ArrayLike, angle: ArrayLike) -> Floats:
    """A right-handed turn by ``angle`` about ``axis``, which may have any length but zero."""
    return from_rotation_vector(_unit(_vectors(axis), 'axis') * _scalars(angle))


def to_axis_angle(q: ArrayLike) -> tuple[Floats, Floats]:
    """The unit axis and the angle, 0 to pi. The identity gives the x axis."""
    axis, half_angle = _polar(_with_positive_w(normalize(q)))
    return axis, 2 * half_angle


def from_rotation_vector(vector: ArrayLike) -> Floats:
    """A turn about ``vector`` by its length."""
    return exp(_join(0.0, _vectors(vector) / 2))


def to_rotation_vector(q: ArrayLike) -> Floats:
    """The axis times the angle, at most pi long."""
    axis, angle = to_axis_angle(q)
    return axis * angle[..., None]


def from_matrix(matrix: ArrayLike) -> Floats:
    """The quaternion, with ``w >= 0``, of rotation matrices of shape ``(..., 3, 3)``."""
    m = np.asarray(matrix, dtype=float)
    if m.shape[-2:] != (3, 3):
        raise ValueError(f'expected rotation matrices of shape (..., 3, 3), got shape {m.shape}')
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(m, (-2, -1), (0, 1))
    if np.any(xx * (yy * zz - yz * zy) - xy * (yx * zz - yz * zx) + xz * (yx * zy - yy * zx) <= 0):
        raise ValueError('the matrix is singular or a reflection: a rotation matrix has determinant +1')
    # Row i is 4 q[i] q. The row of the largest component loses no digits, even near a half turn.
    rows = np.stack(
        [
            _stack(1 + xx + yy + zz, zy - yz, xz - zx, yx - xy),
            _stack(zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx),
            _stack(xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy),
            _stack(yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz),
        ],
        axis=-2,
    )
    largest = np.argmax(np.diagonal(rows, axis1=-2, axis2=-1), axis=-1)
    row = np.take_along_axis(rows, np.asarray(largest)[..., None, None], axis=-2)[..., 0, :]
    return _with_positive_w(normalize(row))


def to_matrix(q: ArrayLike) -> Floats:
    """The matrices ``R``, of shape ``(..., 3, 3)``, for which ``R v`` is ``rotate_vector(q, v)``."""
    w, x, y, z = _parts(normalize(q))
    return np.stack(
        [
            _stack(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
            _stack(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
            _stack(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
        ],
        axis=-2,
    )


def from_roll_pitch_yaw(angles: ArrayLike) -> Floats:
    """From ``(..., 3)`` roll, pitch and yaw: turns about the fixed x, y and z axes, in that order."""
    half = _vectors(angles) / 2
    (cr, cp, cy), (sr, sp, sy) = _parts(np.cos(half)), _parts(np.sin(half))
    return _stack(
        cr * cp * cy + sr * sp * sy,
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
    )


def to_roll_pitch_yaw(q: ArrayLike) -> Floats:
    """Roll, pitch and yaw, as ``(..., 3)``. At gimbal lock (pitch of ±pi/2) roll is 0 and yaw takes all."""
    w, x, y, z = _parts(normalize(q))
    # Half-angle sums stay accurate at the poles, where an arcsine of the pitch loses half its digits.
    pitch = 2 * np.arctan2(np.hypot(w + y, z - x), np.hypot(w - y, z + x)) - np.pi / 2
    half_sum, half_difference = np.arctan2(z + x, w - y), np.arctan2(z - x, w + y)
    half_sum = np.where(pitch > np.pi / 2 - _GIMBAL_LOCK, half_difference, half_sum)
    half_difference = np.where(pitch < _GIMBAL_LOCK - np.pi / 2, half_sum, half_difference)
    return _stack(_wrap(half_sum - half_difference), pitch, _wrap(half_sum + half_difference))


def shortest_arc(start: ArrayLike, end: ArrayLike) -> Floats:
    """The smallest rotation that turns the direction of ``start`` into that of ``end``.

    Opposite vectors give a half turn about some axis at right angles to them.
    """
    a, b = np.broadcast_arrays(_unit(_vectors(start), 'vector'), _unit(_vectors(end), 'vector'))
    axis = np.cross(a, a + b)  # Equal to a × b, and still normal to a when the two nearly cancel.
    any_normal = np.cross(a, np.eye(3)[np.argmin(np.abs(a), axis=-1)])
    axis = np.where(_length(axis)[..., None] == 0, any_normal, axis)
    return from_axis_angle(axis, 2 * np.arctan2(_length(a - b), _length(a + b)))


def lerp(p: ArrayLike, q: ArrayLike, fraction: ArrayLike) -> Floats:
    """Normalised linear interpolation from ``p`` (fraction 0) to ``q`` (1), the short way round."""
    p, q, share = normalize(p), normalize(q), _scalars(fraction)
    q = np.where(np.sum(p * q, axis=-1, keepdims=True) < 0, -q, q)
    return normalize((1 - share) * p + share * q)


def slerp(p: ArrayLike, q: ArrayLike, fraction: ArrayLike) -> Floats:
    """Interpolation at a constant rate from ``p`` (fraction 0) to ``q`` (1), the short way round."""
    return multiply(normalize(p), from_rotation_vector(_turn_between(p, q) * _scalars(fraction)))


def angle_between(p: ArrayLike, q: ArrayLike) -> Floats:
    """The angle, 0 to pi, of the rotation from one orientation to the other."""
    return _length(_turn_between(p, q))


def derivative(q: ArrayLike, rate: ArrayLike, frame: _RateFrame = 'body') -> Floats:
    """``dq/dt`` at an angular velocity in rad/s: ``q ω / 2`` in the body frame, ``ω q / 2`` in the world."""
    return _compose(q, _join(0.0, _vectors(rate) / 2), frame)


def integrate(q: ArrayLike, rate: ArrayLike, dt: ArrayLike, frame: _RateFrame = 'body') -> Floats:
    """The orientation after ``dt`` seconds at a constant ``rate`` in rad/s, exactly.

    A gyro measures in the body frame, so its increment multiplies on the right: ``q exp(ω dt / 2)``.
    A world-frame rate multiplies on the left.
    """
    return _compose(normalize(q), from_rotation_vector(_vectors(rate) * _scalars(dt)), frame)


def integrate_first_order(q: ArrayLike, rate: ArrayLike, dt: ArrayLike, frame: _RateFrame = 'body') -> Floats:
    """One normalised Euler step. It falls short of a turn of θ by about θ³ / 12."""
    q = normalize(q)
    return normalize(q + derivative(q, rate, frame) * _scalars(dt))


def _compose(q: ArrayLike, increment: Floats, frame: str) -> Floats:
    if frame not in ('body', 'world'):
        raise ValueError(f"frame must be 'body' or 'world', not {frame!r}")
    return multiply(q, increment) if frame == 'body' else multiply(increment, q)


def _turn_between(p: ArrayLike, q: ArrayLike) -> Floats:
    return to_rotation_vector(multiply(conjugate(normalize(p)), normalize(q)))


def _polar(unit: Floats) -> tuple[Floats, Floats]:
    """The axis and half angle of a unit quaternion."""
    sine = _length(unit[..., 1:])
    axis = np.where(sine[..., None] == 0, np.array([1.0, 0.0, 0.0]), unit[..., 1:])
    return _unit(axis, 'axis'), np.asarray(np.arctan2(sine, unit[..., 0]))


def _with_positive_w(q: Floats) -> Floats:
    return np.where(q[..., :1] < 0, -q, q)


def _wrap(angle: Floats) -> Floats:
    return np.asarray(angle - 2 * np.pi * np.round(angle / (2 * np.pi)))


def _length(values: Floats) -> Floats:
    return np.asarray(np.hypot.reduce(values, axis=-1))  # Unlike a sum of squares, this cannot overflow.


def _unit(values: Floats, what: str) -> Floats:
    length = _length(values)
    if np.any(length == 0):
        where = f' at index {np.argwhere(length == 0)[0].tolist()}' if length.ndim else ''
        hint = '; no rotation is (1, 0, 0, 0)' if what == 'quaternion' else ''
        raise ValueError(f'the {what}{where} has zero length, so it has no direction{hint}')
    return values / length[..., None]


def _rows_of(size: int, values: ArrayLike, what: str) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.shape[-1:] != (size,):
        raise ValueError(f'expected {what} of shape (..., {size}), got shape {array.shape}')
    return array


def _quaternions(values: ArrayLike) -> Floats:
    return _rows_of(4, values, 'quaternions (w, x, y, z)')


def _vectors(values: ArrayLike) -> Floats:
    return _rows_of(3, values, 'vectors')


def _scalars(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)[..., None]


def _parts(values: Floats) -> Floats:
    return np.moveaxis(values, -1, 0)


def _stack(*parts: ArrayLike) -> Floats:
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def _join(w: ArrayLike, vector: Floats) -> Floats:
    return _stack(w, *_parts(vector))
