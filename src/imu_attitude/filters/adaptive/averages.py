"""Moving averages whose memory is a time, so that they behave alike at any rate, and other soft limits."""

# Added to a mean that may decay towards zero for hours: denormal numbers are a hundred times slower.
NOT_DENORMAL = 1e-60


def moving_average(mean: float, value: float, seconds: float, memory: float) -> float:
    """`mean` after `value` has held for `seconds`. With a `memory` no longer than that, it is `value`."""
    return mean + min(1.0, seconds / memory) * (value - mean) + NOT_DENORMAL


def rise_and_fall(mean: float, value: float, seconds: float, rise: float, fall: float) -> float:
    """A `moving_average` with one memory on the way up and another on the way down."""
    return moving_average(mean, value, seconds, rise if value > mean else fall)


def saturate(value: float, limit: float) -> float:
    """A positive `value` while it is small, and never more than `limit`."""
    return value * limit / (value + limit)


def smooth_step(value: float, middle: float) -> float:
    """From 0 to 1, as a positive `value` passes `middle`."""
    return value * value / (value * value + middle * middle)
