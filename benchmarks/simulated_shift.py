"""A wheeled robot's working shift with exact truth: its route, its shaking, and a cheap IMU and wheels.

The gyro's scale is exact, as after `imu-attitude calibrate --turns`.
"""

import dataclasses
from collections.abc import Callable

import numpy as np
from scipy import signal

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY

ODOMETRY_RATE = 25  # Hz


def warehouse(random):
    """Legs of seconds, m/s and rad/s: aisles with a slight veer, corners, and a stop at every few shelves."""
    while True:
        yield random.uniform(4, 15), 0.0, 0.0
        for _ in range(random.integers(2, 7)):
            yield random.uniform(6, 25), random.uniform(0.5, 1.4), random.normal(0, 0.004)
            yield 3.0, random.choice([0.0, 0.4]), random.choice([-1, 1]) * np.pi / 6
        yield random.uniform(2, 5), 0.08, random.normal(0, 0.02)


def field(random):
    """Long rows that all curve alike, a turn at each headland, and a stop after every other row."""
    veer = random.normal(0, 0.006)
    while True:
        yield random.uniform(6, 20), 0.0, 0.0
        for side in (1, -1):
            yield random.uniform(50, 80), 1.0, side * veer
            yield 8.0, 0.5, side * np.pi / 8


def patrol(random):
    """It stands once, and then never again."""
    yield 8.0, 0.0, 0.0
    while True:
        yield random.uniform(10, 40), random.uniform(0.4, 1.0), random.normal(0, 0.01)
        yield random.uniform(2, 6), 0.4, random.normal(0, 0.35)


@dataclasses.dataclass(frozen=True)
class Plan:
    route: Callable = warehouse
    starts_in_motion: bool = False
    rate: int = 100  # Hz
    mounting: tuple[float, float, float] = (0.0, 0.0, 0.0)  # Degrees of roll, pitch and yaw.
    road: float = 0.01  # rad/s of shaking at 1 m/s. The accelerometer gets 25 times as many m/s².
    motor: float = 0.0  # The same, from a motor that is switched on after a minute and then stays on.
    noise: float = 1.5e-4  # rad/√s. The accelerometer gets 15 times as much.
    warming: float = 0.002  # rad/s by which the bias changes as the sensor warms up.
    corner: float = 0.0  # Hz, of the sensor's own low-pass filter. 0: it has none.
    step: float = 0.0  # rad/s in one count of the gyro. 0: it does not round.
    wheel_gain: float = 1.03


SHIFTS = {
    'Warehouse': Plan(),
    'Warehouse, with a lidar that shakes it': Plan(motor=0.004),
    'Warehouse, started in motion': Plan(starts_in_motion=True),
    'Warehouse, with a filtered IMU on its side': Plan(
        rate=200, mounting=(90, 20, 0), corner=10.0, step=1e-3
    ),
    'Warehouse, with no shaking at all': Plan(road=0.0, noise=2e-5, warming=0.0),
    'Field, skid-steered with an engine': Plan(field, rate=50, road=0.04, motor=0.01, wheel_gain=1.6),
    'Patrol that never stops': Plan(patrol),
}


@dataclasses.dataclass(frozen=True)
class Shift:
    t: np.ndarray
    gyro: np.ndarray
    accel: np.ndarray
    speed: np.ndarray  # NaN between two readings, as is the next.
    yaw_rate: np.ndarray
    truth: np.ndarray
    is_still: np.ndarray


def simulate(plan, minutes, seed):
    random, t = np.random.default_rng(seed), np.arange(round(minutes * 60 * plan.rate)) / plan.rate
    speed, turn = _drive(plan, random, t)
    truth, rates, force = _move(plan, random, t, speed, turn)
    gyro, accel = _sense(plan, random, t, rates, force)
    is_still = (speed == 0) & (turn == 0)
    slip = _band(random, t, 0.1, 3.0, 2) * 0.015 * (speed + np.abs(turn))[:, None]
    wheels = np.column_stack([0.98 * speed, plan.wheel_gain * turn + random.normal(0, 0.008) * speed]) + slip
    wheels[np.diff(np.floor(t * ODOMETRY_RATE + 1e-6), prepend=-1) == 0] = np.nan
    return Shift(t, gyro, accel, *wheels.T.copy(), truth, is_still)


def _drive(plan, random, t):
    """The speed and the yaw rate, which take a second from one leg to the next."""
    legs, ends = [], [0.0]
    route = plan.route(random)
    if plan.starts_in_motion:
        next(route)
    while ends[-1] < t[-1] + 2:
        seconds, *leg = next(route)
        legs.append(leg)
        ends.append(ends[-1] + seconds)
    knots = np.column_stack([np.array(ends[:-1]) + 1.0, ends[1:]]).ravel()
    return (np.interp(t, knots, np.repeat(values, 2)) for values in np.transpose(legs))


def _move(plan, random, t, speed, turn):
    """The sensor's true orientation, rate and specific force."""
    road = plan.road * np.sqrt(speed + 0.5 * np.abs(turn))[:, None]
    motor = plan.motor * (t > 60)[:, None]
    hum = np.sin(2 * np.pi * random.uniform(7, 19) * t[:, None] + random.uniform(0, 7, 6))
    shaking = road * _band(random, t, 2.0, 12.0, 6) + motor * (hum + _band(random, t, 8.0, 22.0, 6))
    # The body springs back, so its angles are the shaking's integral less a slow part.
    angles = signal.lfilter([1 / plan.rate], [1, 3 / plan.rate - 1], shaking[:, :3], axis=0)
    angles[:, 2] += np.cumsum(turn) / plan.rate
    mounting = quaternion.from_roll_pitch_yaw(np.radians(plan.mounting))
    truth = quaternion.multiply(quaternion.from_roll_pitch_yaw(angles), mounting)
    steps = quaternion.multiply(quaternion.conjugate(np.vstack([truth[:1], truth[:-1]])), truth)
    force = np.column_stack([np.gradient(speed, t), speed * turn, np.full(len(t), STANDARD_GRAVITY)])
    force = quaternion.rotate_vector(
        quaternion.from_axis_angle((0, 0, 1), angles[:, 2]), force + 25 * shaking[:, 3:]
    )
    return truth, quaternion.to_rotation_vector(steps) * plan.rate, quaternion.rotate_frame(truth, force)


def _sense(plan, random, t, rates, force):
    noise = plan.noise * np.sqrt(plan.rate) * random.standard_normal((len(t), 6)) * [1, 1, 1, 15, 15, 15]
    walk = 0.005 * np.cumsum(random.standard_normal((len(t), 3)), axis=0) / np.sqrt(plan.rate)
    warming = random.standard_normal(3) * -np.expm1(-t / 900)[:, None]
    bias = random.normal(0, 0.015, 3) + plan.warming * (warming + walk)
    readings = np.hstack([rates + bias, force + random.normal(0, 0.08, 3)]) + noise
    if plan.corner:
        low_pass = signal.butter(2, plan.corner, fs=plan.rate, output='sos')
        readings = readings[0] + signal.sosfilt(low_pass, readings - readings[0], axis=0)
    gyro = np.round(readings[:, :3] / plan.step) * plan.step if plan.step else readings[:, :3]
    return np.ascontiguousarray(gyro), np.ascontiguousarray(readings[:, 3:])


def _band(random, t, low, high, columns):
    """Noise between two frequencies, with a standard deviation of 1."""
    band_pass = signal.butter(2, [low, high], 'bandpass', fs=1 / t[1], output='sos')
    noise = signal.sosfilt(band_pass, random.standard_normal((len(t), columns)), axis=0)
    return noise / noise.std()
