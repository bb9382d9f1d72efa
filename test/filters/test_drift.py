"""Integration, bias, scale and slow turns. Numbered tests are the field cases."""

import numpy as np
import pytest

from imu_attitude import AttitudeFilter, estimate, quaternion
from imu_attitude.simulation import PERFECT, SensorErrors
from support import oracle
from support.streams import UP, Run, times

from .scenario import STILL, phases, rest, rocking, simulated

RATES = [5, 20, 100, 1000, 8000]


@pytest.mark.parametrize('rate', RATES)
def test_without_acceleration_it_integrates_exactly_over_uneven_steps(rate):
    random = np.random.default_rng(rate)
    t = np.cumsum(random.uniform(0.8, 1.2, 1000) / rate).round(9)
    gyro = random.normal(0, 2, (1000, 3))
    result = estimate(t, gyro, np.zeros((1000, 3)))
    assert (
        oracle.angles_between(result.orientation, oracle.integrate_gyro((1, 0, 0, 0), t, gyro)).max() < 1e-9
    )


@pytest.mark.parametrize('rate', RATES)
@pytest.mark.parametrize('turn', [(0, 0, 0.5), (1, 0, 0), (0.4, -0.7, 0.9), (0, 0, -5)])
def test_a_steady_turn_with_matching_gravity_is_exact(rate, turn):
    outcome = phases((4, turn), rate=rate).run()
    assert outcome.worst_tilt() < 1e-5
    assert outcome.worst_heading() < 1e-5


@pytest.mark.parametrize('rate', RATES)
@pytest.mark.parametrize('motion', ['tumble', 'coning', 'drive'])
def test_a_cheap_sensor_is_followed_at_any_rate(motion, rate):
    outcome = simulated(motion, 30, rate).run(mag=True)
    assert outcome.worst_tilt(10) < (4 if rate == 5 or motion == 'drive' else 1)
    assert outcome.worst_heading(10) < 4


@pytest.mark.parametrize('rate', [10, 100, 1000])
@pytest.mark.parametrize('bias', [(0, 0, 0.005), (0.1, -0.1, 0.1), (-0.02, 0.08, -0.1)])
@pytest.mark.parametrize('start', [(0, 0, 0), (2.5, 0.6, 0)])
def test_24_bias_is_learnt_at_rest(bias, rate, start):
    scenario = rest(60, rate=rate, start=start).noisy(gyro=0.002 * np.sqrt(rate / 100))
    scenario.gyro += bias
    outcome = scenario.run()
    assert np.ptp(outcome.heading[outcome.during(10)]) < 0.5
    assert outcome.worst_tilt(3) < 0.3
    np.testing.assert_allclose(outcome.bias[-1], bias, atol=2e-4)


@pytest.mark.parametrize('bias', [(0.01, -0.02, 0.015), (0.1, -0.08, 0.06)])
def test_bias_is_learnt_without_ever_resting(bias):
    scenario = simulated('tumble', 125, errors=SensorErrors(gyro_bias=bias))
    outcome = scenario.only(scenario.during(5)).run()
    # This motion rolls steadily about x, where a bias and a scale error look much alike.
    assert np.all(np.abs(outcome.bias[-1] - bias) < (0.008, 0.002, 0.002))
    assert outcome.worst_tilt(65) < 1.5


def test_scale_error_is_learnt_and_spares_the_heading():
    scenario = phases((2, STILL), *[(6, (2, 0, 0)), (6, (0, -2, 0)), (6, (0, 0, 2))] * 5, start=(0.8, 0.5, 0))
    scenario.gyro *= (1.02, 0.985, 1.015)
    outcome = scenario.run()
    assert np.ptp(outcome.heading[outcome.during(74)]) < 1  # Unlearnt, each turn is 10° wrong.


def test_a_bias_that_creeps_with_temperature_is_followed():
    scenario = rest(600, rate=50).noisy()
    scenario.gyro += np.outer(scenario.t / 600, (0.01, -0.01, 0.01))
    outcome = scenario.run()
    np.testing.assert_allclose(outcome.bias[-1], (0.01, -0.01, 0.01), atol=5e-4)
    assert outcome.worst_tilt(3) < 0.3


def test_a_step_in_the_horizontal_bias_is_not_taken_for_a_turn():
    scenario = rest(60).noisy()
    scenario.gyro[scenario.during(10)] += (0.03, -0.02, 0)
    assert scenario.run().worst_tilt(25) < 0.5


