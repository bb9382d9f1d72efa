"""Checks on the arrays that callers pass, with errors that name the argument."""

import numpy as np
from numpy.typing import ArrayLike

from imu_attitude._types import Floats


def times(t: ArrayLike) -> Floats:
    array = _numbers('t', t)
    if array.ndim != 1:
        raise ValueError(f't must have shape (N,), one time in seconds for each sample, not {array.shape}')
    return array


def rows(name: str, values: ArrayLike, size: int, *width: int) -> Floats:
    """`values` with shape (size, *width)."""
    array, shape = _numbers(name, values), (size, *width)
    if array.shape != shape and (size or array.size):
        hint = ': transpose it' if array.shape[::-1] == shape else ''
        raise ValueError(f'{name} must have shape {shape}, one row for each time, not {array.shape}{hint}')
    return array.reshape(shape)


def vector(name: str, values: ArrayLike) -> Floats:
    array = _numbers(name, values)
    if array.shape != (3,):
        raise ValueError(f'{name} must be three numbers (x, y, z), not shape {array.shape}')
    return array


def reading(name: str, values: ArrayLike, width: int) -> list[float]:
    """One reading of an aid: a number or a vector."""
    array = vector(name, values) if width == 3 else _numbers(name, values)
    if array.size != width:
        raise ValueError(f'{name} must be one number, not shape {array.shape}')
    numbers: list[float] = array.ravel().tolist()
    return numbers


def _numbers(name: str, values: ArrayLike) -> Floats:
    if getattr(getattr(values, 'dtype', None), 'kind', '') in ('m', 'M'):
        raise ValueError(f'{name} must hold seconds as numbers, not dates or durations: convert it first')
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f'{name} must hold numbers in rows of equal length: {error}') from None
