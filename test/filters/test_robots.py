"""Small robots and cheap sensors: no invented drift, a smooth output, and a σ that is honest both ways."""

import numpy as np
import pytest

from imu_attitude import quaternion
from imu_attitude.simulation import SensorErrors

from .scenario import STILL, G, phases, rest, simulated

CALIBRATED = SensorErrors(gyro_bias=STILL, accel_bias=STILL)
QUIET = SensorErrors(gyro_noise=5e-5, gyro_bias=STILL, accel_bias=STILL)


def ramp(t, start, seconds):
    share = np.clip((t - start) / seconds, 0, 1)
    return share * share * (3 - 2 * share)


def along_a_path(speed, yaw, roll=np.zeros_like):
    """A vehicle on level ground. Each argument is a function of time."""

    def motion(t):
        zero, heading = np.zeros_like(t), yaw(t)
        velocity = speed(t)[:, None] * np.stack([np.cos(heading), np.sin(heading), zero], -1)
        return quaternion.from_roll_pitch_yaw(np.stack([roll(t), zero, heading], -1)), velocity

    return motion


def rover(seconds, errors=CALIBRATED, seed=0):
    """It stands for 5 s, and then weaves across a floor that shakes it."""
    motion = along_a_path(lambda t: 0.6 * ramp(t, 5, 1), lambda t: 1.4 * ramp(t, 6, 4) * np.sin(0.35 * t))
    scenario = simulated(motion, seconds, 50, errors, seed)
    random, moving = np.random.default_rng(seed), scenario.during(5)[:, None]
    scenario.gyro += moving * random.normal(0, 0.01, scenario.gyro.shape)
    scenario.accel += moving * random.normal(0, 0.25, scenario.accel.shape)
    return scenario


def corrections(scenario, outcome):
    """deg/s by which the output turns beyond the gyro less the published bias, from the second sample on."""
    turns = quaternion.multiply(quaternion.conjugate(outcome.orientation[:-1]), outcome.orientation[1:])
    rates = quaternion.to_rotation_vector(turns) / np.diff(scenario.t)[:, None]
    return np.degrees(np.linalg.norm(rates - (scenario.gyro - outcome.bias)[1:], axis=1))


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('start', [20, 23, 27, 31, 36])
def test_a_car_that_starts_in_a_bend_invents_no_drift(start, platform):
    motion = along_a_path(lambda t: 9 + 3 * np.sin(0.21 * t), lambda t: 1.6 * np.sin(0.2 * t))
    scenario = simulated(motion, start + 100, errors=CALIBRATED).noisy(0.01, 0.2)
    outcome = scenario.only(scenario.during(start)).run(platform=platform)
    # Until the tilt has converged, its error shows in the heading too, and goes with it.
    assert np.ptp(np.unwrap(outcome.heading[outcome.during(start + 30)], period=360)) < 1.5
    assert np.abs(outcome.bias[:, 2]).max() < 0.003


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('seed', range(3))
def test_a_level_robot_keeps_the_bias_of_its_last_rest(seed, platform):
    errors = SensorErrors(gyro_bias=(0.02, -0.03, 0.015), accel_bias=(0.2, -0.15, 0.1))
    scenario = rover(300, errors, seed)
    outcome = scenario.run(platform=platform)
    assert np.ptp(outcome.bias[outcome.during(6), 2]) < 3e-4
    # The best that anyone could do is to subtract the mean rate of the rest.
    rate = scenario.gyro[:, 2] - scenario.gyro[scenario.during(0, 5), 2].mean()
    yaw = np.unwrap(quaternion.to_roll_pitch_yaw(scenario.truth)[:, 2])
    assert outcome.worst_heading(6) < np.degrees(np.abs(np.cumsum(rate) / 50 - yaw)).max() + 2


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('rate', [0.02, 0.035, 0.1, 0.3])
@pytest.mark.parametrize('slope', [5, 12])
def test_a_turn_on_a_hillside_is_not_taken_for_bias(slope, rate, platform):
    level = along_a_path(lambda t: ramp(t, 5, 2), lambda t: rate * (t - 6) * ramp(t, 6, 2))
    hillside = quaternion.from_roll_pitch_yaw((np.radians(slope), 0, 0))

    def motion(t):
        orientation, velocity = level(t)
        return quaternion.multiply(hillside, orientation), quaternion.rotate_vector(hillside, velocity)

    outcome = simulated(motion, 120).run(platform=platform)
    assert outcome.worst_tilt(8) < 1
    assert np.ptp(outcome.heading[outcome.during(5)]) < 2


@pytest.mark.parametrize('seed', range(4))
def test_a_cruise_that_passes_for_rest_teaches_no_bias(seed):
    """The driver's small corrections stay within a standing robot's tremor, until the road gets rough."""
    motion = along_a_path(lambda t: np.full_like(t, 5), lambda t: 0.001 * t + 0.0008 * np.sin(5 * t))
    scenario = simulated(motion, 90, errors=QUIET, seed=seed)
    scenario.accel[scenario.during(3), 2] += 0.5 * np.sin(6 * scenario.t[scenario.during(3)])
    assert scenario.run().worst_heading() < 1.5


