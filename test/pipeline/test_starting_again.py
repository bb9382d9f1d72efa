"""A setting that changes while the filter runs, and a reset, against a pipeline that began so."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import quaternion
from imu_attitude.aids import ACCEL, HEADING, MAG, SPEED, VELOCITY
from imu_attitude.health.monitor import HealthMonitor
from imu_attitude.pipeline.batch import Batch, Readings
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import DECLARATIONS, Settings
from imu_attitude.simulation import MOTIONS, SimulatedImu
from support.oracle import angles_between
from support.streams import EAST, Run, nanoseconds, times

RATE = 50
SWAP = np.array([[0, 1.0, 0], [-1, 0, 0], [0, 0, 1]])
SKEW = np.array([[1.15, 0.1, 0], [0, 0.9, -0.1], [0.05, 0, 1.2]])
OFFSET = 15e-6

# For each live setting: its right value, and the other settings at the start.
LIVE = [
    ('use_mag', True, {'use_mag': False}),
    ('tilt_time_constant', 1.0, {'filter': 'classic'}),
    ('heading_time_constant', 2.0, {'filter': 'classic'}),
    ('constant_dt', 1 / RATE, {'constant_dt': 1.3 / RATE}),
    ('time_jump_threshold', 5.0, {}),
    ('latency', 0.1, {}),
    ('do_bias_estimation', True, {'do_bias_estimation': False}),
    *[
        (name, matrix, {})
        for name in ('gyro_matrix', 'accel_matrix', 'mag_soft_iron')
        for matrix in (SWAP, SKEW)
    ],
    ('accel_bias', (0.9, -0.7, 0.5), {}),
    *[(f'mag_bias_{axis}', OFFSET, {}) for axis in 'xyz'],
    ('mag_bias_x', OFFSET, {'filter': 'classic', 'heading_time_constant': 30.0}),
    ('yaw_offset', 1.0, {}),
    ('declination', 0.3, {}),
    *[(f'{name}_stddev', 0.3, {}) for name in ('orientation', 'angular_velocity', 'linear_acceleration')],
    ('heading_stddev', 0.01, {'heading_stddev': 1.0}),
    ('velocity_stddev', 0.05, {'velocity_stddev': 5.0}),
    ('remove_gravity_vector', True, {}),
    ('remove_gyro_bias', False, {}),
]
OF_THE_NODE = {'publish_tf', 'tf_rate', 'marker_rate'}  # The pipeline does not read these.


def batch_of(samples, rows, aids):
    stamps = nanoseconds(100 + samples.t[rows])
    values = {
        ACCEL: samples.accel,
        MAG: samples.field,
        SPEED: np.c_[samples.speed, samples.gyro[:, 2]],
        HEADING: np.c_[samples.heading, np.zeros((len(samples.t), 2))],
        VELOCITY: np.c_[samples.velocity, np.zeros((len(samples.t), 2))],
    }
    readings = {aid: Readings(np.arange(len(stamps)), stamps, values[aid][rows]) for aid in aids}
    return Batch(stamps, samples.gyro[rows], samples.accel[rows], aids=readings)


def spoil(samples, name, value):
    """Give the sensor the fault that this setting mends."""
    sensor = {'gyro': samples.gyro, 'accel': samples.accel, 'mag': samples.field}.get(name.split('_')[0])
    if name in ('gyro_matrix', 'accel_matrix', 'mag_soft_iron'):
        sensor[:] = sensor @ np.linalg.inv(value).T
    elif name == 'accel_bias':
        sensor += value
    elif name.startswith('mag_bias'):
        sensor[:, 'xyz'.index(name[-1])] += value


def test_every_live_setting_has_a_case():
    live = {name for name, declaration in DECLARATIONS.items() if declaration.live}
    assert {name for name, _, _ in LIVE} == live - OF_THE_NODE


@pytest.mark.parametrize('motion', ['rest', 'tumble', 'drive'])
@pytest.mark.parametrize(('name', 'value', 'start'), LIVE, ids=[name for name, _, _ in LIVE])
def test_a_setting_changed_while_running_ends_as_one_given_at_the_start(name, value, start, motion):
    samples = SimulatedImu(MOTIONS[motion], RATE).read(150 * RATE)
    spoil(samples, name, value)
    aids = [{'heading_stddev': HEADING, 'velocity_stddev': VELOCITY}.get(name, MAG)]
    early, late = (batch_of(samples, rows, aids) for rows in (np.s_[: 40 * RATE], np.s_[40 * RATE :]))
    wrong = Settings().updated(start)
    right = wrong.changed_live({name: value})
    changed, given = Pipeline(wrong), Pipeline(right)
    for pipeline in (changed, given):
        pipeline.run(early)
    changed.configure(right)
    found, expected = changed.run(late), given.run(late)

    last = np.s_[-20 * RATE :]
    sigmas = [np.sqrt(np.trace(each.covariance[last], axis1=1, axis2=2)) for each in (found, expected)]
    apart = angles_between(found.orientation[last], expected.orientation[last])
    assert np.all(apart < np.maximum(np.radians(0.2), np.minimum(np.radians(1.5), sigmas[1])))
    assert_allclose(np.log(sigmas[0]), np.log(sigmas[1]), atol=np.log(2))
    assert_allclose(found.angular_velocity[last], expected.angular_velocity[last], atol=1e-3)
    assert_allclose(found.linear_acceleration[last], expected.linear_acceleration[last], atol=0.1)
    assert changed.gyroscope.stddev == given.gyroscope.stddev
    assert changed.accelerometer.stddev == given.accelerometer.stddev
    codes = [
        {each.code for each in HealthMonitor(pipeline).report().findings} for pipeline in (changed, given)
    ]
    assert codes[0] == codes[1]


def test_a_new_gyro_scale_keeps_the_heading_and_owns_up_to_the_turns_so_far():
    run = Run(times(3), (0, 0, 0)).feed(times(6, start=103.01), (0, 0, 0.5 / 1.1))
    before = run.angles[2]
    run.pipeline.configure(run.pipeline.settings.changed_live({'gyro_matrix': 1.1 * np.eye(3)}))
    run.feed(times(5, start=109.02))
    assert run.angles[2] == pytest.approx(before, abs=0.1)
    assert np.sqrt(run.out.covariance[-1, 2, 2]) == pytest.approx(3 - 3 / 1.1, rel=0.1)


def test_with_the_magnetometer_switched_off_the_gyro_goes_on_from_its_heading():
    run = Run(times(5), field=EAST[[1, 0, 2]])
    sigma = np.sqrt(run.out.covariance[-1, 2, 2])
    run.pipeline.configure(run.pipeline.settings.changed_live({'use_mag': False}))
    run.feed(times(20, start=105.01), field=EAST)
    assert_allclose(run.yaws, 90, atol=0.1)
    assert sigma < np.sqrt(run.out.covariance[-1, 2, 2]) < 2 * sigma


def spoilt_batch(random):
    """Some seconds of any motion, with any aids, in any unit, and with a few faults."""
    size = random.integers(1, 1500)
    samples = SimulatedImu(MOTIONS[random.choice(list(MOTIONS))], random.choice([20, 100, 400])).read(size)
    samples.t[:] += random.choice([0, -50, 1e4])
    samples.accel[:] /= random.choice([1, 1, 9.81])
    samples.field[:] *= random.choice([1, 1e4, 1e6])
    samples.gyro[:] = np.clip(samples.gyro * random.choice([1, 8]), -4.363, 4.363)
    for values in (samples.t, samples.gyro, samples.accel, samples.field, samples.heading, samples.velocity):
        for _ in range(random.integers(3)):
            rows = slice(first := random.integers(size), first + random.choice([1, 2, 100]))
            faults = [values[rows] + random.normal(0, 30), values[first], 0.0]
            values[rows] = [*faults, np.nan][random.integers(3 if values is samples.t else 4)]
    return batch_of(
        samples, np.s_[:], [aid for aid in (ACCEL, MAG, SPEED, HEADING, VELOCITY) if random.random() < 0.5]
    )


@pytest.mark.parametrize('seed', range(60))
def test_after_a_reset_the_pipeline_is_as_a_new_one(seed):
    random = np.random.default_rng(seed)
    settings = Settings(
        filter=random.choice(['adaptive', 'adaptive', 'classic']), platform=random.choice(['any', 'ground'])
    )
    used, new = Pipeline(settings), Pipeline(settings)
    mounting = quaternion.from_roll_pitch_yaw(random.normal(size=3)), random.normal(size=3)
    for pipeline in (used, new):
        pipeline.mount(*mounting)
    monitor = HealthMonitor(used)
    used.run(spoilt_batch(random))
    used.zero_heading()
    monitor.report()
    used.reset()

    batch = spoilt_batch(random)
    found, expected = used.run(batch), new.run(batch)
    signs = np.sign(np.sum(found.orientation * expected.orientation, axis=1))  # The stream keeps its own.
    assert_array_equal(found.orientation * signs[:, None], expected.orientation)
    for name in ('covariance', 'gyro_bias', 'flags', 'dt', 'angular_velocity', 'linear_acceleration'):
        assert_array_equal(getattr(found, name), getattr(expected, name))
    assert monitor.report() == HealthMonitor(new).report()
