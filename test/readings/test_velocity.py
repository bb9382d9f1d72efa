"""From twists, vectors and fixes to a velocity. Fixes are checked against Earth-centred coordinates."""

import numpy as np
import pytest

from imu_attitude.aids import VELOCITY
from imu_attitude.readings.choice import make_converter
from imu_attitude.settings import Settings

from .messages import ANTENNA, diagonal, findings, message, robot

ROBOT = robot()
REJECTED = (np.inf, np.inf, np.inf, 0, 0)
METRE = 1 / 110_574.3  # Degrees of latitude, at the equator.


def convert(messages, **settings):
    """The readings' seconds and numbers, and the converter."""
    converter = make_converter(VELOCITY)
    found = [each for given in messages if (each := converter.convert(given, ROBOT, Settings(**settings)))]
    return [stamp / 1e9 for stamp, _ in found], np.array([numbers for _, numbers in found]), converter


def fix(seconds, north=0.0, altitude=0.0, variance=0.0, **values):
    values = {'place': (north * METRE, 10, altitude), 'covariance_type': [2], **values}
    return message('fix', seconds, 'gps', place_covariance=diagonal(*[variance] * 3), **values)


def centred(latitude, longitude, altitude):
    """By the reduced latitude, and so not by the formulae under test."""
    a, b = 6378137.0, 6356752.314245
    phi, lam = np.radians([latitude, longitude])
    beta, outward = np.arctan2(b * np.sin(phi), a * np.cos(phi)), np.array([np.cos(lam), np.sin(lam)])
    return np.r_[
        (a * np.cos(beta) + altitude * np.cos(phi)) * outward, b * np.sin(beta) + altitude * np.sin(phi)
    ]


@pytest.mark.parametrize('kind', ['vector', 'twist', 'twist_with_covariance'])
def test_a_twist_is_passed_on_as_it_is(kind):
    seconds, readings, _ = convert([message(kind, 3.0, linear=(1, 2, 3))], world_frame='ned')
    assert (seconds, readings.tolist()) == ([3.0], [[1, 2, 3, 0, 0]])


@pytest.mark.parametrize(
    ('linear', 'variances', 'expected'),
    [
        ((1, 2, 3), (0.25, 0.75, 2, -1), (1, 2, 3, 0.5, 2)),
        ((1, 2, 3), (1, 1, -1, 0), (1, 2, np.nan, 1, -1)),
        ((1, 2, 3), (-1, 0, 0, 0), REJECTED),
        ((np.nan,) * 3, (1, 1, 1, 0), REJECTED),
    ],
)
def test_the_covariance_and_its_flags_are_read(linear, variances, expected):
    given = message('twist_with_covariance', linear=linear, twist_covariance=diagonal(*variances, 0, 0))
    np.testing.assert_array_equal(convert([given])[1], [expected])


def test_a_climb_that_is_always_zero_is_missing():
    climbs = [0, 0, 0.1, *[0] * 25]
    readings = convert([message('twist', linear=(1, 2, z)) for z in climbs])[1]
    np.testing.assert_array_equal(readings[:, 2], [np.nan, np.nan, 0.1, *[0] * 19, *[np.nan] * 6])


@pytest.mark.parametrize(
    ('frame', 'position', 'found'),
    [('gps', ANTENNA, {}), ('map', (0, 0, 0), {}), ('gnss', (0, 0, 0), {'velocity_frame': 'warning'})],
)
def test_the_antenna_is_where_static_tf_puts_the_frame(frame, position, found):
    converter = convert([message('twist', frame=frame)])[2]
    assert (converter.placement.position, findings(converter)) == (position, found)


def test_the_twist_of_wheels_is_refused_and_a_straight_run_east_is_not():
    _, readings, converter = convert([message('twist', linear=(1, 0, 0), angular=(0, 0, 0.2))] * 12)
    assert (tuple(readings[-1]), findings(converter)) == (REJECTED, {'velocity_in_body': 'warning'})
    _, readings, converter = convert([message('twist', linear=(1, 0, 0))] * 12)
    assert (readings[-1, 0], findings(converter)) == (1, {})


@pytest.mark.parametrize('start', [(48.1, 11.6, 520), (-33.9, 179.99995, 0), (78.2, -180, 9000)])
@pytest.mark.parametrize('step', [(1e-4, 2e-4, 1.5), (-1e-4, -2e-4, -3)])
def test_two_fixes_give_the_velocity_at_their_middle_in_each_world(start, step):
    middle, end = np.add(start, np.divide(step, 2)), np.add(start, step)
    axes = [centred(*(middle + shift)) - centred(*(middle - shift)) for shift in np.diag([1e-3, 1e-3, 1e3])]
    north, east, up = (axis @ (centred(*end) - centred(*start)) / np.linalg.norm(axis) / 0.5 for axis in axes)
    end[1] = (end[1] + 180) % 360 - 180
    for world, expected in {
        'enu': (east, north, up),
        'nwu': (north, -east, up),
        'ned': (north, east, -up),
    }.items():
        seconds, readings, _ = convert([fix(7, place=start), fix(7.5, place=end)], world_frame=world)
        assert (seconds, readings[0, :3]) == ([7.25], pytest.approx(expected, abs=1e-5))


