"""F of the main filter: how the errors of the tilt and of the velocity change over an interval.

The true orientation is exp(θ) times the nominal one. While the filter is *travelling*, its velocity is the
true one, and the velocity's error is what is left after turning the velocity by θ too. That way no
measurement can seem to reveal the heading. Otherwise the velocity is only a swing about zero.

One term is left out. A false turn leaks gravity into the velocity while it builds up, by ½ g T² for each
rad/s. Leaving that out only shifts the tilt's error by half an interval. With the term, the real trials are
no more accurate, and the filter takes 6% longer.

These functions change nothing but `out`.
"""

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Transition
from imu_attitude.filters.adaptive.core.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY


def transition(strapdown: Strapdown, is_travelling: bool, out: Transition) -> None:
    """For the interval that `strapdown` has just finished."""
    out.clear()
    for axis in range(2):
        out.begin_change(states.TILT + axis)
        add_false_turn(strapdown, axis, 1.0, out)
    for axis in range(3 if is_travelling else 2):  # Otherwise nothing observes the vertical velocity.
        out.begin_change(states.VELOCITY + axis)
        out.add_vector(states.ACCEL_BIAS, -1.0, strapdown.rotation_sum[axis])
        out.add(states.ACCEL_LAG, -strapdown.sweep_sum[axis])
        if axis < 2:
            add_leaked_gravity(axis, strapdown.seconds, out)
        weights = [0.0, 0.0, 0.0]  # What the velocity gains for each rad of false turn about each axis.
        if is_travelling:  # The velocity crossed with that turn.
            second, third = (axis + 1) % 3, (axis + 2) % 3
            weights[third], weights[second] = strapdown.velocity[second], -strapdown.velocity[third]
            add_false_turns(strapdown, weights, out)


def leaked_gravity(axis: int) -> float:
    """m/s²: the force along the world's x or y, for each rad of tilt error about the other one."""
    return GRAVITY if axis == 0 else -GRAVITY


def add_leaked_gravity(axis: int, factor: float, out: Jacobian) -> None:
    """The row grows by `factor` times the force that the tilt's error leaks into the world's x or y."""
    out.add(states.TILT + 1 - axis, factor * leaked_gravity(axis))


def add_false_turn(strapdown: Strapdown, axis: int, factor: float, out: Jacobian) -> None:
    """The row grows by `factor` times the turn about a world axis that the gyro's errors have hidden."""
    out.add_vector(states.GYRO_BIAS, -factor, strapdown.rotation_sum[axis])
    for i in range(3):
        out.add_vector(states.GYRO_MATRIX + 3 * i, factor, strapdown.turn_sum[axis][i])


def add_false_turns(strapdown: Strapdown, weights: list[float], out: Jacobian) -> None:
    """`add_false_turn` about all three axes, each with its weight, in one set of entries."""
    by_bias = [0.0, 0.0, 0.0]
    for axis in range(3):
        for i in range(3):
            by_bias[i] += weights[axis] * strapdown.rotation_sum[axis][i]
    out.add_vector(states.GYRO_BIAS, -1.0, by_bias)
    for i in range(3):
        by_matrix_row = [0.0, 0.0, 0.0]
        for axis in range(3):
            for j in range(3):
                by_matrix_row[j] += weights[axis] * strapdown.turn_sum[axis][i][j]
        out.add_vector(states.GYRO_MATRIX + 3 * i, 1.0, by_matrix_row)


def gyro_noise_direction(strapdown: Strapdown, axis: int, out: list[float]) -> None:
    """While travelling: what the tilt and the velocity gain from one rad of noise about a world axis."""
    for state in range(states.VELOCITY + 3):
        out[state] = 0.0
    if axis < 2:
        out[states.TILT + axis] = 1.0
    second, third = (axis + 1) % 3, (axis + 2) % 3
    out[states.VELOCITY + second] = strapdown.velocity[third]
    out[states.VELOCITY + third] = -strapdown.velocity[second]
