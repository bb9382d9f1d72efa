"""The adaptive estimator, keeping what a smoother needs: its filters' tapes, and a row for each interval."""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra, fault, status
from imu_attitude.filters.adaptive.core import states
from imu_attitude.filters.adaptive.core.jacobian import Jacobian
from imu_attitude.filters.adaptive.core.kalman import Kalman
from imu_attitude.filters.adaptive.estimator import AdaptiveEstimator
from imu_attitude.filters.adaptive.heading import drift_states, field_states, heading_states
from imu_attitude.filters.adaptive.parameters import Parameters
from imu_attitude.filters.smoother.record import ROW, Hindsight, Record
from imu_attitude.filters.smoother.tape import Chunks, Tape
from imu_attitude.settings import Settings

ROW_LENGTH = ROW.itemsize // 8


class Journal(AdaptiveEstimator):
    """A row ends with each interval, and is cut short wherever the filter loses the tilt."""

    def __init__(
        self, settings: Settings, parameters: Parameters, faults: Floats, hindsight: Hindsight
    ) -> None:
        """`faults` is the gyro's least fault variance in each interval. The last two are an earlier run's."""
        self.faults = faults
        self.hindsight = hindsight
        self.intervals = 0
        self.table = Chunks()
        self.main_tape, self.compass_tape = Tape(), Tape()
        self.heading_tape, self.wheel_tape = Tape(), Tape()
        self.jacobian = Jacobian()
        # Of the row in hand, as `ROW` describes them.
        self.row_bias = [0.0, 0.0, 0.0]
        self.row_matrix = algebra.identity()
        self.up_sum = [0.0, 0.0, 0.0]
        self.turn_sum = algebra.zeros(3, 3)
        super().__init__(settings, parameters)
        self.begin_row()

    def assemble(self, bias: list[float]) -> None:
        AdaptiveEstimator.assemble(self, bias)
        self.main_tape.attach(self.inertial.kalman)
        self.compass_tape.attach(self.heading.compass.kalman)
        self.heading_tape.attach(self.heading.filter.kalman)
        self.wheel_tape.attach(self.yaw_rate.kalman)
        if self.hindsight.heading_fault is not fault.NONE:
            self.heading.true_heading.check.distrust(self.hindsight.heading_fault)
        self.fusion.velocity.check.fault = self.hindsight.velocity_fault
        self.fusion.velocity.check.is_clock_off = self.hindsight.is_clock_off

    def integrate_rate(self, dt: float, gyro: list[float]) -> None:
        AdaptiveEstimator.integrate_rate(self, dt, gyro)
        self.steps += 1
        self.seconds += dt
        algebra.multiply(self.increment, self.strapdown.increment, self.increment)

    def filter_interval(self) -> None:
        if self.intervals < self.faults.shape[0]:
            noise = self.inertial.noise
            noise.fault_variance = max(noise.fault_variance, self.faults[self.intervals])
        self.intervals += 1
        AdaptiveEstimator.filter_interval(self)
        if not self.has_failed:
            self.finish_row(not self.motion.alignment.is_levelling(), False)

    def correct(self) -> None:
        """The correction clears the interval's sums."""
        strapdown = self.strapdown
        algebra.copy(strapdown.rotation_sum[2], self.up_sum, 3)
        for i in range(3):
            algebra.copy(strapdown.turn_sum[2][i], self.turn_sum[i], 3)
        self.yaw = strapdown.mean_rate[2] * strapdown.seconds
        self.noise_variance = self.inertial.noise.gyro_psd * strapdown.seconds
        AdaptiveEstimator.correct(self)

    def lose_tilt(self) -> None:
        self.finish_row(False, True)
        AdaptiveEstimator.lose_tilt(self)

    def restart(self, bias: list[float], missed_variance: float) -> None:
        """The old parts may hold NaN, so the new ones finish the row."""
        AdaptiveEstimator.restart(self, bias, missed_variance)
        self.clear_sums()
        self.finish_row(False, True)

    def begin_row(self) -> None:
        self.steps = 0
        self.seconds = 0.0
        self.increment = [1.0, 0.0, 0.0, 0.0]
        algebra.copy(self.strapdown.gyro_bias, self.row_bias, 3)
        for i in range(3):
            algebra.copy(self.strapdown.gyro_matrix[i], self.row_matrix[i], 3)
        self.clear_sums()

    def clear_sums(self) -> None:
        self.yaw = self.noise_variance = 0.0
        for i in range(3):
            self.up_sum[i] = 0.0
            for j in range(3):
                self.turn_sum[i][j] = 0.0

    def finish_row(self, is_level: bool, is_cut: bool) -> None:
        self.write_row(is_level, is_cut)
        self.probe_main()
        if self.heading.compass.has_north():
            self.probe_compass()
        if self.heading.true_heading.accepted > 0:
            self.probe_state(self.heading_tape, self.heading.filter.kalman, heading_states.ANGLE, True)
            self.probe_state(self.heading_tape, self.heading.filter.kalman, heading_states.DRIFT, False)
        if self.yaw_rate.is_heard():
            self.probe_state(self.wheel_tape, self.yaw_rate.kalman, drift_states.DRIFT, True)
        self.begin_row()

    def write_row(self, is_level: bool, is_cut: bool) -> None:
        """In the order of `ROW`."""
        table, strapdown, heading = self.table, self.strapdown, self.heading
        table.reserve(ROW_LENGTH)
        table.put(self.steps)
        table.put(self.seconds)
        table.put_many(self.increment, 4)
        table.put_many(self.row_bias, 3)
        for i in range(3):
            table.put_many(self.row_matrix[i], 3)
        table.put_many(self.up_sum, 3)
        for i in range(3):
            table.put_many(self.turn_sum[i], 3)
        table.put(self.yaw)
        table.put(self.noise_variance)
        table.put_many(strapdown.orientation, 4)
        table.put(is_level)
        table.put(is_cut)
        table.put(self.at_rest)
        table.put(heading.compass.status is status.REJECTED)
        table.put(heading.compass.has_north())
        table.put(self.fusion.velocity.north.is_aligned)
        table.put(heading.true_heading.accepted > 0)
        table.put(self.yaw_rate.is_heard())
        table.put(self.yaw_rate.is_sound)
        table.put_many(strapdown.up, 3)
        table.put(strapdown.tilt_variance)
        table.put(self.published_covariance.unmodelled_variance)
        table.put(heading.unaided_variance())
        table.put(heading.gyro.drift_variance)
        table.put(self.inertial.noise.fault_variance)

    def begin_probe(self) -> None:
        self.jacobian.clear()
        self.jacobian.begin_row()

    def probe_state(self, tape: Tape, kalman: Kalman, state: int, with_variance: bool) -> None:
        self.begin_probe()
        self.jacobian.add(state, 1.0)
        tape.probe(kalman, self.jacobian, kalman.nominal[state], with_variance)

    def probe_constant(self, tape: Tape, kalman: Kalman, value: float) -> None:
        self.begin_probe()
        tape.probe(kalman, self.jacobian, value, False)

    def probe_main(self) -> None:
        """In the order of `MAIN_PROBES`. The tilt's is the error of the row's orientation."""
        tape, kalman, north = self.main_tape, self.inertial.kalman, self.fusion.velocity.north
        for state in range(states.TILT, states.TILT + 2):
            self.begin_probe()
            self.jacobian.add(state, 1.0)
            tape.probe(kalman, self.jacobian, 0.0, True)
        self.jacobian.add(states.TILT, 1.0)
        tape.probe(kalman, self.jacobian, 0.0, True)
        for state in range(states.GYRO_BIAS, states.GYRO_BIAS + 3):
            self.probe_state(tape, kalman, state, False)
        self.begin_probe()
        self.jacobian.add_vector(states.GYRO_BIAS, 1.0, self.strapdown.up)
        tape.probe(kalman, self.jacobian, 0.0, True)
        if north.is_aligned:
            self.probe_state(tape, kalman, north.angle_state, True)
        else:
            self.probe_constant(tape, kalman, 0.0)

    def probe_compass(self) -> None:
        """In the order of `COMPASS_PROBES`. The age is the seconds since the others held."""
        tape, compass = self.compass_tape, self.heading.compass
        self.probe_state(tape, compass.kalman, field_states.FIELD, False)
        self.probe_state(tape, compass.kalman, field_states.FIELD + 1, False)
        self.probe_state(tape, compass.kalman, field_states.DRIFT, False)
        compass.filter.heading_jacobian(self.jacobian)
        tape.probe(compass.kalman, self.jacobian, 0.0, True)
        self.probe_constant(tape, compass.kalman, compass.seconds)

    def close(self) -> Record:
        inertial, size = self.inertial, self.inertial.kalman.size
        self.finish_row(False, True)
        # The smoother starts from the mixture of the grades that the data favours in the end.
        self.main_tape.pull(states.GYRO_BIAS, inertial.bias.grades.adjoint, size)
        if inertial.grades_accelerometer:
            self.main_tape.pull(states.ACCEL_BIAS, inertial.calibration.grades.adjoint, size)
        errors = [inertial.kalman.nominal[states.GYRO_MATRIX + i] for i in range(9)]
        matrix = np.eye(3) + (1.0 - inertial.calibration.matrix_doubt()) * np.reshape(errors, (3, 3))
        rows = np.concatenate(self.table.arrays()).view(ROW)
        tapes = self.main_tape.take(), self.compass_tape.take(), self.heading_tape.take()
        heading, velocity = self.heading.true_heading.check, self.fusion.velocity.check
        hindsight = Hindsight(
            heading.fault if heading.was_never_right() else fault.NONE,
            velocity.fault if velocity.was_never_right() else fault.NONE,
            velocity.is_clock_off,
        )
        return Record(rows, *tapes, self.wheel_tape.take(), matrix, hindsight)
