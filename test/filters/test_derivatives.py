"""Every F and H against numerical derivatives. Each model must also leave the filter as it was."""

import copy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from transforms3d import euler

from support import plain

from .derivatives import STEP, Interval, columns, dense, turn_by, written_by

RATE, SLOW_RATE = np.array([0.3, -0.4, 0.5]), np.array([0.03, -0.04, 0.05])
VELOCITY, ACCELERATION, STILL = (6.0, -8.0, 3.0), (0.9, 0.7, -0.5), (0.0, 0.0, 0.0)
# The models take the motion as even through an interval, which is right to a few hundredths here.
TOLERANCE = 0.05
NOTHING = 2e-4  # A derivative that is smaller than this is of a higher order.


def assert_same(analytic, numerical, blocks, left_out=()):
    """Row by row, for each group of states. Those `left_out` must be zero in the model, and only there."""
    missing = set()
    for row, (found, expected) in enumerate(zip(analytic, numerical, strict=True)):
        for name, block in blocks.items():
            size = np.linalg.norm(expected[block])
            if name in left_out and not found[block].any():
                missing |= {name} if size > NOTHING else set()
                continue
            error = np.linalg.norm(found[block] - expected[block])
            assert error < TOLERANCE * size + NOTHING, (
                f'{name} in row {row}: {found[block]}, {expected[block]}'
            )
    assert missing == set(left_out)


def check_h(interval, source_of, model, *arguments, prepare=lambda estimator: None, left_out=()):
    def residuals(estimator):
        prepare(estimator)
        out = plain.Measurement()
        getattr(source_of(estimator), model)(*arguments, out)
        return out.residuals[: out.rows]

    numerical, estimator = interval.h(residuals), interval.nominal
    measurement = written_by(getattr(source_of(estimator), model), estimator, *arguments)
    assert min(measurement.variances[: measurement.rows]) > 0
    assert_same(dense(measurement, interval.size), numerical, interval.blocks, left_out)


# The main filter's F and Q.


@pytest.mark.parametrize(
    ('hold', 'aligned', 'velocity', 'acceleration'),
    [
        ('NONE', True, STILL, STILL),
        ('RELATIVE', False, STILL, STILL),
        ('ABSOLUTE', True, STILL, STILL),
        ('ABSOLUTE', True, VELOCITY, ACCELERATION),
        ('ABSOLUTE', False, VELOCITY, ACCELERATION),
    ],
)
def test_every_column_of_f(hold, aligned, velocity, acceleration):
    interval = Interval(RATE, velocity, acceleration, hold, aligned)
    estimator, size = interval.nominal, interval.size
    main = written_by(plain.error_model.transition, estimator, estimator.strapdown, interval.is_travelling)
    north = written_by(estimator.fusion.velocity.north.transition_model, estimator)
    has_row = np.ones(size, bool)
    has_row[plain.states.VELOCITY + 2] = interval.is_travelling
    f = dense(north, size) @ dense(main, size)
    change, tilt, speed = f - np.eye(size), interval.blocks['TILT'], interval.blocks['VELOCITY']
    # The one term that the model leaves out, ½ g T²: the tilt's change leaks for half of the interval.
    change[speed] += change[speed, tilt] @ change[tilt] / 2
    assert_same(change[has_row], (interval.f - np.eye(size))[has_row], interval.blocks)


def test_the_gyros_noise_reaches_the_states_as_a_small_turn_does():
    interval = Interval(RATE, VELOCITY, hold='ABSOLUTE')
    estimator, size = copy.deepcopy(interval.nominal), interval.size

    def error_after(turn):
        true = copy.deepcopy(interval.nominal)
        true.strapdown.turn([1.0, *turn / 2])
        return interval.error_of(true)

    kalman, directions = estimator.inertial.kalman, columns(error_after, 3)
    kalman.reset_error(0, size, 0.0)
    estimator.inertial.noise.add_gyro_noise(estimator.strapdown.seconds, True)
    estimator.fusion.velocity.north.propagate(1.0, True, [0.0, 0.0, 0.0])
    assert_allclose(kalman.covariance, directions @ directions.T * estimator.strapdown.seconds, atol=1e-4)


