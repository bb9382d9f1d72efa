"""Long runs, wild input, and the compiled build against its source."""

import itertools

import numpy as np
import pytest

import imu_attitude
from imu_attitude import estimate, quaternion
from imu_attitude.aids import HEADING, MAG, VELOCITY
from imu_attitude.pipeline import COMPILED
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings
from imu_attitude.simulation import MOTIONS
from support import plain, unavailable
from support.streams import nanoseconds

from .scenario import Outcome, assert_sound, simulated


def test_model_reduction_equals_a_bank_of_filters_with_the_narrower_priors():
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
    for bank in banks:
        kalman = plain.Kalman(5)
        mean, kalman.covariance = bank[0][0].tolist(), bank[0][1].tolist()
        reduction = plain.ModelReduction(kalman, 0, stddevs)
        reduction.weigh([-value for value in mean[:3]], wide)
        reduction.shift(mean)
        covariance = bank[0][1] - [[reduction.shrinkage(i, j) for j in range(5)] for i in range(5)]
        weights = np.array([evidence for _, _, evidence in bank])
        expected = np.average([x for x, _, _ in bank], axis=0, weights=weights)
        spreads = [p + np.outer(x - expected, x - expected) for x, p, _ in bank]
        np.testing.assert_allclose(mean, expected, atol=1e-10)
        np.testing.assert_allclose(covariance, np.average(spreads, axis=0, weights=weights), atol=1e-10)


@pytest.mark.parametrize('function', ['estimate', 'smooth'])
@pytest.mark.parametrize(
    ('motion', 'platform', 'aids'),
    [
        ('tumble', 'any', ['mag']),
        ('drive', 'ground', ['mag', 'speed']),
        ('drive', 'any', ['velocity']),
        ('drive', 'ground', ['speed', 'velocity']),
        ('drive', 'any', ['mag', 'heading', 'velocity']),
    ],
)
def test_compiled_and_uncompiled_agree(motion, platform, aids, function):
    if not COMPILED:
        unavailable('the package is not compiled')
    scenario = simulated(motion, 40, 25)
    scenario.field[scenario.during(10)] += 3e-5
    scenario.gyro[scenario.during(30, 30.3), 0] = np.radians(250)
    scenario.speed[scenario.during(15, 19)] += 2
    part = scenario.only(~scenario.during(24, 24.5))
    is_due = np.arange(len(part.t)) % 5 == 0
    heading = quaternion.to_roll_pitch_yaw(part.truth)[:, 2] + 0.5 * part.during(20)
    velocity = MOTIONS[motion](part.t)[1] + 3 * part.during(20, 21)[:, None]
    readings = {
        'mag': part.field,
        'speed': part.speed,
        'heading': np.where(is_due, heading, np.nan),
        'velocity': np.where(is_due[:, None], velocity, np.nan),
    }
    compiled, uncompiled = (
        getattr(package, function)(
            part.t + 1, part.gyro, part.accel, platform=platform, **{name: readings[name] for name in aids}
        )
        for package in (imu_attitude, plain)
    )
    for name in ('orientation', 'covariance', 'gyro_bias'):
        np.testing.assert_allclose(getattr(compiled, name), getattr(uncompiled, name), rtol=0, atol=1e-10)


def test_running_uncompiled_is_said_once(caplog):
    plain._say_once.cache_clear()
    for _ in range(2):
        plain.estimate([0], [(0, 0, 0)], [(0, 0, 9.81)])
    assert caplog.text.count('running uncompiled') == 1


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
    kalman = pipeline.estimator.inertial.kalman
    whole = np.array(kalman.covariance)[: kalman.size, : kalman.size]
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

    # The same with a wild heading and velocity that claim any variance, and then show rest or fall silent.
    stamps, readings = nanoseconds(t), {}
    for aid, values in ((HEADING, wild(1, np.zeros(3))[:, :1]), (VELOCITY, wild(2, np.zeros(3)))):
        rows = np.flatnonzero(random.random(random.choice([800, 2000])) < random.choice([0.1, 1]))
        variances = np.repeat(10 ** random.uniform(-14, 2, (40, aid.extras)), 50, axis=0)
        if aid is HEADING:
            variances[:, 1] = 0.0  # It has no tilt, by which it could be left out.
        readings[aid] = Readings(rows, stamps[rows], np.c_[values, variances][rows])
    readings[MAG] = Readings(np.arange(len(t)), stamps, inputs[2])
    pipeline = Pipeline(Settings(platform=platform, accel_unit='m/s^2'))
    result = pipeline.run(Batch(stamps, *inputs[:2], aids=readings))
    assert_sound(result)
    assert np.hypot(*result.orientation[-1, 1:3]) < np.radians(1) / 2
