"""Noise figures against sensors whose noise is known, and what must not be claimed."""

import numpy as np
import pytest

from analysis.noise_sources import (
    CHEAP,
    CHEAP_WITH_FLICKER,
    EUROC,
    HOURS_3,
    KALIBR,
    WHITE,
    codes,
    measured,
    resting,
    values,
    without,
)
from imu_attitude.aids import ACCEL
from imu_attitude.analysis.noise.errors import NoiseError
from imu_attitude.analysis.noise.measurement import measure_noise
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.settings import Settings


def assert_densities(found, truth):
    for sensor, (density, _, _) in zip(found.sensors, truth, strict=True):
        assert values(sensor, 'noise_density') == pytest.approx(density, rel=0.05)


def assert_walks(found, truth):
    for sensor, (_, _, walk) in zip(found.sensors, truth, strict=True):
        assert values(sensor, 'random_walk') == pytest.approx(walk, rel=0.3)


def assert_no_slow_figures(sensor):
    assert np.isnan([values(sensor, 'random_walk'), values(sensor, 'bias_instability')]).all()


@pytest.mark.parametrize('seed', range(3))
@pytest.mark.parametrize(('truth', 'rate'), [(EUROC, 50), (CHEAP, 10), (CHEAP_WITH_FLICKER, 10)])
def test_three_hours_give_every_figure(truth, rate, seed):
    found = measured(resting(truth, HOURS_3, rate, seed))
    assert_densities(found, truth)
    assert_walks(found, truth)
    for sensor, (density, flicker, walk) in zip(found.sensors, truth, strict=True):
        floor = np.sqrt(flicker**2 + 2 * density * walk / np.sqrt(3) / 0.664**2)
        assert values(sensor, 'bias_instability') == pytest.approx(floor, rel=0.15)


@pytest.mark.parametrize('seed', range(3))
def test_the_three_axes_together_give_a_weak_random_walk(seed):
    for sensor, (_, _, walk) in zip(
        measured(resting(KALIBR, HOURS_3, seed=seed)).sensors, KALIBR, strict=True
    ):
        assert values(sensor, 'random_walk')[3] == pytest.approx(walk, rel=0.3)


def test_unequal_axes_keep_their_own_figures():
    data = resting(WHITE, 120, 100)
    data.gyro *= [1, 2, 3]
    gyro = measured(data).sensors[0]
    assert values(gyro, 'noise_density') == pytest.approx(1e-4 * np.sqrt([1, 4, 9, 14 / 3]), rel=0.05)
    assert gyro.stddev == pytest.approx(3e-3, rel=0.02)


def test_white_noise_alone_has_no_floor_and_no_walk():
    found = measured(resting(WHITE, HOURS_3))
    assert codes(found) == set()
    for sensor in found.sensors:
        assert_no_slow_figures(sensor)


def test_flicker_gives_the_instability_and_no_walk():
    gyro = measured(resting(((1e-4, 5e-5, 0.0), WHITE[1]), HOURS_3)).sensors[0]
    assert values(gyro, 'bias_instability') == pytest.approx(5e-5, rel=0.15)
    assert np.isnan(values(gyro, 'random_walk')).all()


def test_a_short_recording_gives_a_limit_and_a_length_that_is_needed():
    found = measured(resting(CHEAP, 120, 100))
    assert_densities(found, CHEAP)
    assert_no_slow_figures(found.sensors[0])
    for walk in found.sensors[0].row('random_walk').values():
        assert walk.cause == 'too_short'
        assert walk.upper_limit > CHEAP[0][2]
        assert 120 < walk.needed_seconds < HOURS_3


TRENDS = {
    'ramp': lambda t: t / 3000,
    'warm-up': lambda t: 3 * np.exp(-t / 900),
    'thermostat': lambda t: np.sin(2 * np.pi * t / 1200),
}


@pytest.mark.parametrize('size', [1e-4, 1e-3])
@pytest.mark.parametrize('trend', TRENDS)
def test_temperature_is_no_random_walk(trend, size):
    data = resting(WHITE, HOURS_3)
    data.gyro += size * TRENDS[trend](data.t)[:, None]
    found = measured(data)
    assert_densities(found, WHITE)
    assert_no_slow_figures(found.sensors[0])
    assert 'drift' in codes(found)


