"""True heading from a heading or a velocity: from any start, late, wild, jumping or silent."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import AttitudeFilter, Estimate, estimate, quaternion
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.output import FROM_ENU
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from imu_attitude.simulation import SensorErrors
from support.streams import nanoseconds

from .scenario import G, Outcome, simulated
from .test_robots import along_a_path, corrections, ramp

CHEAP = SensorErrors(gyro_bias=(0.01, -0.015, 0.02), accel_bias=(0.08, -0.06, 0.1))
RATE = 50


def town(facing, sign=1, standing=5):
    """A car that stands, and then drives through bends at a changing speed."""
    return along_a_path(
        lambda t: sign * ramp(t, standing, 6) * (7 + 3 * np.sin(0.31 * t)),
        lambda t: facing + 1.2 * ramp(t, standing + 3, 6) * np.sin(0.23 * (t - standing)),
    )


class Drive:
    """A simulated IMU, with what a receiver would say at some of its samples."""

    def __init__(self, motion, seconds=70, errors=CHEAP, seed=0, every=10):
        self.scenario, random = simulated(motion, seconds, RATE, errors, seed), np.random.default_rng(seed)
        self.rows = np.arange(0, len(self.scenario.t), every)
        self.t = self.scenario.t[self.rows]
        self.velocity = random.normal(motion(self.t)[1], 0.05)
        yaw = quaternion.to_roll_pitch_yaw(self.scenario.truth[self.rows])[:, 2]
        self.heading = random.normal(yaw, np.radians(1))

    def run(self, *aids, delay=0.0, antenna=None, clock=0.0, **settings):
        scenario, self.pipeline = self.scenario, Pipeline(Settings().updated(settings))
        self.pipeline.place_antenna(antenna)
        stamps, readings = nanoseconds(scenario.t + 100), {}
        for aid in aids:
            if aid in (MAG, SPEED):
                values = scenario.field if aid is MAG else np.c_[scenario.speed, np.nan * scenario.speed]
                readings[aid] = Readings(np.arange(len(stamps)), stamps, values)
                continue
            values = np.c_[getattr(self, aid.name), np.zeros((len(self.t), aid.extras))]
            before = np.minimum(self.rows + round(delay * RATE), len(stamps))
            readings[aid] = Readings(before, stamps[self.rows] + round(clock * 1e9), values)
        out = self.pipeline.run(Batch(stamps, scenario.gyro, scenario.accel, aids=readings))
        self.health = HealthMonitor(self.pipeline).report()
        self.findings = {finding.code: finding for finding in self.health.findings}
        to_enu = quaternion.conjugate(FROM_ENU[settings.get('world_frame', 'enu')])
        return Outcome(
            scenario, Estimate(quaternion.multiply(to_enu, out.orientation), out.covariance, out.gyro_bias)
        )

    def silence(self, start, end=np.inf):
        self.velocity[(self.t > start) & (self.t < end)] = self.heading[(self.t > start) & (self.t < end)] = (
            np.nan
        )


def is_honest(outcome, start=0):
    chosen = outcome.during(start)
    return np.mean(np.abs(outcome.heading[chosen]) > 3.5 * outcome.heading_sigma[chosen]) < 0.02


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('sign', [1, -1])
@pytest.mark.parametrize('facing', [0.3, 1.7, 3.1, -2])
def test_velocity_finds_the_heading_from_any_start_forward_or_reversing(facing, sign, platform):
    drive = Drive(town(facing, sign))
    outcome = drive.run(VELOCITY, platform=platform)
    assert outcome.heading_sigma[outcome.during(0, 5)].min() > 100
    assert outcome.worst_heading(30) < 2
    assert outcome.worst_tilt(30) < 0.6
    assert is_honest(outcome)
    assert corrections(drive.scenario, outcome)[15 * RATE :].max() < 8
    assert (drive.health.aids[VELOCITY], drive.findings) == ('in use', {})


@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('speed', [0, 25])
def test_without_acceleration_the_heading_stays_unknown(speed, platform):
    drive = Drive(along_a_path(lambda t: speed + 0 * t, lambda t: 2 + 0 * t), 300)
    outcome = drive.run(VELOCITY, platform=platform)
    assert outcome.heading_sigma[1:].min() > 100
    assert outcome.worst_tilt(20) < 1.2
    assert drive.health.aids[VELOCITY] == 'aligning'


def test_a_source_is_in_use_only_while_it_is_fused():
    def states(seconds, *aids, spoil=lambda drive: None, **settings):
        spoil(drive := Drive(town(0.3), seconds))
        drive.run(*aids, **settings)
        return [drive.health.aids[aid] for aid in aids]

    def go_wild(drive):
        drive.velocity[drive.t > 39] += 5
        drive.heading[drive.t > 39] += np.arange(np.sum(drive.t > 39)) % 2 + 1

    def spin_wheels(drive):
        drive.scenario.speed[drive.scenario.during(38)] += 3

    assert states(40, MAG) == ['in use']
    assert states(4, MAG, VELOCITY) == ['in use', 'aligning']
    assert states(40, MAG, VELOCITY) == states(40, MAG, HEADING) == ['standby', 'in use']
    assert states(40, HEADING, VELOCITY, spoil=go_wild) == ['rejected', 'rejected']
    assert states(40, SPEED, platform='ground') == ['in use']
    assert states(40, SPEED, platform='ground', spoil=spin_wheels) == ['rejected']
    assert states(40, SPEED, platform='ground', mounting_rpy=(1.57, 0, 0)) == ['aligning']
    assert states(40, SPEED, HEADING, VELOCITY, platform='ground', stateless=True) == ['off'] * 3


def test_a_long_wait_does_not_delay_the_alignment():
    outcome = Drive(town(2.5, standing=400), 440).run(VELOCITY)
    assert outcome.heading_sigma[outcome.during(406)].max() < 15
    assert outcome.worst_heading(425) < 2
    assert is_honest(outcome)


def test_a_long_straight_road_teaches_no_false_certainty():
    motion = along_a_path(lambda t: 30 * ramp(t, 5, 15), lambda t: -1 + 0 * t)
    drive = Drive(motion, 600)
    drive.scenario.gyro[:, 2] += 3e-4 * ramp(drive.scenario.t, 30, 100)
    outcome = drive.run(VELOCITY)
    assert is_honest(outcome)
    assert outcome.heading_sigma[-1] > 2 * outcome.heading_sigma[25 * RATE]


def test_with_odometry_a_slow_robot_finds_the_heading_from_its_course():
    motion = along_a_path(lambda t: -0.5 * ramp(t, 3, 3), lambda t: 2 + 0 * t)
    drive = Drive(motion, 30)
    scenario, velocity = drive.scenario, np.full((30 * RATE, 3), np.nan)
    velocity[drive.rows] = drive.velocity
    inputs = scenario.t, scenario.gyro, scenario.accel, None, scenario.speed
    outcome = Outcome(scenario, estimate(*inputs, velocity=velocity, platform='ground'))
    assert outcome.worst_heading(15) < 5
    assert is_honest(outcome)


@pytest.mark.parametrize('has_climb', [True, False])
def test_a_banked_turn_is_within_a_degree(has_climb):
    def bank(t):
        return -np.radians(30) * (ramp(t, 30, 2) - ramp(t, 70, 2))

    grid = np.arange(-1, 102, 0.001)
    course = np.cumsum(-G * np.tan(bank(grid)) / 18) * 0.001
    drive = Drive(
        along_a_path(lambda t: 18 * ramp(t, 5, 10), lambda t: np.interp(t, grid, course), bank), 100
    )
    drive.velocity[:, 2] *= 1 if has_climb else np.nan
    assert drive.run(VELOCITY).worst_tilt(20) < 1


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
@pytest.mark.parametrize('platform', ['any', 'ground'])
def test_a_reading_that_is_a_second_late_is_used_at_its_stamp(aid, platform):
    drive = Drive(town(2))
    prompt, late = drive.run(aid, platform=platform), drive.run(aid, delay=1.0, platform=platform)
    assert not drive.findings
    assert late.worst_heading(30) < prompt.worst_heading(30) + 0.3
    assert late.worst_tilt(30) < prompt.worst_tilt(30) + 0.15


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_readings_on_another_clock_are_named_and_used_as_they_come(aid):
    drive = Drive(town(2))
    assert drive.run(aid, clock=-18).worst_heading(30) < 2
    assert drive.findings.keys() == {f'{aid.name}_stamps'}


def test_the_antennas_lever_arm_is_allowed_for():
    drive, arm = (
        Drive(town(1), errors=SensorErrors(gyro_bias=(0, 0, 0), accel_bias=(0, 0, 0))),
        (-4.0, 1.0, 2.0),
    )
    on_axis = drive.run(VELOCITY).worst_heading(30)
    swing = np.cross(drive.scenario.gyro[drive.rows], arm)
    drive.velocity += quaternion.rotate_vector(drive.scenario.truth[drive.rows], swing)
    assert (
        drive.run(VELOCITY, antenna=arm).worst_heading(30)
        < on_axis + 0.3
        < drive.run(VELOCITY).worst_heading(30)
    )


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
@pytest.mark.parametrize('world', ['ned', 'nwu'])
def test_readings_are_in_the_world_frame_and_get_no_declination(aid, world):
    drive = Drive(town(2))
    in_enu, with_compass = drive.run(aid), drive.run(aid, MAG, declination=0.3)
    drive.velocity = quaternion.rotate_vector(FROM_ENU[world], drive.velocity)
    drive.heading = (drive.heading - np.pi / 2) * (-1 if world == 'ned' else 1)
    for aids, expected in (([aid], in_enu), ([aid, MAG], with_compass)):
        outcome = drive.run(*aids, world_frame=world, declination=0.3)
        assert_allclose(outcome.heading[20 * RATE :], expected.heading[20 * RATE :], atol=1e-6)


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_a_true_heading_overrules_a_wrong_declination(aid):
    drive = Drive(town(2))
    wrong, right = drive.run(aid, MAG, declination=0.3), drive.run(aid, MAG)
    assert_allclose(wrong.heading[20 * RATE :], right.heading[20 * RATE :], atol=0.02)  # Of 17 degrees.


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_wild_and_broken_readings_are_counted_and_do_no_harm(aid):
    drive = Drive(town(2))
    clean = drive.run(aid)
    for values in (drive.heading, drive.velocity):
        values[0::37] += 2.5
        values[11::50] = np.inf
    assert drive.run(aid).worst_heading(30) < clean.worst_heading(30) + 0.3
    assert 15 <= drive.findings[f'{aid.name}_rejected'].count <= 19


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_readings_that_are_noisier_than_they_claim_still_serve(aid):
    drive, random = Drive(town(2), 120), np.random.default_rng(3)
    drive.heading, drive.velocity = random.normal(drive.heading, 0.1), random.normal(drive.velocity, 0.4)
    outcome = drive.run(aid)
    assert outcome.worst_heading(60) < 4
    assert is_honest(outcome, 30)


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
@pytest.mark.parametrize('jump', [0.4, -2.5])
def test_a_lasting_jump_is_adopted_smoothly(aid, jump):
    drive = Drive(town(2), 110)
    drive.heading[drive.t > 50] += jump
    drive.velocity[drive.t > 50] = quaternion.rotate_vector(
        [np.cos(jump / 2), 0, 0, np.sin(jump / 2)], drive.velocity[drive.t > 50]
    )
    outcome = drive.run(aid)
    assert np.abs(outcome.heading[outcome.during(85)] - np.degrees(jump)).max() < 2
    assert outcome.largest_heading_step(20) < 25 / RATE
    assert outcome.worst_tilt(30) < 2


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
@pytest.mark.parametrize('platform', ['any', 'ground'])
@pytest.mark.parametrize('seconds', [20, 150])
def test_through_an_outage_the_gyro_carries_on_and_sigma_grows(aid, platform, seconds):
    drive = Drive(town(2), 100 + seconds)
    drive.silence(60, 60 + seconds)
    outcome = drive.run(aid, platform=platform)
    sigma = outcome.heading_sigma[outcome.during(60, 60 + seconds)]
    assert 1.2 * sigma[0] < sigma[-1] < 30
    assert is_honest(outcome)
    assert outcome.largest_heading_step(20) < 15 / RATE
    assert outcome.worst_heading(85 + seconds) < 2


@pytest.mark.parametrize('aid', [HEADING, VELOCITY])
def test_in_an_outage_the_magnetometer_holds_the_true_heading(aid):
    drive = Drive(town(2), 300)
    drive.silence(60)
    # The field is 10° from north, and the gyro goes astray.
    turn = quaternion.from_rotation_vector((0, 0, np.radians(10)))
    field = quaternion.rotate_vector(
        turn, quaternion.rotate_vector(drive.scenario.truth, drive.scenario.field)
    )
    drive.scenario.field = quaternion.rotate_frame(drive.scenario.truth, field)
    drive.scenario.gyro[:, 2] += 0.002 * ramp(drive.scenario.t, 60, 100)
    assert drive.run(aid).worst_heading(60) > 12
    outcome = drive.run(aid, MAG)
    assert outcome.worst_heading(30) < np.abs(drive.run(MAG).heading[30 * RATE :] + 10).max() + 1 < 8
    drive.run(aid, MAG)
    assert outcome.largest_heading_step(20) < 5 / RATE
    assert (drive.health.aids[aid], drive.findings.keys()) == ('silent', {f'{aid.name}_silent'})


@pytest.mark.parametrize('platform', ['any', 'ground'])
def test_a_heading_teaches_bias_and_scale_and_leaves_the_tilt_alone(platform):
    drive = Drive(town(-2, standing=-20), 160, every=25)
    drive.scenario.gyro[:, 2] *= 1.03
    drive.silence(130)
    outcome, unaided = drive.run(HEADING, platform=platform), drive.run(platform=platform)
    assert_allclose(outcome.tilt, unaided.tilt, atol=1e-6)
    assert outcome.worst_heading(30) < 1.5
    assert outcome.bias[-1, 2] == pytest.approx(1.03 * CHEAP.gyro_bias[2], abs=1e-3)


def test_a_heading_undoes_a_slow_turn_that_was_taken_for_bias():
    drive = Drive(along_a_path(np.zeros_like, lambda t: 1 + 0.06 * t), 90)
    assert drive.run().bias[-1, 2] == pytest.approx(0.08, abs=2e-3)
    outcome = drive.run(HEADING)
    assert outcome.worst_heading(30) < 2
    assert outcome.bias[-1, 2] == pytest.approx(0.02, abs=2e-3)


def test_a_heading_is_the_vehicles_whatever_the_mounting():
    drive, mounting = Drive(town(2)), (0.3, np.pi / 2, 1.0)
    scenario, turn = drive.scenario, quaternion.from_roll_pitch_yaw(mounting)
    scenario.gyro, scenario.accel = (
        quaternion.rotate_frame(turn, each) for each in (scenario.gyro, scenario.accel)
    )
    scenario.truth = quaternion.multiply(scenario.truth, turn)
    assert drive.run(HEADING, mounting_rpy=mounting).worst_heading(20) < 1.5


def test_arrays_and_single_samples_give_the_same_numbers_and_no_reading_changes_nothing():
    drive = Drive(town(2), 20)
    scenario, heading, velocity = drive.scenario, np.full(20 * RATE, np.nan), np.full((20 * RATE, 3), np.nan)
    inputs = scenario.t, scenario.gyro, scenario.accel
    assert_array_equal(
        estimate(*inputs, heading=heading, velocity=velocity).covariance, estimate(*inputs).covariance
    )
    heading[drive.rows], velocity[drive.rows] = drive.heading, drive.velocity
    live = AttitudeFilter()
    rows = [
        live.update(*row[:3], heading=row[3], velocity=row[4])
        for row in zip(*inputs, heading, velocity, strict=True)
    ]
    assert_array_equal(
        [row.orientation for row in rows], estimate(*inputs, heading=heading, velocity=velocity).orientation
    )


@pytest.mark.parametrize('seed', range(12))
def test_nonsense_from_the_aids_never_breaks_the_filter(seed):
    drive, random = Drive(town(seed), 140, seed=seed, every=int(5 + 4 * seed)), np.random.default_rng(seed)
    spoilt = (drive.t > 10) & (drive.t < 50)
    drive.heading[spoilt] = random.uniform(-9, 9, spoilt.sum())
    walk = random.normal(0, 10 ** random.uniform(-1, 1), (spoilt.sum(), 3))
    drive.velocity[spoilt] = np.cumsum(walk, axis=0) if seed % 2 else walk
    outcome = drive.run(
        *[(VELOCITY,), (HEADING, VELOCITY)][seed // 6], platform=['any', 'ground'][seed % 3 == 0]
    )
    assert np.isfinite(outcome.covariance).all()
    assert outcome.worst_heading(120) < 4
    assert outcome.worst_tilt(120) < 1.5
