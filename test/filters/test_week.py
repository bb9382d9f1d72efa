"""A simulated week in which some states are never observed. None may run away, or spoil what follows."""

import numpy as np
import pytest

from imu_attitude import quaternion
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline import COMPILED
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from imu_attitude.simulation import SensorErrors
from support import plain, unavailable
from support.streams import nanoseconds

from .scenario import Outcome, assert_sound, phases, rocking, simulated
from .test_aids import town

RATE = 5  # The filter's own, so that each sample is an interval.
LAP = 200 * np.pi  # s, in which `rocking` comes back to its start.
WEEK = 7 * 24 * 3600
ERRORS = SensorErrors(accel_bias=(0.05, -0.06, 0.1))
ALL_AIDS = (MAG, SPEED, HEADING, VELOCITY)


def on_its_side(t):
    return quaternion.from_roll_pitch_yaw(np.tile((np.pi / 2, 0, 0), (len(t), 1))), np.zeros((len(t), 3))


def lifted_again_and_again(t):
    """Level, but pushed sideways and upward for a few seconds in each minute."""
    push = np.sin(t / 20) ** 40 * np.sin(2 * t)
    return np.tile((1.0, 0, 0, 0), (len(t), 1)), np.outer(push, (0, 2, 1))


class Robot:
    def __init__(self):
        self.pipeline, self.done = Pipeline(Settings(platform='ground')), 0

    def run(self, scenario, aids=(), velocity=0.0):
        size = len(scenario.t)
        stamps = nanoseconds(100 + (self.done + np.arange(size)) / RATE)
        self.done += size
        values = {
            MAG: lambda: scenario.field,
            SPEED: lambda: np.c_[scenario.speed, scenario.gyro[:, 2] - ERRORS.gyro_bias[2]],
            HEADING: lambda: np.c_[quaternion.to_roll_pitch_yaw(scenario.truth)[:, 2], np.zeros((size, 2))],
            VELOCITY: lambda: np.c_[np.broadcast_to(velocity, (size, 3)), np.zeros((size, 2))],
        }
        readings = {aid: Readings(np.arange(size), stamps, values[aid]()) for aid in aids}
        return self.pipeline.run(Batch(stamps, scenario.gyro, scenario.accel, aids=readings), motion=False)

    def assert_bounded(self):
        estimator, states = self.pipeline.estimator, plain.states
        main, compass, heading = (
            np.sqrt(np.diag(part.kalman.covariance))
            for part in (estimator.inertial, estimator.heading.compass, estimator.heading.filter)
        )
        assert main[states.TILT : states.VELOCITY].max() <= 2
        assert main[states.VELOCITY : states.GYRO_BIAS].max() <= 100
        assert main[states.GYRO_BIAS : states.ACCEL_BIAS].max() < 0.061
        assert main[states.ACCEL_BIAS :].max() < 11
        assert compass[plain.field_states.IRON :].max() < 0.1
        assert compass.max() <= 10
        assert heading.max() < 1.82
        assert np.abs(estimator.inertial.strapdown.velocity).max() < 70
        assert estimator.fusion.wheels.wait <= 60


@pytest.mark.parametrize(
    ('motion', 'has_accel', 'aids'),
    [(on_its_side, True, [MAG]), (lifted_again_and_again, True, []), (rocking, False, [])],
)
def test_a_week(motion, has_accel, aids):
    """Every aid is heard at first. After the week the robot stands for two minutes, and then drives."""
    if not COMPILED:
        unavailable('a week of samples takes too long uncompiled')
    robot, lap = Robot(), simulated(motion, LAP, RATE, ERRORS)
    robot.run(lap.only(lap.during(-1, 20 * np.pi)), ALL_AIDS)
    if not has_accel:
        lap.accel[:] = np.nan
    while robot.done < WEEK * RATE:
        result = robot.run(lap, aids)
        robot.assert_bounded()
    assert_sound(result)
    assert MAG not in aids or Outcome(lap, result).worst_heading() < 3

    if motion is on_its_side:
        robot.run(phases((2, (-np.pi / 4, 0, 0)), rate=RATE, start=(np.pi / 2, 0, 0)))
    drive = simulated(town(0.0, standing=120), 200, RATE, ERRORS)
    outcome = Outcome(drive, robot.run(drive, [MAG, SPEED]))
    health = HealthMonitor(robot.pipeline).report()
    assert health.aids[SPEED] == 'in use'
    assert outcome.worst_tilt(150) < 0.6
    assert outcome.worst_heading(150) < 3
    assert 'filter_rebuilt' not in [finding.code for finding in health.findings]


def test_a_night_of_standing_teaches_no_gyro_scale_and_no_lag():
    if not COMPILED:
        unavailable('a night of samples takes too long uncompiled')
    robot, lap = Robot(), simulated('rest', 3600, RATE, ERRORS)
    for _ in range(12):
        robot.run(lap, [MAG])
    estimator, first = robot.pipeline.estimator, plain.states.GYRO_MATRIX
    assert np.abs(estimator.inertial.kalman.nominal[first : first + 9]).max() < 0.001
    assert abs(estimator.inertial.kalman.nominal[plain.states.ACCEL_LAG]) < 0.001
    assert abs(estimator.heading.compass.kalman.nominal[plain.field_states.LAG]) < 0.001