def test_skipping_a_warm_up_gives_the_walk():
    data = resting(CHEAP, HOURS_3 + 1800)
    data.gyro += 0.01 * np.exp(-data.t / 300)[:, None]
    assert_walks(measured(data, skip=1800), CHEAP)


def low_pass(samples):
    """First order, with a time constant of 5 samples."""
    weights = np.exp(-np.arange(80) / 5)
    offsets = samples - samples.mean(axis=0)
    filtered = [np.convolve(axis, weights / weights.sum(), 'same') for axis in offsets.T]
    return samples.mean(axis=0) + np.transpose(filtered)


def held(samples):
    """Each reading is sent four times. It is the mean of that time, so the density is the same."""
    return np.repeat(samples.reshape(-1, 4, 3).mean(axis=1), 4, axis=0)


@pytest.mark.parametrize('smooth', [low_pass, held])
def test_correlated_samples_give_the_true_density_and_their_own_scatter(smooth):
    data = resting(CHEAP, 1200, 200)
    data.gyro, data.accel = smooth(data.gyro), smooth(data.accel)
    found = measured(data)
    assert_densities(found, CHEAP)
    assert found.sensors[0].stddev == pytest.approx(data.gyro[:4000].std(axis=0).max(), rel=0.1)
    assert codes(found) == {'correlated_samples'}


def test_a_vibration_line_that_buries_the_white_noise_gives_no_density():
    data = resting(CHEAP, 1200, 200)
    data.accel += 0.1 * np.sin(2 * np.pi * 7.3 * data.t)[:, None]
    found = measured(data)
    assert np.isnan(values(found.sensors[1], 'noise_density')).all()
    assert codes(found) == {'not_white'}


@pytest.mark.parametrize('hertz', [29.3, 49.7])
def test_a_vibration_line_is_not_in_the_density(hertz):
    data = resting(CHEAP, HOURS_3, 100)
    data.accel += 0.1 * np.sin(2 * np.pi * hertz * data.t)[:, None]
    found = measured(data)
    for figure, truth, tolerance in (('noise_density', 3e-3, 0.05), ('random_walk', 2e-4, 0.3)):
        *axes, rms = values(found.sensors[1], figure)
        # The line leaves so few octaves of white noise that one axis alone may not give them.
        assert np.array([rms, *filter(np.isfinite, axes)]) == pytest.approx(truth, rel=tolerance)
    assert 'vibration' in codes(found)


def tone(data, _):
    return 0.045 * np.sin(2 * np.pi * 7.3 * data.t)


def resonance(data, random):
    """A structure that rings at 4 Hz. Its kernel sums to zero, so it adds no white noise of its own."""
    t = data.t[:400]
    kernel = np.diff(np.exp(-1.3 * t) * np.sin(8 * np.pi * t))
    ringing = np.convolve(random.normal(size=len(data.t)), kernel, 'same')
    return 0.025 * ringing / ringing.std()


def rounded_increments(data, random):
    """The sensor rounds the integral of its readings, and sends the differences."""
    return np.diff(random.normal(0.0, 1e-3, len(data.t) + 1)) / data.t[1]


@pytest.mark.parametrize('seed', range(3))
@pytest.mark.parametrize('disturbance', [tone, resonance, rounded_increments])
def test_white_noise_from_one_to_thirty_seconds_gives_the_density(disturbance, seed):
    data = resting((WHITE[0], (3e-3, 3e-4, 2e-5)), 3600, 50, seed)
    data.accel[:, 2] += disturbance(data, np.random.default_rng(seed + 10))
    density = measured(data).sensors[1].columns['z'].noise_density
    assert density.value == pytest.approx(3e-3, rel=0.06)
    assert abs(density.value / 3e-3 - 1) < 1.5 * density.error  # Three standard deviations.


@pytest.mark.parametrize('seed', range(3))
@pytest.mark.parametrize('disturbance', [tone, resonance, rounded_increments])
def test_the_bend_from_a_vibration_to_a_floor_is_no_white_noise(disturbance, seed):
    data = resting((WHITE[0], (0.0, 1e-3, 0.0)), 3600, 50, seed)
    data.accel[:, 2] += disturbance(data, np.random.default_rng(seed + 10))
    assert measured(data).sensors[1].columns['z'].noise_density.value is None


