"""Calibration motions with exact truth, as read by an IMU with known errors."""

import types

import numpy as np

from imu_attitude import quaternion
from imu_attitude.simulation import SensorErrors, SimulatedImu
from support import START

SIX_FACES = [(0, 0, 0), (90, 0, 0), (180, 0, 0), (270, 0, 0), (0, 90, 0), (0, -90, 0)]
EDGES = [
    (45, 0, 90),
    (135, 40, 0),
    (225, -40, 180),
    (0, 45, 60),
    (300, -30, -90),
    (100, -45, 20),
    (200, 50, 0),
]
# Seconds, m/s and rad/s.
TOUR = [(5, 0, 0), (4, 0.5, 0), (2, 0, 0), (4, 0, 0.8), (2, 0, 0), (4, 0.5, 0), (6, 0.4, -0.6), (3, 0, 0)]
SPIN = [(5, 0, 0), (9, 0, 0.8), (2, 0, 0), (9, 0, -0.8), (2, 0, 0)]


def smoothstep(x):
    x = np.clip(x, 0, 1)
    return x**3 * (10 - 15 * x + 6 * x**2)


def held(poses, *, hold=3.0, slop=0.0, tremor=0.0, wobble=0.0, seed=0, **sensor):
    """Turned by hand, 0.2 m from the wrist, through poses in degrees.

    The other angles are degrees too. The hand has a `tremor` all the time, and a `wobble` during each turn.
    """
    random = np.random.default_rng(seed)
    targets = quaternion.multiply(
        quaternion.from_roll_pitch_yaw(np.radians(poses)),
        quaternion.from_rotation_vector(random.normal(0, np.radians(slop), (len(poses), 3))),
    )
    hertz, phases = random.uniform(0.8, 1.2, (3, 3)) * [[0.3], [1], [9]], random.uniform(0, 7, (3, 3))

    def orientation(t):
        index = np.clip(t // (hold + 2), 0, len(poses) - 1).astype(int)
        share = smoothstep((t - index * (hold + 2) - hold) / 2)
        pose = quaternion.slerp(targets[index], targets[np.minimum(index + 1, len(poses) - 1)], share)
        sway = np.array([1, 0.3, 0.03]) @ np.sin(2 * np.pi * hertz * t[:, None, None] + phases)
        wobbling = 4 * (share * (1 - share))[:, None] * np.sin(np.pi * hertz[2] * t[:, None] + phases[2])
        unsteady = np.radians(tremor * sway + wobble * wobbling)
        return quaternion.multiply(pose, quaternion.from_rotation_vector(unsteady))

    def motion(t):
        return orientation(t), _arm_velocity(orientation, t, (0.2, 0.0, 0.0))

    return _sensed(motion, len(poses) * (hold + 2) - 2, seed=seed, **sensor)


def rows_of(data, rows):
    return types.SimpleNamespace(t=data.t[rows], gyro=data.gyro[rows], accel=data.accel[rows])


def polled(data, period):
    """Stamped by a host that looks for new samples once in each `period`."""
    return types.SimpleNamespace(t=np.ceil(data.t / period) * period, gyro=data.gyro, accel=data.accel)


NUISANCES = ('tremor', 'drift', 'clipping', 'drops', 'holes', 'jitter', 'knocks', 'noise', 'cross_axis')


def troubled(seed, nuisances, gyro_error=0.02):
    """A random sensor in 6 to 18 random poses with these nuisances, and the corrections that are right."""
    random = np.random.default_rng(seed)
    cross = 0.005 * ('cross_axis' in nuisances)
    skew = np.triu(random.normal(0, cross, (3, 3)), 1)
    accel = np.diag(random.normal(0, 0.02, 3)) + skew + skew.T
    gyro = np.diag(random.normal(0, gyro_error, 3)) + random.normal(0, cross, (3, 3)) * (1 - np.eye(3))
    offset, rate = random.normal(0, 0.3, 3), int(random.choice([50, 100, 200]))
    others = random.uniform(-1, 1, (random.choice([0, 6, 12]), 3)) * [180, 70, 180]
    data = held(
        random.permutation(np.r_[SIX_FACES, others]),
        slop=4,
        tremor=random.uniform(0.3, 1) * ('tremor' in nuisances),
        wobble=random.uniform(0, 3),
        seed=seed,
        rate=rate,
        offset=offset,
        accel_gain=np.linalg.inv(np.eye(3) + accel),
        bias=random.normal(0, 0.02, 3),
        gyro_gain=np.linalg.inv(np.eye(3) + gyro),
    )
    count, in_turn = len(data.t), np.flatnonzero(data.t % 5 > 3.5)
    if 'drift' in nuisances:  # The sensor warms up.
        warmth = np.exp(-data.t / 100)[:, None] - np.exp(-data.t / 100).mean()
        data.gyro += warmth * random.normal(0, 0.003, 3)
        data.accel += warmth * random.normal(0, 0.03, 3)
    if 'noise' in nuisances:
        data.gyro += random.normal(0, 0.01, (count, 3))
        data.accel += random.normal(0, 0.15, (count, 3))
    if 'knocks' in nuisances:  # A sample catches a ringing, which leaves no turn behind.
        for row in random.choice(in_turn, 4):
            data.gyro[row] += random.normal(0, 1, 3)
            data.accel[row] += random.normal(0, 8, 3)
    if 'clipping' in nuisances:
        data.gyro = np.clip(data.gyro, -np.radians(125), np.radians(125))
    if 'jitter' in nuisances:
        data = polled(data, random.uniform(0.3, 0.55) / rate)
    kept = random.random(count) > 0.03 * ('drops' in nuisances)
    for row in random.choice(in_turn, 2 * ('holes' in nuisances)):
        kept[row : row + int(random.uniform(0.1, 1.5) * rate)] = False
    truth = {
        'accel_offset': offset,
        'accel_scale': np.diag(accel),
        'accel_cross_axis': accel[np.triu_indices(3, 1)],
        'gyro_scale': np.diag(gyro),
        'gyro_cross_axis': gyro[~np.eye(3, dtype=bool)],
    }
    return rows_of(data, kept), truth


def driven(legs, *, mounting=(0, 0, 0), slope=0.0, lever=(0.2, -0.1, 0.3), shake=0.0, seed=0, **sensor):
    """`mounting` and the floor's `slope` are degrees. `shake` is m/s² while the vehicle moves."""
    seconds, speeds, rates = np.transpose(legs)
    grid = np.arange(-1, seconds.sum() + 1, 0.001)
    steps = smoothstep(grid[:, None] - np.cumsum(seconds)[:-1])
    speed, rate = speeds[0] + steps @ np.diff(speeds), rates[0] + steps @ np.diff(rates)
    floor = quaternion.from_axis_angle((1, 2, 0), np.radians(slope))
    mount = quaternion.from_roll_pitch_yaw(np.radians(mounting))

    def vehicle(t):
        heading = np.interp(t, grid, np.cumsum(rate) * 0.001)
        return quaternion.multiply(floor, quaternion.from_axis_angle((0, 0, 1), heading))

    def motion(t):
        velocity = quaternion.rotate_vector(vehicle(t), (1, 0, 0)) * np.interp(t, grid, speed)[:, None]
        return quaternion.multiply(vehicle(t), mount), velocity + _arm_velocity(vehicle, t, lever)

    data = _sensed(motion, seconds.sum(), seed=seed, **sensor)
    random, moving = np.random.default_rng(seed), np.interp(data.t, grid, np.hypot(speed, rate)) > 0.01
    data.accel += random.normal(0, shake, data.accel.shape) * moving[:, None]
    data.gyro += random.normal(0, shake / 20, data.gyro.shape) * moving[:, None]
    data.speed = 1.03 * np.interp(data.t - 0.05, grid, speed) + random.normal(0, 0.02, len(data.t)) * moving
    return data


def _arm_velocity(orientation, t, arm):
    ahead, behind = (quaternion.rotate_vector(orientation(t + step), arm) for step in (0.002, -0.002))
    return (ahead - behind) / 0.004


def _sensed(motion, seconds, *, seed, rate=50, offset=0.0, accel_gain=None, bias=0.0, gyro_gain=None):
    noise = SensorErrors(gyro_bias=(0, 0, 0), accel_bias=(0, 0, 0))
    samples = SimulatedImu(motion, rate, noise, seed).read(int(seconds * rate))
    data = types.SimpleNamespace(stamps=START + np.rint(samples.t * 1e9).astype(np.int64), **vars(samples))
    data.accel = data.accel @ (np.eye(3) if accel_gain is None else accel_gain).T + offset
    data.gyro = data.gyro @ (np.eye(3) if gyro_gain is None else gyro_gain).T + bias
    return data
