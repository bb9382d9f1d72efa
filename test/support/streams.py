"""Small synthetic inputs for the pipeline, and what comes of them."""

import dataclasses

import numpy as np
from transforms3d import euler

from imu_attitude.aids import MAG
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings

UP = (0.0, 0.0, 9.81)
EAST = np.array([0.0, 20e-6, -40e-6])  # The field as a level sensor with x to the east reads it.


def times(seconds, rate=100, start=100.0):
    return start + np.arange(round(seconds * rate) + 1) / rate


def nanoseconds(t):
    return np.rint(np.asarray(t) * 1e9).astype(np.int64)


def rows(value, size):
    return np.array(np.broadcast_to(value, (size, 3)), dtype=float)


def readings(values, field_t, t):
    """Readings that arrive at their own stamps, among IMU samples at `t`."""
    return Readings(np.searchsorted(t, field_t), nanoseconds(field_t), rows(values, len(field_t)))


class Run:
    """A pipeline that has been fed these samples. A single vector stands for a constant one."""

    def __init__(self, t, gyro=(0, 0, 0), accel=UP, field=None, arrivals=None, mounting=None, **settings):
        self.pipeline = Pipeline(Settings().updated(settings))
        self.monitor = HealthMonitor(self.pipeline)
        if mounting is not None:
            self.pipeline.mount(mounting, (0, 0, 0))
        self.feed(t, gyro, accel, field, arrivals)

    def feed(self, t, gyro=(0, 0, 0), accel=UP, field=None, arrivals=None):
        stamps, size = nanoseconds(t), len(t)
        batch = Batch(stamps, rows(gyro, size), rows(accel, size))
        if field is not None and not isinstance(field, Readings):
            field = Readings(np.arange(size), stamps, rows(field, size))
        arrivals = None if arrivals is None else nanoseconds(arrivals)
        self.out = self.pipeline.run(
            dataclasses.replace(batch, aids={MAG: field} if field else {}, arrivals=arrivals)
        )
        self.health = self.monitor.report()
        self.findings = {finding.code: finding for finding in self.health.findings}
        return self

    @property
    def angles(self):
        """The last roll, pitch and yaw, in degrees."""
        return np.degrees(euler.quat2euler(self.out.orientation[-1]))

    @property
    def yaws(self):
        """Every yaw, unwrapped, in degrees."""
        return np.degrees(np.unwrap([euler.quat2euler(q)[2] for q in self.out.orientation]))
