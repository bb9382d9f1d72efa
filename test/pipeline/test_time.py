"""Stamps as drivers and bag players send them. Numbered tests are the field cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import estimate
from imu_attitude.pipeline.batch import Readings
from support.streams import EAST, UP, Run, nanoseconds, rows, times

TURN = (0, 0, 0.5)
RADIAN = np.degrees(1)


@pytest.mark.parametrize('rate', [0.5, 5, 100, 8000])
def test_steps_are_the_stamps_differences_however_uneven(rate):
    t = 1.7e9 + np.cumsum(np.random.default_rng(0).uniform(0.3, 1.8, 400)) / rate
    run = Run(t, TURN)
    first = 1 if rate > 1 else 4  # A sensor this slow is at first taken for a jumping clock.
    assert_allclose(run.out.dt[first:], np.diff(nanoseconds(t))[first - 1 :] * 1e-9, atol=1e-12)
    assert run.health.rate == pytest.approx(rate / 1.05, rel=0.15)
    assert rate < 1 or not run.findings


@pytest.mark.parametrize('jump', [3, 3600, 2e8])
def test_01_a_jump_forward_keeps_the_heading(jump):
    run = Run(times(1), (0, 0, 1)).feed(times(3, start=101.01), (0, 0, 0.001))
    before = run.angles
    run.feed(times(1, start=104 + jump), (0, 0, 0.001))
    assert_allclose(run.angles, before, atol=0.5)
    assert before[2] == pytest.approx(RADIAN, abs=0.5)
    assert {code: finding.count for code, finding in run.findings.items()} == {'time_jump_forward': 1}


@pytest.mark.parametrize('start', [0.0, 100.0])
@pytest.mark.parametrize('seconds', [0.3, 10])
@pytest.mark.parametrize('settings', [{}, {'filter': 'classic'}, {'constant_dt': 0.01}])
def test_02_a_second_pass_equals_the_first(start, seconds, settings):
    t = times(seconds, start=start)
    angle = 0.5 * (t - start)
    field = np.c_[20e-6 * np.sin(angle), 20e-6 * np.cos(angle), np.full(len(t), -40e-6)]
    early = Readings(np.arange(len(t)), nanoseconds(t + 0.004), field)  # The last is left in the queue.
    run = Run(t, TURN, field=early, **settings)
    first = run.out
    for _ in range(2):
        run.feed(t, TURN, field=early)
        assert_array_equal(run.out.orientation, first.orientation)
        assert_array_equal(run.out.covariance, first.covariance)
    assert run.findings['time_jump_back'].count == 2


def test_the_threshold_decides_what_is_a_restart():
    t = np.r_[times(2), times(1, start=100.01)]
    assert Run(t, TURN).yaws[-1] == pytest.approx(0.5 * RADIAN, abs=0.1)
    assert Run(t, TURN, time_jump_threshold=5).yaws[-1] == pytest.approx(1.5 * RADIAN, abs=1)


@pytest.mark.parametrize('stamp', [0, 100])
def test_03_zero_or_frozen_stamps_give_way_to_arrival_times(stamp):
    run = Run(np.full(100, stamp), (0, 0, 1), arrivals=times(0.99, start=5000))
    assert run.angles[2] == pytest.approx(0.99 * RADIAN, abs=0.1)
    assert 'constant_dt' in run.findings['stamps_missing'].message


def test_03_constant_dt_needs_no_stamps():
    run = Run(np.zeros(100), (0, 0, 1), constant_dt=0.01)
    assert run.angles[2] == pytest.approx(57, abs=0.5)
    assert not run.findings


def test_zero_stamps_with_no_other_clock_are_reported():
    assert any('constant_dt' in found.message for found in Run(np.zeros(100), (0, 0, 1)).health.findings)


@pytest.mark.parametrize('group', [2, 4, 10, 20])
@pytest.mark.parametrize('within', [0, 2e-5])
def test_04_bunched_stamps_are_spread(group, within):
    index = np.arange(1000)
    t = 100 + index // group * group * 0.01 + index % group * within
    run = Run(t, TURN)
    assert run.yaws[-1] == pytest.approx(5 * RADIAN, abs=0.5 + 0.15 * group)
    assert_allclose(run.out.dt[500:], 0.01, rtol=0.6)
    assert set(run.findings) == {'stamps_bunched' if within else 'stamps_repeated'}


def test_04_as_stated():
    run = Run(100 + np.arange(200) // 4 * 0.04, TURN)
    assert run.angles[2] == pytest.approx(57.3, abs=2)


def test_stamps_in_whole_seconds_still_use_every_sample():
    t = times(20)
    run = Run(np.floor(t), TURN, arrivals=t)
    assert run.yaws[-1] == pytest.approx(10 * RADIAN, rel=0.05)
    assert np.all(run.out.dt[500:] < 0.06)


def test_05_a_stamp_slightly_back_is_counted_and_costs_nothing():
    t = times(5)
    t[50:-1:50] = t[49:-2:50] - 0.002
    run = Run(t, TURN)
    assert run.yaws[-1] == pytest.approx(2.5 * RADIAN, rel=1e-3)
    assert {code: finding.count for code, finding in run.findings.items()} == {'stamps_backward': 9}


def test_heavy_jitter_keeps_the_total_time():
    t = times(10) + np.random.default_rng(3).normal(0, 0.015, 1001)
    run = Run(t, TURN)
    assert run.yaws[-1] == pytest.approx(5 * RADIAN, rel=0.01)
    assert 'time_jump_back' not in run.findings


def test_a_clock_set_back_a_little_does_not_freeze_the_output():
    t = times(4)
    t[200:] -= 0.3
    assert Run(t, TURN).yaws[-1] == pytest.approx(2 * RADIAN, abs=0.5)


@pytest.mark.parametrize('stray', [0, 1e-3, 50, 102.3, 102.8, 500, 2e9, np.nan])
@pytest.mark.parametrize('count', [1, 2])
def test_stray_stamps_cost_neither_heading_nor_time(stray, count):
    t = times(4)
    t[200 : 200 + count] = stray + 0.01 * np.arange(count) * (stray > 0)
    result = estimate(t, rows(TURN, 401), rows(UP, 401))
    assert 2 * np.arctan2(*result.orientation[-1, [3, 0]]) == pytest.approx(2, abs=0.011)


def test_06_real_stamps_take_over_from_zeros_without_a_step():
    arrivals = np.delete(times(4, start=7000), np.r_[150:170, 300:320])
    t = np.where(arrivals < 7001, 0, arrivals + 1.7e9)
    run = Run(t, TURN, arrivals=arrivals)
    assert np.abs(np.diff(run.yaws))[:140].max() < 0.3
    assert run.yaws[-1] == pytest.approx(2 * RADIAN, abs=0.5)
    assert set(run.findings) == {'stamps_missing', 'gaps'}


def test_a_lasting_fall_in_rate_stops_counting_as_gaps():
    run = Run(times(2, 1000), TURN).feed(times(30, 10, start=102.1), TURN)
    gaps = run.findings['gaps'].count
    assert run.feed(times(10, 10, start=132.2), TURN).findings['gaps'].count == gaps


@pytest.mark.parametrize('offset', [12, -12, -100])
def test_14_field_stamps_on_another_clock_are_used_and_reported(offset):
    t = times(2)
    run = Run(t, field=Readings(np.arange(201), nanoseconds(t + offset), rows(EAST[[1, 0, 2]], 201)))
    assert run.angles[2] == pytest.approx(90, abs=0.5)
    assert f'{abs(offset)} s' in run.findings['mag_stamps'].message


def test_a_field_that_overtakes_the_imu_changes_nothing():
    t, random = times(3), np.random.default_rng(4)
    field = EAST + random.normal(0, 1e-6, (301, 3))
    early = Readings(np.arange(301) // 20 * 20, nanoseconds(t), field)
    assert_array_equal(Run(t, field=early).out.orientation, Run(t, field=field).out.orientation)


@pytest.mark.parametrize('seed', range(4))
@pytest.mark.parametrize('rate', [50, 286, 1000])
@pytest.mark.parametrize('lateness', [0.4, 1.2])
def test_stamps_that_only_jitter_give_the_steady_rate(lateness, rate, seed):
    late = np.abs(np.random.default_rng(seed).normal(0, min(lateness / rate, 0.008), 3001))
    t = np.maximum.accumulate(times(3000 / rate, rate) + late)
    dt = Run(t, TURN).out.dt
    assert np.std(dt[1000:] * rate) < 0.02
    assert dt.sum() == pytest.approx(t[-1] - t[0], abs=late.max())


@pytest.mark.parametrize('seed', range(20))
def test_sampling_that_is_really_uneven_keeps_its_steps(seed):
    t = 100 + np.cumsum(np.random.default_rng(seed).uniform(0.004, 0.016, 3000))
    assert_allclose(Run(t, TURN).out.dt[1:], np.diff(nanoseconds(t)) * 1e-9, atol=1e-12)


@pytest.mark.parametrize('change', ['lost samples', 'slower', 'faster'])
def test_jittered_stamps_are_followed_through_a_change(change):
    steps = np.full(4000, 0.01)
    if change == 'lost samples':
        steps[2000] = 0.03
    else:
        steps[2000:] = {'slower': 0.02, 'faster': 0.005}[change]
    true = 100 + np.cumsum(steps)
    t = true + np.random.default_rng(0).normal(0, 0.0017, 4000)
    error = np.abs(t[0] + np.cumsum(Run(t, TURN).out.dt) - true)
    assert error.max() < 0.025  # A change shows once the stamps are 6 σ off the line, and a step more.
    assert error[-500:].max() < 0.008


def stretch_of_steps(random):
    """One way in which a driver stamps, for a while."""
    period, size = 10 ** random.uniform(-3, -1), random.integers(1, 400)
    group = random.integers(2, max(3, min(40, 0.9 / period)))
    bunch = np.r_[group * period, np.full(group - 1, random.choice([0, 1e-6, 0.03 * period]))]
    return [
        np.full(size, period),
        np.diff(np.sort(np.arange(size + 1) * period + random.uniform(0, 2 * period, size + 1))),
        random.exponential(period, size).clip(max=0.9),
        np.resize(bunch.clip(max=0.95), size),
        random.uniform(0.05, 0.95, random.integers(1, 3)),
    ][random.integers(5)]


@pytest.mark.parametrize('seed', range(20))
def test_the_integrated_time_follows_the_stamps_whatever_their_pattern(seed):
    random = np.random.default_rng(seed)
    for _ in range(25):
        patterns = [stretch_of_steps(random) for _ in range(random.integers(1, 6))]
        steps = np.concatenate([[0], *patterns, np.full(500, 10 ** random.uniform(-3, -1))])
        run = Run(100 + np.cumsum(steps), filter='classic')
        behind = np.cumsum(steps - run.out.dt)
        assert run.out.dt.min() >= 0
        assert np.abs(behind).max() <= 1.5 * steps.max()
        assert abs(behind[-1]) < 1e-3 * steps.sum()
        assert run.health.rate == pytest.approx((len(steps) - 1) / steps.sum(), rel=1e-3)


@pytest.mark.parametrize('position', [1, 2, 9])
@pytest.mark.parametrize('gap', [0.06, 0.16, 0.95])
@pytest.mark.parametrize('rate', [200, 1000])
def test_an_early_gap_does_not_become_the_period(position, gap, rate):
    t = times(3, rate)
    t[position:] += gap
    run = Run(t, TURN)
    assert_allclose(run.out.dt[1:], np.diff(t), atol=1e-6)
    assert run.findings.keys() <= {'gaps'}


def test_samples_that_a_stalled_driver_sends_at_once_keep_their_time():
    t = times(6)
    t[300:500] = t[500] - 1e-5 * np.arange(200, 0, -1)
    assert Run(t, TURN).out.dt.sum() == pytest.approx(6, abs=0.02)


@pytest.mark.parametrize('held', [30, 90])
def test_a_stamp_that_stands_still_for_a_while_costs_no_time(held):
    t = times(6)
    t[300 : 300 + held] = t[300]
    assert Run(t, TURN).out.dt.sum() == pytest.approx(6, abs=1e-6)
