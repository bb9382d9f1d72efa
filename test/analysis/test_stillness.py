import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.rigs import SIX_FACES, driven, held
from imu_attitude.analysis.stillness import StillnessFinder

HUGE = np.radians([5, -4, 19])


def rest_of(data, *, with_field=False):
    finder = StillnessFinder()
    finder.add(50, data.gyro, data.accel, data.field if with_field else data.field * np.nan)
    return finder.rest()


@pytest.mark.parametrize('bias', [HUGE, (0.9, 0.1, -0.2), (-0.5, 0, 0), (0.045, -0.133, -0.033)])
def test_a_bias_of_any_size_is_found(bias):
    rest = rest_of(driven([(10, 0, 0)], bias=bias))
    assert_allclose(rest.gyro_bias, bias, atol=4e-4)
    assert not rest.may_be_turn


@pytest.mark.parametrize(
    ('legs', 'bias'),
    [
        ([(4, 0, 0), (20, 0, -0.33)], HUGE),  # The turn all but cancels the bias.
        ([(20, 0, 0.5), (4, 0, 0)], HUGE),
        ([(20, 0, 0.05), (4, 0, 0)], (0.002, -0.003, 0.004)),
        ([(20, 0.5, -0.4), (4, 0, 0)], (0.02, -0.03, 0.04)),
    ],
)
def test_of_a_rest_and_a_steady_turn_the_rest_gives_the_bias(legs, bias):
    assert_allclose(rest_of(driven(legs, bias=bias)).gyro_bias, bias, atol=6e-4)


@pytest.mark.parametrize(('speed', 'rate', 'slope'), [(0, 0.5, 0), (1, -0.6, 0), (6, 0.5, 0), (0, 0.15, 1)])
def test_a_steady_turn_alone_is_no_rest(speed, rate, slope):
    assert rest_of(driven([(30, speed, rate)], slope=slope, bias=(0.01, -0.01, 0.02))) is None


def test_a_large_bias_about_the_vertical_needs_a_field_or_another_pose():
    still = driven([(10, 0, 0)], bias=(0, 0, 0.4))
    assert rest_of(still) is None
    assert_allclose(rest_of(still, with_field=True).gyro_bias, (0, 0, 0.4), atol=4e-4)
    assert_allclose(rest_of(held(SIX_FACES[:2], bias=(0, 0, 0.4))).gyro_bias, (0, 0, 0.4), atol=6e-4)


def test_a_slow_turntable_is_owned_to_look_like_bias():
    turning = driven([(10, 0, 0.2)])
    assert rest_of(turning).may_be_turn
    assert rest_of(turning, with_field=True) is None


def test_the_noise_at_rest_is_not_that_of_a_longer_cruise():
    data = driven([(30, 0, 0)])
    quiet = rest_of(data).accel_noise
    data.accel[250:] += np.random.default_rng(0).normal(0, 0.4, data.accel[250:].shape)
    assert rest_of(data).accel_noise == pytest.approx(quiet, rel=0.2)


def test_a_noisy_gyro_rests_in_one_piece():
    data = driven([(10, 0, 0)])
    data.gyro += np.random.default_rng(0).normal(0, 0.03, data.gyro.shape)
    assert rest_of(data).seconds > 9


def test_gentle_bends_on_a_floor_that_shakes_are_no_rest():
    legs = [(5, 0, 0), (40, 0.5, 0.004), (40, 0.5, -0.003), (5, 0, 0)]
    rest = rest_of(driven(legs, shake=0.1, bias=(0.01, -0.02, 0.015)))
    assert 7 < rest.seconds < 11
    assert_allclose(rest.gyro_bias, (0.01, -0.02, 0.015), atol=4e-4)
