cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport states
from imu_attitude.filters.adaptive.kalman cimport Kalman

cdef double GRAVITY

@cython.final
cdef class Strapdown:
    cdef Kalman kalman
    cdef double[4] orientation, turn
    cdef double[9] rotation, gyro_matrix, rotation_sum, mean_rotation
    cdef double[3] velocity, rate, force, gyro_bias, accel_bias, sweep_sum, force_sum, velocity_sum, up
    cdef double[3] mean_rate, mean_force, mean_velocity
    cdef double accel_lag, seconds, tilt_variance
    cdef double[5] arm
    cdef Py_ssize_t restarts
    cdef double[27] turn_sum

    cdef void integrate_rate(self, double dt, const double* gyro)
    cdef void integrate_force(self, double dt, const double* accel)
    cdef void propagate(self, bint travelling)
    cdef void couple_gyro(self, Py_ssize_t row, Py_ssize_t axis, double factor)
    cdef void couple_bias(self, Py_ssize_t row, Py_ssize_t bias, Py_ssize_t axis, double factor)
    cdef void sense_in_world(self, Py_ssize_t first, Py_ssize_t axis, double factor)
    cdef void sense_false_turn(self, double factor)
    cdef void widen_attitude(self, double variance, bint travelling)
    cdef void correct(self, bint travelling)
    cdef void level(self, double* up)
    cdef void apply_turn(self)
    cdef void restart_velocity(self, double variance)
