"""Runs a command on simulated samples, through files as a user would."""

import contextlib
import io
import json
import types

import numpy as np

from imu_attitude import quaternion
from imu_attitude.cli.main import main
from imu_attitude.simulation import MOTIONS, SimulatedImu
from recordings.made import START, write_csv
from support.streams import EAST, UP


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return types.SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())


def report(*arguments):
    done = command(*arguments, '--json')
    assert done.code == 0, done.err
    parsed = json.loads(done.out)
    return {**parsed, 'findings': {finding['code']: finding for finding in parsed['findings']}}


def simulated(motion, seconds):
    samples = SimulatedImu(MOTIONS[motion]).read(100 * seconds)
    return types.SimpleNamespace(stamps=START + np.rint(samples.t * 1e9).astype(np.int64), **vars(samples))


def posed(angles, bias=(0.0, 0.0, 0.0)):
    """A noisy IMU that lies still for 4 s, and then goes through (N, 3) roll, pitch and yaw at 100 Hz."""
    orientation = quaternion.from_roll_pitch_yaw(np.r_[np.tile(angles[0], (400, 1)), angles])
    before, random = np.r_[orientation[:1], orientation[:-1]], np.random.default_rng(7)
    rate = 100 * quaternion.to_rotation_vector(quaternion.multiply(quaternion.conjugate(before), orientation))
    return types.SimpleNamespace(
        stamps=START + 10_000_000 * np.arange(len(orientation)),
        gyro=random.normal(rate + np.array(bias), 0.002),
        accel=random.normal(quaternion.rotate_frame(orientation, UP), 0.02),
        field=random.normal(quaternion.rotate_frame(orientation, EAST), 2e-7),
        orientation=orientation,
    )


def sweep(**options):
    u = np.linspace(0, 1, 3000)
    return posed(np.c_[2 * np.pi * 5 * u, 1.4 * np.sin(2 * np.pi * 2 * u), 2 * np.pi * u], **options)


def circle(turns, wobble=0.0, roll=0.0):
    u = np.linspace(0, 1, 2000)
    return posed(np.c_[roll + wobble * np.sin(31 * u), wobble * np.sin(47 * u), 2 * np.pi * turns * u])


def as_csv(folder, data, **changes):
    return write_csv(folder / 'imu.csv', types.SimpleNamespace(**{**vars(data), **changes}))
