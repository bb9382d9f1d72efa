"""Readings that claim to be exact, and a filter whose numbers have broken down all the same."""

import copy
import math
import re

import numpy as np
import pytest

import imu_attitude
from imu_attitude import quaternion
from imu_attitude.aids import HEADING, VELOCITY
from imu_attitude.simulation import PERFECT
from support import plain

from .scenario import Outcome, assert_sound, simulated
from .test_aids import CHEAP, Drive, town


@pytest.mark.parametrize('seed', range(40))
def test_a_true_aid_may_claim_any_variance(seed):
    random, motion = np.random.default_rng(seed), town(seed)
    drive = Drive(motion, 50, random.choice([PERFECT, CHEAP]), every=random.choice([1, 10, 50]))
    drive.velocity = motion(drive.t)[1]
    drive.heading = quaternion.to_roll_pitch_yaw(drive.scenario.truth[drive.rows])[:, 2]
    aids = [[VELOCITY], [HEADING], [HEADING, VELOCITY]][seed % 3]
    stddevs = {f'{aid.name}_stddev': 10 ** random.choice([-6, random.uniform(-6, -1)]) for aid in aids}
    outcome = drive.run(*aids, platform=random.choice(['any', 'ground']), **stddevs)
    assert np.isfinite(outcome.covariance).all()
    assert outcome.worst_heading(35) < 2
    assert 'filter_rebuilt' not in drive.findings


@pytest.mark.parametrize('function', ['estimate', 'smooth'])
def test_an_exact_velocity_raises_nothing_uncompiled(function):
    motion = town(1.0)
    scenario = simulated(motion, 30, 25, PERFECT)
    inputs = scenario.t + 1, scenario.gyro, scenario.accel
    result = getattr(plain, function)(*inputs, velocity=motion(scenario.t)[1], velocity_stddev=1e-6)
    assert_sound(result)
    assert Outcome(scenario, result).worst_heading(20) < 1


class Running:
    """A plain filter with every aid, after 12 s of a drive."""

    RATE = 10

    def __init__(self):
        motion = town(2.0, standing=2)
        self.scenario, self.done = simulated(motion, 32, self.RATE), 0
        self.velocity, self.heading = (
            motion(self.scenario.t)[1],
            quaternion.to_roll_pitch_yaw(self.scenario.truth),
        )
        self.filter = plain.AttitudeFilter(platform='ground')
        self.go_on(12)

    @property
    def estimator(self):
        return self.filter._pipeline.estimator

    def go_on(self, seconds):
        scenario, rows = self.scenario, range(self.done, self.done + round(seconds * self.RATE))
        self.done = rows.stop
        results = [
            self.filter.update(
                *(
                    each[k]
                    for each in (
                        scenario.t + 1,
                        scenario.gyro,
                        scenario.accel,
                        scenario.field,
                        scenario.speed,
                    )
                ),
                heading=self.heading[k, 2],
                velocity=self.velocity[k],
            )
            for k in rows
        ]
        columns = zip(*[(each.orientation, each.covariance, each.gyro_bias) for each in results], strict=True)
        result = imu_attitude.Estimate(*map(np.array, columns))
        assert_sound(result)
        return Outcome(scenario.only(list(rows)), result)


@pytest.fixture(scope='module')
def running():
    return Running()


def copy_of(running):
    shared = [plain.LIVE, *vars(plain.LIVE).values(), running.scenario, *running.filter._pipeline.aids]
    return copy.deepcopy(running, {id(each): each for each in shared})


def break_covariance(estimator):
    estimator.inertial.kalman.correlate_noise(plain.states.TILT, plain.states.VELOCITY, 1.0)


@pytest.mark.parametrize(
    'spoil',
    [
        break_covariance,
        lambda estimator: estimator.inertial.kalman.add_noise(plain.states.GYRO_BIAS, 1, -1.0),
        lambda estimator: estimator.strapdown.velocity.__setitem__(0, math.inf),
        lambda estimator: estimator.strapdown.orientation.__setitem__(1, math.nan),
        lambda estimator: estimator.heading.compass.kalman.nominal.__setitem__(0, math.nan),
        lambda estimator: estimator.heading.filter.kalman.add_noise(0, 1, -1.0),
    ],
)
def test_a_broken_filter_is_rebuilt_and_says_so(running, spoil, caplog):
    broken = copy_of(running)
    spoil(broken.estimator)
    outcome = broken.go_on(20)
    assert broken.estimator.rebuild_count == 1
    assert "The filter's numbers broke down" in caplog.text
    assert outcome.worst_tilt(28) < 1
    assert outcome.worst_heading(28) < 2
    assert np.all(outcome.tilt < 4 * outcome.tilt_sigma)


def test_no_number_in_the_filter_can_put_nan_into_the_output(running):
    """One of each kind is spoilt in turn. What the estimator has published is only ever copied."""
    kinds = {}
    for path, _, _, value in plain.parts(
        running.estimator, seen={id(each) for each in vars(plain.LIVE).values()}
    ):
        if isinstance(value, float) and '.' in path and not path.startswith('settings'):
            kinds.setdefault(re.sub(r'\[\d+\]', '', path), path)
    assert len(kinds) > 200
    for path in kinds.values():
        broken = copy_of(running)
        exec(f'estimator.{path} = nan', {'estimator': broken.estimator, 'nan': math.nan})
        try:
            broken.go_on(0.6)
        except Exception as error:
            pytest.fail(f'{path}: {error!r}')