# The main filter's H. Most residuals are means over the interval, and the states are those at its end. What
# a state does within one interval is often left out, where that is far below the measurement's noise.


@pytest.mark.parametrize('verdict', ['MANOEUVRING', 'AT_REST'])
def test_h_of_the_rate_at_rest(verdict):
    """A rest's first interval has a model of its own."""
    interval = Interval(0 * RATE, STILL)

    def prepare(estimator):
        rest, steadiness = estimator.motion.rest, estimator.motion.steadiness
        rest.verdict, rest.last_verdict = plain.Verdict[verdict], plain.Verdict.MANOEUVRING
        steadiness.rate = steadiness.gyro.mean = interval.gyro
        steadiness.interval_variance = steadiness.rate_variance = 1e-6
        estimator.motion.stillness.probability = 0.9

    check_h(interval, lambda each: each.fusion.rest, 'zero_rate_model', prepare=prepare)


def test_h_of_gravity_at_rest():
    check_h(Interval(0 * RATE, STILL), lambda each: each.fusion.rest, 'gravity_model', left_out={'GYRO_BIAS'})


def test_h_of_the_tilt_rate():
    """On a vehicle in a bend. The matrix is left out, since it would learn from the noise."""
    bend = Interval(10 * SLOW_RATE * (0.1, 0.1, 1), STILL)
    check_h(bend, lambda each: each.fusion.tilt_rate, 'model', left_out={'GYRO_MATRIX'})


def test_h_of_the_free_velocity():
    def prepare(estimator):
        estimator.motion.activity.agility, estimator.motion.band_split.drag = 0.8, [0.5, -0.7, 0.0]

    left_out = {'GYRO_BIAS', 'ACCEL_BIAS', 'GYRO_MATRIX'}
    interval = Interval(RATE, STILL)
    check_h(interval, lambda each: each.fusion.free_velocity, 'model', prepare=prepare, left_out=left_out)


@pytest.fixture(scope='module')
def driving():
    return Interval(RATE, VELOCITY, ACCELERATION, 'ABSOLUTE')


@pytest.fixture(scope='module')
def rolling():
    """Straight ahead, as the wheels' models expect."""
    ahead = Interval(RATE, STILL, hold='ABSOLUTE').nominal.fusion.vehicle.axes[0]
    return Interval(RATE, 5 * np.array(ahead), hold='ABSOLUTE')


@pytest.mark.parametrize('axis', [1, 2])
def test_h_of_the_wheels(rolling, axis):
    left_out = {'GYRO_BIAS', 'GYRO_MATRIX'} if axis == 1 else ()  # Of the yaw rate that swings the axle.
    check_h(rolling, lambda each: each.fusion.wheels, 'model', axis, left_out=left_out)


def test_h_of_the_odometry(driving):
    def prepare(estimator):
        estimator.fusion.odometry.start()
        estimator.fusion.take_odometry(4.0, 0.0)

    check_h(driving, lambda each: each.fusion.odometry, 'model', prepare=prepare)


def test_h_of_the_cruising_speed(driving):
    check_h(driving, lambda each: each.fusion.cruise, 'model')


def hear(interval, age, origin=STILL):
    """A `prepare` that gives each estimator the reading that the nominal one expects."""
    receiver, expected = interval.nominal.fusion.velocity, [0.0, 0.0, 0.0]
    time = receiver.antenna.now - age
    receiver.antenna.trail.read(time - receiver.kalman.nominal[receiver.lag_state], expected)
    to_frame = columns(lambda vector: receiver.north.to_frame(list(vector), out := [0, 0, 0]) or out, 3)
    reading = (np.linalg.solve(to_frame, expected) + origin).tolist()

    def prepare(estimator):
        each = estimator.fusion.velocity
        each.antenna.origin, each.pending.values[0], each.pending.times[0] = list(origin), reading, time

    return prepare


