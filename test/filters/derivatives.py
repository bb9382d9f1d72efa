"""Numerical derivatives of the plain estimator's parts, by the error states."""

import numpy as np

GRAVITY = 9.80665
STEP = 1e-6


def dense(jacobian, size):
    """H of a measurement, or the whole F of a transition."""
    matrix = np.zeros((jacobian.rows, size))
    for row, length in enumerate(jacobian.lengths[: jacobian.rows]):
        np.add.at(matrix[row], jacobian.columns[row][:length], jacobian.coefficients[row][:length])
    if not hasattr(jacobian, 'targets'):
        return matrix
    whole = np.eye(size)
    whole[jacobian.targets[: jacobian.rows]] += matrix
    return whole
