"""Answers worked out with transforms3d, independently of the package's own algebra."""

import numpy as np
from transforms3d import euler, quaternions


def integrate_gyro(start, t, gyro):
    """The orientation at each time, each body rate holding over the interval that ends at its own time."""
    orientations = [np.asarray(start, dtype=float)]
    for dt, rate in zip(np.diff(t), gyro[1:], strict=True):
        speed = np.linalg.norm(rate)
        turn = quaternions.axangle2quat(rate, speed * dt) if speed else quaternions.qeye()
        orientations.append(quaternions.qmult(orientations[-1], turn))
    return np.array(orientations)


def angles_between(first, second):
    """The angle in radians between each pair of orientations."""
    turns = np.array(
        [quaternions.qmult(quaternions.qconjugate(p), q) for p, q in zip(first, second, strict=True)]
    )
    return 2 * np.arctan2(np.linalg.norm(turns[:, 1:], axis=1), np.abs(turns[:, 0]))


def tilts_between(first, second):
    """The angle in radians between the two ideas of up, for each pair of orientations."""
    a, b = (np.array([quaternions.quat2mat(q)[2] for q in each]) for each in (first, second))
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), np.sum(a * b, axis=1))


def assert_angles(orientation, degrees, tolerance=0.1):
    assert np.degrees(angles_between([orientation], [euler.euler2quat(*np.radians(degrees))])) < tolerance
