"""An aid that freezes, lags or is miswired is left out and named, and does no lasting harm."""

import numpy as np
import pytest

from imu_attitude import estimate, quaternion, smooth
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from imu_attitude.simulation import MOTIONS
from support.streams import nanoseconds

from .scenario import STILL, Outcome, phases
from .test_aids import Drive, along_a_path, is_honest, ramp, town

PLATFORMS = ['any', 'ground']


def freeze(values, rows):
    values[rows] = values[rows][0]


def in_body(drive):
    drive.velocity = quaternion.rotate_frame(drive.scenario.truth[drive.rows], drive.velocity)


def swapped(drive):
    drive.velocity = drive.velocity[:, [1, 0, 2]]


def south(drive):
    drive.velocity[:, 1] *= -1


def clockwise(drive):
    drive.heading = np.pi / 2 - drive.heading


MISWIRED = [
    (VELOCITY, in_body, 'velocity_in_body'),
    (VELOCITY, swapped, 'velocity_axes'),
    (VELOCITY, south, 'velocity_axes'),
    (HEADING, clockwise, 'heading_axes'),
]


def warnings(drive):
    return {code for code, finding in drive.findings.items() if finding.level != 'note'}


@pytest.mark.parametrize('platform', PLATFORMS)
@pytest.mark.parametrize('seed', range(2))
@pytest.mark.parametrize(('aid', 'spoil', 'code'), MISWIRED)
def test_a_miswired_aid_is_named_and_its_heading_is_forgotten(aid, spoil, code, seed, platform):
    spoil(drive := Drive(town(0.3 + 2 * seed), 120, seed=seed))
    alone = drive.run(platform=platform)
    outcome = drive.run(aid, platform=platform)
    assert (warnings(drive), drive.health.aids[aid]) == ({code}, 'rejected')
    assert outcome.heading_sigma[outcome.during(60)].min() > 100
    assert outcome.worst_tilt(90) < 1.25 * alone.worst_tilt(90) + 0.5


@pytest.mark.parametrize(('aid', 'spoil', 'code'), MISWIRED)
def test_smoothing_learns_nothing_from_a_miswired_aid(aid, spoil, code):
    spoil(drive := Drive(town(1.0), 90))
    scenario = drive.scenario
    values = np.full((len(scenario.t), *getattr(drive, aid.name).shape[1:]), np.nan)
    values[drive.rows] = getattr(drive, aid.name)
    outcome = Outcome(scenario, smooth(scenario.t, scenario.gyro, scenario.accel, **{aid.name: values}))
    assert outcome.heading_sigma[outcome.during(1)].min() > 100
    assert outcome.worst_tilt() < scenario.run(function=smooth).worst_tilt() + 0.1


@pytest.mark.parametrize(('aid', 'spoil', 'code'), MISWIRED)
def test_an_aid_that_is_mended_is_used_again(aid, spoil, code):
    drive = Drive(town(1.0), 200)
    right = getattr(drive, aid.name).copy()
    spoil(drive)
    getattr(drive, aid.name)[drive.t > 70] = right[drive.t > 70]
    outcome = drive.run(aid)
    assert (drive.findings[code].level, drive.health.aids[aid]) == ('note', 'in use')
    assert outcome.worst_heading(180) < 2