@pytest.mark.parametrize('altitude', [np.nan, 12.0])
def test_an_altitude_that_is_missing_or_fixed_gives_no_climb(altitude):
    readings = convert([fix(1, 0, altitude), fix(2, 3, altitude)])[1]
    np.testing.assert_allclose(readings[:, :3], [(0, 3, np.nan)], atol=1e-4)


def test_fast_fixes_are_taken_far_enough_apart_to_outlast_their_rounding():
    t = np.arange(301) / 100
    seconds, readings, _ = convert([fix(1 + each, np.round(0.73 * each, 2)) for each in t])
    assert len(seconds) >= 15
    assert readings[:, 1] == pytest.approx(0.73, abs=0.06)


def test_a_fix_that_is_sent_again_is_no_stop():
    again = [fix(1 + n / 10, 5 * (n // 10)) for n in range(31)]
    twice = [fix(1 + n // 2, 5 * (n // 2)) for n in range(8)]
    for fixes in (again, twice):
        seconds, readings, _ = convert(fixes)
        assert (seconds, readings[:, 1]) == ([1.5, 2.5, 3.5], pytest.approx(5, abs=1e-4))


def test_a_position_that_stays_is_a_stop():
    seconds, readings, _ = convert([fix(1 + n / 5, 5) for n in range(10)])
    assert (seconds, readings[:, :2].any()) == ([1.6, 2.3, 2.5, 2.7], False)


@pytest.mark.parametrize(
    ('later', 'change'),
    [(0, {'status': [2]}), (0, {'variance': 0.01}), (5, {}), (-50, {})],
    ids=['status', 'float to fixed', 'gap', 'loop'],
)
def test_no_difference_is_taken_across_a_break(later, change):
    fixes = [fix(100 + n, n, variance=1) for n in range(2)]
    fixes += [fix(100 + n + later, n + 30, **{'variance': 1, **change}) for n in range(2, 4)]
    seconds, readings, converter = convert(fixes)
    assert (seconds, findings(converter)) == ([100.5, 102.5 + later], {})
    assert readings[:, 1] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize('bad', [{'status': [-1]}, {'place': (np.nan, 10, 0)}, {'place': (0, 0, 0)}])
def test_no_fix_is_rejected_and_breaks_the_run(bad):
    unset = {'status': [-2]}
    seconds, readings, _ = convert(
        [fix(1, 1, **unset), fix(1.5, 90, **bad), fix(2, 9, **unset), fix(3, 10, **unset)]
    )
    assert (seconds, tuple(readings[0]), readings[1, 1]) == ([1.5, 2.5], REJECTED, pytest.approx(1, abs=1e-4))


@pytest.mark.parametrize(('variance', 'expected'), [(0, (0.04, 0.16)), (4, (0.04, 0.16)), (900, (1, 1))])
def test_only_a_poor_fix_raises_the_variance_above_the_setting(variance, expected):
    fixes = [fix(1 + n / 5, n, variance=variance) for n in range(2)]
    assert convert(fixes, velocity_stddev=0.2)[1][0, 3:] == pytest.approx(expected)


@pytest.mark.parametrize('step', [0, 5])
def test_stamps_that_can_give_no_velocity_are_named(step):
    seconds, _, converter = convert([fix(step * n, n) for n in range(60)])
    assert (seconds, findings(converter)) == ([], {'velocity_fixes': 'warning'})


@pytest.mark.parametrize('stated', [0.0, 0.25])
@pytest.mark.parametrize('noise', [0.0, 0.03, 0.5])
def test_noisy_fixes_get_a_longer_span_and_a_variance_that_fits(noise, stated):
    t, random = np.arange(3000) / 10, np.random.default_rng(0)
    places = zip(t, random.normal(2 * t, noise), random.normal(0, noise, len(t)), strict=True)
    seconds, readings, _ = convert(
        fix(at, variance=stated, place=(north * METRE, 10 + east * METRE, 0)) for at, north, east in places
    )
    error, stddev = np.std(readings[20:, 1] - 2), np.sqrt(readings[20:, 3].mean())
    assert error < 0.35 and error < 1.3 * stddev < max(2 * error, 0.14)
    assert np.median(np.diff(seconds)) == pytest.approx({0.0: 0.2, 0.03: 0.4, 0.5: 1.5}[noise], abs=0.11)


def test_fixes_that_are_rounded_to_floats_have_a_variance_that_fits():
    t = np.arange(1000) / 5
    latitudes = np.float32(45 + 1.3 * t / 111_132).tolist()
    _, readings, _ = convert(fix(at, place=(each, 10, 0)) for at, each in zip(t, latitudes, strict=True))
    assert np.std(readings[5:, 1] - 1.3) < 1.3 * np.sqrt(readings[5:, 3].mean()) < 0.2
