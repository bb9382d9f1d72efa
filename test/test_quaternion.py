"""The algebra against transforms3d, closed forms and known answers."""

import doctest

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from transforms3d import axangles, euler, quaternions

from imu_attitude import api, dead_reckoning
from imu_attitude import quaternion as quat


def tuples(size, limit):
    return st.tuples(*[st.floats(-limit, limit, allow_subnormal=False)] * size).map(np.array)


any_quaternions = tuples(4, 3).filter(lambda q: np.linalg.norm(q) > 0.05)
rotations = any_quaternions.map(lambda q: q / np.linalg.norm(q))
vectors = tuples(3, 10)
directions = vectors.filter(lambda v: np.linalg.norm(v) > 0.01)
fractions = st.floats(0, 1)


def assert_same_rotation(p, q, atol=1e-9):
    assert_allclose(np.linalg.norm(p), 1, atol=1e-12)
    assert_allclose(quaternions.quat2mat(p), quaternions.quat2mat(q), atol=atol)


@pytest.mark.parametrize('module', [quat, api, dead_reckoning])
def test_the_examples_in_docstrings_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize(
    ('vector', 'axis', 'degrees', 'expected'),
    [((2, 2, 0), (0, 1, 0), 90, (0, 2, -2)), ((3, 0, 0), (1, 1, 0), 180, (0, 3, 0))],
)
def test_known_answers(vector, axis, degrees, expected):
    q = quat.from_axis_angle(axis, np.radians(degrees))
    assert_allclose(quat.rotate_vector(q, vector), expected, atol=1e-12)


@given(any_quaternions, any_quaternions)
def test_arithmetic(p, q):
    assert_allclose(quat.multiply(p, q), quaternions.qmult(p, q), atol=1e-12)
    assert_allclose(quat.conjugate(q), quaternions.qconjugate(q))
    assert_allclose(quat.norm(q), np.linalg.norm(q))
    assert_allclose(quat.normalize(q), q / np.linalg.norm(q), atol=1e-15)
    assert_allclose(quaternions.qmult(q, quat.inverse(q)), (1, 0, 0, 0), atol=1e-12)


@given(any_quaternions.filter(lambda q: np.linalg.norm(q[1:]) > 0.01))
def test_exp_log_and_power(q):
    assert_allclose(quat.exp(q), quaternions.qexp(q), atol=1e-10)
    assert_allclose(quat.log(q), quaternions.qlog(q), atol=1e-9)
    assert_allclose(quat.power(q, 3), quaternions.qmult(q, quaternions.qmult(q, q)), atol=1e-9)


@pytest.mark.parametrize('w', [2.0, 1.0, -3.0])
def test_exp_and_log_of_real_numbers(w):
    assert_allclose(quat.exp((w, 0, 0, 0)), (np.exp(w), 0, 0, 0))
    assert_allclose(quat.log((w, 0, 0, 0)), (np.log(abs(w)), np.pi * (w < 0), 0, 0))


@given(any_quaternions, vectors)
def test_rotating_vectors_and_frames(q, vector):
    matrix = quaternions.quat2mat(q)
    assert_allclose(quat.to_matrix(q), matrix, atol=1e-12)
    assert_allclose(quat.rotate_vector(q, vector), matrix @ vector, atol=1e-11)
    assert_allclose(quat.rotate_frame(q, vector), matrix.T @ vector, atol=1e-11)


@given(directions, st.floats(-7, 7))
def test_axis_angle_and_rotation_vector(axis, angle):
    expected = quaternions.axangle2quat(axis, angle)
    assert_allclose(quat.from_axis_angle(axis, angle), expected, atol=1e-12)
    found_axis, found_angle = quat.to_axis_angle(expected)
    assert 0 <= found_angle <= np.pi
    assert_same_rotation(quaternions.axangle2quat(found_axis, found_angle), expected)
    assert_same_rotation(quat.from_rotation_vector(quat.to_rotation_vector(expected)), expected)


@given(directions, st.one_of(st.floats(0, np.pi), st.floats(np.pi - 1e-7, np.pi)))
def test_from_matrix_is_exact_up_to_a_half_turn(axis, angle):
    matrix = axangles.axangle2mat(axis, angle)
    assert_same_rotation(quat.from_matrix(matrix), quaternions.axangle2quat(axis, angle), atol=1e-13)


@given(tuples(3, 3.1))
def test_roll_pitch_yaw(angles):
    angles[1] /= 2
    assert_allclose(quat.from_roll_pitch_yaw(angles), euler.euler2quat(*angles, 'sxyz'), atol=1e-12)
    assert_allclose(quat.to_roll_pitch_yaw(-euler.euler2quat(*angles, 'sxyz')), angles, atol=1e-10)


