"""Quaternion and vector arithmetic for the hot loops: C arrays when compiled, lists when not.

Results go to `out`, which may be one of the inputs. Quaternions are (w, x, y, z), and a matrix is its rows.
"""

import math


def zeros(rows: int, columns: int) -> list[list[float]]:
    return [[0.0] * columns for _ in range(rows)]


def identity() -> list[list[float]]:
    return [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]


def copy(source: list[float], out: list[float], size: int) -> None:
    for i in range(size):
        out[i] = source[i]


def dot(a: list[float], b: list[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def length(v: list[float]) -> float:
    return math.sqrt(dot(v, v))


def distance_square(a: list[float], b: list[float]) -> float:
    x, y, z = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    return x * x + y * y + z * z


def within(v: list[float], limit: float) -> bool:
    """Whether every component is a number no larger than `limit`."""
    return abs(v[0]) <= limit and abs(v[1]) <= limit and abs(v[2]) <= limit


def cross(a: list[float], b: list[float], out: list[float]) -> None:
    x = a[1] * b[2] - a[2] * b[1]
    y = a[2] * b[0] - a[0] * b[2]
    out[2] = a[0] * b[1] - a[1] * b[0]
    out[0] = x
    out[1] = y


def transform(matrix: list[list[float]], v: list[float], out: list[float]) -> None:
    x, y, z = dot(matrix[0], v), dot(matrix[1], v), dot(matrix[2], v)
    out[0], out[1], out[2] = x, y, z


def quadratic_form(matrix: list[list[float]], v: list[float]) -> float:
    """vᵀ M v."""
    return v[0] * dot(matrix[0], v) + v[1] * dot(matrix[1], v) + v[2] * dot(matrix[2], v)


def invert_symmetric(out: list[list[float]]) -> float:
    """Invert a symmetric matrix in place, and give the determinant that it had."""
    xx, xy, xz, yy, yz, zz = out[0][0], out[0][1], out[0][2], out[1][1], out[1][2], out[2][2]
    determinant = xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy)
    scale = 1.0 / determinant
    out[0][0] = scale * (yy * zz - yz * yz)
    out[1][1] = scale * (xx * zz - xz * xz)
    out[2][2] = scale * (xx * yy - xy * xy)
    out[0][1] = out[1][0] = scale * (xz * yz - xy * zz)
    out[0][2] = out[2][0] = scale * (xy * yz - xz * yy)
    out[1][2] = out[2][1] = scale * (xy * xz - xx * yz)
    return determinant


def multiply(p: list[float], q: list[float], out: list[float]) -> None:
    w = p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
    x = p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2]
    y = p[0] * q[2] - p[1] * q[3] + p[2] * q[0] + p[3] * q[1]
    out[3] = p[0] * q[3] + p[1] * q[2] - p[2] * q[1] + p[3] * q[0]
    out[0] = w
    out[1] = x
    out[2] = y


def normalize(q: list[float]) -> None:
    scale = 1.0 / math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3])
    for i in range(4):
        q[i] *= scale


def from_rotation_vector(x: float, y: float, z: float, out: list[float]) -> None:
    square = 0.25 * (x * x + y * y + z * z)  # Of the half angle.
    if square < 1e-3:  # These terms of the series are exact to rounding here, and cheaper.
        out[0] = 1.0 + square * (-0.5 + square * (1.0 / 24.0 - square * (1.0 / 720.0)))
        scale = 0.5 + square * (-1.0 / 12.0 + square * (1.0 / 240.0 - square * (1.0 / 10080.0)))
    else:
        half = math.sqrt(square)
        out[0] = math.cos(half)
        scale = 0.5 * math.sin(half) / half
    out[1] = scale * x
    out[2] = scale * y
    out[3] = scale * z


def rotate(q: list[float], v: list[float], out: list[float]) -> None:
    """q v q*, for a unit q."""
    x = 2.0 * (q[2] * v[2] - q[3] * v[1])
    y = 2.0 * (q[3] * v[0] - q[1] * v[2])
    z = 2.0 * (q[1] * v[1] - q[2] * v[0])
    out[0] = v[0] + q[0] * x + q[2] * z - q[3] * y
    out[1] = v[1] + q[0] * y + q[3] * x - q[1] * z
    out[2] = v[2] + q[0] * z + q[1] * y - q[2] * x


def to_matrix(q: list[float], out: list[list[float]]) -> None:
    w, x, y, z = q[0], q[1], q[2], q[3]
    out[0][0] = 1.0 - 2.0 * (y * y + z * z)
    out[0][1] = 2.0 * (x * y - w * z)
    out[0][2] = 2.0 * (x * z + w * y)
    out[1][0] = 2.0 * (x * y + w * z)
    out[1][1] = 1.0 - 2.0 * (x * x + z * z)
    out[1][2] = 2.0 * (y * z - w * x)
    out[2][0] = 2.0 * (x * z - w * y)
    out[2][1] = 2.0 * (y * z + w * x)
    out[2][2] = 1.0 - 2.0 * (x * x + y * y)


def integrate(
    x: float, y: float, z: float, turn: list[float], q: list[float], matrix: list[list[float]]
) -> None:
    """Turn `q` in its own frame by a rotation vector, which goes to `turn`. `matrix` gets the result."""
    from_rotation_vector(x, y, z, turn)
    multiply(q, turn, q)
    to_matrix(q, matrix)


def up_in_body(q: list[float], out: list[float]) -> None:
    """The world's z axis as the body sees it."""
    out[0] = 2.0 * (q[1] * q[3] - q[0] * q[2])
    out[1] = 2.0 * (q[2] * q[3] + q[0] * q[1])
    out[2] = 1.0 - 2.0 * (q[1] * q[1] + q[2] * q[2])


def wrap(angle: float) -> float:
    """The same direction, within half a turn of zero."""
    if not 3.141592653589793 <= abs(angle) < 1e300:  # Uncompiled, `floor` would raise for a NaN.
        return angle
    return angle - 6.283185307179586 * math.floor(angle / 6.283185307179586 + 0.5)


def yaw(q: list[float]) -> float:
    return math.atan2(2.0 * (q[0] * q[3] + q[1] * q[2]), 1.0 - 2.0 * (q[2] * q[2] + q[3] * q[3]))


def from_up(up: list[float], heading: float, out: list[float]) -> None:
    """The orientation with yaw `heading` in which the body vector `up` points to the zenith."""
    half_roll = 0.5 * math.atan2(up[1], up[2])
    half_pitch = 0.5 * math.atan2(-up[0], math.sqrt(up[1] * up[1] + up[2] * up[2]))
    out[0] = math.cos(half_roll) * math.cos(half_pitch)
    out[1] = math.sin(half_roll) * math.cos(half_pitch)
    out[2] = math.cos(half_roll) * math.sin(half_pitch)
    out[3] = -math.sin(half_roll) * math.sin(half_pitch)
    turn_about_z(out, heading)


def turn_about_z(q: list[float], angle: float) -> None:
    """Turn q about the world's z axis, in place."""
    cosine = math.cos(0.5 * angle)
    sine = math.sin(0.5 * angle)
    w = q[0]
    x = q[1]
    q[0] = cosine * w - sine * q[3]
    q[1] = cosine * x - sine * q[2]
    q[2] = cosine * q[2] + sine * x
    q[3] = cosine * q[3] + sine * w
