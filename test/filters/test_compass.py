"""The magnetometer. Numbered tests are the field cases."""

import numpy as np
import pytest

from imu_attitude import quaternion
from imu_attitude.aids import MAG
from imu_attitude.simulation import SensorErrors
from support.streams import EAST, Run, readings, times

from .scenario import STILL, phases, rest, simulated

MICROTESLA = 1e-6
SMOOTH = 0.25  # Degrees in a sample at 100 Hz.


@pytest.mark.parametrize('yaw', [0, 1, np.pi, -2.5])
@pytest.mark.parametrize('lean', [(0, 0), (3, 0.5)])
def test_34_north_is_found_at_the_first_sample_even_if_opposite(yaw, lean):
    assert rest(5, start=(*lean, yaw)).run(mag=True).worst_heading() < 1e-3


@pytest.mark.parametrize('field', [(0, 0, 0), (0, 0, -4e-5)])
def test_34_a_field_that_shows_no_north_leaves_the_gyro(field):
    scenario = phases((0.5, (0, 0, 1)))
    scenario.field[:] = field
    assert scenario.run(mag=True).worst_heading() < 1e-6


@pytest.mark.parametrize('offset', [(30, 0, 0), (0, -15, 0), (8, 0, 8), (10, 0, 0), (200, 100, -50)])
@pytest.mark.parametrize('ramp', [0.01, 2])
def test_30_a_disturbance_is_flagged_and_ignored(offset, ramp):
    scenario = rest(50).noisy()
    share = np.clip((scenario.t - 30) / ramp, 0, 1) * (scenario.t < 40)
    scenario.field += np.outer(share, offset) * MICROTESLA
    outcome = scenario.run(mag=True)
    assert outcome.worst_heading(3) < 1.5
    assert outcome.worst_tilt(3) < 0.1
    for end, state in ((29, 'in use'), (39, 'disturbed'), (45, 'in use')):
        part = scenario.only(scenario.during(-1, end))
        assert Run(part.t + 100, part.gyro, part.accel, part.field).health.aids[MAG] == state


def test_no_field_can_change_the_tilt():
    scenario = simulated('tumble', 30)
    scenario.field += np.cumsum(np.random.default_rng(0).normal(0, MICROTESLA, scenario.field.shape), axis=0)
    np.testing.assert_allclose(scenario.run(mag=True).tilt, scenario.run().tilt, atol=1e-6)


@pytest.mark.parametrize('motion', ['rest', 'tumble', 'drive'])
def test_32_a_field_that_is_absent_for_a_while(motion):
    scenario = simulated(motion, 25)
    scenario.field[scenario.during(10, 15)] = np.nan
    outcome = scenario.run(mag=True)
    assert np.ptp(outcome.heading[outcome.during(14.9, 17)]) < 1


@pytest.mark.parametrize('degrees', [4, 8, 15, 30, 170])
def test_33_settling_does_not_depend_on_the_fields_rate(degrees):
    def settling_time(rate):
        t, field_t = times(120), times(119.9, rate, start=100.0037)
        turn = quaternion.from_roll_pitch_yaw(np.outer(field_t > 110, (0, 0, np.radians(degrees))))
        yaws = Run(t, field=readings(quaternion.rotate_frame(turn, EAST), field_t, t)).yaws
        assert np.abs(np.diff(yaws)).max() < SMOOTH
        return t[np.flatnonzero(yaws > 0.63 * degrees)[0]] - 110

    assert settling_time(10) == pytest.approx(settling_time(100), rel=0.05)
    assert settling_time(10) < 20


def test_a_late_north_is_approached_smoothly_and_the_covariance_says_so():
    scenario = rest(25, start=(0, 0, 2.5))
    scenario.field[scenario.during(-1, 10)] = np.nan
    outcome = scenario.run(mag=True)
    assert outcome.largest_heading_step(0) < SMOOTH
    assert outcome.worst_heading(20) < 0.1
    late = outcome.during(10.2)
    assert np.all(np.abs(outcome.heading[late]) < 2 * outcome.heading_sigma[late])


def test_the_field_holds_the_heading_of_a_level_robot_that_never_rests():
    scenario = phases(*[(3, (0, 0, 0.4)), (2, (0, 0, -0.3))] * 24).noisy()
    scenario.gyro[:, 2] += 0.02
    outcome = scenario.run(mag=True)
    assert outcome.worst_heading(30) < 2
    assert outcome.bias[-1, 2] == pytest.approx(0.02, abs=0.002)


@pytest.mark.parametrize('motion', ['tumble', 'drive'])
@pytest.mark.parametrize('attached', [-1, 20])
def test_a_magnet_on_the_sensor_is_learnt(motion, attached):
    scenario = simulated(motion, 150, errors=SensorErrors())
    scenario.field[scenario.during(attached)] += np.array([25, -10, 15]) * MICROTESLA
    outcome = scenario.run(mag=True)
    assert outcome.worst_heading(120) < 3
    assert outcome.largest_heading_step(3.1) < SMOOTH
    assert Run(scenario.t + 100, scenario.gyro, scenario.accel, scenario.field).health.aids[MAG] == 'in use'


def test_a_start_beside_iron_is_outgrown():
    scenario = simulated('tumble', 60)
    near = scenario.during(-1, 6)
    scenario.field[near] += quaternion.rotate_frame(scenario.truth[near], (30e-6, 0, 20e-6))
    assert scenario.run(mag=True).worst_heading(45) < 2


def test_a_turn_that_was_taken_for_bias_does_not_lock_the_field_out():
    outcome = phases((60, (0, 0, 0.08)), (30, STILL)).noisy().run(mag=True)
    assert outcome.worst_heading(40, 60) < 5
    assert outcome.worst_heading(85) < 3