@pytest.mark.parametrize('hold', ['RELATIVE', 'ABSOLUTE'])
@pytest.mark.parametrize('age', [0.0, 0.3])
def test_h_of_a_velocity(hold, age):
    """Over a reading's age, the model lets the gyro's bias turn gravity but not the acceleration."""
    interval = Interval(0 * RATE, VELOCITY, (0.25, 0.2, -0.15), hold, seconds=0.5)
    prepare = hear(interval, age, origin=(2.0, 3.0, 1.0))
    check_h(interval, lambda each: each.fusion.velocity, 'model', 0, 0, 2, 0.01, prepare=prepare)
    left_out = {'RECEIVER_LAG', *['GYRO_BIAS'] * (age > 0)}  # A climb rate is too poor to show the lag.
    check_h(
        interval,
        lambda each: each.fusion.velocity,
        'model',
        0,
        2,
        3,
        0.01,
        prepare=prepare,
        left_out=left_out,
    )


@pytest.mark.parametrize(('hold', 'velocity'), [('RELATIVE', (0.3, -0.4, 0.0)), ('ABSOLUTE', VELOCITY)])
def test_h_of_a_velocity_before_north_is_known(hold, velocity):
    interval = Interval(0 * RATE, velocity, hold=hold, aligned=False, seconds=0.5)
    prepare = hear(interval, 0.3, origin=(2.0, 3.0, 1.0))
    check_h(interval, lambda each: each.fusion.velocity, 'model', 0, 0, 2, 0.01, prepare=prepare)


def test_h_of_the_free_climb():
    """The velocity has been moved into the origin by the time of this measurement."""

    def prepare(estimator):
        estimator.fusion.velocity.antenna.carry_origin()

    interval = Interval(0 * RATE, STILL, hold='RELATIVE')
    check_h(interval, lambda each: each.fusion.velocity, 'free_climb_model', prepare=prepare)


def test_h_of_the_size_of_north():
    interval = Interval(0 * RATE, STILL, hold='RELATIVE', aligned=False)
    direction = np.array([0.7, -0.5]) / np.hypot(0.7, -0.5)
    check_h(interval, lambda each: each.fusion.velocity.north, 'unit_size_model', *direction, 0.01)


# Changes of the states' meaning.


@pytest.mark.parametrize(('hold', 'velocity'), [('RELATIVE', STILL), ('ABSOLUTE', VELOCITY)])
def test_a_correction_moves_the_past_velocities_as_it_would_have_from_the_start(hold, velocity):
    interval = Interval(0 * RATE, velocity, hold=hold, aligned=hold == 'ABSOLUTE', seconds=0.5)

    def past(estimator):
        estimator.fusion.velocity.antenna.trail.read(0.2, out := [0.0, 0.0, 0.0])
        return np.array(out)

    analytic, numerical = [], []
    for true in interval.disturbed:
        corrected = copy.deepcopy(interval.nominal.fusion.velocity.antenna)
        corrected.correct(interval.error_of(true).tolist(), interval.is_travelling)
        corrected.trail.read(0.2, moved := [0.0, 0.0, 0.0])
        analytic.append(moved - past(interval.nominal))
        numerical.append(turn_by(-interval.turn_of(true) * [0, 0, 1]) @ past(true) - past(interval.nominal))
    assert_same(np.transpose(analytic) / STEP, np.transpose(numerical) / STEP, interval.blocks)


@pytest.mark.parametrize('change', ['carry', 'drop', 'move'])
def test_a_new_origin_leaves_the_expected_reading_as_it_was(change):
    interval = Interval(0 * RATE, VELOCITY, hold='RELATIVE', aligned=change != 'move')
    hear(interval, 0.0, origin=(2.0, 3.0, 1.0))(interval.nominal)

    def innovations(error, is_changed):
        receiver = copy.deepcopy(interval.nominal.fusion.velocity)
        receiver.kalman.error[:] = error.tolist()
        if is_changed and change == 'carry':
            receiver.strapdown.clear_sums()  # So that no time passes.
            receiver.propagate(0.0, True)
        elif is_changed and change == 'drop':
            receiver.antenna.drop_origin()
        elif is_changed:
            receiver.antenna.move_origin([-1.0, 5.0, 0.0])
        receiver.pending.times[0] = receiver.antenna.now + receiver.kalman.nominal[receiver.lag_state]
        receiver.model(0, 0, 3, 0.01, receiver.measurement)
        return [receiver.kalman.innovation(receiver.measurement, row) for row in range(3)]

    for error in np.random.default_rng(0).normal(size=(3, interval.size)):
        assert_allclose(innovations(error, True), innovations(error, False), atol=1e-3)


