"""Wrong starts, hard motion, clipping and holes: the covariance rises and the tilt comes back."""

import numpy as np
import pytest

from imu_attitude import quaternion
from imu_attitude.pipeline.batch import FAULT
from imu_attitude.simulation import SensorErrors
from support.streams import Run

from .scenario import STILL, G, phases, rest, rocking, simulated


def clipped_samples(scenario):
    return np.count_nonzero(Run(scenario.t + 100, scenario.gyro, scenario.accel).out.flags & FAULT)


@pytest.mark.parametrize('rate', [10, 100, 1000])
@pytest.mark.parametrize('first', [(5, 0, G), (0, -G, 0), (0, 0, -G), (30, 20, -50)])
def test_29_a_wrong_first_sample(first, rate):
    scenario = rest(5, rate=rate)
    scenario.accel[0] = first
    outcome = scenario.run()
    assert outcome.worst_tilt(2) < 1
    assert np.all(outcome.tilt_sigma[outcome.tilt > 1] > 5)


@pytest.mark.parametrize('motion', ['rest', 'tumble', 'coning', 'drive', rocking])
@pytest.mark.parametrize('angle', [20, 45, 90, 180])
def test_a_turn_that_the_gyro_never_saw(motion, angle):
    scenario = simulated(motion, 60, errors=SensorErrors(gyro_bias=(0, 0, 0)))
    before = scenario.during(-1, 20)
    turn = quaternion.from_axis_angle((1, 0.3, 0), np.radians(angle))
    scenario.gyro[before], scenario.accel[before] = (
        quaternion.rotate_vector(turn, values[before]) for values in (scenario.gyro, scenario.accel)
    )
    scenario.gyro += (0.005, -0.003, 0.004)
    outcome = scenario.run()
    assert outcome.tilt_sigma[outcome.during(20, 25)].max() > 3
    assert outcome.worst_tilt(25 if motion == 'rest' else 45) < (1 if motion == 'rest' else 4)


@pytest.mark.parametrize('noise', [0, 1])
def test_37_a_bend_is_not_a_roll(noise):
    scenario = phases((10, STILL), (3, (0, 0, 0.5)), (7, STILL)).noisy(0.002 * noise, 0.02 * noise)
    scenario.accel[scenario.during(10, 13), 1] += 1
    outcome = scenario.run()
    assert outcome.worst_tilt(1) < 1
    assert outcome.worst_tilt(15) < 0.2


@pytest.mark.parametrize('noise', [0, 1])
@pytest.mark.parametrize('push', [(2, 0, 0), (0, -1, 0), (4, 4, 0)])
@pytest.mark.parametrize('seconds', [3, 30])
def test_38_a_steady_acceleration_is_not_a_tilt(push, seconds, noise):
    scenario = rest(20 + seconds).noisy(0.002 * noise, 0.02 * noise)
    end = 10 + seconds
    scenario.accel[scenario.during(10, end)] += push
    outcome = scenario.run()
    assert outcome.worst_tilt(1, 13) < 1.5
    assert outcome.tilt_sigma[outcome.during(12, end)].min() > 4 * outcome.tilt_sigma[999]
    assert outcome.worst_tilt(end + 5) < 0.5


@pytest.mark.parametrize('limit', [4.363, 8.727, 34.9, 5.0])
@pytest.mark.parametrize('axis', [(1, 0, 0), (0, -1, 0), (0.6, 0, 0.8)])
def test_38_a_spin_that_clips_the_gyro(limit, axis):
    scenario = phases((10, STILL), (0.7, 2 * limit * np.array(axis)), (10, STILL)).noisy()
    scenario.gyro = scenario.gyro.clip(-limit, limit)
    outcome = scenario.run()
    assert outcome.tilt_sigma[outcome.during(10, 15)].max() > 10
    assert outcome.worst_tilt(15.7) < 0.5


@pytest.mark.parametrize('rate', [100, 1000])
@pytest.mark.parametrize(
    ('name', 'limit'), [('gyro', 4.363), ('gyro', 5.0), ('accel', 19.6), ('accel', 23.0)]
)
def test_clipping_is_flagged_at_any_range(name, limit, rate):
    scenario = rest(4, rate=rate).noisy()
    readings = getattr(scenario, name)
    readings[:, 0] += 1.3 * limit * np.sin(2 * np.pi * scenario.t)
    true_count = np.count_nonzero(np.abs(readings) >= limit)
    readings.clip(-limit, limit, out=readings)
    assert 0.95 * true_count < clipped_samples(scenario) <= true_count


@pytest.mark.parametrize('rate', [50, 1000])
@pytest.mark.parametrize('quantum', [0, 0.001, 0.02])
@pytest.mark.parametrize('noise', [0, 0.0005, 0.01])
@pytest.mark.parametrize('shape', [np.ones_like, np.sign, np.sin, np.tanh, lambda t: t.clip(0, 1)])
def test_healthy_data_is_never_flagged_as_clipped(shape, noise, quantum, rate):
    scenario = rest(20, rate=rate).noisy(noise, 10 * noise)
    scenario.gyro[:, 2] += 3 * shape(scenario.t)
    scenario.accel[:, 0] += 25 * shape(scenario.t)
    if quantum:
        scenario.gyro = np.round(scenario.gyro / quantum) * quantum
        scenario.accel = np.round(scenario.accel / (5 * quantum)) * 5 * quantum
    assert clipped_samples(scenario) == 0


@pytest.mark.parametrize('hole', [0.2, 0.8, 5, 1000])
def test_a_hole_in_motion(hole):
    scenario = simulated('tumble', 50 + min(hole, 5))
    scenario = scenario.only(~scenario.during(20, 20 + min(hole, 5)))
    scenario.t[scenario.during(20)] += hole - min(hole, 5)
    outcome = scenario.run(mag=True)
    after = outcome.during(20 + hole + 0.5)
    assert np.all(outcome.tilt[after] < 3 * outcome.tilt_sigma[after])
    assert outcome.worst_tilt(25 + hole) < 1.5
    assert outcome.worst_heading(35 + hole) < 4


@pytest.mark.parametrize('start', [7, 11, 19, 23])
def test_a_start_in_motion_under_vibration(start):
    scenario = simulated('tumble', start + 30, 200, SensorErrors(gyro_noise=0.03, accel_noise=1.5))
    assert scenario.only(scenario.during(start)).run().worst_tilt(start + 10) < 2


def test_violent_flight_is_not_taken_for_a_gyro_fault():
    def flight(t):
        velocity = 6 * np.sin(t[:, None] * (1.1, 0.7, 0)) + 0.05 * np.sin(t[:, None] * (23, 17, 0))
        thrust = np.gradient(velocity, t, axis=0) + 0.3 * velocity + (0, 0, G)
        return quaternion.shortest_arc((0, 0, 1), thrust), velocity

    assert simulated(flight, 90).run().worst_tilt(30) < 4


@pytest.mark.parametrize('every', [2, 10])
def test_an_accelerometer_that_is_slower_than_the_gyro(every):
    scenario = simulated('tumble', 40, rate=200)
    scenario.accel[np.arange(len(scenario.t)) % every > 0] = np.nan
    assert scenario.run().worst_tilt(10) < 2
