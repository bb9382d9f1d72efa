"""Heading over a wheeled robot's working shift, with the IMU alone and with the wheels' yaw rate."""

import dataclasses

import numpy as np
import pytest

from accuracy_shifts import drift, ours, yardstick
from imu_attitude import estimate, smooth
from simulated_shift import SHIFTS, Plan, patrol, simulate

from .scenario import STILL, phases

SEEDS = range(20, 24)
STOPPING = [name for name, plan in SHIFTS.items() if plan.route is not patrol]


@pytest.mark.parametrize('name', STOPPING)
def test_half_an_hour_with_stops_holds_the_heading_and_sigma_covers_the_drift(name):
    """The limits are wider where stops shake as bends do, since little but the rate tells them apart."""
    shifts = [simulate(SHIFTS[name], 30, seed) for seed in SEEDS]
    stick = np.mean([drift(yardstick(shift), shift) for shift in shifts])
    alone, with_wheels = (np.array([ours(shift, wheels) for shift in shifts]) for wheels in (False, True))
    plan = SHIFTS[name]
    assert alone[:, 0].mean() < (2 * stick + 2 if plan.motor else 1.5 * stick + (1 if plan.road else 3))
    assert with_wheels[:, 0].mean() < 1.1 * stick + 0.5
    for errors, sigmas in (alone.T, with_wheels.T):
        assert np.all(errors < 3 * sigmas)


@pytest.fixture(scope='module')
def patrols():
    return [simulate(Plan(patrol), 30, seed) for seed in SEEDS]


def test_the_trend_of_a_warming_gyro_is_carried_on_between_stops():
    """The yardstick's bias is always that of the last stop, so it lags behind."""
    shifts = [simulate(Plan(warming=0.004), 30, seed) for seed in SEEDS]
    stick = np.mean([drift(yardstick(shift), shift) for shift in shifts])
    assert np.mean([ours(shift)[0] for shift in shifts]) < 0.75 * stick


def stops_and_bends(bias):
    """A stop each minute, and gentle bends between. `bias` gives the gyro's, for a column of times."""
    drive = phases(*[(6, STILL), (27, (0, 0, 0.05)), (27, (0, 0, -0.03))] * 8)
    moves, random = np.abs(drive.gyro[:, 2:]) > 0, np.random.default_rng(1)
    drive.noisy(gyro=0.001)
    drive.gyro += random.normal(0, 0.006, drive.gyro.shape) * moves
    drive.accel += random.normal(0, 0.15, drive.accel.shape) * moves
    drive.gyro += bias(drive.t[:, None])
    return drive


def test_the_published_bias_follows_a_trend():
    drive = stops_and_bends(lambda t: 5e-6 * t)
    late = drive.during(470, 479)  # The last stop was 50 s before, when the bias was 2.5e-4 rad/s less.
    assert drive.run().bias[late, 2] == pytest.approx(5e-6 * drive.t[late], abs=1.5e-4)


@pytest.mark.parametrize(('axes', 'known'), [((1, 1, 1), 370), ((0, 0, 1), 430)])
def test_a_step_of_the_bias_is_no_trend(axes, known):
    """A step about up alone may be a slow turn on the spot, so that takes two stops."""
    drive = stops_and_bends(lambda t: 0.005 * (t > 350) * axes)
    assert drive.run().bias[drive.during(known), 2] == pytest.approx(0.005, abs=3e-4)


def test_sigma_covers_the_warm_up_of_a_robot_that_never_stops():
    errors, sigmas = np.transpose([ours(simulate(Plan(patrol), 30, seed)) for seed in range(10)])
    assert np.all(errors < 3 * sigmas)
    assert sigmas.mean() < 3 * errors.mean()


@pytest.mark.parametrize('function', [estimate, smooth])
@pytest.mark.parametrize('platform', ['any', 'ground'])
def test_the_wheels_hold_the_bias_of_a_robot_that_never_stops(patrols, function, platform):
    errors, sigmas = np.transpose([ours(shift, True, function, platform=platform) for shift in patrols])
    assert errors.mean() < 0.4 * np.mean([drift(yardstick(shift), shift) for shift in patrols])
    assert np.all(errors < 3 * sigmas)


def test_the_gain_of_skid_steered_wheels_is_learnt(patrols):
    skidding = [dataclasses.replace(shift, yaw_rate=1.8 * shift.yaw_rate) for shift in patrols]
    error, usual = (np.mean([ours(shift, True)[0] for shift in each]) for each in (skidding, patrols))
    assert error < 1.3 * usual


@pytest.mark.parametrize('gain', [0.0, -1.0])
def test_a_yaw_rate_that_is_zero_or_reversed_does_no_harm(gain):
    shift = simulate(Plan(), 30, SEEDS[0])
    faulty, absent = (dataclasses.replace(shift, yaw_rate=each * shift.yaw_rate) for each in (gain, np.nan))
    assert ours(faulty, True)[0] < 1.1 * ours(absent, True)[0] + 0.2


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize(('rest', 'rate'), [(0, 0.03), (10, 0.03), (10, 0.004)])
def test_the_wheels_tell_a_slow_turn_on_the_spot_from_rest(platform, rest, rate):
    turn = phases((rest + 0.01, STILL), (60, (0, 0, rate)), (5, STILL))
    wheels = {'speed': 0 * turn.t, 'yaw_rate': turn.gyro[:, 2].copy()}
    result = turn.noisy(gyro=0.001).run(
        function=lambda t, gyr, acc, *_: estimate(t, gyr, acc, **wheels, platform=platform)
    )
    assert result.worst_heading() < 1


def test_wheels_with_a_noisy_yaw_rate_do_not_hide_the_stops():
    shift = simulate(Plan(), 10, SEEDS[0])
    noise = np.random.default_rng(0).normal(0, 0.02, len(shift.t))
    assert ours(dataclasses.replace(shift, yaw_rate=shift.yaw_rate + noise), True)[0] < 1.5


def test_a_bend_that_passed_for_rest_is_undone_by_the_next_stop():
    """The data begins in a gentle bend, which nothing can tell from a bias at first."""
    drive = phases((30, (0, 0, 0.02)), (5, (0, 0, 0.5)), (6, STILL), (60, (0, 0, 0.01)))
    moves = np.abs(drive.gyro[:, 2:]) > 0
    drive.noisy()
    random = np.random.default_rng(1)
    drive.gyro += random.normal(0, 0.006, drive.gyro.shape) * moves + (0.004, -0.006, 0.005)
    drive.accel += random.normal(0, 0.15, drive.accel.shape) * moves
    result = drive.run()
    assert result.bias[drive.during(25, 30), 2] == pytest.approx(0.025, abs=0.002)
    assert result.bias[drive.during(41), 2] == pytest.approx(0.005, abs=4e-4)
    assert np.ptp(result.heading[drive.during(41)]) < 1.5


def test_one_sample_after_a_hole_is_no_rest():
    shaken = phases((20, STILL))
    shaken.gyro += np.outer(np.sin(190 * shaken.t), (0.1, 0.1, 0.1))
    shaken.accel += np.outer(np.sin(31 * shaken.t), (2, 0, 0))
    outcome = shaken.only(~shaken.during(0.08, 1.03)).run()
    assert np.abs(outcome.bias).max() < 0.02