def test_the_walk_of_north_carries_the_velocity_that_it_holds():
    interval = Interval(0 * RATE, VELOCITY, hold='ABSOLUTE', aligned=False)
    hear(interval, 0.0)(interval.nominal)
    receiver, north = interval.nominal.fusion.velocity, interval.nominal.fusion.velocity.north
    receiver.kalman.reset_error(0, interval.size, 0.0)
    receiver.kalman.reset_error(north.number_state, 2, 0.01)
    receiver.model(0, 0, 2, 0.01, receiver.measurement)
    before = [receiver.kalman.predicted_variance(receiver.measurement, row) for row in range(2)]
    receiver.kalman.error[north.number_state] = 0.1
    innovation = receiver.kalman.innovation(receiver.measurement, 0)
    north.propagate(0.0, True, receiver.pending.values[0])
    assert receiver.kalman.innovation(receiver.measurement, 0) == pytest.approx(innovation, abs=1e-3)
    assert receiver.kalman.variance(north.number_state) > 0.01
    assert_allclose(
        [receiver.kalman.predicted_variance(receiver.measurement, row) for row in range(2)], before
    )


def test_the_angle_of_north_inherits_the_error_of_the_number():
    north = Interval(0 * RATE, STILL, hold='RELATIVE', aligned=False).nominal.fusion.velocity.north
    kalman, number, bias = north.kalman, north.number_state, plain.states.GYRO_BIAS
    kalman.reset_error(number, 2, 0.01)
    kalman.nominal[number : number + 2] = 0.8, -0.6
    for state, covariance in ((number, 0.002), (number + 1, 0.001)):
        kalman.correlate_noise(state, bias, covariance)
    north.to_frame([1.0, 2.0, 3.0], before := [0.0, 0.0, 0.0])
    north.try_to_align()
    north.to_frame([1.0, 2.0, 3.0], after := [0.0, 0.0, 0.0])
    assert north.is_aligned
    assert_allclose(after, before, atol=1e-12)
    derivative = columns(lambda step: [-np.arctan2(-0.6 + step[1], 0.8 + step[0])], 2)[0]
    assert kalman.covariance[north.angle_state][bias] == pytest.approx(derivative @ (0.002, 0.001), rel=1e-4)


# The filters of the heading.


def with_error(part, error):
    part = copy.deepcopy(part)
    for state, value in enumerate(error):
        part.kalman.nominal[state] += value
    return part


def check_small_f(part, propagate, *arguments, rough_column=None):
    size = part.kalman.size

    def end_state(error):
        propagate(true := with_error(part, error))
        return true.kalman.nominal[:size]

    analytic = dense(written_by(part.transition_model, part, *arguments), size)
    tolerances = np.where(np.arange(size) == rough_column, 2e-3, 1e-6)
    assert np.all(np.abs(analytic - columns(end_state, size)) < tolerances)


def check_small_h(part, *arguments, model='model', rough_column=None):
    def residuals(error):
        getattr(with_error(part, error), model)(*arguments, out := plain.Measurement())
        return out.residuals[: out.rows]

    size = part.kalman.size
    analytic = dense(written_by(getattr(part, model), part, *arguments), size)
    assert np.all(
        np.abs(analytic + columns(residuals, size)) < np.where(np.arange(size) == rough_column, 2e-3, 1e-5)
    )


@pytest.fixture
def field_filter():
    found = plain.FieldFilter(plain.LIVE)
    found.kalman.nominal[: found.kalman.size] = 0.3, 0.4, -0.8, 0.02, 0.05, -0.03, 0.04, 0.01
    return found


def test_f_of_the_field(field_filter):
    check_small_f(
        field_filter, lambda true: true.propagate(0.4, 0.0), 0.4, rough_column=plain.field_states.DRIFT
    )


def test_h_of_the_field(field_filter):
    readings = plain.FieldReadings()
    readings.add([0.2, -0.5, 0.7], euler.euler2mat(0.4, -0.3, 1.1).tolist(), RATE.tolist())
    readings.finish(1.0)
    check_small_h(field_filter, readings, 0.01)