@pytest.mark.parametrize('rate', [0.1, -0.03, 0.01])
def test_25_a_slow_turn_is_not_bias(rate):
    scenario = phases((5, STILL), (30, (0, 0, rate))).noisy()
    scenario.gyro += (0.004, -0.003, 0.005)
    assert scenario.run().worst_heading(3) < 0.6


def test_a_turn_that_was_taken_for_bias_at_the_start_is_unlearnt():
    outcome = phases((10, (0, 0, 0.05)), (20, STILL)).noisy().run()
    assert np.ptp(outcome.heading[outcome.during(13)]) < 0.3


def test_26_rocking_never_rests():
    scenario = simulated(rocking, 60, errors=PERFECT).noisy()
    scenario.gyro += (0, 0, 0.003)
    unknown, given = scenario.run(), scenario.run(gyro_bias=(0, 0, 0.003))
    assert unknown.worst_tilt(1) < 1
    assert np.all(np.diff(unknown.heading_sigma[1000::1000]) > 0)
    assert unknown.worst_heading() < 3 * unknown.heading_sigma[-1]
    assert abs(given.heading[-1]) < 0.3 * abs(unknown.heading[-1])


def test_with_learning_off_the_bias_stays_as_given_and_the_tilt_holds():
    scenario = rest(60).noisy()
    scenario.gyro += (0.005, 0, 0.01)
    outcome = scenario.run(do_bias_estimation=False, gyro_bias=(0, 0, 0.002))
    assert np.all(outcome.bias == (0, 0, 0.002))
    assert outcome.heading[-1] == pytest.approx(np.degrees(0.008 * 60), abs=0.5)
    assert outcome.worst_tilt() < 2


def test_learning_switches_off_and_on_while_it_runs():
    live = AttitudeFilter()

    def bias_after(start, reading):
        return [live.update(t, (0, 0, reading), UP) for t in times(5, start=start)][-1].gyro_bias[2]

    learnt = bias_after(100, 0.004)
    assert learnt == pytest.approx(0.004, abs=1e-4)
    live.configure(do_bias_estimation=False)
    assert bias_after(105.01, 0.005) == learnt
    live.configure(do_bias_estimation=True)
    assert bias_after(110.02, 0.005) == pytest.approx(0.005, abs=1e-4)


def test_rest_is_reported_only_at_rest():
    assert Run(times(3), gyro=(0.01, 0, 0.02)).health.at_rest
    assert not Run(times(3), gyro=(0, 0, 0.5)).health.at_rest
    sway = np.outer(np.sin(3 * times(3)), (0.5, 0, 0)) + UP
    assert not Run(times(3), accel=sway).health.at_rest


@pytest.mark.parametrize('mag', [False, True])
def test_39_the_covariance_is_real(mag):
    outcome = rest(30).run(mag=mag)
    assert np.all(np.linalg.eigvalsh(outcome.covariance) > 0)
    assert outcome.tilt_sigma[-1] < 1
    if mag:
        assert outcome.heading_sigma[-1] < 5
    else:
        assert np.all(np.diagonal(outcome.covariance, axis1=1, axis2=2).argmax(axis=1) == 2)
        assert outcome.heading_sigma[-1] > outcome.heading_sigma[500]


def test_the_tilt_covariance_is_about_the_world_axes_whatever_north_is():
    def along_the_track(yaw):
        scenario = simulated('drive', 20)
        turn = quaternion.from_roll_pitch_yaw((0, 0, yaw))
        scenario.field = quaternion.rotate_frame(quaternion.multiply(turn, scenario.truth), (0, 2e-5, -4e-5))
        matrix = quaternion.to_matrix(turn)
        return (matrix.T @ scenario.run(mag=True, platform='ground').covariance[-1] @ matrix)[:2, :2]

    reference = along_the_track(0.0)
    assert np.ptp(np.linalg.eigvalsh(reference)) > 0.05 * reference.max()
    np.testing.assert_allclose(along_the_track(1.0), reference, atol=2e-3 * reference.max())


@pytest.mark.parametrize('rate', [0.12, -0.18])
def test_a_turn_from_the_start_that_no_bias_could_explain_is_kept(rate):
    assert phases((20, (0, 0, rate))).noisy().run().worst_heading() < 0.5
