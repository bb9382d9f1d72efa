from imu_attitude.filters cimport algebra, fault, status
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.estimator cimport AdaptiveEstimator
from imu_attitude.filters.adaptive.heading cimport field_states, heading_states, drift_states
from imu_attitude.filters.adaptive.parameters cimport Parameters
from imu_attitude.filters.smoother.tape cimport Chunks, Tape

cdef Py_ssize_t ROW_LENGTH

cdef class Journal(AdaptiveEstimator):
    cdef double[::1] faults
    cdef object hindsight
    cdef Py_ssize_t intervals, steps
    cdef Chunks table
    cdef Tape main_tape, compass_tape, heading_tape, wheel_tape
    cdef Jacobian jacobian
    cdef double[3] row_bias, up_sum
    cdef double[3][3] row_matrix, turn_sum
    cdef double seconds, yaw, noise_variance
    cdef double[4] increment

    cdef assemble(self, const double* bias)
    cdef void integrate_rate(self, double dt, const double* gyro)
    cdef void filter_interval(self)
    cdef void correct(self)
    cdef void lose_tilt(self)
    cdef void restart(self, const double* bias, double missed_variance)
    cdef void begin_row(self)
    cdef void clear_sums(self)
    cdef void finish_row(self, bint is_level, bint is_cut)
    cdef void write_row(self, bint is_level, bint is_cut)
    cdef void begin_probe(self)
    cdef void probe_state(self, Tape tape, Kalman kalman, Py_ssize_t state, bint with_variance)
    cdef void probe_constant(self, Tape tape, Kalman kalman, double value)
    cdef void probe_main(self)
    cdef void probe_compass(self)