def test_white_noise_that_shows_too_briefly_asks_for_a_length_that_gives_it():
    def density(seconds):
        data = resting(WHITE, seconds, 25)
        data.gyro = low_pass(data.gyro)
        return measured(data).sensors[0].columns['x'].noise_density

    short = density(400)
    assert (short.value, short.cause) == (None, 'too_short')
    assert density(2 * short.needed_seconds).value == pytest.approx(1e-4, rel=0.1)


def test_noise_under_one_count_gives_no_figure():
    data = resting(WHITE, 120, 100)
    data.gyro, data.accel = np.round(data.gyro / 0.0043) * 0.0043, np.round(data.accel / 0.01) * 0.01
    found = measured(data)
    gyro, accel = found.sensors
    assert np.isnan(values(gyro, 'noise_density')).all()
    assert gyro.stddev is None
    assert values(accel, 'noise_density') == pytest.approx(3e-3, rel=0.05)
    assert codes(found) == {'quantised'}


def test_bumps_that_shift_the_sensor_are_left_out():
    data = resting(CHEAP, HOURS_3)
    for start in (0, 30_000, 71_000):
        data.gyro[start : start + 20] += np.random.default_rng(start).normal(0.0, 0.3, (20, 3))
        data.accel[start + 10 :] += [0.05, -0.03, 0.0]
    found = measured(data)
    assert_densities(found, CHEAP)
    assert_walks(found, CHEAP)
    assert codes(found) == {'bumps'}
    assert 'at 0, 3000 and 7100 s' in found.findings[0].message


def test_frequent_spikes_do_not_cost_the_walk():
    data = resting(CHEAP, HOURS_3)
    data.gyro[300::600] = 30.0
    assert_walks(measured(data), CHEAP)


@pytest.mark.parametrize('size', [0.01, 0.1])
def test_a_quiet_step_is_no_random_walk(size):
    data = resting(WHITE, HOURS_3)
    data.accel[50_003:] += size
    found = measured(data)
    assert_no_slow_figures(found.sensors[1])
    assert codes(found) in ({'steps'}, {'bumps'})


def test_gaps_change_no_figure():
    data = resting(CHEAP, HOURS_3 + 3600)
    data.accel[60_000:] += 0.5
    lost = np.r_[40_000:76_000, np.random.default_rng(0).integers(0, len(data.t), 300)]
    found = measured(without(data, lost))
    assert_densities(found, CHEAP)
    assert_walks(found, CHEAP)
    assert found.sensors[0].rate == pytest.approx(10, rel=1e-3)
    assert codes(found) == {'gaps'}


def test_frozen_and_invalid_samples_are_left_out():
    data = resting(WHITE, 300, 100)
    data.gyro[5000:12000] = data.gyro[5000]
    data.accel[20_000:20_050], data.accel[21_000], data.gyro[22_000, 1] = 0.0, 1e300, np.nan
    found = measured(data)
    assert_densities(found, WHITE)
    assert codes(found) == {'stuck', 'rejected_samples', 'gaps'}