@given(tuples(2, 3.1), st.sampled_from([1, -1]), st.sampled_from([0, 1e-12, 1e-8, 1e-5]))
def test_gimbal_lock(angles, sign, short):
    q = euler.euler2quat(angles[0], sign * (np.pi / 2 - short), angles[1])
    found = quat.to_roll_pitch_yaw(q)
    assert_same_rotation(euler.euler2quat(*found), q)
    assert short > 1e-9 or found[0] == 0


@given(directions, directions, st.sampled_from([None, 0, 1e-16, 1e-12, 1e-7]))
def test_shortest_arc_with_opposite_vectors_too(start, other, miss):
    end = other if miss is None else -2.3 * start + miss * other
    a, b = start / np.linalg.norm(start), end / np.linalg.norm(end)
    q = quat.shortest_arc(start, end)
    assert_allclose(quaternions.rotate_vector(a, q), b, atol=1e-9)
    assert_allclose(q[1:] @ a, 0, atol=1e-9)


@given(rotations, directions, st.one_of(st.floats(0, 3.1), st.floats(0, 1e-9)), fractions, st.booleans())
def test_interpolation_takes_the_short_way(p, axis, angle, fraction, negated):
    def turned(by):
        return quaternions.qmult(p, quaternions.axangle2quat(axis, by))

    q = -turned(angle) if negated else turned(angle)
    assert_allclose(quat.angle_between(p, q), angle, atol=1e-14)
    assert_same_rotation(quat.slerp(p, q, fraction), turned(fraction * angle), atol=1e-12)
    assert_same_rotation(quat.lerp(p, q, 0.5), turned(angle / 2))
    assert_same_rotation(quat.lerp(p, q, 1), q)


@given(rotations, directions, st.floats(0, 0.5))
def test_integration_in_both_frames(q, rate, dt):
    turn = quaternions.axangle2quat(rate, np.linalg.norm(rate) * dt)
    for frame, expected in (('body', quaternions.qmult(q, turn)), ('world', quaternions.qmult(turn, q))):
        assert_allclose(quat.integrate(q, rate, dt, frame), expected, atol=1e-12)
        slope = (quat.integrate(q, rate, 1e-6, frame) - quat.integrate(q, rate, -1e-6, frame)) / 2e-6
        assert_allclose(quat.derivative(q, rate, frame), slope, atol=1e-7)
        angle = np.linalg.norm(rate) * dt
        shortfall = quat.angle_between(quat.integrate_first_order(q, rate, dt, frame), expected)
        if angle < 3:
            assert_allclose(shortfall, angle - 2 * np.arctan(angle / 2), atol=1e-12)


def test_arrays_give_what_single_values_give():
    random = np.random.default_rng(0)
    p, q, v, s = (random.normal(size=(2, 5, *shape)) for shape in ((4,), (4,), (3,), ()))
    unary = [quat.conjugate, quat.norm, quat.normalize, quat.inverse, quat.exp, quat.log, quat.to_matrix]
    calls = [(function, (q,)) for function in (*unary, quat.to_rotation_vector, quat.to_roll_pitch_yaw)]
    calls += [(function, (p, q)) for function in (quat.multiply, quat.angle_between)]
    calls += [(function, (q, v)) for function in (quat.rotate_vector, quat.rotate_frame, quat.derivative)]
    calls += [(function, (p, q, s)) for function in (quat.lerp, quat.slerp)]
    calls += [(function, (q, v, s)) for function in (quat.integrate, quat.integrate_first_order)]
    calls += [(quat.power, (q, s)), (quat.from_axis_angle, (v, s)), (quat.shortest_arc, (v, p[..., 1:]))]
    calls += [(quat.from_matrix, (quat.to_matrix(q),)), (quat.from_roll_pitch_yaw, (v,))]
    for function, arguments in calls:
        single = function(*(argument[1, 3] for argument in arguments))
        assert_allclose(function(*arguments)[1, 3], single, atol=1e-12, err_msg=function.__name__)
        broadcast = function(arguments[0], *(argument[1, 3] for argument in arguments[1:]))
        assert_allclose(broadcast[1, 3], single, atol=1e-12, err_msg=function.__name__)


@pytest.mark.parametrize(
    ('function', 'arguments', 'message'),
    [
        (quat.normalize, ([0, 0, 0, 0],), 'zero length'),
        (quat.inverse, ([[1, 0, 0, 0], [0, 0, 0, 0]],), r'index \[1\] has zero length'),
        (quat.log, ([0, 0, 0, 0],), 'zero length'),
        (quat.from_axis_angle, ([0, 0, 0], 1), 'axis has zero length'),
        (quat.shortest_arc, ([0, 0, 0], [1, 0, 0]), 'vector has zero length'),
        (quat.multiply, ([1, 0, 0], [1, 0, 0, 0]), r'shape \(\.\.\., 4\)'),
        (quat.from_matrix, (np.diag([1, 1, -1]),), 'reflection'),
        (quat.integrate, ([1, 0, 0, 0], [0, 0, 1], 1, 'sensor'), "'body' or 'world'"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