@pytest.mark.parametrize('seed', range(4))
def test_a_short_rest_with_the_engine_running_teaches_a_small_bias(seed):
    scenario = rover(90, SensorErrors(gyro_bias=(0, 0, 0.004), accel_bias=STILL), seed).noisy(
        0.01, 0.08, seed=9
    )
    outcome = scenario.only(scenario.during(2.5)).run()
    assert outcome.bias[outcome.during(5), 2].mean() == pytest.approx(0.004, abs=0.002)


@pytest.mark.parametrize('change', [(0.5, -0.3, 0), (-0.2, -0.7, 0), (0.4, 0.4, 0.4)])
def test_a_bias_that_warms_up_is_followed_in_motion(change):
    scenario = rover(150)
    scenario.gyro += np.outer(np.clip((scenario.t - 5) / 120, 0, 1), np.radians(change))
    outcome = scenario.run()
    assert outcome.worst_tilt(3) < 1.5
    np.testing.assert_allclose(outcome.bias[-1, :2], np.radians(change[:2]), atol=1e-3)
    assert abs(outcome.heading[-1]) < 3 * outcome.heading_sigma[-1]


def test_a_bias_about_up_that_moved_during_a_drive_is_learnt_at_the_next_stop():
    scenario = rover(140)
    still = scenario.during(120)
    standing = rest(140, rate=50).noisy().only(slice(len(still))).only(still)
    scenario.gyro[still], scenario.accel[still] = standing.gyro, standing.accel
    scenario.gyro[:, 2] += 0.006 * np.clip((scenario.t - 5) / 115, 0, 1)
    outcome = scenario.run()
    assert outcome.bias[-1, 2] == pytest.approx(0.006, abs=3e-4)
    late = outcome.orientation[outcome.during(130)]
    assert np.degrees(quaternion.angle_between(late[0], late)).max() < 0.1


def test_the_heading_stands_still_while_a_resting_sensor_warms_up():
    scenario = rest(200, rate=50).noisy()
    scenario.gyro += np.outer(1 - np.exp(-scenario.t / 150), np.radians((3, -2, 2)))
    outcome = scenario.run()
    assert outcome.worst_heading() < 0.2
    assert outcome.worst_tilt(2) < 0.3


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('offset', [(0.4, 0, 0), (-0.28, 0.28, 0.2)])
def test_an_accelerometers_offset_is_learnt_from_the_turns(offset, platform):
    scenario = phases((5, STILL), *[(3, (0, 0, 0.5)), (4, STILL), (6, (0, 0, -0.5)), (4, STILL)] * 4).noisy()
    scenario.accel += offset
    outcome = scenario.run(platform=platform)
    assert outcome.worst_tilt(40) < 0.5  # Unlearnt, it is 2.3°.
    assert np.mean(outcome.tilt > 3 * outcome.tilt_sigma) < 0.05


@pytest.mark.parametrize('rate', [100, 1000])
@pytest.mark.parametrize('motion', ['tumble', 'coning', 'drive'])
@pytest.mark.parametrize('start', [-1, 12])
def test_corrections_flow_in_without_a_step(start, motion, rate):
    errors = SensorErrors(gyro_bias=(0.02, -0.01, 0.015), accel_bias=(0.15, -0.1, 0.1))
    scenario = simulated(motion, start + 40, rate, errors)
    scenario = scenario.only(scenario.during(start))
    assert corrections(scenario, scenario.run())[scenario.during(start + 6)[1:]].max() < 8


def test_the_sigma_comes_down_after_a_lift_ride():
    scenario = rest(80, rate=50, start=(0.03, 0, 0)).noisy()
    push = 1.2 * (scenario.during(10, 12).astype(float) - scenario.during(30, 32))
    scenario.accel += np.outer(push, quaternion.rotate_frame(scenario.truth[0], (0, 0, 1)))
    outcome = scenario.run()
    assert outcome.tilt_sigma[outcome.during(40)].max() < 1
    assert outcome.worst_tilt(2) < 0.3


@pytest.mark.parametrize(('speed', 'degrees'), [(18, 30), (30, 20), (12, 45)])
def test_the_sigma_covers_the_error_in_a_banked_turn(speed, degrees):
    def bank(t):
        return np.radians(degrees) * (ramp(t, 30, 2) - ramp(t, 70, 2))

    def yaw(t):
        fine = np.arange(-1, 101, 0.001)
        return np.interp(t, fine, np.cumsum(-G * np.tan(bank(fine)) / speed) * 0.001)

    outcome = simulated(along_a_path(lambda t: speed * ramp(t, 5, 12), yaw, bank), 100, 50).run()
    assert np.mean(outcome.tilt > 3 * outcome.tilt_sigma) < 0.05
