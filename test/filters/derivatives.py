"""Numerical derivatives of the plain estimator's parts, by the error states."""

import copy

import numpy as np
from transforms3d import axangles, euler

from support import plain

GRAVITY = 9.80665
STEP = 1e-6
PERIOD = 0.004  # s between samples.


def dense(jacobian, size):
    """H of a measurement, or the whole F of a transition."""
    matrix = np.zeros((jacobian.rows, size))
    for row, length in enumerate(jacobian.lengths[: jacobian.rows]):
        np.add.at(matrix[row], jacobian.columns[row][:length], jacobian.coefficients[row][:length])
    if not hasattr(jacobian, 'targets'):
        return matrix
    whole = np.eye(size)
    whole[jacobian.targets[: jacobian.rows]] += matrix
    return whole


def columns(function, size):
    """The derivative of a vector by each of `size` numbers, at zero."""
    return np.transpose(
        [(np.subtract(function(step), function(0 * step))) / STEP for step in STEP * np.eye(size)]
    )


def written_by(model, owner, *arguments):
    """The measurement or transition that a model gives. It must leave all that `owner` reaches as it was."""
    out = plain.Transition() if 'transition' in model.__name__ else plain.Measurement()
    before = [(path, value) for path, _, _, value in plain.parts(owner)]
    model(*arguments, out)
    assert [(path, value) for path, _, _, value in plain.parts(owner)] == before
    return out


def turn_by(vector):
    angle = np.linalg.norm(vector)
    return axangles.axangle2mat(vector, angle) if angle else np.eye(3)


def small_turn(matrix):
    return (
        np.array([matrix[2, 1], matrix[0, 2], matrix[1, 0]]) / 2
        - np.array([matrix[1, 2], matrix[2, 0], matrix[0, 1]]) / 2
    )


class Interval:
    """An estimator with every state, none of them zero, and one interval of a steady motion.

    `nominal` is the estimator at the interval's end. Each of `disturbed` is the same after a start with a
    small error in one state, and stands for the truth.
    """

    def __init__(self, rate, velocity, acceleration=(0, 0, 0), hold='NONE', aligned=True, seconds=0.2):
        """The rate is in the sensor's frame, and the next two are in the filter's."""
        self.start = start = plain.AdaptiveEstimator(plain.Settings(platform='ground'), plain.LIVE)
        start.mount(euler.euler2quat(0.2, -0.1, 0.6), (0.0, 0.0, 0.0))
        receiver, kalman = start.fusion.velocity, start.inertial.kalman
        receiver.take([0.0, 0.0, 0.0], 0.01, 0.01, 0.0, 0.0)
        receiver.hold, receiver.north.is_aligned = plain.Hold[hold], aligned
        self.size, self.is_travelling = kalman.size, receiver.is_travelling()
        self.north = north = receiver.north
        self.blocks = self._blocks(receiver)
        nominal = np.random.default_rng(0).normal(0, 0.003, self.size)
        nominal[north.number_state : north.number_state + 3] = (0, 0, 0.9) if aligned else (0.7, -0.5, 0)
        start.strapdown.correct(nominal.tolist(), False)
        start.strapdown.set_orientation(list(euler.euler2quat(0.4, -0.3, 1.1)))
        start.strapdown.velocity = list(map(float, velocity))
        receiver.antenna.trail.clear()

        self.gyro = (rate + np.array(start.strapdown.gyro_bias)).tolist()
        rotation, force = np.array(start.strapdown.rotation), np.add(acceleration, (0, 0, GRAVITY))
        self.accels = []
        for _ in range(round(seconds / PERIOD)):
            rotation = rotation @ turn_by(PERIOD * np.array(start.strapdown.gyro_matrix) @ rate)
            self.accels.append((force @ rotation + start.strapdown.accel_bias).tolist())
        self.nominal = self.run(np.zeros(self.size))
        self.disturbed = [self.run(step) for step in STEP * np.eye(self.size)]
        self.f = np.transpose([self.error_of(true) for true in self.disturbed]) / STEP

    def _blocks(self, receiver):
        """The states by name."""
        names = (
            'TILT VELOCITY GYRO_BIAS ACCEL_BIAS GYRO_MATRIX ACCEL_LAG DRAG BODY_VELOCITY SLANT AXLE_OFFSET'
        )
        firsts = {name: getattr(plain.states, name) for name in f'{names} SPEED_SCALE CRUISING_SPEED'.split()}
        firsts |= {'NORTH_NUMBER': receiver.north.number_state, 'NORTH_ANGLE': receiver.north.angle_state}
        firsts |= {'RECEIVER_LAG': receiver.lag_state}
        ends = [*list(firsts.values())[1:], self.size]
        return {name: slice(first, end) for (name, first), end in zip(firsts.items(), ends, strict=True)}

    def run(self, error):
        estimator = copy.deepcopy(self.start, {id(plain.LIVE): plain.LIVE})
        estimator.strapdown.correct(error.tolist(), self.is_travelling)
        for k, accel in enumerate(self.accels):
            estimator.strapdown.integrate_rate(PERIOD, self.gyro)
            estimator.strapdown.integrate_force(PERIOD, accel)
            estimator.fusion.velocity.track((k + 1) * PERIOD)
        estimator.strapdown.find_means()
        estimator.fusion.vehicle.update()
        return estimator

    def turn_of(self, true):
        """The rotation vector from the nominal orientation to the true one."""
        return small_turn(np.array(true.strapdown.rotation) @ np.transpose(self.nominal.strapdown.rotation))

    def error_of(self, true):
        """The error states, by their definitions. A turn about up is one of the frame, so north takes it."""
        nominal, turn, blocks = self.nominal, self.turn_of(true), self.blocks
        error = np.subtract(true.inertial.kalman.nominal, nominal.inertial.kalman.nominal)[: self.size]
        error[blocks['TILT']] = turn[:2]
        undone = turn_by(-turn * (1 if self.is_travelling else np.array([0, 0, 1])))
        error[blocks['VELOCITY']] = undone @ true.strapdown.velocity - nominal.strapdown.velocity
        if self.north.is_aligned:
            error[blocks['NORTH_ANGLE']] += turn[2]
        else:
            real, imaginary = nominal.inertial.kalman.nominal[blocks['NORTH_NUMBER']]
            error[blocks['NORTH_NUMBER']] += turn[2] * imaginary, -turn[2] * real
        return error

    def h(self, residuals_of):
        """Minus the derivative of residuals by the errors at the interval's end."""
        changes = np.subtract([residuals_of(true) for true in self.disturbed], residuals_of(self.nominal))
        return -changes.T / STEP @ np.linalg.inv(self.f)
