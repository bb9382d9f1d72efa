"""A long turn or a take-off is not a fault of the gyro, and a real fault is still found."""

import numpy as np
import pytest

from accuracy_flights import fly, measure
from imu_attitude import quaternion
from imu_attitude.filters.adaptive.core import states
from imu_attitude.pipeline.batch import Batch
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from simulated_flight import FLIGHTS, fixed_wing, multirotor
from support.streams import nanoseconds

from .scenario import G, simulated
from .test_robots import ramp


@pytest.mark.parametrize('name', FLIGHTS)
def test_the_tilt_holds_from_take_off_through_long_turns(name):
    alone, aided, *peers = np.transpose([measure(fly(name, 300, seed)) for seed in range(20, 26)])
    assert alone.mean() < 0.2 * np.min(np.mean(peers, axis=1))
    assert alone.max() < 5
    assert aided.max() < 1


def test_a_restart_in_flight_settles_and_sigma_covers_it():
    flights = [simulated(fixed_wing(240, seed), 240, seed=seed) for seed in range(20, 28)]
    outcomes = [flight.only(flight.during(60)).run() for flight in flights]
    assert np.mean([each.tilt > np.maximum(5, 3 * each.tilt_sigma) for each in outcomes]) < 0.1
    assert np.mean([each.tilt[each.during(180)] for each in outcomes]) < 5


def after(scenario):
    pipeline = Pipeline(Settings())
    pipeline.run(Batch(nanoseconds(scenario.t + 100), scenario.gyro, scenario.accel))
    return pipeline.estimator


def circling(speed, faces_its_course):
    def motion(t):
        course = 0.6 * t + 0.5 * np.sin(0.9 * t)
        velocity = speed * np.column_stack([np.cos(course), np.sin(course), 0 * t])
        return quaternion.from_axis_angle(
            (0, 0, 1), course if faces_its_course else np.sin(1.7 * t)
        ), velocity

    return motion


@pytest.mark.parametrize('speed', [0.0, 2.0, 6.0])
def test_headway_is_the_speed_that_turns_with_the_platform(speed):
    facing, sliding = (after(simulated(circling(speed, faces), 120)) for faces in (True, False))
    assert facing.motion.headway.speed == pytest.approx(speed, rel=0.15, abs=0.05)
    assert sliding.motion.headway.speed < 0.1


def test_a_long_flight_teaches_no_accelerometer_bias_along_the_thrust():
    kalman = after(simulated(multirotor(900, 7), 900)).inertial.kalman
    assert abs(kalman.nominal[states.ACCEL_BIAS + 2]) < 0.3


def hovering(t):
    velocity = ramp(t, 5, 2)[:, None] * 0.08 * np.sin(t[:, None] * (7.0, 9.0, 0.0))
    return quaternion.shortest_arc(
        (0, 0, 1), np.gradient(velocity, t, axis=0) + np.array([0, 0, G])
    ), velocity


def test_a_hovering_drone_whose_gyro_loses_angle_is_held_level():
    """If the filter trusted that gyro, the error would be 7°."""
    errors = []
    for seed in range(8):
        scenario = simulated(hovering, 90, seed=seed)
        noise = np.random.default_rng(seed).normal(0, 0.15, (len(scenario.t) // 10, 3)).repeat(10, axis=0)
        scenario.gyro += noise * (1, 1, 0) * scenario.during(6)[:, None]
        outcome = scenario.run()
        errors.append(np.sqrt(np.mean(outcome.tilt[outcome.during(30)] ** 2)))
    assert np.mean(errors) < 4.5
