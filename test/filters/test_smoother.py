"""`smooth` is better than `estimate`, from the first sample on, and says how good it is."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import estimate, quaternion, smooth
from imu_attitude.simulation import SensorErrors

from .scenario import STILL, Outcome, phases, simulated
from .test_aids import RATE, Drive, is_honest, town
from .test_robots import corrections, rover

RAW = SensorErrors(gyro_bias=(0.04, -0.03, 0.05), accel_bias=(0.1, -0.12, 0.08))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize('rate', [20, 400])
@pytest.mark.parametrize('motion', ['tumble', 'coning', 'drive'])
def test_a_start_in_motion_is_as_good_as_the_rest(motion, rate):
    scenario = simulated(motion, 80, rate, RAW)
    scenario = scenario.only(scenario.during(20))
    live, smoothed = scenario.run(), scenario.run(function=smooth)
    assert rms(smoothed.tilt) < 0.6 * rms(live.tilt)
    assert smoothed.worst_tilt(20, 23) < max(1, 1.5 * smoothed.worst_tilt(30))
    assert smoothed.tilt_sigma[0] < 0.2 * live.tilt_sigma[0]
    assert np.mean(smoothed.tilt > 3 * smoothed.tilt_sigma) < 0.05
    assert corrections(scenario, smoothed).max() < 4


def test_a_bias_that_is_learnt_at_the_last_rest_applies_from_the_first_sample():
    scenario = rover(65, RAW)
    scenario = scenario.only(np.arange(len(scenario.t))[::-1])  # Backward, it rests at the end.
    scenario.t, scenario.gyro = (
        scenario.t[::-1],
        np.roll(2 * np.array(RAW.gyro_bias) - scenario.gyro, 1, axis=0),
    )
    live, smoothed = scenario.run(), scenario.run(function=smooth)
    assert np.ptp(np.unwrap(live.heading, period=360)) > 90
    assert np.ptp(np.unwrap(smoothed.heading, period=360)) < 3
    assert_allclose(smoothed.bias[0], RAW.gyro_bias, atol=1.5e-3)
    assert quaternion.to_roll_pitch_yaw(smoothed.orientation[0])[2] == pytest.approx(0, abs=1e-9)
    assert smoothed.heading_sigma[-400] < 0.3 * live.heading_sigma[-400]


@pytest.mark.parametrize('platform', ['any', 'ground'])
def test_without_a_rest_it_invents_no_drift(platform):
    scenario = simulated(town(0), 140, RATE, SensorErrors(gyro_bias=STILL))
    smoothed = scenario.only(scenario.during(21)).run(function=smooth, platform=platform)
    assert np.ptp(np.unwrap(smoothed.heading, period=360)) < 2


def test_north_applies_from_before_the_first_field():
    scenario = simulated('tumble', 60, errors=RAW)
    scenario.field[scenario.during(-1, 20)] = np.nan
    smoothed = scenario.run(mag=True, function=smooth)
    assert smoothed.worst_heading() < 2.5
    assert is_honest(smoothed)


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('aid', ['heading', 'velocity'])
def test_the_true_heading_applies_from_the_first_sample_and_through_an_outage(aid, platform):
    drive = Drive(town(2.5), 120)
    drive.silence(-1, 8)
    drive.silence(50, 90)
    scenario, readings = drive.scenario, getattr(drive, aid)
    given = {aid: np.full((len(scenario.t), *readings.shape[1:]), np.nan), 'declination': 0.2}
    given[aid][drive.rows] = readings
    live, smoothed = (scenario.run(function=each, platform=platform, **given) for each in (estimate, smooth))
    assert smoothed.worst_heading() < 1.5
    assert np.all((smoothed.heading_sigma < live.heading_sigma)[smoothed.during(25, 110)])
    assert smoothed.heading_sigma.max() < 5
    assert is_honest(smoothed)


def test_odometry_serves_too():
    scenario = simulated('drive', 60, errors=RAW)
    live, smoothed = (
        scenario.run(odometry=True, function=each, platform='ground') for each in (estimate, smooth)
    )
    assert rms(smoothed.tilt) < 0.6 * rms(live.tilt)


@pytest.mark.parametrize('world', ['enu', 'ned', 'nwu'])
def test_a_perfect_sensor_gives_what_estimate_gives_in_any_world(world):
    scenario = phases((2, STILL), (3, (0.4, -0.7, 0.9)), start=(0.3, 0.2, 1))
    inputs = scenario.t, scenario.gyro, scenario.accel
    for mag in (None, scenario.field):
        live, smoothed = (
            each(*inputs, mag, world_frame=world, yaw_offset=0.1) for each in (estimate, smooth)
        )
        assert quaternion.angle_between(live.orientation, smoothed.orientation).max() < 1e-3


def test_a_restart_begins_a_part_of_its_own():
    scenario = simulated('tumble', 15, errors=RAW)
    inputs = scenario.t + 100, scenario.gyro, scenario.accel, scenario.field
    once, twice = smooth(*inputs), smooth(*(np.concatenate([each, each]) for each in inputs))
    assert_array_equal(twice.orientation, np.tile(once.orientation, (2, 1)))


def test_nothing_leaks_across_a_long_hole():
    scenario = simulated('tumble', 70, errors=RAW)
    scenario = scenario.only(~scenario.during(30, 41))
    smoothed = scenario.run(mag=True, function=smooth)
    assert smoothed.worst_tilt() < 1.5
    assert smoothed.worst_heading() < 5


@pytest.mark.parametrize('size', [0, 1, 2, 25, 45, 70])
def test_a_recording_too_short_to_smooth_gives_an_estimate(size):
    scenario = phases((1, (0, 0, 0.5)), start=(0.3, 0.2, 0)).only(slice(size))
    result = smooth(scenario.t, scenario.gyro, scenario.accel)
    assert result.covariance.shape == (size, 3, 3)
    assert np.all(Outcome(scenario, result).tilt < 0.01)


@pytest.mark.parametrize('seed', range(12))
def test_any_input_gives_unit_quaternions_and_a_valid_covariance(seed):
    random = np.random.default_rng(seed)
    t = np.cumsum(
        random.choice([0.01, 0, -0.02, 0.4, 30, -5], 3000, p=[0.97, 0.02, 0.004, 0.003, 0.002, 0.001])
    )
    gyro, accel, field, velocity = random.normal(0, 10 ** random.uniform(-2, 1), (4, 3000, 3))
    for values in (gyro, accel, field, velocity):
        values[random.random(3000) < random.choice([0.01, 0.3, 1], p=[0.6, 0.3, 0.1])] = np.nan
    aids = [{}, {'mag': field * 1e-5}, {'velocity': velocity}, {'heading': velocity[:, 0]}][seed % 4]
    result = smooth(t, gyro, accel + np.array([0, 0, 9.8]), platform=['any', 'ground'][seed % 3 == 0], **aids)
    assert_allclose(np.linalg.norm(result.orientation, axis=1), 1, atol=1e-9)
    assert np.linalg.eigvalsh(result.covariance).min() > 0
    assert np.isfinite(result.gyro_bias).all()


@pytest.mark.parametrize('settings', [{'filter': 'classic'}, {'stateless': True}])
def test_the_other_filters_are_refused_by_name(settings):
    with pytest.raises(ValueError, match='needs the adaptive filter'):
        smooth([0], [STILL], [(0, 0, 9.81)], **settings)
