"""Inputs for the adaptive estimator in a few words, and its errors on them in degrees."""

import dataclasses

import numpy as np

from imu_attitude import estimate, quaternion
from imu_attitude.analysis.errors import errors_between
from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.streams import EAST

G = 9.81
STILL = (0.0, 0.0, 0.0)


@dataclasses.dataclass
class Scenario:
    """Readings with their truth. Change the arrays to spoil the sensor."""

    t: np.ndarray
    gyro: np.ndarray
    accel: np.ndarray
    field: np.ndarray
    truth: np.ndarray
    speed: np.ndarray | None = None

    def during(self, start, end=np.inf):
        return (self.t > start) & (self.t <= end)

    def noisy(self, gyro=0.002, accel=0.02, field=3e-7, seed=0):
        random = np.random.default_rng(seed)
        for readings, sigma in ((self.gyro, gyro), (self.accel, accel), (self.field, field)):
            readings += random.normal(0, sigma, readings.shape)
        return self

    def only(self, kept):
        return Scenario(*(None if values is None else values[kept] for values in dataclasses.astuple(self)))

    def run(self, mag=False, odometry=False, function=estimate, **settings):
        field, speed = self.field if mag else None, self.speed if odometry else None
        return Outcome(self, function(self.t + 100, self.gyro, self.accel, field, speed, **settings))


class Outcome:
    def __init__(self, scenario, result):
        self.during = scenario.during
        self.orientation, self.covariance, self.bias = result.orientation, result.covariance, result.gyro_bias
        self.tilt = np.degrees(errors_between(result.orientation, scenario.truth).tilt)
        turn = quaternion.multiply(result.orientation, quaternion.conjugate(scenario.truth))
        self.heading = np.degrees(np.angle((turn[:, 0] + 1j * turn[:, 3]) ** 2))
        self.tilt_sigma = np.degrees(np.sqrt(self.covariance[:, 0, 0] + self.covariance[:, 1, 1]))
        self.heading_sigma = np.degrees(np.sqrt(self.covariance[:, 2, 2]))

    def worst_tilt(self, start=-1, end=np.inf):
        return self.tilt[self.during(start, end)].max()

    def worst_heading(self, start=-1, end=np.inf):
        return np.abs(self.heading[self.during(start, end)]).max()

    def largest_heading_step(self, start):
        return np.abs(np.diff(np.unwrap(self.heading[self.during(start)], period=360))).max()


def assert_sound(result):
    np.testing.assert_allclose(np.linalg.norm(result.orientation, axis=1), 1, atol=1e-12)
    assert np.array_equal(result.covariance, result.covariance.transpose(0, 2, 1))
    assert np.all(np.linalg.eigvalsh(result.covariance) > 0)
    assert np.isfinite(result.gyro_bias).all()


def phases(*steps, rate=100, start=(0, 0, 0)):
    """A perfect sensor that turns on the spot: each step is seconds and a body rate."""
    gyro = [np.zeros((1, 3))]
    truth = [quaternion.from_roll_pitch_yaw([start])]
    for seconds, turn in steps:
        elapsed = np.arange(1, round(seconds * rate) + 1)[:, None] / rate
        gyro.append(np.tile(np.array(turn, float), (len(elapsed), 1)))
        truth.append(quaternion.multiply(truth[-1][-1], quaternion.from_rotation_vector(elapsed * turn)))
    truth = np.concatenate(truth)
    accel, field = (quaternion.rotate_frame(truth, vector) for vector in ((0, 0, G), EAST))
    return Scenario(np.arange(len(truth)) / rate, np.concatenate(gyro), accel, field, truth)


def rest(seconds, **options):
    return phases((seconds, STILL), **options)


def simulated(motion, seconds, rate=100, errors=None, seed=0):
    """`motion` is one of the simulator's, by name, or a function like them."""
    read = SimulatedImu(MOTIONS.get(motion, motion), rate, errors, seed).read(round(seconds * rate))
    return Scenario(read.t, read.gyro, read.accel, read.field, read.orientation, read.speed)


def rocking(t):
    """Never still, never far from level, and never turning about up."""
    angles = np.stack([0.2 * np.sin(2.0 * t), 0.1 * np.sin(1.3 * t), np.zeros_like(t)], -1)
    return quaternion.from_roll_pitch_yaw(angles), np.zeros((len(t), 3))
