"""Sensors at rest whose noise is known, made without the code under test."""

import types

import numpy as np

from imu_attitude.analysis.noise.measurement import measure_noise
from imu_attitude.pipeline.batch import Batch
from imu_attitude.settings import Settings
from support import START

HOURS_3 = 3 * 3600
# The noise density, flicker and random walk of the gyro and of the accelerometer, in SI units.
EUROC = (1.7e-4, 0.0, 1.9e-5), (2e-3, 0.0, 3e-3)
KALIBR = (4e-4, 0.0, 4e-6), (6e-3, 0.0, 2e-4)
CHEAP = (1e-4, 0.0, 5e-6), (3e-3, 0.0, 2e-4)
CHEAP_WITH_FLICKER = (1e-4, 3e-5, 5e-6), (3e-3, 8e-4, 2e-4)
WHITE = (1e-4, 0.0, 0.0), (3e-3, 0.0, 0.0)


def noise(random, count, rate, density, flicker, walk):
    values = random.normal(0.0, density * np.sqrt(rate), (count, 3))
    if walk:
        values += np.cumsum(random.normal(0.0, walk / np.sqrt(rate), (count, 3)), axis=0)
    if flicker:  # A two-sided spectrum of flicker² / 2πf, made twice as long so that it does not repeat.
        frequencies = np.fft.rfftfreq(2 * count, 1 / rate)
        gain = flicker * np.sqrt(rate / (2 * np.pi * np.r_[np.inf, frequencies[1:]]))
        values += np.fft.irfft(np.fft.rfft(random.normal(size=(3, 2 * count))) * gain).T[:count]
    return values


def resting(sensor, seconds, rate=10, seed=0):
    random, count = np.random.default_rng(seed), round(seconds * rate)
    t = np.arange(count) / rate
    return types.SimpleNamespace(
        t=t,
        stamps=START + np.rint(t * 1e9).astype(np.int64),
        gyro=noise(random, count, rate, *sensor[0]) + np.array([0.004, -0.007, 0.002]),
        accel=noise(random, count, rate, *sensor[1]) + np.array([0.3, -0.2, 9.8]),
        field=np.empty((count, 0)),
    )


def without(data, lost):
    return types.SimpleNamespace(**{name: np.delete(values, lost, 0) for name, values in vars(data).items()})


def measured(data, batch=8192, skip=0.0, **settings):
    parts = (slice(start, start + batch) for start in range(0, len(data.stamps), batch))
    batches = (Batch(data.stamps[part], data.gyro[part], data.accel[part]) for part in parts)
    return measure_noise(batches, Settings().updated(settings), skip, 'gyro_unit' in settings)


def values(sensor, figure):
    """For x, y, z and their RMS; NaN where none is given."""
    return np.array([each.value for each in sensor.row(figure).values()], float)


def codes(found):
    return {finding.code for finding in found.findings} - {'too_short'}