def test_the_variance_of_the_compass_heading_is_the_fields_through_its_derivative(field_filter):
    size = field_filter.kalman.size
    numerical = columns(lambda error: [with_error(field_filter, error).heading()], size)
    assert_allclose(
        dense(written_by(field_filter.heading_jacobian, field_filter), size), numerical, atol=1e-4
    )
    root = np.random.default_rng(0).normal(size=(size, size))
    field_filter.kalman.covariance = (root @ root.T).tolist()
    assert field_filter.heading_variance() == pytest.approx(np.sum((numerical @ root) ** 2), rel=1e-4)


@pytest.fixture
def turning_heading():
    """A true heading, with the trail of a turn that has gone on for 0.4 s since its filter's time."""
    estimator = plain.AdaptiveEstimator(plain.Settings(), plain.LIVE)
    source = estimator.heading.true_heading
    source.filter.seed(0.0, 0.7, 0.01)
    source.kalman.nominal[1:3] = 0.01, -0.02
    for k in range(1, 41):
        estimator.strapdown.integrate_rate(0.01, RATE.tolist())
        source.track(0.01 * k)
    estimator.strapdown.find_means()
    source.filter.remaining.start()
    return source


def test_f_of_the_true_heading(turning_heading):
    part = turning_heading.filter
    check_small_f(part, lambda true: true.propagate(0.4, 0.0), 0.4, 0.4 * part.strapdown.mean_rate[2])


def test_h_of_the_true_heading(turning_heading):
    """The lag's column takes a mean rate, since one sample's is noisy."""
    check_small_h(turning_heading, 1.0, 0.01, 0.3, rough_column=plain.heading_states.LAG)


def test_the_remaining_drift_is_measured_as_zero_with_the_main_filters_variance(turning_heading):
    kalman, remaining, drift = (
        turning_heading.kalman,
        turning_heading.filter.remaining,
        plain.heading_states.DRIFT,
    )
    kalman.reset(drift, 1, 0.01, 10 * np.sqrt(remaining.variance()))
    kalman.update(written_by(remaining.model, turning_heading, kalman, drift))
    assert kalman.variance(drift) == pytest.approx(remaining.variance())
    assert kalman.estimate(drift) == pytest.approx(0.01 / 100)


@pytest.fixture
def wheels():
    """The wheels' yaw rate, at the end of a block in a bend."""
    source = plain.AdaptiveEstimator(plain.Settings(), plain.LIVE).yaw_rate
    source.reset()
    source.kalman.nominal[: source.kalman.size] = 0.01, -1e-5, 1.4, 0.02
    source.seconds, source.turn, source.wheel_turn, source.distance = 0.9, 0.3, 0.5, 1.1
    return source


def test_f_of_the_yaw_rate(wheels):
    check_small_f(wheels, lambda true: true.propagate(0.4), 0.4)


def test_h_of_the_yaw_rate(wheels):
    check_small_h(wheels)


def test_h_of_the_yaw_rate_at_rest(wheels):
    check_small_h(wheels, 1e-6, model='rest_model')


def test_h_of_the_warm_up():
    source = plain.AdaptiveEstimator(plain.Settings(), plain.LIVE).heading.gyro.warm_up
    source.reset_drift(1e-3)
    source.kalman.nominal[: source.kalman.size] = 1e-3, -1e-5
    source.rest_bias, source.last_bias, source.rest_variance = 0.012, 0.01, 1e-8
    check_small_h(source)


def test_h_of_the_climb():
    def vertical_force(true_bias):
        source = plain.AdaptiveEstimator(plain.Settings(), plain.LIVE).fusion.climb
        strapdown, up = source.strapdown, np.array([0.36, -0.48, 0.8])
        strapdown.set_orientation(list(plain.quaternion.shortest_arc(up, (0, 0, 1))))
        strapdown.integrate_rate(0.5, [0.0, 0.0, 0.0])
        strapdown.integrate_force(0.5, list(plain.GRAVITY * up + true_bias))
        source.fuse()
        return source, written_by(source.model, source)

    bias = np.array([0.1, 0.2, -0.3])
    source, measurement = vertical_force(bias)
    error = np.zeros(source.kalman.size)
    error[plain.states.ACCEL_BIAS :][:3] = bias
    assert measurement.residuals[0] == pytest.approx(plain.row_times(measurement, 0, error))
    assert abs(measurement.residuals[0]) > 0.2
