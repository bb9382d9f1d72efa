"""Long runs, wild input, and the compiled build against its source."""

import itertools
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import imu_attitude
from imu_attitude import estimate
from imu_attitude.aids import MAG
from imu_attitude.pipeline import COMPILED
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from support import TIMEOUT, unavailable
from support.streams import nanoseconds

from .scenario import Outcome, simulated

UNCOMPILED = """
import pickle, sys
from imu_attitude import estimate, pipeline
assert not pipeline.COMPILED
runs = pickle.load(sys.stdin.buffer)
pickle.dump([estimate(*inputs, **settings) for inputs, settings in runs], sys.stdout.buffer)
"""
REDUCE = """
import pickle, sys
from imu_attitude.filters.adaptive import kalman, model_reduction
wide, stddevs, posteriors = pickle.load(sys.stdin.buffer)
results = []
for mean, covariance in posteriors:
    state = kalman.Kalman(5, 0)
    state.error[:5], state.covariance[:25] = mean.tolist(), covariance.ravel().tolist()
    reduction = model_reduction.ModelReduction(state, 0, stddevs)
    state.propose()
    reduction.weigh((-mean[:3]).tolist(), wide)
    reduction.shift()
    shrinkage = [[reduction.shrinkage(i, j) for j in range(5)] for i in range(5)]
    results.append((state.correction[:5], covariance - shrinkage))
pickle.dump(results, sys.stdout.buffer)
"""


def assert_sound(result):
    np.testing.assert_allclose(np.linalg.norm(result.orientation, axis=1), 1, atol=1e-12)
    assert np.array_equal(result.covariance, result.covariance.transpose(0, 2, 1))
    assert np.all(np.linalg.eigvalsh(result.covariance) > 0)
    assert np.isfinite(result.gyro_bias).all()


def uncompiled(program, given, folder):
    """Run a program on the package's plain source, whose inner methods Python can call."""
    ignore = shutil.ignore_patterns('*.so', '*.pyd', '__pycache__')
    shutil.copytree(Path(imu_attitude.__file__).parent, folder / 'imu_attitude', ignore=ignore)
    process = subprocess.run(
        [sys.executable, '-c', program],
        input=pickle.dumps(given),
        capture_output=True,
        cwd=folder,
        env={**os.environ, 'PYTHONPATH': str(folder)},
        timeout=TIMEOUT,
    )
    assert process.returncode == 0, process.stderr.decode()
    return process


def test_model_reduction_equals_a_bank_of_filters_with_the_narrower_priors(tmp_path):
    random = np.random.default_rng(0)
    wide, stddevs = 0.5**2, (0.02, 0.2)
    priors = [wide, *(1 / (1 / wide + 1 / stddev**2) for stddev in stddevs)]

    def posterior(prior, rows, values):
        """Three states with this prior and two others, after unit-noise measurements. Also their evidence."""
        before = np.diag([prior] * 3 + [1.0, 1.0])
        spread = rows @ before @ rows.T + np.eye(len(rows))
        gain = before @ rows.T @ np.linalg.inv(spread)
        evidence = np.exp(-values @ np.linalg.solve(spread, values) / 2) / np.sqrt(np.linalg.det(spread))
        return gain @ values, before - gain @ rows @ before, evidence

    banks = []
    for size in (0.0, 0.05, 0.2, 0.6):
        rows = 3 * random.normal(size=(8, 5))
        values = rows @ (random.normal(size=5) * [size, size, size, 1, 1]) + random.normal(size=8)
        banks.append([posterior(prior, rows, values) for prior in priors])
    given = wide, stddevs, [bank[0][:2] for bank in banks]
    results = pickle.loads(uncompiled(REDUCE, given, tmp_path).stdout)
    for bank, (mean, covariance) in zip(banks, results, strict=True):
        weights = np.array([evidence for _, _, evidence in bank])
        expected = np.average([x for x, _, _ in bank], axis=0, weights=weights)
        spreads = [p + np.outer(x - expected, x - expected) for x, p, _ in bank]
        np.testing.assert_allclose(mean, expected, atol=1e-10)
        np.testing.assert_allclose(covariance, np.average(spreads, axis=0, weights=weights), atol=1e-10)