STAMPS = {
    'jitter': (
        lambda stamps: stamps + np.random.default_rng(0).integers(0, 9e6, len(stamps)),
        'stamps_uneven',
    ),
    'bunches': (lambda stamps: stamps // 70_000_000 * 70_000_000, 'stamps_uneven'),
    'seconds': (lambda stamps: stamps // 10**9 * 10**9, 'stamps_uneven'),
    'set back': (lambda stamps: stamps - 50 * 10**9 * (np.arange(len(stamps)) > 9000), 'time_jump_back'),
}


@pytest.mark.parametrize('fault', STAMPS)
def test_poor_stamps_give_the_true_rate(fault):
    data, (spoil, code) = resting(WHITE, 300, 100), STAMPS[fault]
    data.stamps = spoil(data.stamps)
    found = measured(data)
    assert found.sensors[0].rate == pytest.approx(100, rel=0.005)
    assert codes(found) == {code}


def test_constant_dt_stands_in_for_stamps():
    data = resting(WHITE, 120, 100)
    data.stamps[:] = 0
    with pytest.raises(NoiseError, match='constant_dt'):
        measured(data)
    assert_densities(measured(data, constant_dt=0.01), WHITE)


def test_a_change_of_rate_is_refused():
    with pytest.raises(NoiseError, match='rate changes'):
        measured(without(resting(WHITE, 300, 100), slice(10_000, None, 2)))


def test_a_separate_accelerometer_keeps_its_rate_and_shares_its_bumps():
    fast, slow = resting(WHITE, 300, 200), resting(WHITE, 300, 63, seed=1)
    slow.accel[63 * 100 : 63 * 110 : 2] += 1.0
    readings = Readings(np.searchsorted(fast.stamps, slow.stamps), slow.stamps, slow.accel)
    found = measure_noise(
        [Batch(fast.stamps, fast.gyro, fast.accel * np.nan, None, {ACCEL: readings})], Settings()
    )
    assert_densities(found, WHITE)
    assert [sensor.rate for sensor in found.sensors] == pytest.approx([200, 63], rel=1e-4)
    assert 285 < found.sensors[0].curves.seconds < 290


MOTIONS = {
    'sway': lambda t: (0.02 * np.sin(t)[:, None] * [0, 0, 1], 0.0),
    'turn': lambda t: (np.array([0, 0, 0.1]), 0.0),
    'half of the time': lambda t: ((0.3 * np.sin(9 * t) * (t > 150))[:, None], 0.0),
    'slow tilt': lambda t: (
        np.array([0, 0.002, 0]),
        9.8 * np.c_[-np.sin(t / 500), 0 * t, np.cos(t / 500) - 1],
    ),
    'shaking': lambda t: (0.0, np.random.default_rng(0).normal(0.0, 3.0, (len(t), 3))),
}


@pytest.mark.parametrize('motion', MOTIONS)
def test_a_moving_sensor_is_refused(motion):
    data = resting(WHITE, 300, 100)
    rate, force = MOTIONS[motion](data.t)
    data.gyro, data.accel = data.gyro + rate, data.accel + force
    with pytest.raises(NoiseError, match='moving'):
        measured(data)


def test_a_stated_bias_is_no_turn():
    data = resting(WHITE, 120, 100)
    data.gyro[:, 2] += 0.1
    assert_densities(measured(data, gyro_bias=[0, 0, 0.1]), WHITE)


@pytest.mark.parametrize('bias', [0.0, 1.0])
def test_degrees_are_refused_until_they_are_stated(bias):
    data = resting(WHITE, 120, 100)
    data.gyro = np.degrees(data.gyro - (1 - bias) * data.gyro.mean(axis=0))
    with pytest.raises(NoiseError, match='gyro_unit=deg/s'):
        measured(data)
    assert_densities(measured(data, gyro_unit='deg/s'), WHITE)


def test_radians_taken_for_degrees_are_named():
    assert codes(measured(resting(WHITE, 120, 100), gyro_unit='deg/s')) == {'gyro_unit'}


def test_gravity_decides_the_unit_of_acceleration():
    data = resting(WHITE, 120, 100)
    data.accel /= 9.80665
    found = measured(data)
    assert_densities(found, WHITE)
    assert codes(found) == {'accel_unit'}
    with pytest.raises(NoiseError, match='accel_unit'):
        measured(data, accel_unit='m/s^2')


def test_raw_counts_need_their_calibration():
    data = resting(WHITE, 120, 100)
    data.gyro, data.accel = np.round(data.gyro * 7500), np.round(data.accel * 1670 + 900)
    with pytest.raises(NoiseError, match='Gravity reads'):
        measured(data)
    matrices = {'gyro_matrix': np.eye(3) / 7500, 'accel_matrix': np.eye(3) / 1670}
    assert_densities(measured(data, accel_bias=[900] * 3, **matrices), WHITE)


def test_a_long_smooth_drive_after_a_short_stop_is_not_taken_for_noise():
    data = resting(WHITE, 300, 100)
    shaking = np.random.default_rng(0).normal(0, [0.004] * 3 + [0.08] * 3, (len(data.t) - 1000, 6))
    data.gyro[1000:] += shaking[:, :3]
    data.accel[1000:] += shaking[:, 3:]
    with pytest.raises(NoiseError, match=r'was moving.* in 97%'):
        measured(data)
