"""Flights with exact truth, for `imu_attitude.simulation`. Each stands still at first.

They have what real flights taught: a take-off that lasts for seconds, turns that last for minutes, wind,
and gusts that shake the aircraft.
"""

import numpy as np
from scipy import integrate, interpolate, signal

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY

STEP = 0.02  # s between the points through which a flight is drawn.
STANDING = 8.0  # s


def fixed_wing(seconds, seed, loiters=False):
    """It rolls along a rough runway, and then flies coordinated turns. If it `loiters`, they are long."""
    random, t = np.random.default_rng(seed), np.arange(-1, seconds + 1, STEP)
    cruise, roll_time = random.uniform(14, 30), random.uniform(4, 8)
    rolling, flying = _ramp(t, STANDING, roll_time), _ramp(t, STANDING + roll_time, 4.0)
    airspeed = cruise * rolling * (1 + 0.06 * flying * _noise(random, t, 0.02, 0.15))
    bank = flying * _legs(random, t, (30, 120) if loiters else (4, 20), np.radians(25))
    yaw = _integral(-STANDARD_GRAVITY * np.tan(bank) / cruise)
    climb = flying * 0.08 * _noise(random, t, 0.01, 0.2)
    velocity = airspeed[:, None] * np.column_stack([np.cos(yaw), np.sin(yaw), climb])
    gusts = np.column_stack([_noise(random, t, 0.03, 0.5) for _ in range(3)])
    velocity += flying[:, None] * (0.4 * gusts + [*random.normal(0, 3, 2), 0])
    shaking = np.column_stack([_noise(random, t, 0.3, 2.0) for _ in range(3)]) * [0.035, 0.015, 0.01]
    angles = np.column_stack([bank, -climb - 0.06 * flying, yaw]) + rolling[:, None] * shaking
    return _motion(t, quaternion.from_roll_pitch_yaw(angles), velocity)


def multirotor(seconds, seed):
    """It speeds up and slows down along a winding course, and leans against its acceleration and drag."""
    random, t = np.random.default_rng(seed), np.arange(-1, seconds + 1, STEP)
    flying = _ramp(t, STANDING, 3.0)
    speed = flying * np.abs(_legs(random, t, (8, 30), 9.0, ramp_time=6.0))
    yaw = _integral(flying * _legs(random, t, (3, 12), 0.35))
    velocity = np.column_stack(
        [speed * np.cos(yaw), speed * np.sin(yaw), flying * _noise(random, t, 0.02, 0.2)]
    )
    velocity[:, :2] += 0.05 * flying[:, None] * np.column_stack([_noise(random, t, 0.3, 1.5) for _ in 'xy'])
    thrust = np.gradient(velocity, t, axis=0) + 0.25 * velocity * [1, 1, 0] + [0, 0, STANDARD_GRAVITY]
    lean = quaternion.shortest_arc((0, 0, 1), thrust)
    return _motion(t, quaternion.multiply(lean, quaternion.from_axis_angle((0, 0, 1), yaw)), velocity)


FLIGHTS = {
    'Fixed wing': fixed_wing,
    'Fixed wing that loiters': lambda seconds, seed: fixed_wing(seconds, seed, loiters=True),
    'Fast multirotor': multirotor,
}


def _motion(t, orientation, velocity):
    curve = interpolate.CubicSpline(t, np.hstack([orientation, velocity]))

    def motion(times):
        values = curve(times)
        return quaternion.normalize(values[:, :4]), values[:, 4:]

    return motion


def _ramp(t, start, seconds):
    share = np.clip((t - start) / seconds, 0, 1)
    return share * share * (3 - 2 * share)


def _legs(random, t, lengths, stddev, ramp_time=1.5):
    """A value that holds for a while and then passes smoothly to the next."""
    values, start, last = np.zeros(len(t)), STANDING, 0.0
    while start < t[-1]:
        value = np.clip(random.normal(0, stddev), -2 * stddev, 2 * stddev)
        values += (value - last) * _ramp(t, start, ramp_time)
        start, last = start + random.uniform(*lengths), value
    return values


def _noise(random, t, low, high):
    """Noise between two frequencies, with a standard deviation of 1."""
    band_pass = signal.butter(4, [low, high], 'bandpass', fs=1 / STEP, output='sos')
    noise = signal.sosfilt(band_pass, random.standard_normal(len(t)))
    return noise / noise.std()


def _integral(rate):
    return integrate.cumulative_trapezoid(rate, dx=STEP, initial=0)