def test_compiled_and_uncompiled_agree(tmp_path):
    if not COMPILED:
        unavailable('the package is not compiled')
    runs = []
    for motion, platform in (('tumble', 'any'), ('drive', 'ground')):
        scenario = simulated(motion, 40, 50)
        scenario.field[scenario.during(10)] += 3e-5
        scenario.gyro[scenario.during(30, 30.3), 0] = np.radians(250)
        scenario.speed[scenario.during(15, 19)] += 2
        part = scenario.only(~scenario.during(24, 24.5))
        runs.append(((part.t + 1, part.gyro, part.accel, part.field, part.speed), {'platform': platform}))
    process = uncompiled(UNCOMPILED, runs, tmp_path)
    assert process.stderr.count(b'running uncompiled') == 1
    for (inputs, options), plain in zip(runs, pickle.loads(process.stdout), strict=True):
        compiled = estimate(*inputs, **options)
        for name in ('orientation', 'covariance', 'gyro_bias'):
            np.testing.assert_allclose(getattr(compiled, name), getattr(plain, name), rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ('motion', 'platform', 'mag'),
    [('rest', 'any', False), ('coning', 'any', True), ('drive', 'ground', False)],
)
def test_after_24_hours_all_is_sound(motion, platform, mag):
    if not COMPILED:
        unavailable('a day of samples takes too long uncompiled')
    rate = 20
    # A lap ends within a sample of where it began.
    lap = simulated(motion, 10 + 200 * np.pi if motion == 'drive' else 610 + 1 / rate, rate)
    lap, first = lap.only(lap.during(10)), lap.only(lap.during(-1, 10))
    pipeline = Pipeline(Settings(platform=platform))
    done = 0
    while done < 24 * 3600 * rate:
        part = lap if done else first
        stamps = nanoseconds(100 + (done + np.arange(len(part.t))) / rate)
        aids = {MAG: Readings(np.arange(len(stamps)), stamps, part.field)} if mag else {}
        result = pipeline.run(Batch(stamps, part.gyro, part.accel, aids=aids), motion=False)
        done += len(stamps)
    assert_sound(result)
    assert Outcome(lap, result).worst_tilt() < 1
    kalman = pipeline.estimator.kalman
    whole = np.reshape(kalman.covariance[: kalman.size**2], (kalman.size, kalman.size))
    assert np.array_equal(whole, whole.T)
    scale = np.sqrt(np.diag(whole))
    assert np.linalg.eigvalsh(whole / np.outer(scale, scale)).min() > 0


# The first two single seeds can teach a gyro bias of over 10 rad/s, and the rest a false accelerometer bias.
@pytest.mark.parametrize(
    ('seed', 'platform', 'rate'),
    [
        *itertools.product(range(8), ['any', 'ground'], [2, 10, 100, 2000]),
        *[(285, 'any', 2), (334, 'ground', 2)],
        *[(27, 'ground', 2), (66, 'ground', 2), (68, 'ground', 10), (75, 'ground', 10), (83, 'ground', 10)],
        *[(116, 'ground', 100), (156, 'any', 10), (156, 'ground', 10), (218, 'ground', 2), (230, 'any', 2)],
        *[(29, 'any', 2), (135, 'any', 100), (186, 'any', 2), (188, 'ground', 2), (280, 'any', 2)],
    ],
)
def test_no_input_breaks_it_and_rest_brings_it_back(seed, platform, rate):
    random = np.random.default_rng(seed)

    def wild(largest, calm):
        pieces = [
            calm + 10 ** random.uniform(-4, largest) * random.normal(size=(random.choice([1, 100]), 3))
            for _ in range(8)
        ]
        return np.concatenate(
            [*(np.broadcast_to(piece, (100, 3)) for piece in pieces), np.tile(calm, (1200, 1))]
        )

    t = 1 + np.cumsum(np.r_[random.choice([1, 1, 1, 1, 1, 3, 40], 800) / rate, np.full(1200, 0.1)])
    inputs = wild(1.5, np.zeros(3)), wild(2, np.array([0, 0, 9.81])), 1e-6 * wild(3, np.array([0, 20, -40]))
    result = estimate(t, *inputs, wild(1.5, np.zeros(3))[:, 0], platform=platform, accel_unit='m/s^2')
    assert_sound(result)
    assert np.hypot(*result.orientation[-1, 1:3]) < np.radians(1) / 2