@pytest.mark.parametrize('platform', PLATFORMS)
@pytest.mark.parametrize('start', [30, 37, 44])
@pytest.mark.parametrize(('aid', 'jitter'), [(HEADING, 0), (HEADING, 0.002), (VELOCITY, 0)])
def test_the_gyro_carries_on_when_an_aid_freezes(aid, jitter, start, platform):
    drive = Drive(town(1.0), 90)
    values = getattr(drive, aid.name)
    freeze(values, drive.t > start)
    values += np.random.default_rng(0).normal(0, jitter, values.shape)
    outcome = drive.run(aid, platform=platform)
    assert f'{aid.name}_stuck' in warnings(drive)
    assert outcome.worst_heading(start + 15) < 5
    assert is_honest(outcome, start + 15)


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_an_aid_that_thaws_is_used_at_once(aid):
    drive = Drive(town(1.0), 75)
    freeze(getattr(drive, aid.name), (drive.t > 30) & (drive.t < 60))
    drive.run(aid)
    assert (drive.findings[f'{aid.name}_stuck'].level, drive.health.aids[aid]) == ('note', 'in use')


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_a_solution_that_is_sent_five_times_counts_once(aid):
    drive = Drive(town(1.0))
    values = getattr(drive, aid.name)
    values[:] = values[np.arange(len(values)) // 5 * 5]
    assert drive.run(aid).worst_heading(30) < 2
    assert drive.findings == {}


@pytest.mark.parametrize('late', [-0.1, 0.1, 0.3])
def test_the_delay_of_a_heading_is_learnt(late):
    drive = Drive(town(1.0))
    assert drive.run(HEADING, clock=late).worst_heading(30) < 1.2
    assert warnings(drive) == set()


@pytest.mark.parametrize('behind', [1.0, 1.8])
def test_a_receivers_clock_that_is_behind_is_named_and_survived(behind):
    drive = Drive(town(1.0), 120)
    outcome = drive.run(VELOCITY, clock=-behind)
    assert 'velocity_stamps' in warnings(drive)
    assert outcome.worst_heading(90) < 2


def test_a_velocity_that_is_truly_late_keeps_its_stamps():
    drive = Drive(town(1.0), 120)
    assert drive.run(VELOCITY, delay=1.0).worst_heading(40) < 2
    assert drive.findings == {}


def test_two_aids_that_disagree_are_named_and_sigma_covers_both():
    drive = Drive(town(1.0))
    drive.heading += 0.5
    outcome = drive.run(HEADING, VELOCITY)
    assert warnings(drive) == {'aids_disagree'}
    assert is_honest(outcome, 30)
    assert not drive.health.heading_ready


def test_the_heading_is_ready_only_once_it_is_good_to_two_degrees():
    for seconds, is_ready in ((4, False), (70, True)):
        (drive := Drive(town(1.0), seconds)).run(VELOCITY)
        assert drive.health.heading_ready == is_ready


def test_a_heading_that_is_ready_stays_so_until_its_sigma_passes_three_degrees():
    """The gyro leads after one good heading, so σ grows. One monitor looks on, and a new one each second."""
    scenario, pipeline = Drive(town(1.0), 200).scenario, Pipeline(Settings())
    monitor, stamps, seen = HealthMonitor(pipeline), nanoseconds(scenario.t + 100), set()
    for rows in np.arange(len(stamps)).reshape(200, -1):
        heading = Readings(np.array([25]), stamps[rows[25:26]], np.array([[1.0, 1e-4, 0.0]]))
        aids = {HEADING: heading} if rows[0] < 150 else {}
        pipeline.run(Batch(stamps[rows], scenario.gyro[rows], scenario.accel[rows], aids=aids))
        health = monitor.report()
        degrees = int(min(3, np.degrees(health.stddev[2])))
        seen.add((degrees, health.heading_ready, HealthMonitor(pipeline).report().heading_ready))
    assert {each for each in seen if each[0] > 0} == {(1, True, True), (2, True, False), (3, False, False)}


@pytest.mark.parametrize('share', [0.0, 0.3, 3.0])
def test_wheels_that_contradict_a_sound_receiver_are_left_out(share):
    drive = Drive(town(1.0), 90)
    drive.scenario.speed[drive.scenario.during(40)] *= share
    outcome = drive.run(SPEED, VELOCITY, platform='ground')
    assert (warnings(drive), drive.health.aids[SPEED]) == ({'odometry_rejected'}, 'rejected')
    assert outcome.worst_heading(30) < 2


def test_wheels_that_read_zero_in_a_bend_are_left_out(caplog):
    scenario = Drive(town(1.0), 90).scenario
    wheels = np.array([scenario.speed, scenario.gyro[:, 2] - 0.02]) * (scenario.t < 40)
    given = {'speed': wheels[0], 'yaw_rate': wheels[1], 'platform': 'ground'}
    outcome = Outcome(scenario, estimate(scenario.t, scenario.gyro, scenario.accel, **given))
    assert 'The wheels report no motion' in caplog.text
    assert outcome.worst_tilt(60) < 1.25 * scenario.run(platform='ground').worst_tilt(60) + 0.3


def test_a_heading_that_comes_only_after_travel_is_not_missed_while_parked():
    for standing, state in ((100, 'standby'), (5, 'silent')):
        drive = Drive(town(1.0, standing=standing), 40)
        drive.silence(3)
        drive.run(HEADING)
        assert drive.health.aids[HEADING] == state
        assert ('heading_silent' in drive.findings) == (state == 'silent')


def test_the_compass_holds_the_heading_where_a_velocity_shows_none():
    drive = Drive(along_a_path(lambda t: 8 * ramp(t, 5, 5), lambda t: 1 + ramp(t, 12, 6)), 400)
    drive.scenario.gyro[:, 2] += 0.003 * ramp(drive.scenario.t, 30, 200)
    assert drive.run(MAG, VELOCITY).worst_heading(30) < 4
    assert drive.health.aids[MAG] == 'in use'


def with_a_compass(declination, given):
    """The mean error at the end of a straight, after a slow bend has shown north roughly."""
    errors, sigmas = [], []
    for seed in range(6):
        drive = Drive(
            along_a_path(lambda t: 1.5 * ramp(t, 5, 3), lambda t: 1 + 2 * ramp(t, 12, 8)), 200, seed=seed
        )
        truth = drive.scenario.truth
        field = quaternion.rotate_vector(truth, drive.scenario.field)
        east = quaternion.from_axis_angle((0, 0, 1), -declination)
        drive.scenario.field = quaternion.rotate_frame(truth, quaternion.rotate_vector(east, field))
        outcome = drive.run(MAG, VELOCITY, declination=given)
        errors.append(abs(outcome.heading[-1]))
        sigmas.append(outcome.heading_sigma[-1])
    assert np.all(np.array(errors) < 3 * np.array(sigmas))
    return np.mean(errors)


@pytest.mark.parametrize('declination', [0.3, -0.3])
def test_a_rough_north_leaves_a_good_compass_good_and_mends_a_bad_one(declination):
    good, bad = with_a_compass(declination, declination), with_a_compass(declination, -declination)
    assert good < 0.6 * bad
    assert bad < 3


def among_steel(seed):
    drive, random = Drive(MOTIONS['drive'], 300, seed=seed), np.random.default_rng(seed)
    scenario = drive.scenario
    way = np.cumsum(MOTIONS['drive'](scenario.t)[1], axis=0) / 50
    waves = np.sin(way @ random.normal(0, 0.2, (3, 12)) + random.uniform(0, 7, 12))
    scenario.field += quaternion.rotate_frame(scenario.truth, waves @ random.normal(0, 2e-6, (12, 3)))
    outcome = drive.run(MAG)
    assert is_honest(outcome, 40)
    assert {'mag_uneven', 'mag_calibration'} & drive.findings.keys()
    return np.sqrt(np.mean(outcome.heading[outcome.during(40)] ** 2))


def test_a_field_that_steel_bends_is_averaged_over_the_way():
    """How far the field's own mean is from north differs much from one building to the next."""
    assert np.mean([among_steel(seed) for seed in range(12)]) < 5


def test_the_former_field_is_taken_back_when_it_returns():
    scenario = phases((5, STILL), *[(4, (0, 0, 0.5)), (3, (0, 0, -0.3))] * 12, (20, STILL)).noisy()
    other = scenario.during(20, 85)
    scenario.field[other] += quaternion.rotate_frame(scenario.truth[other], (12e-6, 0, 10e-6))
    outcome = scenario.run(mag=True)
    assert outcome.worst_heading(70, 85) > 20
    assert outcome.worst_heading(95) < 2


def with_poses(drive, world, variance=0.0, stamps=None):
    """The drive's run with whole poses in a world that is turned by these angles."""
    scenario, pipeline = drive.scenario, Pipeline(Settings())
    poses = quaternion.multiply(quaternion.from_roll_pitch_yaw(world), scenario.truth[drive.rows])
    yaws, tilts = quaternion.to_roll_pitch_yaw(poses)[:, 2], np.arccos(quaternion.to_matrix(poses)[:, 2, 2])
    times = nanoseconds(scenario.t + 100)
    values = np.c_[yaws + drive.t * 1e-9, np.broadcast_to(variance, len(yaws)), tilts + 1e-9]
    readings = Readings(drive.rows, times[drive.rows] if stamps is None else stamps, values)
    pipeline.run(Batch(times, scenario.gyro, scenario.accel, aids={HEADING: readings}))
    health = HealthMonitor(pipeline).report()
    return health, {finding.code: finding.message for finding in health.findings}


@pytest.mark.parametrize('world', [(np.pi, 0, 0), (0, 0.6, 1)])
def test_a_pose_whose_world_is_tilted_is_named_before_the_first_turn(world):
    health, findings = with_poses(Drive(town(1.0), 4.5), world)
    assert 'its world is not level' in findings['heading_axes']
    assert np.degrees(health.stddev[2]) > 100


def test_a_pose_whose_world_is_level_is_used():
    health, findings = with_poses(Drive(town(1.0)), (0, 0, 2))
    assert (health.aids[HEADING], findings) == ('in use', {})


def test_a_large_variance_is_not_called_a_missing_fix():
    findings = with_poses(Drive(town(1.0), 2), (0, 0, 0), variance=1.0)[1]
    assert '0 as NaN or without a fix, 10 for the large variance' in findings['heading_rejected']


def test_readings_whose_stamp_has_stopped_are_left_out():
    drive = Drive(town(1.0), 40)
    health, findings = with_poses(drive, (0, 0, 0), stamps=nanoseconds(np.minimum(drive.t, 20) + 100))
    assert 'keep coming with one stamp' in findings['heading_stamps']
    assert health.aids[HEADING] == 'silent'
