"""platform: ground."""

import numpy as np
import pytest

from imu_attitude import quaternion
from imu_attitude.aids import SPEED
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from imu_attitude.simulation import MOTIONS
from support.streams import nanoseconds

from .scenario import STILL, Outcome, phases, rest, simulated
from .test_robots import along_a_path


def driving(speed):
    """The simulator's road, at a speed that is a function of time."""

    def motion(t):
        orientation = MOTIONS['drive'](t)[0]
        going = np.clip((t - 2) / 6, 0, 1)
        forward = going**2 * (3 - 2 * going) * speed(t)
        return orientation, quaternion.rotate_vector(orientation, (1.0, 0.0, 0.0)) * forward[:, None]

    return motion


CAR = driving(lambda t: 7 + 4 * np.sin(0.2 * t))
SHUTTLE = driving(lambda t: 2 * np.sin(0.5 * t))


@pytest.mark.parametrize('motion', ['drive', CAR, SHUTTLE])
@pytest.mark.parametrize('start', [-1, 15])
@pytest.mark.parametrize('rate', [10, 100])
def test_the_wheels_give_the_tilt_forward_in_reverse_and_from_a_moving_start(motion, start, rate):
    scenario = simulated(motion, 90, rate)
    scenario = scenario.only(scenario.during(start))
    assert scenario.run(platform='ground').worst_tilt(45) < 1
    assert scenario.run(platform='ground', odometry=True).worst_tilt(30) < 0.5


@pytest.mark.parametrize('angles', [(np.pi, 0, 0), (0, 0, np.pi / 2), (-1.2, 0.5, 2.0)])
def test_any_mounting(angles):
    scenario = simulated(CAR, 60)
    mounting = quaternion.from_roll_pitch_yaw(angles)
    scenario.gyro, scenario.accel = (
        quaternion.rotate_frame(mounting, v) for v in (scenario.gyro, scenario.accel)
    )
    scenario.truth = quaternion.multiply(scenario.truth, mounting)
    assert scenario.run(platform='ground', odometry=True, mounting_rpy=angles).worst_tilt(5) < 0.5
    # Left unsaid, it costs accuracy but does not diverge.
    assert scenario.run(platform='ground', odometry=True).worst_tilt(5) < 10


def test_the_lever_arm_is_taken_out():
    arm = (2.0, -1.5, 1.0)

    def at_the_end_of_the_arm(t):
        orientation, velocity = SHUTTLE(t)
        ahead, behind = (quaternion.rotate_vector(SHUTTLE(t + step)[0], arm) for step in (1e-4, -1e-4))
        return orientation, velocity + (ahead - behind) / 2e-4

    scenario = simulated(at_the_end_of_the_arm, 40)
    stamps = nanoseconds(scenario.t + 100)
    speed = Readings(np.arange(len(stamps)), stamps, np.outer(simulated(SHUTTLE, 40).speed, (1, np.nan)))

    def worst_tilt(position):
        pipeline = Pipeline(Settings(platform='ground'))
        pipeline.mount((1, 0, 0, 0), position)
        return Outcome(
            scenario, pipeline.run(Batch(stamps, scenario.gyro, scenario.accel, aids={SPEED: speed}))
        ).worst_tilt(5)

    assert worst_tilt(arm) < min(0.3, 0.5 * worst_tilt((0, 0, 0)))


@pytest.mark.parametrize(
    'fault',
    [
        lambda speed, t: speed + 3,
        lambda speed, t: speed * (1 + 0.1 * (t - t[0])),
        lambda speed, t: 0 * speed,
        lambda speed, t: -speed,
        lambda speed, t: np.nan * speed,
    ],
    ids=['spinning', 'creeping', 'locked', 'reversed', 'silent'],
)
@pytest.mark.parametrize('seconds', [1, 15])
def test_bad_odometry(fault, seconds):
    scenario = simulated(CAR, 80)
    bad = scenario.during(30, 30 + seconds)
    scenario.speed[bad] = fault(scenario.speed[bad], scenario.t[bad])
    outcome = scenario.run(platform='ground', odometry=True)
    assert outcome.worst_tilt(5) < 3
    assert outcome.worst_tilt(65) < 0.7


@pytest.mark.parametrize('odometry', [False, True])
@pytest.mark.parametrize('sway', [0.1, 1.2])
def test_being_picked_up_and_put_down(odometry, sway):
    def carried(t):
        orientation, velocity = SHUTTLE(t)
        held = (np.sin(np.pi * np.clip((t - 20) / 15, 0, 1)) ** 2)[:, None]
        turn = quaternion.from_roll_pitch_yaw(sway * held * np.sin(t[:, None] * (1.7, 1.1, 0.6)))
        return quaternion.multiply(orientation, turn), velocity + held * np.sin(t[:, None] * (1.3, 2.1, 2.9))

    scenario = simulated(carried, 70)
    scenario.speed[scenario.during(20, 35)] = 0
    outcome = scenario.run(platform='ground', odometry=odometry)
    assert outcome.worst_tilt(5) < 4
    assert outcome.worst_tilt(55) < 0.7


def test_a_standstill_reveals_the_bias_under_an_idling_engine():
    scenario = rest(20).noisy()
    scenario.gyro += np.outer(np.sin(20 * scenario.t), (0.02, 0.01, 0))
    scenario.gyro[:, 2] += 0.01
    scenario.accel += np.outer(np.sin(20 * scenario.t), (0.2, 0.1, 0.2))
    scenario.speed = np.zeros_like(scenario.t)
    assert scenario.run(platform='ground', odometry=True).bias[-1, 2] == pytest.approx(0.01, abs=5e-4)
    assert scenario.run(platform='ground').bias[-1, 2] < 0.005


def test_turning_on_the_spot_is_no_standstill():
    scenario = phases((5, STILL), (30, (0, 0, 0.05))).noisy()
    scenario.speed = np.zeros_like(scenario.t)
    assert scenario.run(platform='ground', odometry=True).worst_heading(3) < 0.5


def test_a_gentle_bend_from_the_start_is_not_bias():
    scenario = phases((30, (0, 0, 0.05))).noisy()
    scenario.accel[:, 1] += 0.05
    scenario.speed = np.ones_like(scenario.t)
    assert scenario.run(platform='ground', odometry=True).worst_heading() < 5


def on_a_highway(start, bend):
    """Some of a minute at 25 m/s, after a bend at this yaw rate. The body rocks on its springs."""
    road = along_a_path(lambda t: 25 + np.sin(0.1 * t), lambda t: 6 * bend * np.tanh(t / 6))

    def motion(t):
        orientation, velocity = road(t)
        rocking = quaternion.from_rotation_vector(0.002 * np.sin(t[:, None] * (7.3, 5.1, 0.0)))
        return quaternion.multiply(orientation, rocking), velocity

    scenario = simulated(motion, 60, seed=start).noisy(0.002, 0.2, seed=start)
    return scenario.only(scenario.during(start))


@pytest.mark.parametrize('start', range(4))
@pytest.mark.parametrize('bend', [0.0, 0.2])
def test_a_start_at_highway_speed_with_odometry(start, bend):
    """On a straight, the gyro's unknown bias about up passes for about a degree of roll."""
    outcome = on_a_highway(start, bend).run(platform='ground', odometry=True)
    assert outcome.worst_tilt(start + 15) < (1 if bend else 2)
    assert np.all(outcome.tilt < np.maximum(1, 3 * outcome.tilt_sigma))
