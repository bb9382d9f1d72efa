"""The factors by which a wrong unit or range setting multiplies a sensor's readings."""

import math


def power_of_two(size: float) -> float:
    """The nearest one."""
    return float(2.0 ** round(math.log2(size)))


def usual_size(size: float, tolerance: float, *others: float) -> float | None:
    """The nearest of a power of two and the `others`, if `size` differs from it by less than this share."""
    best = min(power_of_two(size), *others, key=lambda each: abs(size / each - 1))
    return best if abs(size / best - 1) < tolerance else None
