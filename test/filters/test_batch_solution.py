"""The Kalman filter and its smoother against dense textbook algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude import quaternion
from imu_attitude.simulation import MOTIONS, SensorErrors
from support import plain

from .derivatives import dense
from .scenario import simulated


def random_filter(random, size=7):
    kalman, root = plain.Kalman(size), random.normal(size=(size, size))
    for i, row in enumerate(root @ root.T):
        kalman.error[i], kalman.covariance[i][:size] = random.normal(), row.tolist()
    return kalman


def moments(kalman):
    size = kalman.size
    return np.array(kalman.error[:size]), np.array(kalman.covariance)[:size, :size]


def add_random_entries(random, jacobian, size):
    for state in random.integers(size, size=random.integers(1, 9)):  # A state may come twice.
        jacobian.add(int(state), random.normal())


@pytest.mark.parametrize('rows', range(1, 6))
def test_propagation_is_f_p_f_transposed(rows):
    random, transition = np.random.default_rng(rows), plain.Transition()
    kalman = random_filter(random)
    for state in random.permutation(kalman.size)[:rows]:
        transition.begin_change(int(state))
        add_random_entries(random, transition, kalman.size)
    (error, covariance), f = moments(kalman), dense(transition, kalman.size)
    kalman.propagate(transition)
    assert_allclose(moments(kalman)[0], f @ error, atol=1e-12)
    assert_allclose(moments(kalman)[1], f @ covariance @ f.T, atol=1e-11)
    assert_array_equal(moments(kalman)[1], moments(kalman)[1].T)


@pytest.mark.parametrize('rows', range(1, 6))
def test_an_update_is_the_textbooks(rows):
    random, measurement = np.random.default_rng(rows), plain.Measurement()
    kalman = random_filter(random)
    for _ in range(rows):
        measurement.begin_residual(random.normal(), random.uniform(0.1, 2))
        add_random_entries(random, measurement, kalman.size)
    (error, covariance), h = moments(kalman), dense(measurement, kalman.size)
    innovation, s = measurement.residuals[:rows] - h @ error, h @ covariance @ h.T
    s += np.diag(measurement.variances[:rows])
    gain, chi_square = covariance @ h.T @ np.linalg.inv(s), np.sum(innovation**2 / np.diag(s))
    assert not kalman.update_within(measurement, 0.99 * chi_square)
    assert_array_equal(moments(kalman)[0], error)
    assert kalman.update_within(measurement, 1.01 * chi_square)
    assert_allclose(moments(kalman)[0], error + gain @ innovation, atol=1e-11)
    assert_allclose(moments(kalman)[1], covariance - gain @ h @ covariance, atol=1e-11)
    assert_array_equal(moments(kalman)[1], moments(kalman)[1].T)


class BatchProblem:
    """Watches a Kalman filter, and sets up all that it does as one linear least-squares problem.

    The unknown is the state's whole course. Its prior is carried forward with no update, together with its
    covariance with each number that was measured or probed. Noise and known inputs are whatever has happened
    to the filter's moments between two operations. Nothing here reads the tape.
    """

    def __init__(self, kalman, tape, monkeypatch):
        self.kalman, self.size = kalman, len(kalman.error)
        self.mean, self.covariance = self.last = self.moments()
        self.crosses = np.zeros((self.size, 0))  # Of the state with each number.
        self.means, self.covariances = [], []  # Of each number, and of it with those before it.
        self.measured, self.values, self.variances, self.probed, self.offsets = [], [], [], [], []
        for owner, name in ((kalman, 'propagate'), (kalman, 'scale'), (kalman, 'update'), (tape, 'probe')):
            monkeypatch.setattr(owner, name, self.watching(getattr(owner, name), getattr(self, name)))

    def moments(self):
        return np.array(self.kalman.error), np.array(self.kalman.covariance)

    def watching(self, operation, watcher):
        def watched(*arguments):
            self.catch_up()
            watcher(*arguments)
            operation(*arguments)
            self.last = self.moments()

        return watched

    def catch_up(self):
        now = self.moments()
        self.mean, self.covariance = (
            self.mean + now[0] - self.last[0],
            self.covariance + now[1] - self.last[1],
        )

    def multiply(self, f):
        self.mean, self.covariance, self.crosses = f @ self.mean, f @ self.covariance @ f.T, f @ self.crosses

    def propagate(self, transition):
        self.multiply(dense(transition, self.size))

    def scale(self, state, factor):
        self.multiply(np.diag(np.where(np.arange(self.size) == state, factor, 1)))

    def note(self, row):
        self.crosses = np.c_[self.crosses, self.covariance @ row]
        self.means.append(row @ self.mean)
        self.covariances.append(row @ self.crosses)
        return len(self.means) - 1

    def update(self, measurement):
        self.measured += [self.note(row) for row in dense(measurement, self.size)]
        self.values += measurement.residuals[: measurement.rows]
        self.variances += measurement.variances[: measurement.rows]

    def probe(self, kalman, jacobian, nominal, with_variance):
        self.probed.append(self.note(dense(jacobian, self.size)[0]))
        self.offsets.append(nominal)

    def solve(self, pull):
        """Each probe's estimate and variance. `pull` is what narrower priors add to the last state's λ."""
        last = self.note(pull)
        joint, means = np.zeros((last + 1, last + 1)), np.array(self.means)
        for i, row in enumerate(self.covariances):
            joint[i, : i + 1] = joint[: i + 1, i] = row
        cross = joint[:, self.measured]
        gain = np.linalg.solve(cross[self.measured] + np.diag(self.variances), cross.T).T
        means, joint = means + gain @ (self.values - means[self.measured]), joint - gain @ cross.T
        return self.offsets + (means + joint[last])[self.probed], np.diag(joint)[self.probed]


@pytest.mark.parametrize(
    ('motion', 'platform', 'aids'),
    [('tumble', 'any', ['mag']), ('drive', 'ground', ['speed', 'heading']), ('drive', 'any', ['velocity'])],
)
def test_the_smoother_equals_the_batch_solution_on_a_real_tape(motion, platform, aids, monkeypatch):
    errors = SensorErrors(gyro_bias=(0.01, -0.02, 0.015), accel_bias=(0.1, -0.05, 0.08))
    scenario = simulated(motion, 16, 25, errors)
    journal = plain.Journal(
        plain.Settings(platform=platform),
        plain.Parameters(plain.SMOOTHING_CHANGES),
        np.empty(0),
        plain.Hindsight(),
    )
    main = BatchProblem(journal.inertial.kalman, journal.main_tape, monkeypatch)
    compass = BatchProblem(journal.heading.compass.kalman, journal.compass_tape, monkeypatch)
    heading = BatchProblem(journal.heading.filter.kalman, journal.heading_tape, monkeypatch)
    velocities, yaws = MOTIONS[motion](scenario.t)[1], quaternion.to_roll_pitch_yaw(scenario.truth)[:, 2]
    for k in range(len(scenario.t)):
        journal.step(0.04 * (k > 0), scenario.gyro[k].tolist(), scenario.accel[k].tolist(), True)
        if 'mag' in aids:
            journal.observe_field(scenario.field[k].tolist())
        if 'speed' in aids:
            journal.observe_odometry(scenario.speed[k], scenario.gyro[k, 2])
        if 'heading' in aids and k % 10 == 0:
            journal.observe_heading(yaws[k] + 0.02 * np.sin(k), 0.02**2, np.nan, 0.0)
        if 'velocity' in aids and k % 5 == 0:
            journal.observe_velocity(velocities[k].tolist(), 0.01, 0.01, 0.0)
    assert journal.has_north
    record, inertial, pull = journal.close(), journal.inertial, np.zeros(main.size)
    pull[plain.states.GYRO_BIAS :][:3] = inertial.bias.grades.adjoint
    pull[plain.states.ACCEL_BIAS :][:3] = np.array(inertial.calibration.grades.adjoint) * (
        'velocity' not in aids
    )

    cases = [(main, record.main_tape, pull)]
    cases += [(compass, record.compass_tape, 0 * pull)] * ('mag' in aids)
    cases += [(heading, record.heading_tape, 0 * pull)] * ('heading' in aids)
    for problem, tape, last_pull in cases:
        assert len(problem.measured) > 30
        estimates, variances = problem.solve(last_pull)
        smoothed = plain.Adjoint().run(tape, len(estimates))
        assert_allclose(smoothed[:, 0], estimates, atol=1e-6)
        is_wanted = smoothed[:, 1] != 0
        assert is_wanted.mean() >= 0.2
        assert_allclose(smoothed[is_wanted, 1], variances[is_wanted], rtol=1e-3, atol=1e-10)
